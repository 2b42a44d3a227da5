//! A small copy of a large map, to look at while its first pass runs. It starts as a blur, and sharpens.

use anyhow::Result;

use super::super::{Between, Filling, HeightMap, Layout, Window, spread};
use super::mosaic::Mosaic;
use crate::formats::Progress;

const SIDE: usize = 513;

pub struct Preview {
    /// The columns and the rows that it has.
    lines: [Vec<Between>; 2],
    samples: Vec<f32>,
    layout: Layout,
}

impl Preview {
    pub fn new(mosaic: &Mosaic, rise: [f64; 2]) -> Result<Self> {
        let (size, quiet) = (mosaic.size(), Progress::default());
        let fitted = |side: usize| size.map(|own| (own * side / size[0].max(size[1])).clamp(2, own));
        // Each of these may cost a block of a file, or all of one.
        let (few, own) = (fitted(if mosaic.sheets().len() > 16 { 5 } else { 25 }), fitted(SIDE));
        let blur = mosaic.resampled(&[0, 1].map(|k| spread(size[k], few[k])), &quiet)?;
        let blur = Mosaic::of(HeightMap::new(few[0], few[1], blur, ""));
        Ok(Self {
            lines: [0, 1].map(|k| spread(size[k], own[k])),
            samples: blur.resampled(&[0, 1].map(|k| spread(few[k], own[k])), &quiet)?,
            layout: mosaic.layout(rise, &quiet).stretched([0, 1].map(|k| (size[k] - 1) as f64 / (own[k] - 1) as f64)),
        })
    }

    pub fn take(&mut self, window: Window, samples: &[f32]) {
        let within = |k: usize| {
            let places = self.lines[k].iter().map(move |line| line.0.wrapping_sub(window.first[k]));
            places.enumerate().filter(move |place| place.1 < window.size[k])
        };
        for (row, y) in within(1) {
            for (column, x) in within(0) {
                self.samples[row * self.lines[0].len() + column] = samples[y * window.size[0] + x];
            }
        }
    }

    /// `None` while it has no land.
    pub fn map(&self) -> Option<HeightMap> {
        let mut map = HeightMap::new(self.lines[0].len(), self.lines[1].len(), self.samples.clone(), "preview");
        map.layout = self.layout;
        map.finish(Filling::None).ok().map(|()| map)
    }
}
