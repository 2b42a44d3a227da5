//! Height maps, read as `patchwave info` reads them. The awkward ones are in tests/maps.

use std::fs::File;

use image::{ImageBuffer, Luma, Rgb};
use serde_json::Value;
use tiff::encoder::{Compression, Predictor, TiffEncoder, colortype};
use tiff::tags::Tag;

use super::reading::read_map;
use crate::formats::Progress;
use crate::formats::height_map::{HeightMap, Heights};
use crate::scenes::trying::{assert_refused, info, notices, settings};

const MAPS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/maps");

fn folder() -> tempfile::TempDir {
    tempfile::tempdir().unwrap()
}

fn read(folder: impl AsRef<std::path::Path>, arguments: &str) -> anyhow::Result<HeightMap> {
    match read_map(&settings(folder, arguments)?, &|_| (), &Progress::default())? {
        Heights::Whole(map) => Ok(*map),
        Heights::Streamed(..) => panic!("{arguments} is streamed"),
    }
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().into_iter().flatten().map(|number| number.as_f64().unwrap()).collect()
}

fn is_near(found: &[f64], expected: &[f64]) -> bool {
    found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 5e-4 * b.abs())
}

/// Smooth, different in every direction, and using both bytes of 16 bits.
fn land(x: u32, y: u32) -> u16 {
    (2000.0 + 37.0 * x as f32 + 900.0 * (0.21 * y as f32).sin() + 11.0 * y as f32) as u16
}

fn samples([width, height]: [u32; 2]) -> Vec<u16> {
    (0..width * height).map(|k| land(k % width, k / width)).collect()
}

#[test]
fn each_reads_as_its_file_declares() {
    const HILLS: [f64; 2] = [400.0, 1400.0];
    const THIRTY: &[f64] = &[30.0; 2];
    for (file, range, missing, spacing) in [
        ("scale_offset.tif", HILLS, 0, THIRTY),
        ("wide_256x128.raw", [0.0, 65535.0], 0, &[]),
        ("sparse_plain.tif", [405.0, 1400.0], 561, THIRTY),
        ("sparse_zeros.tif", [0.0, 1400.0], 0, THIRTY),
        ("fill_1e20.asc", [1.0, 9.0], 1, &[10.0; 2]),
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
        ("half_floats.tif", [-2.5, 297.0], 0, &[]),
        ("half_floats_bigtiff.tif", [-2.5, 297.0], 0, &[]),
        ("terrain_rgb_bigtiff.tif", HILLS, 0, THIRTY),
        ("zstd.tif", HILLS, 0, THIRTY),
        ("lerc.tif", HILLS, 0, THIRTY),
        ("low_metres.r16", [0.0, 200.0], 0, &[]),
    ] {
        let read = info(MAPS, file);
        let found = ["min", "max"].map(|key| read[key].as_f64().unwrap());
        let is_right = is_near(&found, &range) && is_near(&numbers(&read["spacing"]), spacing);
        assert!(is_right && read["missing"] == missing, "{file}: {read}");
    }
    for (file, size) in [("wide_256x128.raw", [256, 128]), ("low_metres.r16", [129, 129]), ("lzw_tiled.tif", [65, 49])]
    {
        let read = info(MAPS, file);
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
        assert!(notices(MAPS, file).contains(&format!("--set {setting}=")), "{file}");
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
        assert_eq!(info(&folder, "a.asc")["missing"], missing, "{heights}");
    }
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

    let check = |file, [width, height]: [u32; 2]| {
        let map = read(&folder, file).unwrap();
        assert_eq!([map.width, map.height], [width as usize, height as usize], "{file}");
        assert!(map.samples.iter().copied().eq(samples([width, height]).into_iter().map(f32::from)), "{file}");
        map.layout.spacing
    };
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
    assert_eq!(check("grid.asc", oblong), Some([2.5; 2]));
    let [east, south] = check("N59E008.hgt", square).unwrap();
    assert!((40.0 * south / 111_320.0 - 1.0).abs() < 0.01 && (east / south - 59.5f64.to_radians().cos()).abs() < 0.001);

    assert_eq!(info(&folder, "mapbox.png")["format"], "Terrain-RGB");
    assert!(info(&folder, "mapbox.png --set encoding=grey")["max"].as_f64().unwrap() < 256.0);
    assert_eq!(info(&folder, "oblong.r16")["width"], 71);
    let mut random = fastrand::Rng::with_seed(5);
    std::fs::write(path("noise.r16"), (0..2 * 71 * 38).map(|_| random.u8(..)).collect::<Vec<_>>()).unwrap();
    assert_refused(&folder, "noise.r16", &["--set raw_size"]);
}

#[test]
fn bad_files_are_refused_with_their_cause() {
    let folder = folder();
    let path = |name: &str| folder.path().join(name);
    for name in ["whole.png", "whole.tif", "whole.jpg"] {
        let picture = ImageBuffer::from_fn(64, 64, |x, y| Luma([land(x, y) as u8]));
        if name.ends_with("tif") {
            let mut tiff = TiffEncoder::new(File::create(path(name)).unwrap()).unwrap();
            tiff.write_image::<colortype::Gray8>(64, 64, &picture).unwrap();
        } else {
            picture.save(path(name)).unwrap();
        }
        let bytes = std::fs::read(path(name)).unwrap();
        std::fs::write(path(&name.replace("whole", "cut")), &bytes[..bytes.len() * 2 / 3]).unwrap();
        assert_refused(&folder, &name.replace("whole", "cut"), &["cut off"]);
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
        assert_refused(&folder, name, &[name, words]);
    }
}

#[test]
fn signed_raw_files_and_unmarked_voids_are_not_misread() {
    let folder = folder();
    let summary = |options: &str| {
        let info = info(&folder, options);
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

/// Heights 1, 2 over 3, 4, with 30 units between them and these geo keys.
fn read_geotiff(keys: &[[u16; 2]], scale_y: f64) -> HeightMap {
    let folder = folder();
    let mut tiff = TiffEncoder::new(File::create(folder.path().join("a.tif")).unwrap()).unwrap();
    let mut image = tiff.new_image::<colortype::Gray32Float>(2, 2).unwrap();
    let entries = keys.iter().flat_map(|&[key, code]| [key, 0, 1, code]);
    let directory: Vec<_> = [1, 1, 0, keys.len() as u16].into_iter().chain(entries).collect();
    image.encoder().write_tag(Tag::ModelPixelScaleTag, &[30.0, scale_y, 0.0][..]).unwrap();
    image.encoder().write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, 5e5, 5e6, 0.0][..]).unwrap();
    image.encoder().write_tag(Tag::GeoKeyDirectoryTag, &directory[..]).unwrap();
    image.write_data(&[1.0, 2.0, 3.0, 4.0]).unwrap();
    read(&folder, "a.tif").unwrap()
}

/// The right values are PROJ's and GDAL's.
#[test]
fn a_geotiffs_epsg_codes_give_its_units_and_which_way_is_up() {
    const US_FOOT: f64 = 1200.0 / 3937.0;
    for (codes, sign, unit) in [
        (&[5703, 5714, 3855][..], 1.0, 1.0),
        (&[5715, 5831, 6357], -1.0, 1.0),
        (&[5702, 6360, 8052], 1.0, US_FOOT),
        (&[6358, 6359, 8053], -1.0, US_FOOT),
        (&[6130, 6131, 6132, 8050, 8228], 1.0, 0.3048),
        (&[5614, 8051], -1.0, 0.3048),
        (&[5754], 1.0, 0.304_800_749_1),
    ] {
        for &code in codes {
            let map = read_geotiff(&[[1024, 1], [3072, 32632], [4096, code]], 30.0);
            assert_eq!(map.samples, [1.0, 2.0, 3.0, 4.0].map(|height| sign * height), "{code}");
            assert!((map.layout.unit.unwrap() - unit).abs() < 1e-9, "{code}: {:?}", map.layout.unit);
            assert!(is_near(&map.layout.spacing.unwrap(), &[30.0 / unit; 2]), "{code}: {:?}", map.layout.spacing);
        }
    }
    for (code, unit) in [(2263, US_FOOT), (2229, US_FOOT), (2244, US_FOOT), (2222, 0.3048), (32632, 1.0)] {
        let map = read_geotiff(&[[1024, 1], [3072, code], [4096, 5703]], 30.0);
        assert!(is_near(&map.layout.spacing.unwrap(), &[30.0 * unit; 2]), "{code}: {:?}", map.layout.spacing);
    }
    // At this northing the latitude is 40.9° on the sphere, and 41.1° on the ellipsoid.
    for code in [3857, 3395, 3832] {
        let [east, _] = read_geotiff(&[[1024, 1], [3072, code]], 30.0).layout.spacing.unwrap();
        assert!((east - 22.66).abs() < 0.05, "{code}: {east}");
    }
}

#[test]
fn a_negative_scale_y_is_still_north_up() {
    let map = read_geotiff(&[[1024, 1], [3072, 32632]], -30.0);
    assert_eq!((map.samples, map.layout.spacing), (vec![1.0, 2.0, 3.0, 4.0], Some([30.0; 2])));
}

#[test]
fn a_headerless_map_takes_its_smooth_shape_though_it_could_be_a_square() {
    let folder = folder();
    for size in [[64, 256], [256, 64], [512, 128], [128, 512], [128, 128], [50, 200]] {
        let bytes: Vec<_> = samples(size).into_iter().flat_map(u16::to_le_bytes).collect();
        std::fs::write(folder.path().join("a.r16"), bytes).unwrap();
        let map = read(&folder, "a.r16").unwrap();
        assert_eq!([map.width as u32, map.height as u32], size);
    }
}
