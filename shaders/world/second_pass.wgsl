// What joins the two passes of occlusion culling: see visibility.wgsl.

// use world/visibility.wgsl: occlusion
// use world/work.wgsl: factor_buffer, links_of, slot_of_batch, was_deferred, work

// The tessellator's attempts at the budget: the triangles of each, and the limits that it passed.
@group(1) @binding(1) var<storage, read_write> attempts: array<vec2u>;

// Ends the first pass.
@compute @workgroup_size(256)
fn hand_over(@builtin(local_invocation_index) thread: u32) {
    occlusion.rounds[thread] = work.batches[thread].most_rounds;
    if thread < arrayLength(&attempts) {
        occlusion.exceeded[thread] = attempts[thread].y;
    }
    if thread == 0u {
        occlusion.keeps_all_whole = work.keeps_all_whole;
    }
}

// Begins the second. It splits no further, and is coarsened no less.
@compute @workgroup_size(256)
fn take_over(@builtin(local_invocation_index) thread: u32) {
    work.batches[thread].most_rounds = occlusion.rounds[thread];
    if thread < arrayLength(&attempts) {
        attempts[thread] = vec2u(0u, occlusion.exceeded[thread]);
    }
    if thread == 0u {
        work.keeps_all_whole = occlusion.keeps_all_whole;
    }
}

// Once a batch is split, drops what the first pass has drawn.
@compute @workgroup_size(16)
fn drop_drawn(@builtin(global_invocation_id) id: vec3u) {
    let slot = slot_of_batch(id.x + (id.y << 19u));
    if slot >= work.slots_used {
        return;
    }
    if !was_deferred(slot) && factor_buffer[slot].edge.x != 0.0 {
        work.items[2u * slot] = vec4u(0u);
        factor_buffer[slot].edge = vec4f(0.0);
        atomicSub(&work.notes.pieces, u32(slot >= work.roots));
    }
    work.items[2u * slot + 1u].w = links_of(slot).y;
}
