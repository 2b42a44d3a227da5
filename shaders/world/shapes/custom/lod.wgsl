// The level of detail of a `CustomShape`. The user's bound goes by place in space alone, so two patches that agree on
// an edge's points agree on its factor.

// use maths/bounds.wgsl: box_with, grown, no_box
// use tessellator/factors.wgsl: PatchFactors
// use world/piece.wgsl: Interior, Piece, corner_of, side_count, whole_patch
// use world/pool.wgsl: largest_of
// use world/roster.wgsl: Patch, has_triangles
// use world/shapes/custom/users.wgsl: patchwave_shape_error, patchwave_shape_point
// use world/shapes/error.wgsl: BESIDE, line_between, project, rung, settled, shared_curve_factor, unmirrored_piece
// use world/view.wgsl: BY_ERROR, RULE, allowed_pixels

// replaces world/rule.wgsl

// For the region from `middle_place` out to the first `corners` of `outline`.
fn segments_around(owner: Patch, outline: Piece, middle_place: vec2f, corners: u32, margin: f32) -> Interior {
    var box = no_box();
    var middle: vec3f;
    var before: vec3f;
    var radius = 0.0;
    // Equal steps in (u, v) may be unequal in space, so the first and the last eighth of the way are measured too.
    var longest_eighth = 0.0;
    // One loop, so that the patches at an edge run the very same instructions for it.
    for (var k = 2u; k < 3u * corners + 3u; k++) {
        let share = select(vec3f(0.125, 0.875, 1.0)[k % 3u], 0.0, k == 2u);
        let place = middle_place + share * (corner_of(outline, (k / 3u + 3u) % 4u) - middle_place);
        let point = patchwave_shape_point(owner.index, place).position;
        middle = select(middle, point, k == 2u);
        let eighth = distance(point, select(before, middle, k % 3u == 0u || k == 2u));
        longest_eighth = max(longest_eighth, select(eighth, 0.0, k % 3u == 1u));
        radius = max(radius, distance(point, middle));
        box = box_with(box, point);
        before = point;
    }
    let width = 2.0 * max(radius, 8.0 * longest_eighth);
    let reach = radius + margin * width;
    let seen = project(owner.transform, grown(box, patchwave_shape_error(middle, reach, width) + margin * width));
    if RULE != BY_ERROR {
        return Interior(vec2f(1.0), seen.box, false);
    }
    // A binary search for the number of rungs that are too coarse.
    var too_few = 0u;
    for (var turn = 0u; turn < 5u; turn++) {
        let tried = too_few + max(8u >> turn, 1u);
        let error = seen.pixels * patchwave_shape_error(middle, reach, width / rung(tried - 1u));
        too_few = select(too_few, tried, error > allowed_pixels());
    }
    return settled(seen, vec2f(rung(too_few)));
}

fn edge_segments(owner: Patch, a: vec2f, b: vec2f) -> f32 {
    let line = unmirrored_piece(owner, line_between(a, b));
    return segments_around(owner, line, corner_of(line, 2u), 2u, BESIDE).segments.x;
}

fn piece_interior(owner: Patch, given: Piece) -> Interior {
    let piece = unmirrored_piece(owner, given);
    let weights = vec4f(1.0, 1.0, 1.0, f32(side_count() - 3u)) / f32(side_count());
    let middle = vec2f(dot(piece.u, weights), dot(piece.v, weights));
    return segments_around(owner, piece, middle, side_count(), 0.0);
}

fn patch_bounds_in_world(owner: Patch) -> Interior {
    return piece_interior(owner, whole_patch());
}

fn patch_factors(owner: Patch) -> PatchFactors {
    var edge: vec4f;
    var before: vec3f;
    for (var k = 0u; k < 5u; k++) {
        let corner = patchwave_shape_point(owner.index, corner_of(whole_patch(), k % 4u)).position;
        edge = vec4f(edge.yzw, shared_curve_factor(mat4x3f(before, before, corner, corner), owner.transform));
        before = corner;
    }
    let along = max(edge.yx, edge.wz);
    return PatchFactors(edge, select(along, vec2f(largest_of(along)), has_triangles()));
}
