//! The ocean at 1 px from every height, beside the rings of mesh that other oceans centre on the camera.

#[allow(dead_code, reason = "shared with the library")]
#[path = "../../src/world/shapes/ocean/spectrum.rs"]
mod spectrum;

use self::spectrum::{Energy, Weather};
use crate::{bench, number, table};

/// Square rings of n × n cells, each with cells twice as wide as the last, out to the same border. Their n is the
/// cheapest that keeps the same error, by our own rule and with none of its margins.
fn triangles_of_rings(energy: &Energy, height: f64) -> f64 {
    const BORDER: f64 = 32_768.0;
    let (half_view, reach) = (30f64.to_radians().tan(), 5.5 * energy.deviation(|_| 1.0));
    // They do not turn with the camera, so any part may come into the picture's corner.
    let least_depth = |away: f64| away / (1.0 + half_view.powi(2) * (1.0 + (16.0f64 / 9.0).powi(2))).sqrt();
    let allowed = |aside: f64| {
        energy.spacing_within(least_depth(aside.hypot((height - reach).max(0.5))) * half_view / 360.0, 1.0)
    };
    let with_side = |cells: f64| {
        let (mut cell, mut triangles) = (allowed(0.0).min(2.0 * BORDER / cells), 2.0 * cells * cells);
        while 0.5 * cells * cell < BORDER {
            (2.0 * cell <= allowed(0.5 * cells * cell)).then_some(())?;
            (cell, triangles) = (2.0 * cell, triangles + 1.5 * cells * cells);
        }
        Some(triangles)
    };
    (1..500).filter_map(|k| with_side(4.0 * f64::from(k))).fold(f64::MAX, f64::min)
}

pub fn run() {
    let energy = Energy::of(&Weather::default().waves());
    table(&["height, m", "triangles: the most of three views", "rings", "ours / rings", "frame ms", "FFT's share"]);
    for height in [1.5, 4.0, 15.0, 100.0, 600.0, 3000.0] {
        let view =
            |dip: f64| format!("--scene ocean --steps 1 --eye 40,{height},40 --target 40,{},-60", height - 100.0 * dip);
        let counted = [0.0, 0.55, 2.0]
            .map(|dip| (number(&bench(&format!("{} --look plain --frames 1", view(dip))), "triangles"), dip));
        let (triangles, dip) = counted.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        let run = bench(&format!("{} --frames 3 --set samples=1", view(dip)));
        let frame = number(&run, "frame_ms");
        let share = 100.0 * number(&run, "pass_ms/simulate") / frame;
        let rings = triangles_of_rings(&energy, height);
        println!("| {height} | {triangles} | {rings} | {:.2} | {frame:.0} | {share:.1}% |", triangles / rings);
    }
}
