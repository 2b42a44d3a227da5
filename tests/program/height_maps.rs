//! From a height map's file to its picture and its export. The readers themselves are tested beside them.

use std::fs::File;
use std::path::Path;

use glam::{Vec2, Vec3Swizzles};
use image::{ImageBuffer, Luma, LumaA};
use tiff::encoder::{TiffEncoder, colortype};
use tiff::tags::Tag;

use crate::meshes::bounds;
use crate::run::{Obj, json};
use crate::{folder, refused};

/// Smooth, different in every direction, and using both bytes of 16 bits.
fn land(x: u32, y: u32) -> u16 {
    (2000.0 + 37.0 * x as f32 + 900.0 * (0.21 * y as f32).sin() + 11.0 * y as f32) as u16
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
fn an_export_has_the_files_own_heights_and_spacing() {
    let folder = folder();
    ImageBuffer::from_fn(71, 38, |x, y| Luma([land(x, y)]))
        .save_with_format(folder.path().join("Größe山.PNG"), image::ImageFormat::Png)
        .unwrap();
    assert_land(folder.path(), "Größe山.PNG", [71, 38], |x, y| land(x, y).into());
    std::fs::write(folder.path().join("short.asc"), "ncols 2\nnrows 2\n1 2 3").unwrap();
    for command in ["info", "render --out a.png"] {
        refused(folder.path(), &format!("{command} short.asc"), 1, &["short.asc", "3 of its"]);
    }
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
