//! Dropping the patches of a cage that face away.

use super::cages::Cage;
use super::*;

#[test]
fn only_surface_that_faces_neither_the_eye_nor_the_light_is_dropped() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut somewhere = || Vec3::from([(); 3].map(|()| 2.0 * random.f32() - 1.0)).normalize();
    let (mut all_area, mut dropped_area, mut leaning_area) = (0.0, 0.0, 0.0);
    for cage in [&SAMPLE.cage, &Cage::creased_cube(), &Cage::cone(7), &Cage::random(1), &Cage::random(2)] {
        let mut surface = surface(cage.shape());
        for turn in 0..12 {
            let stretch = Vec3::new(1.3, 0.6, if turn % 2 == 0 { 1.0 } else { -1.0 });
            let rotation = glam::Quat::from_scaled_axis(2.0 * somewhere());
            let placed = Mat4::from_scale_rotation_translation(stretch, rotation, 0.3 * somewhere());
            surface.set_transforms(&[placed.to_cols_array_2d()]).unwrap();
            let (eye, light) = ([3.0, 9.0][turn / 6] * somewhere(), (turn % 4 == 3).then(&mut somewhere));
            let mut view = View::new(camera(eye).to_cols_array_2d(), PICTURE);
            if let Some(light) = light {
                view.culling = Culling::OutsideViewAndShadow { light: light.into(), ground: [0.0, 1.0, 0.0, 9.0] };
            }
            let detail = [Detail::Uniform(8.0), Detail::Error(0.5), Detail::Distance(30.0)][turn % 3];
            let all = refine(&mut surface, &view, detail);
            view.drops_backs = true;
            let kept = sorted(&refine(&mut surface, &view, detail));

            let mut matched = 0;
            for triangle in triangles(&all) {
                let facing = facing(triangle);
                all_area += facing.length();
                if kept.binary_search(&bytemuck::cast(triangle)).is_ok() {
                    matched += 1;
                    continue;
                }
                dropped_area += facing.length();
                let shown = |normal: Vec3, at: [f32; 3]| {
                    normal.dot((eye - Vec3::from(at)).normalize()).max(light.map_or(-1.0, |light| -normal.dot(light)))
                };
                let is_back = triangle.iter().all(|corner| shown(corner.normal.into(), corner.position) < 0.0);
                assert!(is_back, "turn {turn}: {triangle:?}");
                // A sliver can lean far from the surface that it lies on.
                leaning_area += shown(facing, triangle[0].position).max(0.0);
            }
            assert_eq!(matched, kept.len());
        }
    }
    println!("{dropped_area} of {all_area} dropped, with {leaning_area} leaning");
    assert!(dropped_area > 0.1 * all_area && leaning_area < 1e-4 * dropped_area);
}

#[test]
fn nothing_is_dropped_without_culling_or_perspective_or_under_displacement() {
    let cage = SAMPLE.cage.shape().with_uvs(&SAMPLE.uvs, &SAMPLE.cage.indices);
    let flat = Mat4::from_translation(0.5 * Vec3::Z) * Mat4::from_scale(Vec3::splat(0.1));
    let [seen, orthographic] = [camera(EYE), flat].map(|camera| View::new(camera.to_cols_array_2d(), PICTURE));
    for (cage, mut view, drops) in [
        (cage, seen, true),
        (cage, whole(camera(EYE)), false),
        (cage, orthographic, false),
        (cage.with_displacement(LAND, &SAMPLE.land), seen, false),
    ] {
        let mut surface = surface(cage);
        let all = refine(&mut surface, &view, Detail::Uniform(2.0));
        view.drops_backs = true;
        assert_eq!(refine(&mut surface, &view, Detail::Uniform(2.0)) != all, drops, "{view:?}");
    }
}
