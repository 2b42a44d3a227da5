//! The plain water frame against the driver's tessellator, and against a static mesh.

use serde_json::Value;

use crate::{bench, geometric_mean, mebibytes, median, number, table};

/// Grid and Factor.
const WORKLOADS: [(u32, f32); 4] = [(40, 10.0), (40, 2.0), (80, 0.5), (256, 10.0)];
/// Each round times every contender once, so that a slow spell of the machine hits them all.
const ROUNDS: usize = 7;
/// About how long each contender runs in a round.
const TURN_MS: f64 = 350.0;

/// Times a turn of the driver's frames, in milliseconds each.
type Peer = Box<dyn FnMut(f64) -> f64>;

#[cfg(target_os = "linux")]
fn peers(adapter: &str, grid: u32, factor: f32, partition: &str) -> Result<[Peer; 2], String> {
    let cage = crate::run::export(&format!("--grid {grid} --factor 100")).1;
    let (renderer, turns) = crate::driver::water::peers(adapter, &cage, factor, partition)?;
    if renderer.split(' ').next() != adapter.split(' ').next() {
        eprintln!("the driver's side runs on {renderer}; check that this is {adapter}");
    }
    Ok(turns.map(|mut turn| Box::new(move |milliseconds| turn(milliseconds).unwrap()) as Peer))
}

#[cfg(not(target_os = "linux"))]
fn peers(_: &str, _: u32, _: f32, _: &str) -> Result<[Peer; 2], String> {
    Err("it is reached through EGL, on Linux".to_owned())
}

fn peers_or_none(ours: &Value, grid: u32, factor: f32, partition: &str) -> [Peer; 2] {
    peers(ours["adapter"].as_str().unwrap(), grid, factor, partition).unwrap_or_else(|why| {
        eprintln!("cannot time the driver's tessellator: {why}");
        [Box::new(|_| f64::NAN), Box::new(|_| f64::NAN)]
    })
}

fn moving_water() {
    let ours = || bench("--look plain --detail error --error 0.5 --frames 41");
    let [_, mut tuned] = peers_or_none(&ours(), 40, 5.0, "pow2");
    let rounds: Vec<_> = (0..ROUNDS).map(|_| (ours(), tuned(TURN_MS))).collect();
    let [triangles, frame, factors] = ["triangles", "frame_ms", "pass_ms/factors"]
        .map(|key| median(rounds.iter().map(|round| number(&round.0, key))));
    let ratio = median(rounds.iter().map(|round| round.1 / number(&round.0, "frame_ms")));
    table(&["moving water", "triangles", "frame ms", "factors ms", "tuned at Factor 5 / ours"]);
    println!("| by error, within 0.5 px | {triangles} | {frame:.2} | {factors:.2} | **{ratio:.2}** |");
}

pub fn run() {
    let mut passes = Vec::new();
    table(&["partition", "grid, Factor", "triangles", "frame ms", "textbook / ours", "tuned / ours", "ours / floor"]);
    for partition in ["pow2", "fractional_odd"] {
        let mut speed_ups = [Vec::new(), Vec::new()];
        for (grid, factor) in WORKLOADS {
            let options = format!("--look plain --grid {grid} --factor {factor} --partition {partition}");
            let trial = bench(&format!("{options} --frames 1"));
            let frames = (TURN_MS / number(&trial, "frame_ms")).clamp(1.0, 500.0).round();
            let mut peers = peers_or_none(&trial, grid, factor, partition);
            let rounds: Vec<_> = (0..ROUNDS)
                .map(|_| (peers[0](TURN_MS), bench(&format!("{options} --frames {frames} --floor")), peers[1](TURN_MS)))
                .collect();

            let ours = |key: &str| median(rounds.iter().map(|round| number(&round.1, key)));
            let textbook = median(rounds.iter().map(|round| round.0 / number(&round.1, "frame_ms")));
            let tuned = median(rounds.iter().map(|round| round.2 / number(&round.1, "frame_ms")));
            let floor = median(rounds.iter().map(|round| number(&round.1, "frame_ms") / number(&round.1, "floor_ms")));
            let (triangles, frame) = (ours("triangles"), ours("frame_ms"));
            println!(
                "| {partition} | {grid}, {factor} | {triangles} | {frame:.2} | {textbook:.2} | {tuned:.2} | {floor:.2} |"
            );
            speed_ups[0].push(textbook);
            speed_ups[1].push(tuned);
            let times = ["simulate", "factors", "tessellate", "draw"]
                .map(|pass| format!("{:.2}", ours(&format!("pass_ms/{pass}"))));
            passes.push(format!(
                "| {partition} | {grid}, {factor} | {} | {:.1} |",
                times.join(" | "),
                mebibytes(&trial)
            ));
        }
        let [textbook, tuned] = speed_ups.map(|ratios| geometric_mean(&ratios));
        println!("| {partition} | geometric mean | | | **{textbook:.2}** | **{tuned:.2}** | |");
    }
    println!();
    table(&["partition", "grid, Factor", "simulate ms", "factors ms", "tessellate ms", "draw ms", "tessellator MiB"]);
    println!("{}", passes.join("\n"));
    println!();
    moving_water();
}
