//! What a surface that evaluates its vertices once needs of the tessellator: every pattern written out, so that
//! each vertex has a place of its own.

use std::mem::offset_of;

use super::layout::{Commands, LEVELS, coarsest_pattern};
use super::room::Room;
use super::{Config, Partition, Tessellator};

#[derive(Clone, Copy, PartialEq)]
pub enum Output {
    /// Stored patterns are drawn as instances.
    Instanced,
    Written,
    /// Whole patches at level 0 are only listed.
    WrittenButUndivided,
}

impl Output {
    /// Coarsening must end in a frame that fits, and what is written out takes room even at its coarsest.
    pub(super) fn least_room(self, config: &Config, pieces: u32) -> Room {
        let patches = match self {
            Self::Instanced => 0,
            Self::WrittenButUndivided if config.partition != Partition::FractionalEven => pieces,
            _ => config.max_patches + pieces,
        };
        let [vertices, primitives] = coarsest_pattern(config).map(|each| each * patches);
        Room { vertices, primitives, pieces }
    }
}

impl Tessellator {
    /// Offsets in `commands` of dispatches with a thread for each fresh vertex, and for each listed patch.
    pub(crate) const EACH_VERTEX: u64 = offset_of!(Commands, vertex_workgroups) as u64;
    pub(crate) const EACH_LISTED: u64 = offset_of!(Commands, listed_workgroups) as u64;

    /// The vertex buffer's length at the least, with such settings.
    pub(crate) fn least_vertices(&self, config: &Config, output: Output) -> u32 {
        self.params.first_vertex + output.least_room(config, self.growth.most().pieces).vertices
    }

    /// It takes effect at the next `follow_use`. The vertex buffer will then hold no more than `most_vertices`.
    pub(crate) fn set_output(&mut self, output: Output, most_vertices: u32) {
        self.output = output;
        self.growth.most_vertices = most_vertices.saturating_sub(self.params.first_vertex);
    }

    pub(crate) fn commands(&self) -> &wgpu::Buffer {
        &self.buffers.commands
    }

    /// It begins with the numbers of the patches at level 0.
    pub(crate) fn lists(&self) -> &wgpu::Buffer {
        &self.buffers.instances
    }

    /// Draws all that was written out. The vertex buffers after the first are the caller's to set.
    pub(crate) fn draw_written(&self, pass: &mut wgpu::RenderPass) {
        pass.set_vertex_buffer(0, self.buffers.vertices.slice(..));
        pass.set_index_buffer(self.buffers.indices.slice(..), wgpu::IndexFormat::Uint32);
        pass.draw_indexed_indirect(&self.buffers.commands, Commands::draw_offset(LEVELS));
    }
}
