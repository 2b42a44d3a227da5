// The level of detail of a `Splitter`, which is its user's rule alone.

// use maths/box.wgsl: Box
// use tessellator/factors.wgsl: PatchFactors, dropped_patch
// use world/piece.wgsl: Interior, Piece, corner_of
// use world/roster.wgsl: Patch
// use world/shapes/custom/users.wgsl: patchwave_edge_segments, patchwave_is_hidden

// replaces world/rule.wgsl

fn patch_bounds_in_world(owner: Patch) -> Interior {
    return Interior();
}

fn patch_factors(owner: Patch) -> PatchFactors {
    return dropped_patch();
}

fn edge_segments(owner: Patch, a: vec2f, b: vec2f) -> f32 {
    return patchwave_edge_segments(owner.index, a, b);
}

fn piece_interior(owner: Patch, piece: Piece) -> Interior {
    let corners = array(corner_of(piece, 0u), corner_of(piece, 1u), corner_of(piece, 2u), corner_of(piece, 3u));
    return Interior(vec2f(0.0), Box(), patchwave_is_hidden(owner.index, corners));
}
