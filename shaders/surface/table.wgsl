// A surface's own records, four words to a texel. A GPU reads a texture as quickly as a buffer, Mesa's
// software device far more quickly, and it leaves the user's shader its storage buffers.

// use surface/form.wgsl: GROUP
// use surface/table_rows.wgsl: texel_of
// use surface/textures.wgsl: WordTexture, load_words

@group(GROUP) @binding(5) var table: WordTexture;

fn table_words(item: u32) -> vec4u {
    return load_words(table, texel_of(item));
}

fn table_floats(item: u32) -> vec4f {
    return bitcast<vec4f>(table_words(item));
}
