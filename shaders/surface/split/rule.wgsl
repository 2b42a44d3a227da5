// What splitting asks of a kind of surface, shown for one that wants 1,000 segments a side. The
// kind's own error.wgsl replaces this file.

// use surface/split/judge.wgsl: Interior
// use surface/split/piece.wgsl: Piece

// The segments that the straight line from `a` to `b` needs. Whichever piece or patch asks, the
// answer must have the same bits: that alone keeps the surface closed.
fn edge_segments(patch_number: u32, a: vec2f, b: vec2f) -> f32 {
    return 1000.0 * distance(a, b);
}

fn piece_interior(piece: Piece) -> Interior {
    return Interior(vec2f(0.0), false);
}
