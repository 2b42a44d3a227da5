//! Cutting a height map into patches, and measuring how rough each one is.

use bytemuck::{Pod, Zeroable};

use crate::formats::Progress;
use crate::formats::height_map::HeightMap;

/// `Tile` in `shaders/scenes/terrain/shape.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Tile {
    pub origin: [u32; 2],
    pub cells: [u32; 2],
    pub lowest: f32,
    pub highest: f32,
    /// The furthest that any sample is from the mesh of 1, 2, 4, … 32 segments a side, or any finer one.
    errors: [f32; 6],
}

/// Starts and lengths that cover `cells`. Every length is a power of two up to 64, so that at each
/// power-of-two level the vertices fall on samples, and at the finest they reach them all.
fn spans(cells: usize) -> Vec<(usize, usize)> {
    let span_at = |start: usize| (start < cells).then(|| (start, 1 << (cells - start).min(64).ilog2()));
    std::iter::successors(span_at(0), |&(start, length)| span_at(start + length)).collect()
}

/// The tiles in rows from the north, and how many there are to a row.
pub fn survey(map: &HeightMap, progress: &Progress) -> (Vec<Tile>, u32) {
    let (columns, rows) = (spans(map.width - 1), spans(map.height - 1));
    let survey_rows = |rows: &[(usize, usize)]| {
        let mut tiles = Vec::new();
        for (done, &row) in rows.iter().enumerate() {
            progress.report("Measuring the land", 0.8 + 0.2 * done as f32 / rows.len() as f32);
            tiles.extend(columns.iter().map(|&column| measure(map, column, row)));
        }
        tiles
    };
    let share = rows.len().div_ceil(std::thread::available_parallelism().map_or(1, usize::from));
    let tiles = std::thread::scope(|scope| {
        let workers: Vec<_> = rows.chunks(share).map(|rows| scope.spawn(|| survey_rows(rows))).collect();
        workers.into_iter().flat_map(|worker| worker.join().expect("surveying does not panic")).collect()
    });
    (tiles, columns.len() as u32)
}

fn measure(map: &HeightMap, (left, across): (usize, usize), (top, down): (usize, usize)) -> Tile {
    let row = |y: usize| &map.samples[(top + y) * map.width + left..][..=across];
    let (lowest, highest) =
        (0..=down).flat_map(row).fold((f32::MAX, f32::MIN), |(low, high), &sample| (low.min(sample), high.max(sample)));
    let (mut errors, mut worst) = ([0f32; 6], 0f32);
    for level in (0..6).rev().filter(|_| lowest < highest) {
        worst = worst.max(mesh_error(&row, [across, down], 1 << level));
        errors[level] = worst;
    }
    Tile { origin: [left as u32, top as u32], cells: [across as u32, down as u32], lowest, highest, errors }
}

/// The largest gap between the samples and a grid of `segments` a side. Each cell is tried with both
/// diagonals, since the tessellator's frame may use either.
fn mesh_error<'a>(row: &impl Fn(usize) -> &'a [f32], cells: [usize; 2], segments: usize) -> f32 {
    let [wide, tall] = cells.map(|cells| (cells / segments).max(1));
    let (per_sample, mut worst) = (1.0 / wide as f32, 0f32);
    for y in 0..=cells[1] {
        let top = (y / tall * tall).min(cells[1] - tall);
        let (north, south, here, v) = (row(top), row(top + tall), row(y), (y - top) as f32 / tall as f32);
        for left in (0..cells[0]).step_by(wide) {
            let [west, east] = [left, left + wide].map(|x| north[x] + v * (south[x] - north[x]));
            // A triangle parts from the bilinear surface by the cell's twist, times a tent.
            let twist = north[left] - north[left + wide] - south[left] + south[left + wide];
            for (step, sample) in here[left..=left + wide].iter().enumerate() {
                let u = step as i32 as f32 * per_sample;
                let gap = west + u * (east - west) - twist * u * v - sample;
                worst = worst.max((gap + twist * u.min(v)).abs()).max((gap + twist * (u + v - 1.0).max(0.0)).abs());
            }
        }
    }
    worst
}
