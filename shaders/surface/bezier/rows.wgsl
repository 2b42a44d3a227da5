// A row of a bicubic patch's control points, along u. For a cage's leaves, subdivision/rows.wgsl replaces this file.

// use surface/table.wgsl: table
// use surface/table_rows.wgsl: texel_of
// use surface/textures.wgsl: load_words

// A patch's points are all in one row of the table, so its place there is worked out once.
fn patch_row(index: u32, row: u32) -> mat4x3f {
    let first = texel_of(16u * index) + vec2u(4u * row, 0u);
    return mat4x3f(
        bitcast<vec3f>(load_words(table, first).xyz),
        bitcast<vec3f>(load_words(table, first + vec2u(1u, 0u)).xyz),
        bitcast<vec3f>(load_words(table, first + vec2u(2u, 0u)).xyz),
        bitcast<vec3f>(load_words(table, first + vec2u(3u, 0u)).xyz),
    );
}
