//! The three scenes that put the tessellator inside other kinds of renderer.

use glam::Vec3;

use crate::run::export;
use crate::{difference, render};

/// Whether a ray meets the triangle, by the signs of three volumes.
fn hits(origin: Vec3, direction: Vec3, corners: [Vec3; 3]) -> bool {
    let [a, b, c] = corners.map(|corner| corner - origin);
    let signs = [a.cross(b), b.cross(c), c.cross(a)].map(|normal| normal.dot(direction) > 0.0);
    signs[0] == signs[1] && signs[1] == signs[2] && (a + b + c).dot(direction) > 0.0
}

#[test]
fn on_all_six_faces_a_point_behind_a_band_is_dark_and_one_beside_it_is_lit() {
    let scene = "--scene lanterns --set second_lantern=false --set relief=0";
    let (mesh, lights) = export(scene);
    let light = lights[0];
    let shell: Vec<_> = mesh.corners().filter(|corners| corners[0].distance(light) < 0.45).collect();
    let mut random = fastrand::Rng::with_seed(6);
    for (axis, is_hidden) in [Vec3::X, Vec3::NEG_X, Vec3::Y, Vec3::NEG_Y, Vec3::Z, Vec3::NEG_Z]
        .into_iter()
        .flat_map(|axis| [(axis, true), (axis, false)])
    {
        // Well off the face's centre, so that a face that was mirrored or turned would be caught.
        let candidates = std::iter::repeat_with(|| {
            (axis + 1.2 * (Vec3::new(random.f32(), random.f32(), random.f32()) - 0.5) * (1.0 - axis.abs())).normalize()
        });
        let is_clear_cut = |&direction: &Vec3| {
            let around = [Vec3::X, Vec3::Y, Vec3::Z]
                .into_iter()
                .flat_map(|nudge| [0.035, -0.035].map(|size| direction + size * nudge));
            direction.dot(axis) < 0.93
                && around.into_iter().all(|ray| shell.iter().any(|&corners| hits(light, ray, corners)) == is_hidden)
        };
        let direction = candidates.take(5000).find(is_clear_cut).unwrap();

        let [eye, target] =
            [0.5, 1.0].map(|metres| (light + metres * direction).to_array().map(|x| x.to_string()).join(","));
        let red = |options| {
            f32::from(
                render(&format!("{scene} --eye {eye} --target {target} --fov 1 --size 1x1 {options}"))
                    .0
                    .get_pixel(0, 0)[0],
            )
        };
        let share = red("") / red("--set shadows=false");
        assert!(if is_hidden { share < 0.65 } else { share > 0.97 }, "toward {direction}: {share}");
    }
}

#[test]
fn deferred_shading_matches_forward_shading() {
    let picture =
        |options: &str| render(&format!("--scene swarm --size 250x150 --set samples=1 --set boxes=900 {options}")).0;
    let (deferred, forward, unlit) = (picture(""), picture("--set shading=forward"), picture("--set lights=0"));
    // They differ only by the G-buffer's rounding, which is far less than one light in ten.
    assert!(
        difference(&deferred, &forward) < 0.3 && difference(&deferred, &unlit) > 5.0,
        "{}",
        difference(&deferred, &forward)
    );
    assert!(deferred.iter().zip(forward.iter()).filter(|(a, b)| a.abs_diff(**b) > 12).count() < 60);
}

#[test]
fn near_boxes_are_smooth_far_ones_are_twelve_triangles_and_all_are_closed() {
    let levels = render("--scene swarm --look plain").1["levels"].clone();
    assert!(levels[0].as_u64() > Some(5000) && levels[3].as_u64() > Some(0), "{levels}");
    assert!(
        crate::meshes::open_edges(&export("--scene swarm --set boxes=200 --partition fractional_odd --factor 3").0)
            .is_empty()
    );
}

#[test]
fn particles_settle_on_each_words_shape_in_turn() {
    let folder = crate::folder();
    let words = folder.path().join("words.toml").display().to_string();
    std::fs::write(&words, "scene = 'letters'\nwords = 'O T'").unwrap();
    let at = |steps: u32| {
        export(&format!("--scene letters --intensity 0 --set particles=1500 --settings {words} --steps {steps}")).1
    };
    let (ring, tee) = (at(355), at(715));
    assert!(ring.iter().zip(at(345)).all(|(now, before)| now.distance(before) < 0.002), "they should be at rest");

    // An O is an ellipse, all the way round, with nothing in the middle.
    let half = crate::meshes::bounds(&ring)[1].truncate();
    assert!(half.y > 0.7 && ring.iter().all(|point| (0.65..1.1).contains(&(point.truncate() / half).length())));
    assert!((0..12).all(|hour| {
        ring.iter()
            .filter(|point| ((point.truncate().to_angle() / std::f32::consts::PI + 1.0) * 6.0) as u32 == hour)
            .count()
            > 60
    }));
    // A T is a bar on top of a stem.
    let [bar, stem] = [
        tee.iter().filter(|point| point.y > 0.55).count(),
        tee.iter().filter(|point| point.y <= 0.55 && point.x.abs() < 0.16).count(),
    ];
    assert!(bar > 400 && stem > 400 && bar + stem == 1500, "{bar} and {stem}");
}

#[test]
fn only_moving_particles_have_trails() {
    let lines = |steps| {
        render(&format!("--scene letters --look plain --intensity 0 --steps {steps}")).1["lines"].as_u64().unwrap()
    };
    assert!(lines(350) == 0 && lines(385) > 10_000);
}
