// Evaluates each of the tessellator's fresh vertices once, with the vertex stage's own code.

// use surface/evaluated.wgsl: keep
// use surface/vertex.wgsl: packed_vertices, patchwave_vertex
// use tessellator/commands.wgsl: Commands, vertex_in
// use tessellator/vertex.wgsl: PatchVertex

@group(1) @binding(1) var<storage, read> commands: Commands;

@compute @workgroup_size(64)
fn evaluate(@builtin(global_invocation_id) id: vec3u) {
    let turn = id.x + id.y * 64u * commands.vertex_workgroups.x;
    // Spare threads repeat the last vertex. In a branch, Mesa's software device would read each uniform once a lane.
    let number = vertex_in(commands.fresh, min(turn, commands.fresh.count - 1u));
    let vertex = patchwave_vertex(PatchVertex(packed_vertices[number], 0u));
    if turn < commands.fresh.count {
        keep(number, vertex);
    }
}
