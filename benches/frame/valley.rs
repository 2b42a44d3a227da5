//! The valley at 1 px: triangles for each pixel, and what occlusion culling and more rocks do to a frame.

use std::f32::consts::TAU;

use crate::{bench, mebibytes, median, number, table};

const VALLEY: &str = "--scene valley --error 1";
const STARTS: [&str; 4] = ["shore", "ridge", "ruin", "column"];

fn for_each_pixel(statistics: &serde_json::Value) -> f64 {
    number(statistics, "triangles") / (1280.0 * 720.0)
}

pub fn run() {
    table(&[
        "from",
        "triangles a pixel",
        "with no occlusion",
        "frame ms",
        "over no occlusion",
        "over a tenth of the rocks",
        "MiB",
    ]);
    for start in STARTS {
        let frames = |options| bench(&format!("{VALLEY} --set start={start} --frames 3 --orbit 0.1 {options}"));
        let runs = ["", "--set occlusion=false", "--set rocks=10000"].map(frames);
        let [frame, unculled, fewer] = runs.each_ref().map(|run| number(run, "frame_ms"));
        let ([with, without], unculled, fewer) =
            ([0, 1].map(|k| for_each_pixel(&runs[k])), frame / unculled, frame / fewer);
        println!(
            "| {start} | {with:.2} | {without:.2} | {frame:.0} | {unculled:.2} | {fewer:.2} | {:.0} |",
            mebibytes(&runs[0])
        );
    }

    // Toward the ruin, from 12 m to 600 m away, and high enough to clear the hills.
    let mut random = fastrand::Rng::with_seed(1);
    let view = |step| {
        let (away, (z, x)) = (12.0 * 50f32.powf(step as f32 / 11.0), (TAU * random.f32()).sin_cos());
        let eye =
            format!("{:.0},{:.0},{:.0}", away * x, 6.0 + away * (0.1 + 0.001 * away + 0.2 * random.f32()), away * z);
        (for_each_pixel(&bench(&format!("{VALLEY} --look plain --frames 1 --eye {eye} --target 0,7,0"))), eye)
    };
    let views: Vec<_> = (0..12).map(view).collect();
    let (most, eye) = views.iter().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    let middle = median(views.iter().map(|view| view.0));
    println!(
        "\nFrom 12 seeded viewpoints: {middle:.2} triangles a pixel in the median, and at most **{most:.2}**, from {eye}."
    );
}
