// What your vertex shader is given. Read it through the functions: the packing may change.

// The input of a pipeline drawn with `Tessellator::draw`.
struct PatchVertex {
    // x: the fractions of u and v, 16 bits each.  y: their whole bits, then the patch number.
    @location(0) packed: vec2u,
    // A stored pattern serves many patches, so there the number comes from the instance.
    @location(1) instance_patch: u32,
}

// Which patch the vertex belongs to: its index in the factor buffer.
fn patch_index(vertex: PatchVertex) -> u32 {
    return (vertex.packed.y >> 2u) + vertex.instance_patch;
}

// Where the vertex lies in its patch. Both numbers are exact multiples of 2^-16.
fn patch_uv(vertex: PatchVertex) -> vec2f {
    let fraction = vec2u(vertex.packed.x & 0xffffu, vertex.packed.x >> 16u);
    let whole = vec2u(vertex.packed.y & 1u, (vertex.packed.y >> 1u) & 1u);
    return vec2f(vec2i((whole << vec2u(16u)) | fraction)) * (1.0 / 65536.0);
}

// (u, v, w) in the tri domain. The subtraction is exact.
fn patch_barycentric(vertex: PatchVertex) -> vec3f {
    let uv = patch_uv(vertex);
    return vec3f(uv, 1.0 - uv.x - uv.y);
}

// The input of a pipeline drawn with `Tessellator::draw_corners`, where triangles share no vertex.
struct PatchCorner {
    // An index into `Tessellator::vertex_buffer`, which you bind as an `array<vec2u>`.
    @location(0) vertex: u32,
    @location(1) instance_patch: u32,
    @builtin(vertex_index) number: u32,
}

// Call as `corner_vertex(corner, vertices[corner.vertex])`.
fn corner_vertex(corner: PatchCorner, packed: vec2u) -> PatchVertex {
    return PatchVertex(packed, corner.instance_patch);
}

// (1,0,0), (0,1,0) or (0,0,1). Interpolated, its least component is zero on the triangle's edges.
fn corner_weights(corner: PatchCorner) -> vec3f {
    return vec3f(vec3u(corner.number % 3u) == vec3u(0u, 1u, 2u));
}
