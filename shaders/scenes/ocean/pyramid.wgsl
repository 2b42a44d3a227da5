// The textures that shade the sea, one for each cascade. A texel holds the slopes along x and z, how much the
// water is stretched, and the foam. A kernel cannot read what it writes, so a buffer keeps a copy of every level.

@group(1) @binding(3) var<storage, read_write> copies: array<vec4f>;
@group(1) @binding(4) var long_level: texture_storage_2d<rgba16float, write>;
@group(1) @binding(5) var middle_level: texture_storage_2d<rgba16float, write>;
@group(1) @binding(6) var short_level: texture_storage_2d<rgba16float, write>;

// Where a texel's three copies start.
fn copy_of(level: u32, texel: vec2u) -> u32 {
    let side = 256u >> level;
    return 4u * (256u * 256u - side * side) + 3u * (texel.y * side + texel.x);
}

fn store_texels(level: u32, texel: vec2u, long_waves: vec4f, middle_waves: vec4f, short_waves: vec4f) {
    let first = copy_of(level, texel);
    copies[first] = long_waves;
    copies[first + 1u] = middle_waves;
    copies[first + 2u] = short_waves;
    textureStore(long_level, texel, long_waves);
    textureStore(middle_level, texel, middle_waves);
    textureStore(short_level, texel, short_waves);
}
