//! How high and how rough each block of 16 × 16 cells of a tile is. A piece of the mesh is about one block.

use bytemuck::{Pod, Zeroable};

use super::tile::{CELLS, SIDE, Tile, larger};

pub const BLOCK_CELLS: usize = 16;
pub const ACROSS: usize = CELLS / BLOCK_CELLS;

/// `TileBlock` in `tiled/lod.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Block {
    /// The furthest that the finest data is from triangles that are 1, 2, 4, 8 and 16 cells wide.
    pub errors: [f32; 5],
    /// 1 if the land's outline passes through it.
    pub outline: f32,
    /// Of the finest data. With no land, the low is above the high.
    pub low: f32,
    pub high: f32,
}

pub type Blocks = [Block; ACROSS * ACROSS];

impl Block {
    pub const EMPTY: Self = Self { errors: [0.0; 5], outline: 0.0, low: f32::MAX, high: f32::MIN };

    pub fn merged(self, other: &Self) -> Self {
        Self {
            errors: std::array::from_fn(|k| self.errors[k].max(other.errors[k])),
            outline: self.outline.max(other.outline),
            low: self.low.min(other.low),
            high: self.high.max(other.high),
        }
    }
}

pub fn survey(tile: &Tile) -> Box<Blocks> {
    Box::new(std::array::from_fn(|k| survey_block(tile, [k % ACROSS, k / ACROSS].map(|at| at * BLOCK_CELLS))))
}

fn survey_block(tile: &Tile, [left, top]: [usize; 2]) -> Block {
    let index = |x: usize, y: usize| (top + y) * SIDE + left + x;
    let height = |x, y| tile.heights[index(x, y)];
    // For each sample: how much further the finest data may be from a triangle, within the cells around it.
    let (mut block, mut slack) = (Block::EMPTY, [[0.0; BLOCK_CELLS + 1]; BLOCK_CELLS + 1]);
    for (x, y) in (0..BLOCK_CELLS).flat_map(|y| (0..BLOCK_CELLS).map(move |x| (x, y))) {
        let (gap, corners) =
            (tile.gaps[(top + y) * CELLS + left + x], [(x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1)]);
        let empty = corners.iter().filter(|&&(x, y)| tile.is_empty(index(x, y))).count();
        block.outline = larger(block.outline, (gap.has_outline() || empty % 4 != 0).into());
        if empty < 4 || gap.has_outline() {
            let [a, b, c, d] = corners.map(|(x, y)| height(x, y));
            block.low = -larger(-block.low, larger(larger(-a, -b), larger(-c, -d)) + gap.size());
            block.high = larger(block.high, larger(larger(a, b), larger(c, d)) + gap.size());
            let error = gap.size() + 0.25 * (a - b - c + d).abs();
            corners.into_iter().for_each(|(x, y)| slack[y][x] = larger(slack[y][x], error));
            block.errors[0] = larger(block.errors[0], error);
        }
    }
    for level in 1..block.errors.len() {
        let (width, mut worst) = (1 << level, block.errors[level - 1]);
        let starts = || (0..BLOCK_CELLS).step_by(width);
        for (west, north) in starts().flat_map(|y| starts().map(move |x| (x, y))) {
            let [a, b, c, d] =
                [(0, 0), (width, 0), (0, width), (width, width)].map(|(x, y)| height(west + x, north + y));
            for (x, y) in (0..=width).flat_map(|y| (0..=width).map(move |x| (x, y))) {
                let [u, v] = [x, y].map(|k| k as f32 / width as f32);
                // The cell may be cut along either diagonal.
                let flat = a + u * (b - a) + v * (c - a) - height(west + x, north + y);
                let [one, other] =
                    [-larger(-u, -v), larger(u + v - 1.0, 0.0)].map(|fold| (flat + fold * (a - b - c + d)).abs());
                worst = larger(worst, larger(one, other) + slack[north + y][west + x]);
            }
        }
        block.errors[level] = worst;
    }
    block
}
