// Rounded boxes: six patches each, all with one factor, so that they meet and share stored patterns.

// use render/frame.wgsl: frame
// use render/rules.wgsl: BY_ERROR, RULE, UNIFORM, factor_for, is_hidden, magnification
// use render/vertex.wgsl: Vertex
// use scenes/swarm/flight.wgsl: RoundedBox
// use maths/box.wgsl: Box
// use maths/detail.wgsl: distance_factor
// use maths/error.wgsl: curve_segments_for_error, screen_lens
// use tessellator/factors.wgsl: PatchFactors, dropped_patch, uniform_factors

// replaces render/shape.wgsl

@group(1) @binding(1) var<storage, read> boxes: array<RoundedBox>;

fn turned(turn: vec4f, vector: vec3f) -> vec3f {
    return vector + 2.0 * cross(turn.xyz, cross(turn.xyz, vector) + turn.w * vector);
}

fn surface_vertex(index: u32, uv: vec2f) -> Vertex {
    let box = boxes[index / 6u];
    // Crowds the vertices toward the edges, where the box curves.
    let t = 2.0 * uv - 1.0;
    let side = select(1.0, -1.0, index % 2u == 1u);
    let on_face = vec3f(t * (1.5 - 0.5 * t * t) * vec2f(side, 1.0), side);
    let on_box = array(on_face.zxy, on_face.yzx, on_face)[index / 2u % 3u] * box.half_size;

    let radius = 0.5 * min(box.half_size.x, min(box.half_size.y, box.half_size.z));
    let core = clamp(on_box, radius - box.half_size, box.half_size - radius);
    let outward = normalize(on_box - core);
    return Vertex(box.centre + turned(box.turn, core + radius * outward), turned(box.turn, outward), vec2f(box.tint));
}

fn surface_factors(index: u32) -> PatchFactors {
    let box = boxes[index / 6u];
    let reach = length(box.half_size);
    if is_hidden(Box(box.centre - reach, box.centre + reach)) {
        return dropped_patch();
    }
    if RULE == BY_ERROR {
        let lens = screen_lens(frame.detail, box.centre - reach, box.centre + reach);
        return uniform_factors(
            factor_for(curve_segments_for_error(6.0 * reach * magnification(lens), frame.error)),
        );
    }
    let by_distance = distance_factor(distance(box.centre, frame.detail.eye), 0.12 * frame.factor / reach);
    return uniform_factors(select(by_distance, frame.level, RULE == UNIFORM));
}
