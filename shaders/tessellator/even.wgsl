// Even patterns, for a caller that must bound the error of every triangle.
//
// A driver's patterns are made to change smoothly. The price is that a tri has half as many
// triangles again as a plain grid, and longer ones; and that where two rows differ, the triangles
// between them lean by several cells. Here every triangle stays within about one cell, so its error
// can be bounded. Segments are whole and equal. A quad keeps its inner grid.

// use tessellator/domains.wgsl: border_point, divide, frame_count, frame_side_counts, point_along, quad_cell
// use tessellator/domains.wgsl: quad_inner_point, quad_inner_vertex, side_and_offset, sum_before_side, walk_rectangle
// use tessellator/mode.wgsl: TRI, domain
// use tessellator/rounding.wgsl: Pattern, border_count
// use tessellator/spacing.wgsl: Stitch

// ---- A tri's inner grid, in rows that grow from the corner u = v = 0 ----

fn even_tri_point(pattern: Pattern, number: u32) -> vec2u {
    let row = u32(i32(sqrt(2.0 * f32(i32(number)) + 1.0) - 0.5));
    let column = number - row * (row + 1u) / 2u;
    let n = pattern.inside_segments.x;
    let at = vec2u(row - column, column) + 1u;
    return vec2u(point_along(pattern.inside.x, n, at.x), point_along(pattern.inside.x, n, at.y));
}

fn even_tri_vertex(pattern: Pattern, row: u32, column: u32) -> u32 {
    return border_count(pattern) + row * (row + 1u) / 2u + column;
}

fn even_tri_triangle(pattern: Pattern, number: u32) -> vec3u {
    let row = u32(i32(sqrt(f32(i32(number)) + 0.5)));
    let along = number - row * row;
    let here = even_tri_vertex(pattern, row, along / 2u);
    let next_row = here + row + 1u;
    return select(vec3u(here, next_row, next_row + 1u), vec3u(here, next_row + 1u, here + 1u), along % 2u == 1u);
}

// ---- The frame ----

// Takes the segments of both rows in the order of their middles, the outer one first at a tie.
fn even_stitch(outer: u32, inside: u32, number: u32) -> Stitch {
    // The inner row is shorter than the side by this many of its segments.
    let lost = select(2u, 3u, domain() == TRI);
    let on_outer_row = number < outer;
    let own = select(number - outer, number, on_outer_row);
    let ahead = u32(max(i32((2u * own + 1u) * inside) - i32((lost - 1u) * outer) - 1, 0));
    let behind = (2u * own + lost + 1u) * outer + inside;
    let other = divide(select(behind, ahead, on_outer_row), 2u * select(inside, outer, on_outer_row)).x;
    return Stitch(select(other, own, on_outer_row), select(own, min(other, inside - lost), on_outer_row), on_outer_row);
}

fn even_inner_vertex(pattern: Pattern, side: u32, along: u32) -> u32 {
    if domain() == TRI {
        let last = pattern.inside_segments.x - 3u;
        return even_tri_vertex(pattern, vec3u(last - along, along, last)[side], vec3u(last - along, 0u, along)[side]);
    }
    return quad_inner_vertex(pattern, walk_rectangle(side, along, pattern.inside_segments - 2u));
}

// A tri with no inner vertex: a triangle in the middle, and one in a corner for each halved side.
fn rim_triangle(pattern: Pattern, number: u32) -> vec3u {
    let n = pattern.edge_segments;
    let middles = vec3u(n.x, n.x + n.y, n.x + n.y + n.z) - 1u;
    let side = side_and_offset(vec4u(n.xyz - 1u, 0u), max(number, 1u) - 1u).x % 3u;
    return select(vec3u(middles[side] - 1u, middles[side], middles.zxy[side]), middles, number == 0u);
}

// A pattern with no inner vertex has no frame either, just these few triangles.
fn is_hollow(pattern: Pattern) -> bool {
    return pattern.inside_segments.x < select(2u, 3u, domain() == TRI);
}

fn hollow_triangle(pattern: Pattern, number: u32) -> vec3u {
    if domain() == TRI {
        return rim_triangle(pattern, number);
    }
    return (vec3u(0u, 1u, 2u) + 2u * number) % 4u;
}

// Whether the corner where each side starts is cut off by one triangle, as in a plain grid. Counts
// follow lengths, so Pythagoras tells a blunt corner, where that triangle would be long.
fn ears_of(pattern: Pattern) -> vec3<bool> {
    let after = pattern.edge_segments.xyz;
    let before = pattern.edge_segments.zxy;
    let n = pattern.inside_segments.x;
    return (4u * min(after, before) > vec3u(max(n, 4u))) & (after * after + before * before > vec3u(n * n));
}

// As `frame_triangle`.
fn even_frame_triangle(pattern: Pattern, ears: vec3<bool>, number: u32) -> vec4u {
    let counts = frame_side_counts(pattern);
    let at = side_and_offset(counts, number);
    let side = at.x;
    let joined = even_stitch(pattern.edge_segments[side], pattern.inside_segments.yxyx[side], at.y);

    // The border's vertices from the one before this triangle's to the second after.
    let border = border_count(pattern);
    var near = sum_before_side(pattern.edge_segments, side) + joined.outer + vec4u(border - 1u, 0u, 1u, 2u);
    near = select(near, near - border, near >= vec4u(border));
    let next = select(even_inner_vertex(pattern, side, joined.inner + 1u), near.z, joined.on_outer_row);
    var corners = vec3u(near.y, next, even_inner_vertex(pattern, side, joined.inner));
    if domain() == TRI {
        let is_last = joined.outer + 1u == pattern.edge_segments[side];
        corners.z = select(corners.z, near.x, joined.on_outer_row & (joined.outer == 0u) & ears[side]);
        corners.y = select(corners.y, near.w, joined.on_outer_row & is_last & ears.yzx[side]);
    }
    return vec4u(corners, sum_before_side(counts, side) + joined.outer + joined.inner);
}

// ---- One at a time, for a caller that measures a pattern before it asks for it ----

fn even_point(pattern: Pattern, number: u32) -> vec2u {
    let inner = number - min(number, border_count(pattern));
    var point = even_tri_point(pattern, inner);
    if domain() != TRI {
        point = quad_inner_point(pattern, inner);
    }
    return select(point, border_point(pattern, number), number < border_count(pattern));
}

// The frame's come first.
fn even_triangle(pattern: Pattern, number: u32) -> vec3u {
    let inner = number - min(number, frame_count(pattern));
    var corners = even_tri_triangle(pattern, inner);
    if domain() != TRI {
        let cell = quad_cell(pattern, inner / 2u);
        corners = select(cell[0], cell[1], inner % 2u == 1u);
    }
    let in_frame = even_frame_triangle(pattern, ears_of(pattern), number).xyz;
    corners = select(corners, in_frame, number < frame_count(pattern));
    return select(corners, hollow_triangle(pattern, number), is_hollow(pattern));
}
