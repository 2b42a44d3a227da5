// A height field: flat patches, called tiles, lifted by the map. They lie in rows from the north (-z). In a tile, u
// runs east and v north.

// use maths/box.wgsl: Box
// use tessellator/partition.wgsl: PARTITION_POW2, fixed_factors
// use world/pool.wgsl: pool_word, pool_words
// use world/roster.wgsl: NO_SLOT, Patch, header, shape, unmirrored
// use world/shapes/map.wgsl: height_in_cell, map_cell, map_height, map_sample, map_slope, share_on_map
// use world/shapes/point.wgsl: GridPoint, ShapePoint, bilinear_weights
// use world/shapes/quads.wgsl: side_under
// use world/slots.wgsl: slots

struct Tile {
    // Its north-west sample, and its size in cells: a power of two each way, up to 64.
    origin: vec2u,
    cells: vec2u,
}

fn tile_at(index: u32) -> Tile {
    let words = pool_words(shape.faces + index);
    return Tile(words.xy, words.zw);
}

fn map_cells() -> vec2f {
    return vec2f(vec2i(shape.size - 1u));
}

// `at` counts samples from the north-west corner.
fn on_land(at: vec2f, height: f32) -> vec3f {
    let level = (at - 0.5 * map_cells()) * shape.spacing;
    return vec3f(level.x, height, level.y);
}

fn in_samples(index: u32, uv: vec2f) -> vec2f {
    let tile = tile_at(index);
    let cells = vec2f(tile.cells);
    return vec2f(tile.origin) + vec2f(0.0, cells.y) + uv * cells * vec2f(1.0, -1.0);
}

// What update.wgsl measures of a tile is twelve words. The first six are the furthest that any sample lies from the
// mesh of 1, 2, 4, … 32 segments a side, or from any finer one.
const WORDS_A_TILE = 12u;
// With a vertex on every sample, this is how far the middle of a twisted cell still is from its diagonal.
const TWIST = 6u;
// The sharpest fold between two cells: a change of slope.
const FOLD = 7u;
const HIGHEST = 8u;
const MINUS_LOWEST = 9u;

// Atomics take only integers, so those words are keys that sort as their floats do.
fn tile_measure(index: u32, which: u32) -> f32 {
    let key = pool_word(shape.curvature, WORDS_A_TILE * index + which);
    return bitcast<f32>(select(~key, key & 0x7fffffffu, key >= 0x80000000u));
}

fn field_bounds(index: u32) -> Box {
    let origin = vec2f(tile_at(index).origin);
    let low = on_land(origin, -tile_measure(index, MINUS_LOWEST));
    return Box(low, on_land(origin + vec2f(tile_at(index).cells), tile_measure(index, HIGHEST)));
}

fn field_point(index: u32) -> vec3f {
    let at = vec2f(vec2u(index % shape.size.x, index / shape.size.x));
    return on_land(at, map_sample(at));
}

// Only the factors that space a tile's points at `uv`: its edge's, twice, or the two inside ones.
fn factors_at(owner: Patch, uv: vec2f) -> vec2f {
    let at = unmirrored(owner, uv);
    let side = side_under(at, at);
    if side < 4u {
        return vec2f(bitcast<f32>(slots.items[2u * owner.slot][side]));
    }
    // A swizzle would read all four words.
    let inside = vec2u(slots.items[2u * owner.slot + 1u].x, slots.items[2u * owner.slot + 1u].y);
    return unmirrored(owner, bitcast<vec2f>(inside));
}

// Geomorphing. In pow2 a vertex never moves sideways, so the land cannot swim. So that it cannot pop either, the
// vertices that a level adds start on the coarser mesh and rise as the factor does. This returns
// the step to the two ends of the coarser edge that this vertex splits, and how far it has risen.
fn morph(factor: vec2f, uv: vec2f) -> vec3f {
    let segments = vec2f(fixed_factors(factor.xyxy, PARTITION_POW2).xy >> vec2u(16u));
    let is_new = fract(0.5 * uv * segments) == vec2f(0.5);
    let can_morph = is_new & (segments > vec2f(1.0));
    // Diagonals point at the patch's centre, except that a patch of one cell has a falling one.
    let rising = (uv.x - 0.5) * (uv.y - 0.5) > 0.0;
    let step = select(vec2f(0.0), vec2f(1.0, select(-1.0, 1.0, rising)) / segments, can_morph);
    let risen = saturate(2.0 * factor / segments - 1.0);
    return vec3f(step, select(risen.y, risen.x, segments.x >= segments.y));
}

// `rise` is the height gained in one cell, eastward and southward.
fn land_point(at: vec2f, height: f32, rise: vec2f) -> ShapePoint {
    let slope = rise / shape.spacing;
    let normal = vec3f(-slope.x, 1.0, -slope.y);
    let cell = min(floor(at), map_cells() - 1.0);
    return ShapePoint(
        on_land(at, height),
        normal,
        normal,
        mat2x3f(1.0, slope.x, 0.0, 0.0, slope.y, 1.0),
        at / map_cells(),
        dot(vec2u(cell), vec2u(1u, shape.size.x)) + vec4u(0u, 1u, shape.size.x, shape.size.x + 1u),
        bilinear_weights(at - cell),
    );
}

fn field_surface(owner: Patch, uv: vec2f) -> ShapePoint {
    let extent = vec2f(tile_at(owner.index).cells) * vec2f(1.0, -1.0);
    let at = in_samples(owner.index, uv);
    let corner = floor(at);
    let cell = map_cell(corner);
    var height = height_in_cell(cell, at - corner);
    if all(at == corner) & (owner.slot != NO_SLOT) & (header.morphs != 0u) {
        let rise = morph(factors_at(owner, uv), uv);
        let coarser = 0.5 * (map_sample(at - rise.xy * extent) + map_sample(at + rise.xy * extent));
        height += (1.0 - rise.z) * (coarser - height);
    }
    // map_slope at the nearest sample. Two of that one's four neighbours are in the cell.
    let near = round(at);
    let outward = 2.0 * (near - corner) - 1.0;
    let row = select(cell.xy, cell.zw, outward.y > 0.0);
    let column = select(cell.xz, cell.yw, outward.x > 0.0);
    let inner = select(vec2f(row.y, column.y), vec2f(row.x, column.x), outward > vec2f(0.0));
    let outer = vec2f(map_sample(near + vec2f(outward.x, 0.0)), map_sample(near + vec2f(0.0, outward.y)));
    let across = outward * (outer - inner);
    return land_point(at, height, 0.5 * across / share_on_map(near));
}

// The true surface at texture coordinates `uv`, with a normal that turns smoothly between samples.
fn field_over(uv: vec2f) -> GridPoint {
    let at = uv * map_cells();
    // Whole tiles come first; then one for each bit of what is left over, the largest first.
    let cells = shape.size - 1u;
    let cell = min(vec2u(at), cells - 1u);
    let bit = min(firstLeadingBit(cell ^ cells), vec2u(6u));
    let left_over = countOneBits((cells & vec2u(63u)) >> (bit + 1u));
    let tile = (cell >> vec2u(6u)) + left_over;
    let index = tile.y * shape.patches_across + tile.x;
    let within = (at - vec2f((cell >> bit) << bit)) / vec2f(vec2u(1u) << bit);
    return GridPoint(land_point(at, map_height(at), map_slope(at)), index, vec2f(within.x, 1.0 - within.y));
}
