//! A large height map and a large mesh: opening them, and drawing them.

use std::f64::consts::TAU;
use std::fmt::Write;
use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use glam::{DVec2, DVec3};

use crate::error::coarsest_factor;
use crate::run::{command, export};
use crate::truth::View;
use crate::{bench, median, number, table};

const SIDE: u32 = 4097;
const SPACING: f64 = 10.0;

/// Rolling plains, and a ridged range across a third of the map.
fn height(x: u32, y: u32) -> f64 {
    let (mut at, mut ridges, mut strength) = (DVec2::new(x.into(), y.into()) / 400.0, 0.0, 1.0);
    let range = (1.0 - ((at.y - 4.5 + (0.7 * at.x).sin()) / 2.2).powi(2)).max(0.0).powi(2);
    let plains = 60.0 * at.x.sin() * (0.8 * at.y).cos();
    for _ in 0..6 {
        ridges += strength * (1.0 - (at.x + 1.3 * at.y.sin()).sin().abs());
        (at, strength) = (at.rotate(DVec2::new(1.6, 1.3)), 0.45 * strength);
    }
    f64::from((200.0 + plains + 1500.0 * range * ridges) as f32)
}

/// The most memory that the process held. On a software device that includes the GPU's.
pub fn peak_bytes(folder: &Path, arguments: &str) -> f64 {
    peak_of(command(folder, arguments))
}

pub fn peak_of(mut command: std::process::Command) -> f64 {
    let mut process = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let mut peak = f64::NAN;
    while process.try_wait().unwrap().is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", process.id())).unwrap_or_default();
        let kibibytes =
            status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<f64>().ok());
        peak = kibibytes.map_or(peak, |kibibytes| 1024.0 * kibibytes);
        std::thread::sleep(Duration::from_millis(5));
    }
    peak
}

pub fn terrain() {
    let folder = tempfile::tempdir().unwrap();
    let samples: Vec<_> = (0..SIDE * SIDE).map(|k| height(k % SIDE, k / SIDE) as f32).collect();
    let path = folder.path().join("map.tif");
    let mut tiff =
        tiff::encoder::TiffEncoder::new(std::io::BufWriter::new(std::fs::File::create(&path).unwrap())).unwrap();
    tiff.write_image::<tiff::encoder::colortype::Gray32Float>(SIDE, SIDE, &samples).unwrap();
    drop(tiff);
    let view = View { eye: DVec3::new(0.0, 4000.0, 20_000.0), target: DVec3::new(0.0, 900.0, 0.0) };
    let map = format!("{} --set spacing={SPACING} {}", path.display(), view.options());

    table(&["4097 × 4097 map", "measured"]);
    println!(
        "| start to first frame | {:.0} ms |",
        median((0..3).map(|_| number(&bench(&format!("{map} --frames 1")), "first_frame_ms")))
    );
    let peak = |more: &str| peak_bytes(folder.path(), &format!("render --out a.png {more}"));
    let (large, small) = (peak(&map), peak("--scene terrain --set max_size=16"));
    let floats = 4.0 * f64::from(SIDE * SIDE);
    println!(
        "| peak memory, over its size as floats | {:.1}× more than with a tiny map; {:.1}× for the whole process |",
        (large - small) / floats,
        large / floats
    );

    let by_error = format!("{map} --look plain --detail error --error 1");
    let (ours, full) = (
        bench(&format!("{by_error} --frames 5")),
        bench(&format!("{map} --look plain --detail uniform --level 64 --set cull=false --budget 99000000 --frames 1")),
    );
    println!(
        "| frame at 1 px, against all {} triangles | {:.0}× as fast |",
        full["triangles"],
        number(&full, "frame_ms") / number(&ours, "frame_ms")
    );

    let error = |options: &str| {
        view.worst_error_at_samples(export(options).0.corners(), DVec2::splat(SIDE.into()), SPACING, |x, y| {
            samples[(y * SIDE + x) as usize].into()
        })
    };
    let reached = error(&by_error);
    let factor = coarsest_factor(reached, [0.6, 2.6], |factor| error(&format!("{map} --factor {factor}")));
    let theirs = number(&bench(&format!("{map} --look plain --factor {factor} --frames 1")), "triangles");
    println!(
        "| triangles at a true error of {reached:.2} px | {}, which is {:.2} of the distance rule's at Factor {factor:.2} |",
        ours["triangles"],
        number(&ours, "triangles") / theirs
    );
}

/// 180,000 triangles. Ripples of this `height` cover half of it.
fn torus(height: f64) -> String {
    const AROUND: u32 = 450;
    const ACROSS: u32 = 200;
    let mut text = String::new();
    for (a, b) in (0..AROUND).flat_map(|a| (0..ACROSS).map(move |b| (a, b))) {
        let angles = [(a, AROUND), (b, ACROSS)].map(|(step, steps)| TAU * f64::from(step) / f64::from(steps));
        let round = DVec2::from_angle(angles[0]);
        let ripple = height * (40.0 * angles[0]).sin() * (25.0 * angles[1]).sin() * round.x.max(0.0);
        let tube = DVec2::from_angle(angles[1]) * (1.0 + ripple);
        let at = |a: u32, b: u32| a % AROUND * ACROSS + b % ACROSS + 1;
        writeln!(text, "v {:.6} {:.6} {:.6}", (2.0 + tube.x) * round.x, (2.0 + tube.x) * round.y, tube.y).unwrap();
        writeln!(text, "f {} {} {} {}", at(a, b), at(a + 1, b), at(a + 1, b + 1), at(a, b + 1)).unwrap();
    }
    text
}

pub fn mesh() {
    let folder = tempfile::tempdir().unwrap();
    for (name, height) in [("smooth.obj", 0.0), ("rippled.obj", 0.03)] {
        std::fs::write(folder.path().join(name), torus(height)).unwrap();
    }
    let run = |arguments: &str| crate::run::json(folder.path(), arguments);

    table(&["180,000-triangle mesh", "measured"]);
    let started = std::time::Instant::now();
    run("info smooth.obj");
    println!("| `patchwave info` | {} ms |", started.elapsed().as_millis());
    let start = median((0..3).map(|_| number(&run("bench smooth.obj --frames 1"), "first_frame_ms")));
    println!("| start to first frame | {start:.0} ms |");
    for (name, options) in [
        ("by error", "smooth.obj --detail error"),
        ("by error, with nothing culled", "smooth.obj --detail error --set cull=false"),
        ("at level 1", "smooth.obj --detail uniform --level 1"),
        ("rippled, by error", "rippled.obj --detail error"),
    ] {
        let runs = [(); 7].map(|()| run(&format!("bench {options} --look plain --floor --frames 21")));
        let ratio = median(runs.iter().map(|run| number(run, "frame_ms") / number(run, "floor_ms")));
        println!("| {name} | {ratio:.2}× its static mesh of {} triangles |", runs[0]["triangles"]);
    }
}
