//! A range of mountains made from noise, for when there is no file.

use glam::{Mat2, Vec2};

use crate::formats::Progress;
use crate::formats::height_map::{Filling, HeightMap};
use crate::scenes::texels::noise;

const SIDE: usize = 1025;
const METRES: f32 = 12_000.0;
pub const LAKE_LEVEL: f32 = 400.0;

/// `at` runs from −1 to 1 across the map.
fn height(at: Vec2, seed: u32) -> f32 {
    let bent = at + 0.09 * Vec2::new(noise(2.1 * at, seed ^ 11), noise(2.1 * at, seed ^ 23));
    // Folded noise makes ridges. Each layer counts most where the last was high, which leaves valleys smooth.
    let (mut place, mut sum, mut strength, mut exposure) = (1.45 * bent + 5.3, 0.0, 0.5, 1.0);
    for layer in 0..8 {
        let ridge = (1.0 - noise(place, seed.wrapping_add(layer * 97)).abs()).max(0.0).powi(2) * exposure;
        sum += strength * ridge;
        exposure = (1.7 * ridge).clamp(0.2, 1.0);
        strength *= 0.44;
        place = Mat2::from_cols_array(&[1.66, 1.2, -1.2, 1.66]) * place;
    }
    // A valley winds through the range, which sinks into a lake all round.
    let valley = ((bent.x - 0.2 * (3.4 * bent.y).sin()).abs() * 2.4 + 0.14 - 0.55 * bent.y).clamp(0.0, 1.0);
    let shore = ((1.0 - 0.4 * at.abs().max_element().powi(4) - 0.6 * at.length_squared()) * 1.7).clamp(0.0, 1.0);
    let ease = |x: f32| x * x * (3.0 - 2.0 * x);
    (LAKE_LEVEL - 100.0 + sum * (90.0 + 1650.0 * (0.08 + 0.92 * ease(valley)) * ease(shore))).max(LAKE_LEVEL)
}

pub fn generate(seed: u64, progress: &Progress) -> anyhow::Result<HeightMap> {
    let seed = fastrand::Rng::with_seed(seed).u32(..);
    let mut samples = Vec::with_capacity(SIDE * SIDE);
    for y in 0..SIDE {
        progress.report("Raising mountains", 0.8 * y as f32 / SIDE as f32);
        samples
            .extend((0..SIDE).map(|x| height(Vec2::new(x as f32, y as f32) * (2.0 / (SIDE - 1) as f32) - 1.0, seed)));
    }
    let mut map = HeightMap::new(SIDE, SIDE, samples, "generated");
    map.layout.spacing = Some([f64::from(METRES) / (SIDE - 1) as f64; 2]);
    map.finish(Filling::All)?;
    Ok(map)
}
