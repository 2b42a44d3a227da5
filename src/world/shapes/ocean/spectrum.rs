//! Which waves the wind raises, and what follows from them. Nothing here touches the GPU.

use std::f64::consts::{PI, TAU};

pub const GRAVITY: f64 = 9.81;

/// A *cascade* is a square grid of control points that repeats, and carries one band of wavelengths.
pub const SIDE: usize = 256;
/// Each one's width in metres, and how far it is turned. They never line up, so the sum never repeats.
pub const CASCADES: [(f64, f64); 3] = [(1021.0, 0.0), (109.0, 0.61), (11.3, -0.97)];
/// A band ends at four control points a wave, which a B-spline still follows well.
pub const MOST_WAVES_ACROSS: f64 = SIDE as f64 / 4.0;

/// What raises an [`Ocean`](crate::Ocean)'s waves. It may gain fields, so start from the default and assign to it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Weather {
    /// Metres a second, up to 60; 9 by default.
    pub wind: f64,
    /// Where the waves go, in radians from x toward z.
    pub heading: f64,
    /// The metres of open water that the wind has crossed. More gives longer, higher waves; 100 km by default.
    pub fetch: f64,
    /// The significant height of nine-second waves from some far storm, up to 30; 0.8 by default.
    pub swell: f64,
    /// How far water shifts sideways to sharpen the crests, up to 4. The default of 1 is true to deep water.
    pub choppiness: f32,
    /// It picks the phases.
    pub seed: u64,
}

impl Default for Weather {
    fn default() -> Self {
        Self { wind: 9.0, heading: 0.0, fetch: 1e5, swell: 0.8, choppiness: 1.0, seed: 0 }
    }
}

pub fn turned([x, y]: [f64; 2], angle: f64) -> [f64; 2] {
    let (sin, cos) = angle.sin_cos();
    [cos * x - sin * y, sin * x + cos * y]
}

/// Its height is `amplitude × cos(vector · place − frequency × time + phase)`.
#[derive(Clone, Copy)]
pub struct Wave {
    pub cascade: usize,
    /// How many of it fit along each side of the cascade.
    pub across: [i32; 2],
    pub vector: [f64; 2],
    pub wavenumber: f64,
    pub amplitude: f64,
    pub phase: f64,
}

/// In deep water.
pub fn frequency(wavenumber: f64) -> f64 {
    (GRAVITY * wavenumber).sqrt()
}

/// The share of the energy in each radian at `angle` from the mean, by Longuet-Higgins's cos²ˢ rule.
fn spreading(angle: f64, focus: f64) -> f64 {
    let whole = 2.0 * (PI / (focus + 0.25 + 1.0 / (32.0 * focus + 8.0))).sqrt();
    (0.5 + 0.5 * angle.cos()).powf(focus) / whole
}

impl Weather {
    /// JONSWAP, which with a long fetch becomes Pierson and Moskowitz's fully developed sea.
    fn wind_sea(&self, frequency: f64, direction: f64) -> f64 {
        const FULL_FETCH: f64 = 15_786.0;
        let wind = self.wind.max(1e-3);
        let grown = (GRAVITY * self.fetch / (wind * wind * FULL_FETCH)).min(1.0);
        let peak = 0.877 * GRAVITY / wind / grown.cbrt();
        let (ratio, width) = (frequency / peak, if frequency < peak { 0.07 } else { 0.09 });
        let sharpness = 1.0 + 2.3 * (1.5 * (1.0 - grown)).min(1.0);
        let shape = (-1.25 / ratio.powi(4)).exp() * sharpness.powf((-0.5 * ((ratio - 1.0) / width).powi(2)).exp());
        let focus = 1.5 + 7.0 * ratio.powi(5).min(ratio.powi(-2));
        0.0081 * grown.powf(-0.22) * GRAVITY * GRAVITY / frequency.powi(5)
            * shape
            * spreading(direction - self.heading, focus)
    }

    /// A narrow band around a period of nine seconds, a little across the wind.
    fn swell(&self, frequency: f64, direction: f64) -> f64 {
        const WIDTH: f64 = 0.07;
        let bell = (-0.5 * ((frequency - TAU / 9.0) / WIDTH).powi(2)).exp() / (WIDTH * TAU.sqrt());
        (self.swell / 4.0).powi(2) * bell * spreading(direction - self.heading - 0.6, 40.0)
    }

    /// The height's variance, in each unit of area of wave vectors.
    fn density(&self, [x, y]: [f64; 2]) -> f64 {
        let (wavenumber, direction) = (x.hypot(y), y.atan2(x));
        let frequency = frequency(wavenumber);
        (self.wind_sea(frequency, direction) + self.swell(frequency, direction)) * 0.5 * frequency
            / (wavenumber * wavenumber)
    }

    /// Only the phases are random, so every seed has the spectrum's energy.
    pub(crate) fn waves(&self) -> Vec<Wave> {
        let (mut random, mut waves, mut taken) = (fastrand::Rng::with_seed(self.seed), Vec::new(), 0.0);
        for (cascade, (width, turn)) in CASCADES.into_iter().enumerate() {
            let (step, most) = (TAU / width, MOST_WAVES_ACROSS as i32);
            let vector = |across: [f64; 2]| turned(across.map(|k| k * step), turn);
            for across in (-most..=most).flat_map(|j| (-most..=most).map(move |i| [i, j])) {
                let middle = across.map(f64::from);
                let out = (middle[0] * middle[0] + middle[1] * middle[1]).sqrt();
                if out * step <= taken || out > MOST_WAVES_ACROSS {
                    continue;
                }
                // Among the longest waves, the spectrum changes much within one cell.
                let parts = if out < 12.0 { 4 } else { 1 };
                let part = |k: i32| {
                    [0, 1].map(|axis| {
                        middle[axis] + (f64::from([k % parts, k / parts][axis]) + 0.5) / f64::from(parts) - 0.5
                    })
                };
                let density: f64 = (0..parts * parts).map(|k| self.density(vector(part(k)))).sum();
                let (amplitude, phase) = ((2.0 * density).sqrt() * step / f64::from(parts), TAU * random.f64());
                waves.push(Wave { cascade, across, vector: vector(middle), wavenumber: out * step, amplitude, phase });
            }
            taken = MOST_WAVES_ACROSS * step;
        }
        waves
    }
}

/// The variance of the height in narrow bands of wavenumber.
pub struct Energy(Vec<(f64, f64)>);

impl Energy {
    pub fn of<'a>(waves: impl IntoIterator<Item = &'a Wave>) -> Self {
        const IN_AN_OCTAVE: f64 = 6.0;
        const LEAST: f64 = 1.0 / 256.0;
        let mut bands: Vec<_> = (0..84).map(|band| (LEAST * (f64::from(band) / IN_AN_OCTAVE).exp2(), 0.0)).collect();
        for wave in waves {
            bands[((wave.wavenumber / LEAST).log2() * IN_AN_OCTAVE).round() as usize].1 += 0.5 * wave.amplitude.powi(2);
        }
        Self(bands)
    }

    /// The root mean square of the height, with each wavenumber weighted by `gain`.
    pub fn deviation(&self, gain: impl Fn(f64) -> f64) -> f64 {
        self.0.iter().map(|&(wavenumber, variance)| variance * gain(wavenumber).powi(2)).sum::<f64>().sqrt()
    }

    /// How far triangles of this `spacing` stray from the surface. A sum of many waves is Gaussian, and is further than
    /// this many deviations from its mean at fewer than one point in ten million.
    pub fn gap_at(&self, spacing: f64, choppiness: f64) -> f64 {
        const DEVIATIONS: f64 = 5.4;
        // The gap is greatest halfway along a diagonal. Few waves run just along it, and short ones are missed whole.
        let missed = |phase: f64| (1.0 - phase.min(PI).cos()).min(1.25);
        DEVIATIONS * choppiness.max(1.0) * self.deviation(|wavenumber| missed(0.59 * wavenumber * spacing))
    }

    /// The widest cells whose triangles stay within `gap` metres of the surface.
    pub fn spacing_within(&self, gap: f64, choppiness: f64) -> f64 {
        let [mut fine, mut coarse] = [1e-3_f64, 1e5];
        while coarse > 1.01 * fine {
            let middle = (fine * coarse).sqrt();
            *(if self.gap_at(middle, choppiness) <= gap { &mut fine } else { &mut coarse }) = middle;
        }
        fine
    }
}
