//! What a pass over a map's samples finds out.

use bytemuck::{Pod, Zeroable};

use super::super::{Window, marks, voids};

/// It is also a cache's header.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Tally {
    pub missing: u64,
    pub empty: u64,
    pub rise: [f64; 2],
    pub outline: [[usize; 2]; 2],
    pub range: [f32; 2],
    /// The undeclared mark for a missing sample, or NaN.
    pub void: f32,
    padding: f32,
}

impl Tally {
    pub const NOTHING: Self = Self {
        missing: 0,
        empty: 0,
        rise: [0.0; 2],
        outline: [[usize::MAX; 2], [0; 2]],
        range: [f32::MAX, f32::MIN],
        void: f32::NAN,
        padding: 0.0,
    };

    pub fn of_flat(own: Window, height: f32) -> Self {
        if height.is_nan() {
            return Self { missing: own.area() as u64, empty: own.area() as u64, ..Self::NOTHING };
        }
        Self { outline: [own.first, own.end().map(|k| k - 1)], range: [height; 2], ..Self::NOTHING }
    }

    /// For those that are `own` among the `samples` of a window that starts there and is `width` wide. It adds to the
    /// `extremes` that show an undeclared void.
    pub fn of(own: Window, samples: &[f32], width: usize, extremes: &mut Vec<f32>) -> Self {
        // Eight at a time, so that the compiler can use vectors.
        let (mut low, mut high, (chunks, rest)) = ([f32::MAX; 8], [f32::MIN; 8], samples.as_chunks::<8>());
        for chunk in chunks.iter().copied().chain(rest.iter().map(|&last| [last; 8])) {
            for k in 0..8 {
                low[k] = if chunk[k] < low[k] { chunk[k] } else { low[k] };
                high[k] = if chunk[k] > high[k] { chunk[k] } else { high[k] };
            }
        }
        let range = [low.into_iter().fold(f32::MAX, f32::min), high.into_iter().fold(f32::MIN, f32::max)];
        extremes.extend(marks::extremes(samples, range));
        let ends = |(y, row): (usize, &[f32])| {
            let columns = [row.iter().position(|own| !own.is_nan())?, row.iter().rposition(|own| !own.is_nan())?];
            Some(columns.map(|x| [own.first[0] + x, y]))
        };
        let outline =
            (own.first[1]..).zip(samples.chunks(width)).filter_map(ends).fold(Self::NOTHING.outline, voids::joined);
        Self { range, outline, ..Self::NOTHING }
    }

    pub fn add(&mut self, other: &Self) {
        (self.missing, self.empty) = (self.missing + other.missing, self.empty + other.empty);
        self.outline = voids::joined(self.outline, other.outline);
        self.range = [self.range[0].min(other.range[0]), self.range[1].max(other.range[1])];
    }
}

/// The NaNs in the first `size` columns and rows.
pub fn count_voids(size: [usize; 2], samples: &[f32], width: usize) -> u64 {
    let in_row = |row: &[f32]| row.iter().map(|sample| u32::from(sample.is_nan())).sum::<u32>();
    Window::whole(size).rows(samples, width).map(|row| u64::from(in_row(row))).sum()
}
