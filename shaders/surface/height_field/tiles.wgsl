// A height field's patches, in rows from the north (-z). In a patch, u runs east and v north.

// use surface/form.wgsl: form
// use surface/table.wgsl: table_words

struct Tile {
    // Its north-west sample, and its size in cells: a power of two each way, up to 64.
    origin: vec2u,
    cells: vec2u,
}

fn tile_at(index: u32) -> Tile {
    let words = table_words(index);
    return Tile(words.xy, words.zw);
}

fn map_cells() -> vec2f {
    return vec2f(vec2i(form.size - 1u));
}

// `at` counts samples from the north-west corner.
fn on_land(at: vec2f, height: f32) -> vec3f {
    let level = (at - 0.5 * map_cells()) * form.spacing;
    return vec3f(level.x, height, level.y);
}

fn in_samples(index: u32, uv: vec2f) -> vec2f {
    let tile = tile_at(index);
    let cells = vec2f(tile.cells);
    return vec2f(tile.origin) + vec2f(0.0, cells.y) + uv * cells * vec2f(1.0, -1.0);
}
