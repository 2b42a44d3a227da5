//! Missing samples: small voids are filled from their neighbours, and the outside of a clipped map stays empty.

use super::Window;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Filling {
    #[default]
    All,
    SmallVoids,
    None,
}

/// Which samples are no land at all.
pub struct Emptiness {
    pub width: usize,
    /// 255 for each that is empty and 0 for land, as a texture takes them.
    pub marks: Vec<u8>,
}

impl Emptiness {
    pub fn of(width: usize, are_empty: impl Iterator<Item = bool>) -> Self {
        Self { width, marks: are_empty.map(|is_empty| 255 * u8::from(is_empty)).collect() }
    }

    /// `None` if every NaN among the `samples` is to be land.
    pub(super) fn find(samples: &[f32], width: usize, filling: Filling) -> Option<Self> {
        if filling == Filling::All {
            return None;
        }
        let mut emptiness = Self::of(width, samples.iter().map(|sample| sample.is_nan()));
        if filling == Filling::SmallVoids {
            emptiness.forget_small_voids();
        }
        emptiness.marks.contains(&255).then_some(emptiness)
    }

    /// A void within the land is small up to a hundredth of the map. One at the border is most likely outside.
    fn forget_small_voids(&mut self) {
        const SEEN: u8 = 1;
        let (width, length) = (self.width, self.marks.len());
        let most_within = (length / 100).max(64);
        for start in 0..length {
            if self.marks[start] != 255 {
                continue;
            }
            self.marks[start] = SEEN;
            let (mut waiting, mut void, mut most) =
                (std::collections::VecDeque::from([start]), Vec::new(), most_within);
            while let Some(index) = waiting.pop_front() {
                let sides = [
                    (index % width > 0).then(|| index - 1),
                    (index % width + 1 < width).then_some(index + 1),
                    index.checked_sub(width),
                    Some(index + width).filter(|&below| below < length),
                ];
                most = if sides.contains(&None) { 16 } else { most };
                for near in sides.into_iter().flatten() {
                    if self.marks[near] == 255 {
                        self.marks[near] = SEEN;
                        waiting.push_back(near);
                    }
                }
                void.extend((void.len() <= most).then_some(index));
            }
            if void.len() <= most {
                void.into_iter().for_each(|index| self.marks[index] = 0);
            }
        }
        self.marks.iter_mut().for_each(|mark| *mark *= 255);
    }

    pub fn holds(&self, index: usize) -> bool {
        self.marks[index] != 0
    }

    /// The first and the last column and row that have land.
    pub fn outline(&self) -> Option<[[usize; 2]; 2]> {
        let ends = |(y, row): (usize, &[u8])| {
            Some([[row.iter().position(|&mark| mark == 0)?, y], [row.iter().rposition(|&mark| mark == 0)?, y]])
        };
        self.marks.chunks(self.width).enumerate().filter_map(ends).reduce(joined)
    }

    pub fn count(&self) -> usize {
        self.marks.iter().filter(|&&mark| mark != 0).count()
    }
}

/// Fills each void one ring at a time, from its rim inward. There must be a sample that is not NaN.
pub fn fill(samples: &mut [f32], width: usize) {
    let height = samples.len() / width;
    let around = |index: usize| {
        let (x, y) = (index % width, index / width);
        (y.saturating_sub(1)..height.min(y + 2))
            .flat_map(move |y| (x.saturating_sub(1)..width.min(x + 2)).map(move |x| y * width + x))
    };
    let mut ring: Vec<_> = (0..samples.len())
        .filter(|&index| samples[index].is_nan() && around(index).any(|near| !samples[near].is_nan()))
        .collect();
    while !ring.is_empty() {
        let mean = |&index: &usize| {
            let known = || around(index).map(|near| samples[near]).filter(|sample| !sample.is_nan());
            (known().map(f64::from).sum::<f64>() / known().count() as f64) as f32
        };
        let means: Vec<_> = ring.iter().map(mean).collect();
        ring.iter().zip(means).for_each(|(&index, mean)| samples[index] = mean);
        ring = ring.into_iter().flat_map(around).filter(|&near| samples[near].is_nan()).collect();
        ring.sort_unstable();
        ring.dedup();
    }
}

/// The least and the greatest column and row of two such pairs.
pub fn joined(a: [[usize; 2]; 2], b: [[usize; 2]; 2]) -> [[usize; 2]; 2] {
    [[0, 1].map(|k| a[0][k].min(b[0][k])), [0, 1].map(|k| a[1][k].max(b[1][k]))]
}

/// The widest void that a streamed map has filled.
pub const WIDEST_ENCLOSED: usize = 64;

/// Fills each void that is no wider or taller than that, and has land all round it. What a sample gets depends on its
/// void alone, so windows that overlap agree.
pub fn fill_enclosed(samples: &mut [f32], width: usize) {
    let (size, mut is_seen) = ([width, samples.len() / width], vec![false; samples.len()]);
    for start in 0..samples.len() {
        if !samples[start].is_nan() || is_seen[start] {
            continue;
        }
        is_seen[start] = true;
        let (mut void, mut ends, mut next) = (vec![start], [[start % width, start / width]; 2], 0);
        while let Some(at) = void.get(next).map(|index| [index % width, index / width]) {
            let around = Window { first: at, size: [1; 2] }.grown(1, size);
            for y in around.first[1]..around.end()[1] {
                let row = y * width + around.first[0]..y * width + around.end()[0];
                void.extend(row.filter(|&near| samples[near].is_nan() && !std::mem::replace(&mut is_seen[near], true)));
            }
            (ends, next) = (joined(ends, [at; 2]), next + 1);
        }
        let own = Window::between(ends[0], ends[1].map(|k| k + 1));
        let rim = own.grown(1, size);
        if (0..2).all(|k| own.size[k] <= WIDEST_ENCLOSED && rim.size[k] == own.size[k] + 2) {
            let mut part = rim.cut_from(samples, width);
            fill(&mut part, rim.size[0]);
            let in_part = |index: usize| (index / width - rim.first[1]) * rim.size[0] + index % width - rim.first[0];
            void.into_iter().for_each(|index| samples[index] = part[in_part(index)]);
        }
    }
}
