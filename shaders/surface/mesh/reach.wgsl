// Finds how far a displacement map can move a point, whenever the map changes.

// use surface/form.wgsl: form
// use surface/map.wgsl: map

// The bits of the largest height, without its sign. Such floats sort as integers do.
@group(1) @binding(0) var<storage, read_write> reach: atomic<u32>;

@compute @workgroup_size(64)
fn clear_reach(@builtin(local_invocation_index) thread: u32) {
    if thread == 0u {
        atomicStore(&reach, 0u);
    }
}

// One thread a row.
@compute @workgroup_size(64)
fn find_reach(@builtin(global_invocation_id) id: vec3u) {
    var largest = 0.0;
    for (var x = 0u; x < form.size.x && id.x < form.size.y; x++) {
        largest = max(largest, abs(textureLoad(map, vec2u(x, id.x), 0).r));
    }
    atomicMax(&reach, bitcast<u32>(largest));
}
