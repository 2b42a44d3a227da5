// The user's data in a texture: an item a texel, in rows from the top.

// replaces surface/input/buffer.wgsl

@group(1) @binding(1) var given: texture_2d<f32>;

fn given_item(index: u32, part: u32) -> vec4f {
    let width = textureDimensions(given).x;
    return textureLoad(given, vec2u(index % width, index / width), 0);
}
