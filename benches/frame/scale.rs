//! Very large frames, growth with the number of patches, and start-up.

use crate::{bench, mebibytes, median, number, table};

pub fn run() {
    table(&["what", "measured"]);
    let uniform = "--look plain --detail uniform --set cull=false --budget 100000000";
    let huge = bench(&format!("{uniform} --grid 80 --level 64 --frames 1"));
    println!(
        "| 80 × 80 grid at level 64, nothing culled | {} triangles in {:.0} ms, {:.1} MiB of tessellator buffers |",
        huge["triangles"],
        number(&huge, "frame_ms"),
        mebibytes(&huge)
    );

    // 100² and 316² patches, seen from far enough that all are in view.
    for level in [2, 8] {
        let run = |grid: u32| {
            bench(&format!(
                "{uniform} --level {level} --grid {grid} --eye 0,{0},{0} --frames 3",
                f64::from(grid) * 0.15
            ))
        };
        let rounds = [(); 3].map(|()| (run(103), run(319)));
        let growth = |key| median(rounds.iter().map(|(few, many)| number(many, key) / number(few, key)));
        println!(
            "| ten times the patches at level {level} | {:.1}× the time, {:.2}× the memory |",
            growth("frame_ms"),
            growth("tessellator_bytes")
        );
    }

    // A tiny picture, so that the rasteriser does not drown the difference.
    let frame_ms = |validates: &str| {
        let mut command =
            crate::run::command(&std::env::temp_dir(), "bench --look plain --size 8x8 --grid 8 --frames 300");
        let output = command.env("WGPU_VALIDATION_INDIRECT_CALL", validates).output().unwrap();
        number(&serde_json::from_slice(&output.stdout).unwrap(), "frame_ms")
    };
    let cost = median((0..7).map(|_| frame_ms("1") - frame_ms("0")));
    println!("| wgpu's validation of indirect calls, for one surface | {cost:.2} ms a frame |");

    for look in ["full", "plain"] {
        let start = median((0..7).map(|_| number(&bench(&format!("--look {look} --frames 1")), "first_frame_ms")));
        println!("| start to first frame, {look} look | {start:.0} ms |");
    }
}
