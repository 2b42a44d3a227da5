// A tiled field: a quadtree of tiles, of which only some are resident.
//
// A point takes its height from the finest resident tile that holds it. That depends on its place alone, and not on the
// piece that asks, so no tile that is late can open a crack. Patches lie in rows from the north, as a height field's.
//
// Of the record, `map` is the item that names the top tile, `faces` that tile's level, and `points` the anchor. A patch
// is 2^`sides` cells wide.

// use world/pool.wgsl: pool_floats, pool_word, pool_words
// use world/roster.wgsl: shape
// use world/shapes/point.wgsl: GridPoint, ShapePoint

// A tile is 2^7 cells wide. These are where its parts start; it opens with the addresses of its children.
const TILE_LEVELS = 7u;
const TILE_SIDE = 129u;
const TILE_BLOCKS = 1u;
const TILE_HEIGHTS = 129u;
const TILE_MASK = 4290u;

// A column and a row. One float could not hold both a million and a thousandth.
struct Station {
    whole: vec2i,
    part: vec2f,
}

fn field_cells() -> vec2i {
    return vec2i(shape.size - 1u);
}

fn station_from(start: vec2i, cells: vec2f) -> Station {
    return Station(start + vec2i(floor(cells)), fract(cells));
}

fn first_of_patch(index: u32) -> vec2i {
    return vec2i(vec2u(index % shape.patches_across, index / shape.patches_across) << vec2u(shape.sides));
}

// u runs east and v north.
fn cells_into_patch(uv: vec2f) -> vec2f {
    return vec2f(uv.x, 1.0 - uv.y) * f32(1u << shape.sides);
}

// Patches overhang the field's far sides, and what lies beyond is drawn in to them.
fn on_field(at: Station) -> Station {
    let is_beyond = (at.whole >= field_cells()) | (at.whole < vec2i(0));
    return Station(clamp(at.whole, vec2i(0), field_cells()), select(at.part, vec2f(0.0), is_beyond));
}

// Positions count from the anchor, which is near the view's origin.
fn anchor() -> Station {
    let words = pool_words(shape.points);
    return Station(vec2i(words.xy), bitcast<vec2f>(words.zw));
}

fn anchor_height() -> f32 {
    return pool_floats(shape.points + 1u).x;
}

fn from_anchor(at: Station, height: f32) -> vec3f {
    let start = anchor();
    let level = (vec2f(at.whole - start.whole) + (at.part - start.part)) * shape.spacing;
    return vec3f(level.x, height, level.y);
}

struct Holder {
    // Zero if not even the top tile is resident.
    address: u32,
    level: u32,
    parent: u32,
    child: u32,
}

// The finest resident tile over a cell, but none below the level `least`.
fn find_tile(cell: vec2u, least: u32) -> Holder {
    let top = pool_words(shape.map).x;
    var found = Holder(top, shape.faces, top, 0u);
    loop {
        let quarter = (cell >> vec2u(found.level + TILE_LEVELS - 1u)) & vec2u(1u);
        found.child = pool_words(found.address)[quarter.x + 2u * quarter.y];
        if found.child == 0u || found.level <= least {
            break;
        }
        found = Holder(found.child, found.level - 1u, found.address, 0u);
    }
    return found;
}

// A place in the cells of the tile at `level` that holds `cell`.
fn in_tile(at: Station, cell: vec2u, level: u32) -> Station {
    let rest = (1u << level) - 1u;
    let first = cell & vec2u(~(((rest + 1u) << TILE_LEVELS) - 1u));
    // The first sample past the field's edge has that edge's height.
    let is_at_edge = at.whole == field_cells();
    let offset = (vec2u(at.whole) - first + vec2u(is_at_edge) * rest) & select(vec2u(~0u), vec2u(~rest), is_at_edge);
    return Station(vec2i(offset >> vec2u(level)), (vec2f(offset & vec2u(rest)) + at.part) / f32(rest + 1u));
}

struct Ground {
    // Above the anchor.
    height: f32,
    // Along x and z. Unlike the bilinear surface's own, it has no steps.
    slope: vec2f,
}

fn ground_in(address: u32, level: u32, at: Station) -> Ground {
    let middle = clamp(at.whole + vec2i(at.part > vec2f(0.5)), vec2i(1), vec2i(i32(TILE_SIDE) - 2));
    let t = vec2f(at.whole - middle) + at.part;
    let base = anchor_height();
    var rows: mat3x3f;
    var first = u32(middle.y - 1) * TILE_SIDE + u32(middle.x - 1);
    for (var row = 0u; row < 3u; row++) {
        let start = address + TILE_HEIGHTS;
        let words = vec3u(pool_word(start, first), pool_word(start, first + 1u), pool_word(start, first + 2u));
        rows = mat3x3f(rows[1], rows[2], bitcast<vec3f>(words) - base);
        first += TILE_SIDE;
    }
    let tents = transpose(mat3x2f(max(-t, vec2f(0.0)), 1.0 - abs(t), max(t, vec2f(0.0))));
    let rises = transpose(mat3x2f(t - 0.5, -2.0 * t, t + 0.5));
    let along_row = rows * tents[1];
    let rise = vec2f(dot(along_row, rises[0]), dot(rows * rises[1], tents[0]));
    return Ground(dot(along_row, tents[0]), rise / (shape.spacing * f32(1u << level)));
}

fn cell_of(at: Station) -> vec2u {
    return vec2u(min(at.whole, field_cells() - 1));
}

fn ground_at(at: Station) -> Ground {
    // On a tile's border, the tile before may be the finer.
    let is_on_border = (at.part == vec2f(0.0)) & (at.whole % i32(TILE_SIDE - 1u) == vec2i(0)) & (at.whole > vec2i(0));
    let before = min(vec2u(at.whole) - vec2u(is_on_border), cell_of(at));
    var cell = cell_of(at);
    var tried = cell;
    var found = Holder(0u, ~0u, 0u, 0u);
    loop {
        let own = find_tile(tried, 0u);
        if own.level < found.level {
            found = own;
            cell = tried;
        }
        if all(tried == before) {
            break;
        }
        tried = before;
    }
    return ground_in(found.address, found.level, in_tile(at, cell, found.level));
}

fn tiled_point(at: Station) -> ShapePoint {
    let ground = ground_at(at);
    let normal = vec3f(-ground.slope.x, 1.0, -ground.slope.y);
    return ShapePoint(
        from_anchor(at, ground.height),
        normal,
        normal,
        mat2x3f(1.0, ground.slope.x, 0.0, 0.0, ground.slope.y, 1.0),
        (vec2f(at.whole) + at.part) / vec2f(field_cells()),
        vec4u(0u),
        vec4f(0.0),
    );
}

fn tiled_surface(index: u32, uv: vec2f) -> ShapePoint {
    return tiled_point(on_field(station_from(first_of_patch(index), cells_into_patch(uv))));
}

fn tiled_over(uv: vec2f) -> GridPoint {
    let at = on_field(station_from(vec2i(0), uv * vec2f(field_cells())));
    let owner = cell_of(at) >> vec2u(shape.sides);
    let index = owner.y * shape.patches_across + owner.x;
    let within = (vec2f(at.whole - first_of_patch(index)) + at.part) / f32(1u << shape.sides);
    return GridPoint(tiled_point(at), index, vec2f(within.x, 1.0 - within.y));
}

// The x and z that some patches in a row of the roster span: the least, and then the greatest.
fn tiled_span(first: u32, last: u32) -> mat2x2f {
    let is_one_row = first / shape.patches_across == last / shape.patches_across;
    let low = first_of_patch(first) * vec2i(i32(is_one_row), 1);
    let high = select(vec2i(field_cells().x, first_of_patch(last).y), first_of_patch(last), is_one_row) + (1i << shape.sides);
    return mat2x2f(from_anchor(Station(low, vec2f(0.0)), 0.0).xz, from_anchor(Station(high, vec2f(0.0)), 0.0).xz);
}

// By the nearest sample. `own` is a place in that tile.
fn is_empty_in(address: u32, own: Station) -> bool {
    let nearest = vec2u(own.whole) + vec2u(own.part > vec2f(0.5));
    let number = nearest.y * TILE_SIDE + nearest.x;
    return (pool_word(address + TILE_MASK, number / 32u) >> (number % 32u)) % 2u == 1u;
}

fn tiled_is_empty(index: u32, uv: vec2f) -> bool {
    let at = on_field(station_from(first_of_patch(index), cells_into_patch(uv)));
    let found = find_tile(cell_of(at), 0u);
    return is_empty_in(found.address, in_tile(at, cell_of(at), found.level));
}
