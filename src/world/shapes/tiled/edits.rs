//! New heights for a region. They are kept, and laid over each tile that arrives later.

use std::ops::Range;

use super::tile::{CELLS, Gap, SIDE, Tile, TileId, larger};

pub struct Edit {
    pub first: [u32; 2],
    pub size: [u32; 2],
    pub heights: Vec<f32>,
}

impl Edit {
    fn span(&self, axis: usize) -> Range<u32> {
        self.first[axis]..self.first[axis] + self.size[axis]
    }

    fn at(&self, [x, y]: [u32; 2]) -> Option<f32> {
        let number = || (y - self.first[1]) as usize * self.size[0] as usize + (x - self.first[0]) as usize;
        (self.span(0).contains(&x) && self.span(1).contains(&y)).then(|| self.heights[number()])
    }

    pub fn covers(&self, other: &Self) -> bool {
        (0..2).all(|k| self.first[k] <= other.first[k] && self.span(k).end >= other.span(k).end)
    }

    /// `size` is the field's.
    pub fn touches(&self, id: TileId, size: [u32; 2]) -> bool {
        let [low, high] = [0, CELLS].map(|k| id.sample([k; 2], size));
        (0..2).all(|k| self.first[k] <= high[k] && self.span(k).end > low[k])
    }

    /// The tile's gaps still bound the finest data afterward.
    pub fn apply(&self, tile: &mut Tile, id: TileId, size: [u32; 2]) {
        let (low, high) = (id.sample([0; 2], size), id.sample([CELLS; 2], size));
        let [columns, rows] = [0, 1].map(|k| self.first[k].max(low[k])..self.span(k).end.min(high[k] + 1));
        // The cells around it, and all that repeat the field's edge if it reaches that.
        let cells = |span: &Range<u32>, k: usize| {
            let cell = |sample: u32| ((sample - low[k]) >> id.level) as usize;
            cell(span.start).saturating_sub(1)..if span.end > high[k] { CELLS } else { CELLS.min(cell(span.end) + 1) }
        };
        let (across, down) = (cells(&columns, 0), cells(&rows, 1));
        let corners = |x: usize, y: usize| [[x, y], [x + 1, y], [x, y + 1], [x + 1, y + 1]];
        for (x, y) in down.clone().flat_map(|y| across.clone().map(move |x| (x, y))).filter(|_| id.level > 0) {
            let new = corners(x, y).map(|own| self.at(id.sample(own, size)));
            let moved = corners(x, y)
                .into_iter()
                .zip(new)
                .map(|([x, y], new)| new.map_or(0.0, |new| new - tile.heights[y * SIDE + x]));
            let has_outline = corners(x, y).into_iter().any(|own| tile.height(own).is_none());
            let old = tile.gaps[y * CELLS + x];
            tile.gaps[y * CELLS + x] = match new.contains(&None) {
                true => Gap::new(old.size() + moved.map(f32::abs).fold(0.0, larger), old.has_outline() || has_outline),
                false => Gap::default(),
            };
        }
        for (x, y) in (down.start..=down.end).flat_map(|y| (across.start..=across.end).map(move |x| (x, y))) {
            if let Some(height) = self.at(id.sample([x, y], size)) {
                tile.heights[y * SIDE + x] = height;
                tile.set_empty(y * SIDE + x, false);
            }
        }
        for sample in rows.flat_map(|y| columns.clone().map(move |x| [x, y])).filter(|_| id.level > 0) {
            let at = [0, 1].map(|k| f64::from(sample[k] - low[k]) / f64::from(1 << id.level));
            let off = self.at(sample).map_or(0.0, |height| (height - tile.blend(at)).abs());
            // A sample on a cell's side is in the cell before that too.
            let [xs, ys] = at.map(|k| (k.ceil() as usize).saturating_sub(1)..(k as usize + 1).min(CELLS));
            for cell in ys.flat_map(|y| xs.clone().map(move |x| y * CELLS + x)) {
                tile.gaps[cell] = Gap::new(larger(tile.gaps[cell].size(), off), tile.gaps[cell].has_outline());
            }
        }
        tile.blocks.take();
    }
}
