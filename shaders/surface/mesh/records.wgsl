// A mesh whose vertices may be split, at hard edges and texture seams, without its surface splitting.

struct MeshPoint {
    position: vec3f,
    u: f32,
    normal: vec3f,
    v: f32,
    // The mean normal of the faces around this place. Displacement goes this way for them all.
    direction: vec3f,
    // The one vertex at this place that speaks for them all.
    owner: u32,
}

// An edge's cubic curve: its two inner control points, and the vertices at its ends. Both its
// triangles read these same bits.
struct Edge {
    near_start: vec3f,
    start: u32,
    near_end: vec3f,
    end: u32,
}

// Corners 0, 1 and 2 lie at u = 1, v = 1 and w = 1, and side k faces corner k.
struct Triangle {
    corners: vec3u,
    // Twice the edge's index, plus one if this triangle walks it from its end to its start.
    sides: vec3u,
}

// What detail by error knows of an edge.
struct EdgeFacts {
    // The vertices at its start and end, in the triangle on its other side.
    other_side: vec2u,
    // The most among its triangles, from gauge.wgsl.
    bend: f32,
    turn: f32,
}
