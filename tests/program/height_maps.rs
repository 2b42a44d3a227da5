//! Every height map format, written here and read by the program.

use std::fs::File;
use std::path::Path;

use glam::{Vec2, Vec3Swizzles};
use image::{ImageBuffer, Luma, LumaA, Rgb};
use tiff::encoder::{Compression, Predictor, TiffEncoder, colortype};
use tiff::tags::Tag;

use crate::meshes::bounds;
use crate::run::{Obj, json};
use crate::{folder, refused};

/// Smooth, different in every direction, and using both bytes of 16 bits.
fn land(x: u32, y: u32) -> u16 {
    (2000.0 + 37.0 * x as f32 + 900.0 * (0.21 * y as f32).sin() + 11.0 * y as f32) as u16
}

fn samples([width, height]: [u32; 2]) -> Vec<u16> {
    (0..width * height).map(|k| land(k % width, k / width)).collect()
}

/// Checks that the finest mesh has every sample, to the bit, with north at -z. Returns its extent.
fn assert_land(folder: &Path, file: &str, [width, height]: [u32; 2], expected: impl Fn(u32, u32) -> f32) -> glam::Vec3 {
    json(folder, &format!("export {file} --detail uniform --level 64 --out land.obj"));
    let mesh = Obj::read(&folder.join("land.obj"));
    let [low, high] = bounds(&mesh.positions);
    let mut reached = 0;
    for point in &mesh.positions {
        let at = (*point - low).xz() / (high - low).xz() * (Vec2::new(width as f32, height as f32) - 1.0);
        // A patch one cell wide also has vertices halfway across it.
        if at.distance(at.round()) < 0.01 {
            assert_eq!(point.y, expected(at.x.round() as u32, at.y.round() as u32), "{file}");
            reached += 1;
        }
    }
    assert_eq!(reached, width * height, "{file}");
    high - low
}

#[test]
fn every_format_gives_the_files_own_heights() {
    let folder = folder();
    let path = |name: &str| folder.path().join(name);
    let (oblong, square) = ([71, 38], [41, 41]);
    let [width, height] = oblong;
    let wide = |x, y| u32::from(land(x, y));

    ImageBuffer::from_fn(width, height, |x, y| Luma([land(x, y)]))
        .save_with_format(path("Größe山.PNG"), image::ImageFormat::Png)
        .unwrap();
    ImageBuffer::from_fn(width, height, |x, y| Rgb([land(x, y); 3])).save(path("rgb16.png")).unwrap();
    let bytes = |code: u32| Rgb([(code >> 16) as u8, (code >> 8) as u8, code as u8]);
    ImageBuffer::from_fn(width, height, |x, y| bytes(100_000 + 10 * wide(x, y))).save(path("mapbox.png")).unwrap();
    ImageBuffer::from_fn(width, height, |x, y| bytes((32_768 + wide(x, y)) << 8)).save(path("terrarium.png")).unwrap();
    ImageBuffer::from_fn(width, height, |x, y| Rgb([f32::from(land(x, y)); 3])).save(path("float.exr")).unwrap();

    let mut tiff = TiffEncoder::new_big(File::create(path("big.tif")).unwrap())
        .unwrap()
        .with_compression(Compression::Lzw)
        .with_predictor(Predictor::Horizontal);
    tiff.write_image::<colortype::Gray16>(width, height, &samples(oblong)).unwrap();
    let rows: Vec<_> = samples(oblong)
        .chunks(width as usize)
        .map(|row| row.iter().map(u16::to_string).collect::<Vec<_>>().join("\t"))
        .collect();
    std::fs::write(
        path("grid.asc"),
        format!("\u{feff}NCOLS {width}\r\nNROWS {height}\r\n\r\nCELLSIZE 2,5\r\n{}", rows.join("\r\n")),
    )
    .unwrap();
    let write = |name, size, encode: fn(u16) -> Vec<u8>| {
        std::fs::write(path(name), samples(size).into_iter().flat_map(encode).collect::<Vec<_>>()).unwrap()
    };
    write("oblong.r16", oblong, |x| x.to_le_bytes().into());
    write("big.raw", square, |x| x.to_be_bytes().into());
    write("big.r32", square, |x| f32::from(x).to_be_bytes().into());
    write("float.raw", square, |x| f32::from(x).to_le_bytes().into());
    write("N59E008.hgt", square, |x| x.to_be_bytes().into());

    let check = |file, size| assert_land(folder.path(), file, size, |x, y| land(x, y).into());
    for file in [
        "Größe山.PNG",
        "rgb16.png",
        "mapbox.png",
        "terrarium.png",
        "float.exr",
        "big.tif",
        "oblong.r16 --set raw_size=71x38",
    ] {
        check(file, oblong);
    }
    for file in ["big.raw", "big.r32", "float.raw"] {
        check(file, square);
    }
    assert_eq!(check("grid.asc", oblong).x, 70.0 * 2.5);
    let tile = check("N59E008.hgt", square);
    assert!((tile.z / 111_320.0 - 1.0).abs() < 0.01 && (tile.x / tile.z - 59.5f32.to_radians().cos()).abs() < 0.001);

    assert_eq!(json(folder.path(), "info mapbox.png")["format"], "Terrain-RGB");
    assert!(json(folder.path(), "info mapbox.png --set encoding=grey")["max"].as_f64().unwrap() < 256.0);
    assert_eq!(json(folder.path(), "info oblong.r16")["width"], 71);
    let mut random = fastrand::Rng::with_seed(5);
    std::fs::write(path("noise.r16"), (0..2 * 71 * 38).map(|_| random.u8(..)).collect::<Vec<_>>()).unwrap();
    refused(folder.path(), "info noise.r16", 1, &["--set raw_size"]);
}

#[test]
fn a_geotiffs_voids_are_filled_and_its_degrees_become_metres() {
    let folder = folder();
    // A ramp, so that the mean of a lone void's neighbours is its true height.
    let ramp = |x: u32, y: u32| 3.0 * x as f32 - 2.0 * y as f32;
    let mut values: Vec<_> = (0..30 * 20).map(|k| ramp(k % 30, k / 30)).collect();
    (values[95], values[400]) = (-9999.0, f32::NAN);
    let mut tiff = TiffEncoder::new(File::create(folder.path().join("geo.tif")).unwrap()).unwrap();
    let mut image = tiff.new_image::<colortype::Gray32Float>(30, 20).unwrap();
    image.rows_per_strip(7).unwrap();
    image.encoder().write_tag(Tag::GdalNodata, "-9999").unwrap();
    image.encoder().write_tag(Tag::ModelPixelScaleTag, &[0.001, 0.001, 0.0][..]).unwrap();
    image.encoder().write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, 8.0, 60.01, 0.0][..]).unwrap();
    image.encoder().write_tag(Tag::GeoKeyDirectoryTag, &[1u16, 1, 0, 1, 1024, 0, 1, 2][..]).unwrap();
    image.write_data(&values).unwrap();

    let info = json(folder.path(), "info geo.tif");
    assert_eq!(
        ["width", "height", "min", "max", "missing"].map(|key| info[key].as_i64().unwrap()),
        [30, 20, -38, 87, 2]
    );
    let extent = assert_land(folder.path(), "geo.tif", [30, 20], ramp);
    assert!((extent.x / 29.0 - 55.66).abs() < 0.1 && (extent.z / 19.0 - 111.32).abs() < 0.1, "{extent}");
}

#[test]
fn flat_tiny_and_transparent_maps_open() {
    let folder = folder();
    for (width, height) in [(1, 1), (2, 2), (300, 1), (9, 5)] {
        ImageBuffer::from_fn(width, height, |x, _| if x == 4 { LumaA([0u8, 0]) } else { LumaA([77, 255]) })
            .save(folder.path().join("flat.png"))
            .unwrap();
        let info = json(folder.path(), "info flat.png");
        assert_eq!(
            ["min", "max", "missing"].map(|key| info[key].as_u64().unwrap() as u32),
            [77, 77, if width > 4 { height } else { 0 }]
        );
        assert!(
            json(folder.path(), "render flat.png --size 32x32 --set max_size=16 --out a.png")["triangles"].as_u64()
                > Some(0)
        );
    }
}

#[test]
fn bad_files_are_refused_with_their_cause() {
    let folder = folder();
    let path = |name: &str| folder.path().join(name);
    for name in ["whole.png", "whole.tif", "whole.jpg"] {
        ImageBuffer::from_fn(64, 64, |x, y| Luma([land(x, y) as u8])).save(path(name)).unwrap();
        let bytes = std::fs::read(path(name)).unwrap();
        std::fs::write(path(&name.replace("whole", "cut")), &bytes[..bytes.len() * 2 / 3]).unwrap();
        refused(folder.path(), &format!("info {}", name.replace("whole", "cut")), 1, &["cut off"]);
    }
    let mut random = fastrand::Rng::with_seed(1);
    let noise: Vec<_> = (0..2 * 64 * 64).map(|_| random.u8(..)).collect();
    for (name, bytes, words) in [
        ("noise.r16", &noise[..], "--set byte_order"),
        ("noise.dat", &noise, "not a height map"),
        ("huge.asc", b"ncols 90000\nnrows 90000\ncellsize 1\n1 2 3", "limit is 16385"),
        ("short.asc", b"ncols 2\nnrows 2\n1 2 3", "3 of its"),
        ("word.asc", b"ncols 2\nnrows 2\n1 2\n3 x", "line 4"),
        ("void.hgt", &[0x80, 0, 0x80, 0, 0x80, 0, 0x80, 0], "every sample is missing"),
        ("a.hgt.gz", b"\x1f\x8b\x08\0", "unpack it"),
        ("empty.tif", b"", "empty"),
    ] {
        std::fs::write(path(name), bytes).unwrap();
        refused(folder.path(), &format!("render {name} --out a.png"), 1, &[name, words]);
    }
}

#[test]
fn signed_raw_files_and_unmarked_voids_are_not_misread() {
    let folder = folder();
    let summary = |options: &str| {
        let info = json(folder.path(), &format!("info {options}"));
        ["min", "max", "missing"].map(|key| info[key].as_i64().unwrap())
    };
    let below_sea: Vec<_> = (0..40 * 40i16).flat_map(|k| (31 * (k % 40) + 17 * (k / 40) - 500).to_le_bytes()).collect();
    std::fs::write(folder.path().join("coast.raw"), below_sea).unwrap();
    assert_eq!(summary("coast.raw"), [-500, 1372, 0]);
    assert!(summary("coast.raw --set sign=unsigned")[1] > 65_000);

    let write = |values: [f32; 4]| {
        TiffEncoder::new(File::create(folder.path().join("a.tif")).unwrap())
            .unwrap()
            .write_image::<colortype::Gray32Float>(2, 2, &values)
            .unwrap()
    };
    write([-9999.0, 5.0, 7.0, 900.0]);
    assert_eq!(summary("a.tif"), [5, 900, 1]);
    write([-9999.0, -9500.0, -8000.0, 0.0]);
    assert_eq!([summary("a.tif"), summary("a.tif --set nodata=0")], [[-9999, 0, 0], [-9999, -8000, 1]]);
}
