//! Subdivision cages: drawing one that moves, and opening large ones.

use std::f32::consts::TAU;
use std::fmt::Write;

use glam::Vec2;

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
            (5, 6) => [at(a, b - 1), at(a + 1, b + 1), at(a, b + 1), at(a, b)],
            _ => [at(a, b), at(a + 1, b), at(a + 1, b + 1), at(a, b + 1)],
        };
        writeln!(text, "f {}", face.map(|index| (index + 1).to_string()).join(" ")).unwrap();
        if b == 0 {
            writeln!(text, "t crease 2/1/0 {} {} 2", at(a, 0), at(a + 1, 0)).unwrap();
        }
    }
    text
}

pub fn run() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("small.obj", cage(100, 100)), ("large.obj", cage(400, 250))] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let bench = |options: &str| crate::run::json(folder.path(), &format!("bench {options} --look plain"));

    table(&["cage", "measured"]);
    for (name, options) in [
        ("10,000 faces, at rest", "small.obj --detail uniform --level 7"),
        ("the creature, moving", "--scene model --set surface=catmull_clark --detail uniform --level 36"),
    ] {
        let runs = [(); 5].map(|()| bench(&format!("{options} --floor --frames 5")));
        let ratio = median(runs.iter().map(|run| number(run, "frame_ms") / number(run, "floor_ms")));
        println!("| {name} | {ratio:.2}× its static mesh of {} triangles |", runs[0]["triangles"]);
    }
    let opened = |file: &str| bench(&format!("{file} --detail uniform --level 1 --frames 1"));
    let rounds = [(); 3].map(|()| [opened("small.obj"), opened("large.obj")].map(|run| number(&run, "first_frame_ms")));
    let [small, large] = [0, 1].map(|size| median(rounds.map(|round| round[size])));
    println!("| start to first frame | {small:.0} ms for 10,000 faces, and {large:.0} ms for 100,000 |");
}
