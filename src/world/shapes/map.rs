//! A displacement map and its pyramid: see `shaders/world/shapes/relief.wgsl`. Shapes may share one.

use super::take;
use crate::Error;
use crate::world::store::{Block, Data, Job, KINDS, Kind, Record, Stage, Step, Store, Writes};

pub const MAP: &str = "displacement map";

pub struct Map {
    pub block: Block,
    /// Only its size and its three arrays.
    pub record: Record,
}

pub fn items_of_map([columns, rows]: [u32; 2]) -> usize {
    (columns as usize * rows as usize).div_ceil(4)
}

/// Brings `heights` to `record.map`.
pub fn take_heights(
    store: &mut Store,
    record: &Record,
    blocks: &[Block],
    what: &'static str,
    heights: Data<f32>,
) -> Result<(), Error> {
    heights.check_grid(&store.context, what, record.size, 1)?;
    // A plain write would come before the job that remembers the old heights.
    let needs_job =
        store.updates.remembers() && 16 * items_of_map(record.size) as u64 <= store.context.largest_storage();
    if let Data::Slice(heights) = heights
        && !needs_job
    {
        store.updates.cancel(take("take_map"), record.map);
        store.pool.write(record.map, heights);
    } else {
        let job = Job::new(*record, blocks, items_of_map(record.size) as u32, Writes::Each(1), record.map);
        let count = record.size[0] as usize * record.size[1] as usize;
        store.updates.add(take("take_map"), job.reading(&store.context, heights, count)?);
    }
    Ok(())
}

/// The pyramid of so many `stacked` maps of one size.
#[derive(Clone, Copy)]
pub struct Pyramid {
    pub size: [u32; 2],
    pub stacked: u32,
}

pub const PYRAMID_FILE: &str = "world/update/pyramid.wgsl";

impl Pyramid {
    fn blocks_at(self, level: u32) -> u32 {
        (self.size[0] >> level).max(1).saturating_mul((self.size[1] >> level).max(1))
    }

    /// The first level that is kept, and the last.
    fn levels(self) -> [u32; 2] {
        /// It keeps the largest map's pyramid under 24 MiB.
        const MOST_BLOCKS: u32 = 1 << 18;
        [MOST_BLOCKS, 1].map(|most| (2..18).find(|&level| self.blocks_at(level) <= most).unwrap_or(17))
    }

    fn start(self, level: u32) -> u32 {
        self.stacked * (self.levels()[0]..level).map(|level| self.blocks_at(level)).sum::<u32>()
    }

    /// The pool's items for its blocks, and for their squares.
    pub fn items(self) -> [usize; 2] {
        let blocks = self.start(self.levels()[1] + 1) as usize;
        [5 + 2 * blocks, 2 * blocks]
    }

    pub fn write_head(self, store: &mut Store, address: u32) {
        let head: Vec<_> = self.levels().into_iter().chain((0..18).map(|level| self.start(level))).collect();
        store.pool.write(address, &head);
    }

    /// Queues the jobs that fill it in. `record` has its addresses and its form, and `layer` is its number in any table.
    pub fn build(self, store: &mut Store, record: Record, blocks: &[Block], layer: u32) {
        let [base, top] = self.levels();
        let kinds = Kind::DisplacedMesh.bit() | (record.kind & !KINDS);
        let mut add = |step, entry, level, threads, destination| {
            let job =
                Job::new(record, blocks, threads, Writes::Each(2), destination).with_parameter(level + 256 * layer);
            store.updates.add(Stage { step: Step::Pyramid(step), file: PYRAMID_FILE, entry, kinds }, job);
        };
        for level in base..=top {
            let (step, entry) = if level == base { (0, "measure_cells") } else { (level, "measure_blocks") };
            add(step, entry, level, self.stacked * self.blocks_at(level), record.pyramid + 5 + 2 * self.start(level));
        }
        add(18, "merge_squares", 0, self.start(top + 1), record.squares);
    }
}

impl Map {
    pub fn new(store: &mut Store, size: [u32; 2], heights: Data<f32>) -> Result<Self, Error> {
        heights.check_grid(&store.context, MAP, size, 1)?;
        let [for_blocks, for_squares] = Pyramid { size, stacked: 1 }.items();
        let (block, [map, pyramid, squares]) = store.allocate([items_of_map(size), for_blocks, for_squares])?;
        Pyramid { size, stacked: 1 }.write_head(store, pyramid);
        let made = Self { block, record: Record { size, map, pyramid, squares, ..Record::default() } };
        made.set(store, heights).map(|()| made)
    }

    pub fn set(&self, store: &mut Store, heights: Data<f32>) -> Result<(), Error> {
        let (record, blocks) = (self.record, std::slice::from_ref(&self.block));
        take_heights(store, &record, blocks, MAP, heights)?;
        Pyramid { size: record.size, stacked: 1 }.build(store, record, blocks, 0);
        Ok(())
    }
}
