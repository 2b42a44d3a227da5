// The sea's vertices.

// use render/vertex.wgsl: Vertex
// use scenes/ocean/sea.wgsl: rest_of, sea_point
// use surface/unit.wgsl: unit_or

// replaces render/shape.wgsl

fn surface_vertex(index: u32, uv: vec2f) -> Vertex {
    let rest = rest_of(index, uv);
    let point = sea_point(rest);
    return Vertex(point.position, unit_or(cross(point.dv, point.du), vec3f(0.0, 1.0, 0.0)), rest);
}
