//! The pond's shallow water against conservation laws and closed-form solutions.

use glam::Vec3;

use crate::meshes::{assert_sound_height_field, bounds, open_edges};
use crate::run::export;

const GRAVITY: f64 = 9.81;
const CALM: &str = "--scene pond --factor 100 --intensity 0 --set duck=false";

/// Each row of cells across the dam, as x and the water's level there.
fn profile(options: &str) -> Vec<(f64, f64)> {
    let cage = export(&format!("{CALM} --set unevenness=0 --set drag=0 {options}")).1;
    cage.chunks(cage.len().isqrt()).map(|row| (f64::from(row[0].x), f64::from(row[row.len() / 2].y))).collect()
}

#[test]
fn volume_is_kept_over_ten_thousand_steps_of_heavy_rain() {
    let cage = export("--scene pond --factor 100 --intensity 100 --steps 10000").1;
    let [low, high] = bounds(&cage);
    assert!(high.y - low.y > 0.01, "the water should be moving");
    // The mean depth is over 0.2 m, and the mean level began at 0.
    let mean_level = cage.iter().map(|point| f64::from(point.y)).sum::<f64>() / cage.len() as f64;
    assert!(mean_level.abs() < 0.001 * 0.2, "{mean_level}");
}

#[test]
fn still_water_over_the_uneven_bed_stays_still() {
    let cage = export(&format!("{CALM} --steps 600")).1;
    assert!(cage.len() == 80 * 80 && cage.iter().all(|point| point.y.abs() < 1e-6));
}

#[test]
fn small_waves_travel_at_the_root_of_g_h() {
    for (depth, steps) in [(0.1, 70), (0.6, 30)] {
        // A step of 1% splits into two of half that, and the one in the deep water runs toward -x.
        let (halfway, profile) =
            (-0.0025 * depth, profile(&format!("--set depth={depth} --set dam=0.01 --steps {steps}")));
        let pair = profile.windows(2).find(|pair| pair[1].1 < halfway).unwrap();
        let front = pair[0].0 + (pair[1].0 - pair[0].0) * (halfway - pair[0].1) / (pair[1].1 - pair[0].1);
        let ratio = -front / (f64::from(steps) / 60.0) / (GRAVITY * depth).sqrt();
        assert!((ratio - 1.0).abs() < 0.03, "{ratio} at a depth of {depth}");
    }
}

/// Stoker's depth at x / t, after a dam between depths `deep` and `shallow` vanishes.
fn stoker(deep: f64, shallow: f64, speed: f64) -> f64 {
    let celerity = |depth: f64| (GRAVITY * depth).sqrt();
    let flow = |middle: f64| 2.0 * (celerity(deep) - celerity(middle));
    // The middle depth is where the flow behind the rarefaction equals the flow behind the bore.
    let (mut low, mut high) = (shallow, deep);
    for _ in 0..50 {
        let middle = 0.5 * (low + high);
        let behind_bore = (middle - shallow) * (0.5 * GRAVITY * (middle + shallow) / (middle * shallow)).sqrt();
        *(if flow(middle) > behind_bore { &mut low } else { &mut high }) = middle;
    }
    let bore = low * flow(low) / (low - shallow);
    if speed > bore { shallow } else { ((2.0 * celerity(deep) - speed).powi(2) / (9.0 * GRAVITY)).clamp(low, deep) }
}

#[test]
fn a_dam_break_follows_stoker_and_closer_on_a_finer_grid() {
    let errors = [40, 80, 200].map(|grid| {
        let profile = profile(&format!("--grid {grid} --set depth=0.4 --set dam=0.6 --steps 36"));
        profile.iter().map(|(x, level)| (0.4 + level - stoker(0.4, 0.16, x / 0.6)).abs()).sum::<f64>()
            / profile.len() as f64
            / 0.24
    });
    assert!(errors[1] < 0.025 && errors[1] < 0.8 * errors[0] && errors[2] < 0.7 * errors[1], "{errors:?}");
}

#[test]
fn it_is_stable_at_the_extremes() {
    for options in [
        "--set depth=0.05 --set dam=0.8",
        "--set depth=1 --set dam=0.8 --drop 9,9,1",
        "--grid 4",
        "--grid 130 --set depth=0.05",
    ] {
        let (mesh, cage) = export(&format!(
            "--scene pond --factor 100 --intensity 100 --set drag=0 --set unevenness=0.9 --steps 900 {options}"
        ));
        assert!(mesh.positions.iter().all(|point| point.abs().max_element() < 2.0), "{options}");
        // Instability shows as neighbours that swing opposite ways.
        let roughness =
            cage.windows(3).map(|row| (row[0].y - 2.0 * row[1].y + row[2].y).abs()).sum::<f32>() / cage.len() as f32;
        assert!(roughness < if options == "--grid 4" { 0.2 } else { 0.02 }, "{options}: {roughness}");
    }
}

#[test]
fn the_water_has_no_cracks_and_the_duckling_is_closed_and_rides_the_waves() {
    for detail in ["distance", "error"] {
        assert_sound_height_field(
            &export(&format!("--scene pond --set duck=false --grid 30 --detail {detail}")).0,
            detail,
        );
    }
    let crown = |options: &str| {
        let mesh = export(&format!("--scene pond --grid 40 --intensity 0 {options}")).0;
        assert!(
            open_edges(&mesh).iter().flatten().all(|end| end.x.abs().max(end.z.abs()) > 1.55),
            "the duckling leaks"
        );
        mesh.positions.into_iter().fold(Vec3::MIN, |top, point| if point.y > top.y { point } else { top })
    };
    let (at_rest, swept) = (crown("--steps 60"), crown("--steps 40 --set dam=0.3 --detail error"));
    assert!((0.3..0.36).contains(&at_rest.y), "{at_rest}");
    assert!(swept.x > at_rest.x + 0.03 && swept.y < at_rest.y - 0.02, "{swept}");
}
