// Atomics take only integers, so a survey holds floats as keys that sort in the same order.
// No number has the key zero.

fn to_key(number: f32) -> u32 {
    let bits = bitcast<u32>(number);
    return select(bits | 0x80000000u, ~bits, bits >= 0x80000000u);
}

fn from_key(key: u32) -> f32 {
    return bitcast<f32>(select(~key, key & 0x7fffffffu, key >= 0x80000000u));
}

// A tile's survey is ten keys. The first six are the furthest that any sample lies from the mesh
// of 1, 2, 4, … 32 segments a side, or from any finer one.
// With a vertex on every sample, this is how far the middle of a twisted cell still is from its diagonal.
const TWIST = 6u;
// The sharpest fold between two cells: a change of slope.
const FOLD = 7u;
const HIGHEST = 8u;
const MINUS_LOWEST = 9u;
const KEYS_A_TILE = 10u;
