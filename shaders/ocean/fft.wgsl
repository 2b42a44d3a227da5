// One pass of an inverse FFT, on two complex numbers a texel. A thread transforms sixteen terms, and 256 is
// 16 × 16. So two passes finish the rows, and two more the columns. In Stockham's order nothing needs sorting.
//
// A cascade's spectrum is empty in its middle half each way. Those rows are skipped, and those terms never read.

// use ocean/evolve.wgsl: BAND, MOST_ACROSS, evolved
// use ocean/moment.wgsl: TURN, moment

const PASS = 0u;

@group(0) @binding(0) var shorter: texture_2d<f32>;
@group(0) @binding(3) var longer: texture_storage_2d<rgba32float, write>;

fn times_i(pair: vec4f) -> vec4f {
    return pair.yxwz * vec4f(-1.0, 1.0, -1.0, 1.0);
}

fn turned(pair: vec4f, turns: f32) -> vec4f {
    return pair * cos(TURN * turns) + times_i(pair) * sin(TURN * turns);
}

// Each pair is used up before the next is begun, which spares registers.
fn butterfly(a: vec4f, b: vec4f) -> mat2x4f {
    return mat2x4f(a + b, a - b);
}

fn transform_four(a: vec4f, b: vec4f, c: vec4f, d: vec4f) -> mat4x4f {
    let first = butterfly(a, c);
    let second = butterfly(b, d);
    let even = butterfly(first[0], second[0]);
    let odd = butterfly(first[1], times_i(second[1]));
    return mat4x4f(even[0], odd[0], even[1], odd[1]);
}

// The cascades lie one under another, and `line` counts through all of them.
// Both textures are written in this moment's half, and the other keeps the last one's.
fn texel_on(line: u32, along: u32) -> vec2u {
    let row = line / BAND * 256u + (line % BAND + 256u - u32(MOST_ACROSS)) % 256u;
    return select(vec2u(along, row), vec2u(line % 256u, line / 256u * 256u + along), PASS >= 2u) + vec2u(0u, moment.first_row);
}

// The thread's terms lie sixteen apart.
fn term(thread: vec2u, number: u32) -> vec4f {
    let along = thread.x + 16u * number;
    if PASS % 2u == 1u {
        return turned(textureLoad(shorter, texel_on(thread.y, along), 0), f32(thread.x * number) / 256.0);
    }
    if number > 4u && number < 12u {
        return vec4f(0.0);
    }
    let across = i32(along) - select(0, 256, number >= 8u);
    var found: vec4f;
    if PASS == 0u {
        found = evolved(thread.y, across);
    } else {
        found = textureLoad(shorter, texel_on(thread.y, along), 0);
    }
    return select(vec4f(0.0), found, across <= MOST_ACROSS);
}

// Sixteen is 4 × 4 in its turn. This takes every fourth term, from `first` on.
fn quarter_from(thread: vec2u, first: u32) -> mat4x4f {
    let sums = transform_four(
        term(thread, first), term(thread, first + 4u), term(thread, first + 8u), term(thread, first + 12u),
    );
    let turns = f32(first) / 16.0;
    return mat4x4f(sums[0], turned(sums[1], turns), turned(sums[2], 2.0 * turns), turned(sums[3], 3.0 * turns));
}

// Stores every fourth result, from `first` on.
fn store_quarter(thread: vec2u, first: u32, sums: mat4x4f) {
    let numbers = first + vec4u(0u, 4u, 8u, 12u);
    // With a sum, a compiler would keep the sixteen places that were read in registers until now.
    let along = select(16u * thread.x + numbers, vec4u(thread.x) | (16u * numbers), PASS % 2u == 1u);
    textureStore(longer, texel_on(thread.y, along.x), sums[0]);
    textureStore(longer, texel_on(thread.y, along.y), sums[1]);
    textureStore(longer, texel_on(thread.y, along.z), sums[2]);
    textureStore(longer, texel_on(thread.y, along.w), sums[3]);
}

@compute @workgroup_size(8, 8)
fn transform(@builtin(global_invocation_id) id: vec3u) {
    // Neighbouring threads take neighbouring texels, in columns as in rows.
    let thread = select(id.xy, id.yx, PASS >= 2u);
    if PASS < 2u && thread.y >= 3u * BAND {
        return;
    }
    let a = quarter_from(thread, 0u);
    let b = quarter_from(thread, 1u);
    let c = quarter_from(thread, 2u);
    let d = quarter_from(thread, 3u);
    store_quarter(thread, 0u, transform_four(a[0], b[0], c[0], d[0]));
    store_quarter(thread, 1u, transform_four(a[1], b[1], c[1], d[1]));
    store_quarter(thread, 2u, transform_four(a[2], b[2], c[2], d[2]));
    store_quarter(thread, 3u, transform_four(a[3], b[3], c[3], d[3]));
}
