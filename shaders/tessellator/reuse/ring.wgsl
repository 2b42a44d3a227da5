// As a camera moves, most pieces stay as they were. Between place and generate, such a piece's vertices are put
// where they lay a frame ago, so that whatever was worked out for them still holds.
//
// The vertex buffer becomes a ring. New patches go at its head, and so do old ones that the head could
// reach in this frame. The triangles and their order are the same as without it.

// use tessellator/shared.wgsl: params

struct Note {
    frame: atomic<u32>,
    // Where its vertices start in the ring.
    start: u32,
    name: vec2u,
}

struct Ring {
    frame: u32,
    head: u32,
    // The vertices that this frame has put there.
    fresh: atomic<u32>,
    // Two hash tables: one for the even frames' patches, and one for the odd.
    notes: array<Note>,
}

@group(0) @binding(2) var<storage, read_write> ring: Ring;

fn around_ring(place: u32) -> u32 {
    return place % max(params.vertex_capacity, 1u);
}
