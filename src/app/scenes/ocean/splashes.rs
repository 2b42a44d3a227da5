//! The pointer's splashes, and finding the water under it.

use std::collections::VecDeque;

use glam::{DVec2, DVec3, Vec2, Vec3Swizzles, Vec4};

use super::spectrum::{Wave, frequency};
use crate::render::Ray;

pub const MOST_SPLASHES: usize = 48;
/// As in `splashes.wgsl`.
const SECONDS: f32 = 4.0;
const RING_HEIGHT: f32 = 0.028;
/// Further off than so many metres, a drag orbits.
const REACH: f64 = 45.0;

struct Splash {
    rest: Vec2,
    size: f32,
    age: f32,
}

/// The newest first.
#[derive(Default)]
pub struct Splashes(VecDeque<Splash>);

impl Splashes {
    pub fn add(&mut self, rest: Vec2, size: f32) {
        self.0.push_front(Splash { rest, size, age: 0.0 });
        self.0.truncate(MOST_SPLASHES);
    }

    /// A drag leaves a splash only when it has moved on from the last, or that one has spread.
    pub fn follow(&mut self, rest: Vec2, size: f32) {
        if self.0.front().is_none_or(|last| last.rest.distance(rest) > 0.35 * size || last.age > 0.5) {
            self.add(rest, size);
        }
    }

    pub fn age(&mut self, seconds: f32) {
        self.0.iter_mut().for_each(|splash| splash.age += seconds);
        self.0.retain(|splash| splash.age < SECONDS);
    }

    pub fn most_height(&self) -> f32 {
        self.0.iter().map(|splash| RING_HEIGHT * splash.size * (-0.6 * splash.age).exp()).sum()
    }

    /// `splashes` in `sea.wgsl`.
    pub fn measured_from(&self, origin: Vec2) -> [Vec4; MOST_SPLASHES] {
        let packed = |splash: &Splash| (splash.rest - origin).extend(splash.age).extend(splash.size);
        std::array::from_fn(|k| self.0.get(k).map_or(Vec4::ZERO, packed))
    }
}

/// The highest waves, added up on the CPU, so that a press need not wait for the GPU.
#[derive(Default)]
pub struct RoughSea {
    waves: Vec<Wave>,
    choppiness: f64,
    pub seconds: f64,
}

impl RoughSea {
    pub fn new(mut waves: Vec<Wave>, choppiness: f32) -> Self {
        const KEPT: usize = 1500;
        waves.select_nth_unstable_by(KEPT, |a, b| b.amplitude.total_cmp(&a.amplitude));
        waves.truncate(KEPT);
        Self { waves, choppiness: choppiness.into(), seconds: 0.0 }
    }

    fn shift(&self, rest: DVec2) -> DVec3 {
        let of = |wave: &Wave| {
            let wavenumber = wave.vector.length();
            let (sine, cosine) = (wave.vector.dot(rest) - frequency(wavenumber) * self.seconds + wave.phase).sin_cos();
            let sideways = -self.choppiness * sine / wavenumber * wave.vector;
            wave.amplitude * DVec3::new(sideways.x, cosine, sideways.y)
        };
        self.waves.iter().map(of).sum()
    }

    /// The rest of the first water along a ray, from above or below, and how far away it is.
    pub fn under(&self, ray: Ray) -> Option<(Vec2, f32)> {
        let (start, direction) = (ray.origin.as_dvec3(), ray.direction.as_dvec3().normalize());
        let (mut way, mut shift, mut side) = (0.0, DVec3::ZERO, None);
        while way < REACH {
            let point = start + way * direction;
            // The water over a place has come from beside it, by much the same as a step ago.
            for _ in 0..if side.is_none() { 4 } else { 1 } {
                shift = self.shift(point.xz() - shift.xz());
            }
            let gap = (point.y - shift.y) * *side.get_or_insert((point.y - shift.y).signum());
            if gap < 0.01 {
                return Some(((point.xz() - shift.xz()).as_vec2(), way as f32));
            }
            way += (gap / (direction.y.abs() + 0.5)).max(0.02 * way).max(0.02);
        }
        None
    }
}

#[test]
fn the_water_that_is_found_lies_along_the_ray() {
    let waves = super::spectrum::Weather { wind: 9.0, heading: 1.0, fetch: 1e5, swell: 0.8 }.waves(1);
    let whole = RoughSea { waves: waves.clone(), choppiness: 1.0, seconds: 7.0 };
    let rough = RoughSea { seconds: 7.0, ..RoughSea::new(waves, 1.0) };
    let mut random = fastrand::Rng::with_seed(1);
    for height in [4.0, 9.0, -5.0].repeat(4) {
        let origin = glam::vec3(900.0 * random.f32(), height, 900.0 * random.f32());
        let direction = glam::vec3(random.f32() - 0.5, -0.1 * height, 1.0).normalize();
        let (rest, away) = rough.under(Ray { origin, direction }).unwrap();
        let point = glam::vec3(rest.x, 0.0, rest.y) + whole.shift(rest.into()).as_vec3();
        assert!(point.distance(origin + away * direction) < 0.5, "{point} from {origin}");
        assert!(rough.under(Ray { origin, direction: -direction }).is_none());
    }
}
