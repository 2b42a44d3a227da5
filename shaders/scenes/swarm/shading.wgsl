// A box's material, and its fragments shaded forward by every light.

// use render/frame.wgsl: frame
// use render/vertex.wgsl: Fragment
// use scenes/swarm/boxes.wgsl: surface_vertex
// use scenes/swarm/flight.wgsl: flight
// use scenes/swarm/lighting.wgsl: Lit, finish_lighting, lights, point_light

// replaces render/shading.wgsl

fn box_point(fragment: Fragment) -> Lit {
    let tint = fragment.coordinates.x;
    // The true normal, so that a far box of twelve triangles still has flat faces and round edges.
    let normal = surface_vertex(fragment.index, saturate(fragment.uv)).normal;
    return Lit(
        fragment.position,
        normal,
        mix(vec3f(0.75), vec3f(0.2, 0.24, 0.34), tint * tint),
        0.28 + 0.25 * fract(7.0 * tint),
    );
}

fn surface_colour(fragment: Fragment) -> vec4f {
    let lit = box_point(fragment);
    let to_eye = normalize(frame.eye - lit.position);
    var sum = vec3f(0.0);
    for (var k = 0u; k < flight.lights; k++) {
        sum += point_light(lights[k], lit, to_eye);
    }
    return vec4f(finish_lighting(lit, sum, to_eye), 1.0);
}
