// Each particle is one patch, bent into a dome that faces the detail camera.

// use render/frame.wgsl: frame
// use render/noise.wgsl: random
// use render/rules.wgsl: BY_ERROR, RULE, UNIFORM, factor_for, is_hidden
// use render/vertex.wgsl: Fragment, Vertex
// use scenes/letters/lights.wgsl: moving_light
// use scenes/letters/particles.wgsl: Particle, RADIUS
// use maths/box.wgsl: Box
// use maths/detail.wgsl: distance_factor
// use maths/error.wgsl: curve_segments_for_error, lens_pixels, screen_lens
// use maths/unit.wgsl: unit_or
// use tessellator/factors.wgsl: PatchFactors, uniform_factors

// replaces render/shape.wgsl
// replaces render/shading.wgsl

@group(1) @binding(0) var<storage, read> particles: array<Particle>;

fn surface_vertex(index: u32, uv: vec2f) -> Vertex {
    let centre = particles[index].position;
    let square = 2.0 * uv - 1.0;
    let disc = square * sqrt(1.0 - 0.5 * square.yx * square.yx);
    let toward = unit_or(frame.detail.eye - centre, vec3f(0.0, 0.0, 1.0));
    let right = unit_or(cross(vec3f(0.0, 1.0, 0.0), toward), vec3f(1.0, 0.0, 0.0));
    let normal = mat3x3f(right, cross(toward, right), toward) * vec3f(disc, sqrt(saturate(1.0 - dot(disc, disc))));
    return Vertex(centre + RADIUS * (0.7 + 0.6 * random(index + 0x20000u)) * normal, normal, uv);
}

fn surface_factors(index: u32) -> PatchFactors {
    let centre = particles[index].position;
    let box = Box(centre - 1.3 * RADIUS, centre + 1.3 * RADIUS);
    let by_error = factor_for(
        curve_segments_for_error(
            lens_pixels(screen_lens(frame.detail, box.low, box.high), vec3f(6.0 * RADIUS)),
            frame.error,
        ),
    );
    let by_distance = distance_factor(distance(centre, frame.detail.eye), 1.6 * frame.factor);
    let factor = select(max(select(by_distance, by_error, RULE == BY_ERROR), 2.0), frame.level, RULE == UNIFORM);
    return uniform_factors(select(factor, 0.0, is_hidden(box)));
}

fn surface_colour(fragment: Fragment) -> vec4f {
    return vec4f(0.8 * moving_light(fragment.position, fragment.normal) + vec3f(0.05, 0.055, 0.08), 1.0);
}
