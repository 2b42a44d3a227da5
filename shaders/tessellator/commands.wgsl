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
}
