//! Factors in, primitives out. Nothing here knows of surfaces, cameras or windows.

mod buffers;
mod config;
mod kernels;
mod layout;
mod loss;
mod pieces;
mod readback;
mod reuse;
mod room;
mod statistics;
mod transfer;
mod written;

pub use config::{Config, Domain, MAX_FACTOR, MAX_PATCHES, Partition, Winding};
pub use kernels::Threads;
pub use readback::{Mesh, MeshVertex};
pub use statistics::Statistics;

pub(crate) use buffers::require;
pub(crate) use kernels::{Kernels, compute_pipeline};
pub(crate) use loss::ignoring_loss;
pub(crate) use pieces::{Patterns, SplitFrame};
pub(crate) use room::Pieces;
pub(crate) use transfer::{Waiting, finish_now};
pub(crate) use written::Output;

use buffers::{Buffers, PARAM_SLOTS, PARAM_STRIDE};
use kernels::BindGroups;
use layout::{Commands, LEVELS, Params, Plan};
use reuse::Ring;
use room::Growth;
use statistics::Mailbox;

use crate::Error;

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
    device: wgpu::Device,
    queue: wgpu::Queue,
    config: Config,
    params: Params,
    /// What the current slot of the parameter buffer holds.
    uploaded: Option<Params>,
    slot: u32,
    kernels: Kernels,
    growth: Growth,
    output: Output,
    /// Present once the even patterns have been stored.
    even_kernels: Option<Kernels>,
    buffers: Buffers,
    groups: BindGroups,
    /// Present once a frame has reused vertices in these buffers.
    ring: Option<Ring>,
    mailbox: Mailbox,
}

/// Where the last encode's parameters are.
pub(crate) struct Slot<'a> {
    pub buffer: &'a wgpu::Buffer,
    pub offset: u32,
    pub size: usize,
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
        config.validate()?;
        let kernels = Kernels::new(device, Threads::for_device(device), config.domain, false)?;
        Self::with_kernels(device, queue, config, Pieces::Exactly(0), kernels)
    }

    /// Another, independent tessellator on the same device. If the domain is the same it shares
    /// this one's compiled kernels, which makes it much quicker than [`new`](Self::new).
    ///
    /// # Errors
    /// As for `new`.
    pub fn sibling(&self, config: Config) -> Result<Self, Error> {
        if config.domain != self.config.domain {
            return Self::new(&self.device, &self.queue, config);
        }
        config.validate()?;
        Self::with_kernels(&self.device, &self.queue, config, Pieces::Exactly(0), self.kernels.clone())
    }

    pub(crate) fn with_kernels(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        config: Config,
        pieces: Pieces,
        kernels: Kernels,
    ) -> Result<Self, Error> {
        let growth = Growth::new(&config, pieces);
        let params = Params::new(&config, &growth, Patterns::Usual);
        let buffers = Buffers::new(device, queue, &config, &growth)?;
        let mut tessellator = Self {
            device: device.clone(),
            queue: queue.clone(),
            config,
            params,
            uploaded: None,
            slot: 0,
            groups: kernels.bind(device, &buffers, &buffers.factors),
            kernels,
            growth,
            output: Output::Instanced,
            even_kernels: None,
            buffers,
            ring: None,
            mailbox: Mailbox::new(device),
        };
        tessellator.store_patterns(Patterns::Usual);
        Ok(tessellator)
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
        let old = self.config;
        if config.sizes() != old.sizes() {
            *self = self.sibling(config)?;
        } else {
            self.config = config;
            if (config.partition, config.winding) != (old.partition, old.winding) {
                self.store_patterns(Patterns::Usual);
            }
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
    /// One submission may hold up to 63 calls with different counts, each followed by its draws.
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
        self.follow_use();
        self.params = Params::new(&self.config, &self.growth, Patterns::Usual);
        self.params.patch_count = patch_count;
        self.record(encoder, Patterns::Usual, timestamp_writes);
        Ok(())
    }

    /// Fits the buffers to what has been reported. Returns whether any was replaced.
    pub(crate) fn follow_use(&mut self) -> bool {
        let old = self.growth.room;
        self.mailbox.collect();
        if let Some(mut wanted) = self.mailbox.wanted.take() {
            // A ring holds one frame's vertices, and has room for as many fresh ones.
            wanted.vertices *= if self.params.epoch == 0 { 1 } else { 2 };
            self.growth.follow(wanted);
        }
        self.growth.clamp(|pieces| self.output.least_room(&self.config, pieces));
        if self.growth.room != old {
            self.buffers.resize(&self.device, &self.queue, &self.config, &self.growth);
            self.groups = self.kernels.bind(&self.device, &self.buffers, &self.buffers.factors);
            self.ring = None;
        }
        self.growth.room != old
    }

    fn record(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        patterns: Patterns,
        timestamp_writes: Option<wgpu::ComputePassTimestampWrites>,
    ) {
        let offset = self.upload(self.params);
        let uses_ring = self.params.epoch != 0;
        self.ring.iter_mut().filter(|_| !uses_ring).for_each(Ring::forget);
        let ring = self.ring.as_ref().filter(|_| uses_ring).map(|ring| &ring.groups);
        let mut pass =
            encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some("tessellate"), timestamp_writes });
        self.kernels_for(patterns).dispatch(
            &mut pass,
            &self.buffers,
            &self.groups,
            ring,
            offset,
            self.params.patch_count,
        );
        drop(pass);
        if self.mailbox.post(encoder, &self.buffers.plan) && self.config.grows {
            encoder.clear_buffer(&self.buffers.plan, std::mem::offset_of!(Plan, wanted) as u64, None);
        }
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
        self.buffers.bytes() + self.ring.as_ref().map_or(0, |ring| ring.notes.size())
    }

    /// What `flatten.wgsl` reads, in the order of its bindings.
    pub(crate) fn output(&self) -> (Slot<'_>, [&wgpu::Buffer; 5]) {
        let Buffers { params, plan, commands, instances, vertices, indices, .. } = &self.buffers;
        let slot = Slot { buffer: params, offset: self.slot * PARAM_STRIDE, size: size_of::<Params>() };
        (slot, [plan, commands, instances, vertices, indices])
    }

    /// Each draw's list of instances and the offset of its command. Finest first, as fine patches
    /// tend to be near and hide the others. Lists are bound one by one because a non-zero first
    /// instance in an indirect draw is an optional feature.
    fn draws(&self) -> impl Iterator<Item = (wgpu::BufferSlice<'_>, u64)> {
        let stored = (0..LEVELS).rev().filter(|&level| self.params.stored[level].primitives > 0);
        stored.chain([LEVELS]).map(|draw| {
            let list = draw as u64 * u64::from(self.params.max_patches) * 4;
            (self.buffers.instances.slice(list..), Commands::draw_offset(draw))
        })
    }

    /// Returns the offset of a slot that holds `params`.
    fn upload(&mut self, params: Params) -> u32 {
        if self.uploaded.replace(params) != Some(params) {
            self.slot = (self.slot + 1) % PARAM_SLOTS;
            let offset = (self.slot * PARAM_STRIDE).into();
            ignoring_loss(&self.device, || {
                self.queue.write_buffer(&self.buffers.params, offset, bytemuck::bytes_of(&params))
            });
        }
        self.slot * PARAM_STRIDE
    }

    /// Runs the ordinary kernels on one patch a level, so there is one algorithm for all patterns.
    fn store_patterns(&mut self, patterns: Patterns) {
        self.params = Params::new(&self.config, &self.growth, patterns);
        let label = Some("tessellator stored patterns");
        let factors = self.params.stored.map(|stored| PatchFactors::uniform(stored.raw_factor));
        let factors =
            buffers::filled(&self.device, &self.queue, "stored factors", &factors, wgpu::BufferUsages::STORAGE);
        let groups = self.kernels.bind(&self.device, &self.buffers, &factors);
        let offset = self.upload(self.params.storing());
        let mut encoder = self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label });
        let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label, timestamp_writes: None });
        self.kernels_for(patterns).dispatch(&mut pass, &self.buffers, &groups, None, offset, LEVELS as u32);
        drop(pass);
        // There is nothing to draw until the first `encode`.
        encoder.clear_buffer(&self.buffers.commands, 0, None);
        encoder.clear_buffer(&self.buffers.plan, 0, None);
        self.queue.submit([encoder.finish()]);
    }
}

impl std::fmt::Debug for Tessellator {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Tessellator").field("config", &self.config).finish_non_exhaustive()
    }
}
