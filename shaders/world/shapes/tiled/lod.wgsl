// The level of detail of a tiled field. Its pieces are the squares of a quadtree, each diced by a power of two, so
// every vertex falls on a sample. A square is judged by the tile in which it is one block of 16 cells.

// use maths/box.wgsl: Box
// use maths/detail.wgsl: distance_factor
// use tessellator/factors.wgsl: PatchFactors, uniform_factors
// use world/piece.wgsl: Interior, Piece, corner_of, whole_patch
// use world/pool.wgsl: largest_of, pool_floats
// use world/roster.wgsl: Patch, shape, to_world, unmirrored
// use world/shapes/error.wgsl: project, unmirrored_piece
// use world/shapes/tiled/shape.wgsl: Station, TILE_BLOCKS, anchor_height, cells_into_patch, field_cells, find_tile
// use world/shapes/tiled/shape.wgsl: first_of_patch, from_anchor, ground_in, in_tile, on_field, station_from
// use world/shapes/tiled/shape.wgsl: tiled_surface
// use world/view.wgsl: BY_DISTANCE, RULE, eye_to_edge, step_pixels, view
// use world/work.wgsl: edge_limit

// replaces world/rule.wgsl

// The rest is a margin for edges that a neighbour makes finer.
const ALLOWED_SHARE = 0.86;
// What is out of view may cast a shadow, or be turned to.
const OUT_OF_VIEW = 1.0 / 16.0;
// The land's outline counts as an error of this share of a triangle's width.
const OUTLINE_SHARE = 0.5;

struct TileBlock {
    // The furthest that the finest data is from triangles that are 1, 2, 4 and 8 cells wide; and 16.
    errors: vec4f,
    widest_error: f32,
    outline: f32,
    low: f32,
    high: f32,
}

fn block_in(address: u32, cell: vec2i) -> TileBlock {
    let item = address + TILE_BLOCKS + 2u * u32(cell.y / 16 * 8 + cell.x / 16);
    let rest = pool_floats(item + 1u);
    return TileBlock(pool_floats(item), rest.x, rest.y, rest.z, rest.w);
}

fn power_of_two(least: f32) -> f32 {
    return bitcast<f32>((bitcast<u32>(least) + 0x7fffffu) & 0xff800000u);
}

// For the square that is `width` cells from `first` on.
fn judge_square(owner: Patch, first: Station, width: f32) -> Interior {
    let cell = vec2u(clamp(first.whole, vec2i(0), field_cells() - 1));
    let found = find_tile(cell, firstLeadingBit(u32(max(width / 16.0, 1.0))));
    let at = in_tile(Station(vec2i(cell), first.part), cell, found.level);
    let block = block_in(found.address, at.whole);
    let is_dropped = any(vec2i(cell) != first.whole) || found.address == 0u || block.low > block.high;

    let stride = f32(1u << found.level);
    var heights = vec2f(-block.low, block.high) - vec2f(-1.0, 1.0) * anchor_height();
    // Within one of the finest cells, the corners are the highest and the lowest.
    for (var k = 0u; k < 4u * u32(width <= 1.0 && found.level == 0u); k++) {
        let corner = Station(at.whole, at.part + width * vec2f(vec2u(k % 2u, k / 2u)));
        let own = vec2f(-1.0, 1.0) * ground_in(found.address, 0u, corner).height;
        heights = select(max(heights, own), own, k == 0u);
    }
    let last = on_field(station_from(first.whole, first.part + width));
    let ends = select(heights, vec2f(0.0), is_dropped);
    let seen = project(owner.transform, Box(from_anchor(on_field(first), -ends.x), from_anchor(last, ends.y)));
    let pixels = step_pixels(seen.jacobian, owner.transform[1]) * seen.share * select(OUT_OF_VIEW, 1.0, seen.is_seen);
    let allowed = ALLOWED_SHARE * view.amount / max(pixels, 1e-30);

    let outline = block.outline * OUTLINE_SHARE * largest_of(shape.spacing) * stride;
    let errors = max(vec4f(block.errors.yzw, block.widest_error), outline * vec4f(2.0, 4.0, 8.0, 16.0));
    var segments = width / stride / f32(1u << dot(vec4u(errors <= vec4f(allowed)), vec4u(1u)));
    if found.level == 0u {
        // Only its twist parts a cell from its two triangles.
        segments *= power_of_two(clamp(sqrt(block.errors.x / allowed), 1.0, 1024.0));
    } else if max(block.errors.x, outline) > allowed && found.child != 0u {
        segments *= 2.0;
    }
    return Interior(vec2f(select(max(segments, 1.0), 1.0, is_dropped)), seen.box, is_dropped);
}

fn piece_interior(owner: Patch, given: Piece) -> Interior {
    let piece = unmirrored_piece(owner, given);
    let low = vec4f(min(piece.u.xy, piece.u.zw), min(piece.v.xy, piece.v.zw));
    let high = vec4f(max(piece.u.xy, piece.u.zw), max(piece.v.xy, piece.v.zw));
    let first = cells_into_patch(vec2f(min(low.x, low.y), max(high.z, high.w)));
    let last = cells_into_patch(vec2f(max(high.x, high.y), min(low.z, low.w)));
    return judge_square(owner, station_from(first_of_patch(owner.index), first), power_of_two(largest_of(last - first)));
}

// An edge takes the larger need of the squares on its two sides. It is also cut if one at its ends is: a piece that is
// split for a neighbour's sake is then split only once, so its other edges need survive only one halving.
fn edge_segments(owner: Patch, given_a: vec2f, given_b: vec2f) -> f32 {
    let a = cells_into_patch(unmirrored(owner, given_a));
    let b = cells_into_patch(unmirrored(owner, given_b));
    let extent = abs(b - a);
    let width = power_of_two(largest_of(extent));
    let along = select(vec2f(0.0, width), vec2f(width, 0.0), extent.x >= extent.y);
    var segments = 2.0;
    for (var k = 0u; k < 6u; k++) {
        let first = min(a, b) + along * (f32(k / 2u) - 1.0) - along.yx * f32(k % 2u);
        let need = judge_square(owner, station_from(first_of_patch(owner.index), first), width).segments.x;
        segments = select(segments, max(segments, need), k / 2u == 1u || need > edge_limit());
    }
    return segments;
}

// ---- The other rules, which see only whole patches ----

fn patch_bounds_in_world(owner: Patch) -> Interior {
    return piece_interior(owner, whole_patch());
}

fn patch_factors(owner: Patch) -> PatchFactors {
    var factors = uniform_factors(view.amount);
    let width = f32(1u << shape.sides) * largest_of(shape.spacing * vec2f(length(owner.transform[0]), length(owner.transform[2])));
    for (var side = 0u; side < 4u && RULE == BY_DISTANCE; side++) {
        let middle = 0.5 * (corner_of(whole_patch(), side) + corner_of(whole_patch(), (side + 1u) % 4u));
        let point = to_world(owner.transform, tiled_surface(owner.index, middle).position);
        factors.edge = vec4f(factors.edge.yzw, distance_factor(eye_to_edge(point, point) / width, 0.1 * view.amount));
        factors.inside = vec2f(dot(factors.edge, vec4f(0.25)));
    }
    return factors;
}
