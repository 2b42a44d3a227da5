// The sea's vertices.

// use render/vertex.wgsl: Vertex
// use scenes/ocean/sea.wgsl: rest_of, sea_point
// use scenes/ocean/splashes.wgsl: splashes_at
// use maths/unit.wgsl: unit_or

// replaces render/shape.wgsl

fn surface_vertex(index: u32, uv: vec2f) -> Vertex {
    let rest = rest_of(index, uv);
    let point = sea_point(rest);
    let rings = splashes_at(rest, 0.0);
    const UP = vec3f(0.0, 1.0, 0.0);
    let across = cross(point.dv + rings.slope.y * UP, point.du + rings.slope.x * UP);
    return Vertex(point.position + rings.height * UP, unit_or(across, UP), rest);
}
