// A height field's patches, in rows from the north (-z). In a patch, u runs east and v north.

// use surface/form.wgsl: GROUP, form

struct Tile {
    // Its north-west sample, and its size in cells: a power of two each way, up to 64.
    origin: vec2u,
    cells: vec2u,
}
@group(GROUP) @binding(5) var<storage, read> tiles: array<Tile>;

fn map_cells() -> vec2f {
    return vec2f(vec2i(form.size - 1u));
}

// `at` counts samples from the north-west corner.
fn on_land(at: vec2f, height: f32) -> vec3f {
    let level = (at - 0.5 * map_cells()) * form.spacing;
    return vec3f(level.x, height, level.y);
}

fn in_samples(index: u32, uv: vec2f) -> vec2f {
    let cells = vec2f(tiles[index].cells);
    return vec2f(tiles[index].origin) + vec2f(0.0, cells.y) + uv * cells * vec2f(1.0, -1.0);
}
