// A surface's own records, four words to a texel. A GPU reads a texture as quickly as a buffer, Mesa's
// software device six times as quickly, and it leaves the user's shader its storage buffers.

// use surface/form.wgsl: GROUP
// use surface/table_rows.wgsl: texel_of

@group(GROUP) @binding(5) var table: texture_2d<u32>;

fn table_words(item: u32) -> vec4u {
    return textureLoad(table, texel_of(item), 0);
}

fn table_floats(item: u32) -> vec4f {
    return bitcast<vec4f>(table_words(item));
}
