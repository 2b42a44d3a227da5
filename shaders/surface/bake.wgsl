// Evaluates vertices with the vertex stage's own code, into an ordinary vertex buffer.

// use surface/vertex.wgsl: patchwave_vertex
// use tessellator/vertex.wgsl: PatchVertex

// `SurfaceVertex` in Rust. It has arrays since a vec3f would be padded.
struct BakedVertex {
    position: array<f32, 3>,
    normal: array<f32, 3>,
    uv: vec2f,
    tangent: vec4f,
}

// How many, and then the vertices.
@group(1) @binding(0) var<storage, read> requested: array<vec2u>;
@group(1) @binding(1) var<storage, read_write> baked: array<BakedVertex>;

@compute @workgroup_size(64)
fn bake(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
    for (var number = id.x; number < requested[0].x; number += 64u * workgroups.x) {
        let vertex = patchwave_vertex(PatchVertex(requested[1u + number], 0u));
        let p = vertex.position;
        let n = vertex.normal;
        baked[number] = BakedVertex(array(p.x, p.y, p.z), array(n.x, n.y, n.z), vertex.uv, vertex.tangent);
    }
}
