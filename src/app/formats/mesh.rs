use std::collections::{BTreeMap, HashMap};

use glam::{DVec3, Vec2, Vec3};

/// What a model says of a vertex, besides where it is.
#[derive(Clone, Copy, Default)]
pub struct Label {
    pub uv: Vec2,
    /// Its instance, and its face there.
    pub copy: u32,
    pub face: u32,
}

/// Evaluated geometry, ready to be written.
#[derive(Default)]
pub struct Mesh {
    /// What the positions count from.
    pub origin: DVec3,
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    /// Three indices each.
    pub triangles: Vec<u32>,
    /// Two indices each.
    pub lines: Vec<u32>,
    /// Each corner with a normal of its own, by its place in `triangles`, in order.
    pub creased: Vec<(usize, Vec3)>,
    /// None, or one for each vertex. Once it is welded, one for each of the triangles' corners.
    pub labels: Vec<Label>,
}

/// The cosine of half a degree. A corner whose normal is further than that from its vertex's is on a crease.
const SMOOTH: f32 = 0.999_96;

/// A position's exact bits, with −0 counted as 0.
pub fn position_key(position: Vec3) -> [u32; 3] {
    (position + 0.0).to_array().map(f32::to_bits)
}

/// The least and the greatest of each coordinate.
pub fn bounds(points: impl Iterator<Item = Vec3>) -> [Vec3; 2] {
    points.fold([Vec3::MAX, Vec3::MIN], |[low, high], point| [low.min(point), high.max(point)])
}

fn drop_collapsed<const N: usize>(indices: &mut Vec<u32>, merged: &[u32]) {
    let is_whole =
        |corners: &&[u32; N]| (0..N).all(|k| merged[corners[k] as usize] != merged[corners[(k + 1) % N] as usize]);
    *indices = indices.as_chunks().0.iter().filter(is_whole).flatten().copied().collect();
}

impl Mesh {
    /// Merges vertices whose positions have the same bits, and averages their normals. A triangle or a line that then
    /// has a vertex twice is dropped, since other programs take it for a hole.
    pub fn welded(mut self, keeps_creases: bool) -> Self {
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
        let normals: Vec<Vec3> = normals.into_iter().map(|sum| sum.normalize_or(Vec3::Y)).collect();
        drop_collapsed::<3>(&mut self.triangles, &merged);
        drop_collapsed::<2>(&mut self.lines, &merged);
        if !self.labels.is_empty() {
            self.labels = self.triangles.iter().map(|&index| self.labels[index as usize]).collect();
        }
        if keeps_creases {
            let own_normal = |(corner, &index): (usize, &u32)| {
                let own = self.normals[index as usize];
                (own.dot(normals[merged[index as usize] as usize]) < SMOOTH).then_some((corner, own))
            };
            self.creased = self.triangles.iter().enumerate().filter_map(own_normal).collect();
        }
        self.triangles.iter_mut().chain(&mut self.lines).for_each(|index| *index = merged[*index as usize]);
        Self { positions, normals, ..self }
    }

    pub fn append(&mut self, other: Self) {
        let base = self.positions.len() as u32;
        self.positions.extend(other.positions);
        self.normals.extend(other.normals);
        self.labels.extend(other.labels);
        self.triangles.extend(other.triangles.iter().map(|index| base + index));
        self.lines.extend(other.lines.iter().map(|index| base + index));
    }

    /// One mesh for each instance of a labelled one that has yet to be welded, in their order.
    pub fn by_instance(self) -> Vec<Self> {
        let (mut parts, mut numbers) = (BTreeMap::<u32, Self>::new(), vec![u32::MAX; self.positions.len()]);
        for &index in &self.triangles {
            let (label, number) = (self.labels[index as usize], &mut numbers[index as usize]);
            let part = parts.entry(label.copy).or_default();
            if *number == u32::MAX {
                *number = part.positions.len() as u32;
                part.positions.push(self.positions[index as usize]);
                part.normals.push(self.normals[index as usize]);
                part.labels.push(label);
            }
            part.triangles.push(*number);
        }
        parts.into_values().collect()
    }

    /// Texture coordinates that are all the same are as good as none.
    pub fn has_uvs(&self) -> bool {
        self.labels.iter().any(|label| label.uv != self.labels[0].uv)
    }

    pub fn primitives(&self) -> usize {
        self.triangles.len() / 3 + self.lines.len() / 2
    }

    pub fn corners(&self) -> &[[u32; 3]] {
        self.triangles.as_chunks().0
    }
}
