// The heights' second differences along x, along z and across, which focus the sunlight.

// use scenes/water/trough.wgsl: DEEP_TROUGH

@group(1) @binding(0) var<storage, read> heights: array<f32>;
@group(1) @binding(1) var curvature: texture_storage_2d<rgba16float, write>;
// Cleared each frame, and set if any water is below DEEP_TROUGH.
@group(1) @binding(2) var<storage, read_write> has_deep_trough: atomic<u32>;

fn height(x: i32, z: i32) -> f32 {
    let side = i32(textureDimensions(curvature).x);
    return heights[clamp(z, 0, side - 1) * side + clamp(x, 0, side - 1)];
}

@compute @workgroup_size(8, 8)
fn find_curvature(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= textureDimensions(curvature)) {
        return;
    }
    let x = i32(id.x);
    let z = i32(id.y);
    let along = vec2f(height(x - 1, z) + height(x + 1, z), height(x, z - 1) + height(x, z + 1)) - 2.0 * height(x, z);
    let across = height(x + 1, z + 1) - height(x + 1, z - 1) - height(x - 1, z + 1) + height(x - 1, z - 1);
    textureStore(curvature, id.xy, vec4f(along, 0.25 * across, 0.0));
    if height(x, z) < DEEP_TROUGH {
        atomicStore(&has_deep_trough, 1u);
    }
}
