// Copies the heights into textures laid out for drawing.

@group(1) @binding(0) var<storage, read> heights: array<f32>;
// A texel holds four heights in a row, so a vertex needs three fetches rather than nine.
@group(1) @binding(1) var height_rows: texture_storage_2d<rgba32float, write>;
// Second differences along i, along j and across, which focus the sunlight.
@group(1) @binding(2) var curvature: texture_storage_2d<rgba16float, write>;

override CAUSTICS: bool;

fn height(i: i32, j: i32) -> f32 {
    let side = i32(textureDimensions(height_rows).x);
    return heights[clamp(j, 0, side - 1) * side + clamp(i, 0, side - 1)];
}

@compute @workgroup_size(8, 8)
fn publish(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(height_rows)) {
        return;
    }
    let i = i32(id.x);
    let j = i32(id.y);
    let row = vec4f(height(i, j), height(i + 1, j), height(i + 2, j), height(i + 3, j));
    textureStore(height_rows, id.xy, row);
    if CAUSTICS {
        let along = vec2f(height(i - 1, j) + row.y, height(i, j - 1) + height(i, j + 1)) - 2.0 * row.x;
        let across = height(i + 1, j + 1) - height(i + 1, j - 1) - height(i - 1, j + 1) + height(i - 1, j - 1);
        textureStore(curvature, id.xy, vec4f(along, 0.25 * across, 0.0));
    }
}
