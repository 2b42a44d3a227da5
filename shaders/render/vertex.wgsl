// What a surface hands to the vertex stage, and what that hands to a scene's shading.

struct Vertex {
    position: vec3f,
    normal: vec3f,
    // For the scene's own use: texture coordinates, say.
    coordinates: vec2f,
}

// A vertex, with its patch and its (u, v) there.
struct Placed {
    vertex: Vertex,
    index: u32,
    uv: vec2f,
    // The same within its piece; `piece` is `index` unless the patch was split.
    piece: u32,
    in_piece: vec2f,
    piece_is_triangle: bool,
}

struct Fragment {
    position: vec3f,
    normal: vec3f,
    coordinates: vec2f,
    index: u32,
    uv: vec2f,
    front: bool,
    pixel: vec2f,
    // The coordinates at a point of the pixel that is within the triangle.
    inside: vec2f,
}
