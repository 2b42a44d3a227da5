// One dimension of a pattern: where a side's points lie, and how two rows of points are stitched
// together with triangles.

// use tessellator/partition.wgsl: FIXED_ONE, PARTITION_FRACTIONAL_ODD

// It all follows the ruler order. A side is two mirrored halves (with one more segment between
// them if the count is odd). As the factor rises, each half gains segments in the order of the marks on
// a ruler: at 0, then 1/2, then 1/4 and 3/4, then the eighths. A half has at most 32 segments, so
// each owns one of 32 marks, and keeps it at every factor.

// The mark of segment `index` in a half of `count` segments.
fn mark_of_segment(count: u32, index: u32) -> u32 {
    let depth = firstLeadingBit(count);
    let newest = count - (1u << depth);
    let gap = 32u >> depth;
    // The newest marks lie between the first few older ones, and halve the gaps there.
    return select((index - newest) * gap, index * gap / 2u, index < 2u * newest);
}

// How many of a half's `count` segments have a mark below `mark`.
fn segments_before_mark(count: u32, mark: u32) -> u32 {
    let depth = firstLeadingBit(max(count, 1u));
    let newest = count - (1u << depth);
    let gap = 32u >> depth;
    let older = (mark + gap - 1u) >> (5u - depth);
    let newer = min(newest, (mark + gap / 2u - 1u) >> (5u - depth));
    return select(older + newer, 0u, count == 0u);
}

fn segment_length(segments: u32) -> u32 {
    return u32(round(f32(FIXED_ONE) / f32(segments)));
}

// Where point `index` lies along a side, from 0 to FIXED_ONE. The second half is the first one mirrored,
// so two patches that walk a shared edge in opposite directions meet exactly.
fn point_on_side(factor: u32, segments: u32, index: u32) -> u32 {
    let near = min(index, segments - index);

    // Blend between even spacing with the newest pair of segments and even spacing without it.
    let shortfall = segments * FIXED_ONE / 2u - (factor + 1u) / 2u;
    let rank = max(segments / 2u, 1u) - 1u;
    let newest = select(2u * (rank - (1u << firstLeadingBit(max(rank, 1u)))) + 1u, 0u, rank == 0u);
    let with_pair = near * segment_length(segments);
    let without_pair = (near - u32(near > newest)) * segment_length(max(segments, 3u) - 2u);
    let place = (with_pair * (FIXED_ONE - shortfall) + without_pair * shortfall + FIXED_ONE / 2u) >> 16u;

    return select(select(place, FIXED_ONE - place, near != index), FIXED_ONE / 2u, 2u * index == segments);
}

// A triangle of the strip between an outer and an inner row. One of its sides is a segment of one
// row, from that row's point to the next; its third corner is the other row's point.
struct Stitch {
    outer: u32,
    inner: u32,
    on_outer_row: bool,
}

// The triangle that stands on segment `number`, counting the outer row's segments first. The inner
// row is a side of `inside` segments less its two end ones. The strip takes both rows' segments in
// the order of their marks, the inner one first at a tie.
fn stitch(outer: u32, inside: u32, number: u32) -> Stitch {
    let inner = inside - 2u;
    let on_outer_row = number < outer;
    let own_count = select(inner, outer, on_outer_row);
    let other_count = select(outer, inner, on_outer_row);
    let own = select(number - outer, number, on_outer_row);
    let near = min(own, own_count - 1u - own);

    var other: u32;
    if 2u * own + 1u == own_count {
        // The odd segment in the middle has no mark.
        other = (other_count + u32(on_outer_row)) / 2u;
    } else {
        if on_outer_row {
            other = segments_before_mark(inside / 2u, mark_of_segment(outer / 2u, near) + 1u) - 1u;
        } else {
            other = segments_before_mark(outer / 2u, mark_of_segment(inside / 2u, near + 1u));
        }
        other = select(other, other_count - other, near != own);
    }
    return Stitch(select(other, own, on_outer_row), select(own, other, on_outer_row), on_outer_row);
}

// Once any side is divided there must be an inner ring to join, so inside factors are at least this.
fn just_over_one(partitioning: u32) -> u32 {
    return select(2u * FIXED_ONE, FIXED_ONE + 1u, partitioning == PARTITION_FRACTIONAL_ODD);
}

// A quad's diagonals point at its centre. A middle column's all rise, and a middle row's all fall.
fn diagonal_rises(cell: vec2u, cells: vec2u) -> bool {
    let from_centre = vec2i(2u * cell + 1u) - vec2i(cells);
    return from_centre.y != 0 && from_centre.x * from_centre.y >= 0;
}
