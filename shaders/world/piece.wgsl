// A piece is a part of a patch, given by its corners in the patch's (u, v). The tessellator dices it
// as it would a whole patch.

// use maths/box.wgsl: Box
// use world/pool.wgsl: largest_of
// use world/roster.wgsl: has_triangles

struct Piece {
    // Side k runs from corner k to the next, as the tessellator's edge k does. A tri repeats its
    // first corner. A quad may have two in one place, and is then a triangle.
    u: vec4f,
    v: vec4f,
    // The segments that each side needs. Until that is known it is UNASKED, or UNCUT.
    edge: vec4f,
    inside: vec2f,
}

const UNASKED = 0.0;
// It has yet to be asked, and will stay whole whatever the answer.
const UNCUT = -1.0;

// What a kind's rule says of a piece's inside.
struct Interior {
    // Zero takes the finest of the edges that run the same way.
    segments: vec2f,
    // It holds the piece's surface, in the world.
    box: Box,
    // For a reason of the kind's own.
    is_dropped: bool,
}

fn side_count() -> u32 {
    return 4u - u32(has_triangles());
}

fn whole_patch() -> Piece {
    let u = vec4f(0.0, 0.0, 1.0, f32(!has_triangles()));
    return Piece(u, vec4f(1.0, 0.0, 0.0, 1.0), vec4f(UNASKED), vec2f(0.0));
}

fn corner_of(piece: Piece, corner: u32) -> vec2f {
    return vec2f(piece.u[corner], piece.v[corner]);
}

fn side_lengths(piece: Piece) -> vec4f {
    return max(abs(piece.u.yzwx - piece.u), abs(piece.v.yzwx - piece.v));
}

// Whether it lies close along its longest side. That side's factor then serves for its inside too.
fn is_sliver(piece: Piece) -> bool {
    let lengths = side_lengths(piece);
    let longest = largest_of(max(lengths.xy, lengths.zw));
    let diagonals = mat2x2f(piece.u.zw - piece.u.xy, piece.v.zw - piece.v.xy);
    return 0.5 * abs(determinant(diagonals)) <= 0.13 * longest * longest;
}

// In a quad that is a triangle, a lone row of inner vertices points at the tip. The frame would join it to the tip from
// both sides, by two triangles back to back. Two rows keep each edge between just two faces.
fn without_fins(piece: Piece, inside: vec2f) -> vec2f {
    let is_collapsed = (side_lengths(piece) == vec4f(0.0)) & vec4(!has_triangles());
    return select(inside, max(inside, vec2f(3.0)), (is_collapsed.yx | is_collapsed.wz) & (inside.yx > vec2f(2.0)));
}
