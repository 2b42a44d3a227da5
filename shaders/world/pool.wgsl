// The pool holds every shape, map and instance of a world, as items of four words. It is a texture because WebGPU
// promises a gibibyte of one, and only 128 MiB of a storage buffer; it also leaves the user's shader its buffers.

// The bind group that the user gave the world.
const GROUP = 0u;
const POOL_WIDTH = 8192u;

@group(GROUP) @binding(0) var pool: texture_2d<u32>;

fn pool_texel(item: u32) -> vec2u {
    return vec2u(item % POOL_WIDTH, item / POOL_WIDTH);
}

fn pool_words(item: u32) -> vec4u {
    return textureLoad(pool, pool_texel(item), 0);
}

fn pool_floats(item: u32) -> vec4f {
    return bitcast<vec4f>(pool_words(item));
}

// From an array of single words, or of pairs, that starts at item `first`.
fn pool_word(first: u32, index: u32) -> u32 {
    return pool_words(first + index / 4u)[index % 4u];
}

fn pool_pair(first: u32, index: u32) -> vec2u {
    let words = pool_words(first + index / 2u);
    return select(words.xy, words.zw, index % 2u == 1u);
}

// A dispatch is at most 65,535 workgroups long, so more threads than 2^20 are folded into rows.
fn thread_number(id: vec3u) -> u32 {
    return (id.y << 20u) + id.x;
}

fn largest_of(pair: vec2f) -> f32 {
    return max(pair.x, pair.y);
}
