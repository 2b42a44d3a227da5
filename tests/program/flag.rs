//! The flag's cloth, and its picture.

use glam::{Vec3, Vec3Swizzles};

use crate::run::{export, json};
use crate::{folder, refused, render};

fn cloth(options: &str) -> Vec<Vec3> {
    export(&format!("--scene flag --factor 100 {options}")).1
}

#[test]
fn in_the_strongest_wind_the_hoist_stays_and_no_spring_stretches_by_a_tenth() {
    let start = cloth("--steps 0");
    assert_eq!(start.len(), 22 * 18);
    for (seed, steps) in [3, 10, 25, 90, 200, 333, 500, 700].into_iter().enumerate() {
        let (mesh, points) = export(&format!("--scene flag --intensity 100 --seed {seed} --steps {steps}"));
        assert!(mesh.positions.iter().all(|point| point.xz().length() > 0.024), "it is inside the pole");
        assert!((0..18).all(|j| points[22 * j] == start[22 * j]));
        assert!(points[21].distance(start[21]) > 0.001, "the fly should move");
        for (a, b) in (0..396).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let apart = [usize::abs_diff(a % 22, b % 22), usize::abs_diff(a / 22, b / 22)];
            if matches!(apart, [0, 1 | 2] | [1 | 2, 0] | [1, 1]) {
                let stretch = points[a].distance(points[b]) / (0.075 * (apart[0] as f32).hypot(apart[1] as f32));
                assert!(stretch < 1.1, "{stretch} between {a} and {b} after {steps} steps");
            }
        }
    }
}

#[test]
fn with_no_wind_it_comes_to_rest_outside_the_pole() {
    let (mesh, settled) = export("--scene flag --intensity 0 --steps 1500");
    let moved = settled.iter().zip(cloth("--intensity 0 --steps 1560")).map(|(a, b)| a.distance(b)).fold(0.0, f32::max);
    assert!(moved < 0.002, "it moved {moved} m in a second");
    assert!(settled[21].y < 1.0, "it should hang");
    assert!(mesh.positions.iter().all(|point| point.xz().length() > 0.024));
}

#[test]
fn the_surface_reaches_the_cloths_corners() {
    let (mesh, points) = export("--scene flag");
    for corner in [0, 21, 374, 395] {
        assert!(mesh.positions.iter().any(|vertex| vertex.distance(points[corner]) < 1e-5));
    }
}

#[test]
fn it_is_the_same_at_any_frame_rate() {
    let folder = folder();
    let expected = render("--scene flag --size 160x90 --steps 12").0;
    for (frames, steps) in [(13, 1), (3, 6)] {
        json(
            folder.path(),
            &format!("render --scene flag --size 160x90 --steps 0 --frames {frames} --frame-steps {steps} --out f.png"),
        );
        assert!(image::open(folder.path().join(format!("f-{frames:04}.png"))).unwrap().into_rgb8() == expected);
    }
}

#[test]
fn it_flies_the_users_picture_the_right_way_round_and_casts_a_shadow() {
    let folder = folder();
    let quarters = image::RgbImage::from_fn(64, 64, |x, y| {
        image::Rgb([255 * u8::from(x < 32 && y < 32), 0, 255 * u8::from(x >= 32)])
    });
    quarters.save(folder.path().join("own.png")).unwrap();
    json(
        folder.path(),
        "render --scene flag --set image=own.png --steps 0 --eye 0.8,2.1,2 --target 0.8,2.1,0 --size 100x100 --out a.png",
    );
    let picture = image::open(folder.path().join("a.png")).unwrap().into_rgb8();
    let (top_left, bottom_right) = (picture.get_pixel(35, 38), picture.get_pixel(65, 62));
    assert!(top_left[0] > 150 && top_left[2] < 60 && bottom_right[2] > 150 && bottom_right[0] < 60);

    // Looking down where the cloth's middle throws its shadow, with the cloth itself out of view.
    let ground = |x: f32| {
        render(&format!("--scene flag --steps 0 --eye {x},0.5,-1.4 --target {x},0,-1.43 --fov 10 --size 1x1"))
            .0
            .get_pixel(0, 0)[1]
    };
    assert!(f32::from(ground(3.3)) < 0.65 * f32::from(ground(6.0)));

    std::fs::write(folder.path().join("cut.png"), &std::fs::read(folder.path().join("own.png")).unwrap()[..60])
        .unwrap();
    refused(folder.path(), "render --scene flag --set image=cut.png --out a.png", 1, &["cut.png", "cut off"]);
    refused(folder.path(), "render --scene flag --set image=none.png --out a.png", 1, &["none.png"]);
}
