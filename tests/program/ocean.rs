//! The ocean, against a CPU's FFT, the oceanographers' formulas, and a dense evaluation of its surface.

#[allow(dead_code, reason = "shared with the library")]
#[path = "../../src/world/shapes/ocean/spectrum.rs"]
mod spectrum;

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3, Vec3, Vec3Swizzles};
use rustfft::num_complex::Complex64;
use rustfft::{FftDirection, FftPlanner};

use self::spectrum::{CASCADES, SIDE, Weather};
use crate::meshes::open_edges;
use crate::run::{Obj, export};
use crate::{PARTITIONS, difference, render};

/// The control points, as shifts from where they lie in a calm.
struct Sea(Vec<DVec3>);

impl Sea {
    fn with(options: &str) -> (Self, Obj) {
        let (mesh, cage) = export(&format!("--scene ocean --look plain {options}"));
        let shift = |(index, point): (usize, &Vec3)| {
            let ((width, turn), at) = (CASCADES[index / (SIDE * SIDE)], [index % SIDE, index / SIDE % SIDE]);
            let rest = DVec2::from_angle(turn).rotate(DVec2::from(at.map(|k| k as f64))) * width / SIDE as f64;
            point.as_dvec3() - DVec3::new(rest.x, 0.0, rest.y)
        };
        (Self(cage.iter().enumerate().map(shift).collect()), mesh)
    }

    fn alone(options: &str) -> Self {
        Self::with(&format!("--detail uniform --level 1 {options}")).0
    }

    fn cascade(&self, number: usize) -> &[DVec3] {
        &self.0[number * SIDE * SIDE..][..SIDE * SIDE]
    }

    fn point(&self, rest: DVec2) -> DVec3 {
        let weight = |x: f64| ((2.0 - x.abs()).max(0.0).powi(3) - 4.0 * (1.0 - x.abs()).max(0.0).powi(3)) / 6.0;
        let mut point = DVec3::new(rest.x, 0.0, rest.y);
        for (number, (width, turn)) in CASCADES.into_iter().enumerate() {
            let at = DVec2::from_angle(-turn).rotate(rest) * SIDE as f64 / width;
            let [columns, rows] = at.to_array().map(|x| {
                [-1.0, 0.0, 1.0, 2.0].map(|step| x.floor() + step).map(|k| ((k as i64 as usize) % SIDE, weight(x - k)))
            });
            for ((column, across), (row, down)) in rows.into_iter().flat_map(|row| columns.map(|column| (column, row)))
            {
                point += across * down * self.cascade(number)[row * SIDE + column];
            }
        }
        point
    }

    /// No less than the distance from `point` to the surface. The search ends once that is `enough`.
    fn gap(&self, point: DVec3, enough: f64) -> f64 {
        let (mut rest, mut least) = (point.xz(), f64::MAX);
        for _ in 0..200 {
            let found = self.point(rest);
            least = least.min(found.distance(point));
            if least < enough || (point - found).xz().length() < 0.05 * least {
                break;
            }
            rest += 0.8 * (point - found).xz();
        }
        least
    }
}

fn transformed(mut grid: Vec<Complex64>, direction: FftDirection) -> Vec<Complex64> {
    let fft = FftPlanner::new().plan_fft(SIDE, direction);
    for _ in 0..2 {
        fft.process(&mut grid);
        grid = (0..SIDE * SIDE).map(|k| grid[k % SIDE * SIDE + k / SIDE]).collect();
    }
    grid
}

fn index_of(across: [i32; 2]) -> usize {
    let [column, row] = across.map(|across| across.rem_euclid(SIDE as i32) as usize);
    row * SIDE + column
}

#[test]
fn the_control_points_are_the_fft_of_the_spectrum_even_after_a_day() {
    let waves = Weather { wind: 9.0, heading: PI, fetch: 1e5, swell: 0.8, choppiness: 1.5, seed: 3 }.waves();
    // A phase's step is rounded to 32 bits, which in a day adds up to a few thousandths of a radian.
    for (start, tolerance) in [(0.0, 1e-3), (86_400.0, 8e-3)] {
        let sea = Sea::alone(&format!(
            "--seed 3 --steps 90 --set wind_direction=90 --set choppiness=1.5 --set start_time={start}"
        ));
        for (cascade, axis) in (0..3).flat_map(|cascade| (0..3).map(move |axis| (cascade, axis))) {
            let mut terms = vec![Complex64::ZERO; SIDE * SIDE];
            for wave in waves.iter().filter(|wave| wave.cascade == cascade) {
                let sinc = |across: i32| {
                    Some(PI * f64::from(across) / SIDE as f64).filter(|&x| x != 0.0).map_or(1.0, |x| x.sin() / x)
                };
                let phase = wave.phase - (9.81 * DVec2::from(wave.vector).length()).sqrt() * (start + 1.5);
                let sideways = 1.5 * DVec2::from(wave.vector).normalize();
                let part = [Complex64::I * sideways.x, Complex64::ONE, Complex64::I * sideways.y][axis];
                let raised = wave.amplitude / wave.across.map(sinc).iter().product::<f64>().powi(4);
                terms[index_of(wave.across)] = part * Complex64::from_polar(raised, phase);
            }
            let expected = transformed(terms, FftDirection::Inverse);
            let highest = expected.iter().map(|value| value.re.abs()).fold(0.0, f64::max);
            let worst = expected.iter().zip(sea.cascade(cascade)).map(|(value, point)| (value.re - point[axis]).abs());
            let worst = worst.fold(0.0, f64::max);
            assert!(
                worst < tolerance * highest,
                "after {start} s, cascade {cascade}, axis {axis}: {worst} of {highest}"
            );
        }
    }
}

#[test]
fn the_significant_height_is_that_of_the_wind() {
    let developed = |wind: f64| 0.21 * wind * wind / 9.81;
    // JONSWAP's own fit to its measurements. Its spectrum holds somewhat more than this, so it is only a rough guide.
    let young = |wind: f64, fetch: f64| 0.0016 * wind * (fetch / 9.81).sqrt();
    let mut random = fastrand::Rng::with_seed(2);
    for (seed, (options, expected, tolerance)) in [
        ("--intensity 1 --set fetch=1000 --set swell=0", developed(2.25), 0.05),
        ("--intensity 4 --set fetch=1000 --set swell=0", developed(4.5), 0.05),
        ("--intensity 16 --set fetch=1000 --set swell=0", developed(9.0), 0.05),
        ("--intensity 100 --set fetch=1000 --set swell=0", developed(22.5), 0.05),
        ("--intensity 0 --set swell=3", 3.0, 0.05),
        ("--intensity 64 --set fetch=20 --set swell=0", young(18.0, 2e4), 0.2),
    ]
    .into_iter()
    .enumerate()
    {
        let sea = Sea::alone(&format!("{options} --seed {seed} --set wind_direction={}", 70 * seed));
        let heights = (0..40_000).map(|_| sea.point(5000.0 * DVec2::new(random.f64(), random.f64())).y);
        let found = 4.0 * (heights.map(|height| height * height).sum::<f64>() / 40_000.0).sqrt();
        assert!((found / expected - 1.0).abs() < tolerance, "{options}: {found} m, not {expected}");
    }
}

#[test]
fn the_highest_wave_runs_downwind_at_the_speed_that_dispersion_gives() {
    let [before, after] = [0, 60].map(|steps| {
        let sea = Sea::alone(&format!("--steps {steps} --set swell=0 --set wind_direction=270"));
        transformed(sea.cascade(0).iter().map(|point| point.y.into()).collect(), FftDirection::Forward)
    });
    let across = (1..64).max_by(|&a, &b| before[a].norm().total_cmp(&before[b].norm())).unwrap();
    let wavenumber = TAU * across as f64 / CASCADES[0].0;
    let eastward = (before[across] / after[across]).arg() / wavenumber;
    assert!((eastward / (9.81 / wavenumber).sqrt() - 1.0).abs() < 0.005, "{eastward} m/s at {wavenumber}");
}

#[test]
fn the_mesh_is_within_its_error_and_open_only_at_the_far_border() {
    let cameras = std::env::var("CAMERAS").map_or(8usize, |count| count.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(4);
    // This one sees cells that span whole waves in the corner of its picture.
    const WIDE_CELLS: usize = 14;
    for number in 0..cameras.max(WIDE_CELLS + 1) {
        let (intensity, error) = ([16, 100, 2, 40][number / 2 % 4], 1.0 + 2.0 * random.f64());
        let weather = format!("--seed {number} --intensity {intensity} --set choppiness={}", 1.3 * random.f32());
        let place = (DVec2::new(random.f64(), random.f64()) - 0.5) * 1000.0;
        let sea = Sea::alone(&weather);
        let above = 0.5 * 6000f64.powf(if number % 2 == 0 { 0.3 * random.f64() } else { random.f64() });
        let eye = (sea.point(place) + above * DVec3::Y).as_vec3().as_dvec3();
        let heading = DVec2::from_angle(TAU * random.f64());
        let forward = DVec3::new(heading.x, -2.0 * random.f64().powi(2), heading.y).normalize();
        let [from, to] = [eye, eye + 50.0 * forward].map(|point| format!("{},{},{}", point.x, point.y, point.z));
        let case = format!(
            "{weather} --eye {from} --target {to} --error {error} --partition {}",
            PARTITIONS[(number + number / 4 + 1) % 4]
        );
        if number >= cameras && number != WIDE_CELLS {
            continue;
        }
        let mesh = export(&format!("--scene ocean --look plain --size 480x270 {case}")).0;

        let is_far = |end: &Vec3| (end.xz() - eye.xz().as_vec2()).abs().max_element() > 32_000.0;
        assert!(open_edges(&mesh).as_flattened().iter().all(is_far), "{case}");
        let (right, focal) = (forward.cross(DVec3::Y).normalize(), 135.0 / 30f64.to_radians().tan());
        let (mut worst, mut seen) = (0.0f64, 0);
        for [a, b, c] in mesh.corners().map(|corners| corners.map(|corner| corner.as_dvec3())) {
            for point in [a.midpoint(b), b.midpoint(c), c.midpoint(a), (a + b + c) / 3.0] {
                let [x, y, depth] = [right, right.cross(forward), forward].map(|axis| axis.dot(point - eye));
                if depth > 0.1 && x.abs() * focal < 240.0 * depth && y.abs() * focal < 135.0 * depth {
                    // Toward the corners, perspective stretches the picture.
                    let pixel = depth * depth / (focal * point.distance(eye));
                    (worst, seen) = (worst.max(sea.gap(point, worst * pixel) / pixel), seen + 1);
                }
            }
        }
        println!("{worst:.2} of {error:.2} px, {} triangles: {case}", mesh.triangles.len());
        assert!(seen > 100 && worst <= error, "{case}: {worst} px");
    }
}

#[test]
fn far_out_and_a_day_later_the_water_is_as_smooth_as_at_home() {
    // From very near, the plain look's shading changes smoothly from pixel to pixel. Rounding would make it grainy.
    let grain = |x: f32, start: u32| {
        let view = format!("--eye {x},0.5,{x} --target {x},0,{} --fov 20 --size 96x96", x - 0.25);
        let picture = render(&format!("--scene ocean --intensity 0.5 --set swell=0 --set start_time={start} {view}")).0;
        let bend = |row: &[u8]| {
            row.windows(7)
                .map(|near| (i32::from(near[0]) - 2 * i32::from(near[3]) + i32::from(near[6])).abs())
                .sum::<i32>()
        };
        picture.chunks(3 * 96).map(bend).sum::<i32>() as f32 / picture.len() as f32
    };
    let (home, far) = (grain(20.0, 0), grain(100_000.0, 86_400));
    assert!(far < 1.5 * home + 0.1, "{far}, and {home} at home");
}

#[test]
fn the_picture_does_not_jump_where_the_origin_does() {
    let at = |x: f32| render(&format!("--scene ocean --steps 12 --size 160x90 --eye {x},9,0 --target 128,0,-40")).0;
    let (before, after, further) = (at(127.99), at(128.01), at(129.0));
    assert!(difference(&before, &after) < 0.25 * difference(&before, &further), "{}", difference(&before, &after));
}

#[test]
fn foam_comes_with_the_wind_and_needs_sharp_crests() {
    let white = |options: &str| {
        let picture = render(&format!(
            "--scene ocean --size 120x90 --eye 50,60,0 --target 50,0,40 --set sun_elevation=30 {options}"
        ))
        .0;
        picture.pixels().filter(|pixel| pixel[0] > 130).count()
    };
    let [calm, breeze, gale, rounded] =
        ["--intensity 1", "", "--intensity 100", "--intensity 100 --set choppiness=0"].map(white);
    assert!(calm == 0 && rounded == 0 && breeze > 0 && gale > 3 * breeze, "{calm}, {breeze}, {gale}, {rounded}");
}

#[test]
fn factor_takes_over_from_the_error_unless_that_was_asked_for() {
    let triangles = |options: &str| {
        render(&format!("--scene ocean --look plain --size 160x90 --steps 0 {options}")).1["triangles"]
            .as_u64()
            .unwrap()
    };
    assert!(triangles("--factor 5") > 2 * triangles("--factor 50"));
    assert_eq!(triangles("--factor 5 --detail error"), triangles(""));
}

#[test]
fn a_splash_raises_rings_that_spread_and_the_mesh_follows_them() {
    let (centre, size, eye) = (DVec2::new(3.0, -2.0), 2.0, DVec3::new(3.0, 2.0, 3.0));
    let calm = "--scene ocean --look plain --size 480x270 --intensity 0 --set swell=0 --eye 3,2,3 --target 3,0,-2";
    for steps in [20, 240] {
        let mesh = export(&format!("{calm} --set splash=3,-2 --steps {steps}")).0;
        assert!(open_edges(&mesh).as_flattened().iter().all(|end| end.abs().max_element() > 32_000.0));
        let age = (f64::from(steps) / 60.0).min(1.0);
        let height = |place: DVec2| {
            let radius = (place.distance(centre) / size).hypot(0.1);
            let bell = (-((radius - 0.55 * age) / (0.2 + 0.2 * age)).powi(2)).exp();
            -0.028 * size * (-0.6 * age).exp() * bell * (16.0 * (radius - 1.1 * age)).cos()
        };
        let highest = mesh.positions.iter().max_by(|a, b| a.y.total_cmp(&b.y)).unwrap().as_dvec3();
        assert!(highest.y > 0.01 && (highest.xz().distance(centre) / size - 0.55 * age).abs() < 0.2, "{highest}");
        for [a, b, c] in mesh.corners().map(|corners| corners.map(|corner| corner.as_dvec3())) {
            for point in [a.midpoint(b), b.midpoint(c), c.midpoint(a)].into_iter().filter(|point| point.z < 1.0) {
                let pixels = (point.y - height(point.xz())).abs() * 234.0 / point.distance(eye);
                assert!(pixels < 1.0, "{pixels} px at {point}");
            }
        }
    }
}

/// The glitter path, from a deck and from a cliff.
const GLITTER: [&str; 2] = ["--eye 40,4,0 --target 64,-5,-97 --fov 20", "--eye 40,60,0 --target 64,35,-97 --fov 20"];

#[test]
fn the_glitter_flickers_little_more_than_with_sixteen_times_the_pixels() {
    for camera in GLITTER {
        // Smooth motion cancels in the second difference of three frames, and sparkle does not.
        let flicker = |options: &str| {
            let [a, b, c] = [2, 3, 4].map(|steps| {
                let picture = render(&format!("--scene ocean {camera} --steps {steps} {options}")).0;
                image::imageops::thumbnail(&picture, 96, 96)
            });
            let bend = |k: usize| f64::from(a.as_raw()[k]) - 2.0 * f64::from(b.as_raw()[k]) + f64::from(c.as_raw()[k]);
            ((0..a.len()).map(|k| bend(k).powi(2)).sum::<f64>() / a.len() as f64).sqrt()
        };
        let (ours, truth) = (flicker("--size 96x96"), flicker("--size 384x384 --error 4 --set samples=1"));
        println!("{ours:.2} against {truth:.2}");
        assert!(ours < 1.5 * truth, "{camera}: {ours} against {truth}");
    }
}

#[test]
fn the_picture_hardly_moves_when_the_mesh_under_it_changes() {
    let picture = |options: &str| render(&format!("--scene ocean --size 160x90 --eye 40,4,0 {options}"));
    let refined_for = |ahead: f32| {
        picture(&format!("--target 40,0,-20 --steps 2 --set detail_camera=40,4,{ahead},40,0,{}", ahead - 20.0))
    };
    let (here, behind) = (refined_for(0.0), refined_for(1.5));
    assert_ne!(here.1["triangles"], behind.1["triangles"]);
    // One pixel is 0.26 m at the target.
    let turned = picture("--target 40,0.26,-20 --steps 2").0;
    let (swimming, one_pixel) = (difference(&here.0, &behind.0), difference(&here.0, &turned));
    println!("{swimming:.2} against {one_pixel:.2}");
    assert!(swimming < 0.25 * one_pixel, "{swimming} against {one_pixel}");
}

#[test]
fn at_the_waterline_the_deep_shows_below_and_the_sky_above() {
    let at = |y: f32| {
        render(&format!(
            "--scene ocean --size 64x48 --steps 0 --intensity 0 --set swell=0 --eye 9,{y},8 --target 9,{y},0"
        ))
        .0
    };
    let (under, over) = (at(-0.4), at(0.4));
    for y in [-0.001, 0.0, 0.001] {
        let picture = at(y);
        let [top, bottom] = [(&over, 4), (&under, 44)].map(|(like, row)| {
            let [ours, expected] = [&picture, like].map(|all| image::imageops::crop_imm(all, 0, row, 64, 1).to_image());
            difference(&ours, &expected)
        });
        assert!(top < 1.0 && bottom < 3.0, "at {y}: {top}, {bottom}");
    }
}
