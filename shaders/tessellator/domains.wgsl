// A pattern's vertices and primitives, each found from its number alone, so that any thread can
// write any of them.
//
// The border's vertices come first, counter-clockwise from (0,1). Sides are numbered like the edge
// factors. The inner vertices follow: rows of a grid in a quad, rings from the centre outward in a
// tri. The frame is the band of triangles between the border and the inner vertices.

// use tessellator/mode.wgsl: QUAD, TRI, domain, is_even
// use tessellator/partition.wgsl: FIXED_ONE
// use tessellator/rounding.wgsl: Pattern, border_count, is_undivided, primitive_count, vertices_within_ring
// use tessellator/spacing.wgsl: diagonal_rises, point_on_side, segment_length, stitch

// Quotient and remainder for numbers below 2^14. GPUs divide floats much faster than integers.
fn divide(number: u32, divisor: u32) -> vec2u {
    let quotient = u32(i32((f32(i32(number)) + 0.5) / f32(i32(divisor))));
    return vec2u(quotient, number - quotient * divisor);
}

// With the sides' `counts` laid end to end: the side that `number` falls on, and how far along.
fn side_and_offset(counts: vec4u, number: u32) -> vec2u {
    let passed = vec3u(vec3u(number) >= vec3u(counts.x, counts.x + counts.y, counts.x + counts.y + counts.z));
    return vec2u(passed.x + passed.y + passed.z, number - dot(passed, counts.xyz));
}

fn sum_before_side(counts: vec4u, side: u32) -> u32 {
    return dot(vec3u(vec3u(side) > vec3u(0u, 1u, 2u)), counts.xyz);
}

// The point `along` a side of the unit square or of a rectangle that ends at `far`.
fn walk_rectangle(side: u32, along: u32, far: vec2u) -> vec2u {
    return vec2u(vec4u(0u, along, far.x, far.x - along)[side], vec4u(far.y - along, 0u, along, far.y)[side]);
}

// As `point_on_side`, which for whole and equal segments has nothing to blend.
fn point_along(factor: u32, segments: u32, index: u32) -> u32 {
    if !is_even() {
        return point_on_side(factor, segments, index);
    }
    let place = min(index, segments - index) * segment_length(segments);
    return select(select(place, FIXED_ONE - place, 2u * index > segments), FIXED_ONE / 2u, 2u * index == segments);
}

fn border_point(pattern: Pattern, number: u32) -> vec2u {
    let at = side_and_offset(pattern.edge_segments, number);
    let along = point_along(pattern.edge[at.x], pattern.edge_segments[at.x], at.y);
    if domain() == TRI && at.x == 2u {
        return vec2u(FIXED_ONE - along, along);
    }
    return walk_rectangle(at.x, along, vec2u(FIXED_ONE));
}

// ---- Quad ----

fn quad_inner_point(pattern: Pattern, number: u32) -> vec2u {
    let n = pattern.inside_segments;
    let at = divide(number, n.x - 1u).yx + 1u;
    return vec2u(point_along(pattern.inside.x, n.x, at.x), point_along(pattern.inside.y, n.y, at.y));
}

fn quad_inner_vertex(pattern: Pattern, at: vec2u) -> u32 {
    return border_count(pattern) + at.y * (pattern.inside_segments.x - 1u) + at.x;
}

// The two triangles of one cell of the inner grid.
fn quad_cell(pattern: Pattern, number: u32) -> array<vec3u, 2> {
    // Narrow bands, so that a row's vertices are still in the GPU's cache for the next row.
    const BAND = 8u;
    let cells = pattern.inside_segments - 2u;
    let band = divide(number, BAND * cells.y);
    let in_band = divide(band.y, min(BAND, cells.x - BAND * band.x));
    let cell = vec2u(BAND * band.x + in_band.y, in_band.x);

    let a = quad_inner_vertex(pattern, cell);
    let b = a + 1u;
    let d = a + cells.x + 1u;
    let c = d + 1u;
    let rising = diagonal_rises(cell, cells);
    return array(vec3u(a, b, select(d, c, rising)), vec3u(select(b, a, rising), c, d));
}

// ---- Tri ----

// The largest ring side that is at most `estimate`. Sides shrink by two from ring to ring.
fn ring_side(pattern: Pattern, estimate: f32) -> u32 {
    let side = u32(estimate);
    return side - ((side ^ pattern.inside_segments.x) & 1u);
}

fn tri_inner_point(pattern: Pattern, number: u32) -> vec2u {
    // The inverse of vertices_within_ring.
    let segments = ring_side(pattern, sqrt((f32(number) + 0.5) / 0.75) + 1.0);
    if segments == 0u {
        return vec2u(FIXED_ONE / 3u);
    }
    let at = divide(number - vertices_within_ring(segments), segments);
    let n = pattern.inside_segments.x;
    let ring = (n - segments) / 2u;

    // A ring's corner lies where the perpendiculars from the border's points meet.
    const TWO_THIRDS = 0xaaaau;
    let inset = (point_on_side(pattern.inside.x, n, ring) * TWO_THIRDS + FIXED_ONE / 2u) >> 16u;
    let index = select(n - ring - at.y, ring + at.y, at.x == 1u);
    let along = point_on_side(pattern.inside.x, n, index) - (inset + 1u) / 2u;
    return vec2u(select(along, inset, at.x == 0u), vec3u(along, inset, FIXED_ONE - along - inset)[at.x]);
}

fn tri_ring_vertex(pattern: Pattern, segments: u32, side: u32, along: u32) -> u32 {
    let around = side * segments + along;
    return border_count(pattern) + vertices_within_ring(segments) + select(around, 0u, around == 3u * segments);
}

// A triangle inside the frame, counting from the centre.
fn tri_inner_triangle(pattern: Pattern, number: u32) -> vec3u {
    // A ring whose sides have m segments holds floor(1.5 m²) triangles.
    let segments = ring_side(pattern, sqrt((f32(number) + 0.75) / 1.5) + 2.0);
    if segments == 1u {
        return border_count(pattern) + vec3u(0u, 1u, 2u);
    }
    let inner = segments - 2u;
    let at = divide(number - 3u * inner * inner / 2u, segments + inner);
    let joined = stitch(segments, segments, at.y);
    let next = select(
        tri_ring_vertex(pattern, inner, at.x, joined.inner + 1u),
        tri_ring_vertex(pattern, segments, at.x, joined.outer + 1u),
        joined.on_outer_row,
    );
    return vec3u(
        tri_ring_vertex(pattern, segments, at.x, joined.outer),
        next,
        tri_ring_vertex(pattern, inner, at.x, joined.inner),
    );
}

// ---- The frame, in both ----

fn frame_side_counts(pattern: Pattern) -> vec4u {
    let counts = pattern.edge_segments + pattern.inside_segments.yxyx - select(2u, 3u, is_even() && domain() == TRI);
    return vec4u(counts.xyz, select(0u, counts.w, domain() == QUAD));
}

fn frame_count(pattern: Pattern) -> u32 {
    if is_undivided(pattern) || (is_even() && domain() == TRI && pattern.inside_segments.x == 2u) {
        return primitive_count(pattern);
    }
    return dot(frame_side_counts(pattern), vec4u(1u));
}

fn frame_inner_vertex(pattern: Pattern, side: u32, along: u32) -> u32 {
    if domain() == TRI {
        return tri_ring_vertex(pattern, pattern.inside_segments.x - 2u, side, along);
    }
    return quad_inner_vertex(pattern, walk_rectangle(side, along, pattern.inside_segments - 2u));
}

// The corners of a frame triangle, then its place in the order that walks round the frame.
fn frame_triangle(pattern: Pattern, number: u32) -> vec4u {
    if is_undivided(pattern) {
        return select(vec4u(0u, 1u, 2u, 0u), vec4u(2u, 3u, 0u, 1u), number == 1u);
    }
    let counts = frame_side_counts(pattern);
    let at = side_and_offset(counts, number);
    let side = at.x;
    let joined = stitch(pattern.edge_segments[side], pattern.inside_segments.yxyx[side], at.y);

    let on_border = sum_before_side(pattern.edge_segments, side) + joined.outer + vec2u(0u, 1u);
    let outer = select(on_border, vec2u(0u), on_border == vec2u(border_count(pattern)));
    let next = select(frame_inner_vertex(pattern, side, joined.inner + 1u), outer.y, joined.on_outer_row);
    let place = sum_before_side(counts, side) + joined.outer + joined.inner;
    return vec4u(outer.x, next, frame_inner_vertex(pattern, side, joined.inner), place);
}

// ---- Isoline ----

fn isoline_point(pattern: Pattern, number: u32) -> vec2u {
    let n = pattern.edge_segments;
    let at = divide(number, n.y + 1u);
    return vec2u(point_on_side(pattern.edge.y, n.y, at.y), point_on_side(pattern.edge.x, n.x, at.x));
}

fn isoline_segment(pattern: Pattern, number: u32) -> vec2u {
    // Each earlier line has one more vertex than segments.
    return number + divide(number, pattern.edge_segments.y).x + vec2u(0u, 1u);
}
