//! A large map's tiles, at every level. Coarse ones are kept, and the rest are made from the files when asked for.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use patchwave::{Tile, TileId};

use super::super::Window;
use super::cache::{self, Cache};
use super::mosaic::Mosaic;

/// A tile of this level is made from one window of the map, 513 samples a side.
pub const READ_LEVEL: u32 = 2;
/// For the top levels, so that a map with no cache is not read through again and again.
const MEMORY_BYTES: u64 = 48 << 20;

pub struct Pyramid {
    pub(super) mosaic: Mosaic,
    pub(super) cache: Option<Cache>,
    memory: Mutex<HashMap<TileId, Tile>>,
    memory_level: u32,
}

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn has_voids(samples: &[f32]) -> bool {
    samples.iter().fold(false, |any, sample| any | sample.is_nan())
}

impl Pyramid {
    pub(super) fn new(mosaic: Mosaic) -> Self {
        let memory_level = cache::level_within(MEMORY_BYTES, mosaic.size().map(|side| side as u32), READ_LEVEL);
        Self { mosaic, cache: None, memory: Mutex::default(), memory_level }
    }

    pub fn size(&self) -> [u32; 2] {
        self.mosaic.size().map(|side| side as u32)
    }

    /// The samples under a tile.
    pub(super) fn window(&self, id: TileId) -> Window {
        let [first, last] = [0, Tile::SAMPLES - 1].map(|k| id.sample([k; 2], self.size()).map(|k| k as usize));
        Window::between(first, last.map(|k| k + 1))
    }

    pub(super) fn flat_tile(height: f32) -> Result<Tile> {
        Ok(Tile::new(vec![height; Tile::SAMPLES.pow(2)], 0.0)?)
    }

    /// From the `samples` of a `window` that holds it.
    pub(super) fn cut(&self, id: TileId, window: Window, samples: &[f32]) -> Result<Tile> {
        if id.level > 0 {
            return self.of_children(id, |child| self.cut(child, window, samples));
        }
        let mut heights = Vec::with_capacity(Tile::SAMPLES.pow(2));
        // Past the map's edge, a tile repeats the last sample.
        for row in self.window(id).within(window).rows(samples, window.size[0]) {
            heights.extend_from_slice(row);
            heights.extend(std::iter::repeat_n(row[row.len() - 1], Tile::SAMPLES - row.len()));
        }
        while heights.len() < Tile::SAMPLES.pow(2) {
            heights.extend_from_within(heights.len() - Tile::SAMPLES..);
        }
        Ok(Tile::new(heights, 0.0)?)
    }

    fn of_children(&self, id: TileId, make: impl Fn(TileId) -> Result<Tile>) -> Result<Tile> {
        let [a, b, c, d] = id.children(self.size()).map(|child| child.map(&make).transpose());
        Ok(Tile::of_children([a?, b?, c?, d?].each_ref().map(Option::as_ref)))
    }

    /// It fails if the cache does.
    pub(super) fn keep(&self, id: TileId, tile: &Tile) -> std::io::Result<()> {
        if id.level >= self.memory_level {
            locked(&self.memory).insert(id, tile.clone());
        }
        self.cache.as_ref().map_or(Ok(()), |cache| cache.put(id, tile))
    }

    pub fn tile(&self, id: TileId) -> Result<Tile> {
        let in_memory = locked(&self.memory).get(&id).cloned();
        if let Some(tile) = in_memory.or_else(|| self.cache.as_ref()?.get(id)) {
            return Ok(tile);
        }
        let window = self.window(id);
        let tile = match self.mosaic.flat(window) {
            Some(height) => return Self::flat_tile(height),
            None if id.level > READ_LEVEL => self.of_children(id, |child| self.tile(child))?,
            None => {
                let mut samples = self.mosaic.read(window)?;
                if has_voids(&samples) {
                    self.mosaic.fill(window, &mut samples)?;
                }
                self.cut(id, window, &samples)?
            }
        };
        // This mends a cache that was damaged. If it cannot, that only costs time.
        _ = self.keep(id, &tile);
        Ok(tile)
    }
}
