// The vertices of bicubic Bézier patches: curved, and then displaced along the normal.

// use surface/bases.wgsl: BasisWeights, cubic_bezier_weights, evaluate_patch
// use surface/bezier/curved.wgsl: bezier_point, patch_normal, patch_position, unit_tangents
// use surface/bezier/joints.wgsl: Spot, speaker_for
// use surface/bezier/points.wgsl: net_point, patch_points
// use surface/displacement.wgsl: displacement_at, displacement_slope
// use surface/form.wgsl: DISPLACED
// use surface/patches.wgsl: Patch
// use surface/placing.wgsl: ShapePoint, bilinear_weights
// use surface/unit.wgsl: unit_or

// replaces surface/shape.wgsl

fn control_point(index: u32) -> vec3f {
    return net_point(index);
}

// The displaced point is P + h N, so its derivatives are P' + h' N + h N'.
fn displaced_tangents(points: array<vec3f, 16>, uv: vec2f, normal: vec3f) -> mat2x3f {
    let inside = clamp(uv, vec2f(2e-4), vec2f(1.0 - 2e-4));
    let base = bezier_point(points, inside);
    let u = cubic_bezier_weights(inside.x);
    let v = cubic_bezier_weights(inside.y);
    let second = mat2x4f(second_weights(inside.x), second_weights(inside.y));
    let by_u = evaluate_patch(points, BasisWeights(u.slope, second[0]), v);
    let pvv = evaluate_patch(points, u, BasisWeights(second[1], second[1])).position;
    // The part of these along N itself is dropped, since a unit normal cannot grow.
    let turning = mat2x3f(
        cross(by_u.du, base.dv) + cross(base.du, by_u.dv),
        cross(by_u.dv, base.dv) + cross(base.du, pvv),
    ) * (displacement_at(uv) / max(length(cross(base.du, base.dv)), 1e-30));
    let rise = displacement_slope(uv) - normal * turning;
    return mat2x3f(
        unit_or(base.du + turning[0] + normal * rise.x, vec3f(0.0)),
        unit_or(base.dv + turning[1] + normal * rise.y, vec3f(0.0)),
    );
}

fn second_weights(t: f32) -> vec4f {
    return 6.0 * vec4f(1.0 - t, 3.0 * t - 2.0, 1.0 - 3.0 * t, t);
}

fn shape_point(owner: Patch, uv: vec2f) -> ShapePoint {
    let points = patch_points(owner.index);
    let corners = 16u * owner.index + vec4u(0u, 3u, 12u, 15u);
    let normal = patch_normal(points, uv);
    let position = patch_position(owner.index, uv);
    var point = ShapePoint(position, normal, normal, unit_tangents(points, uv), uv, corners, bilinear_weights(uv));
    if DISPLACED {
        let speaker = speaker_for(Spot(owner.index, uv));
        point.position += patch_normal(patch_points(speaker.index), speaker.uv) * displacement_at(speaker.uv);
        point.along_uv = displaced_tangents(points, uv, normal);
        point.normal = unit_or(cross(point.along_uv[0], point.along_uv[1]), normal);
    }
    return point;
}
