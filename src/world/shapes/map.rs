//! A displacement map and its pyramid: see `shaders/world/shapes/relief.wgsl`. Shapes may share one.

use super::{ShapeId, take};
use crate::Error;
use crate::world::store::{Block, Data, Job, Kind, Record, Stage, Step, Store, Writes};

pub const MAP: &str = "displacement map";

#[derive(Clone, Copy, Debug)]
pub enum Given<'a> {
    /// A map's columns and rows, and its heights.
    Heights([u32; 2], Data<'a, f32>),
    Shared(ShapeId),
}

pub struct Map {
    pub block: Block,
    /// Only its size and its three arrays.
    pub record: Record,
    /// The first level of the pyramid that is kept, and the last.
    levels: [u32; 2],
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
    if let Data::Slice(heights) = heights {
        store.updates.cancel(take("take_map"), record.map);
        store.pool.write(record.map, heights);
    } else {
        let job = Job::new(*record, blocks, items_of_map(record.size) as u32, Writes::Each(1), record.map);
        let count = record.size[0] as usize * record.size[1] as usize;
        store.updates.add(take("take_map"), job.reading(&store.context, heights, count)?);
    }
    Ok(())
}

fn blocks_at([columns, rows]: [u32; 2], level: u32) -> u32 {
    (columns >> level).max(1).saturating_mul((rows >> level).max(1))
}

impl Map {
    pub fn new(store: &mut Store, size: [u32; 2], heights: Data<f32>) -> Result<Self, Error> {
        /// It keeps the largest map's pyramid under 24 MiB.
        const MOST_BLOCKS: u32 = 1 << 18;
        heights.check_grid(&store.context, MAP, size, 1)?;
        let first_with = |most| (2..18).find(|&level| blocks_at(size, level) <= most).unwrap_or(17);
        let levels = [first_with(MOST_BLOCKS), first_with(1)];
        let start = |level: u32| (levels[0]..level).map(|level| blocks_at(size, level)).sum::<u32>();
        let (head, blocks): (Vec<_>, _) =
            (levels.into_iter().chain((0..18).map(start)).collect(), start(levels[1] + 1));
        let (block, [map, pyramid, squares]) =
            store.allocate([items_of_map(size), 5 + 2 * blocks as usize, 2 * blocks as usize])?;
        store.pool.write(pyramid, &head);
        let made = Self { block, record: Record { size, map, pyramid, squares, ..Record::default() }, levels };
        made.set(store, heights).map(|()| made)
    }

    pub fn set(&self, store: &mut Store, heights: Data<f32>) -> Result<(), Error> {
        let (record, blocks, [base, top]) = (self.record, std::slice::from_ref(&self.block), self.levels);
        take_heights(store, &record, blocks, MAP, heights)?;
        let (file, kinds) = ("world/update/pyramid.wgsl", Kind::DisplacedMesh.bit());
        let stage = |level, entry| Stage { step: Step::Derive(level), file, entry, kinds };
        let mut start = 0;
        for level in base..=top {
            let count = blocks_at(record.size, level);
            let job = Job::new(record, blocks, count, Writes::Each(2), record.pyramid + 5 + 2 * start);
            let stage = if level == base { stage(0, "measure_cells") } else { stage(level, "measure_blocks") };
            store.updates.add(stage, job.with_parameter(level));
            start += count;
        }
        store.updates.add(stage(18, "merge_squares"), Job::new(record, blocks, start, Writes::Each(2), record.squares));
        Ok(())
    }
}
