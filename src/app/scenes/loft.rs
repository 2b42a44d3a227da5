//! Modelling with Bézier patches: a smooth skin over a row of elliptical rings.

use glam::Vec3;

use crate::formats::model::patches::Patch;

/// An ellipse, as its centre and two half axes. Zero axes close the skin to a point.
#[derive(Clone, Copy)]
pub struct Ring(pub Vec3, pub Vec3, pub Vec3);

/// The rings are the control points of a cubic B-spline along the skin, which starts and ends on the
/// outer ones. The skin faces outward if the rings advance along `first axis × second axis`.
pub fn loft(rings: &[Ring]) -> Vec<Patch> {
    // Handles of this length make a cubic within 0.03% of a quarter circle.
    const HANDLE: f32 = 0.552_284_8;
    const QUARTER: [[f32; 2]; 3] = [[1.0, 0.0], [1.0, HANDLE], [HANDLE, 1.0]];
    let around = |step: usize| {
        let [x, y] = (0..step % 12 / 3).fold(QUARTER[step % 3], |[x, y], _| [-y, x]);
        bezier_spans(&rings.iter().map(|&Ring(centre, a, b)| centre + x * a + y * b).collect::<Vec<_>>())
    };
    let columns: Vec<_> = (0..=12).map(around).collect();
    let patch = |span: usize, quarter: usize| std::array::from_fn(|k| columns[3 * quarter + k % 4][span][k / 4]);
    (0..rings.len() - 1).flat_map(|span| (0..4).map(move |quarter| patch(span, quarter))).collect()
}

fn bezier_spans(points: &[Vec3]) -> Vec<[Vec3; 4]> {
    let third = |from: usize, to: usize| points[from] + (points[to] - points[from]) / 3.0;
    let joint =
        |k: usize| if k == 0 || k + 1 == points.len() { points[k] } else { third(k, k - 1).midpoint(third(k, k + 1)) };
    (0..points.len() - 1).map(|k| [joint(k), third(k, k + 1), third(k + 1, k), joint(k + 1)]).collect()
}
