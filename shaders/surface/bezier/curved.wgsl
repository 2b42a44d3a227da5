// Bézier patches before displacement. They meet to the bit, whichever way each one runs.

// use surface/bases.wgsl: SurfacePoint, cubic_bezier_weights, evaluate_patch
// use surface/bezier/points.wgsl: patch_edge, patch_points
// use surface/curves.wgsl: shared_curve_point
// use surface/quad_steps.wgsl: side_under
// use surface/unit.wgsl: unit_or

fn bezier_point(points: array<vec3f, 16>, uv: vec2f) -> SurfacePoint {
    return evaluate_patch(points, cubic_bezier_weights(uv.x), cubic_bezier_weights(uv.y));
}

// Where an edge collapses to a point one tangent vanishes, but just inside the patch it does not.
// Measuring from the nearest corner keeps rounding from swamping so short a tangent.
fn unit_tangents(p: array<vec3f, 16>, uv: vec2f) -> mat2x3f {
    let origin = select(select(p[0], p[3], uv.x > 0.5), select(p[12], p[15], uv.x > 0.5), uv.y > 0.5);
    let points = array(
        p[0] - origin, p[1] - origin, p[2] - origin, p[3] - origin,
        p[4] - origin, p[5] - origin, p[6] - origin, p[7] - origin,
        p[8] - origin, p[9] - origin, p[10] - origin, p[11] - origin,
        p[12] - origin, p[13] - origin, p[14] - origin, p[15] - origin,
    );
    let point = bezier_point(points, clamp(uv, vec2f(2e-4), vec2f(1.0 - 2e-4)));
    return mat2x3f(unit_or(point.du, vec3f(0.0)), unit_or(point.dv, vec3f(0.0)));
}

fn patch_normal(points: array<vec3f, 16>, uv: vec2f) -> vec3f {
    let tangents = unit_tangents(points, uv);
    return unit_or(cross(tangents[0], tangents[1]), vec3f(0.0, 1.0, 0.0));
}

fn patch_position(index: u32, uv: vec2f) -> vec3f {
    let side = side_under(uv, uv);
    if side < 4u {
        return shared_curve_point(patch_edge(index, side), select(uv.y, uv.x, side % 2u == 1u));
    }
    return bezier_point(patch_points(index), uv).position;
}
