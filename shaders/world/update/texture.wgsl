// The user's data in a texture: an item a texel, in rows from the top.

// replaces world/update/buffer.wgsl

@group(1) @binding(0) var given: texture_2d<f32>;

fn given_item(index: u32, offset: u32) -> vec3f {
    let width = textureDimensions(given).x;
    return textureLoad(given, vec2u(index % width, index / width), 0).xyz;
}
