// How far a point of one of the library's shapes has come in this frame.

// use world/vertex.wgsl: patchwave_previous_position, patchwave_vertex_at

// replaces render/motion.wgsl

fn motion_at(index: u32, uv: vec2f) -> vec3f {
    let vertex = patchwave_vertex_at(index, uv);
    return vertex.position - patchwave_previous_position(vertex);
}
