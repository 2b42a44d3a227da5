// How a piece is cut up. Each side that needs too many segments is cut at its middle, and every other
// side stays whole. So a neighbour, which finds the same need, does the same to it.

// use surface/split/piece.wgsl: GRAINS, HAS_TRIANGLES, Piece, SIDES, UNASKED, UNCUT, corner_of, is_sliver, largest_of
// use surface/split/piece.wgsl: side_lengths

// A height field's vertices must fall on its samples, so its pieces stay square: a side that needs no
// cut is halved all the same, and each half takes half its power of two. See `unsplit` in rounding.wgsl.
const STAYS_SQUARE = false;

// A child is written as four hexadecimal digits, one for each of its corners:
//
//     0 ─ 7 ─ 3      0
//     │       │      │ ╲
//     4   8   6      4 8 6
//     │       │      │     ╲
//     1 ─ 5 ─ 2      1 ─ 5 ─ 2
//
// `cuts` has a bit for each side that is cut. The piece is turned so that they come first.
fn children_of(cuts: u32, first_is_longer: bool) -> vec4u {
    if HAS_TRIANGLES {
        let rest = select(vec2u(0x0450u, 0x0520u), vec2u(0x0420u, 0x4524u), first_is_longer);
        switch cuts {
            case 0u: { return vec4u(0x0180u, 0x1281u, 0x2082u, 0u); }
            case 1u: { return vec4u(0x0420u, 0x4124u, 0u, 0u); }
            case 3u: { return vec4u(0x4154u, rest, 0u); }
            default: { return vec4u(0x0460u, 0x4154u, 0x6526u, 0x5645u); }
        }
    }
    switch cuts {
        case 0u: { return vec4u(0x0188u, 0x1288u, 0x2388u, 0x3088u); }
        case 1u: { return vec4u(0x0433u, 0x4123u, 0u, 0u); }
        case 3u: { return vec4u(0x0483u, 0x4158u, 0x8523u, 0u); }
        case 5u: { return vec4u(0x0463u, 0x4126u, 0u, 0u); }
        case 7u: { return vec4u(0x0483u, 0x4158u, 0x8526u, 0x3863u); }
        default: { return vec4u(0x0487u, 0x4158u, 0x8526u, 0x7863u); }
    }
}

fn turned(corners: vec4f) -> vec4f {
    return select(corners.yzwx, corners.yzxy, HAS_TRIANGLES);
}

// To an even number of grains, so that halfway along any side is a grain too.
fn to_grains(place: vec2f) -> vec2f {
    return round(place * (0.5 * GRAINS)) * (2.0 / GRAINS);
}

fn named_point(piece: Piece, digit: u32) -> vec2f {
    let start = corner_of(piece, digit % 4u);
    let end = select(start, corner_of(piece, (digit + 1u) % 4u), digit >= 4u);
    let weights = vec4f(1.0, 1.0, 1.0, f32(SIDES - 3u)) / f32(SIDES);
    return to_grains(select(0.5 * (start + end), vec2f(dot(piece.u, weights), dot(piece.v, weights)), digit == 8u));
}

// What a child's sides take from its parent.
fn known_edges(parent: Piece, digits: vec4u, dice: f32) -> vec4f {
    let side = digits % 4u;
    let factor = vec4f(parent.edge[side.x], parent.edge[side.y], parent.edge[side.z], parent.edge[side.w]);
    let to_corner = (digits < vec4u(8u)) & (digits.yzwx == (side + 1u) % SIDES);
    let is_whole = to_corner & (digits < vec4u(4u));
    let is_on_side = to_corner | ((digits < vec4u(4u)) & (digits.yzwx == digits + 4u));
    let halved = select(0.5 * factor, vec4f(UNASKED), factor > vec4f(dice));

    // Lines that run beside a long side, which stays whole, could be cut for ever and get no shorter.
    let lengths = side_lengths(parent);
    let whole_lengths = select(lengths, vec4f(0.0), parent.edge > vec4f(dice));
    let is_last = is_sliver(parent) && any(whole_lengths == vec4f(largest_of(max(lengths.xy, lengths.zw))));
    let within = vec4f(select(UNASKED, UNCUT, is_last && !STAYS_SQUARE));
    return select(select(within, halved, is_on_side), factor, is_whole);
}

// Child `number` of up to four. One that does not exist has no area.
fn child_of(given: Piece, number: u32, dice: f32) -> Piece {
    var parent = given;
    var cuts = 0xffu;
    var turning = given;
    for (var turn = 0u; turn < SIDES; turn++) {
        let is_cut = turning.edge > vec4f(select(dice, 1.0, STAYS_SQUARE));
        let bits = dot(vec4u(is_cut), vec4u(1u, 2u, 4u, 8u * (SIDES - 3u)));
        if bits < cuts {
            cuts = bits;
            parent = turning;
        }
        turning = Piece(turned(turning.u), turned(turning.v), turned(turning.edge), given.inside, given.patch_number);
    }

    let child = children_of(cuts, parent.edge.x > parent.edge.y)[number];
    let digits = (vec4u(child) >> vec4u(12u, 8u, 4u, 0u)) & vec4u(15u);
    let corners = transpose(mat4x2f(
        named_point(parent, digits.x), named_point(parent, digits.y),
        named_point(parent, digits.z), named_point(parent, digits.w),
    ));
    return Piece(corners[0], corners[1], known_edges(parent, digits, dice), vec2f(0.0), given.patch_number);
}

// Whether it has three different corners.
fn has_area(piece: Piece) -> bool {
    let is_side = (piece.u != piece.u.yzwx) | (piece.v != piece.v.yzwx);
    return dot(vec4u(is_side), vec4u(1u)) >= 3u;
}
