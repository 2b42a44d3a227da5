//! Flying in to the carved stone, and what splitting costs.

use std::f32::consts::TAU;
use std::path::Path;

use glam::Vec3;

use crate::{bench, median, number, run, table};

const STONE: &str = "--scene model --set model=stone";
const ZOOMS: [f32; 6] = [1.0, 3.0, 10.0, 30.0, 100.0, 300.0];

/// A wall of two triangles, one Bézier patch, and a map of 32 × 32 bumps for them.
fn write_models(folder: &Path) {
    let wall = "v -1 0 0\nv 1 0 0\nv 1 2 0\nv -1 2 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4";
    std::fs::write(folder.join("wall.obj"), wall).unwrap();
    let point = |k: usize| format!("{} {} {}\n", k % 4, k / 4, [0.0, 0.75, 0.75, 0.0][k % 4] * [1.0, -1.0][k / 8]);
    std::fs::write(folder.join("patch.bpt"), format!("1\n3 3\n{}", (0..16).map(point).collect::<String>())).unwrap();
    let wave = |texel: u32| (TAU * texel as f32 / 32.0).sin();
    let bump = |x, y| image::Luma([(32767.0 * (1.0 + wave(x) * wave(y))) as u16]);
    image::ImageBuffer::from_fn(1024, 1024, bump).save(folder.join("bumps.png")).unwrap();
}

pub fn run() {
    // The scene's own target, which is on the surface, and the way to its eye. The ball is 2 across.
    let (target, outward) = (Vec3::new(0.6143, 0.3475, 0.7079) * 1.0015, Vec3::new(0.62, 0.42, 1.62).normalize());
    let words = |point: Vec3| format!("{},{},{}", point.x, point.y, point.z);
    table(&["share of the model in view", "pieces", "triangles", "factors and splitting ms", "plain ms", "full ms"]);
    // Every distance takes a turn in each round, since the machine's speed drifts.
    let rounds = [(); 3].map(|()| {
        ZOOMS.map(|zoom| {
            let camera = format!("--eye {} --target {}", words(target + 1.8 / zoom * outward), words(target));
            ["plain", "full"].map(|look| bench(&format!("{STONE} {camera} --look {look} --frames 3 --orbit 0.5")))
        })
    });
    let times: [_; ZOOMS.len()] = std::array::from_fn(|step| {
        let middle = |look: usize, key| median(rounds.iter().map(|round| number(&round[step][look], key)));
        let (times, choosing) = ([0, 1].map(|look| middle(look, "frame_ms")), middle(0, "pass_ms/factors"));
        let (zoom, [pieces, triangles]) = (ZOOMS[step], ["pieces", "triangles"].map(|key| &rounds[0][step][0][key]));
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
        let rounds = [(); 15].map(|()| (bench(&options), bench(&format!("{options} --set max_pieces=0"))));
        let ratio = median(rounds.iter().map(|(with, without)| number(with, "frame_ms") / number(without, "frame_ms")));
        println!("| {name}, {} pieces | {} | {ratio:.2} |", rounds[0].0["pieces"], rounds[0].0["triangles"]);
    }
    println!();

    table(&["split frame", "pieces", "triangles", "over the static mesh", "with the camera moving"]);
    let folder = tempfile::tempdir().unwrap();
    write_models(folder.path());
    for (name, scene) in [
        ("terrain", "--scene terrain --detail error --error 1"),
        ("a bumpy wall", "wall.obj --set displacement=bumps.png --error 1"),
        ("a bumpy Bézier patch", "patch.bpt --set displacement=bumps.png --error 1"),
        ("stone", &format!("{STONE} --error 1")),
    ] {
        let options = format!("bench {scene} --look plain --floor --frames 3");
        let rounds =
            [(); 3].map(|()| [0.0, 0.5].map(|step| run::json(folder.path(), &format!("{options} --orbit {step}"))));
        let [still, moving] = [0, 1]
            .map(|k| median(rounds.iter().map(|round| number(&round[k], "frame_ms") / number(&round[k], "floor_ms"))));
        let [pieces, triangles] = ["pieces", "triangles"].map(|key| &rounds[0][0][key]);
        println!("| {name} | {pieces} | {triangles} | {still:.2} | {moving:.2} |");
    }
}
