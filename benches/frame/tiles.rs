//! A sculpt's displacement in ten UDIM tiles of 8,192² floats.

use std::time::Instant;

use exr::prelude::{Encoding, Image, Layer, LayerAttributes, SpecificChannels, Vec2, WritableImage};

use crate::files::peak_bytes;
use crate::table;

const SIDE: usize = 8192;
const TILES: usize = 10;

pub fn run() {
    let folder = tempfile::tempdir().unwrap();
    let waves = |k: usize| [0.003, 0.05, 0.9].map(|rate: f32| (rate * k as f32).sin() * 2e-4 / rate);
    let along: Vec<_> = (0..SIDE).map(waves).collect();
    let height =
        |Vec2(x, y): Vec2<usize>| ((0..3).map(|k| along[x][k] * along[y][k] * [15.0, 250.0, 4500.0][k]).sum::<f32>(),);
    let square = |k: usize| {
        let (x, z) = (k % 5, k / 5);
        let corner = |[a, b]: [usize; 2]| format!("v {} 0 -{}\nvt {} {b}\n", x + a, z + b, k + a);
        [[0, 0], [1, 0], [1, 1], [0, 1]].map(corner).concat() + "f -4/-4 -3/-3 -2/-2 -1/-1\n"
    };
    std::fs::write(folder.path().join("a.obj"), (0..TILES).map(square).collect::<String>()).unwrap();

    table(&["ten 8k float tiles", "start to the first picture", "peak memory, over their size"]);
    for (name, encoding) in [("uncompressed", Encoding::UNCOMPRESSED), ("ZIP", Encoding::SMALL_LOSSLESS)] {
        let channels = SpecificChannels::build().with_channel("Y").with_pixel_fn(height);
        let tile = |k: usize| folder.path().join(format!("{name}.{}.exr", 1001 + k));
        Image::from_layer(Layer::new((SIDE, SIDE), LayerAttributes::default(), encoding, channels))
            .write()
            .to_file(tile(0))
            .unwrap();
        (1..TILES).for_each(|k| std::fs::hard_link(tile(0), tile(k)).unwrap());
        let (started, map) =
            (Instant::now(), format!("--set displacement={name}.<UDIM>.exr --set displacement_scale=1"));
        let peak = peak_bytes(folder.path(), &format!("render a.obj {map} --size 320x180 --look plain --out a.png"));
        std::fs::remove_file(folder.path().join("a.png")).unwrap();
        println!(
            "| {name} | {:.1} s | {:.2}× |",
            started.elapsed().as_secs_f64(),
            peak / (4 * TILES * SIDE * SIDE) as f64
        );
    }
}
