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
fn unit_tangents(given: array<vec3f, 16>, uv: vec2f) -> mat2x3f {
    let origin = select(select(given[0], given[3], uv.x > 0.5), select(given[12], given[15], uv.x > 0.5), uv.y > 0.5);
    var points = given;
    for (var k = 0u; k < 16u; k++) {
        points[k] -= origin;
    }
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
