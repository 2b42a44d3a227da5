//! The duckling's model, in metres, facing +x with its waterline at y = 0.

use glam::{Vec3, Vec4};

use crate::scenes::loft::{Ring, loft};

/// Rings along x, each as x, y, half its height and half its width.
type Part = &'static [[f32; 4]];

const BODY: Part = &[
    [-0.285, 0.19, 0.0, 0.0],
    [-0.283, 0.186, 0.016, 0.024],
    [-0.235, 0.125, 0.055, 0.075],
    [-0.14, 0.05, 0.105, 0.15],
    [0.0, 0.045, 0.118, 0.175],
    [0.13, 0.055, 0.125, 0.155],
    [0.21, 0.06, 0.075, 0.085],
    [0.21, 0.06, 0.0, 0.0],
];
const HEAD: Part = &[
    [0.005, 0.235, 0.0, 0.0],
    [0.005, 0.235, 0.06, 0.055],
    [0.07, 0.235, 0.11, 0.102],
    [0.145, 0.235, 0.108, 0.1],
    [0.205, 0.232, 0.056, 0.054],
    [0.205, 0.232, 0.0, 0.0],
];
const UPPER_BEAK: Part = &[
    [0.16, 0.228, 0.0, 0.0],
    [0.16, 0.228, 0.04, 0.055],
    [0.215, 0.222, 0.02, 0.05],
    [0.255, 0.22, 0.011, 0.046],
    [0.282, 0.228, 0.007, 0.026],
    [0.282, 0.228, 0.0, 0.0],
];
const LOWER_BEAK: Part = &[
    [0.16, 0.21, 0.0, 0.0],
    [0.16, 0.21, 0.022, 0.046],
    [0.225, 0.2, 0.011, 0.041],
    [0.262, 0.196, 0.006, 0.022],
    [0.262, 0.196, 0.0, 0.0],
];
const WING: Part = &[
    [-0.175, 0.14, 0.0, 0.0],
    [-0.17, 0.138, 0.014, 0.008],
    [-0.09, 0.095, 0.052, 0.028],
    [0.015, 0.08, 0.066, 0.04],
    [0.085, 0.085, 0.036, 0.02],
    [0.085, 0.085, 0.0, 0.0],
];

/// Sixteen points a patch. Each one's w is 1 on the beak and 0 elsewhere.
pub fn control_points() -> Vec<Vec4> {
    let parts = [
        (BODY, 0.0, 0.0),
        (HEAD, 0.0, 0.0),
        (WING, 0.142, 0.0),
        (WING, -0.142, 0.0),
        (UPPER_BEAK, 0.0, 1.0),
        (LOWER_BEAK, 0.0, 1.0),
    ];
    let points = parts.into_iter().flat_map(|(part, z, paint)| {
        // The wings follow the body's curve.
        let ring = |&[x, y, height, width]: &[f32; 4]| {
            Ring(Vec3::new(x, y, z * (1.0 - 6.0 * x * x)), height * Vec3::Y, width * Vec3::Z)
        };
        loft(&part.iter().map(ring).collect::<Vec<_>>()).into_iter().flatten().map(move |point| point.extend(paint))
    });
    points.collect()
}
