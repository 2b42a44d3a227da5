//! Every scene's default frame, and how the swarm grows with its lights.

use crate::{bench, median, number, table};

pub fn run() {
    table(&["scene", "triangles", "frame ms", "at 320 × 180", "step's share"]);
    for scene in crate::run::json(&std::env::temp_dir(), "scenes").as_array().unwrap() {
        let name = scene["name"].as_str().unwrap();
        let statistics = bench(&format!("--scene {name} --frames 9"));
        let frame = number(&statistics, "frame_ms");
        let small = number(&bench(&format!("--scene {name} --size 320x180 --frames 15")), "frame_ms");
        println!(
            "| {name} | {} | {frame:.0} | {small:.0} | {:.1}% |",
            statistics["triangles"],
            100.0 * number(&statistics, "pass_ms/simulate") / frame
        );
    }
    let frame = |lights: u32| number(&bench(&format!("--scene swarm --set lights={lights} --frames 3")), "frame_ms");
    println!(
        "\nThe swarm with 300 lights takes {:.2}× the time of 30.",
        median((0..3).map(|_| frame(300) / frame(30)))
    );
}
