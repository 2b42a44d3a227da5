// Each particle's trail is one isoline: a Bézier curve through its followers.

// use render/frame.wgsl: frame
// use render/rules.wgsl: BY_ERROR, RULE, UNIFORM, factor_for, is_hidden
// use render/vertex.wgsl: Fragment, Vertex
// use scenes/letters/lights.wgsl: moving_light
// use scenes/letters/particles.wgsl: Particle, RADIUS
// use maths/bases.wgsl: cubic_bezier_weights
// use maths/box.wgsl: Box, box_of_row
// use maths/detail.wgsl: distance_factor, edge_distance
// use maths/error.wgsl: curve_segments_for_error, lens_pixels, screen_lens
// use tessellator/factors.wgsl: PatchFactors

// replaces render/shape.wgsl
// replaces render/shading.wgsl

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

fn trail_factor(curve: mat4x3f, box: Box) -> f32 {
    if RULE == BY_ERROR {
        let lens = screen_lens(frame.detail, box.low, box.high);
        let bends = curve * mat2x4f(6.0, -12.0, 6.0, 0.0, 0.0, 6.0, -12.0, 6.0);
        let bend = max(lens_pixels(lens, bends[0]), lens_pixels(lens, bends[1]));
        return factor_for(curve_segments_for_error(bend, 0.4 * frame.error));
    }
    // Distance is counted in lengths of the trail.
    let size = distance(curve[0], curve[1]) + distance(curve[1], curve[2]) + distance(curve[2], curve[3]);
    let away = edge_distance(curve[0], curve[3], frame.detail.eye) / max(12.0 * size, 1e-30);
    return select(distance_factor(away, frame.factor), frame.level, RULE == UNIFORM);
}

// A particle at rest has no trail, and costs nothing.
fn surface_factors(index: u32) -> PatchFactors {
    let curve = trail_curve(index);
    let box = box_of_row(curve);
    let is_seen = distance(box.low, box.high) > 2.0 * RADIUS && !is_hidden(box);
    return PatchFactors(vec4f(f32(is_seen), trail_factor(curve, box), 0.0, 0.0), vec2f(0.0));
}

fn surface_colour(fragment: Fragment) -> vec4f {
    return vec4f(2.0 * moving_light(fragment.position, vec3f(0.0)), 0.6 * (1.0 - fragment.uv.x));
}
