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
