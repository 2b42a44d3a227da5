// The mesh as pose.wgsl left it, from its table. A field that nothing uses costs no read.

// use surface/form.wgsl: form
// use surface/mesh/records.wgsl: Edge, MeshPoint, Triangle
// use surface/table.wgsl: table_floats, table_words

fn triangle_at(index: u32) -> Triangle {
    return Triangle(table_words(2u * index).xyz, table_words(2u * index + 1u).xyz);
}

fn point_at(index: u32) -> MeshPoint {
    let first = form.first_point + 3u * index;
    let a = table_floats(first);
    let b = table_floats(first + 1u);
    let c = table_words(first + 2u);
    return MeshPoint(a.xyz, a.w, b.xyz, b.w, bitcast<vec3f>(c.xyz), c.w);
}

fn edge_at(index: u32) -> Edge {
    let start = table_words(form.first_edge + 2u * index);
    let end = table_words(form.first_edge + 2u * index + 1u);
    return Edge(bitcast<vec3f>(start.xyz), start.w, bitcast<vec3f>(end.xyz), end.w);
}

fn curve_of(index: u32) -> mat4x3f {
    let edge = edge_at(index);
    return mat4x3f(point_at(edge.start).position, edge.near_start, edge.near_end, point_at(edge.end).position);
}

fn uv_of(index: u32) -> vec2f {
    let point = point_at(index);
    return vec2f(point.u, point.v);
}
