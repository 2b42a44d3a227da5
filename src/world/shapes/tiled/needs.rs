//! Which tiles the cameras need. It is `tiled/lod.wgsl`'s rule again, so that no request waits for a readback.

use std::collections::BinaryHeap;

use super::Streaming;
use super::blocks::{BLOCK_CELLS, Block};
use super::pool::blocks_of;
use super::tile::{CELLS, TileId};
use crate::world::view::Request;

/// As in `tiled/lod.wgsl`. The share is a little less, so that rounding never leaves the GPU wanting more.
const ALLOWED_SHARE: f32 = 0.84;
const OUT_OF_VIEW: f32 = 1.0 / 16.0;
const OUTLINE_SHARE: f32 = 0.5;

/// One camera, looking at one instance.
pub struct Onlooker {
    pub request: Request,
    /// The rows of the transform from the shape to the camera's world.
    pub rows: [[f64; 4]; 3],
}

#[derive(Clone, Copy, Default)]
struct Need {
    /// Above 1 it is the error over what is allowed. Up to 1, only shading needs the tile. At 0 nothing does.
    urgency: f32,
    pixels: f32,
    is_for_tolerance: bool,
}

#[derive(Default)]
pub struct Needs {
    /// The most urgent first.
    pub wanted: Vec<TileId>,
    /// The most pixels that a tile's absence may cost.
    pub error: f32,
    pub is_pool_full: bool,
    /// Whether a view by tolerance lacks a tile.
    pub lacks_for_tolerance: bool,
}

impl Streaming {
    /// For the samples between those of a `block`, which covers so many `cells` of a tile from `first` on.
    fn need_under(
        &self,
        id: TileId,
        block: &Block,
        (first, cells): ([usize; 2], usize),
        onlookers: &[Onlooker],
    ) -> Need {
        let corners =
            [first, first.map(|k| k + cells)].map(|own| self.in_shape(id.sample(own, self.size).map(f64::from)));
        let ends =
            [[corners[0][0], block.low.into(), corners[0][1]], [corners[1][0], block.high.into(), corners[1][1]]];
        let spacing = self.spacing[0].max(self.spacing[1]) * (1 << id.level) as f32;
        let error = block.errors[0].max(block.outline * OUTLINE_SHARE * spacing);
        let mut need = Need::default();
        for onlooker in
            onlookers.iter().filter(|_| block.low <= block.high && (0..2).all(|k| corners[0][k] < corners[1][k]))
        {
            let reach = |pick: fn(f64, f64) -> f64| {
                onlooker.rows.map(|row| {
                    (row[3] + (0..3).map(|k| pick(row[k] * ends[0][k], row[k] * ends[1][k])).sum::<f64>()) as f32
                })
            };
            let (Request { camera, amount, kept_low, kept_high, .. }, low, high) =
                (onlooker.request, reach(f64::min), reach(f64::max));
            let up = onlooker.rows.map(|row| row[1] as f32);
            if camera.is_none() {
                let off = error * up.iter().map(|x| x * x).sum::<f32>().sqrt();
                if off > ALLOWED_SHARE * amount && (0..3).all(|k| low[k] <= kept_high[k] && high[k] >= kept_low[k]) {
                    need = Need {
                        urgency: need.urgency.max(off / (ALLOWED_SHARE * amount)),
                        pixels: need.pixels,
                        is_for_tolerance: true,
                    };
                }
                continue;
            }
            let lens = camera.lens(low, high);
            let pixels = error * lens.pixels(up);
            let over = pixels * if lens.is_in_view { 1.0 } else { OUT_OF_VIEW } / (ALLOWED_SHARE * amount);
            let stretch = onlooker.rows.iter().map(|row| row[0] * row[0]).sum::<f64>().sqrt() as f32;
            let blur = spacing * stretch * lens.sideways * f32::from(lens.is_in_view) / self.sample_pixels;
            need.urgency = need.urgency.max(if over > 1.0 { over } else { 1.0 - 1.0 / blur.max(1.0) });
            need.pixels = need.pixels.max(if over > 1.0 && lens.is_in_view { pixels } else { 0.0 });
        }
        need
    }

    /// Walks down from the top, the most urgent first, until the pool would be full. It marks the tiles that it meets.
    pub(super) fn needs(&mut self, onlookers: &[Onlooker]) -> Needs {
        // Floats with no sign sort as their bits do.
        let mut waiting = BinaryHeap::from([(f32::MAX.to_bits(), TileId::top(self.size), f32::INFINITY.to_bits())]);
        let (mut needs, mut room) = (Needs::default(), self.pool.capacity);
        while let Some((urgency, id, pixels)) = waiting.pop() {
            let (urgency, has_failed) = (f32::from_bits(urgency), self.failed.contains_key(&id));
            needs.is_pool_full |= room == 0 && urgency > 1.0 && !has_failed;
            let is_taken = room > 0 && !has_failed;
            room -= u32::from(is_taken);
            let Some(resident) = self.pool.resident.get_mut(&id) else {
                needs.wanted.extend(is_taken.then_some(id));
                needs.error = needs.error.max(f32::from_bits(pixels));
                continue;
            };
            resident.needed_at = if is_taken { self.updates } else { resident.needed_at };
            let resident = &self.pool.resident[&id];
            for child in id.children(self.size).into_iter().flatten() {
                let (quarter, first) = (child.quarter(), child.at.map(|k| k as usize % 2 * CELLS / 2));
                let mut need = self.need_under(id, &resident.quarters[quarter], (first, CELLS / 2), onlookers);
                // That is enough to keep a tile. To ask for one, some block must need it.
                if need.urgency > 0.0 && (room == 0 || !self.pool.resident.contains_key(&child)) {
                    let each = blocks_of(&resident.tile, quarter).map(|(at, block)| {
                        self.need_under(id, block, (at.map(|k| k * BLOCK_CELLS), BLOCK_CELLS), onlookers)
                    });
                    need = each.fold(Need::default(), |a, b| Need {
                        urgency: a.urgency.max(b.urgency),
                        pixels: a.pixels.max(b.pixels),
                        is_for_tolerance: a.is_for_tolerance || b.is_for_tolerance,
                    });
                }
                needs.lacks_for_tolerance |= need.is_for_tolerance && !self.pool.resident.contains_key(&child);
                if need.urgency > 0.0 {
                    waiting.push((need.urgency.min(urgency).to_bits(), child, need.pixels.to_bits()));
                }
            }
        }
        needs
    }
}
