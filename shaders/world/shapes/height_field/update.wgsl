// Measures how high and how rough each tile is, whenever the heights change.

// use world/pool.wgsl: largest_of
// use world/shapes/height_field/shape.wgsl: FOLD, HIGHEST, MINUS_LOWEST, TWIST, Tile, WORDS_A_TILE, tile_at
// use world/shapes/map.wgsl: map_texel
// use world/update/job.wgsl: keep_most, take_job

// The inverse of `tile_measure`. No number has the key zero.
fn keep_measure(index: u32, which: u32, number: f32) {
    let bits = bitcast<u32>(number);
    keep_most(WORDS_A_TILE * index + which, select(bits | 0x80000000u, ~bits, bits >= 0x80000000u));
}

fn sample_of(tile: Tile, x: u32, y: u32) -> f32 {
    return map_texel(tile.origin + vec2u(x, y));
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
fn measure_tiles(@builtin(global_invocation_id) id: vec3u) {
    let number = take_job(id);
    let index = number / 65u;
    let y = number % 65u;
    if y > tile_at(index).cells.y {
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
    keep_measure(index, TWIST, 0.25 * twist);
    keep_measure(index, FOLD, fold);
    keep_measure(index, MINUS_LOWEST, -range.x);
    keep_measure(index, HIGHEST, range.y);
    var worst = 0.0;
    for (var level = 6u; level > 0u; level--) {
        worst = max(worst, row_error(tile, y, 1u << (level - 1u)));
        keep_measure(index, level - 1u, worst);
    }
}
