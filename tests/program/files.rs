//! Files that the program reads and writes: settings, shaders, meshes and animations.

use std::path::Path;

use image::AnimationDecoder;

use crate::run::{Obj, json};
use crate::{difference, folder, refused, render};

/// Saved from the panel by the release that introduced version 1. It must never be edited.
const VERSION_1: &str = include_str!("../settings/version-1.toml");
const VERSION_1_OPTIONS: &str = "--factor 3.5 --intensity 40 --wireframe --grid 24 --partition integer --eye -1,2,3 --target 0,0.25,0 --fov 45 --size 160x120 --seed 9";

#[test]
fn version_1_settings_open_however_they_were_saved() {
    let folder = folder();
    let expected = render(VERSION_1_OPTIONS).0;
    let windows = format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n"));
    let utf16: Vec<_> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [VERSION_1.as_bytes(), windows.as_bytes(), &utf16] {
        std::fs::write(folder.path().join("view.toml"), bytes).unwrap();
        json(folder.path(), "render --settings view.toml --out a.png");
        assert!(image::open(folder.path().join("a.png")).unwrap().into_rgb8() == expected);
    }
    assert_eq!(json(folder.path(), "render --settings view.toml --out a.png --grid 5")["patches"], 4);
}

#[test]
fn a_mistake_in_a_settings_file_is_named() {
    let folder = folder();
    for (text, words) in [
        ("intensty = 3", &["\"intensty\"", "\"intensity\""][..]),
        ("scen = 'lab'", &["\"scen\"", "\"scene\""]),
        ("factor = 1000", &["factor", "0.1 to 100"]),
        ("factor = 2\ngrid = = 3", &["line 2"]),
        ("version = 99", &["version 99"]),
    ] {
        std::fs::write(folder.path().join("view.toml"), text).unwrap();
        refused(folder.path(), "render --settings view.toml --out a.png", 1, &[words, &["view.toml"]].concat());
    }
    refused(folder.path(), "render --settings none.toml --out a.png", 1, &["none.toml"]);
}

/// Writes a copy of one built-in shader under `folder/shaders`, with `from` replaced by `to`, and
/// returns the line that changed.
pub fn edit_shader(folder: &Path, name: &str, from: &str, to: &str) -> usize {
    let text = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("shaders").join(name)).unwrap();
    let path = folder.join("shaders").join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, text.replacen(from, to, 1)).unwrap();
    text.lines().position(|line| line.contains(from)).unwrap() + 1
}

#[test]
fn edited_shaders_are_used_and_mistakes_are_located() {
    let folder = folder();
    let arguments = "render --shaders shaders --look plain --size 32x32 --out a.png";
    edit_shader(folder.path(), "render/plain.wgsl", "0.529, 0.808, 0.922", "9.0, 0.0, 0.0");
    json(folder.path(), arguments);
    assert_eq!(image::open(folder.path().join("a.png")).unwrap().into_rgb8().get_pixel(16, 20).0, [255, 0, 0]);

    // One mistake for the parser, and one for the validator.
    for (mistake, word) in [("vec3f(0.529, missing, 0.922)", "missing"), ("vec2f(0.529, 0.808) * normal", "")] {
        let line = edit_shader(folder.path(), "render/plain.wgsl", "vec3f(0.529, 0.808, 0.922)", mistake);
        refused(folder.path(), arguments, 1, &[&format!("plain.wgsl:{line}:"), word]);
    }
    refused(folder.path(), "render --shaders nowhere --out a.png", 1, &["nowhere"]);
}

#[test]
fn animations_are_the_frames_that_single_renders_give() {
    let folder = folder();
    let third = render("--size 96x54 --steps 246").0;
    json(folder.path(), "render --size 96x54 --frames 3 --frame-steps 3 --out wave.png");
    assert!(image::open(folder.path().join("wave-0003.png")).unwrap().into_rgb8() == third);

    json(folder.path(), "render --size 96x54 --frames 3 --out wave.gif");
    let gif = std::io::Cursor::new(std::fs::read(folder.path().join("wave.gif")).unwrap());
    let frames = image::codecs::gif::GifDecoder::new(gif).unwrap().into_frames().collect_frames().unwrap();
    let differences: Vec<_> = frames
        .into_iter()
        .map(|frame| difference(&image::DynamicImage::from(frame.into_buffer()).into_rgb8(), &third))
        .collect();
    assert!(differences.len() == 3 && differences[2] < 0.5 * differences[0].min(differences[1]), "{differences:?}");
}

#[test]
#[cfg(target_os = "linux")]
fn assimp_reads_the_same_triangles_from_every_format() {
    let folder = folder();
    let sorted_centres = |name: &str| {
        let mut centres: Vec<_> =
            Obj::read(&folder.path().join(name)).corners().map(|[a, b, c]| (a + b + c) / 3.0).collect();
        centres.sort_by_key(|centre| [centre.x, centre.z].map(|x| (x * 997.0 + 0.123) as i32));
        centres
    };
    for format in ["obj", "ply", "stl", "glb"] {
        let statistics = json(folder.path(), &format!("export --grid 8 --factor 4 --out mesh.{format}"));
        let converted = std::process::Command::new("assimp")
            .current_dir(&folder)
            .args(["export", &format!("mesh.{format}"), "theirs.obj"])
            .output();
        assert!(converted.expect("assimp is installed").status.success(), "{format}");
        let (ours, theirs) = (sorted_centres("mesh.obj"), sorted_centres("theirs.obj"));
        assert_eq!(statistics["triangles"], theirs.len());
        assert!(ours.iter().zip(theirs).all(|(ours, theirs)| ours.distance(theirs) < 1e-5), "{format}");
    }
    // Welded: a sheet with no holes has vertices − edges + faces = 1.
    let mesh = Obj::read(&folder.path().join("mesh.obj"));
    assert_eq!(2 * mesh.positions.len(), 2 + mesh.triangles.len() + crate::meshes::open_edges(&mesh).len());
}
