//! Subdivision cages: drawing one that moves, and opening large ones.

use std::f32::consts::TAU;
use std::fmt::Write;
use std::path::Path;

use bytemuck::cast_slice;
use glam::Vec2;
use serde_json::json;

use crate::{median, number, table};

/// A lumpy torus of quads, with a crease around it. Every thousandth edge is turned, which makes four poles.
fn cage(around: u32, across: u32) -> String {
    let (mut text, at) = (String::new(), |a: u32, b: u32| a % around * across + b % across);
    for (a, b) in (0..around).flat_map(|a| (0..across).map(move |b| (a, b))) {
        let [round, tube] = [(a, around), (b, across)].map(|(k, all)| Vec2::from_angle(TAU * k as f32 / all as f32));
        let tube = tube * (1.0 + 0.1 * (9.0 * round.x).sin());
        writeln!(text, "v {} {} {}", (2.0 + tube.x) * round.x, (2.0 + tube.x) * round.y, tube.y).unwrap();
        let face = match (a % 20, b % 25) {
            (5, 5) => [at(a, b), at(a + 1, b), at(a + 1, b + 1), at(a + 1, b + 2)],
            (5, 6) => [at(a, b), at(a, b - 1), at(a + 1, b + 1), at(a, b + 1)],
            _ => [at(a, b), at(a + 1, b), at(a + 1, b + 1), at(a, b + 1)],
        };
        writeln!(text, "f {}", face.map(|index| (index + 1).to_string()).join(" ")).unwrap();
        if b == 0 {
            writeln!(text, "t crease 2/1/0 {} {} 2", at(a, 0), at(a + 1, 0)).unwrap();
        }
    }
    text
}

/// The same quads as a glTF that turns, so that every point moves in every frame. The first is left as two triangles
/// unless `all_quads`.
fn write_turning(folder: &Path, name: &str, obj: &str, all_quads: bool) {
    let numbers =
        |keyword| obj.lines().filter_map(move |line| line.strip_prefix(keyword)).flat_map(str::split_whitespace);
    let points: Vec<f32> = numbers("v ").map(|word| word.parse().unwrap()).collect();
    let corners: Vec<u32> = numbers("f ").map(|word| word.parse::<u32>().unwrap() - 1).collect();
    let mut indices: Vec<_> = corners.as_chunks().0.iter().flat_map(|&[a, b, c, d]| [a, b, c, a, c, d]).collect();
    indices.rotate_left(if all_quads { 0 } else { 3 });
    let keys = [0.0f32, 9.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.6, 0.8];
    let bytes = [cast_slice::<_, u8>(&keys), cast_slice(&points), cast_slice(&indices)].concat();
    let accessor = |words: usize, count: usize, kind: &str, component: u32| json!({"bufferView": 0, "byteOffset": 4 * words, "count": count, "type": kind, "componentType": component});
    let document = json!({
        "asset": {"version": "2.0"}, "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 2}, "indices": 3}]}],
        "animations": [{
            "samplers": [{"input": 0, "output": 1}],
            "channels": [{"sampler": 0, "target": {"node": 0, "path": "rotation"}}],
        }],
        "accessors": [
            accessor(0, 2, "SCALAR", 5126), accessor(2, 2, "VEC4", 5126), accessor(10, points.len() / 3, "VEC3", 5126),
            accessor(10 + points.len(), indices.len(), "SCALAR", 5125),
        ],
        "bufferViews": [{"buffer": 0, "byteLength": bytes.len()}],
        "buffers": [{"uri": format!("{name}.bin"), "byteLength": bytes.len()}],
    });
    std::fs::write(folder.join(format!("{name}.gltf")), document.to_string()).unwrap();
    std::fs::write(folder.join(format!("{name}.bin")), bytes).unwrap();
}

pub fn run() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("small.obj", cage(100, 100)), ("large.obj", cage(400, 250))] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    for (name, all_quads) in [("turning", true), ("mixed", false)] {
        write_turning(folder.path(), name, &cage(100, 100), all_quads);
    }
    let bench = |options: &str| crate::run::json(folder.path(), &format!("bench {options} --look plain"));

    table(&["cage", "triangles", "drawn", "over its static mesh", "with the far side drawn too"]);
    for (name, options) in [
        ("10,000 faces, at rest", "small.obj --detail uniform --level 7"),
        ("10,000 faces, moving", "turning.gltf --set surface=catmull_clark --detail uniform --level 7"),
        ("the same with two triangles", "mixed.gltf --set surface=catmull_clark --detail uniform --level 7"),
        ("the creature, moving", "--scene model --set surface=catmull_clark --detail uniform --level 36"),
    ] {
        // The static mesh is the whole one, whose back faces the rasteriser culls.
        let run = |drops: bool| bench(&format!("{options} --floor --frames 7 --set drop_backs={drops}"));
        let rounds = [(); 9].map(|()| [run(false), run(true)]);
        let [whole, dropped] = [0, 1].map(|ours| {
            median(rounds.iter().map(|round| number(&round[ours], "frame_ms") / number(&round[0], "floor_ms")))
        });
        let [all, drawn] = rounds[0].each_ref().map(|run| &run["triangles"]);
        println!("| {name} | {all} | {drawn} | {dropped:.2} | {whole:.2} |");
    }
    println!();

    table(&["opening", "measured"]);
    let opened = |file: &str| bench(&format!("{file} --detail uniform --level 1 --frames 1"));
    let rounds = [(); 3].map(|()| [opened("small.obj"), opened("large.obj")].map(|run| number(&run, "first_frame_ms")));
    let [small, large] = [0, 1].map(|size| median(rounds.map(|round| round[size])));
    println!("| start to first frame | {small:.0} ms for 10,000 faces, and {large:.0} ms for 100,000 |");
    let peak = |file| {
        crate::files::peak_bytes(
            folder.path(),
            &format!("render {file} --look plain --detail uniform --level 1 --out a.png"),
        )
    };
    let [small, large] = ["small.obj", "large.obj"].map(|file| peak(file) / f64::from(1 << 20));
    println!("| peak memory of the process | {small:.0} MiB and {large:.0} MiB |");
}
