// A box's fragments: into the G-buffer, or shaded forward by every light.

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

fn into_gbuffer(in: Varyings, ink: f32) -> vec2u {
    let lit = box_point(to_fragment(in, true));
    return pack_texel(
        Texel(lit.normal, lit.roughness, lit.albedo, ink, dot(lit.position - frame.eye, frame.ray_axes[2])),
    );
}

@fragment
fn gbuffer_main(in: Varyings) -> @location(0) vec2u {
    return into_gbuffer(in, 0.0);
}

@fragment
fn gbuffer_wireframe_main(in: Varyings) -> @location(0) vec2u {
    return into_gbuffer(in, wire_strength(in.weights, frame.line_width * f32(flight.scale)));
}
