// The two functions that the user of a `Splitter` writes. Theirs stand in for this file.

fn patchwave_edge_segments(patch_number: u32, a: vec2f, b: vec2f) -> f32 {
    return 1000.0 * distance(a, b);
}

fn patchwave_is_hidden(patch_number: u32, corners: array<vec2f, 4>) -> bool {
    return false;
}
