// With multiview, one pass fills all six faces. It is apart because other adapters reject the builtin.

// use scenes/lanterns/cube_faces.wgsl: seen_from_lamp
// use tessellator/vertex.wgsl: PatchVertex

@vertex
fn all_faces(in: PatchVertex, @builtin(view_index) face: u32) -> @builtin(position) vec4f {
    return seen_from_lamp(in, face);
}
