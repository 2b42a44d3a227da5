// Evaluates each of the tessellator's vertices once, with the vertex stage's own code.

// use surface/evaluated.wgsl: keep
// use surface/vertex.wgsl: packed_vertices, patchwave_vertex
// use tessellator/commands.wgsl: Commands
// use tessellator/vertex.wgsl: PatchVertex

@group(1) @binding(1) var<storage, read> commands: Commands;

@compute @workgroup_size(64)
fn evaluate(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
    let range = commands.vertices;
    var number = range.x + id.x;
    // One turn is enough, unless there are more vertices than a dispatch can have threads.
    loop {
        if number < range.y {
            keep(number, patchwave_vertex(PatchVertex(packed_vertices[number], 0u)));
        }
        number += 64u * workgroups.x;
        if number >= range.y {
            break;
        }
    }
}
