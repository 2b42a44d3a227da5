// Draws a tessellated surface into a shadow map. The frame's one tessellation serves every light.

// use render/own_surface.wgsl: VertexInput, place_vertex

@group(3) @binding(0) var<uniform> light_view_projection: mat4x4f;

@vertex
fn depth_main(in: VertexInput) -> @builtin(position) vec4f {
    return light_view_projection * vec4f(place_vertex(in).vertex.position, 1.0);
}

@vertex
fn evaluated_depth_main(@location(1) position: vec3f) -> @builtin(position) vec4f {
    return light_view_projection * vec4f(position, 1.0);
}
