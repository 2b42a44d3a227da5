// Bicubic Bézier patches that meet to the bit. The scene supplies:
//
//   fn control_point(index: u32) -> vec3f    16 for each patch, at 4j + i
//   fn may_drop(box: Box) -> bool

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
    return mat4x3f(control_point(first), control_point(first + stride), control_point(first + 2u * stride), control_point(first + 3u * stride));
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

fn surface_vertex(index: u32, uv: vec2f) -> Vertex {
    let points = patch_points(index);
    var position = bezier_point(points, uv).position;
    if any(uv == vec2f(0.0)) || any(uv == vec2f(1.0)) {
        let side = select(select(select(3u, 2u, uv.x == 1.0), 1u, uv.y == 0.0), 0u, uv.x == 0.0);
        position = shared_curve_point(patch_edge(index, side), select(uv.y, uv.x, side % 2u == 1u));
    }
    return Vertex(position, bezier_normal(points, uv), uv);
}

fn surface_factors(index: u32) -> PatchFactors {
    var points = patch_points(index);
    var box = Box(points[0], points[0]);
    for (var k = 1u; k < 16u; k++) {
        box = Box(min(box.low, points[k]), max(box.high, points[k]));
    }
    if may_drop(box) {
        return dropped_patch();
    }

    var factors: PatchFactors;
    for (var side = 0u; side < 4u; side++) {
        factors.edge[side] = shared_curve_factor(patch_edge(index, side), 0.0, 0.0);
    }
    factors.inside = max(factors.edge.yx, factors.edge.wz);
    if RULE == BY_ERROR {
        let lens = screen_lens(frame.detail, box.low, box.high);
        var bend = vec3f(0.0);
        for (var k = 0u; k < 4u; k++) {
            bend.x = max(bend.x, curve_bend(mat4x3f(points[4u * k], points[4u * k + 1u], points[4u * k + 2u], points[4u * k + 3u]), lens));
            bend.z = max(bend.z, curve_bend(mat4x3f(points[k], points[k + 4u], points[k + 8u], points[k + 12u]), lens));
        }
        for (var k = 0u; k < 9u; k++) {
            let at = k + k / 3u;
            bend.y = max(bend.y, 9.0 * lens_pixels(lens, points[at] - points[at + 1u] - points[at + 4u] + points[at + 5u]));
        }
        let segments = segments_for_error(bend, frame.error);
        factors.inside = vec2f(factor_for(segments.x), factor_for(segments.y));
    }
    return factors;
}
