//! Flying in to the carved stone, and what splitting costs.

use glam::Vec3;

use crate::{bench, median, number, table};

const STONE: &str = "--scene model --set model=stone";

pub fn run() {
    // The scene's own target, which is on the surface, and the way to its eye. The ball is 2 across.
    let (target, outward) = (Vec3::new(0.6143, 0.3475, 0.7079) * 1.0015, Vec3::new(0.62, 0.42, 1.62).normalize());
    let words = |point: Vec3| format!("{},{},{}", point.x, point.y, point.z);
    table(&["share of the model in view", "pieces", "triangles", "factors and splitting ms", "plain ms", "full ms"]);
    let times = [1.0, 3.0, 10.0, 30.0, 100.0, 300.0].map(|zoom: f32| {
        let camera = format!("--eye {} --target {}", words(target + 1.8 / zoom * outward), words(target));
        let [plain, full] = ["plain", "full"].map(|look| bench(&format!("{STONE} {camera} --look {look} --frames 3")));
        let times = [&plain, &full].map(|statistics| number(statistics, "frame_ms"));
        let (pieces, triangles, choosing) = (&plain["pieces"], &plain["triangles"], number(&plain, "pass_ms/factors"));
        println!("| 1/{zoom} | {pieces} | {triangles} | {choosing:.1} | {:.0} | {:.0} |", times[0], times[1]);
        times
    });
    let [plain, full] = [0, 1].map(|look| {
        let times = times.map(|both| both[look]);
        times.into_iter().fold(0.0, f64::max) / times.into_iter().fold(f64::MAX, f64::min)
    });
    println!("| slowest over quickest | | | | **{plain:.1}** | **{full:.1}** |\n");

    table(&["frame that splits nothing", "triangles", "over the same with no room for pieces"]);
    for (name, scene) in [("water by error", ""), ("the creature by error", "--scene model")] {
        let options = format!("{scene} --look plain --detail error --frames 40");
        let rounds = [(); 9].map(|()| (bench(&options), bench(&format!("{options} --set max_pieces=0"))));
        let ratio = median(rounds.iter().map(|(with, without)| number(with, "frame_ms") / number(without, "frame_ms")));
        println!("| {name}, {} pieces | {} | {ratio:.2} |", rounds[0].0["pieces"], rounds[0].0["triangles"]);
    }
    println!();

    table(&["split frame", "pieces", "triangles", "over the static mesh"]);
    for (name, scene) in
        [("terrain", "--scene terrain --detail error --error 0.9"), ("stone", &format!("{STONE} --error 0.85"))]
    {
        let runs = [(); 5].map(|()| bench(&format!("{scene} --look plain --floor --frames 7")));
        let ratio = median(runs.iter().map(|run| number(run, "frame_ms") / number(run, "floor_ms")));
        println!("| {name} | {} | {} | {ratio:.2} |", runs[0]["pieces"], runs[0]["triangles"]);
    }
}
