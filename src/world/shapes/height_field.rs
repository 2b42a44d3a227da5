//! Terrain from a map of heights.

use super::map::{items_of_map, take_heights};
use super::{Body, Geometry, patch_count};
use crate::Error;
use crate::world::store::{Data, Kind, Record, Step, Store, Writes, check_spacing};

/// Terrain: a grid of *samples* of height, joined bilinearly.
///
/// Columns run along x, rows along z, and heights along y. The grid's middle is at x = z = 0. A patch
/// covers up to 64 × 64 cells, so the finest detail reaches every sample. Texture coordinates run
/// from (0, 0) at the first sample to (1, 1) at the last.
#[derive(Clone, Copy, Debug)]
pub struct HeightField<'a> {
    size: [u32; 2],
    spacing: [f32; 2],
    heights: Data<'a, f32>,
}

impl<'a> HeightField<'a> {
    /// `size` is the columns and the rows, from 2 to the device's largest texture, and `spacing` the
    /// distance between them.
    pub fn new(size: [u32; 2], spacing: [f32; 2], heights: impl Into<Data<'a, f32>>) -> Self {
        Self { size, spacing, heights: heights.into() }
    }

    pub(super) fn lay_out(self, store: &mut Store) -> Result<Body, Error> {
        check_spacing(self.spacing)?;
        self.heights.check_grid(&store.context, "heights", self.size, 2)?;
        let [columns, rows] = self.size.map(|samples| spans(samples - 1));
        let patches = patch_count(columns.len() * rows.len())?;
        // `Tile` in `height_field/shape.wgsl`.
        let tiles: Vec<_> =
            rows.iter().flat_map(|row| columns.iter().map(|column| [column.0, row.0, column.1, row.1])).collect();
        let (size, spacing, patches_across) = (self.size, self.spacing, columns.len() as u32);
        let record = Record { size, spacing, patches_across, ..Record::new(Kind::HeightField, patches) };
        let (block, [map, faces, curvature, clusters]) = store.allocate([
            items_of_map(size),
            tiles.len(),
            ITEMS_A_TILE as usize * tiles.len(),
            record.bounds_items(),
        ])?;
        store.pool.write(faces, &tiles);
        let (record, blocks) = (Record { map, faces, curvature, clusters, ..record }, vec![block]);
        take_heights(store, &record, &blocks, "heights", self.heights)?;
        Ok(Body::new(Kind::HeightField, record, blocks, Geometry::HeightField))
    }
}

/// What is measured of each.
const ITEMS_A_TILE: u32 = 3;

pub fn follow(body: &Body, store: &mut Store) {
    let Record { patches, curvature, .. } = body.record;
    let stage = body.stage(Step::Derive(0), "world/shapes/height_field/update.wgsl", "measure_tiles");
    store.updates.add(stage, body.job(65 * patches, Writes::Maxima(ITEMS_A_TILE * patches), curvature));
}

/// Starts and lengths that cover `cells`. Every length is a power of two up to 64, so that at each
/// power-of-two level the vertices fall on samples, and at the finest they reach them all.
fn spans(cells: u32) -> Vec<(u32, u32)> {
    let span_at = |start: u32| (start < cells).then(|| (start, 1 << (cells - start).min(64).ilog2()));
    std::iter::successors(span_at(0), |&(start, length)| span_at(start + length)).collect()
}
