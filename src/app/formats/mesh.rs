use std::collections::HashMap;

use glam::Vec3;

/// Evaluated geometry, ready to be written.
#[derive(Default)]
pub struct Mesh {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    /// Three indices each.
    pub triangles: Vec<u32>,
    /// Two indices each.
    pub lines: Vec<u32>,
}

/// A position's exact bits, with −0 counted as 0.
pub fn position_key(position: Vec3) -> [u32; 3] {
    (position + 0.0).to_array().map(f32::to_bits)
}

/// The least and the greatest of each coordinate.
pub fn bounds(points: impl Iterator<Item = Vec3>) -> [Vec3; 2] {
    points.fold([Vec3::MAX, Vec3::MIN], |[low, high], point| [low.min(point), high.max(point)])
}

impl Mesh {
    /// Merges vertices whose positions have the same bits, and averages their normals.
    pub fn welded(mut self) -> Self {
        let mut seen = HashMap::with_capacity(self.positions.len());
        let (mut positions, mut normals) = (Vec::new(), Vec::<Vec3>::new());
        let mut merge = |(&position, &normal): (&Vec3, &Vec3)| {
            let index = *seen.entry(position_key(position)).or_insert(positions.len() as u32);
            match normals.get_mut(index as usize) {
                Some(sum) => *sum += normal,
                None => {
                    positions.push(position);
                    normals.push(normal);
                }
            }
            index
        };
        let merged: Vec<u32> = self.positions.iter().zip(&self.normals).map(&mut merge).collect();
        self.triangles.iter_mut().chain(&mut self.lines).for_each(|index| *index = merged[*index as usize]);
        Self { positions, normals: normals.into_iter().map(|sum| sum.normalize_or(Vec3::Y)).collect(), ..self }
    }

    pub fn corners(&self) -> &[[u32; 3]] {
        self.triangles.as_chunks().0
    }
}
