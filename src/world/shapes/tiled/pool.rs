//! The tiles that are on the GPU. Each names its four children there, which makes them their own page table.

use std::collections::HashMap;

use super::blocks::{Block, Blocks};
use super::tile::{MASK_WORDS, SIDE, Tile, TileId};
use crate::world::store::Store;

/// Where a tile's parts start, in items, as in `tiled/shape.wgsl`. Its children come first.
const BLOCKS: u32 = 1;
const HEIGHTS: u32 = BLOCKS + size_of::<Blocks>() as u32 / 16;
const MASK: u32 = HEIGHTS + (SIDE * SIDE).div_ceil(4) as u32;
pub const TILE_ITEMS: u32 = MASK + MASK_WORDS.div_ceil(4) as u32;

pub struct Resident {
    pub tile: Tile,
    /// Its blocks merged, for each child.
    pub quarters: [Block; 4],
    address: u32,
    children: [u32; 4],
    /// The last update that needed it.
    pub needed_at: u64,
}

pub struct TilePool {
    pub resident: HashMap<TileId, Resident>,
    /// The item that holds the top tile's address.
    root: u32,
    free: Vec<u32>,
    pub capacity: u32,
}

pub fn blocks_of(tile: &Tile, quarter: usize) -> impl Iterator<Item = ([usize; 2], &Block)> {
    const HALF: usize = super::blocks::ACROSS / 2;
    let places = (0..HALF * HALF).map(move |k| [quarter % 2 * HALF + k % HALF, quarter / 2 * HALF + k / HALF]);
    places.map(|[x, y]| ([x, y], &tile.blocks()[2 * HALF * y + x]))
}

impl TilePool {
    pub fn new(store: &Store, root: u32, first: u32, capacity: u32) -> Self {
        store.pool.write(root, &[0u32; 4]);
        Self {
            resident: HashMap::new(),
            root,
            free: (0..capacity).rev().map(|k| first + k * TILE_ITEMS).collect(),
            capacity,
        }
    }

    /// Tells a tile's parent where it is; zero is nowhere.
    fn link(&mut self, store: &Store, id: TileId, address: u32) {
        match self.resident.get_mut(&id.parent()) {
            Some(parent) => {
                parent.children[id.quarter()] = address;
                store.pool.write(parent.address, &parent.children);
            }
            None => store.pool.write(self.root, &[address; 4]),
        }
    }

    pub fn has_room(&self) -> bool {
        !self.free.is_empty()
    }

    /// Evicts the leaf that has gone unneeded for longest, unless all are needed `now`.
    pub fn evict(&mut self, store: &Store, now: u64) {
        let idle = self.resident.iter().filter(|(_, own)| own.children == [0; 4] && own.needed_at < now);
        if let Some((_, id)) = idle.map(|(&id, own)| (own.needed_at, id)).min() {
            self.free.extend(self.resident.remove(&id).map(|own| own.address));
            self.link(store, id, 0);
        }
    }

    /// Its parent must be resident, unless it is the top. With no room it is dropped.
    pub fn insert(&mut self, store: &Store, id: TileId, tile: Tile, now: u64) {
        let Some(address) = self.free.pop() else { return };
        store.pool.write(address, &[0u32; 4]);
        self.resident
            .insert(id, Resident { tile, quarters: [Block::EMPTY; 4], address, children: [0; 4], needed_at: now });
        self.change(store, id, |_| ());
        self.link(store, id, address);
    }

    /// Changes a tile if it is resident, here and on the GPU.
    pub fn change(&mut self, store: &Store, id: TileId, change: impl FnOnce(&mut Tile)) {
        let Some(Resident { tile, quarters, address, .. }) = self.resident.get_mut(&id) else { return };
        change(tile);
        *quarters = std::array::from_fn(|k| blocks_of(tile, k).fold(Block::EMPTY, |all, own| all.merged(own.1)));
        store.pool.write(*address + BLOCKS, tile.blocks());
        store.pool.write(*address + HEIGHTS, &tile.heights);
        store.pool.write(*address + MASK, &tile.empty);
    }
}
