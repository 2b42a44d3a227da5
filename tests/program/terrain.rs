//! The terrain's mesh and light.

use std::path::Path;

use glam::{DVec2, DVec3};
use image::{ImageBuffer, Luma};

use crate::meshes::{assert_sound_height_field, open_edges};
use crate::run::{Obj, export, json};
use crate::truth::View;
use crate::{PARTITIONS, difference, folder, render};

/// A plain in the west and sharp ridges in the east, 300 × 200, with samples 100 apart.
fn ridges(x: u32, y: u32) -> u16 {
    let (x, y) = (x as f32, y as f32);
    (500.0 + (x - 130.0).max(0.0) * 14.0 * (1.0 - (0.05 * x + 0.5 * (0.07 * y).sin()).sin().abs())) as u16
}

fn write_map(folder: &Path, height: impl Fn(u32, u32) -> u16) -> String {
    let path = folder.join("map.png");
    ImageBuffer::from_fn(300, 200, |x, y| Luma([height(x, y)])).save(&path).unwrap();
    format!("{} --set spacing=100", path.display())
}

#[test]
fn there_are_no_cracks_and_a_solid_is_closed() {
    let folder = folder();
    let map = write_map(folder.path(), ridges);
    for (partition, detail) in
        PARTITIONS.iter().flat_map(|partition| ["distance", "error --error 6"].map(|detail| (partition, detail)))
    {
        let case = format!("{map} --partition {partition} --detail {detail} --factor 25 --eye 2000,3000,1000");
        assert_sound_height_field(&export(&case).0, &case);
        let solid = export(&format!("{case} --set solid=true")).0;
        assert!(open_edges(&solid).is_empty(), "{case}");
        let volume: f64 =
            solid.corners().map(|[a, b, c]| a.as_dvec3().dot(b.as_dvec3().cross(c.as_dvec3())) / 6.0).sum();
        let mean = (0..300 * 200).map(|k| f64::from(ridges(k % 300, k / 300))).sum::<f64>() / 60_000.0;
        assert!(
            (volume / (29_900.0 * 19_900.0 * (mean - 500.0 + 0.03 * 29_900.0)) - 1.0).abs() < 0.02,
            "{case}: {volume}"
        );
    }
}

#[test]
fn detail_by_error_holds_its_bound_and_leaves_the_plain_cheap() {
    let folder = folder();
    let map = write_map(folder.path(), ridges);
    for (eye, bound) in [
        (DVec3::new(0.0, 9000.0, 25_000.0), 1.0),
        (DVec3::new(-9000.0, 3000.0, 2000.0), 3.0),
        (DVec3::new(30_000.0, 20_000.0, -30_000.0), 1.5),
    ] {
        let view = View { eye, target: DVec3::new(4000.0, 500.0, 0.0) };
        let mesh = export(&format!("{map} --detail error --error {bound} {}", view.options())).0;
        let worst =
            view.worst_error_at_samples(mesh.corners(), DVec2::new(300.0, 200.0), 100.0, |x, y| ridges(x, y).into());
        assert!((0.25 * bound..=bound).contains(&worst), "{worst} for {bound}");
        assert!(mesh.positions.iter().filter(|point| point.x < -9000.0).count() < 80);
    }
}

#[test]
fn morphing_stops_levels_from_popping_and_opens_no_crack() {
    let folder = folder();
    let map = write_map(folder.path(), |x, y| ridges(x / 2 + 150, y));
    // A still camera, while Factor carries every patch through a change of level.
    let largest_jump = |morph: bool| {
        let frames: Vec<_> = (0..16)
            .map(|step| render(&format!("{map} --look plain --size 240x240 --eye 0,40000,1 --target 0,0,0 --fov 20 --factor {} --set morph={morph}", 11.0 + 0.25 * step as f32)).0)
            .collect();
        assert!(frames.iter().all(|frame| frame.pixels().all(|pixel| pixel[2] > 0)), "a hole");
        let outlines: Vec<_> = (0..16)
            .map(|step| render(&format!("{map} --look plain --size 240x120 --eye 0,1500,13000 --target 0,1500,0 --fov 14 --set detail_camera=0,40000,1,0,0,0 --set cull=false --factor {} --set morph={morph}", 11.0 + 0.25 * step as f32)).0)
            .map(|mut frame| {
                frame.iter_mut().for_each(|value| *value = 255 * u8::from(*value > 0));
                frame
            })
            .collect();
        outlines.windows(2).map(|pair| difference(&pair[0], &pair[1])).fold(0.0, f64::max)
    };
    let (smooth, popping) = (largest_jump(true), largest_jump(false));
    assert!(smooth < 0.4 * popping, "{smooth} against {popping}");
}

#[test]
fn a_wall_casts_a_shadow_even_from_out_of_view_and_snow_lies_only_on_the_flat() {
    let folder = folder();
    // A plateau 3000 high over the western 60 columns, with a cliff at x = -9000.
    let map = write_map(folder.path(), |x, _| (3000 - 600 * x.saturating_sub(58).min(5)) as u16);
    let look = |x: i32, options: &str| {
        let camera = format!("--eye {x},5000,1 --target {x},0,0 --fov 1 --size 1x1 --set haze=0");
        *render(&format!("{map} {camera} {options}")).0.get_pixel(0, 0)
    };
    let from_west = "--set sun_azimuth=270 --set sun_elevation=20";
    assert!(f32::from(look(-2000, from_west)[1]) < 0.8 * f32::from(look(2000, from_west)[1]));

    let from_east = "--set sun_azimuth=90 --set sun_elevation=50 --set snow_line=0.3";
    assert!(look(-12_000, from_east)[2] > 200 && look(-9000, from_east)[2] < 170);
    assert!(look(-9000, &format!("{from_east} --set cover=height"))[2] > 200);
}

#[test]
fn exaggeration_scales_heights_and_a_large_map_is_reduced() {
    let folder = folder();
    let map = write_map(folder.path(), ridges);
    json(
        folder.path(),
        &format!("export {map} --set exaggeration=2 --set max_size=100 --detail uniform --level 64 --out a.obj"),
    );
    let mesh = Obj::read(&folder.path().join("a.obj"));
    let is_sample = |x: f32| ((x + 14_950.0) / 29_900.0 * 99.0 + 0.01).fract() < 0.02;
    assert_eq!(mesh.positions.iter().filter(|point| point.z == 0.0 && is_sample(point.x)).count(), 100);
    // It still reaches the last row and the last column.
    let corner = glam::Vec3::new(14_950.0, 2.0 * f32::from(ridges(299, 199)), 9950.0);
    assert!(mesh.positions.iter().any(|point| point.distance(corner) < 0.01));
    assert!(crate::meshes::bounds(&mesh.positions)[0].distance((-corner).with_y(1000.0)) < 0.01);
}
