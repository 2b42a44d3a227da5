//! Detail by error stays within its pixels, on surfaces whose height is known in closed form.

use anyhow::{Result, ensure};
use glam::{DVec2, DVec3, Mat4, Vec3, Vec3Swizzles, dvec2, vec3};
use patchwave::{
    BezierPatches, Detail, HeightField, Shape, SplineGrid, SubdivisionCage, SurfaceVertex, TriangleMesh, View,
};

use super::drawn::{SIZE, camera, triangles};
use crate::render::Context;

const PIXELS: f32 = 0.5;
/// The samples along each side of the map, and the points along each side of the grid. Both span -2 to 2.
const SAMPLES: usize = 65;
const POINTS: usize = 9;

/// Splines follow a quadratic exactly, but for a constant.
fn saddle(at: DVec2) -> f64 {
    0.3 * at.x * at.x + 0.2 * at.x * at.y - 0.1 * at.y * at.y
}

fn grid(side: usize) -> impl Iterator<Item = DVec2> {
    (0..side * side).map(move |k| 4.0 * dvec2((k % side) as f64, (k / side) as f64) / (side - 1) as f64 - 2.0)
}

/// The most pixels between a point of a triangle and the surface over it, within `reach` of the middle.
fn worst(triangles: &[[SurfaceVertex; 3]], camera: Mat4, reach: f64, height: &dyn Fn(DVec2) -> f64) -> f64 {
    let (camera, half) = (camera.as_dmat4(), 0.5 * DVec2::from(SIZE.map(f64::from)));
    let error = |point: DVec3| {
        let [drawn, truth] = [point, point.with_y(height(point.xz()))].map(|point| camera.project_point3(point));
        let is_seen = drawn.abs().max_element() < 1.0 && drawn.z > 0.0 && point.xz().abs().max_element() < reach;
        if is_seen {
            ((drawn - truth).xy() * half).length()
        } else if point.is_finite() {
            0.0
        } else {
            f64::INFINITY
        }
    };
    let points = triangles.iter().flat_map(|corners| {
        let [a, b, c] = corners.map(|corner| Vec3::from(corner.position).as_dvec3());
        (0..=4).flat_map(move |i| (0..=4 - i).map(move |j| a + (f64::from(i) * (b - a) + f64::from(j) * (c - a)) / 4.0))
    });
    points.map(error).fold(0.0, f64::max)
}

pub fn run(context: &Context) -> Result<String> {
    let map: Vec<_> = grid(SAMPLES).map(|at| (0.15 * (3.0 * at.x).sin() * (4.0 * at.y + at.x).cos()) as f32).collect();
    let bilinear = |at: DVec2| {
        let at =
            (0.25 * (at + 2.0) * (SAMPLES - 1) as f64).clamp(DVec2::ZERO, DVec2::splat(SAMPLES as f64 - 1.000_001));
        let sample =
            |k: DVec2| f64::from(map[k.x as usize + SAMPLES * k.y as usize]) * (1.0 - (at - k).abs()).element_product();
        [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE].map(|corner| sample(at.floor() + corner)).iter().sum::<f64>()
    };
    let on_saddle =
        |side| -> Vec<_> { grid(side).map(|at| DVec3::new(at.x, saddle(at), at.y).as_vec3().into()).collect() };
    let (net, points, corners): (_, _, Vec<_>) =
        (on_saddle(4), on_saddle(POINTS), grid(2).map(|at| [at.x as f32, 0.0, at.y as f32]).collect());
    let uvs: Vec<_> =
        grid(2).map(|at| (0.5 + 0.25 * at * (SAMPLES - 1) as f64 / SAMPLES as f64).as_vec2().into()).collect();
    let side = POINTS as u32;
    let faces: Vec<_> = (0..64).map(|k| k + k / 8).flat_map(|k| [k, k + side, k + side + 1, k + 1]).collect();

    // The constant is 0.2 times the variance of the spline's weights: a quarter or a third of a cell's square.
    type Case<'a> = (&'a str, Shape<'a>, f64, &'a dyn Fn(DVec2) -> f64);
    let cases: [Case; _] = [
        ("a height field", HeightField::new([SAMPLES as u32; 2], [0.0625; 2], &map).into(), 2.0, &bilinear),
        (
            "a displaced mesh",
            TriangleMesh::new(&corners, &[0, 2, 3, 0, 3, 1])
                .with_uvs(&uvs)
                .with_displacement([SAMPLES as u32; 2], &map)
                .into(),
            2.0,
            &bilinear,
        ),
        ("a spline grid", SplineGrid::of_points([side; 2], &points).into(), 2.0, &|at| saddle(at) + 0.2 * 0.25 / 4.0),
        ("a cage", SubdivisionCage::new(&points, &[4; 64], &faces).into(), 1.5, &|at| saddle(at) + 0.2 * 0.25 / 3.0),
        // Bernstein's polynomial of x², in three steps from -2 to 2, is (2 x² + 4) / 3.
        ("a Bézier patch", BezierPatches::new(&net).into(), 2.0, &|at| {
            (2.0 * saddle(at) + 0.2 * at.x * at.y + 0.8) / 3.0
        }),
    ];
    let mut most = 0f64;
    for (name, shape, reach, height) in cases {
        for camera in [vec3(0.5, 2.0, 5.0), vec3(-0.3, 0.7, 1.0)].map(camera) {
            let view = View::new(camera.to_cols_array_2d(), SIZE);
            let found = worst(
                &triangles(context, (shape, Mat4::IDENTITY), view, Detail::Error(PIXELS), None)?,
                camera,
                reach,
                height,
            );
            ensure!(found <= PIXELS.into(), "{name} is {found:.2} px off, where {PIXELS} was asked for");
            most = most.max(found);
        }
    }
    Ok(format!("at most {most:.2} px of {PIXELS}, in {} kinds of shape", cases.len()))
}
