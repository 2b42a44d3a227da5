// Each particle's trail is one isoline: a Bézier curve through its followers.

@group(1) @binding(0) var<storage, read> particles: array<Particle>;

fn trail_curve(index: u32) -> mat4x3f {
    return mat4x3f(
        particles[index].position,
        particles[index].followers[0],
        particles[index].followers[1],
        particles[index].followers[2],
    );
}

fn surface_vertex(index: u32, uv: vec2f) -> Vertex {
    return Vertex(trail_curve(index) * cubic_bezier_weights(uv.x).value, vec3f(0.0, 1.0, 0.0), uv);
}

// A particle at rest has no trail, and costs nothing.
fn surface_factors(index: u32) -> PatchFactors {
    let curve = trail_curve(index);
    let box = box_of_row(curve);
    let is_seen = distance(box.low, box.high) > 2.0 * RADIUS && !is_hidden(box);
    return PatchFactors(vec4f(f32(is_seen), shared_curve_factor(curve, 0.0, 0.0), 0.0, 0.0), vec2f(0.0));
}

fn surface_colour(fragment: Fragment) -> vec4f {
    return vec4f(2.0 * moving_light(fragment.position, vec3f(0.0)), 0.6 * (1.0 - fragment.uv.x));
}
