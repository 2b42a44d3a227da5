// A mesh whose vertices may be split, at hard edges and texture seams, without its surface splitting.

struct MeshPoint {
    position: vec3f,
    // One triangle that uses it.
    triangle: u32,
    normal: vec3f,
    colour: u32,
    // The mean normal of all vertices at this place. Displacement goes this way for them all.
    direction: vec3f,
    // The one vertex at this place whose texture coordinates decide how far.
    owner: u32,
    uv: vec2f,
    material: u32,
}

// The two inner control points of an edge's cubic curve. Both its triangles read these same bits.
struct Handles {
    near_start: vec3f,
    near_end: vec3f,
}

struct Shaping {
    roundness: f32,
    displacement: f32,
    size: f32,
    has_colours: u32,
}
@group(1) @binding(0) var<uniform> shaping: Shaping;

// The vertices at an edge's start and end on one side, then the same on the other.
@group(1) @binding(3) var<storage, read> edges: array<vec4u>;
