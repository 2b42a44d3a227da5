// The factor of a cubic Bézier curve that two patches share, by distance. It depends on the curve alone.

// use surface/curves.wgsl: agreed_direction
// use surface/detail.wgsl: distance_factor
// use surface/patches.wgsl: curve_in_world
// use surface/request.wgsl: RULE, UNIFORM, eye_to_edge, request

fn shared_curve_factor(given: mat4x3f, transform: mat4x4f) -> f32 {
    if RULE == UNIFORM {
        return request.amount;
    }
    let curve = curve_in_world(transform, agreed_direction(given));
    // Patches come in all sizes, so distance is counted in lengths of the edge.
    let size = distance(curve[0], curve[1]) + distance(curve[1], curve[2]) + distance(curve[2], curve[3]);
    return distance_factor(eye_to_edge(curve[0], curve[3]) / max(12.0 * size, 1e-30), request.amount);
}
