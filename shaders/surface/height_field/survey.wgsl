// Measures how high and how rough each tile is, whenever the heights change.

// use surface/form.wgsl: form
// use surface/height_field/keys.wgsl: FOLD, HIGHEST, KEYS_A_TILE, MINUS_LOWEST, TWIST, to_key
// use surface/height_field/tiles.wgsl: Tile, tile_at
// use surface/map.wgsl: map
// use surface/split/piece.wgsl: largest_of
// use surface/textures.wgsl: load_number
// use surface/thread.wgsl: thread_number

@group(1) @binding(0) var<storage, read_write> surveys: array<atomic<u32>>;

@compute @workgroup_size(64)
fn clear_surveys(@builtin(global_invocation_id) id: vec3u) {
    if thread_number(id) < arrayLength(&surveys) {
        atomicStore(&surveys[thread_number(id)], 0u);
    }
}

fn sample_of(tile: Tile, x: u32, y: u32) -> f32 {
    return load_number(map, tile.origin + vec2u(x, y));
}

// The largest gap between row `y` and a grid of `segments` a side. Each cell is tried with both
// diagonals, since the tessellator's frame may use either.
fn row_error(tile: Tile, y: u32, segments: u32) -> f32 {
    let cell = max(tile.cells / segments, vec2u(1u));
    let top = min(y / cell.y * cell.y, tile.cells.y - cell.y);
    let v = f32(y - top) / f32(cell.y);
    let per_sample = 1.0 / f32(cell.x);
    var worst = 0.0;
    // The cell's corners on each side: north, then south.
    var west = vec2f(sample_of(tile, 0u, top), sample_of(tile, 0u, top + cell.y));
    for (var left = 0u; left < tile.cells.x; left += cell.x) {
        let east = vec2f(sample_of(tile, left + cell.x, top), sample_of(tile, left + cell.x, top + cell.y));
        let ends = mix(vec2f(west.x, east.x), vec2f(west.y, east.y), v);
        // A triangle parts from the bilinear surface by the cell's twist, times a tent.
        let twist = west.x - east.x - west.y + east.y;
        for (var x = u32(left > 0u); x <= cell.x; x++) {
            let u = f32(i32(x)) * per_sample;
            let gap = ends.x + u * (ends.y - ends.x) - twist * u * v - sample_of(tile, left + x, y);
            let gaps = abs(gap + twist * vec2f(min(u, v), max(u + v - 1.0, 0.0)));
            worst = max(worst, max(gaps.x, gaps.y));
        }
        west = east;
    }
    return worst;
}

// One thread for each of a tile's rows, of which there are at most 65.
@compute @workgroup_size(64)
fn survey(@builtin(global_invocation_id) id: vec3u) {
    let index = thread_number(id) / 65u;
    let y = thread_number(id) % 65u;
    if index >= form.patches || y > tile_at(index).cells.y {
        return;
    }
    let tile = tile_at(index);
    var range = vec2f(3e38, -3e38);
    var twist = 0.0;
    var fold = 0.0;
    // The last two samples of this row, and the last of the row to its north.
    var before = vec3f(0.0);
    for (var x = 0u; x <= tile.cells.x; x++) {
        let height = sample_of(tile, x, y);
        let north = sample_of(tile, x, max(y, 1u) - 1u);
        let south = sample_of(tile, x, min(y + 1u, tile.cells.y));
        range = vec2f(min(range.x, height), max(range.y, height));
        twist = max(twist, select(0.0, abs(height - before.x - north + before.z), x > 0u));
        let folds = abs(vec2f(height - 2.0 * before.x + before.y, north - 2.0 * height + south));
        fold = max(fold, largest_of(select(vec2f(0.0), folds, vec2(x > 1u, y > 0u && y < tile.cells.y))));
        before = vec3f(height, before.x, north);
    }
    atomicMax(&surveys[KEYS_A_TILE * index + TWIST], to_key(0.25 * twist));
    atomicMax(&surveys[KEYS_A_TILE * index + FOLD], to_key(fold));
    atomicMax(&surveys[KEYS_A_TILE * index + MINUS_LOWEST], to_key(-range.x));
    atomicMax(&surveys[KEYS_A_TILE * index + HIGHEST], to_key(range.y));
    var worst = 0.0;
    for (var level = 6u; level > 0u; level--) {
        worst = max(worst, row_error(tile, y, 1u << (level - 1u)));
        atomicMax(&surveys[KEYS_A_TILE * index + level - 1u], to_key(worst));
    }
}
