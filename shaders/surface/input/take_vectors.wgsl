// Takes the user's control points into a table.

// use surface/input/buffer.wgsl: given_item
// use surface/table_rows.wgsl: texel_of
// use surface/thread.wgsl: thread_number

@group(0) @binding(0) var taken: texture_storage_2d<rgba32uint, write>;
@group(0) @binding(1) var<uniform> count: vec4u;

@compute @workgroup_size(64)
fn take_vectors(@builtin(global_invocation_id) id: vec3u) {
    let number = thread_number(id);
    if number < count.x {
        textureStore(taken, texel_of(number), bitcast<vec4u>(given_item(number, 0u)));
    }
}
