// The water's control points, for render/spline_grid.wgsl. They move only up and down.

@group(1) @binding(0) var<uniform> water_side: vec4u;
@group(1) @binding(1) var height_rows: texture_2d<f32>;

// Metres between neighbouring points.
const EDGE = 0.2;

fn grid_size() -> vec2u {
    return water_side.xy;
}

fn control_spacing() -> f32 {
    return EDGE;
}

// i runs along z and j along x, which makes the normal of still water +y.
fn control_row(at: vec2u) -> mat4x3f {
    let y = textureLoad(height_rows, at, 0);
    let from_centre = vec2f(vec2i(at)) - 0.5 * f32(water_side.x);
    let x = from_centre.y * EDGE;
    let z = (from_centre.x + vec4f(0.0, 1.0, 2.0, 3.0)) * EDGE;
    return mat4x3f(x, y[0], z[0], x, y[1], z[1], x, y[2], z[2], x, y[3], z[3]);
}
