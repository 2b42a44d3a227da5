// What the terrain's shading knows of the map.

// use render/frame.wgsl: frame

const BY_SLOPE = 1u;
const CONTOURS = 3u;

struct Land {
    // The map's size, less one, and the distance between its samples.
    cells: vec2f,
    spacing: vec2f,
    lowest: f32,
    highest: f32,
    exaggeration: f32,
    cover: u32,
    snow_line: f32,
    haze: f32,
    lake_level: f32,
    contour_interval: f32,
    // Gentle slopes are multiplied by one to be stored in a byte, and by the other to be lit.
    slope_gain: f32,
    shading_gain: f32,
    // The map's own east, as an x and a z.
    east: vec2f,
    // The point that positions count from.
    origin: vec3f,
    // The length that patches of wood and rock are scaled to.
    grain: f32,
}
@group(1) @binding(0) var<uniform> land: Land;

fn map_length() -> f32 {
    return max(land.cells.x * land.spacing.x, land.cells.y * land.spacing.y);
}

// From the surface's coordinates to those of a texture with a texel for each sample.
fn texel_of(coordinates: vec2f) -> vec2f {
    return (coordinates * land.cells + 0.5) / (land.cells + 1.0);
}

fn pixel_width(position: vec3f) -> f32 {
    return distance(position, frame.eye) * 2.0 * length(frame.ray_axes[1]) / frame.size.y;
}
