//! Coarser and coarser versions of a mesh, for when it is far away. Quadric edge collapses (Garland and Heckbert, 1997)
//! make them. The quadrics' own error is a mean, so each level's distance from a finer one is measured here.

use std::collections::VecDeque;

use optimesh::simplifier::{SIMPLIFY_LOCK_BORDER, SIMPLIFY_REGULARIZE_LIGHT, SimplifyTarget, VertexData, simplify};

use super::vectors::{Point, between, cross, distance, dot, minus};
use super::weld::{NO_CORNER, fans};

/// Colours and normals go with the vertices. So each must have one that is kept within this many times the error, and
/// a normal that is wrong for its triangle may spread no further.
const DRIFT: f32 = 8.0;
const FEWEST_TRIANGLES: usize = 4;
/// Most instances take a level of fewer triangles than this. So those lie closer together, and are all measured against
/// one level, lest their errors add up.
const FEW: usize = 256;

fn distance_to_triangle(point: Point, [a, b, c]: [Point; 3]) -> f32 {
    let (normal, sides) = (cross(minus(b, a), minus(c, a)), [(a, b), (b, c), (c, a)]);
    if sides.iter().all(|&(from, to)| dot(cross(minus(to, from), minus(point, from)), normal) > 0.0) {
        return dot(minus(point, a), normal).abs() / dot(normal, normal).sqrt();
    }
    let to_side = |(from, to): (Point, Point)| {
        let along = dot(minus(point, from), minus(to, from)) / dot(minus(to, from), minus(to, from)).max(1e-36);
        distance(point, between(from, to, along.clamp(0.0, 1.0)))
    };
    sides.map(to_side).into_iter().fold(f32::INFINITY, f32::min)
}

/// Triangles whose vertices are joined by place, with the triangles around each vertex.
struct Joined<'a> {
    points: &'a [Point],
    triangles: Vec<[u32; 3]>,
    fans: Vec<u32>,
}

impl<'a> Joined<'a> {
    fn new(points: &'a [Point], owners: &[u32], indices: &[u32]) -> Self {
        let triangles = indices.as_chunks().0.iter().map(|corners| corners.map(|index| owners[index as usize]));
        Self { points, triangles: triangles.collect(), fans: fans(owners, indices) }
    }

    fn around(&self, vertex: u32) -> impl Iterator<Item = [u32; 3]> {
        let link = |at: usize| Some(self.fans[at]).filter(|&corner| corner != NO_CORNER);
        let first = link(3 * self.triangles.len() + vertex as usize);
        std::iter::successors(first, move |&corner| link(corner as usize))
            .map(|corner| self.triangles[corner as usize / 3])
    }

    /// `worst`, or the distance to `point` if that is more. It walks downhill from the vertex `start`, so it may find
    /// too much but never too little.
    fn worse(&self, worst: f32, point: Point, start: u32) -> f32 {
        let (mut least, mut nearest) = (f32::INFINITY, [start; 3]);
        loop {
            let from = nearest;
            for triangle in from.into_iter().flat_map(|corner| self.around(corner)) {
                let gap = distance_to_triangle(point, triangle.map(|corner| self.points[corner as usize]));
                if gap <= worst {
                    return worst;
                } else if gap < least {
                    (least, nearest) = (gap, triangle);
                }
            }
            if nearest == from {
                return least;
            }
        }
    }

    /// The Hausdorff distance to a `coarse` mesh that has some of its vertices, and how far those that it lacks are
    /// from one that it has. Both are infinite if a whole part has gone.
    fn gaps_to(&self, coarse: &Self) -> [f32; 2] {
        let at = |vertex: u32| self.points[vertex as usize];
        // Each vertex's nearest among those that are kept, spread outward along the edges.
        let (mut nearest, mut waiting) = (vec![(f32::INFINITY, 0); self.points.len()], VecDeque::new());
        for &kept in coarse.triangles.as_flattened() {
            if std::mem::replace(&mut nearest[kept as usize], (0.0, kept)).0 != 0.0 {
                waiting.push_back(kept);
            }
        }
        while let Some(vertex) = waiting.pop_front() {
            let kept = nearest[vertex as usize].1;
            for other in self.around(vertex).flatten() {
                if nearest[other as usize].0 > 0.0 && distance(at(other), at(kept)) < nearest[other as usize].0 {
                    nearest[other as usize] = (distance(at(other), at(kept)), kept);
                    waiting.push_back(other);
                }
            }
        }
        let (mut gap, mut drift) = (0.0, 0f32);
        for (vertex, &(away, kept)) in (0..).zip(&nearest).filter(|&(vertex, _)| self.around(vertex).next().is_some()) {
            if away.is_infinite() {
                return [away; 2];
            } else if away > gap {
                gap = coarse.worse(gap, at(vertex), kept);
            }
            drift = drift.max(away);
        }
        // A lattice on each triangle, with a margin for what lies between its points.
        let (steps, margin) = if coarse.triangles.len() > FEW { (3u8, 1.25) } else { (5, 1.08) };
        for &[a, b, c] in &coarse.triangles {
            for (i, j) in (0..steps).flat_map(|i| (0..=steps - i).map(move |j| (i, j))) {
                let on_side = between(at(a), at(b), f32::from(j) / f32::from(steps - i));
                gap = self.worse(gap, between(on_side, at(c), f32::from(i) / f32::from(steps)), a);
            }
        }
        [margin * gap, drift]
    }
}

/// By area, and of no set length.
fn normals_of(points: &[Point], indices: &[u32]) -> Vec<Point> {
    let mut normals = vec![[0.0; 3]; points.len()];
    for corners in indices.as_chunks::<3>().0 {
        let [a, b, c] = corners.map(|index| points[index as usize]);
        for &index in corners {
            normals[index as usize] = minus(normals[index as usize], cross(minus(c, a), minus(b, a)));
        }
    }
    normals
}

/// The most that a triangle's width comes to, times the sine of a corner's normal against its own. It is large where a
/// bevel has gone and left its normal to a wide face.
fn smear(points: &[Point], normals: &[Point], indices: &[u32]) -> f32 {
    let of_triangle = |corners: &[u32; 3]| {
        let [a, b, c] = corners.map(|index| points[index as usize]);
        let own = cross(minus(b, a), minus(c, a));
        let width = distance(own, [0.0; 3]) / distance(a, b).max(distance(b, c)).max(distance(c, a));
        let cosine = |normal: Point| dot(own, normal) / distance(own, [0.0; 3]) / distance(normal, [0.0; 3]);
        let least = corners.iter().map(|&index| cosine(normals[index as usize])).fold(1.0, f32::min).max(0.0);
        2.0 * width * (1.0 - least * least).sqrt()
    };
    indices.as_chunks().0.iter().map(of_triangle).fold(0.0, f32::max)
}

/// Each level's indices, with how far it may be from the mesh. Each has a third or a half of the triangles of the last.
/// Borders stay as they are, so meshes that meet go on meeting, and seams stay seams.
pub fn levels(positions: &[Point], owners: &[u32], indices: &[u32]) -> Vec<(Vec<u32>, f32)> {
    // In a unit box, no product of lengths leaves the range of an f32.
    let first = positions[indices[0] as usize];
    let size = indices
        .iter()
        .flat_map(|&index| minus(positions[index as usize], first))
        .fold(0f32, |most, x| most.max(x.abs()));
    if !size.is_normal() {
        return Vec::new();
    }
    let points: Vec<_> = positions.iter().map(|&point| minus(point, first).map(|x| x / size)).collect();
    let vertices = VertexData { positions: positions.as_flattened(), count: positions.len(), stride: 12 };
    let (mut levels, mut fine, mut sums) =
        (Vec::<(Vec<u32>, f32)>::new(), Joined::new(&points, owners, indices), [0.0; 2]);
    let normals = normals_of(&points, indices);
    loop {
        let last = levels.last().map_or(indices, |level| &level.0);
        let target = SimplifyTarget {
            target_index_count: 3 * (last.len() / if last.len() > 3 * FEW { 9 } else { 6 }).max(FEWEST_TRIANGLES),
            target_error: 1.0,
            options: SIMPLIFY_LOCK_BORDER | SIMPLIFY_REGULARIZE_LIGHT,
        };
        let mut fewer = vec![0; last.len()];
        let count = simplify(&mut fewer, last, &vertices, &target).0;
        fewer.truncate(count);
        if count < 3 * FEWEST_TRIANGLES || 4 * count > 3 * last.len() {
            return levels;
        }
        let coarse = Joined::new(&points, owners, &fewer);
        let [gap, drift] = fine.gaps_to(&coarse);
        if !gap.is_finite() {
            return levels;
        }
        let own = [sums[0] + gap, (sums[1] + drift / DRIFT).max(smear(&points, &normals, &fewer) / DRIFT)];
        if fine.triangles.len() > FEW {
            (fine, sums) = (coarse, own);
        }
        levels.push((fewer, size * own[0].max(own[1])));
    }
}
