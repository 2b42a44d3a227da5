//! What one pass tessellates.

use glam::Vec3;

use crate::formats::bounds;
use crate::render::Tile;

#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Whole,
    /// Part of a picture.
    Tile(Tile),
    /// Part of an export.
    Box(Part),
}

/// A box, with its low faces and without its high ones. Each triangle belongs to the part that holds its middle.
#[derive(Clone, Copy, PartialEq)]
pub struct Part {
    pub low: Vec3,
    pub high: Vec3,
}

pub fn middle(corners: &[Vec3]) -> Vec3 {
    corners.iter().sum::<Vec3>() / corners.len() as f32
}

impl Part {
    pub const EVERYWHERE: Self = Self { low: Vec3::NEG_INFINITY, high: Vec3::INFINITY };

    pub fn holds(self, point: Vec3) -> bool {
        point.cmpge(self.low).all() && point.cmplt(self.high).all()
    }

    /// A little larger, so that no rounding drops a patch with a triangle that it holds.
    pub fn grown(self) -> Self {
        Self { low: self.low - 1e-5 * self.low.abs(), high: self.high + 1e-5 * self.high.abs() }
    }

    /// Two parts with half of `points` each.
    pub fn halves(self, mut points: Vec<Vec3>) -> Option<[Self; 2]> {
        points.retain(|&point| self.holds(point));
        let [least, most] = bounds(points.iter().copied());
        let axis = (most - least).max_position();
        points.sort_unstable_by(|a, b| a[axis].total_cmp(&b[axis]));
        let median = points.get(points.len() / 2)?[axis];
        let mut halves = [self; 2];
        (halves[0].high[axis], halves[1].low[axis]) = (median, median);
        (median > least[axis]).then_some(halves)
    }
}
