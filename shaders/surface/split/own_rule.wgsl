// Splitting by a user's rule, for a `Splitter`.

// use surface/split/judge.wgsl: Interior
// use surface/split/piece.wgsl: Piece, corner_of
// use surface/split/users_rule.wgsl: patchwave_edge_segments, patchwave_is_hidden

// replaces surface/split/rule.wgsl

fn edge_segments(patch_number: u32, a: vec2f, b: vec2f) -> f32 {
    return patchwave_edge_segments(patch_number, a, b);
}

fn piece_interior(piece: Piece) -> Interior {
    let corners = array(corner_of(piece, 0u), corner_of(piece, 1u), corner_of(piece, 2u), corner_of(piece, 3u));
    return Interior(vec2f(0.0), patchwave_is_hidden(piece.patch_number, corners));
}
