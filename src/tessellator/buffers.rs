//! The tessellator's GPU memory.

use wgpu::BufferUsages as Usage;

use super::layout::{ATTEMPTS, Commands, LEVELS, Params, Plan, RUN_LENGTH, VERTEX_BYTES};
use super::{Domain, Error, PatchFactors};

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
    pub runs: wgpu::Buffer,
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

impl Buffers {
    /// A piece's outline lies after all the factors, in the same buffer.
    pub fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        domain: Domain,
        params: &Params,
        pieces: u32,
    ) -> Result<Self, Error> {
        let limits = device.limits();
        let storage = |name: &str, size: u64, usage: Usage| {
            require("max_storage_buffer_binding_size", size, limits.max_storage_buffer_binding_size)?;
            require("max_buffer_size", size, limits.max_buffer_size)?;
            Ok(create(device, name, size, usage | Usage::STORAGE | Usage::COPY_SRC))
        };
        let patches = u64::from(params.max_patches);
        let vertices = u64::from(params.first_vertex + params.vertex_capacity);
        let primitives = u64::from(params.first_primitive + params.primitive_capacity);
        let round = |number: u32| filled(device, queue, "round", &[number; 4], Usage::UNIFORM);
        Ok(Self {
            indices: storage("indices", primitives * 4 * u64::from(domain.corners()), Usage::INDEX | Usage::VERTEX)?,
            vertices: storage("vertices", vertices * VERTEX_BYTES, Usage::VERTEX)?,
            params: create(device, "parameters", (PARAM_SLOTS * PARAM_STRIDE).into(), Usage::UNIFORM | Usage::COPY_DST),
            rounds: [0, 1, 2].map(round),
            factors: storage(
                "factors",
                (patches + u64::from(pieces)) * size_of::<PatchFactors>() as u64,
                Usage::COPY_DST,
            )?,
            attempts: storage("attempts", ATTEMPTS * 16, Usage::empty())?,
            summaries: storage("summaries", patches * 4, Usage::empty())?,
            runs: storage("runs", patches.div_ceil(RUN_LENGTH.into()) * 48, Usage::empty())?,
            retries: storage("retries", 32, Usage::INDIRECT)?,
            spare_retries: storage("spare retries", 32, Usage::empty())?,
            plan: storage("plan", size_of::<Plan>() as u64, Usage::COPY_DST)?,
            commands: storage("commands", size_of::<Commands>() as u64, Usage::INDIRECT | Usage::COPY_DST)?,
            tasks: storage("tasks", u64::from(params.max_tasks()) * 12, Usage::empty())?,
            instances: storage("instances", (LEVELS as u64 * patches + 1) * 4, Usage::VERTEX)?,
        })
    }

    pub fn bytes(&self) -> u64 {
        let sized_by_config =
            [&self.factors, &self.summaries, &self.runs, &self.tasks, &self.instances, &self.vertices, &self.indices];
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

/// Runs calls on resources of our own, whose one way to fail is that the device was lost before they
/// were made. They are then invalid, and wgpu's default handler would panic at their use.
pub fn ignoring_loss<T>(device: &wgpu::Device, calls: impl FnOnce() -> T) -> T {
    let _unread = device.push_error_scope(wgpu::ErrorFilter::Validation);
    calls()
}

pub fn require(limit: &'static str, needed: u64, available: impl Into<u64>) -> Result<(), Error> {
    let available = available.into();
    if needed > available { Err(Error::DeviceLimit { limit, needed, available }) } else { Ok(()) }
}
