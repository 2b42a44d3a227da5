// The textures that shade the sea, one for each cascade. A texel holds the slopes along x and z, how much the
// water is stretched, and the foam. Here the three cascades' texels are the columns of one matrix.
//
// A kernel cannot read a texture that it writes. So a thread stores a block of 2 × 2 texels, and leaves their mean
// in a buffer for the next level.

@group(0) @binding(3) var<storage, read_write> means: array<mat3x4f>;
@group(0) @binding(4) var long_level: texture_storage_2d<rgba16float, write>;
@group(0) @binding(5) var middle_level: texture_storage_2d<rgba16float, write>;
@group(0) @binding(6) var short_level: texture_storage_2d<rgba16float, write>;

// For level 1 and above.
fn mean_of(level: u32, texel: vec2u) -> u32 {
    let side = 256u >> level;
    return (128u * 128u - side * side) / 3u * 4u + texel.y * side + texel.x;
}

fn store_texels(texel: vec2u, cascades: mat3x4f) -> mat3x4f {
    textureStore(long_level, texel, cascades[0]);
    textureStore(middle_level, texel, cascades[1]);
    textureStore(short_level, texel, cascades[2]);
    return cascades;
}
