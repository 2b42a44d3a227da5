//! A thousand kilometres of land, a sample every 25 cm, made from noise a tile at a time.
//!
//! A tile leaves out the layers that are too fine for its samples, so it costs the same at every level.

use anyhow::Result;
use glam::{DVec2, Vec2, Vec3, vec2};
use patchwave::{Tile, TileId};

use crate::formats::height_map::{Layout, MOST_SAMPLES, Summary};

const SPACING: f64 = 0.25;
const REACH: f64 = 0.5 * SPACING * (MOST_SAMPLES - 1) as f64;
/// The sea is drawn flat, and its shading reads the depth from what is left of it: see `continent.wgsl`.
const DEPTH_SHARE: f32 = 0.004;
const DEEPEST: f32 = 250.0;
const HIGHEST: f32 = 6000.0;
/// Each layer of boulders: the width of the squares that hold one at most, and the share of them that do.
const BOULDERS: [(f64, f32); 3] = [(19.0, 0.4), (7.3, 0.4), (3.7, 0.25)];

pub struct Continent {
    seed: u32,
}

/// A height, and how it rises eastward and southward.
#[derive(Clone, Copy, Default)]
struct Slope {
    height: f32,
    rise: Vec2,
}

fn ease(from: f32, to: f32, at: f32) -> f32 {
    let t = ((at - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// A wave from −1 to 1 with a period of 1, and its slope over 2π. Crests are sharper than troughs.
fn crest(phase: f32) -> (f32, f32) {
    let t = 2.0 * (phase - ((phase + 16.5) as i32 - 16) as f32);
    let away = (0.98 * t * t + 0.02).sqrt();
    (2.7 * (1.0 - away).powi(2) - 0.85, -1.68 * (1.0 - away) * t / away)
}

impl Continent {
    pub fn new(seed: u64) -> Self {
        Self { seed: fastrand::Rng::with_seed(seed).u32(..) }
    }

    pub fn summary() -> Summary {
        let layout = Layout { spacing: Some([SPACING; 2]), unit: Some(1.0), ..Layout::default() };
        let (size, outline) = ([MOST_SAMPLES; 2], [[0; 2], [MOST_SAMPLES - 1; 2]]);
        Summary { size, layout, outline, min: -DEPTH_SHARE * DEEPEST, max: HIGHEST, ..Summary::default() }
    }

    /// Random bits for the corners of the lattice's square that holds a point, and where the point is in it.
    fn square(&self, at: DVec2, layer: u32) -> ([u32; 4], Vec2) {
        let at = at + f64::from(1 << 24) + 0.37 * f64::from(layer);
        let [x, y] = [at.x as u32, at.y as u32];
        let bits = |[dx, dy]: [u32; 2]| {
            let mixed = (x + dx).wrapping_mul(0x9e37_79b1) ^ (y + dy).wrapping_mul(0x85eb_ca77);
            let mixed = (mixed ^ self.seed.wrapping_add(layer.wrapping_mul(0x68e3_1da5))).wrapping_mul(0x2c1b_3c6d);
            (mixed ^ (mixed >> 15)).wrapping_mul(0x297a_2d39)
        };
        ([bits([0, 0]), bits([1, 0]), bits([0, 1]), bits([1, 1])], (at - DVec2::new(x.into(), y.into())).as_vec2())
    }

    /// Gradient noise of about ±1, with bumps so many metres wide. Each layer's lattice is turned its own way.
    fn noise(&self, place: DVec2, width: f64, layer: u32) -> Slope {
        const TURNS: [[f64; 2]; 5] = [[1.0, 0.0], [0.8, 0.6], [0.28, 0.96], [0.96, 0.28], [0.6, 0.8]];
        let turn = DVec2::from(TURNS[layer as usize % 5]);
        let (bits, t) = self.square(turn.rotate(place) / width, layer);
        let slope = |k: usize| vec2((bits[k] >> 24) as f32, (bits[k] >> 16 & 255) as f32) / 64.0 - 2.0;
        let [p, q, r, s] = [slope(0), slope(1), slope(2), slope(3)];
        let [a, b, c, d] = [p.dot(t), q.dot(t - Vec2::X), r.dot(t - Vec2::Y), s.dot(t - 1.0)];
        let (blend, quickening) = (t * t * t * (t * (t * 6.0 - 15.0) + 10.0), 30.0 * t * t * (t * (t - 2.0) + 1.0));
        let twist = a - b - c + d;
        let rise = p.lerp(q, blend.x).lerp(r.lerp(s, blend.x), blend.y)
            + quickening * vec2(b - a + twist * blend.y, c - a + twist * blend.x);
        Slope {
            height: a + (b - a) * blend.x + (c - a) * blend.y + twist * blend.x * blend.y,
            rise: (turn.as_vec2() * vec2(1.0, -1.0)).rotate(rise) / width as f32,
        }
    }

    /// Spurs and gullies of about ±1, so many metres apart, that lie side by side along `across`.
    fn gullies(&self, place: DVec2, width: f64, across: Vec2, layer: u32) -> Slope {
        let (bits, t) = self.square(place / (1.1 * width), layer);
        let (blend, mut sum) = (t * t * (3.0 - 2.0 * t), Vec2::ZERO);
        for (k, bits) in bits.into_iter().enumerate() {
            let corner = vec2((k % 2) as f32, (k / 2) as f32);
            let share = (1.0 - (corner - blend).abs()).element_product();
            sum += share * Vec2::from(crest(1.1 * (t - corner).dot(across) + (bits >> 24) as f32 / 400.0));
        }
        Slope { height: sum.x, rise: across * sum.y * std::f32::consts::TAU / width as f32 }
    }

    /// In metres, with the layers that samples so far apart can hold; and how likely boulders are there.
    fn ground(&self, place: DVec2, spacing: f64) -> (f32, f32) {
        let share = |width: f64| ((width / spacing) as f32 / 2.0 - 1.0).clamp(0.0, 1.0);
        let broad = |width: f64, layer: u32| self.noise(place, width, layer).height;
        let bent = place + 30e3 * DVec2::new(broad(110e3, 1).into(), broad(110e3, 2).into());
        let bent_by = |width: f64, layer: u32| self.noise(bent, width, layer).height;
        let from_middle = (place.length() / REACH) as f32;
        let inland = 0.42 - 1.25 * from_middle.powi(3)
            + 0.5 * bent_by(270e3, 3)
            + 0.27 * bent_by(95e3, 4)
            + 0.1 * bent_by(31e3, 5);
        let range = ease(0.6, 0.05, (bent_by(230e3, 6) + 0.35 * bent_by(70e3, 7)).abs()).powi(2);
        let relief = (420.0 + 2700.0 * range) * ease(-0.5, 0.05, inland) * ease(1.0, 0.85, from_middle);

        // Folded noise makes ridges. Each layer counts most where the last was high, which leaves valleys smooth.
        let (mut shape, mut exposure) = (Slope::default(), 1.0);
        for (layer, (width, weight)) in (8..).zip([(17e3, 0.8), (7.3e3, 0.42), (3.3e3, 0.15)]) {
            let (own, shown) = (self.noise(place, width, layer), share(0.7 * width));
            let fold = (own.height * own.height + 0.001).sqrt();
            let (ridge, weight) = ((1.0 - 0.85 * fold).max(0.0), weight * exposure);
            shape.height += weight * (shown * ridge.powi(3) + (1.0 - shown) * 0.42);
            shape.rise -= weight * shown * 2.55 * ridge * ridge * own.height / fold * own.rise;
            exposure = 0.2 + shape.height.min(0.8);
        }
        let floor = 2200.0 * inland.min(0.0) + 650.0 * inland.max(0.0) * (0.3 + range) - 0.2 * relief;
        let mut land = Slope { height: floor + relief * shape.height, rise: relief * shape.rise };

        // Each layer of gullies runs down the slopes that the last has left, so they branch as streams do.
        let mut width = 2100.0;
        for layer in (11..17).take_while(|layer| 2100.0 / 2.13f64.powi(layer - 11) > 2.0 * spacing) {
            let steepness = land.rise.length();
            let own = self.gullies(place, width, land.rise.perp() / (steepness + 0.02), layer as u32);
            let depth =
                width as f32 * share(width) * (0.125 * 0.8f32.powi(layer - 11)) * steepness / (0.55 + steepness);
            land = Slope { height: land.height + depth * own.height, rise: land.rise + depth * own.rise };
            width /= 2.13;
        }
        let steep = ease(0.6, 1.5, land.rise.length());
        let mut width = 1300.0;
        for layer in (20..29).take_while(|layer| 1300.0 / 2.45f64.powi(layer - 20) > 2.0 * spacing) {
            let rough = 0.009 + 0.03 * steep * ease(400.0, 60.0, width as f32);
            land.height += width as f32 * share(width) * rough * broad(width, layer as u32);
            width /= 2.45;
        }
        (land.height, ease(-0.25, 0.5, broad(90.0, 30) + 0.7 * range - 0.5) * (1.0 - steep))
    }

    /// How far a layer's boulder rises above the ground. It is a dome with flat faces cut from it.
    fn boulder(&self, place: DVec2, layer: usize, likely: f32) -> f32 {
        let (width, most) = BOULDERS[layer];
        let (bits, t) = self.square(place / width, 40 + layer as u32);
        let random = |k: u32| (bits[0].wrapping_mul(0x9e37_79b1u32.wrapping_pow(k + 1)) >> 20) as f32 / 4096.0;
        if random(0) > most * likely {
            return 0.0;
        }
        let radius = 0.1 + 0.14 * random(1) * random(2);
        let at = (t - 0.5 - (1.0 - 2.6 * radius) * (vec2(random(3), random(4)) - 0.5)) / radius;
        let dome = 1.6 * (1.0 - (at.length_squared() / 1.6).powi(2));
        let face = |k: u32| {
            0.95 + 0.22 * k as f32 + 0.5 * random(5 + k)
                - (0.25 + 0.35 * k as f32) * at.dot(Vec2::from_angle(2.4 * k as f32 + 6.0 * random(12)))
        };
        (0..6).map(face).fold(dome, f32::min).max(0.0) * radius * width as f32 * 0.85
    }

    fn height(&self, place: DVec2, spacing: f64) -> f32 {
        let (ground, likely) = self.ground(place, spacing);
        let layers = (0..BOULDERS.len()).filter(|&layer| BOULDERS[layer].0 > 8.0 * spacing);
        let height = ground + layers.map(|layer| self.boulder(place, layer, likely)).fold(0.0, f32::max);
        if height > 0.0 { height.min(HIGHEST) } else { DEPTH_SHARE * height.max(-DEEPEST) }
    }

    /// Its gap to the finest data is an estimate: what nine in ten of a few hundred samples keep within.
    pub fn tile(&self, id: TileId) -> Result<Tile> {
        const SIDE: usize = Tile::SAMPLES;
        let spacing = SPACING * f64::from(1 << id.level);
        let first = SPACING * DVec2::from(id.sample([0; 2], [MOST_SAMPLES as u32; 2]).map(f64::from)) - REACH;
        let place = |k: usize| first + spacing * DVec2::new((k % SIDE) as f64, (k / SIDE) as f64);
        let heights: Vec<_> = (0..SIDE * SIDE).map(|k| self.height(place(k), spacing)).collect();
        let cells = (0..SIDE * (SIDE - 1)).step_by(53).filter(|k| k % SIDE < SIDE - 1 && id.level > 0);
        let off = |k: usize| {
            let blended = 0.25 * (heights[k] + heights[k + 1] + heights[k + SIDE] + heights[k + SIDE + 1]);
            (self.height(place(k) + 0.5 * spacing, SPACING) - blended).abs()
        };
        let mut gaps: Vec<_> = cells.map(off).collect();
        gaps.sort_by(f32::total_cmp);
        // Boulders are too few for those samples to find.
        let has_land = heights.iter().any(|&height| height > 0.0);
        let boulders = if has_land { (0.15 * BOULDERS[0].0).min(0.5 * spacing) as f32 } else { 0.0 };
        Ok(Tile::new(heights, gaps.get(gaps.len() * 9 / 10).map_or(0.0, |gap| gap.max(boulders)))?)
    }

    /// The eye and the target: from over the water, toward the highest mountains that stand near any.
    pub fn first_view(&self) -> (Vec3, Vec3) {
        let toward = DVec2::new(-0.55, -0.835);
        let ahead = |place: DVec2, metres: f64| self.ground(place + metres * toward, 400.0).0;
        let merit = |place: DVec2| match [0.0, 2e3, 4e3].map(|metres| ahead(place, metres)) {
            near if near.iter().any(|&height| height > -5.0) => 0.0,
            _ => {
                ahead(place, 6e3).min(500.0) + [9e3, 12e3, 15e3].map(|metres| ahead(place, metres)).iter().sum::<f32>()
            }
        };
        let places = (0..200 * 200).map(|k| (DVec2::new(f64::from(k % 200), f64::from(k / 200)) / 100.0 - 1.0) * REACH);
        let best = places.map(|place| (merit(place), place)).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default().1;
        let at = |place: DVec2, height: f32| Vec3::new(place.x as f32, height, place.y as f32).round();
        (at(best, 1300.0), at(best + 5e3 * toward, 1000.0))
    }
}
