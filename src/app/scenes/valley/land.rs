//! The valley's ground, in metres. The lake is at height 0, and the ruin stands on a headland at the origin.

use glam::{Mat2, Vec2, vec2, vec3};

use super::ruin;
use crate::scenes::texels::{each_texel, noise};

/// These three are in `chart.wgsl` too.
pub const SIDE: usize = 1025;
pub const SPACING: f32 = 0.875;
pub const REACH: f32 = 0.5 * SPACING * (SIDE - 1) as f32;

pub fn ease(start: f32, end: f32, x: f32) -> f32 {
    let t = ((x - start) / (end - start)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// From 0 to about 1. Folded noise makes ridges, and each layer counts most where the last was high.
fn crags(at: Vec2) -> f32 {
    let (mut place, mut sum, mut strength, mut exposure) = (at, 0.0, 0.55, 1.0);
    for layer in 0..5 {
        // A fold is rounded over a few samples, since they could only draw a sharper one as a saw.
        let folded = noise(place, 5 + 97 * layer).hypot(0.025 * 2f32.powi(layer as i32));
        let ridge = (1.0 - folded).max(0.0).powi(2) * exposure;
        sum += strength * ridge;
        (exposure, strength) = ((1.6 * ridge).clamp(0.25, 1.0), 0.41 * strength);
        place = Mat2::from_cols_array(&[1.66, 1.2, -1.2, 1.66]) * place;
    }
    sum
}

fn height(at: Vec2) -> f32 {
    let bent = at + 22.0 * vec2(noise(at / 130.0, 11), noise(at / 130.0, 23));
    // 1 on the shore of a lake that runs north-east.
    let away = (Vec2::from_angle(-0.5).rotate(bent - vec2(48.0, -78.0)) / vec2(78.0, 135.0)).length();
    let shore = 4.0 * ((away - 1.0) * 2.2).tanh() + 0.9 * noise(at / 17.0, 3) * ease(0.6, 1.3, away);
    // The hills are low in the west, which lets the evening sun in, and sink again at the edge of the map.
    let range =
        (45.0 + 125.0 * ease(-260.0, 160.0, at.x - 0.35 * at.y)) * ease(REACH, 0.72 * REACH, at.abs().max_element());
    let rise = ease(1.0, 3.3, away);
    let natural =
        shore + 7.0 * ease(1.1, 2.2, away) + range * rise * (0.28 + 0.85 * crags(bent / 210.0 + 4.2) * rise.sqrt());
    let from_ruin = (at / vec2(1.0, 1.3)).length() + 2.5 * noise(at / 13.0, 7);
    let headland = ruin::FLOOR - 1.0 + 0.12 * noise(at / 3.0, 9);
    natural + (headland - natural) * ease(27.0, 9.0, from_ruin)
}

pub struct Land {
    pub heights: Vec<f32>,
}

fn place_of(sample: usize) -> Vec2 {
    vec2((sample % SIDE) as f32, (sample / SIDE) as f32) * SPACING - REACH
}

impl Land {
    pub fn new() -> Self {
        Self { heights: each_texel([SIDE; 2], |_, sample| height(place_of(sample))) }
    }

    pub fn highest(&self) -> f32 {
        self.heights.iter().copied().fold(0.0, f32::max)
    }

    pub fn height_at(&self, place: Vec2) -> f32 {
        let at = ((place + REACH) / SPACING).clamp(Vec2::ZERO, Vec2::splat(SIDE as f32 - 1.001));
        let (first, t) = (at.y as usize * SIDE + at.x as usize, at.fract());
        let [north, south] =
            [first, first + SIDE].map(|k| self.heights[k] + t.x * (self.heights[k + 1] - self.heights[k]));
        north + t.y * (south - north)
    }

    /// The rise for each metre east and south.
    pub fn slope_at(&self, place: Vec2) -> Vec2 {
        let rise = |way: Vec2| self.height_at(place + SPACING * way) - self.height_at(place - SPACING * way);
        vec2(rise(Vec2::X), rise(Vec2::Y)) / (2.0 * SPACING)
    }

    /// The skyline as the ruin sees it, in one direction.
    pub fn crest_toward(&self, way: Vec2) -> Vec2 {
        let steepness = |place: &Vec2| (self.height_at(*place) - ruin::FLOOR) / place.length();
        let along = (40..400).map(|step| step as f32 * SPACING * way);
        along.max_by(|a, b| steepness(a).total_cmp(&steepness(b))).unwrap_or_default()
    }

    /// What `chart_at` reads.
    pub fn chart(&self) -> Vec<[u8; 4]> {
        each_texel([SIDE; 2], |_, sample| {
            let (place, height) = (place_of(sample), self.heights[sample]);
            let slope = self.slope_at(place);
            let normal = vec3(-slope.x, 1.0, -slope.y).normalize();
            let around = [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y].map(|way| self.height_at(place + 7.0 * way));
            let hollow = 0.25 * around.iter().sum::<f32>() - height;
            let root = 0.15 + (height.abs() / 280.0).sqrt().copysign(height);
            [0.5 + 0.5 * normal.x, 0.5 + 0.5 * normal.z, 0.5 + 0.3 * hollow, root].map(|x| (255.0 * x).round() as u8)
        })
    }
}
