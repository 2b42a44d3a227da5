//! Terrain that is larger than memory: see `shaders/world/shapes/tiled/shape.wgsl`.

mod blocks;
mod edits;
mod needs;
mod pool;
mod source;
mod tile;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use needs::Onlooker;
pub use source::{TileLoader, TileSource};
pub use tile::{Tile, TileId};

use self::blocks::{BLOCK_CELLS, Block};
use self::edits::Edit;
use self::needs::Needs;
use self::pool::{TILE_ITEMS, TilePool};
use self::tile::CELLS;
use super::{Body, Geometry};
use crate::Error;
use crate::world::store::{Kind, Record, Store, check_finite, check_spacing};

/// Terrain of any size: a [`HeightField`](crate::HeightField) whose samples come in [tiles](TileId) as the views need
/// them, into a pool of fixed size.
///
/// No frame waits for a tile. However they arrive, the mesh has no crack and no skirt; once they are in,
/// [`Detail::Error`](crate::Detail::Error) holds against the finest data. The other rules see only the top tile.
/// [`World::tile_statistics`](crate::World::tile_statistics) says how far it has got.
#[derive(Clone, Copy, Debug)]
pub struct TiledField<'a> {
    size: [u32; 2],
    spacing: [f32; 2],
    source: &'a Arc<dyn TileSource>,
    pool_bytes: u64,
    sample_pixels: f32,
}

/// How far a [`TiledField`] is from having what its views need.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TileStatistics {
    /// The tiles in the pool.
    pub resident: u32,
    /// The most that it holds.
    pub capacity: u32,
    /// Those that have been asked for. Each may lead to more; at zero, nothing more will change.
    pub wanted: u32,
    /// The most pixels that the mesh may be off where a tile is lacking: zero if none is, and infinite before the top.
    pub error: f32,
    /// Whether the bound needs more tiles than the pool holds.
    pub is_pool_full: bool,
    /// Those that could not be had, and why. Their coarser level stays.
    pub failed: Vec<(TileId, String)>,
}

const MOST_SAMPLES: u32 = 1 << 22;
/// Up to a million samples, a patch is at most 2¹⁴ cells wide, so that its (u, v) can name a thousandth of one. Past that
/// there are 64 × 64 patches.
const MOST_PATCH_LEVELS: u32 = 14;
/// It bounds an encode's uploads, to about 2 MiB.
const MOST_ARRIVALS: usize = 32;

impl<'a> TiledField<'a> {
    /// `size` is the columns and the rows, from 2 to 4,194,305, and `spacing` the distance between them.
    pub const fn new(size: [u32; 2], spacing: [f32; 2], source: &'a Arc<dyn TileSource>) -> Self {
        Self { size, spacing, source, pool_bytes: 128 << 20, sample_pixels: f32::INFINITY }
    }

    /// The pool's size on the GPU; 128 MiB by default, and at least 2. The CPU holds half as much again.
    #[must_use]
    pub const fn with_pool_bytes(self, pool_bytes: u64) -> Self {
        Self { pool_bytes, ..self }
    }

    /// Also asks for tiles until samples are at most so many pixels apart, for shading by `patchwave_land_under`. What
    /// the mesh needs comes first.
    #[must_use]
    pub const fn with_sample_pixels(self, sample_pixels: f32) -> Self {
        Self { sample_pixels, ..self }
    }

    pub(super) fn lay_out(self, store: &mut Store) -> Result<Body, Error> {
        let Self { size, spacing, source, pool_bytes, sample_pixels } = self;
        check_spacing(spacing)?;
        for (is_sound, what, problem) in [
            (
                size.iter().all(|side| (2..=MOST_SAMPLES + 1).contains(side)),
                "size",
                "each side must be from 2 to 4,194,305",
            ),
            (pool_bytes >= 2 << 20, "pool_bytes", "it must be at least 2 MiB"),
            (sample_pixels > 0.0, "sample_pixels", "it must be above zero"),
        ] {
            is_sound.then_some(()).ok_or(Error::Unusable { what, problem })?;
        }
        let top = TileId::top(size).level;
        let patch_levels = (top + BLOCK_CELLS.ilog2()).min(MOST_PATCH_LEVELS.max(top + 1));
        let count = |cells: u32| size.map(|side| u64::from((side - 1).div_ceil(cells)));
        let all: u64 = (0..=top).map(|level| count((CELLS as u32) << level).iter().product::<u64>()).sum();
        let capacity = all.min(pool_bytes / (16 * u64::from(TILE_ITEMS))).min(1 << 15) as u32;
        let [across, down] = count(1 << patch_levels).map(|patches| patches as u32);
        let record = Record { size, spacing, patches_across: across, ..Record::new(Kind::TiledField, across * down) };
        let (block, [root, anchor, clusters, tiles]) =
            store.allocate([1, 2, record.bounds_items(), (capacity * TILE_ITEMS) as usize])?;
        let streaming = Streaming {
            size,
            spacing,
            sample_pixels,
            source: source.clone(),
            pool: TilePool::new(store, root, tiles, capacity),
            failed: BTreeMap::new(),
            edits: Vec::new(),
            updates: 0,
            needs: Needs { error: f32::INFINITY, ..Needs::default() },
        };
        let record = Record { map: root, points: anchor, clusters, size, faces: top, sides: patch_levels, ..record };
        Ok(Body::new(Kind::TiledField, record, vec![block], Geometry::Tiled(streaming.into())))
    }
}

pub struct Streaming {
    size: [u32; 2],
    spacing: [f32; 2],
    sample_pixels: f32,
    source: Arc<dyn TileSource>,
    pool: TilePool,
    failed: BTreeMap<TileId, String>,
    edits: Vec<Edit>,
    updates: u64,
    needs: Needs,
}

impl Streaming {
    /// From a column and a row to x and z.
    fn in_shape(&self, samples: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|k| (samples[k] - 0.5 * f64::from(self.size[k] - 1)) * f64::from(self.spacing[k]))
    }

    fn in_samples(&self, [x, z]: [f64; 2]) -> [f64; 2] {
        [(0, x), (1, z)].map(|(k, at)| at / f64::from(self.spacing[k]) + 0.5 * f64::from(self.size[k] - 1))
    }

    /// Takes the tiles that have come, and asks for those that are still lacking.
    pub fn update(&mut self, store: &Store, onlookers: &[Onlooker]) {
        self.updates += 1;
        self.needs = self.needs(onlookers);
        let arrivals: Vec<_> = std::iter::from_fn(|| self.source.take()).take(MOST_ARRIVALS).collect();
        if !arrivals.is_empty() {
            arrivals.into_iter().for_each(|(id, tile)| self.accept(store, id, tile));
            self.needs = self.needs(onlookers);
        }
        self.source.want(&self.needs.wanted);
    }

    fn accept(&mut self, store: &Store, id: TileId, tile: Result<Tile, String>) {
        let is_child = || id.level < 31 && self.pool.resident.contains_key(&id.parent());
        let has_place =
            id == TileId::top(self.size) || (is_child() && id.parent().children(self.size).contains(&Some(id)));
        match tile {
            _ if !has_place || self.pool.resident.contains_key(&id) => {}
            Ok(mut tile) => {
                if !self.pool.has_room() && self.needs.wanted.contains(&id) {
                    self.pool.evict(store, self.updates);
                }
                self.edits
                    .iter()
                    .filter(|edit| edit.touches(id, self.size))
                    .for_each(|edit| edit.apply(&mut tile, id, self.size));
                self.failed.remove(&id);
                // It must not lose its parent to the next that arrives.
                self.pool.insert(store, id, tile, self.updates - u64::from(!self.needs.wanted.contains(&id)));
            }
            Err(why) => _ = self.failed.insert(id, why),
        }
    }

    pub fn statistics(&self) -> TileStatistics {
        TileStatistics {
            resident: self.pool.resident.len() as u32,
            capacity: self.pool.capacity,
            wanted: self.needs.wanted.len() as u32,
            error: self.needs.error,
            is_pool_full: self.needs.is_pool_full,
            failed: self.failed.iter().map(|(&id, why)| (id, why.clone())).collect(),
        }
    }

    pub fn lacks_for_tolerance(&self) -> bool {
        self.needs.lacks_for_tolerance || self.pool.resident.is_empty()
    }

    pub fn retry(&mut self) {
        self.failed.clear();
    }

    pub fn edit(&mut self, store: &Store, first: [u32; 2], size: [u32; 2], heights: &[f32]) -> Result<(), Error> {
        let expected = size[0] as usize * size[1] as usize;
        if (0..2).any(|k| size[k] == 0 || first[k].saturating_add(size[k]) > self.size[k]) {
            return Err(Error::Unusable { what: "region", problem: "it must have samples, and lie within the field" });
        } else if heights.len() != expected {
            return Err(Error::WrongCount { what: "heights", found: heights.len(), expected });
        }
        check_finite("heights", heights)?;
        let edit = Edit { first, size, heights: heights.to_vec() };
        self.edit_from(store, TileId::top(self.size), &edit);
        self.edits.retain(|earlier| !edit.covers(earlier));
        self.edits.push(edit);
        Ok(())
    }

    fn edit_from(&mut self, store: &Store, id: TileId, edit: &Edit) {
        let size = self.size;
        if !self.pool.resident.contains_key(&id) {
            return;
        }
        let touched: Vec<_> =
            id.children(size).into_iter().flatten().filter(|&child| edit.touches(child, size)).collect();
        touched.iter().for_each(|&child| self.edit_from(store, child, edit));
        // Gaps that come from a child do not grow with each edit.
        let known = |child: &TileId| Some((child.quarter(), self.pool.resident.get(child)?.tile.clone()));
        let children: Vec<_> =
            touched.iter().filter_map(known).filter(|own| own.1.blocks().iter().any(|b| b.low <= b.high)).collect();
        self.pool.change(store, id, |tile| {
            edit.apply(tile, id, size);
            children.iter().for_each(|(quarter, child)| tile.take_child(*quarter, child));
        });
    }

    /// By the finest tile that is resident at this x and z.
    pub fn height_at(&self, place: [f64; 2]) -> Option<f32> {
        let at = self.in_samples(place);
        (0..2).all(|k| (-1e-3..f64::from(self.size[k] - 1) + 1e-3).contains(&at[k])).then_some(())?;
        let cell = [0, 1].map(|k| (at[k] as u32).min(self.size[k] - 2));
        let holders = (0..=TileId::top(self.size).level)
            .map(|level| TileId { level, at: cell.map(|k| (k / CELLS as u32) >> level) });
        let (id, tile) = holders.filter_map(|id| Some((id, &self.pool.resident.get(&id)?.tile))).next()?;
        let first = id.sample([0; 2], self.size);
        let own = [0, 1].map(|k| ((at[k] - f64::from(first[k])) / f64::from(1 << id.level)).clamp(0.0, CELLS as f64));
        tile.height(own.map(|k| k.round() as usize)).map(|_| tile.blend(own))
    }

    /// The GPU counts positions from an *anchor* near the views' origin, where floats are fine. This moves it `near` a
    /// point of the shape, and returns where it is.
    pub fn anchor(&self, store: &Store, record: &Record, near: [f64; 3]) -> [f64; 3] {
        let at = self.in_samples([near[0], near[2]]);
        let at = [0, 1].map(|k| (at[k].clamp(0.0, (self.size[k] - 1).into()) * 1024.0).round() / 1024.0);
        let ([x, z], y) = (self.in_shape(at), near[1] as f32);
        let [whole, part] = [at.map(|k| k as u32), at.map(|k| (k.fract() as f32).to_bits())];
        store.pool.write(record.points, &[whole[0], whole[1], part[0], part[1], y.to_bits()]);

        let top = self.pool.resident.get(&TileId::top(self.size));
        let all = top.iter().flat_map(|top| &top.quarters).fold(Block::EMPTY, Block::merged);
        let heights = if all.low <= all.high { [all.low - y, all.high - y] } else { [0.0; 2] };
        let corner = |end: usize| {
            let [east, south] = self.in_shape(self.size.map(|side| f64::from(side - 1) * end as f64));
            [(east - x) as f32, heights[end], (south - z) as f32, 0.0]
        };
        store.pool.write(record.clusters, &[0, 1].map(corner).repeat(record.bounds_items() / 2));
        [x, y.into(), z]
    }
}
