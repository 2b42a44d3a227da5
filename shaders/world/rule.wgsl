// What choosing factors asks of a kind of shape, shown for one that wants 1,000 segments a side. The kind's own
// lod.wgsl takes this file's place.

// use tessellator/factors.wgsl: PatchFactors, uniform_factors
// use world/piece.wgsl: Interior, Piece
// use world/roster.wgsl: Patch

// A whole patch's box in the world, and whether it is dropped wherever that lies. Its segments mean nothing.
fn patch_bounds_in_world(owner: Patch) -> Interior {
    return Interior();
}

// A whole patch's factors, by distance or uniform. A grid has them by error too.
fn patch_factors(owner: Patch) -> PatchFactors {
    return uniform_factors(64.0);
}

// By error: the segments that the straight line from `a` to `b` needs. Whichever piece or patch asks, the
// answer must have the same bits: that alone keeps the surface closed.
fn edge_segments(owner: Patch, a: vec2f, b: vec2f) -> f32 {
    return 1000.0 * distance(a, b);
}

fn piece_interior(owner: Patch, piece: Piece) -> Interior {
    return Interior();
}
