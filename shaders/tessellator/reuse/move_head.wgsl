// Says which of the ring's vertices are fresh, and readies it for the next frame.

// use tessellator/commands.wgsl: Commands, Stretch
// use tessellator/reuse/ring.wgsl: around_ring, ring
// use tessellator/shared.wgsl: params, vertex_workgroups

@group(0) @binding(1) var<storage, read_write> commands: Commands;

@compute @workgroup_size(1)
fn move_head() {
    let count = atomicExchange(&ring.fresh, 0u);
    commands.fresh = Stretch(params.first_vertex, params.vertex_capacity, ring.head, count);
    commands.vertex_workgroups = vertex_workgroups(count);
    ring.head = around_ring(ring.head + count);
    ring.frame++;
}
