// Draws a tessellated surface into a shadow map. The frame's one tessellation serves every light.

@group(3) @binding(0) var<uniform> light_view_projection: mat4x4f;

@vertex
fn depth_main(in: PatchVertex) -> @builtin(position) vec4f {
    return light_view_projection * vec4f(surface_vertex(patch_index(in), patch_uv(in)).position, 1.0);
}

@vertex
fn coarse_depth_main(in: CoarseVertex) -> @builtin(position) vec4f {
    return light_view_projection * vec4f(in.position, 1.0);
}
