//! Morph targets. They change the coarse mesh before it is skinned.

use glam::{Vec3, Vec4};

use crate::formats::model::Morph;

/// `SkinPoint` in `skin.wgsl`: a position and a normal.
pub type SkinPoint = [Vec4; 2];

pub struct Morphing {
    morphs: Vec<Morph>,
    unmorphed: Vec<SkinPoint>,
    /// The weights that were last applied.
    applied: Vec<f32>,
}

impl Morphing {
    pub fn new(morphs: Vec<Morph>, unmorphed: Vec<SkinPoint>) -> Option<Self> {
        (!morphs.is_empty()).then(|| Self { morphs, unmorphed, applied: Vec::new() })
    }

    pub fn move_point(&mut self, index: usize, position: Vec3) {
        self.unmorphed[index][0] = position.extend(1.0);
        self.applied.clear();
    }

    /// The points, if they have changed.
    pub fn apply(&mut self, weights: Vec<f32>) -> Option<Vec<SkinPoint>> {
        if weights == self.applied {
            return None;
        }
        let mut points = self.unmorphed.clone();
        for (index, changes) in moves(&self.morphs, &weights) {
            points[index] = [0, 1].map(|k| points[index][k] + changes[k].extend(0.0));
        }
        self.applied = weights;
        Some(points)
    }
}

/// What each morph adds to each vertex's position and normal.
pub fn moves(morphs: &[Morph], weights: &[f32]) -> impl Iterator<Item = (usize, [Vec3; 2])> {
    morphs.iter().filter(|morph| weights[morph.weight] != 0.0).flat_map(|morph| {
        morph
            .moves
            .iter()
            .map(|&(index, changes)| (index as usize, changes.map(|change| weights[morph.weight] * change)))
    })
}
