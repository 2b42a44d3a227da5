//! Height maps of kinds that are easy to misread. They are in tests/maps.

use std::path::Path;

use glam::{Vec2, Vec3, Vec3Swizzles};
use serde_json::Value;

use crate::meshes::{bounds, open_edges, volume};
use crate::run::{command, export, json};
use crate::{folder, render};

const MAPS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/maps");

fn info(arguments: &str) -> Value {
    json(folder().path(), &format!("info {MAPS}/{arguments}"))
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().into_iter().flatten().map(|number| number.as_f64().unwrap()).collect()
}

fn is_near(found: &[f64], expected: &[f64]) -> bool {
    found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 5e-4 * b.abs())
}

#[test]
fn each_reads_as_its_file_declares() {
    const HILLS: [f64; 2] = [400.0, 1400.0];
    const THIRTY: &[f64] = &[30.0; 2];
    for (file, range, missing, spacing) in [
        ("scale_offset.tif", HILLS, 0, THIRTY),
        ("wide_256x128.raw", [0.0, 65535.0], 0, &[]),
        ("sparse_plain.tif", [405.0, 1400.0], 561, THIRTY),
        ("metres_xy_feet_z.tif", HILLS, 0, &[98.425; 2]),
        ("metres_xy_feet_z.tif --set height_unit=metres", HILLS, 0, THIRTY),
        ("mercator_60n.tif", HILLS, 0, THIRTY),
        ("moon_degrees.tif", HILLS, 0, &[118.44; 2]),
        ("esri_degrees.tif", HILLS, 0, &[21.48, 30.92]),
        ("degrees_5min.asc", HILLS, 0, &[6439.0, 9277.0]),
        ("local_1cm.asc", [0.04, 0.14], 0, &[0.01; 2]),
        ("internal_mask.tif", HILLS, 475, THIRTY),
        ("nodata_rounded.asc", HILLS, 475, THIRTY),
        ("nodata_null.asc", HILLS, 475, THIRTY),
        ("qnan_last_column.asc", HILLS, 49, THIRTY),
        ("min_is_white.tif", HILLS, 0, THIRTY),
        ("world_file.tif", HILLS, 0, THIRTY),
        ("named_channels.exr", HILLS, 0, &[]),
        ("named_channels.exr --set channel=debris", [0.0, 1.0], 0, &[]),
        ("terrain_rgb_deep.png", [-5600.0, -4600.0], 0, &[]),
        ("nearly_grey.png", [90.0, 160.0], 0, &[]),
        ("lzw_tiled.tif", HILLS, 0, THIRTY),
        ("terrain_rgb_bigtiff.tif", HILLS, 0, THIRTY),
        ("zstd.tif", HILLS, 0, THIRTY),
        ("lerc.tif", HILLS, 0, THIRTY),
        ("low_metres.r16", [0.0, 200.0], 0, &[]),
    ] {
        let read = info(file);
        let found = ["min", "max"].map(|key| read[key].as_f64().unwrap());
        let is_right = is_near(&found, &range) && is_near(&numbers(&read["spacing"]), spacing);
        assert!(is_right && read["missing"] == missing, "{file}: {read}");
    }
    for (file, size) in [("wide_256x128.raw", [256, 128]), ("low_metres.r16", [129, 129]), ("lzw_tiled.tif", [65, 49])]
    {
        let read = info(file);
        assert!(read["width"] == size[0] && read["height"] == size[1], "{file}: {read}");
    }
}

#[test]
fn a_guess_names_the_setting_that_overrides_it() {
    for (file, setting) in [
        ("local_1cm.asc", "ground_unit"),
        ("low_metres.r16", "byte_order"),
        ("wide_256x128.raw", "raw_size"),
        ("named_channels.exr", "channel"),
        ("clipped.tif", "voids"),
    ] {
        let output = command(folder().path(), &format!("info {MAPS}/{file}")).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stderr).contains(&format!("--set {setting}=")), "{file}");
    }
}

#[test]
fn the_outside_of_a_clipped_map_is_no_land() {
    let clipped = format!("{MAPS}/clipped.tif");
    for detail in ["uniform --level 64", "uniform --level 2", "error --error 4"] {
        let mesh = export(&format!("{clipped} --detail {detail}")).0;
        let [low, high] = bounds(&mesh.positions);
        let is_in_disc = |point: &Vec3| point.xz().distance(low.midpoint(high).xz()) < 30.0 * 12.6;
        let area: f32 = mesh.corners().map(|[a, b, c]| 0.5 * (b - a).cross(c - a).y).sum();
        assert!(mesh.positions.iter().all(is_in_disc) && area > 900.0 * 370.0, "{detail}: {low} to {high}, {area}");
    }
    let print = export(&format!("{clipped} --set print_size=100")).0;
    assert!(open_edges(&print).is_empty() && volume(&print) > 0.0);
    let [low, high] = bounds(&print.positions);
    assert!((high - low).xy().max_element() > 90.0 && high.xy().max_element() <= 100.001, "{low} to {high}");

    let land_in = |options: &str| {
        let view = "--size 80x60 --eye 0,4000,1 --target 0,0,0 --look plain";
        let picture = render(&format!("{clipped} {view} {options}")).0;
        let is_land = |(_, y, pixel): &(u32, u32, &image::Rgb<u8>)| pixel[2].abs_diff(picture.get_pixel(0, *y)[2]) > 12;
        picture.enumerate_pixels().filter(is_land).count() as f32
    };
    let share = land_in("") / land_in("--set voids=fill");
    assert!((0.1..0.22).contains(&share), "{share}");
}

#[test]
fn the_first_view_holds_the_whole_map() {
    for file in ["esri_degrees.tif", "degrees_5min.asc", "print_me.tif"] {
        let statistics = render(&format!("{MAPS}/{file} --size 80x60 --look plain")).1;
        assert_eq!(statistics["visible_patches"], statistics["patches"], "{file}");
    }
}

#[test]
fn a_print_is_closed_even_and_within_its_tolerance() {
    let options = "--set max_size=257 --set exaggeration=10 --set print_size=150 --set print_tolerance=20";
    let mesh = export(&format!("{MAPS}/print_me.tif {options}")).0;
    let [low, high] = bounds(&mesh.positions);
    assert!(open_edges(&mesh).is_empty() && volume(&mesh) > 150.0 * 150.0 * 2.0);
    assert!(low.length() < 1e-3 && high.xy().distance(Vec2::splat(150.0)) < 1e-3, "{low} to {high}");
    assert!((high.z - (2.0 + 10.0 * 300.0 * 150.0 / 92_160.0)).abs() < 0.1, "{high}");
    let north = mesh.positions.iter().filter(|point| point.y > 75.0).count() as f32 / mesh.positions.len() as f32;
    assert!((0.45..0.55).contains(&north), "{north}");

    // A smooth hill, against every one of its samples.
    let hill = Path::new(MAPS).join("zstd.tif").display().to_string();
    let samples = export(&format!("{hill} --detail uniform --level 64")).0.positions;
    let print = export(&format!("{hill} --set print_size=192 --set print_tolerance=10")).0;
    assert!(print.positions.len() < samples.len() / 2, "{}", print.positions.len());
    for sample in samples {
        let at = Vec3::new(sample.x + 960.0, 720.0 - sample.z, sample.y - 380.0) / 10.0;
        let height_at = |[a, b, c]: [Vec3; 3]| {
            let weights = Vec3::from([[b, c], [c, a], [a, b]].map(|[p, q]| (p - at).xy().perp_dot((q - at).xy())));
            let whole = weights.element_sum();
            (whole > 1e-3 && weights.min_element() > -1e-4 * whole)
                .then(|| weights.dot(Vec3::new(a.z, b.z, c.z)) / whole)
        };
        let printed = print.corners().find_map(height_at).unwrap();
        assert!((printed - at.z).abs() <= 1.001, "{printed} at {at}");
    }
}

#[test]
fn a_customary_mark_is_missing_only_if_it_lies_far_from_the_land() {
    let folder = folder();
    for (heights, missing) in [
        ("2 64 30 -999", 1),
        ("620 1300 900 32767", 1),
        ("620 1300 900 9999", 1),
        ("-900 -400 -700 -999", 0),
        ("0 0 65535 65535", 0),
        ("0 20000 40000 65535", 0),
    ] {
        let text = format!("ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 30\n{heights}");
        std::fs::write(folder.path().join("a.asc"), text).unwrap();
        assert_eq!(json(folder.path(), "info a.asc")["missing"], missing, "{heights}");
    }
}
