//! The water's real shaders against independent maths.

use glam::{DVec3, Vec3};

use crate::run::export;
use crate::truth::{View, water_height};
use crate::{difference, render};

#[test]
fn the_wave_step_matches_the_formula() {
    const N: usize = 12;
    // Near a corner, so that reflection at the border is tested too.
    let cage = export(&format!("--grid {N} --intensity 0 --drop 1,9,0.5 --steps 70")).1;

    let (mut before, mut now) = ([0.0f64; N * N], [0.0; N * N]);
    for step in 0..70 {
        let mut h = now;
        h[9 * N + 1] += if step == 0 { 0.5 } else { 0.0 };
        let next = std::array::from_fn(|k| {
            let (i, j) = (k % N, k / N);
            let around = h[j * N + i.max(1) - 1]
                + h[j * N + (i + 1).min(N - 1)]
                + h[(j.max(1) - 1) * N + i]
                + h[(j + 1).min(N - 1) * N + i];
            0.99 * (2.0 * h[k] - before[k] + 0.2 * (around - 4.0 * h[k]))
        });
        (before, now) = (now, next);
    }
    assert!(now.iter().any(|height| height.abs() > 0.01));
    for (k, point) in cage.iter().enumerate() {
        let expected = DVec3::new(((k / N) as f64 - 6.0) * 0.2, now[k], ((k % N) as f64 - 6.0) * 0.2);
        assert!(point.as_dvec3().distance(expected) < 2e-6, "point {k}: {point} for {expected}");
    }
}

#[test]
fn positions_and_normals_match_cox_de_boor_and_finite_differences() {
    let (mesh, cage) = export("--grid 14 --intensity 40 --factor 2 --partition fractional_even");
    assert!(mesh.normals.iter().any(|normal| normal.y < 0.95), "the water should be rough");
    for (position, normal) in mesh.positions.iter().zip(&mesh.normals) {
        let height = |dx, dz| water_height(&cage, f64::from(position.x) + dx, f64::from(position.z) + dz);
        assert!((f64::from(position.y) - height(0.0, 0.0)).abs() < 2e-6);
        let expected = DVec3::new(height(-1e-6, 0.0) - height(1e-6, 0.0), 2e-6, height(0.0, -1e-6) - height(0.0, 1e-6))
            .normalize();
        assert!(normal.as_dvec3().distance(expected) < 1e-4, "{normal} for {expected}");
    }
}

#[test]
fn the_factor_rule_gives_the_triangle_count_that_the_formula_does() {
    let eye = Vec3::new(0.4, 0.5, 1.1);
    let (mesh, cage) = export("--grid 20 --factor 7 --eye 0.4,0.5,1.1");
    let segments = |distance: f32| ((64.0 / (distance * 7.0)).clamp(1.0, 64.0).ceil() as usize).next_power_of_two();
    let triangles = |patch: usize| {
        let window = |k: usize| cage[(patch / 17 + k / 4) * 20 + patch % 17 + k % 4];
        let distances = [(5, 9), (5, 6), (6, 10), (9, 10)].map(|(a, b)| window(a).midpoint(window(b)).distance(eye));
        let border: usize = distances.map(segments).iter().sum();
        let inside = segments(distances.iter().sum::<f32>() / 4.0).max(if border > 4 { 2 } else { 1 });
        border + 2 * (inside - 1).pow(2) - 2
    };
    assert_eq!(mesh.triangles.len(), (0..17 * 17).map(triangles).sum::<usize>());
}

#[test]
fn the_plain_look_matches_the_formula() {
    let picture = render("--look plain --intensity 0").0;
    assert_eq!(picture.get_pixel(640, 20).0, [0; 3]);
    // The centre of the picture is the origin, where the reflected light goes straight up.
    let brightness = 1.0 + 0.5 * View::WATER.eye.normalize().y;
    for (found, colour) in picture.get_pixel(640, 360).0.into_iter().zip([0.529, 0.808, 0.922]) {
        assert!((f64::from(found) - 255.0 * (colour * brightness).min(1.0)).abs() <= 1.0);
    }
}

#[test]
fn the_seed_alone_decides_the_bytes() {
    let [first, again, other] = [5, 5, 6].map(|seed| render(&format!("--size 160x90 --seed {seed}")).0);
    assert!(first == again);
    assert!(difference(&first, &other) > 1.0);
}

#[test]
fn the_wireframe_shows_the_true_triangles() {
    // One flat patch from above, at level 1: the diagonal from (u, v) = (1, 0) to (0, 1), and no other.
    let options = "--look plain --grid 4 --intensity 0 --factor 100 --eye -0.1,1,-0.1 --target -0.1,0,-0.1 --fov 12 --size 200x200";
    let (shaded, wired) = (render(options).0, render(&format!("{options} --wireframe")).0);
    let is_line = |x, y| wired.get_pixel(x, y)[2] < shaded.get_pixel(x, y)[2] / 2;
    assert!(is_line(60, 139) && is_line(139, 60));
    assert!(!is_line(60, 60) && !is_line(139, 139));
}

#[test]
fn in_a_storm_the_sea_stays_out_of_the_pool_and_the_water_out_of_the_sea() {
    let folder = crate::folder();
    let sea = "vec4f(display(mix(vec3f(0.004, 0.035, 0.07), above, reflected)), 1.0)";
    crate::files::edit_shader(folder.path(), "scenes/water/sea.wgsl", sea, "vec4f(1.0, 0.0, 1.0, 1.0)");
    let shaders = folder.path().join("shaders");
    for (eye, steps) in [(View::WATER.eye, 240), (DVec3::new(5.0, 2.0, 7.0), 400), (DVec3::new(0.0, 5.0, 6.0), 700)] {
        let view = View { eye, target: DVec3::ZERO };
        let options = format!("--intensity 100 --steps {steps} --shaders {} {}", shaders.display(), view.options());
        let picture = render(&options).0;
        // Points at sea level, in a grid around the pool, whose walls stand at -3.8 and 3.6.
        for [x, z] in (0..240 * 240).map(|k| [k % 240, k / 240].map(|k| 0.05 * f64::from(k) - 6.0)) {
            let Some(at) = view.project(DVec3::new(x, -0.3, z)) else { continue };
            let Some(pixel) = picture.get_pixel_checked((640.0 + at.x) as u32, (360.0 - at.y) as u32) else { continue };
            let (is_sea, from_middle) = (pixel.0 == [255, 0, 255], (x + 0.1).abs().max((z + 0.1).abs()));
            let is_in_front = z > 4.1 && z < eye.z;
            assert!(if from_middle < 3.6 { !is_sea } else { is_sea || !is_in_front }, "{options}: at {x}, {z}");
        }
    }
}

#[test]
fn colour_by_motion_is_grey_on_still_water_and_shows_both_ways_in_a_ripple() {
    let hues = |options: &str| {
        let picture = render(&format!("--set colour=motion --look plain --size 320x180 {options}")).0;
        let lean: Vec<_> = picture.pixels().map(|pixel| i32::from(pixel[0]) - i32::from(pixel[2])).collect();
        [1, -1].map(|way| lean.iter().filter(|&&lean| way * lean > 10).count())
    };
    assert_eq!(hues("--intensity 0"), [0; 2]);
    assert!(hues("--intensity 0 --drop 20,20,1 --steps 20").iter().all(|&count| count > 100));
}
