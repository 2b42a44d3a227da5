// A piece is a part of a patch, given by its corners in the patch's (u, v). The tessellator dices it
// as it would a whole patch.

// The domain: whether patches and pieces have three sides or four.
const HAS_TRIANGLES = false;
const SIDES = 4u - u32(HAS_TRIANGLES);

struct Piece {
    // Side k runs from corner k to the next, as the tessellator's edge k does. A tri repeats its
    // first corner. A quad may have two in one place, and is then a triangle.
    u: vec4f,
    v: vec4f,
    // The segments that each side needs. Until that is known it is UNASKED, or UNCUT.
    edge: vec4f,
    inside: vec2f,
    patch_number: u32,
}

const UNASKED = 0.0;
// It has yet to be asked, and will stay whole whatever the answer.
const UNCUT = -1.0;

fn whole_patch(number: u32) -> Piece {
    let u = vec4f(0.0, 0.0, 1.0, f32(!HAS_TRIANGLES));
    return Piece(u, vec4f(1.0, 0.0, 0.0, 1.0), vec4f(UNASKED), vec2f(0.0), number);
}

fn corner_of(piece: Piece, corner: u32) -> vec2f {
    return vec2f(piece.u[corner], piece.v[corner]);
}

fn largest_of(pair: vec2f) -> f32 {
    return max(pair.x, pair.y);
}

fn side_lengths(piece: Piece) -> vec4f {
    return max(abs(piece.u.yzwx - piece.u), abs(piece.v.yzwx - piece.v));
}

// Whether it lies close along its longest side. That side's factor then speaks for all of it.
fn is_sliver(piece: Piece) -> bool {
    let lengths = side_lengths(piece);
    let longest = largest_of(max(lengths.xy, lengths.zw));
    let diagonals = mat2x2f(piece.u.zw - piece.u.xy, piece.v.zw - piece.v.xy);
    return 0.5 * abs(determinant(diagonals)) <= 0.13 * longest * longest;
}

// Every (u, v) is a whole number of these. Then 1 - u is exact, and a neighbour that walks an edge
// the other way finds the very same points.
const GRAINS = 16777216.0;

// The tessellator's factor buffer holds the patches' factors, then the pieces', then the pieces'
// outlines. Sharing it leaves a user's rule one more storage buffer. An outline is two records: the
// corners' u and v, and then the number of the patch that the piece came from.
struct Record {
    // The edge factors.
    first: vec4f,
    // The inside factors.
    second: vec4f,
}

// A record may be cut short at its first factor: zero if the patch is dropped, or this if all six are 1.
const UNDIVIDED = 1.0 / 1024.0;
