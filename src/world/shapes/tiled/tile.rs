//! One tile's heights, and what it knows of the finer data under it.

use std::sync::OnceLock;

use bytemuck::cast_slice;

use super::blocks::{self, Blocks};
use crate::Error;

pub const CELLS: usize = 128;
pub const SIDE: usize = CELLS + 1;
pub const MASK_WORDS: usize = (SIDE * SIDE).div_ceil(32);

/// A node of a [`TiledField`](crate::TiledField)'s quadtree.
///
/// Level 0 has every sample, and each level above it every other one of the last. The top level is one tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TileId {
    /// Its samples are 2^level apart.
    pub level: u32,
    /// Its column and its row among that level's tiles.
    pub at: [u32; 2],
}

impl TileId {
    /// The one that covers a field of `size` columns and rows.
    pub fn top(size: [u32; 2]) -> Self {
        let tiles = size[0].max(size[1]).saturating_sub(1).div_ceil(CELLS as u32);
        Self { level: tiles.next_power_of_two().ilog2(), at: [0; 2] }
    }

    /// The field's column and row for one of the tile's own. Past the field's edge, a tile repeats the last.
    pub fn sample(self, own: [usize; 2], size: [u32; 2]) -> [u32; 2] {
        [0, 1].map(|k| ((self.at[k] * CELLS as u32 + own[k] as u32) << self.level).min(size[k] - 1))
    }

    /// The north-west, north-east, south-west and south-east quarters, less those that lie past the field's edge.
    pub fn children(self, size: [u32; 2]) -> [Option<Self>; 4] {
        [[0, 0], [1, 0], [0, 1], [1, 1]].map(|step| {
            let child = Self { level: self.level.checked_sub(1)?, at: [0, 1].map(|k| 2 * self.at[k] + step[k]) };
            (0..2).all(|k| child.sample([0; 2], size)[k] < size[k] - 1).then_some(child)
        })
    }

    pub(super) fn parent(self) -> Self {
        Self { level: self.level + 1, at: self.at.map(|k| k / 2) }
    }

    /// Which of its parent's children it is.
    pub(super) fn quarter(self) -> usize {
        (self.at[0] % 2 + self.at[1] % 2 * 2) as usize
    }
}

/// How far the finest data is from one cell: the top half of an `f32`. Its sign marks a cell that the land's outline
/// passes through.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
pub struct Gap(u16);

impl Gap {
    pub fn new(size: f32, has_outline: bool) -> Self {
        Self(((size.min(1e30).to_bits() + 0xffff) >> 16) as u16 | u16::from(has_outline) << 15)
    }

    pub fn size(self) -> f32 {
        f32::from_bits(u32::from(self.0 & 0x7fff) << 16)
    }

    pub fn has_outline(self) -> bool {
        self.0 >= 0x8000
    }
}

/// The heights of a [`TileId`]: [`SAMPLES`](Self::SAMPLES) columns and as many rows. Neighbours share their outer ones.
#[derive(Clone, Debug)]
pub struct Tile {
    /// Those that are empty have a neighbour's.
    pub(super) heights: Vec<f32>,
    pub(super) gaps: Vec<Gap>,
    /// A bit for each sample.
    pub(super) empty: Vec<u32>,
    pub(super) blocks: OnceLock<Box<Blocks>>,
}

pub fn larger(a: f32, b: f32) -> f32 {
    // Unlike `f32::max`, this is one instruction.
    if a > b { a } else { b }
}

impl Tile {
    /// Along each side.
    pub const SAMPLES: usize = SIDE;
    /// The length of [`to_bytes`](Self::to_bytes).
    pub const BYTES: usize = 4 * SIDE * SIDE + 4 * MASK_WORDS + 2 * CELLS * CELLS;

    /// `heights` are in rows, and NaN where there is no land. `gap` is the furthest that the field's finest data lies
    /// above or below them when they are joined bilinearly: zero at level 0. [`of_children`](Self::of_children) works
    /// that out for you.
    ///
    /// # Errors
    /// If there are too many or too few, or a number is infinite, or the gap is negative.
    pub fn new(heights: Vec<f32>, gap: f32) -> Result<Self, Error> {
        if heights.len() != SIDE * SIDE {
            return Err(Error::WrongCount { what: "tile's heights", found: heights.len(), expected: SIDE * SIDE });
        } else if !(gap.is_finite() && gap >= 0.0) {
            return Err(Error::Unusable { what: "tile's gap", problem: "it must be finite, and zero or more" });
        }
        let mut tile = Self::blank(heights, Gap::new(gap + 0.0, false));
        if !tile.heights.iter().fold(true, |all, height| all & height.is_finite()) {
            if let Some(item) = tile.heights.iter().position(|height| height.is_infinite()) {
                return Err(Error::NotFinite { what: "tile's heights", item });
            }
            (0..SIDE * SIDE).for_each(|k| tile.set_empty(k, tile.heights[k].is_nan()));
            tile.fill();
        }
        Ok(tile)
    }

    fn blank(heights: Vec<f32>, gap: Gap) -> Self {
        Self { heights, gaps: vec![gap; CELLS * CELLS], empty: vec![0; MASK_WORDS], blocks: OnceLock::new() }
    }

    /// The tile above these, which are those of [`TileId::children`]. It has a gap for each of its cells, so smooth
    /// ground beside rough stays coarse.
    pub fn of_children(children: [Option<&Self>; 4]) -> Self {
        let mut tile = Self::blank(vec![f32::NAN; SIDE * SIDE], Gap::default());
        // What is all empty comes first, so that it takes nothing from a neighbour's border.
        let mut present: Vec<_> = (0..4).filter_map(|quarter| Some((quarter, children[quarter]?))).collect();
        present.sort_by_key(|(_, child)| !child.is_all_empty());
        present.into_iter().for_each(|(quarter, child)| tile.take_child(quarter, child));
        let last = [children[1], children[2]].map(|beyond| if beyond.is_some() { CELLS } else { CELLS / 2 });
        for k in (0..SIDE * SIDE).filter(|k| last != [CELLS; 2] && (k % SIDE > last[0] || k / SIDE > last[1])) {
            let source = (k / SIDE).min(last[1]) * SIDE + (k % SIDE).min(last[0]);
            tile.heights[k] = tile.heights[source];
            tile.set_empty(k, tile.is_empty(source));
        }
        if tile.heights.iter().fold(false, |any, height| any | height.is_nan()) {
            tile.fill();
        }
        tile
    }

    /// Takes every other sample of a `child`, and adds what lies between them to its gaps.
    pub(super) fn take_child(&mut self, quarter: usize, child: &Self) {
        let ([left, top], is_all_empty) = ([quarter % 2, quarter / 2].map(|k| k * CELLS / 2), child.is_all_empty());
        let has_holes = child.empty.iter().chain(&self.empty).any(|&word| word != 0)
            || child.gaps.iter().any(|gap| gap.has_outline());
        for y in 0..=CELLS / 2 {
            let (into, from) = ((top + y) * SIDE + left, 2 * y * SIDE);
            let pairs = self.heights[into..=into + CELLS / 2].iter_mut().zip(child.heights[from..].iter().step_by(2));
            pairs.for_each(|(own, &height)| *own = if is_all_empty { f32::NAN } else { height });
            (0..=CELLS / 2).filter(|_| has_holes).for_each(|x| self.set_empty(into + x, child.is_empty(from + 2 * x)));
        }
        for y in 0..CELLS / 2 {
            let rows = [0, 1, 2].map(|k| &child.heights[(2 * y + k) * SIDE..][..SIDE]);
            let gaps = [0, 1].map(|k| child.gaps[(2 * y + k) * CELLS..][..CELLS].as_chunks::<2>().0);
            for (x, gap) in self.gaps[(top + y) * CELLS + left..][..CELLS / 2].iter_mut().enumerate() {
                let [[a, north, b], [west, middle, east], [c, south, d]] =
                    rows.map(|row| [row[2 * x], row[2 * x + 1], row[2 * x + 2]]);
                let off = |height: f32, p: f32, q: f32| (height - 0.5 * (p + q)).abs();
                let centre = off(middle, 0.5 * (a + b), 0.5 * (c + d));
                let [north, south, west, east] = [off(north, a, b), off(south, c, d), off(west, a, c), off(east, b, d)];
                let within = |row: f32, [first, second]: [Gap; 2]| {
                    let row = larger(row, centre);
                    larger(larger(row, west) + first.size(), larger(row, east) + second.size())
                };
                *gap = Gap::new(larger(within(north, gaps[0][x]), within(south, gaps[1][x])), false);
                if has_holes {
                    let empty = (0..9).filter(|k| child.is_empty((2 * y + k / 3) * SIDE + 2 * x + k % 3)).count();
                    let has_outline = empty % 9 != 0 || gaps.iter().flat_map(|row| row[x]).any(Gap::has_outline);
                    *gap = Gap::new(if empty < 9 || has_outline { gap.size() } else { 0.0 }, has_outline);
                }
            }
        }
        self.blocks.take();
    }

    pub(super) fn is_empty(&self, sample: usize) -> bool {
        self.empty[sample / 32] >> (sample % 32) & 1 == 1
    }

    pub(super) fn set_empty(&mut self, sample: usize, is_empty: bool) {
        self.empty[sample / 32] =
            self.empty[sample / 32] & !(1 << (sample % 32)) | u32::from(is_empty) << (sample % 32);
    }

    fn is_all_empty(&self) -> bool {
        (0..SIDE * SIDE).all(|k| self.is_empty(k)) && !self.gaps.iter().any(|gap| gap.has_outline())
    }

    /// Gives each NaN the nearest height in its row, or else in its column.
    fn fill(&mut self) {
        for (along, across) in [(1, SIDE), (SIDE, 1)] {
            for line in 0..SIDE {
                let at = |k: usize| line * across + k * along;
                let known: Vec<_> = (0..SIDE).filter(|&k| !self.heights[at(k)].is_nan()).collect();
                for k in (0..SIDE).filter(|_| !known.is_empty() && known.len() < SIDE) {
                    let next = known.partition_point(|&other| other < k).min(known.len() - 1);
                    let nearest =
                        [known[next.saturating_sub(1)], known[next]].into_iter().min_by_key(|own| own.abs_diff(k));
                    self.heights[at(k)] = self.heights[at(nearest.unwrap_or(k))];
                }
            }
        }
        self.heights.iter_mut().filter(|height| height.is_nan()).for_each(|height| *height = 0.0);
    }

    /// One of its own samples; `None` if there is no land there.
    pub fn height(&self, [x, y]: [usize; 2]) -> Option<f32> {
        (x < SIDE && y < SIDE && !self.is_empty(y * SIDE + x)).then(|| self.heights[y * SIDE + x])
    }

    /// Bilinear, at a place that is counted in its own cells.
    pub(super) fn blend(&self, at: [f64; 2]) -> f32 {
        let [x, y] = at.map(|k| (k as usize).min(CELLS - 1));
        let [u, v] = [at[0] - x as f64, at[1] - y as f64].map(|t| t as f32);
        let row = |y: usize| self.heights[y * SIDE + x] * (1.0 - u) + self.heights[y * SIDE + x + 1] * u;
        row(y) * (1.0 - v) + row(y + 1) * v
    }

    pub(super) fn blocks(&self) -> &Blocks {
        self.blocks.get_or_init(|| blocks::survey(self))
    }

    /// For a cache of your own, on this machine and with this version of the library.
    pub fn to_bytes(&self) -> Vec<u8> {
        [cast_slice(&self.heights), cast_slice(&self.empty), cast_slice::<_, u8>(&self.gaps)].concat()
    }

    /// The inverse of [`to_bytes`](Self::to_bytes).
    ///
    /// # Errors
    /// If they are too many or too few, or a height is not finite.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        if bytes.len() != Self::BYTES {
            return Err(Error::WrongCount { what: "tile's bytes", found: bytes.len(), expected: Self::BYTES });
        }
        let (heights, rest) = bytes.split_at(4 * SIDE * SIDE);
        let (empty, gaps) = rest.split_at(4 * MASK_WORDS);
        let heights: Vec<f32> = bytemuck::pod_collect_to_vec(heights);
        crate::world::store::check_finite("tile's heights", &heights)?;
        let (gaps, empty) = (bytemuck::pod_collect_to_vec(gaps), bytemuck::pod_collect_to_vec(empty));
        Ok(Self { heights, gaps, empty, blocks: OnceLock::new() })
    }
}
