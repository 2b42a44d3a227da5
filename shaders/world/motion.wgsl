// How far each vertex of the ordinary buffers has come in this frame.

// use tessellator/vertex.wgsl: PatchVertex
// use world/output.wgsl: dispatches, vertices
// use world/past.wgsl: DEFORMS, instance_step, past_of, past_point
// use world/pool.wgsl: GROUP
// use world/roster.wgsl: shape, to_world
// use world/slots.wgsl: locate, packed_vertices

const BATCH = 0u;

@group(GROUP + 1u) @binding(3) var<storage, read_write> motion: array<array<f32, 3>>;

// Spare threads repeat the last.
fn vertex_of_thread(id: vec3u) -> u32 {
    return min(id.x + id.y * 64u * dispatches.vertices.x, dispatches.vertices.w - 1u);
}

fn position_of(number: u32) -> vec3f {
    let own = vertices[number].position;
    return vec3f(own[0], own[1], own[2]);
}

@compute @workgroup_size(64)
fn rigid_motion(@builtin(global_invocation_id) id: vec3u) {
    let number = vertex_of_thread(id);
    let owner = locate(PatchVertex(packed_vertices[number], 0u)).owner;
    let step = instance_step(owner, past_of(owner), position_of(number));
    motion[number] = array(step.x, step.y, step.z);
}

@compute @workgroup_size(64)
fn past_motion(@builtin(global_invocation_id) id: vec3u) {
    let number = vertex_of_thread(id);
    let found = locate(PatchVertex(packed_vertices[number], 0u));
    let past = past_of(found.owner);
    if shape.batch == BATCH && (past.flags & DEFORMS) != 0u {
        let step = position_of(number) - to_world(past.transform, past_point(found.owner, past, found.place));
        motion[number] = array(step.x, step.y, step.z);
    }
}
