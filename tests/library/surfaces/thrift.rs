//! Detail by error takes few more triangles than a judge that may measure each one.

use glam::{DVec2, DVec3};
use patchwave::{World, WorldConfig};

use super::bound::wall;
use super::formulas::{bezier, bilinear};
use super::judge::Judge;
use super::*;

fn over_the_judge<'a>(
    shape: impl Into<Shape<'a>>,
    [eye, target]: [Vec3; 2],
    allowed: f32,
    truth: &dyn Fn(DVec2) -> DVec3,
) -> f64 {
    let camera = perspective(0.9, 4.0 / 3.0, 0.02 * eye.distance(target), 9.0) * look_at_mat4(eye, target, Vec3::Y);
    let mut world = World::new(&CONTEXT, WorldConfig::default()).unwrap();
    let (_, id) = (world.add(shape).unwrap(), world.add_view());
    let mut encoder = GPU.0.create_command_encoder(&Default::default());
    world.encode(&mut encoder, &[(id, View::new(camera.to_cols_array_2d(), PICTURE))], Detail::Error(allowed)).unwrap();
    GPU.1.submit([encoder.finish()]);
    let judge = Judge { camera: camera.as_dmat4(), size: PICTURE.map(f64::from).into(), truth };
    f64::from(world.read_statistics(id).unwrap().primitives) / judge.count_square(allowed.into()) as f64
}

#[test]
fn a_patch_from_near_and_far_and_a_wall_of_smooth_bumps() {
    let mut random = fastrand::Rng::with_seed(1);
    let net: Vec<_> = cells([4, 4]).map(|(i, j)| [i / 3.0, j / 3.0, 0.8 * (random.f32() - 0.5)]).collect();
    let (middle, aside) = (bezier(&net, DVec2::splat(0.5)).as_vec3(), Vec3::new(0.5, -0.4, 1.0));
    let [far, near] = [1.2, 0.1].map(|away| {
        over_the_judge(BezierPatches::new(&net), [middle + away * aside, middle], 0.07, &|uv| bezier(&net, uv))
    });
    let map: Vec<_> = cells([256; 2]).map(|(i, j)| 0.02 * (TAU * i / 32.0).sin() * (TAU * j / 32.0).sin()).collect();
    let middle = Vec3::new(0.5, 0.5, 0.0);
    let bumps = over_the_judge(wall([256; 2], &map), [middle + 1.2 * aside, middle], 0.25, &|uv| {
        uv.extend(bilinear([256; 2], &map, 256.0 * uv - 0.5))
    });
    assert!([far, near, bumps].iter().all(|ratio| (0.8..5.0).contains(ratio)), "{far}, {near}, {bumps}");
}

#[test]
fn a_cliff_takes_triangles_of_about_a_pixel_and_stands_where_it_should() {
    const RADIUS: f32 = 0.2;
    let from_middle = |at: Vec3| at.truncate().distance(glam::Vec2::splat(0.5));
    let plateau = |(i, j): (f32, f32)| 0.1 * f32::from(from_middle((Vec3::new(i, j, 0.0) + 0.5) / 2048.0) < RADIUS);
    let map: Vec<_> = cells([2048; 2]).map(plateau).collect();
    // A unit is 128 pixels.
    let camera = glam::camera::rh::proj::directx::orthographic(-1.0, 1.0, -0.75, 0.75, -9.0, 9.0)
        * look_at_mat4(Vec3::new(1.5, 0.8, 1.0), Vec3::new(0.5, 0.5, 0.0), Vec3::Y);
    let mut world = World::new(&CONTEXT, WorldConfig::default()).unwrap();
    let (_, id) = (world.add(wall([2048; 2], &map)).unwrap(), world.add_view());
    let mut encoder = GPU.0.create_command_encoder(&Default::default());
    world.encode(&mut encoder, &[(id, View::new(camera.to_cols_array_2d(), PICTURE))], Detail::Error(1.0)).unwrap();
    GPU.1.submit([encoder.finish()]);
    let (counted, mesh) = (world.read_statistics(id).unwrap(), world.read_mesh(id).unwrap());
    let for_each_pixel = counted.primitives as f32 / (128.0 * TAU * RADIUS);
    assert!(!counted.at_split_limit && counted.scale == 1.0 && for_each_pixel < 150.0, "{for_each_pixel}: {counted:?}");

    let gap = |at: Vec3| {
        let beyond = from_middle(at) - RADIUS;
        128.0 * beyond.abs().min((at.z - 0.1 * f32::from(beyond < 0.0)).abs())
    };
    let samples = triangles(&mesh).flat_map(|corners| {
        let [a, b, c] = corners.map(|corner| Vec3::from(corner.position));
        cells([6; 2]).map(move |(i, j)| a.lerp(b, i / 5.0).lerp(c, j / 5.0))
    });
    let worst = samples.map(gap).fold(0.0, f32::max);
    assert!(worst <= 1.0, "{worst} pixels, with {for_each_pixel} triangles for each along the cliff");
}
