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
    // The draw of everything generated, and one for each stored pattern.
    generated: Draw,
    stored: array<Draw, 7>,
    generate_workgroups: vec4u,
    // For classify and place, when only the GPU knows how many patches there are.
    patch_workgroups: vec3u,
    generated_vertices: u32,
}
