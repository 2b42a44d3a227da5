// The indirect calls that the GPU writes for itself.

struct Draw {
    index_count: u32,
    instance_count: u32,
    first_index: u32,
    // Both stay zero, so the same record also serves a draw without indices.
    base_vertex: u32,
    first_instance: u32,
}

struct Commands {
    generate_workgroups: vec4u,
    // One for each stored pattern, then one for everything generated.
    draws: array<Draw, 8>,
    // For a surface's kernels: a thread for each generated vertex, and one for each instance of level 0
    // with one to spare.
    vertex_workgroups: vec4u,
    listed_workgroups: vec4u,
    // The first generated vertex, and the one after the last.
    vertices: vec2u,
}
