//! The tessellator's GPU memory.

use wgpu::BufferUsages as Usage;

use super::layout::{ATTEMPTS, Commands, LEVELS, Params, Plan, Task, VERTEX_BYTES, WORKGROUP_SIZE};
use super::loss::ignoring_loss;
use super::room::{Growth, Room};
use super::{Config, Error, PatchFactors, Patterns};

/// Each change of the parameters takes the next slot. `Queue::write_buffer` acts before a whole
/// submission, so with one slot a second `encode` would overwrite the first one's.
pub const PARAM_SLOTS: u32 = 64;
pub const PARAM_STRIDE: u32 = 512;

pub struct Buffers {
    pub params: wgpu::Buffer,
    pub rounds: [wgpu::Buffer; 3],
    pub factors: wgpu::Buffer,
    pub attempts: wgpu::Buffer,
    pub summaries: wgpu::Buffer,
    pub blocks: wgpu::Buffer,
    pub retries: wgpu::Buffer,
    /// Bound in place of `retries` while a dispatch reads its size from there.
    pub spare_retries: wgpu::Buffer,
    pub plan: wgpu::Buffer,
    pub commands: wgpu::Buffer,
    pub tasks: wgpu::Buffer,
    /// A list for each level, then the single zero that generated patterns use.
    pub instances: wgpu::Buffer,
    pub vertices: wgpu::Buffer,
    pub indices: wgpu::Buffer,
}

/// The bytes of the buffers that depend on the settings.
struct Sizes {
    patches: u64,
    factors: u64,
    tasks: u64,
    instances: u64,
    vertices: u64,
    indices: u64,
}

impl Sizes {
    /// A piece's outline lies after all the factors, in the same buffer, and is twice their size.
    fn new(config: &Config, growth: &Growth) -> Self {
        let params = Params::new(config, growth, Patterns::Usual);
        let (patches, Room { pieces, .. }) = (u64::from(params.max_patches), growth.room);
        let primitives = u64::from(params.first_primitive + params.primitive_capacity);
        Self {
            patches,
            factors: (patches + 2 * u64::from(pieces)) * size_of::<PatchFactors>() as u64,
            tasks: u64::from(params.max_tasks()) * size_of::<Task>() as u64,
            instances: (LEVELS as u64 * patches + 1) * 4,
            vertices: u64::from(params.first_vertex + params.vertex_capacity) * VERTEX_BYTES,
            indices: primitives * 4 * u64::from(config.domain.corners()),
        }
    }
}

fn storage(device: &wgpu::Device, name: &str, size: u64, usage: Usage) -> wgpu::Buffer {
    create(device, name, size, usage | Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST)
}

impl Buffers {
    /// The device's limits are checked for the most that the buffers may grow to.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, config: &Config, growth: &Growth) -> Result<Self, Error> {
        let (limits, most) = (device.limits(), Sizes::new(config, &growth.at_its_most()));
        for size in [most.indices, most.vertices, most.factors, most.tasks, most.instances] {
            require("max_storage_buffer_binding_size", size, limits.max_storage_buffer_binding_size)?;
            require("max_buffer_size", size, limits.max_buffer_size)?;
        }
        let sizes = Sizes::new(config, growth);
        let storage = |name, size, usage| storage(device, name, size, usage);
        let round = |number: u32| filled(device, queue, "round", &[number; 4], Usage::UNIFORM);
        Ok(Self {
            indices: storage("indices", sizes.indices, Usage::INDEX | Usage::VERTEX),
            vertices: storage("vertices", sizes.vertices, Usage::VERTEX),
            params: create(device, "parameters", (PARAM_SLOTS * PARAM_STRIDE).into(), Usage::UNIFORM | Usage::COPY_DST),
            rounds: [0, 1, 2].map(round),
            factors: storage("factors", sizes.factors, Usage::empty()),
            attempts: storage("attempts", ATTEMPTS * 16, Usage::empty()),
            summaries: storage("summaries", sizes.patches * 4, Usage::empty()),
            blocks: storage("blocks", most.patches.div_ceil(WORKGROUP_SIZE.into()) * 48, Usage::empty()),
            retries: storage("retries", 32, Usage::INDIRECT),
            spare_retries: storage("spare retries", 32, Usage::empty()),
            plan: storage("plan", size_of::<Plan>() as u64, Usage::empty()),
            commands: storage("commands", size_of::<Commands>() as u64, Usage::INDIRECT),
            tasks: storage("tasks", sizes.tasks, Usage::empty()),
            instances: storage("instances", sizes.instances, Usage::VERTEX),
        })
    }

    /// Replaces the buffers whose size is not that for `growth`, and submits a copy of the stored patterns.
    pub fn resize(&mut self, device: &wgpu::Device, queue: &wgpu::Queue, config: &Config, growth: &Growth) {
        let (sizes, stored) = (Sizes::new(config, growth), Sizes::new(config, &growth.with_no_room()));
        let mut copies = Vec::new();
        for (buffer, name, size, kept) in [
            (&mut self.indices, "indices", sizes.indices, stored.indices),
            (&mut self.vertices, "vertices", sizes.vertices, stored.vertices),
            (&mut self.factors, "factors", sizes.factors, 0),
            (&mut self.summaries, "summaries", sizes.patches * 4, 0),
            (&mut self.tasks, "tasks", sizes.tasks, 0),
            (&mut self.instances, "instances", sizes.instances, 0),
        ] {
            if buffer.size() != size {
                let old = std::mem::replace(buffer, storage(device, name, size, buffer.usage()));
                copies.push((old, &*buffer, kept));
            }
        }
        ignoring_loss(device, || {
            let mut encoder = device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some("resize") });
            copies.iter().for_each(|(old, new, kept)| encoder.copy_buffer_to_buffer(old, 0, new, 0, *kept));
            queue.submit([encoder.finish()])
        });
    }

    pub fn bytes(&self) -> u64 {
        let sized_by_config =
            [&self.factors, &self.summaries, &self.blocks, &self.tasks, &self.instances, &self.vertices, &self.indices];
        let fixed = [&self.params, &self.attempts, &self.retries, &self.spare_retries, &self.plan, &self.commands];
        sized_by_config.into_iter().chain(fixed).chain(&self.rounds).map(wgpu::Buffer::size).sum()
    }
}

pub fn create(device: &wgpu::Device, name: &str, size: u64, usage: Usage) -> wgpu::Buffer {
    device.create_buffer(&wgpu::BufferDescriptor {
        label: Some(&format!("tessellator {name}")),
        size,
        usage,
        mapped_at_creation: false,
    })
}

pub fn filled<T: bytemuck::Pod>(
    device: &wgpu::Device,
    queue: &wgpu::Queue,
    name: &str,
    items: &[T],
    usage: Usage,
) -> wgpu::Buffer {
    let buffer = create(device, name, size_of_val(items) as u64, usage | Usage::COPY_DST);
    ignoring_loss(device, || queue.write_buffer(&buffer, 0, bytemuck::cast_slice(items)));
    buffer
}

pub fn require(limit: &'static str, needed: u64, available: impl Into<u64>) -> Result<(), Error> {
    let available = available.into();
    if needed > available { Err(Error::DeviceLimit { limit, needed, available }) } else { Ok(()) }
}
