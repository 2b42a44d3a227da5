//! The detail rules: no cracks, nothing visible dropped, and errors within their bound.

use glam::DVec3;

use crate::meshes::assert_sound_height_field;
use crate::run::export;
use crate::truth::{View, water_height};
use crate::{PARTITIONS, render};

/// Above, beside, skimming or under a grid that is about `reach` metres from centre to side.
pub fn random_view(random: &mut fastrand::Rng, reach: f64) -> View {
    let mut within = |extent: f64| ((2.0 * random.f64() - 1.0) * extent * 100.0).round() / 100.0;
    let eye = DVec3::new(within(1.5 * reach), within(1.0).powi(3) * reach + 0.05, within(1.5 * reach));
    View { eye, target: DVec3::new(within(0.5 * reach), 0.0, within(0.5 * reach)) }
}

#[test]
fn there_are_no_cracks_and_no_flipped_triangles() {
    let mut random = fastrand::Rng::with_seed(11);
    for (partition, rule) in PARTITIONS
        .iter()
        .flat_map(|partition| ["distance", "distance", "distance --budget 3000", "error"].map(|rule| (partition, rule)))
    {
        let (view, factor) = (random_view(&mut random, 1.5).options(), 3.0 + 20.0 * random.f32());
        let case = format!(
            "--grid 17 --intensity 30 --seed {} --partition {partition} --factor {factor} --error 2 {view} --detail {rule}",
            random.u8(..)
        );
        assert_sound_height_field(&export(&case).0, &case);
    }
}

#[test]
fn a_visible_patch_is_never_dropped() {
    let mut random = fastrand::Rng::with_seed(12);
    let mut dropped = 0;
    for _ in 0..8 {
        let case = format!(
            "--look plain --size 320x180 --intensity 100 --factor 30 {}",
            random_view(&mut random, 3.0).options()
        );
        let ((culled, statistics), (whole, _)) = (render(&case), render(&format!("{case} --set cull=false")));
        assert!(culled == whole, "{case}");
        dropped += 37 * 37 - statistics["visible_patches"].as_u64().unwrap();
    }
    assert!(dropped > 2000, "only {dropped} patches were dropped");
}

#[test]
fn the_true_screen_error_is_within_the_bound_and_not_far_below() {
    let mut random = fastrand::Rng::with_seed(13);
    for (case, partition) in PARTITIONS.iter().cycle().take(16).enumerate() {
        let view = if case < 4 { View::WATER } else { random_view(&mut random, 2.5) };
        let (bound, intensity) =
            if case < 4 { (0.5, 16) } else { (random.choice([0.25, 0.5, 2.0]).unwrap(), random.u8(8..60)) };
        let options = format!(
            "--grid 30 --seed {case} --intensity {intensity} --partition {partition} --detail error --error {bound} {}",
            view.options()
        );
        let (mesh, cage) = export(&options);
        let worst = view.worst_error(mesh.corners(), |x, z| water_height(&cage, x, z));
        assert!((0.5 * bound..=bound).contains(&worst), "{options}: {worst} pixels");
    }
}

#[test]
fn detail_by_error_spends_nothing_on_still_water_and_stays_sane_at_the_near_plane() {
    let still = render("--look plain --detail error --intensity 0").1;
    assert_eq!(still["triangles"].as_u64().unwrap(), 2 * still["visible_patches"].as_u64().unwrap());
    let inside = render("--look plain --detail error --eye 0.03,0,0.05 --target 0,0,-3").1;
    assert!((5_000..150_000).contains(&inside["triangles"].as_u64().unwrap()), "{inside}");
}

#[test]
fn detail_by_error_fades_rather_than_flickers() {
    // After the same steps, a run of frames still holds detail that a single frame has no need of.
    let triangles = |statistics: serde_json::Value| statistics["triangles"].as_f64().unwrap();
    let options = "--look plain --detail error --error 0.58";
    let held = triangles(crate::run::json(
        crate::folder().path(),
        &format!("render --out f.png {options} --steps 215 --frames 26"),
    ));
    let fresh = triangles(render(&format!("{options} --steps 240")).1);
    assert!(held > 1.1 * fresh && held < 1.6 * fresh, "{held} against {fresh}");
}

#[test]
fn a_frozen_detail_camera_decides_the_triangles() {
    let here = render("--look plain").1;
    let away = render("--look plain --eye 9,9,9 --set detail_camera=0,1.5,4.5,0,0,0").1;
    assert_eq!((&here["triangles"], &here["visible_patches"]), (&away["triangles"], &away["visible_patches"]));
}
