//! What splitting needs of the tessellator: a count that only the GPU knows, and even patterns.

use super::layout::Params;
use super::{Error, Kernels, Partition, Tessellator};

#[derive(Clone, Copy, PartialEq)]
pub enum Patterns {
    /// A driver's, in the tessellator's own partition.
    Usual,
    /// Those of `even.wgsl`, in `Pow2` or `Integer`.
    Even(Partition),
}

/// How to tessellate a frame that may have pieces.
#[derive(Clone, Copy)]
pub struct SplitFrame {
    pub patterns: Patterns,
    /// Its pieces cannot be coarsened: see `unsplit` in `rounding.wgsl`.
    pub is_rigid: bool,
    /// What was worked out for the last frame's vertices still holds, so they are best left where they lie.
    pub may_reuse: bool,
}

impl Tessellator {
    /// Stores the even patterns, unless that has been done.
    pub(crate) fn prepare_even(&mut self, kernels: impl FnOnce() -> Result<Kernels, Error>) -> Result<(), Error> {
        if self.even_kernels.is_none() {
            self.even_kernels = Some(kernels()?);
            self.store_patterns(Patterns::Even(Partition::Pow2));
        }
        Ok(())
    }

    pub(super) fn kernels_for(&self, patterns: Patterns) -> &Kernels {
        self.even_kernels.as_ref().filter(|_| patterns != Patterns::Usual).unwrap_or(&self.kernels)
    }

    /// Tessellates a surface that has no pieces in this frame.
    pub(crate) fn encode_whole(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        patch_count: u32,
        timestamp_writes: Option<wgpu::ComputePassTimestampWrites>,
    ) {
        self.params = Params::new(&self.config, &self.growth, Patterns::Usual).for_surface(patch_count, self.output);
        self.record(encoder, Patterns::Usual, timestamp_writes);
    }

    /// Tessellates `patch_count` patches and the pieces after them. `report` begins with the first four words
    /// of `Params`.
    pub(crate) fn encode_pieces(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        patch_count: u32,
        report: &wgpu::Buffer,
        SplitFrame { patterns, is_rigid, may_reuse }: SplitFrame,
        timestamp_writes: Option<wgpu::ComputePassTimestampWrites>,
    ) {
        self.params = Params::new(&self.config, &self.growth, patterns).for_surface(patch_count, self.output);
        // Unlike any plain encode's parameters, so that none takes this slot for its own.
        (self.params.patch_count, self.params.report) = (patch_count + self.piece_room(), [1; 3]);
        self.params.first_rigid_piece = if is_rigid { patch_count } else { 0 };
        self.params.epoch = if may_reuse { self.epoch_for(patterns) } else { 0 };
        let slot = self.upload(self.params);
        encoder.copy_buffer_to_buffer(report, 0, &self.buffers.params, slot.into(), 16);
        self.record(encoder, patterns, timestamp_writes);
    }

    /// Where the pieces' outlines start in the factor buffer.
    pub(crate) fn first_outline(&self) -> u32 {
        Params::new(&self.config, &self.growth, Patterns::Usual).max_patches
    }

    /// The pieces and the rounds of splitting in the newest frame that has come back from the GPU.
    pub(crate) fn last_splitting(&self) -> (u32, u32) {
        self.mailbox.splitting
    }

    /// The pieces that there is room for now.
    pub(crate) fn piece_room(&self) -> u32 {
        self.growth.room.pieces
    }
}
