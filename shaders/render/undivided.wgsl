// Copies a mesh's own vertices out of the library's surface, for drawing it at level 1.

// use surface/vertex.wgsl: patchwave_vertex_at

// `CoarseVertex` in memory.
struct Undivided {
    position: vec3f,
    index: u32,
    normal: vec3f,
    coordinates: vec2f,
}

// For each vertex, a corner that it is at: 3 × triangle + k.
@group(1) @binding(0) var<storage, read> corners: array<u32>;
@group(1) @binding(1) var<storage, read_write> undivided: array<Undivided>;

@compute @workgroup_size(64)
fn copy_vertices(@builtin(global_invocation_id) id: vec3u) {
    if id.x < arrayLength(&corners) {
        let corner = corners[id.x];
        let point = patchwave_vertex_at(corner / 3u, vec2f(vec2u(corner % 3u) == vec2u(0u, 1u)));
        undivided[id.x] = Undivided(point.position, corner / 3u, point.normal, point.uv);
    }
}
