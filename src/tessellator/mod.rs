//! Factors in, primitives out. Nothing here knows of surfaces, cameras or windows.

mod buffers;
mod config;
mod layout;
mod readback;
mod recording;
mod statistics;

use std::mem::offset_of;

pub(crate) use buffers::Budget;
pub use config::{Config, Domain, MAX_FACTOR, MAX_PATCHES, Partition, Winding};
pub(crate) use layout::{Notes, Patterns, Room, Stored, coarsest_pattern, full_output, mode_of};
pub use readback::{Mesh, MeshVertex};
pub(crate) use recording::Workload;
pub use statistics::Statistics;

use self::buffers::{BindGroups, Buffers};
use self::layout::{Commands, LEVELS, WORKGROUP_SIZE};
use self::statistics::Mailbox;
use crate::Error;
use crate::gpu::{Growth, SurfaceContext, require};

/// How finely to cut one patch: WGSL's `PatchFactors`, for writing factors from the CPU.
///
/// A *factor* is roughly the number of segments along a side. Two patches meet without a crack
/// when they give their shared edge the same factor. An edge factor that is zero, negative or NaN
/// drops the patch. Factors that the domain does not use are ignored.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
pub struct PatchFactors {
    /// Quad: the edges u = 0, v = 0, u = 1, v = 1. Tri: the edges u = 0, v = 0, w = 0. Isoline: the
    /// number of lines, then the segments of each line.
    pub edge: [f32; 4],
    /// Quad: along u, along v. Tri: the first alone.
    pub inside: [f32; 2],
    padding: [f32; 2],
}

impl PatchFactors {
    /// A factor for each edge and each inside direction.
    pub const fn new(edge: [f32; 4], inside: [f32; 2]) -> Self {
        Self { edge, inside, padding: [0.0; 2] }
    }

    /// The same factor everywhere.
    pub const fn uniform(factor: f32) -> Self {
        Self::new([factor; 4], [factor; 2])
    }
}

/// The tessellation stage: it cuts each *patch* into triangles or lines, as finely as that patch's
/// [`PatchFactors`] say, and hands your vertex shader a patch number and (u, v) for every vertex.
///
/// Each frame, fill [`factor_buffer`](Self::factor_buffer), call [`encode`](Self::encode), and then
/// [`draw`](Self::draw) in as many render passes as you like. Nothing waits for the GPU, and the
/// same factors always give the same primitives in the same order.
///
/// A patch's layout of primitives is its *pattern*. The patterns with one power of two on every
/// side are *stored* once and drawn as instances; all others are *generated* each frame.
pub struct Tessellator {
    context: SurfaceContext,
    config: Config,
    room: Room,
    growth: Growth<2>,
    /// The last encode's, if the CPU knew the count.
    patterns: Patterns,
    patch_count: Option<u32>,
    has_stored_even: bool,
    budget: Budget,
    buffers: Buffers,
    groups: BindGroups,
    mailbox: Mailbox,
}

/// The vertices and primitives that buffers which grow begin with, and never go below.
pub(crate) const LEAST_OUTPUT: u32 = 1 << 14;

impl SurfaceContext {
    /// A plain [`Tessellator`], for a surface of your own, that shares these compiled kernels.
    ///
    /// # Errors
    /// As for [`Tessellator::new`].
    pub fn tessellator(&self, config: Config) -> Result<Tessellator, Error> {
        config.validate()?;
        self.check_limits()?;
        let (mut growth, most) = (Growth::new(), full_output(&config, config.max_patches));
        let output = growth.room(least_output(&config, most), most);
        let room = Room { stored: Stored::Usual, patches: config.max_patches, output, most };
        buffers::check_room(self, &config, &room)?;
        Ok(Tessellator { growth, ..Tessellator::with_room(self, config, room, &Budget::new(self)) })
    }

    pub(crate) fn check_limits(&self) -> Result<(), Error> {
        let limits = self.device.limits();
        require("max_compute_workgroup_size_x", WORKGROUP_SIZE.into(), limits.max_compute_workgroup_size_x)?;
        require("max_storage_buffers_per_shader_stage", 5, limits.max_storage_buffers_per_shader_stage)
    }
}

fn least_output(config: &Config, most: [u32; 2]) -> [u32; 2] {
    if config.grows { [LEAST_OUTPUT; 2] } else { most }
}

const INSTANCE_LAYOUT: wgpu::VertexBufferLayout = wgpu::VertexBufferLayout {
    array_stride: 4,
    step_mode: wgpu::VertexStepMode::Instance,
    attributes: &wgpu::vertex_attr_array![1 => Uint32],
};

impl Tessellator {
    /// The `buffers` of a pipeline for [`draw`](Self::draw), whose vertex shader takes a `PatchVertex`.
    pub const VERTEX_LAYOUT: &[Option<wgpu::VertexBufferLayout<'static>>] = &[
        Some(wgpu::VertexBufferLayout {
            array_stride: layout::VERTEX_BYTES,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &wgpu::vertex_attr_array![0 => Uint32x2],
        }),
        Some(INSTANCE_LAYOUT),
    ];

    /// The `buffers` of a pipeline for [`draw_corners`](Self::draw_corners), whose vertex shader
    /// takes a `PatchCorner`.
    pub const CORNER_LAYOUT: &[Option<wgpu::VertexBufferLayout<'static>>] = &[
        Some(wgpu::VertexBufferLayout {
            array_stride: 4,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &wgpu::vertex_attr_array![0 => Uint32],
        }),
        Some(INSTANCE_LAYOUT),
    ];

    /// Compiles the kernels, allocates every buffer, and submits the work that makes the stored
    /// patterns. WebGPU's default limits are enough, and no optional feature is needed.
    ///
    /// # Errors
    /// If a field of `config` is out of range, or the device's limits are too low for it.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, config: Config) -> Result<Self, Error> {
        SurfaceContext::new(device, queue).tessellator(config)
    }

    /// Another, independent tessellator on the same device. It shares
    /// this one's compiled kernels, which makes it much quicker than [`new`](Self::new).
    ///
    /// # Errors
    /// As for `new`.
    pub fn sibling(&self, config: Config) -> Result<Self, Error> {
        self.context.tessellator(config)
    }

    /// The current settings.
    pub fn config(&self) -> Config {
        self.config
    }

    /// Changes the settings, keeping all it can. Submit any earlier `encode` first, and `encode`
    /// again before drawing.
    ///
    /// A new `domain`, `max_patches`, `capacity` or `grows` replaces [`factor_buffer`](Self::factor_buffer)
    /// and [`vertex_buffer`](Self::vertex_buffer), so bind them again. The other fields are cheap
    /// to change and replace nothing.
    ///
    /// # Errors
    /// As for [`new`](Self::new). The tessellator is then unchanged.
    pub fn reconfigure(&mut self, config: Config) -> Result<(), Error> {
        config.validate()?;
        if config.sizes() == self.config.sizes() {
            self.set_config(config);
        } else {
            *self = self.sibling(config)?;
        }
        Ok(())
    }

    /// An `array<PatchFactors>` with an entry for each patch. Write it from a compute shader, or
    /// with `Queue::write_buffer`. The tessellator never changes it.
    pub fn factor_buffer(&self) -> &wgpu::Buffer {
        &self.buffers.factors
    }

    /// Records one compute pass that tessellates the first `patch_count` patches.
    ///
    /// One submission may hold any number of calls, each followed by its draws.
    ///
    /// # Errors
    /// [`Error::TooManyPatches`] past [`Config::max_patches`]; nothing is recorded then.
    pub fn encode(&mut self, encoder: &mut wgpu::CommandEncoder, patch_count: u32) -> Result<(), Error> {
        self.encode_timed(encoder, patch_count, None)
    }

    /// [`encode`](Self::encode), with timestamp queries around the pass.
    ///
    /// # Errors
    /// As for `encode`.
    pub fn encode_timed(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        patch_count: u32,
        timestamp_writes: Option<wgpu::ComputePassTimestampWrites>,
    ) -> Result<(), Error> {
        if patch_count > self.config.max_patches {
            return Err(Error::TooManyPatches { patches: patch_count, limit: self.config.max_patches });
        }
        self.take_news().into_iter().for_each(|(wanted, _)| self.growth.report(wanted));
        let output = self.growth.room(least_output(&self.config, self.room.most), self.room.most);
        self.set_room(Room { output, ..self.room });

        self.begin(encoder, Patterns::Usual, Workload::Patches(patch_count));
        self.budget.reset(encoder);
        let descriptor = wgpu::ComputePassDescriptor { label: Some("tessellate"), timestamp_writes };
        Self::dispatch_all(&mut encoder.begin_compute_pass(&descriptor), &[self], |_| ());
        self.end(encoder, None);
        Ok(())
    }

    /// Draws the last tessellation with the pass's current pipeline and bind groups. It sets the
    /// index buffer and vertex buffers 0 and 1; see [`VERTEX_LAYOUT`](Self::VERTEX_LAYOUT).
    pub fn draw(&self, pass: &mut wgpu::RenderPass) {
        pass.set_vertex_buffer(0, self.buffers.vertices.slice(..));
        pass.set_index_buffer(self.buffers.indices.slice(..), wgpu::IndexFormat::Uint32);
        for (instances, command) in self.draws() {
            pass.set_vertex_buffer(1, instances);
            pass.draw_indexed_indirect(&self.buffers.commands, command);
        }
    }

    /// Like [`draw`](Self::draw), but runs the vertex shader for each corner of each triangle, so
    /// that it can pass on barycentric weights: a wireframe that works on every adapter. That is
    /// about five times the vertex work. See [`CORNER_LAYOUT`](Self::CORNER_LAYOUT).
    pub fn draw_corners(&self, pass: &mut wgpu::RenderPass) {
        pass.set_vertex_buffer(0, self.buffers.indices.slice(..));
        for (instances, command) in self.draws() {
            pass.set_vertex_buffer(1, instances);
            pass.draw_indirect(&self.buffers.commands, command);
        }
    }

    /// The `array<vec2u>` that a `PatchCorner` points into. Bind it as read-only storage.
    pub fn vertex_buffer(&self) -> &wgpu::Buffer {
        &self.buffers.vertices
    }

    /// The newest statistics that have come back from the GPU, usually a frame or two old. Never
    /// waits; `None` until the first arrive.
    pub fn statistics(&mut self) -> Option<Statistics> {
        self.mailbox.collect()
    }

    /// The bytes of GPU memory in the tessellator's buffers. Only its settings change this, unless it
    /// [`grows`](Config::grows).
    pub fn memory_bytes(&self) -> u64 {
        self.buffers.bytes()
    }

    /// Each draw's list of instances and the offset of its command. Finest first, as fine patches
    /// tend to be near and hide the others. Lists are bound one by one because a non-zero first
    /// instance in an indirect draw is an optional feature.
    fn draws(&self) -> impl Iterator<Item = (wgpu::BufferSlice<'_>, u64)> {
        let params = self.params();
        let list = move |level: usize| self.buffers.instances.slice(level as u64 * u64::from(params.list_length) * 4..);
        let stored = (0..LEVELS).rev().filter(move |&level| params.stored[level].primitives > 0);
        let command = |level| offset_of!(Commands, stored) + level * size_of::<wgpu::util::DrawIndexedIndirectArgs>();
        stored.map(move |level| (list(level), command(level) as u64)).chain([(list(LEVELS), 0)])
    }
}

impl std::fmt::Debug for Tessellator {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Tessellator").field("config", &self.config).finish_non_exhaustive()
    }
}
