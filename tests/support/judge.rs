//! How many triangles a surface needs: what bisection of right triangles takes, when it may measure each one's true
//! error on screen. It minds neither cracks nor depth, so no real mesh can do quite as well.

use glam::{DMat4, DVec2, DVec3, Vec4Swizzles};

/// The samples along a triangle's side.
const STEPS: u32 = 12;

pub struct Judge<'a> {
    pub camera: DMat4,
    pub size: DVec2,
    /// The surface, by texture coordinates.
    pub truth: &'a dyn Fn(DVec2) -> DVec3,
}

impl Judge<'_> {
    /// The most pixels between a flat triangle and the surface, or `None` if no part of either is in view.
    pub fn error(&self, uvs: [DVec2; 3], corners: [DVec3; 3]) -> Option<f64> {
        let lattice = (0..=STEPS).flat_map(|a| (0..=STEPS - a).map(move |b| [a, b, STEPS - a - b]));
        let at = |steps: [u32; 3]| {
            let weights = steps.map(|step| f64::from(step) / f64::from(STEPS));
            let flat: DVec3 = (0..3).map(|k| corners[k] * weights[k]).sum();
            let [drawn, right] = [flat, (self.truth)((0..3).map(|k| uvs[k] * weights[k]).sum())]
                .map(|point| self.camera * point.extend(1.0));
            let is_seen = [drawn, right].iter().any(|clip| clip.xy().abs().max_element() < clip.w && clip.z > 0.0);
            is_seen.then(|| ((drawn.xy() / drawn.w - right.xy() / right.w) * 0.5 * self.size).length())
        };
        lattice.filter_map(at).reduce(f64::max)
    }

    /// The first two corners are the ends of the long side.
    pub fn count(&self, uvs: [DVec2; 3], allowed: f64) -> u64 {
        let [a, b, c] = uvs;
        let halves = || [[c, a], [b, c]].map(|[from, to]| self.count([from, to, a.midpoint(b)], allowed)).iter().sum();
        match self.error(uvs, uvs.map(self.truth)) {
            Some(error) if error <= allowed || a.distance(b) < 1e-6 => 1,
            // A large triangle may be in view between its samples.
            None if a.distance(b) < 0.02 => 0,
            _ => halves(),
        }
    }

    /// For the unit square.
    pub fn count_square(&self, allowed: f64) -> u64 {
        self.count([DVec2::ZERO, DVec2::ONE, DVec2::Y], allowed)
            + self.count([DVec2::ONE, DVec2::ZERO, DVec2::X], allowed)
    }
}
