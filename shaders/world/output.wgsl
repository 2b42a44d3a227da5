// The ordinary vertex buffers that a view writes.

// use world/dispatches.wgsl: Dispatches
// use world/placing.wgsl: PatchwaveVertex
// use world/pool.wgsl: GROUP

// `SurfaceVertex` in Rust. It has arrays since a vec3f would be padded.
struct OutputVertex {
    position: array<f32, 3>,
    normal: array<f32, 3>,
    uv: vec2f,
    tangent: vec4f,
}
@group(GROUP + 1u) @binding(0) var<storage, read_write> vertices: array<OutputVertex>;
// The normal before displacement and whether the instance is two-sided, at 16 bits each; and its material.
@group(GROUP + 1u) @binding(1) var<storage, read_write> extras: array<array<u32, 3>>;
@group(GROUP + 1u) @binding(2) var<storage, read> dispatches: Dispatches;

fn write_vertex(number: u32, vertex: PatchwaveVertex) {
    let p = vertex.position;
    let n = vertex.normal;
    vertices[number] = OutputVertex(array(p.x, p.y, p.z), array(n.x, n.y, n.z), vertex.uv, vertex.tangent);
    let base = vec4f(vertex.base_normal, f32(vertex.is_two_sided));
    extras[number] = array(pack2x16snorm(base.xy), pack2x16snorm(base.zw), vertex.material);
}
