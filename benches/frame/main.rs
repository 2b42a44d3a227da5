//! The benchmark: the real program beside its peers, in turn, in one run on one device.
//!
//! `cargo bench` runs every section; `cargo bench -- speed error` runs those named.

#[cfg(target_os = "linux")]
#[path = "../../src/app/commands/check/driver/mod.rs"]
mod driver;
mod error;
mod files;
#[allow(dead_code, reason = "shared with the tests")]
#[path = "../../tests/support/formulas.rs"]
mod formulas;
#[allow(dead_code, reason = "shared with the tests")]
#[path = "../../tests/support/geotiff.rs"]
mod geotiff;
#[allow(dead_code, reason = "shared with the tests")]
#[path = "../../tests/support/judge.rs"]
mod judge;
mod ocean;
mod queries;
#[allow(dead_code, reason = "shared with the tests")]
#[path = "../../tests/support/run.rs"]
mod run;
mod scale;
mod scenes;
mod speed;
mod splitting;
mod streaming;
mod subdivision;
mod thrift;
mod tiles;
#[allow(dead_code, reason = "shared with the tests")]
#[path = "../../tests/support/truth.rs"]
mod truth;
mod valley;
#[cfg(target_os = "linux")]
mod wall;
mod world;

use serde_json::Value;

const SECTIONS: &[(&str, fn())] = &[
    ("speed", speed::run),
    ("error", error::run),
    ("thrift", thrift::run),
    #[cfg(target_os = "linux")]
    ("wall", wall::run),
    ("valley", valley::run),
    ("splitting", splitting::run),
    ("scale", scale::run),
    ("scenes", scenes::run),
    ("terrain", files::terrain),
    ("streaming", streaming::run),
    ("mesh", files::mesh),
    ("tiles", tiles::run),
    ("subdivision", subdivision::run),
    ("world", world::run),
    ("ocean", ocean::run),
    ("queries", queries::run),
];

fn main() {
    let named: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let device = bench("--frames 1 --size 8x8");
    println!("Device: {} on {}", device["adapter"], device["backend"]);
    for (name, run) in SECTIONS.iter().filter(|(name, _)| named.is_empty() || named.iter().any(|word| word == name)) {
        println!("\n## {name}\n");
        run();
    }
}

/// One with WebGPU's default limits, for the sections that call the library.
fn open_device() -> (wgpu::Device, wgpu::Queue) {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
    pollster::block_on(adapter.request_device(&Default::default())).unwrap()
}

fn bench(options: &str) -> Value {
    run::json(&std::env::temp_dir(), &format!("bench {options}"))
}

fn number(statistics: &Value, key: &str) -> f64 {
    statistics.pointer(&format!("/{key}")).and_then(Value::as_f64).unwrap_or(f64::NAN)
}

fn mebibytes(statistics: &Value) -> f64 {
    number(statistics, "tessellator_bytes") / f64::from(1 << 20)
}

fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

fn table(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}
