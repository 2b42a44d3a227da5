// The steps of a four-sided piece, which need not run along the patch's u and v.

// use surface/patches.wgsl: Patch
// use surface/split/piece.wgsl: Piece, largest_of
// use surface/split/work.wgsl: work

// The piece as the shape sees it. Exchanging u and v within each corner leaves its own two ways alone.
fn unmirrored_piece(owner: Patch, given: Piece) -> Piece {
    var piece = given;
    piece.u = select(given.u, given.v, owner.is_mirrored);
    piece.v = select(given.v, given.u, owner.is_mirrored);
    return piece;
}

// The most of the patch's u and v that one segment covers, for each of the piece's two ways. In a
// skewed piece a cell's diagonal covers more than either side does, so both are counted longer.
// `scale` makes u and v comparable.
fn quad_steps(piece: Piece, scale: vec2f) -> mat2x2f {
    let du = abs(piece.u.yzwx - piece.u);
    let dv = abs(piece.v.yzwx - piece.v);
    let steps = mat2x2f(max(vec2f(du.y, dv.y), vec2f(du.w, dv.w)), max(vec2f(du.x, dv.x), vec2f(du.z, dv.z)));
    let first = steps[0] * scale;
    let second = steps[1] * scale;
    return steps * largest_of(first / max(largest_of(first), 1e-30) + second / max(largest_of(second), 1e-30));
}

// From bounds on |Puu|, |Puv| and |Pvv|: the bend of one segment along u, and along v. Triangles stray
// by at most e if each way has sqrt(bend / e) segments.
fn bends_each_way(second: vec3f) -> vec2f {
    let aspect = clamp(sqrt((second.x + 1e-30) / (second.z + 1e-30)), 0.125, 8.0);
    let along_u = (second.x + 2.0 * second.y * aspect + second.z * aspect * aspect) / 8.0;
    return vec2f(along_u, along_u / (aspect * aspect));
}

// Which side of the patch the line from `a` to `b` lies on, or 4.
fn side_under(a: vec2f, b: vec2f) -> u32 {
    let is_on = vec4((a == vec2f(0.0)) & (b == vec2f(0.0)), (a == vec2f(1.0)) & (b == vec2f(1.0)));
    return firstTrailingBit(dot(vec4u(is_on), vec4u(1u, 2u, 4u, 8u)) | 16u);
}

// A line as a piece: its ends, and then its middle twice.
fn line_between(a: vec2f, b: vec2f) -> Piece {
    let middle = a + 0.5 * (b - a);
    return Piece(vec4f(a.x, b.x, middle.xx), vec4f(a.y, b.y, middle.yy), vec4f(0.0), vec2f(0.0), 0u);
}

// The most that the surface can bulge from the box around a piece's corners.
fn bulge_of(piece: Piece, bends: vec2f) -> f32 {
    let low = vec4f(min(piece.u.xy, piece.u.zw), min(piece.v.xy, piece.v.zw));
    let high = vec4f(max(piece.u.xy, piece.u.zw), max(piece.v.xy, piece.v.zw));
    let extent = max(high.xz, high.yw) - min(low.xz, low.yw);
    return largest_of(extent * extent * bends);
}

// An edge's segments, from what it needs `along` itself and what a line as long needs `across` it. A
// straight edge is cut too if the pieces beside it could not be diced otherwise.
fn edge_need(along: f32, across: f32) -> f32 {
    return select(along, max(along, work.dice + 1.0), across > 2.0 * work.dice);
}
