//! Where a world's shapes and instances lie on the GPU, and how changes get there.

mod data;
mod instances;
mod pool;
mod program;
mod record;
mod updates;

pub use data::{Data, check_finite, check_spacing};
pub use instances::{IDENTITY, Instance, Instances, Placement};
pub use pool::{Allocation, Block, Pool};
pub use program::{Program, Role, catching_mistakes};
pub use record::{CLUSTER_SIZE, FUNCTION, KINDS, Kind, LAYERS, ONE_MAP, Record};
pub use updates::{Job, REVISIONS, Stage, Step, Updates, Writes};

use crate::Error;
use crate::gpu::SurfaceContext;

pub struct Store {
    pub context: SurfaceContext,
    pub pool: Pool,
    pub updates: Updates,
}

impl Store {
    pub fn new(context: &SurfaceContext) -> Self {
        Self { context: context.clone(), pool: Pool::new(context), updates: Updates::new(context) }
    }

    /// One block for arrays of so many items, and where each starts.
    pub fn allocate<const N: usize>(&mut self, items: [usize; N]) -> Result<(Block, [u32; N]), Error> {
        let old = self.pool.view.clone();
        let block = self.pool.allocate(items.iter().map(|&count| count as u64).sum())?;
        if self.pool.view != old {
            // An encoder that is not yet submitted would write to the old texture.
            self.updates.repeat_unfinished();
        }
        let mut next = block.start();
        let starts = items.map(|count| {
            next += count as u32;
            next - count as u32
        });
        Ok((block, starts))
    }
}

/// The pool's items that `words` take.
pub fn items_of<T>(words: &[T]) -> usize {
    size_of_val(words).div_ceil(16)
}
