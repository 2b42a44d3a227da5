// Asks the rule about a piece.

// use surface/split/piece.wgsl: HAS_TRIANGLES, Piece, SIDES, UNASKED, UNCUT, corner_of, is_sliver, largest_of
// use surface/split/rule.wgsl: edge_segments, piece_interior
// use surface/split/work.wgsl: MOST_SEGMENTS, note_limit, work

struct Interior {
    // Zero takes the finest of the edges that run the same way.
    segments: vec2f,
    is_dropped: bool,
}

// A line this short is never cut. Its 64 segments would be two grains each.
const SHORTEST = 1.0 / 131072.0;

// A sliver gets at most `most`, whatever the rule says of it alone. So does a line too short to cut.
fn limited(segments: f32, in_sliver: bool, extent: f32, most: f32) -> f32 {
    if extent <= SHORTEST && segments > most {
        note_limit();
    }
    return select(1.0, select(segments, min(segments, most), in_sliver || extent <= SHORTEST), segments > 1.0);
}

// The piece with all its factors, or with edges of zero if it is dropped or never `exists`.
fn judged(given: Piece, exists: bool) -> Piece {
    var piece = given;
    // In a branch of its own, the constants that this reads need not stay in registers for the edges.
    var interior = Interior(vec2f(0.0), true);
    if exists {
        interior = piece_interior(piece);
    }
    if interior.is_dropped {
        piece.edge = vec4f(0.0);
        return piece;
    }
    var longest = 0.0;
    // One loop, so that the two pieces at an edge run the very same instructions for it.
    var side = 0u;
    loop {
        let start = corner_of(piece, side);
        let end = corner_of(piece, (side + 1u) % 4u);
        let extent = largest_of(abs(end - start));
        var segments = select(1.0, piece.edge[side], extent > 0.0);
        if segments <= UNASKED {
            let is_backward = end.x < start.x || (end.x == start.x && end.y < start.y);
            let a = select(start, end, is_backward);
            let b = select(end, start, is_backward);
            segments = limited(edge_segments(piece.patch_number, a, b), segments == UNCUT, extent, work.dice);
        }
        piece.edge = select(piece.edge, vec4f(segments), vec4u(side) == vec4u(0u, 1u, 2u, 3u));
        longest = max(longest, extent);
        side++;
        if side == SIDES {
            break;
        }
    }
    piece.edge.w = select(piece.edge.w, 1.0, HAS_TRIANGLES);
    let along = max(piece.edge.yx, piece.edge.wz);
    let as_edges = select(along, vec2f(largest_of(along)), HAS_TRIANGLES);
    var inside = select(interior.segments, as_edges, interior.segments == vec2f(0.0));
    if HAS_TRIANGLES && inside.x > 1.0 {
        // Triangles fan from a finer edge to the inner grid's corner, which is two cells from the tri's own.
        inside = max(inside, min(0.8 * min(as_edges, vec2f(work.dice)), 1.6 * inside));
    }
    let in_sliver = is_sliver(piece) && all(piece.edge <= vec4f(work.dice));
    piece.inside.x = limited(inside.x, in_sliver, longest, MOST_SEGMENTS);
    piece.inside.y = limited(inside.y, in_sliver, longest, MOST_SEGMENTS);
    return piece;
}
