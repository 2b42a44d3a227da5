// Atomics take only integers, so a survey holds floats as keys that sort in the same order.
// No number has the key zero.

fn to_key(number: f32) -> u32 {
    let bits = bitcast<u32>(number);
    return select(bits | 0x80000000u, ~bits, bits >= 0x80000000u);
}

fn from_key(key: u32) -> f32 {
    return bitcast<f32>(select(~key, key & 0x7fffffffu, key >= 0x80000000u));
}

// A tile's survey is eight keys. The first six are the furthest that any sample lies from the mesh
// of 1, 2, 4, … 32 segments a side, or from any finer one.
const HIGHEST = 6u;
const MINUS_LOWEST = 7u;
const KEYS_A_TILE = 8u;
