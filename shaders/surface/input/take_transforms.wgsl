// Takes the user's transforms into a buffer of our own, and marks those that mirror.

// use surface/input/buffer.wgsl: given_item
// use surface/placement.wgsl: Placement
// use surface/thread.wgsl: thread_number

@group(0) @binding(0) var<storage, read_write> taken: array<Placement>;

@compute @workgroup_size(64)
fn take_transforms(@builtin(global_invocation_id) id: vec3u) {
    let copy = thread_number(id);
    if copy < arrayLength(&taken) {
        let transform = mat4x4f(given_item(copy, 0u), given_item(copy, 1u), given_item(copy, 2u), given_item(copy, 3u));
        let volume = dot(transform[0].xyz, cross(transform[1].xyz, transform[2].xyz));
        taken[copy] = Placement(u32(volume < 0.0), transform);
    }
}
