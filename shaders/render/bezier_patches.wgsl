// A surface of bicubic Bézier patches that meet to the bit, whichever way each one runs.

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
    if is_hidden(box) {
        return dropped_patch();
    }

    var factors: PatchFactors;
    for (var side = 0u; side < 4u; side++) {
        factors.edge = vec4f(factors.edge.yzw, shared_curve_factor(patch_edge(index, side), 0.0, 0.0));
    }
    factors.inside = max(factors.edge.yx, factors.edge.wz);
    if RULE == BY_ERROR {
        let lens = screen_lens(frame.detail, box.low, box.high);
        var bend = vec3f(0.0);
        for (var k = 0u; k < 4u; k++) {
            bend.x = max(
                bend.x,
                curve_bend(
                    mat4x3f(points[4u * k], points[4u * k + 1u], points[4u * k + 2u], points[4u * k + 3u]),
                    lens,
                ),
            );
            bend.z = max(bend.z, curve_bend(mat4x3f(points[k], points[k + 4u], points[k + 8u], points[k + 12u]), lens));
        }
        for (var k = 0u; k < 9u; k++) {
            let at = k + k / 3u;
            bend.y = max(
                bend.y,
                9.0 * lens_pixels(lens, points[at] - points[at + 1u] - points[at + 4u] + points[at + 5u]),
            );
        }
        let segments = segments_for_error(bend, frame.error);
        factors.inside = vec2f(factor_for(segments.x), factor_for(segments.y));
    }
    return factors;
}
