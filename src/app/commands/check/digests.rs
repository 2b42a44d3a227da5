//! Checksums of the patterns that a driver's own tessellator makes. A test holds them to Mesa's.

use patchwave::Domain::{Isoline, Quad, Tri};
use patchwave::Partition::{FractionalEven, FractionalOdd, Integer, Pow2};
use patchwave::{Domain, Partition, PatchFactors};

/// Its corners' (u, v), in 16.16 fixed point.
pub type Primitive = Vec<[i64; 2]>;

pub const DRIVERS: [(Domain, Partition, u32); 12] = [
    (Quad, Pow2, 0x995f_2b7a),
    (Quad, Integer, 0xab2b_4c17),
    (Quad, FractionalEven, 0xc7da_c0be),
    (Quad, FractionalOdd, 0x7b43_c4ea),
    (Tri, Pow2, 0xf772_9720),
    (Tri, Integer, 0x744f_8ba3),
    (Tri, FractionalEven, 0x58dc_07e2),
    (Tri, FractionalOdd, 0x7961_d11a),
    (Isoline, Pow2, 0xce3d_3bfd),
    (Isoline, Integer, 0x7aa1_3264),
    (Isoline, FractionalEven, 0xca2a_49f0),
    (Isoline, FractionalOdd, 0x042c_9cfc),
];

/// Whole levels, and then uneven factors from just under 1 to just over 64.
pub fn cases() -> Vec<PatchFactors> {
    // In 4096ths, so that every machine has the same bits.
    let factor = |k: u32| (58 + k * k * 37 % 463).pow(2) as f32 / 4096.0;
    let uneven = |k: u32| PatchFactors::new([0, 1, 2, 3].map(|n| factor(6 * k + n)), [4, 5].map(|n| factor(6 * k + n)));
    (0..7).map(|level| PatchFactors::uniform((1 << level) as f32)).chain((0..57).map(uneven)).collect()
}

/// The same primitives give the same list, whatever their order and first corner.
pub fn canonical(mut pattern: Vec<Primitive>) -> Vec<Primitive> {
    for primitive in pattern.iter_mut().filter(|primitive| primitive.len() == 3) {
        let first = (0..3).min_by_key(|&turn| [0, 1, 2].map(|k| primitive[(turn + k) % 3]));
        primitive.rotate_left(first.unwrap_or(0));
    }
    pattern.sort();
    pattern
}

pub fn digest(patterns: Vec<Vec<Primitive>>) -> u32 {
    let numbers = patterns.into_iter().flat_map(canonical).flatten().flatten();
    crc32fast::hash(&numbers.flat_map(i64::to_le_bytes).collect::<Vec<_>>())
}
