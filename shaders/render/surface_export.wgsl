// Evaluates a scene's own surface at vertices that were read back, with the vertex stage's own code.

// use render/shape.wgsl: surface_vertex

struct MeshVertex {
    index: u32,
    u: f32,
    v: f32,
}

struct Evaluated {
    position: array<f32, 3>,
    normal: array<f32, 3>,
}

@group(2) @binding(0) var<storage, read> requested: array<MeshVertex>;
@group(2) @binding(1) var<storage, read_write> evaluated: array<Evaluated>;

@compute @workgroup_size(64)
fn export_vertices(@builtin(global_invocation_id) id: vec3u) {
    if id.x < arrayLength(&requested) {
        let at = requested[id.x];
        let vertex = surface_vertex(at.index, vec2f(at.u, at.v));
        let p = vertex.position;
        let n = vertex.normal;
        evaluated[id.x] = Evaluated(array(p.x, p.y, p.z), array(n.x, n.y, n.z));
    }
}
