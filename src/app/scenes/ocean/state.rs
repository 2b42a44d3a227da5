//! The state of the sea: what the shaders are told of the spectrum.

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, Vec2, Vec3, Vec3Swizzles, Vec4};

use super::spectrum::{CASCADES, Energy, SIDE, Wave, Weather};
use super::splashes::MOST_SPLASHES;

const SCALES: usize = 48;

/// `Cascade` in `sea.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Cascade {
    turn: Vec2,
    start: Vec2,
    cell: f32,
    steepness: f32,
    padding: Vec2,
}

/// `Sea` in `sea.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Sea {
    cascades: [Cascade; 3],
    origin: Vec2,
    downwind: Vec2,
    wind: f32,
    deviation: f32,
    choppiness: f32,
    pub rule: u32,
    pub splashed: [f32; 4],
    scales: [Vec4; SCALES],
    pub splashes: [Vec4; MOST_SPLASHES],
}

impl Sea {
    pub fn new(weather: &Weather, waves: &[Wave], choppiness: f32) -> Self {
        let energy = Energy::of(waves);
        let cascade = |number: usize| Cascade {
            turn: DVec2::from_angle(CASCADES[number].1).as_vec2(),
            cell: (CASCADES[number].0 / SIDE as f64) as f32,
            steepness: Energy::of(waves.iter().filter(|wave| wave.cascade == number)).deviation(|wavenumber| wavenumber)
                as f32,
            ..Cascade::zeroed()
        };
        let scale = |k: usize| {
            let metres = (0.5 * k as f64 - 14.0).exp2();
            // The share of a wave that is left after averaging over a pixel so wide.
            let kept = |wavenumber: f64| (-0.15 * (wavenumber * metres).powi(2)).exp();
            let lost = energy.deviation(|wavenumber| wavenumber * (1.0 - kept(wavenumber).powi(2)).sqrt());
            Vec4::new(energy.spacing_within(metres, choppiness.into()).log2() as f32, (lost * lost) as f32, 0.0, 0.0)
        };
        Self {
            cascades: [0, 1, 2].map(cascade),
            downwind: DVec2::from_angle(weather.heading).as_vec2(),
            wind: weather.wind as f32,
            deviation: energy.deviation(|_| 1.0) as f32,
            choppiness,
            scales: std::array::from_fn(scale),
            ..Self::zeroed()
        }
    }

    /// In double precision, so that the waves are as smooth far out as at home.
    pub fn move_origin(&mut self, origin: Vec3) {
        self.origin = origin.xz();
        for (cascade, (width, turn)) in self.cascades.iter_mut().zip(CASCADES) {
            let in_widths = DVec2::from_angle(-turn).rotate(origin.xz().into()) / width;
            cascade.start = ((in_widths - in_widths.floor()) * SIDE as f64).as_vec2();
        }
    }
}
