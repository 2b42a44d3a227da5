// Lays the user's control points out for drawing. Textures are quicker to read than buffers.

// use surface/input/buffer.wgsl: given_item
// use surface/thread.wgsl: thread_number

@group(0) @binding(0) var taken: texture_storage_2d<rgba32float, write>;

@compute @workgroup_size(64)
fn take_points(@builtin(global_invocation_id) id: vec3u) {
    let size = textureDimensions(taken);
    let number = thread_number(id);
    if number < size.x * size.y {
        textureStore(taken, vec2u(number % size.x, number / size.x), given_item(number, 0u));
    }
}

// A texel gets four heights in a line along u, which runs down the user's columns.
@compute @workgroup_size(64)
fn take_heights(@builtin(global_invocation_id) id: vec3u) {
    let size = textureDimensions(taken);
    let number = thread_number(id);
    if number < size.x * size.y {
        let at = vec2u(number % size.x, number / size.x);
        let index = min(at.x + vec4u(0u, 1u, 2u, 3u), vec4u(size.x - 1u)) * size.y + at.y;
        let heights = vec4f(
            given_item(index.x, 0u).x,
            given_item(index.y, 0u).x,
            given_item(index.z, 0u).x,
            given_item(index.w, 0u).x,
        );
        textureStore(taken, at, heights);
    }
}
