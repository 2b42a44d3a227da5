//! The real program, run as a user runs it.

mod as_gpu;
mod awkward_maps;
mod awkward_models;
mod backdrop;
mod check;
mod commands;
#[cfg(target_os = "linux")]
mod desktop;
mod detail;
mod displacement;
mod exports;
#[cfg(target_os = "linux")]
mod faults;
mod files;
mod flag;
mod gallery;
#[path = "../support/geotiff.rs"]
mod geotiff;
mod height_maps;
mod inputs;
mod instances;
#[cfg(target_os = "linux")]
mod kills;
mod limits;
#[cfg(target_os = "linux")]
mod loss;
mod meshes;
mod models;
mod ocean;
mod placement;
mod pond;
#[cfg(target_os = "linux")]
mod renderdoc;
#[cfg(target_os = "linux")]
#[path = "../support/reset.rs"]
mod reset;
#[path = "../support/run.rs"]
mod run;
mod savings;
mod snapshots;
mod splitting;
mod streaming;
mod subdivision;
mod terrain;
#[path = "../support/truth.rs"]
mod truth;
mod usd;
mod water;
#[cfg(target_os = "linux")]
mod window;

use std::path::Path;

use serde_json::Value;

const MODELS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/models");
const AWKWARD: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/models/awkward");
const PARTITIONS: [&str; 4] = ["pow2", "integer", "fractional_even", "fractional_odd"];

fn folder() -> tempfile::TempDir {
    tempfile::tempdir().unwrap()
}

/// The picture and the statistics that `render` gives with these options.
fn render(options: &str) -> (image::RgbImage, Value) {
    let folder = folder();
    let statistics = run::json(folder.path(), &format!("render --out picture.png {options}"));
    (image::open(folder.path().join("picture.png")).unwrap().into_rgb8(), statistics)
}

/// What a command that succeeds says on standard error.
fn notices(folder: &Path, arguments: &str) -> String {
    let output = run::command(folder, arguments).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(output.status.success(), "{arguments}: {said}");
    said
}

/// The hue of each quarter of a square that faces +z, row by row: `r`, `g`, `b`, or `-` for none of them.
fn quarters(model: &Path, more: &str) -> String {
    let picture = render(&format!("{} --size 64x64 --steps 0 --eye 0,0,3 --target 0,0,0 {more}", model.display())).0;
    let hue = |[x, y]: [u32; 2]| {
        let pixel = picture[(x, y)].0.map(u32::from);
        (0..3)
            .find(|&k| 2 * pixel[k] > 3 * pixel[(k + 1) % 3].max(pixel[(k + 2) % 3]) + 40)
            .map_or('-', |k| ['r', 'g', 'b'][k])
    };
    [[22, 22], [42, 22], [22, 42], [42, 42]].map(hue).iter().collect()
}

/// Checks that a command fails with `status` and one line that holds all of `words`.
fn refused(folder: &Path, arguments: &str, status: i32, words: &[&str]) {
    refusal_of(run::command(folder, arguments), status, words);
}

fn refusal_of(mut command: std::process::Command, status: i32, words: &[&str]) {
    let output = command.output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(status), "{command:?}: {message}");
    assert!(message.lines().count() == 1 && words.iter().all(|word| message.contains(word)), "{command:?}: {message}");
    assert!(output.stdout.is_empty());
}

/// The mean difference between two pictures, out of 255.
fn difference(a: &image::RgbImage, b: &image::RgbImage) -> f64 {
    assert_eq!(a.dimensions(), b.dimensions());
    a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / a.len() as f64
}

fn scene_names() -> Vec<String> {
    let scenes = run::json(folder().path(), "scenes");
    scenes.as_array().unwrap().iter().map(|scene| scene["name"].as_str().unwrap().to_owned()).collect()
}
