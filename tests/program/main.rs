//! The real program, run as a user runs it.

mod awkward_maps;
mod awkward_models;
mod backdrop;
mod commands;
#[cfg(target_os = "linux")]
mod desktop;
mod detail;
#[cfg(target_os = "linux")]
mod faults;
mod files;
mod flag;
mod gallery;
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
mod subdivision;
mod terrain;
#[path = "../support/truth.rs"]
mod truth;
mod water;
#[cfg(target_os = "linux")]
mod window;

use std::path::Path;

use serde_json::Value;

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
