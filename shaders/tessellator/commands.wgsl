// The indirect calls that the GPU writes for itself.

struct Draw {
    index_count: u32,
    instance_count: u32,
    first_index: u32,
    // Both stay zero, so the same record also serves a draw without indices.
    base_vertex: u32,
    first_instance: u32,
}

// So many vertices from `start` on, in a ring that begins at vertex `first` of the buffer.
struct Stretch {
    first: u32,
    ring_size: u32,
    start: u32,
    count: u32,
}

// If the subtraction goes below zero, it wraps to a huge number.
fn vertex_in(stretch: Stretch, number: u32) -> u32 {
    let place = stretch.start + number;
    return stretch.first + min(place, place - stretch.ring_size);
}

struct Commands {
    generate_workgroups: vec4u,
    // One for each stored pattern, then one for everything generated.
    draws: array<Draw, 8>,
    // For a surface's kernels: a thread for each fresh vertex, and one for each instance of level 0
    // with one to spare.
    vertex_workgroups: vec4u,
    listed_workgroups: vec4u,
    // The generated vertices, but for those that are reused: see reuse/ring.wgsl.
    fresh: Stretch,
}
