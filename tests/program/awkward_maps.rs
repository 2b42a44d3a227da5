//! Height maps of kinds that are easy to draw wrongly. They are in tests/maps.

use std::path::Path;

use glam::{Vec2, Vec3, Vec3Swizzles};

use crate::meshes::{bounds, open_edges, volume};
use crate::render;
use crate::run::export;

const MAPS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/maps");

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
fn a_sample_of_1e20_is_a_void_and_its_map_is_drawn() {
    assert!(render(&format!("{MAPS}/fill_1e20.asc --size 80x60")).1["triangles"].as_u64() > Some(0));
    let [low, high] = bounds(&export(&format!("{MAPS}/fill_1e20.asc")).0.positions);
    assert_eq!([low.y, high.y], [1.0, 9.0]);
}

#[test]
fn a_flat_map_has_no_specks_on_its_edge() {
    let picture = render(&format!("{MAPS}/flat.tif --size 400x250")).0;
    let green = |x: u32, y: u32| i32::from(picture.get_pixel(x, y)[1]);
    for (x, y) in (1..399).flat_map(|x| (1..249).map(move |y| (x, y))) {
        let around = [green(x - 1, y), green(x + 1, y), green(x, y - 1), green(x, y + 1)];
        let range = around.iter().min().unwrap() - 12..=around.iter().max().unwrap() + 12;
        assert!(range.contains(&green(x, y)), "{} among {around:?} at {x}, {y}", green(x, y));
    }
}
