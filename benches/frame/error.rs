//! Detail by error against detail by distance, at equal accuracy.

use crate::run::export;
use crate::truth::{View, water_height};
use crate::{geometric_mean, number, table};

const BOUND: f64 = 0.5;
const SEEDS: u32 = 6;

fn true_error(options: &str) -> f64 {
    let (mesh, cage) = export(options);
    View::WATER.worst_error(mesh.corners(), |x, z| water_height(&cage, x, z))
}

fn triangles_in_view(options: &str) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    number(&crate::run::json(folder.path(), &format!("render --look plain --out frame.png {options}")), "triangles")
}

/// The largest Factor, to 2%, whose mesh is within `bound`.
pub fn coarsest_factor(bound: f64, range: [f64; 2], error: impl Fn(f64) -> f64) -> f64 {
    let [mut fine, mut coarse] = range;
    while coarse / fine > 1.02 {
        let middle = (fine * coarse).sqrt();
        *(if error(middle) <= bound { &mut fine } else { &mut coarse }) = middle;
    }
    fine
}

pub fn run() {
    table(&[
        "partition",
        "seed",
        "by error: triangles",
        "true error, px",
        "coarsest Factor within 0.5 px",
        "its triangles",
        "ratio",
    ]);
    for partition in ["pow2", "integer", "fractional_odd"] {
        let mut ratios = Vec::new();
        for seed in 0..SEEDS {
            let water = format!("--partition {partition} --seed {seed}");
            let by_error = format!("{water} --detail error --error {BOUND}");
            let factor =
                coarsest_factor(BOUND, [0.8, 16.0], |factor| true_error(&format!("{water} --factor {factor}")));
            let (ours, theirs) =
                (triangles_in_view(&by_error), triangles_in_view(&format!("{water} --factor {factor}")));
            println!(
                "| {partition} | {seed} | {ours} | {:.2} | {factor:.2} | {theirs} | {:.1} |",
                true_error(&by_error),
                theirs / ours
            );
            ratios.push(theirs / ours);
        }
        println!("| {partition} | geometric mean | | | | | **{:.1}** |", geometric_mean(&ratios));
    }
}
