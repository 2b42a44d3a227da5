// The textures that a surface keeps its data in, by what a texel holds. None is filtered.
// On Mesa's software device, storage_textures.wgsl replaces this file.

alias WordTexture = texture_2d<u32>;
alias VectorTexture = texture_2d<f32>;
alias NumberTexture = texture_2d<f32>;

fn load_words(source: WordTexture, at: vec2u) -> vec4u {
    return textureLoad(source, at, 0);
}

fn load_vector(source: VectorTexture, at: vec2u) -> vec4f {
    return textureLoad(source, at, 0);
}

fn load_number(source: NumberTexture, at: vec2u) -> f32 {
    return textureLoad(source, at, 0).r;
}
