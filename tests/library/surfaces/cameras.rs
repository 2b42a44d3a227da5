//! Every usual projection.

use glam::camera::rh::proj::directx::{orthographic, perspective_infinite, perspective_infinite_reverse};

use super::*;

fn counts(surface: &mut Surface, cameras: &[Mat4], detail: Detail) -> Vec<usize> {
    let count = |camera: &Mat4| refine(surface, &View::new(camera.to_cols_array_2d(), PICTURE), detail).indices.len();
    cameras.iter().map(count).collect()
}

#[test]
fn depth_either_way_and_a_far_plane_change_nothing() {
    // Near enough that some patches are culled.
    let look = look_at_mat4(0.5 * EYE, Vec3::X, Vec3::Y);
    let lenses = [
        perspective(0.7, 1.3, 0.1, 100.0),
        perspective(0.7, 1.3, 100.0, 0.1),
        perspective_infinite(0.7, 1.3, 0.1),
        perspective_infinite_reverse(0.7, 1.3, 0.1),
    ];
    for (name, shape) in SAMPLE.shapes() {
        for detail in [Detail::Error(0.4), Detail::Distance(10.0)] {
            let counts = counts(&mut surface(shape), &lenses.map(|lens| lens * look), detail);
            assert!(counts[0] > 0 && counts == [counts[0]; 4], "{name}, {detail:?}: {counts:?}");
        }
    }
}

#[test]
fn an_orthographic_cameras_detail_follows_its_zoom_and_not_its_distance() {
    let camera = |half: f32, away: f32, [near, far]: [f32; 2]| {
        orthographic(-half, half, -half, half, near, far) * look_at_mat4(away * EYE, Vec3::ZERO, Vec3::Y)
    };
    let (forward, reversed) = ([0.1, 100.0], [100.0, 0.1]);
    let cameras =
        [camera(2.5, 1.0, forward), camera(2.5, 1.0, reversed), camera(2.5, 8.0, forward), camera(20.0, 1.0, forward)];
    for (name, shape) in SAMPLE.shapes() {
        for detail in [Detail::Error(0.1), Detail::Distance(10.0)] {
            let counts = counts(&mut surface(shape), &cameras, detail);
            assert!(
                counts[..3] == [counts[0]; 3] && (1..counts[0] / 2).contains(&counts[3]),
                "{name}, {detail:?}: {counts:?}"
            );
        }
    }
}

#[test]
fn in_either_projection_a_spline_keeps_within_the_error() {
    let height = |x: f32, z: f32| -> f32 {
        let weight = |offset: f32| crate::truth::cox_de_boor(2, f64::from(offset) + 1.5) as f32;
        cells(GRID)
            .zip(&SAMPLE.grid_heights)
            .map(|((i, j), y)| y * weight(x / 0.4 + 4.0 - i) * weight(z / 0.5 + 3.0 - j))
            .sum()
    };
    let mut surface = surface(SplineGrid::of_heights(GRID, GRID_SPACING, &SAMPLE.grid_heights));
    for camera in [camera(EYE), orthographic(-2.0, 2.0, -1.5, 1.5, 0.1, 9.0) * look_at_mat4(EYE, Vec3::ZERO, Vec3::Y)] {
        let pixel = |point: Vec3| camera.project_point3(point).truncate() * glam::vec2(128.0, 96.0);
        let mesh = refine(&mut surface, &whole(camera), Detail::Error(0.5));
        let middles = triangles(&mesh)
            .flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]])
            .map(|[a, b]| Vec3::from(a.position).midpoint(b.position.into()));
        let worst = middles.map(|at| pixel(at).distance(pixel(at.with_y(height(at.x, at.z))))).fold(0.0, f32::max);
        assert!((0.1..=0.5).contains(&worst), "{worst} pixels");
    }
}
