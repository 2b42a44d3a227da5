//! The memory that splitting works in: see `shaders/surface/split/`.

use super::SurfaceContext;
use super::bindings::Bind;
use crate::{Error, Tessellator};

/// The most pieces that a [`Surface`](crate::Surface) or a [`Splitter`](crate::Splitter) can have room for.
pub const MAX_PIECES: u32 = 1 << 16;

/// A piece is worth making only if the budget leaves it this many triangles.
const TRIANGLES_A_PIECE: u32 = 32;

/// The sizes of `Work` without its lists, and of a `Piece`.
const HEAD_BYTES: u64 = 48 + 4 * 65536;
const PIECE_BYTES: u64 = 64;

pub struct Splitting {
    /// It begins with the report for the tessellator.
    pub work: wgpu::Buffer,
    max_pieces: u32,
    uploaded: Option<[u32; 5]>,
}

/// The room that the tessellator needs for so many.
pub fn checked_pieces(max_pieces: u32) -> Result<u32, Error> {
    if max_pieces > MAX_PIECES {
        Err(Error::InvalidConfig { field: "max_pieces", range: "0 to 65536" })
    } else {
        Ok(max_pieces.max(1))
    }
}

/// The pieces that a frame may have under a budget.
pub fn room(max_pieces: u32, budget: u32) -> u32 {
    max_pieces.min(budget / TRIANGLES_A_PIECE)
}

impl Splitting {
    pub fn new(context: &SurfaceContext, tessellator: &Tessellator, max_pieces: u32) -> Result<Self, Error> {
        let size = HEAD_BYTES + 2 * PIECE_BYTES * u64::from(tessellator.piece_room());
        let work = context.storage("splitting", size, wgpu::BufferUsages::COPY_SRC)?;
        Ok(Self { work, max_pieces, uploaded: None })
    }

    pub fn binding(&self) -> Bind<'_> {
        Bind::Write(&self.work)
    }

    /// An edge that needs more than `dice` segments will be cut.
    pub fn upload(&mut self, context: &SurfaceContext, tessellator: &Tessellator, patch_count: u32, dice: f32) {
        let most = room(self.max_pieces, tessellator.config().budget);
        let words =
            [patch_count, most.min(tessellator.piece_room()), most, tessellator.first_outline(), dice.to_bits()];
        if self.uploaded.replace(words) != Some(words) {
            context.write(&self.work, 16, &words);
        }
    }
}
