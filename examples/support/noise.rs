//! Noise to make landscapes of.

use glam::{Vec2, vec2};

/// Smooth noise from 0 to 1, and its slope.
pub fn noise(at: Vec2) -> (f32, Vec2) {
    let (cell, t) = (at.floor(), at - at.floor());
    let [a, b, c, d] = [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(|corner| {
        let seed = ((cell + corner).dot(vec2(1.0, 1291.0)) as i32 as u32).wrapping_mul(0x9e37_79b9);
        ((seed ^ (seed >> 15)).wrapping_mul(0x85eb_ca6b) >> 8) as f32 / 16_777_216.0
    });
    let (eased, twist) = (t * t * (3.0 - 2.0 * t), a - b - c + d);
    let slope = 6.0 * t * (1.0 - t) * vec2(b - a + twist * eased.y, c - a + twist * eased.x);
    (a + (b - a) * eased.x + (c - a) * eased.y + twist * eased.x * eased.y, slope)
}

/// Numbers from 0 to 1, by a linear congruential generator.
pub fn random(mut seed: u64) -> impl FnMut() -> f32 {
    move || {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (seed >> 40) as f32 / 16_777_216.0
    }
}
