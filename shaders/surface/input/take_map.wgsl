// Takes the user's heights into a texture of our own.

// use surface/input/buffer.wgsl: given_item
// use surface/thread.wgsl: thread_number

@group(0) @binding(0) var heights: texture_storage_2d<r32float, write>;

@compute @workgroup_size(64)
fn take_map(@builtin(global_invocation_id) id: vec3u) {
    let size = textureDimensions(heights);
    let number = thread_number(id);
    if number < size.x * size.y {
        textureStore(heights, vec2u(number % size.x, number / size.x), given_item(number, 0u));
    }
}
