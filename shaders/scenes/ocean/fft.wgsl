// One pass of an inverse FFT, on two complex numbers a texel. It joins four transforms into one that is four
// times as long. In Stockham's order the result needs no sorting: four passes finish the rows of 256, and four
// more the columns.

// use render/maths.wgsl: PI

@group(1) @binding(0) var<uniform> pass_number: u32;
@group(1) @binding(1) var shorter: texture_2d<f32>;
@group(1) @binding(2) var longer: texture_storage_2d<rgba32float, write>;

fn times_i(pair: vec4f) -> vec4f {
    return pair.yxwz * vec4f(-1.0, 1.0, -1.0, 1.0);
}

// The cascades lie one under another, so `line` counts through all of them.
fn texel_on(line: u32, along: u32) -> vec2u {
    return select(vec2u(along, line), vec2u(line % 256u, line / 256u * 256u + along), pass_number >= 4u);
}

fn turned_term(line: u32, along: u32, angle: f32) -> vec4f {
    let pair = textureLoad(shorter, texel_on(line, along), 0);
    return pair * cos(angle) + times_i(pair) * sin(angle);
}

@compute @workgroup_size(8, 8)
fn transform(@builtin(global_invocation_id) id: vec3u) {
    let span = 1u << (2u * (pass_number % 4u));
    let within = id.x & (span - 1u);
    let angle = 0.5 * PI * f32(within) / f32(span);
    let a = textureLoad(shorter, texel_on(id.y, id.x), 0);
    let b = turned_term(id.y, id.x + 64u, angle);
    let c = turned_term(id.y, id.x + 128u, 2.0 * angle);
    let d = turned_term(id.y, id.x + 192u, 3.0 * angle);

    let first = 4u * (id.x - within) + within;
    textureStore(longer, texel_on(id.y, first), (a + c) + (b + d));
    textureStore(longer, texel_on(id.y, first + span), (a - c) + times_i(b - d));
    textureStore(longer, texel_on(id.y, first + 2u * span), (a + c) - (b + d));
    textureStore(longer, texel_on(id.y, first + 3u * span), (a - c) - times_i(b - d));
}
