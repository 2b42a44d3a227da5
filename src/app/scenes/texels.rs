//! Making maps on the CPU.

use glam::{Vec2, vec2};

/// Smooth noise between about −1 and 1, from a random slope at each lattice point.
pub fn noise(at: Vec2, seed: u32) -> f32 {
    let (cell, t) = (at.floor(), at - at.floor());
    let corner = |dx: f32, dy: f32| {
        let mixed = ((cell.x + dx) as i32 as u32).wrapping_mul(0x9e37_79b1)
            ^ ((cell.y + dy) as i32 as u32).wrapping_mul(0x85eb_ca77)
            ^ seed;
        let hash = (mixed ^ (mixed >> 15)).wrapping_mul(0x2c1b_3c6d);
        (Vec2::new((hash >> 24) as f32, ((hash >> 16) & 255) as f32) / 64.0 - 2.0).dot(t - Vec2::new(dx, dy))
    };
    let blend = t * t * t * (t * (t * 6.0 - 15.0) + 10.0);
    let [low, high] = [0.0, 1.0].map(|dy| corner(0.0, dy) * (1.0 - blend.x) + corner(1.0, dy) * blend.x);
    low + (high - low) * blend.y
}

/// A map of so many columns and rows, made on all cores. `texel` is given the coordinates of its centre, and its number.
pub fn each_texel<T: Copy + Default + Send>(
    [columns, rows]: [usize; 2],
    texel: impl Fn(Vec2, usize) -> T + Sync,
) -> Vec<T> {
    let size = vec2(columns as f32, rows as f32);
    let at = |number| texel((vec2((number % columns) as f32, (number / columns) as f32) + 0.5) / size, number);
    let mut samples = vec![T::default(); columns * rows];
    let share = samples.len().div_ceil(std::thread::available_parallelism().map_or(1, usize::from));
    std::thread::scope(|scope| {
        for (part, samples) in samples.chunks_mut(share).enumerate() {
            scope.spawn(move || (part * share..).zip(samples).for_each(|(number, sample)| *sample = at(number)));
        }
    });
    samples
}
