// The level of detail of patches whose factors are their own function's word, as a hull shader gives them. It
// culls them too. They are never split, so they may be isolines.

// use tessellator/factors.wgsl: PatchFactors
// use world/piece.wgsl: Interior, Piece
// use world/roster.wgsl: Patch
// use world/shapes/custom/users.wgsl: patchwave_hull

// replaces world/rule.wgsl

fn patch_bounds_in_world(owner: Patch) -> Interior {
    return Interior();
}

fn patch_factors(owner: Patch) -> PatchFactors {
    let own = patchwave_hull(owner.index);
    return PatchFactors(own[0], own[1].xy);
}

fn edge_segments(owner: Patch, a: vec2f, b: vec2f) -> f32 {
    return 1.0;
}

fn piece_interior(owner: Patch, piece: Piece) -> Interior {
    return Interior();
}
