// Detail by error for the pieces of a height field's tiles. A tile is split when the camera is so near
// that the twist within one cell shows.

// use surface/bounds.wgsl: box_with, grown, no_box
// use surface/box.wgsl: Box
// use surface/error.wgsl: lens_pixels
// use surface/form.wgsl: form
// use surface/height_field/keys.wgsl: FOLD, HIGHEST, MINUS_LOWEST, TWIST
// use surface/height_field/surveyed.wgsl: surveyed
// use surface/height_field/tiles.wgsl: in_samples, on_land, tile_at
// use surface/map.wgsl: map_height
// use surface/neighbours.wgsl: neighbours_of
// use surface/patches.wgsl: Patch, find_patch, unmirrored
// use surface/quad_steps.wgsl: line_between, quad_steps, side_under, unmirrored_piece
// use surface/sight.wgsl: BESIDE, allowed_pixels, settled, sight_of
// use surface/split/judge.wgsl: Interior
// use surface/split/piece.wgsl: Piece, corner_of, largest_of

// replaces surface/split/rule.wgsl

// `steps` are in cells. Pieces are square with the cells, so no triangle lies across a fold.
fn segments_around(owner: Patch, beside: u32, outline: Piece, steps: vec2f, margin: f32) -> Interior {
    let twist = max(surveyed(owner.index, TWIST), surveyed(beside, TWIST));
    let fold = max(surveyed(owner.index, FOLD), surveyed(beside, FOLD));
    var box = no_box();
    for (var k = 0u; k < 4u; k++) {
        let at = in_samples(owner.index, corner_of(outline, k));
        box = box_with(box, on_land(at, map_height(at)));
    }
    // How far the land can rise above the corners, or sink below.
    let cells = largest_of(steps);
    let hump = vec3f(0.0, (0.5 * fold + twist) * cells * max(0.5 * cells, 1.0), 0.0);
    let highest = max(surveyed(owner.index, HIGHEST), surveyed(beside, HIGHEST));
    let lowest = -max(surveyed(owner.index, MINUS_LOWEST), surveyed(beside, MINUS_LOWEST));
    box = Box(max(box.low - hump, vec3f(-3e38, lowest, -3e38)), min(box.high + hump, vec3f(3e38, highest, 3e38)));
    let sight = sight_of(owner.transform, grown(box, margin * cells * largest_of(form.spacing)));

    let allowed = allowed_pixels() / max(lens_pixels(sight.lens, owner.transform[1].xyz) * sight.share, 1e-30);
    return settled(sight, steps * max(sqrt(twist / allowed), 1.0));
}

fn edge_segments(patch_number: u32, given_a: vec2f, given_b: vec2f) -> f32 {
    let owner = find_patch(patch_number);
    let a = unmirrored(owner, given_a);
    let b = unmirrored(owner, given_b);
    let side = side_under(a, b);
    // A tile's v = 0 edge is on its south side, toward the next row.
    let beside = select(neighbours_of(owner.index).xwzy[side % 4u], owner.index, side == 4u);
    let cells = largest_of(abs(b - a) * vec2f(tile_at(owner.index).cells));
    return segments_around(owner, beside, line_between(a, b), vec2f(cells), BESIDE).segments.x;
}

fn piece_interior(given: Piece) -> Interior {
    let owner = find_patch(given.patch_number);
    let piece = unmirrored_piece(owner, given);
    let cells = vec2f(tile_at(owner.index).cells);
    let steps = quad_steps(piece, cells);
    let in_cells = vec2f(largest_of(steps[0] * cells), largest_of(steps[1] * cells));
    return segments_around(owner, owner.index, piece, in_cells, 0.0);
}
