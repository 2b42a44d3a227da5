// A row of a leaf's control points, along u, and the origin that they are measured from.

// use surface/subdivision/leaf_texels.wgsl: origin_texel, row_texel
// use surface/table.wgsl: table
// use surface/textures.wgsl: load_words

// replaces surface/bezier/rows.wgsl

fn leaf_origin(leaf: u32) -> vec3f {
    return bitcast<vec3f>(load_words(table, origin_texel(leaf)).xyz);
}

fn patch_row(leaf: u32, row: u32) -> mat4x3f {
    let first = row_texel(leaf, row);
    return transpose(mat3x4f(
        bitcast<vec4f>(load_words(table, first)),
        bitcast<vec4f>(load_words(table, first + vec2u(1u, 0u))),
        bitcast<vec4f>(load_words(table, first + vec2u(2u, 0u))),
    ));
}
