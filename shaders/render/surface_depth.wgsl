// Draws a tessellated surface into a shadow map. The frame's one tessellation serves every light.

// use render/holes.wgsl: cut_holes
// use render/own_surface.wgsl: VertexInput, place_vertex

@group(3) @binding(0) var<uniform> light_view_projection: mat4x4f;

@vertex
fn depth_main(in: VertexInput) -> @builtin(position) vec4f {
    return light_view_projection * vec4f(place_vertex(in).vertex.position, 1.0);
}

@vertex
fn evaluated_depth_main(@location(0) position: vec3f) -> @builtin(position) vec4f {
    return light_view_projection * vec4f(position, 1.0);
}

// Holes cast no shadow, so a surface that has any needs a fragment stage.
struct Holed {
    @builtin(position) clip: vec4f,
    @location(0) coordinates: vec2f,
}

@vertex
fn holed_depth_main(in: VertexInput) -> Holed {
    let vertex = place_vertex(in).vertex;
    return Holed(light_view_projection * vec4f(vertex.position, 1.0), vertex.coordinates);
}

@fragment
fn holed_depth_fragment(in: Holed) {
    cut_holes(in.coordinates);
}
