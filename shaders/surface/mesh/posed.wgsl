// The mesh as pose.wgsl left it.

// use surface/form.wgsl: GROUP
// use surface/mesh/records.wgsl: Edge, MeshPoint, Triangle

@group(GROUP) @binding(5) var<storage, read> points: array<MeshPoint>;
@group(GROUP) @binding(6) var<storage, read> edges: array<Edge>;
@group(GROUP) @binding(7) var<storage, read> triangles: array<Triangle>;

fn uv_of(index: u32) -> vec2f {
    return vec2f(points[index].u, points[index].v);
}
