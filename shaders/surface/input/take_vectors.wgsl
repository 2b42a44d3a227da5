// Takes the user's control points into a buffer of our own.

// use surface/input/buffer.wgsl: given_item
// use surface/thread.wgsl: thread_number

@group(0) @binding(0) var<storage, read_write> vectors: array<vec4f>;

@compute @workgroup_size(64)
fn take_vectors(@builtin(global_invocation_id) id: vec3u) {
    let number = thread_number(id);
    if number < arrayLength(&vectors) {
        vectors[number] = given_item(number, 0u);
    }
}
