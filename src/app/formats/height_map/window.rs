/// Some columns and rows of a map.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    pub first: [usize; 2],
    pub size: [usize; 2],
}

impl Window {
    pub fn whole(size: [usize; 2]) -> Self {
        Self { first: [0; 2], size }
    }

    pub fn between(first: [usize; 2], end: [usize; 2]) -> Self {
        Self { first, size: [0, 1].map(|k| end[k].saturating_sub(first[k])) }
    }

    /// Just past its last column and row.
    pub fn end(self) -> [usize; 2] {
        [0, 1].map(|k| self.first[k] + self.size[k])
    }

    pub fn area(self) -> usize {
        self.size[0] * self.size[1]
    }

    pub fn overlap(self, other: Self) -> Option<Self> {
        let [first, end] =
            [[0, 1].map(|k| self.first[k].max(other.first[k])), [0, 1].map(|k| self.end()[k].min(other.end()[k]))];
        Some(Self::between(first, end)).filter(|shared| shared.area() > 0)
    }

    /// Counted from the first sample of `outer`, which holds it.
    pub fn within(self, outer: Self) -> Self {
        Self { first: [0, 1].map(|k| self.first[k] - outer.first[k]), ..self }
    }

    pub fn grown(self, margin: usize, map: [usize; 2]) -> Self {
        Self::between(
            self.first.map(|k| k.saturating_sub(margin)),
            [0, 1].map(|k| (self.end()[k] + margin).min(map[k])),
        )
    }

    /// Where it is once a map's columns, or its rows, are reversed.
    pub fn mirrored(self, map: [usize; 2], flips: [bool; 2]) -> Self {
        Self { first: [0, 1].map(|k| if flips[k] { map[k] - self.end()[k] } else { self.first[k] }), ..self }
    }

    pub fn transposed(self) -> Self {
        Self { first: [self.first[1], self.first[0]], size: [self.size[1], self.size[0]] }
    }

    /// Its rows, in a map that is `width` wide.
    pub fn rows<T>(self, samples: &[T], width: usize) -> impl Iterator<Item = &[T]> {
        samples[self.first[1] * width..]
            .chunks(width)
            .take(self.size[1])
            .map(move |row| &row[self.first[0]..self.end()[0]])
    }

    pub fn rows_mut<T>(self, samples: &mut [T], width: usize) -> impl Iterator<Item = &mut [T]> {
        let rows = samples[self.first[1] * width..].chunks_mut(width).take(self.size[1]);
        rows.map(move |row| &mut row[self.first[0]..self.end()[0]])
    }

    pub fn cut_from(self, samples: &[f32], width: usize) -> Vec<f32> {
        self.rows(samples, width).collect::<Vec<_>>().concat()
    }
}

/// Reverses the columns, or the rows, of a map that is `width` wide.
pub fn flip(samples: &mut [f32], width: usize, [east_west, north_south]: [bool; 2]) {
    if north_south {
        samples.reverse();
    }
    if east_west != north_south {
        samples.chunks_mut(width).for_each(<[f32]>::reverse);
    }
}
