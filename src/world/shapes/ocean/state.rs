//! The state of the sea: what the shaders are told of the spectrum.

use bytemuck::{Pod, Zeroable};

use super::spectrum::{CASCADES, Energy, SIDE, Wave, Weather, turned};

const SCALES: usize = 48;
pub const MOST_SPLASHES: usize = 48;

/// `Cascade` in `sea.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Cascade {
    turn: [f32; 2],
    start: [f32; 2],
    cell: f32,
    steepness: f32,
    padding: [f32; 2],
}

/// `Sea` in `sea.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Sea {
    cascades: [Cascade; 3],
    centre: [f32; 2],
    downwind: [f32; 2],
    wind: f32,
    deviation: f32,
    pub choppiness: f32,
    pub rule: u32,
    pub splashed: f32,
    pub amount: f32,
    pub seconds: f32,
    pub first_row: u32,
    scales: [[f32; 4]; SCALES],
    pub splashes: [[f32; 4]; MOST_SPLASHES],
}

fn toward(angle: f64) -> [f32; 2] {
    [angle.cos() as f32, angle.sin() as f32]
}

impl Sea {
    pub fn new(weather: &Weather, waves: &[Wave]) -> Self {
        let (energy, choppiness) = (Energy::of(waves), f64::from(weather.choppiness));
        let cascade = |number: usize| Cascade {
            turn: toward(CASCADES[number].1),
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
            [energy.spacing_within(metres, choppiness).log2(), lost * lost, energy.gap_at(metres, choppiness), 0.0]
                .map(|x| x as f32)
        };
        Self {
            cascades: [0, 1, 2].map(cascade),
            downwind: toward(weather.heading),
            wind: weather.wind as f32,
            deviation: energy.deviation(|_| 1.0) as f32,
            choppiness: weather.choppiness,
            scales: std::array::from_fn(scale),
            ..Self::zeroed()
        }
    }

    /// In double precision, so that the waves are as smooth far out as at home.
    pub fn move_centre(&mut self, centre: [f64; 2]) {
        self.centre = centre.map(|x| x as f32);
        for (cascade, (width, turn)) in self.cascades.iter_mut().zip(CASCADES) {
            cascade.start = turned(centre, -turn).map(|along| ((along / width).rem_euclid(1.0) * SIDE as f64) as f32);
        }
    }
}
