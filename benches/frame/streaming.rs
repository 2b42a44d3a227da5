//! A map of 40,960² samples, and one with a tenth as many.

use std::collections::HashMap;
use std::time::Instant;

use glam::DVec3;

use crate::files::peak_of;
use crate::geotiff::GeoTiff;
use crate::run::{Obj, command};
use crate::truth::View;
use crate::{median, number, table};

const SIDES: [usize; 2] = [12_953, 40_960];
const SPACING: f64 = 10.0;
const LAYERS: usize = 6;

/// Ridges upon ridges, each layer a profile along x times one along y. `at` counts from the south-west corner.
fn profiles(axis: usize, at: usize) -> [f32; LAYERS] {
    std::array::from_fn(|layer| {
        let phase = at as f32 / (420.0 / 2.7f32.powi(layer as i32)) + (3 * layer + axis) as f32;
        (28.0 * 0.59f32.powi(layer as i32)) * (1.0 - (phase + 0.9 * (0.37 * phase).sin()).sin().abs())
    })
}

pub fn run() {
    let folder = tempfile::tempdir().unwrap();
    let cached = |arguments: &str| {
        let mut command = command(folder.path(), arguments);
        command.env("XDG_CACHE_HOME", folder.path());
        command
    };
    let json = |arguments: &str| serde_json::from_slice(&cached(arguments).output().unwrap().stdout).unwrap();
    let seconds = |arguments: &str| {
        let started = Instant::now();
        assert!(cached(arguments).output().unwrap().status.success());
        started.elapsed().as_secs_f64()
    };
    table(&["side", "first pass", "second opening", "frame", "triangles", "peak memory", "true error", "open edges"]);
    for side in SIDES {
        let [along, down] = [0, 1].map(|axis| (0..side).map(|at| profiles(axis, at)).collect::<Vec<_>>());
        let height =
            |x: usize, y: usize| 100 + (0..LAYERS).map(|k| along[x][k] * down[side - 1 - y][k]).sum::<f32>() as u16;
        GeoTiff::tiled([side; 2], SPACING).write(&folder.path().join("map.tif"), height);
        let middle = 0.5 * (side - 1) as f64;
        let eye = DVec3::new(
            SPACING * (900.0 - middle),
            f64::from(height(900, side - 901)) + 300.0,
            SPACING * (middle - 900.0),
        );
        let view = View { eye, target: eye + DVec3::new(10e3, -1200.0, -10e3) };
        let map = format!("map.tif {}", view.options());

        let rate = (side * side) as f64 / seconds("info map.tif") / 1e6;
        let render = format!("render {map} --out a.png");
        let peak = peak_of(cached(&render)) / f64::from(1 << 20);
        let again = median((0..3).map(|_| seconds(&render)));
        let frames = json(&format!("bench {map} --frames 5"));
        json(&format!("export {map} --out a.obj"));
        let mesh = Obj::read(&folder.path().join("a.obj"));
        let truth = |x: f64, z: f64| {
            let [x, y] = [x, z].map(|at| (at / SPACING + middle).clamp(0.0, 2.0 * middle - 1e-6));
            let row = |y: usize| {
                (0..2).map(|k| f64::from(height(x as usize + k, y)) * (1.0 - (x.fract() - k as f64).abs())).sum::<f64>()
            };
            row(y as usize) * (1.0 - y.fract()) + row(y as usize + 1) * y.fract()
        };
        println!(
            "| {side} | {rate:.0} million samples a second | {again:.1} s | {:.0} ms | {} | {peak:.0} MiB | {:.2} px | {} |",
            number(&frames, "frame_ms"),
            frames["triangles"],
            view.worst_error(mesh.corners(), truth),
            open_edges(&mesh, SPACING * middle),
        );
    }
}

/// Those that are not on the border, which is `reach` from the middle.
fn open_edges(mesh: &Obj, reach: f64) -> usize {
    let mut walked = HashMap::new();
    for (from, to) in mesh.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]) {
        *walked.entry([from.min(to), from.max(to)]).or_insert(0) += from.cmp(&to) as i32;
    }
    let is_within = |&end: &usize| f64::from(mesh.positions[end].with_y(0.0).abs().max_element()) < reach - 0.5;
    walked.iter().filter(|(ends, count)| **count != 0 && ends.iter().any(is_within)).count()
}
