// Reading and evaluating bicubic Bézier patches. The scene supplies:
//
//   fn control_point(index: u32) -> vec3f    16 for each patch, at 4j + i

fn patch_points(index: u32) -> array<vec3f, 16> {
    var points: array<vec3f, 16>;
    for (var k = 0u; k < 16u; k++) {
        points[k] = control_point(16u * index + k);
    }
    return points;
}

fn patch_edge(index: u32, side: u32) -> mat4x3f {
    let first = 16u * index + vec4u(0u, 0u, 3u, 12u)[side];
    let stride = select(4u, 1u, side % 2u == 1u);
    return mat4x3f(
        control_point(first),
        control_point(first + stride),
        control_point(first + 2u * stride),
        control_point(first + 3u * stride),
    );
}

fn bezier_point(points: array<vec3f, 16>, uv: vec2f) -> SurfacePoint {
    return evaluate_patch(points, cubic_bezier_weights(uv.x), cubic_bezier_weights(uv.y));
}

// Where an edge collapses to a point one tangent vanishes, but just inside the patch it does not.
// Measuring from the nearest corner keeps rounding from swamping so short a tangent.
fn bezier_normal(given: array<vec3f, 16>, uv: vec2f) -> vec3f {
    let origin = select(select(given[0], given[3], uv.x > 0.5), select(given[12], given[15], uv.x > 0.5), uv.y > 0.5);
    var points = given;
    for (var k = 0u; k < 16u; k++) {
        points[k] -= origin;
    }
    let point = bezier_point(points, clamp(uv, vec2f(2e-4), vec2f(1.0 - 2e-4)));
    return unit_or(cross(unit_or(point.du, vec3f(0.0)), unit_or(point.dv, vec3f(0.0))), vec3f(0.0, 1.0, 0.0));
}
