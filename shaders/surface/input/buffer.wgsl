// The user's data in a buffer. For a texture, texture.wgsl replaces this file.

// Counted in floats: where the first item starts, the distance between items, and an item's length.
@group(1) @binding(0) var<uniform> spread: vec4u;
@group(1) @binding(1) var<storage, read> given: array<f32>;

// Part `part` of an item, which is cut into fours. What the item lacks is left undefined.
fn given_item(index: u32, part: u32) -> vec4f {
    let at = spread.x + index * spread.y + 4u * part + min(vec4u(0u, 1u, 2u, 3u), vec4u(spread.z - 1u));
    return vec4f(given[at.x], given[at.y], given[at.z], given[at.w]);
}
