// The factor of a cubic Bézier curve that two patches share. It depends on the curve alone.

// use surface/box.wgsl: box_of_row
// use surface/curves.wgsl: agreed_direction
// use surface/detail.wgsl: distance_factor
// use surface/error.wgsl: curve_segments_for_error, lens_pixels
// use surface/patches.wgsl: curve_in_world
// use surface/request.wgsl: BY_ERROR, RULE, UNIFORM, eye_to_edge, factor_for, lens_over, request

// The pixels in the largest second derivative of the curve.
fn curve_bend(curve: mat4x3f, lens: mat4x3f) -> f32 {
    return 6.0 * max(
        lens_pixels(lens, curve[0] - 2.0 * curve[1] + curve[2]),
        lens_pixels(lens, curve[1] - 2.0 * curve[2] + curve[3]),
    );
}

// `ripple` is the height of any displacement on the edge, and `ripples` how many lie along it.
fn shared_curve_factor(given: mat4x3f, transform: mat4x4f, ripple: f32, ripples: f32) -> f32 {
    if RULE == UNIFORM {
        return request.amount;
    }
    let curve = curve_in_world(transform, agreed_direction(given));
    if RULE == BY_ERROR {
        let lens = lens_over(box_of_row(curve));
        let stretch = max(length(transform[0].xyz), max(length(transform[1].xyz), length(transform[2].xyz)));
        let rough = ripple * stretch * 8.0 * ripples * ripples * max(length(lens[0]), length(lens[1]));
        // The triangles beside an edge stray further than the edge itself, so it gets only a share.
        return factor_for(curve_segments_for_error(curve_bend(curve, lens) + rough, 0.4 * request.amount));
    }
    // Patches come in all sizes, so distance is counted in lengths of the edge.
    let size = distance(curve[0], curve[1]) + distance(curve[1], curve[2]) + distance(curve[2], curve[3]);
    return distance_factor(eye_to_edge(curve[0], curve[3]) / max(12.0 * size, 1e-30), request.amount);
}
