//! Our own Bézier model: a jug with a flared lip and two handles.

use glam::Vec3;

use crate::formats::model::patches::Patch;
use crate::scenes::loft::{Ring, loft};

/// Radius and height, up the outside, over the lip, and down the inside.
const PROFILE: &[[f32; 2]] = &[
    [0.0, 0.0],
    [0.3, 0.0],
    [0.36, 0.0],
    [0.33, 0.06],
    [0.15, 0.09],
    [0.17, 0.2],
    [0.45, 0.42],
    [0.66, 0.85],
    [0.56, 1.18],
    [0.2, 1.3],
    [0.17, 1.55],
    [0.25, 1.72],
    [0.39, 1.78],
    [0.37, 1.84],
    [0.2, 1.77],
    [0.13, 1.55],
    [0.13, 1.3],
    [0.0, 1.3],
];
/// The handle's path, with its thickness at each point.
const HANDLE: &[[f32; 3]] = &[
    [0.14, 1.56, 0.05],
    [0.3, 1.6, 0.034],
    [0.52, 1.72, 0.03],
    [0.74, 1.55, 0.03],
    [0.66, 1.26, 0.03],
    [0.54, 1.13, 0.036],
    [0.45, 1.06, 0.06],
];

pub fn patches() -> Vec<Patch> {
    let body: Vec<_> =
        PROFILE.iter().map(|&[radius, y]| Ring(y * Vec3::Y, radius * Vec3::Z, radius * Vec3::X)).collect();
    let handle = |side: f32| {
        let centre = |k: usize| Vec3::new(side * HANDLE[k][0], HANDLE[k][1], 0.0);
        let ring = |k: usize| {
            let heading = (centre((k + 1).min(HANDLE.len() - 1)) - centre(k.saturating_sub(1))).normalize();
            Ring(centre(k), 1.7 * HANDLE[k][2] * Vec3::Z, HANDLE[k][2] * heading.cross(Vec3::Z))
        };
        loft(&(0..HANDLE.len()).map(ring).collect::<Vec<_>>())
    };
    [loft(&body), handle(1.0), handle(-1.0)].concat()
}
