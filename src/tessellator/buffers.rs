//! The tessellator's GPU memory, and the bind groups of its kernels.

use wgpu::BufferUsages as Usage;

use super::layout::{
    ATTEMPTS, Commands, LEVELS, Params, Plan, Room, TASK_BYTES, TASK_SIZE, VERTEX_BYTES, WORKGROUP_SIZE,
};
use super::{Config, PatchFactors, Patterns};
use crate::Error;
use crate::gpu::Bind::{Read, Uniform, Write};
use crate::gpu::{Bind, Group, SurfaceContext};

/// Tessellators that share one of these, and are recorded together, share a budget and coarsen alike.
#[derive(Clone)]
pub struct Budget {
    pub attempts: wgpu::Buffer,
    pub(super) retries: wgpu::Buffer,
    /// Bound in place of `retries` while a dispatch reads its size from there.
    spare_retries: wgpu::Buffer,
    rounds: [wgpu::Buffer; 3],
}

impl Budget {
    pub fn new(context: &SurfaceContext) -> Self {
        Self {
            attempts: context.storage("tessellator attempts", 8 * ATTEMPTS, Usage::empty()),
            retries: context.storage("tessellator retries", 32, Usage::INDIRECT),
            spare_retries: context.storage("tessellator spare retries", 32, Usage::empty()),
            rounds: [0u32, 1, 2].map(|round| context.filled("tessellator round", &[round; 4], Usage::UNIFORM)),
        }
    }

    pub fn reset(&self, encoder: &mut wgpu::CommandEncoder) {
        encoder.clear_buffer(&self.attempts, 0, None);
    }
}

pub struct Buffers {
    pub params: wgpu::Buffer,
    pub plan: wgpu::Buffer,
    pub commands: wgpu::Buffer,
    pub indices: wgpu::Buffer,
    pub vertices: wgpu::Buffer,
    pub factors: wgpu::Buffer,
    /// A list for each level, then the single zero that generated patterns use.
    pub instances: wgpu::Buffer,
    summaries: wgpu::Buffer,
    tally: wgpu::Buffer,
    tasks: wgpu::Buffer,
}

pub struct BindGroups {
    pub classify: [Group; 3],
    pub plan: Group,
    pub place: Group,
    pub generate: Group,
}

const SIZED: [&str; 7] = ["indices", "vertices", "factors", "instances", "summaries", "tally", "tasks"];

/// The bytes of those buffers, in that order.
fn sizes(config: &Config, room: &Room) -> [u64; 7] {
    let params = Params::new(config, room, Patterns::Usual);
    let (patches, [vertices, primitives]) = (u64::from(room.patches).max(LEVELS as u64), room.output.map(u64::from));
    let in_tasks = primitives.max(params.first_primitive.into()).max(1);
    [
        (u64::from(params.first_primitive) + primitives).max(1) * 4 * u64::from(config.domain.corners()),
        (u64::from(params.first_vertex) + vertices).max(1) * VERTEX_BYTES,
        patches * size_of::<PatchFactors>() as u64,
        (LEVELS as u64 * u64::from(params.list_length) + 1) * 4,
        patches * 4,
        (8 * ATTEMPTS).next_multiple_of(16) + patches.div_ceil(WORKGROUP_SIZE.into()) * 48,
        (in_tasks / u64::from(TASK_SIZE) + patches.min(in_tasks)) * TASK_BYTES,
    ]
}

/// Whether the device allows the most that the buffers may grow to.
pub fn check_room(context: &SurfaceContext, config: &Config, room: &Room) -> Result<(), Error> {
    sizes(config, &Room { output: room.most, ..*room }).into_iter().try_for_each(|size| context.check_storage(size))
}

impl Buffers {
    pub fn new(context: &SurfaceContext, config: &Config, room: &Room) -> Self {
        let (vertex, none, sizes) = (Usage::VERTEX, Usage::empty(), sizes(config, room));
        let usages = [Usage::INDEX | vertex, vertex, none, vertex, none, none, none];
        let [indices, vertices, factors, instances, summaries, tally, tasks] =
            std::array::from_fn(|k| context.storage(&format!("tessellator {}", SIZED[k]), sizes[k], usages[k]));
        let params = context.buffer("tessellator parameters", size_of::<Params>() as u64, Usage::UNIFORM);
        let plan = context.storage("tessellator plan", size_of::<Plan>() as u64, none);
        let commands = context.storage("tessellator commands", size_of::<Commands>() as u64, Usage::INDIRECT);
        Self { params, plan, commands, indices, vertices, factors, instances, summaries, tally, tasks }
    }

    /// Replaces the buffers whose size is not that for `room`, and submits a copy of the stored patterns.
    pub fn resize(&mut self, context: &SurfaceContext, config: &Config, room: &Room) {
        let Self { indices, vertices, factors, instances, summaries, tally, tasks, .. } = self;
        let (sizes, stored) = (sizes(config, room), sizes(config, &Room { output: [0; 2], ..*room }));
        for (k, buffer) in [indices, vertices, factors, instances, summaries, tally, tasks].into_iter().enumerate() {
            if let Some(old) = context.resize(buffer, &format!("tessellator {}", SIZED[k]), sizes[k]).filter(|_| k < 2)
            {
                context.submit("resize", |encoder| encoder.copy_buffer_to_buffer(&old, 0, buffer, 0, stored[k]));
            }
        }
    }

    pub fn bind(&self, context: &SurfaceContext, budget: &Budget, factors: &wgpu::Buffer) -> BindGroups {
        let Self { params, plan, commands, indices, vertices, instances, summaries, tally, tasks, .. } = self;
        let group = |name: &str, bindings: &[Bind]| {
            context.group(&format!("tessellator {name}"), &[&[Uniform(params.slice(..))], bindings].concat())
        };
        let Budget { attempts, retries, spare_retries, rounds } = budget;
        let classify = |round: usize| {
            let (retries, number) = (if round == 0 { retries } else { spare_retries }, rounds[round].slice(..));
            let bindings =
                [Read(factors), Write(attempts), Write(summaries), Write(tally), Write(retries), Uniform(number)];
            group("classify", &bindings)
        };
        BindGroups {
            classify: [0, 1, 2].map(classify),
            plan: group("plan", &[attempts, tally, retries, plan, commands].map(Write)),
            place: group("place", &[Read(summaries), Write(tally), Write(plan), Write(instances), Write(tasks)]),
            generate: group("generate", &[Read(factors), Write(plan), Read(tasks), Write(vertices), Write(indices)]),
        }
    }

    pub fn bytes(&self) -> u64 {
        let Self { params, plan, commands, indices, vertices, factors, instances, summaries, tally, tasks } = self;
        [params, plan, commands, indices, vertices, factors, instances, summaries, tally, tasks]
            .map(wgpu::Buffer::size)
            .iter()
            .sum()
    }
}
