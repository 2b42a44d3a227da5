// A row of a leaf's control points, along u.

// use surface/subdivision/leaf_texels.wgsl: row_texel
// use surface/table.wgsl: table
// use surface/textures.wgsl: load_words

// replaces surface/bezier/rows.wgsl

fn patch_row(leaf: u32, row: u32) -> mat4x3f {
    let first = row_texel(leaf, row);
    return transpose(mat3x4f(
        bitcast<vec4f>(load_words(table, first)),
        bitcast<vec4f>(load_words(table, first + vec2u(1u, 0u))),
        bitcast<vec4f>(load_words(table, first + vec2u(2u, 0u))),
    ));
}
