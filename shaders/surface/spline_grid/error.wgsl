// Detail by error for the pieces of a spline grid's patches. Whole patches have a closer rule of their
// own, in factors.wgsl.

// use surface/bounds.wgsl: box_with, grown, no_box
// use surface/bspline_error.wgsl: factors_from_bound
// use surface/neighbours.wgsl: neighbours_of
// use surface/patches.wgsl: Patch, find_patch, unmirrored
// use surface/quad_steps.wgsl: bends_each_way, bulge_of, edge_need, line_between, quad_steps, side_under
// use surface/quad_steps.wgsl: unmirrored_piece
// use surface/request.wgsl: request
// use surface/sight.wgsl: BESIDE, allowed_pixels, settled, sight_of
// use surface/spline_grid/net.wgsl: control_row, spline_point
// use surface/spline_grid/windows.wgsl: window_of
// use surface/split/judge.wgsl: Interior
// use surface/split/piece.wgsl: Piece, corner_of, largest_of

// replaces surface/split/rule.wgsl

// A patch's bend along u and along v, from differences of its control points.
fn window_bends(window: vec2u) -> vec2f {
    const SECOND = mat2x4f(1.0, -2.0, 1.0, 0.0, 0.0, 1.0, -2.0, 1.0);
    const FIRST = mat3x4f(-1.0, 1.0, 0.0, 0.0, 0.0, -1.0, 1.0, 0.0, 0.0, 0.0, -1.0, 1.0);
    var most = vec3f(0.0);
    var last = mat4x3f();
    var last_rise = mat4x3f();
    for (var k = 0u; k < 4u; k++) {
        let row = control_row(window + vec2u(0u, k));
        let rise = row - last;
        let along_u = row * SECOND;
        let twist = rise * FIRST;
        let along_v = rise - last_rise;
        let found = vec3f(
            max(length(along_u[0]), length(along_u[1])),
            max(length(twist[0]), max(length(twist[1]), length(twist[2]))),
            max(max(length(along_v[0]), length(along_v[1])), max(length(along_v[2]), length(along_v[3]))),
        );
        most = max(most, select(vec3f(0.0), found, vec3u(k) >= vec3u(0u, 1u, 2u)));
        last = row;
        last_rise = rise;
    }
    return bends_each_way(most);
}

fn segments_around(owner: Patch, outline: Piece, bends: vec2f, steps: mat2x2f, margin: f32) -> Interior {
    var box = no_box();
    for (var k = 0u; k < 4u; k++) {
        box = box_with(box, spline_point(window_of(owner.index), corner_of(outline, k)).position);
    }
    let bend = vec2f(largest_of(steps[0] * steps[0] * bends), largest_of(steps[1] * steps[1] * bends));
    let reach = bulge_of(outline, bends) + margin * distance(box.low, box.high);
    let sight = sight_of(owner.transform, grown(box, reach));
    let bound = sqrt(bend * sight.pixels / allowed_pixels());
    return settled(sight, max(factors_from_bound(bound, request.partitioning), bound));
}

fn edge_segments(patch_number: u32, given_a: vec2f, given_b: vec2f) -> f32 {
    let owner = find_patch(patch_number);
    let a = unmirrored(owner, given_a);
    let b = unmirrored(owner, given_b);
    let side = side_under(a, b);
    let beside = neighbours_of(owner.index)[side % 4u];
    var bends = vec2f(0.0);
    for (var k = 0u; k <= u32(side < 4u); k++) {
        bends = max(bends, window_bends(window_of(select(owner.index, beside, k == 1u))));
    }
    let steps = mat2x2f(abs(b - a), abs(b - a).yx);
    let found = segments_around(owner, line_between(a, b), bends, steps, BESIDE).segments;
    return edge_need(found.x, found.y);
}

fn piece_interior(given: Piece) -> Interior {
    let owner = find_patch(given.patch_number);
    let piece = unmirrored_piece(owner, given);
    let bends = window_bends(window_of(owner.index));
    return segments_around(owner, piece, bends, quad_steps(piece, sqrt(bends) + 1e-15), 0.0);
}
