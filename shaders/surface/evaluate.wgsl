// Evaluates each of the tessellator's vertices once, with the vertex stage's own code.

// use surface/evaluated.wgsl: keep
// use surface/vertex.wgsl: packed_vertices, patchwave_vertex
// use tessellator/commands.wgsl: Commands
// use tessellator/vertex.wgsl: PatchVertex

@group(1) @binding(1) var<storage, read> commands: Commands;

@compute @workgroup_size(64)
fn evaluate(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
    let range = commands.vertices;
    for (var number = range.x + id.x; number < range.y; number += 64u * workgroups.x) {
        keep(number, patchwave_vertex(PatchVertex(packed_vertices[number], 0u)));
    }
}
