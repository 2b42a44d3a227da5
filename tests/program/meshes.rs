//! Checks on exported meshes, welded by exact bits.

use std::collections::HashMap;

use glam::Vec3;

use crate::run::Obj;

/// The edges that are not walked equally often in each direction.
pub fn open_edges(mesh: &Obj) -> Vec<[Vec3; 2]> {
    let mut walked = HashMap::new();
    for corners in mesh.corners() {
        let [a, b, c] = corners.map(|corner| (corner + 0.0).to_array().map(f32::to_bits));
        for (from, to) in [(a, b), (b, c), (c, a)] {
            *walked.entry([from.min(to), from.max(to)]).or_insert(0) += from.cmp(&to) as i32;
        }
    }
    walked
        .into_iter()
        .filter(|edge| edge.1 != 0)
        .map(|(ends, _)| ends.map(|end| Vec3::from(end.map(f32::from_bits))))
        .collect()
}

pub fn bounds(points: &[Vec3]) -> [Vec3; 2] {
    points.iter().fold([Vec3::MAX, Vec3::MIN], |[low, high], &point| [low.min(point), high.max(point)])
}

pub fn area(mesh: &Obj) -> f32 {
    mesh.corners().map(|[a, b, c]| 0.5 * (b - a).cross(c - a).length()).sum()
}

pub fn volume(mesh: &Obj) -> f32 {
    mesh.corners().map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum()
}

/// A height field is open only along its outer border, and all its triangles face up.
pub fn assert_sound_height_field(mesh: &Obj, case: &str) {
    let [low, high] = bounds(&mesh.positions);
    let slack = 1e-6 * (high - low).max_element();
    for [a, b] in open_edges(mesh) {
        let on_border = [(0, low), (0, high), (2, low), (2, high)]
            .iter()
            .any(|&(axis, end)| (a[axis] - end[axis]).abs().max((b[axis] - end[axis]).abs()) <= slack);
        assert!(on_border, "{case}: a crack from {a} to {b}");
    }
    let mut area = 0.0;
    for [a, b, c] in mesh.corners().map(|corners| corners.map(|corner| corner.as_dvec3())) {
        let upward = (b - a).cross(c - a).y;
        // The fractional partitions have triangles of no area, which rounding can tip either way.
        assert!(upward >= -f64::from(slack) * a.distance(b).max(a.distance(c)), "{case}: a flipped triangle at {a}");
        area += 0.5 * upward;
    }
    assert!((area / f64::from((high.x - low.x) * (high.z - low.z)) - 1.0).abs() < 1e-4, "{case}: covers {area}");
}
