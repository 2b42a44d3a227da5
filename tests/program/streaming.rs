//! Maps that are streamed, in many files, turned, or cut to a region; and their cache.

use std::path::{Path, PathBuf};
use std::process::Output;

use glam::{DVec2, DVec3, Vec3, vec3};
use serde_json::{Value, json};
use tiff::encoder::{Compression, TiffEncoder, colortype};

use crate::geotiff::GeoTiff;
use crate::meshes::{area, assert_sound_height_field, bounds, open_edges};
use crate::run::{Obj, command};
use crate::truth::View;
use crate::{difference, folder, refused};

const SIZE: [usize; 2] = [1100, 700];
const VIEW: View = View { eye: DVec3::new(-4000.0, 1500.0, 2500.0), target: DVec3::new(1000.0, 500.0, -900.0) };

fn hills(x: usize, y: usize) -> u16 {
    let (x, y) = (x as f32, y as f32);
    (900.0 - 500.0 * (0.01 * x + (0.013 * y).sin()).sin().abs() + 12.0 * (0.11 * x).sin() * (0.09 * y).cos()) as u16
}

/// With the cache in `cache`, within the folder.
fn run(folder: &Path, arguments: &str) -> Output {
    let output = command(folder, arguments).env("XDG_CACHE_HOME", folder.join("cache")).output().unwrap();
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    output
}

fn info(folder: &Path, arguments: &str) -> Value {
    serde_json::from_slice(&run(folder, &format!("info {arguments}")).stdout).unwrap()
}

fn export(folder: &Path, arguments: &str) -> Obj {
    run(folder, &format!("export --out a.obj {arguments}"));
    Obj::read(&folder.join("a.obj"))
}

fn same(a: &Obj, b: &Obj) -> bool {
    let sorted = |mesh: &Obj| {
        let mut all: Vec<_> = mesh.corners().map(|corners| corners.map(|at| at.to_array().map(f32::to_bits))).collect();
        all.sort_unstable();
        all
    };
    !a.triangles.is_empty() && sorted(a) == sorted(b)
}

/// Writes the hills as sheets of many layouts, one of them south up, and less any that is `left_out`.
fn cut(folder: &Path, left_out: usize) {
    std::fs::create_dir_all(folder).unwrap();
    for k in (0..9).filter(|&k| k != left_out) {
        let [left, top] = [[0, 400, 440][k % 3], [0, 300, 330][k / 3]];
        // Some share a row or a column with the next.
        let size = [[401, 40, 660][k % 3], [300, 30, 370][k / 3]];
        let [x, y] = [500_000.0 + 10.0 * left as f64, 5e6 - 10.0 * top as f64];
        let sheet = GeoTiff { size, block: [[0, 7], [64, 32]][k % 2], transform: [x, 10.0, 0.0, y, 0.0, -10.0] };
        let (path, south) = (folder.join(format!("{k}.TIF")), y - 10.0 * size[1] as f64);
        match k {
            2 => GeoTiff { transform: [x, 10.0, 0.0, south, 0.0, 10.0], ..sheet }
                .write(&path, |i, j| hills(left + i, top + size[1] - 1 - j)),
            7 => {
                let samples =
                    (0..size[0] * size[1]).map(|n| format!("{} ", hills(left + n % size[0], top + n / size[0])));
                let [x, y] = [x + 5.0, south + 5.0];
                let header =
                    format!("ncols {}\nnrows {}\nxllcenter {x}\nyllcenter {y}\ncellsize 10\n", size[0], size[1]);
                std::fs::write(path.with_extension("asc"), header + &samples.collect::<String>()).unwrap();
            }
            _ => sheet.write(&path, |i, j| hills(left + i, top + j)),
        }
    }
}

#[test]
fn a_streamed_map_holds_the_bound_is_closed_and_looks_as_it_does_whole() {
    let folder = folder();
    let here = folder.path();
    GeoTiff::tiled(SIZE, 10.0).write(&here.join("a.tif"), hills);
    let map = format!("a.tif --error 1 --detail error {}", VIEW.options());
    let mesh = export(here, &format!("{map} --set stream=on"));
    let size = DVec2::from(SIZE.map(|side| side as f64));
    let worst = VIEW.worst_error_at_samples(mesh.corners(), size, 10.0, |x, y| hills(x as usize, y as usize).into());
    assert!((0.25..=1.0).contains(&worst), "{worst} px");
    assert_sound_height_field(&mesh, "streamed");
    assert!(open_edges(&export(here, &format!("{map} --set stream=on --set solid=true --error 4"))).is_empty());

    let [whole, streamed] = ["off", "on"].map(|stream| {
        run(here, &format!("render {map} --size 160x90 --set contour_interval=200 --set stream={stream} --out a.png"));
        image::open(here.join("a.png")).unwrap().into_rgb8()
    });
    assert!(difference(&whole, &streamed) < 3.0, "{}", difference(&whole, &streamed));
}

#[test]
fn a_folder_gives_the_mesh_of_the_whole_and_its_gaps_stay_empty() {
    let folder = folder();
    let here = folder.path();
    GeoTiff::tiled(SIZE, 10.0).write(&here.join("a.tif"), hills);
    cut(&here.join("all"), 9);
    cut(&here.join("gap"), 4);
    for stream in ["off", "on"] {
        let options = format!("--detail error --error 2 {} --set stream={stream}", VIEW.options());
        assert!(same(&export(here, &format!("a.tif {options}")), &export(here, &format!("all {options}"))), "{stream}");
        assert_eq!(info(here, &format!("gap --set stream={stream}"))["empty"], 39 * 30, "{stream}");
        let mesh = export(here, &format!("gap {options}"));
        let is_in_gap = |at: &Vec3| (-1470.0..-1120.0).contains(&at.x) && (-480.0..-220.0).contains(&at.z);
        assert!(!mesh.positions.iter().any(is_in_gap) && area(&mesh) > 10_990.0 * 6990.0, "{stream}");
    }
}

#[test]
fn srtm_sheets_are_placed_by_their_names() {
    let folder = folder();
    std::fs::create_dir(folder.path().join("in")).unwrap();
    for (name, left, top) in [("N00W001", 0, 0), ("n00e000", 120, 0), ("S01E000", 120, 120)] {
        let samples = (0..121 * 121).flat_map(|k| hills(left + k % 121, top + k / 121).to_be_bytes());
        std::fs::write(folder.path().join(format!("in/{name}.hgt")), samples.collect::<Vec<_>>()).unwrap();
    }
    let found = info(folder.path(), "in");
    assert_eq!([&found["width"], &found["height"], &found["empty"]], [241, 241, 120 * 120]);
    let spacing = found["spacing"][0].as_f64().unwrap() as f32;
    for at in export(folder.path(), "in --detail uniform --level 64").positions {
        let [x, y] = [at.x, at.z].map(|along| (along / spacing + 120.0).round() as usize);
        assert!(at.y == f32::from(hills(x, y)) && (x >= 120 || y <= 120), "{at}");
    }
}

#[test]
fn sheets_that_do_not_fit_together_are_named() {
    let sheet = GeoTiff::tiled([20; 2], 10.0);
    for (transform, words) in [
        ([500_200.0, 20.0, 0.0, 5e6, 0.0, -20.0], "different spacings"),
        (sheet.transform, "same ground"),
        ([9e7, 10.0, 0.0, 5e6, 0.0, -10.0], "the limit"),
        ([500_200.0, 8.0, 6.0, 5e6, 6.0, -8.0], "turned differently"),
    ] {
        let folder = folder();
        sheet.write(&folder.path().join("a.tif"), hills);
        GeoTiff { transform, ..sheet }.write(&folder.path().join("b.tif"), hills);
        refused(folder.path(), "info .", 1, &["b.tif", words]);
        refused(folder.path(), "info a.tif --set region=30,0,5,5", 1, &["region", "20 × 20"]);
    }
}

#[test]
fn a_region_lies_where_it_does_in_the_map_and_a_turned_grid_is_turned() {
    let folder = folder();
    // Its rows run 36.87° north of east.
    let transform = [500_000.0, 8.0, 6.0, 5e6, 6.0, -8.0];
    GeoTiff { transform, ..GeoTiff::tiled(SIZE, 10.0) }.write(&folder.path().join("a.tif"), hills);
    for stream in ["off", "on"] {
        let mesh =
            export(folder.path(), &format!("a.tif --set region=700,100,200,150 --set stream={stream} --detail error"));
        let samples = mesh
            .positions
            .iter()
            .map(|at| vec3(0.08 * at.x - 0.06 * at.z + 549.5, at.y, 0.06 * at.x + 0.08 * at.z + 349.5));
        let samples: Vec<_> = samples.collect();
        let [low, high] = bounds(&samples).map(|end| [end.x.round(), end.z.round()]);
        assert_eq!([low, high], [[700.0, 100.0], [899.0, 249.0]], "{stream}");
        for at in samples.iter().filter(|at| (**at - at.round()).with_y(0.0).length() < 0.01) {
            assert!(
                (at.y - f32::from(hills(at.x.round() as usize, at.z.round() as usize))).abs() < 0.01,
                "{stream}: {at}"
            );
        }
    }
}

#[test]
fn a_cache_that_is_stale_cut_off_damaged_or_unwritable_only_costs_time() {
    let folder = folder();
    let (here, map) = (folder.path(), GeoTiff::tiled(SIZE, 10.0));
    let file =
        || -> PathBuf { here.join("cache/patchwave/terrain").read_dir().unwrap().next().unwrap().unwrap().path() };
    let mesh = || export(here, "a.tif --set stream=on --error 2");
    map.write(&here.join("a.tif"), |x, y| hills(y, x) + 100);
    let (stale, modified) = (mesh(), here.join("a.tif").metadata().unwrap().modified().unwrap());
    map.write(&here.join("a.tif"), hills);
    if cfg!(unix) {
        std::fs::File::options().write(true).open(here.join("a.tif")).unwrap().set_modified(modified).unwrap();
    }
    let (right, clean) = (mesh(), std::fs::read(file()).unwrap());
    assert!(!same(&stale, &right) && bounds(&right.positions)[1].y < 915.0);

    let flipped =
        |step: usize| clean.iter().enumerate().map(|(k, byte)| byte ^ u8::from(k % step == step - 1)).collect();
    for damaged in [clean[..clean.len() / 2].to_vec(), flipped(50_000), flipped(9)] {
        std::fs::write(file(), damaged).unwrap();
        assert!(same(&mesh(), &right));
    }
    assert!(std::fs::read(file()).unwrap() == clean);
    std::fs::remove_dir_all(here.join("cache")).unwrap();
    std::fs::write(here.join("cache"), "not a folder").unwrap();
    assert!(same(&mesh(), &right));
    assert!(String::from_utf8_lossy(&run(here, "info a.tif --set stream=on").stderr).contains("cache folder"));
    let mut names: Vec<_> = here.read_dir().unwrap().map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(names, ["a.obj", "a.tif", "cache"]);
}

#[test]
fn compressed_strips_stream_with_their_small_voids_filled_and_an_undeclared_mark_found() {
    const WIDE: usize = 8300;
    let folder = folder();
    // One lies across the corner of four tiles, and the other is too large to fill.
    let is_void = |x: usize, y: usize| {
        (x.abs_diff(512) < 5 && y.abs_diff(128) < 5) || ((3000..3070).contains(&x) && (20..30).contains(&y))
    };
    let sample = |k: usize| if is_void(k % WIDE, k / WIDE) { -9999 } else { hills(k % WIDE, k / WIDE) as i16 };
    let file = std::fs::File::create(folder.path().join("a.tif")).unwrap();
    let mut tiff = TiffEncoder::new(std::io::BufWriter::new(file)).unwrap().with_compression(Compression::Lzw);
    tiff.write_image::<colortype::GrayI16>(WIDE as u32, 200, &(0..WIDE * 200).map(sample).collect::<Vec<_>>()).unwrap();
    drop(tiff);
    let whole = info(folder.path(), "a.tif --set stream=off");
    for _opening in 0..2 {
        let found = info(folder.path(), "a.tif");
        assert_eq!(json!([found["streamed"], found["missing"], found["empty"]]), json!([true, 781, 700]));
        assert_eq!([&found["min"], &found["max"]], [&whole["min"], &whole["max"]]);
    }
}

#[test]
fn a_million_samples_a_side_open_and_are_precise_in_the_far_corner() {
    let folder = folder();
    let map = GeoTiff { block: [1024; 2], ..GeoTiff::tiled([1_000_000; 2], 1.0) };
    let ground = |x: usize, y: usize| hills(x % 1024, y % 1024) / 8;
    let fill = |[left, y]: [usize; 2], row: &mut [u16]| (left..).zip(row).for_each(|(x, own)| *own = ground(x, y));
    map.write_sparse(&folder.path().join("a.tif"), |first| first == [999_424; 2], fill);
    let found = info(folder.path(), "a.tif");
    assert_eq!(found["empty"], 1_000_000_000_000u64 - 576 * 576);
    let eye = DVec3::new(499_800.25, f64::from(ground(999_800, 999_800)) + 2.0, 499_800.25);
    let view = View { eye, target: eye + DVec3::new(3.0, -1.0, 2.0) };
    run(folder.path(), &format!("export a.tif --error 2 {} --out a.obj", view.options()));
    let mesh = Obj::read_from(eye, &folder.path().join("a.obj"));
    let truth = |x: f64, z: f64| {
        let [x, y] = [x + eye.x + 499_999.5, z + eye.z + 499_999.5];
        let corner = |k: usize| {
            let share = (1.0 - (x.fract() - (k % 2) as f64).abs()) * (1.0 - (y.fract() - (k / 2) as f64).abs());
            share * f64::from(ground(x as usize + k % 2, y as usize + k / 2))
        };
        (0..4).map(corner).sum::<f64>() - eye.y
    };
    let worst = View { eye: DVec3::ZERO, target: view.target - eye }.worst_error(mesh.corners(), truth);
    assert!((0.3..=2.0).contains(&worst), "{worst} px");
    let reduced = export(folder.path(), "a.tif --set region=999000,999000,1000,1000 --set max_size=100");
    assert!(bounds(&reduced.positions)[0].x > 499_400.0);
}

#[test]
fn a_picture_that_outgrows_ordinary_buffers_still_has_all_its_detail() {
    let folder = folder();
    GeoTiff::tiled(SIZE, 10.0).write(&folder.path().join("a.tif"), hills);
    let triangles = |more: &str| {
        let options =
            format!("render a.tif --set stream=on --size 320x180 --error 0.2 {} --out a.png {more}", VIEW.options());
        serde_json::from_slice::<Value>(&run(folder.path(), &options).stdout).unwrap()["triangles"].as_u64().unwrap()
    };
    let (roomy, tight) = (triangles(""), triangles("--set capacity=4"));
    assert!(roomy > 150_000 && roomy.abs_diff(tight) < roomy / 20, "{roomy} and {tight}");
}
