// The same textures, bound as storage. Mesa's software device reads them three times as quickly so, since it
// then looks up no mip level for each lane.

// replaces surface/textures.wgsl

alias WordTexture = texture_storage_2d<rgba32uint, read>;
alias VectorTexture = texture_storage_2d<rgba32float, read>;
alias NumberTexture = texture_storage_2d<r32float, read>;

fn load_words(source: WordTexture, at: vec2u) -> vec4u {
    return textureLoad(source, at);
}

fn load_vector(source: VectorTexture, at: vec2u) -> vec4f {
    return textureLoad(source, at);
}

fn load_number(source: NumberTexture, at: vec2u) -> f32 {
    return textureLoad(source, at).r;
}
