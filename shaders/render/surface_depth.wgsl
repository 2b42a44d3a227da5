// Draws a tessellated surface into a shadow map. The frame's one tessellation serves every light.

// use render/own_surface.wgsl: VertexInput, place_vertex
// use render/vertex.wgsl: CoarseVertex

@group(3) @binding(0) var<uniform> light_view_projection: mat4x4f;

@vertex
fn depth_main(in: VertexInput) -> @builtin(position) vec4f {
    return light_view_projection * vec4f(place_vertex(in).vertex.position, 1.0);
}

@vertex
fn coarse_depth_main(in: CoarseVertex) -> @builtin(position) vec4f {
    return light_view_projection * vec4f(in.position, 1.0);
}
