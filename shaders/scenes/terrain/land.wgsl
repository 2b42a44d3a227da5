// What the terrain's shading knows of the map.

struct Land {
    // The map's size, less one, and the distance between its samples.
    cells: vec2f,
    spacing: vec2f,
    lowest: f32,
    highest: f32,
    exaggeration: f32,
    by_height: u32,
    snow_line: f32,
    haze: f32,
    lake_level: f32,
}
@group(1) @binding(0) var<uniform> land: Land;

fn map_length() -> f32 {
    return max(land.cells.x * land.spacing.x, land.cells.y * land.spacing.y);
}
