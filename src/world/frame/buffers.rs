//! A view's GPU memory, the records in it, and its bind groups.

use bytemuck::{Pod, Zeroable};
use wgpu::{BufferUsages as Usage, ShaderStages};

use super::pyramids::Pyramid;
use super::room::{Room, SLOTS_A_PIECE};
use crate::gpu::Bind::{Nothing, Read, ReadPart, Uniform, Words, Write};
use crate::gpu::{Bind, Group, SurfaceContext};
use crate::tessellator::Notes;
use crate::world::roster::{MOST_BATCHES, Past, Roster};
use crate::world::store::{Placement, REVISIONS, Record};
use crate::world::view::Request;
use crate::{Output, PatchFactors, SurfaceVertex};

/// Three uniform buffers in one.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Uniforms {
    /// `Header` in `roster.wgsl`.
    pub morphs: u32,
    pub patch_count: u32,
    pub roster: u32,
    pub first_outline: u32,
    pub lone_shape: Record,
    pub origin: [f32; 3],
    pub past: u32,
    pub origin_rest: [f32; 4],
    pub after_header: [u32; 28],
    pub lone_instance: Placement,
    pub after_instance: [u32; 48],
    /// `View` in `view.wgsl`.
    pub request: Request,
    pub occlusion_pass: u32,
    pub partition: u32,
    pub pyramids: [Pyramid; 2],
    pub clusters: u32,
    pub clusters_a_thread: u32,
    pub simplifies: u32,
    pub frame_number: u32,
    pub revisions: [u32; REVISIONS],
}

impl Uniforms {
    /// `Header`, for this roster.
    pub fn of(roster: &Roster, past: Option<&Past>, origin: [f64; 3]) -> Self {
        let [x, y, z] = origin.map(|x| (x - f64::from(x as f32)) as f32);
        Self {
            patch_count: roster.patches,
            roster: roster.block.start(),
            origin: origin.map(|x| x as f32),
            past: past.map_or(0, |past| past.address),
            origin_rest: [x, y, z, 0.0],
            ..Zeroable::zeroed()
        }
    }

    /// The header, the lone instance and the view.
    pub fn bindings(buffer: &wgpu::Buffer) -> [Bind<'_>; 3] {
        [0..256, 256..512, 512..buffer.size()].map(|range| Uniform(buffer.slice(range)))
    }
}

/// `Batch` in `work.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub struct BatchRow {
    pub patches: [u32; 2],
    pub slots: [u32; 4],
    pub id: u32,
    pub most_segments: f32,
    pub mode: u32,
    pub usual_rounds: u32,
    pub piece_limit: u32,
    pub most_rounds: u32,
}

/// `Work`, up to its batches.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct WorkHead {
    pub batch: BatchRow,
    pub level: [u32; 4],
    pub workload: [u32; 4],
    pub notes: Notes,
    pub listed: [u32; 4],
    pub state: [u32; 5],
    pub batch_count: u32,
    pub extra_rounds: u32,
    pub left_over: u32,
    pub room: Room,
    pub most: Room,
    pub coarsest: [u32; 2],
    pub writes_clusters: u32,
    pub shares_vertices: u32,
    pub padding: [u32; 60],
}

/// Where `Slots` starts within `Work`, after the batches and the marks.
const SLOTS: u64 = (size_of::<WorkHead>() + MOST_BATCHES * size_of::<BatchRow>() + (1 << 19)) as u64;

/// Offsets in `Dispatches`.
pub const CLUSTER_DISPATCH: u64 = 16;
pub const CLUSTER_DRAW: u64 = 32;
pub const VERTEX_DISPATCH: u64 = 64;
pub const fn evaluation_dispatch(row: usize) -> u64 {
    80 + 32 * row as u64
}

pub const EXTRA_BYTES: u64 = 12;
pub const MOTION_BYTES: u64 = 12;

pub struct Buffers {
    pub uniforms: wgpu::Buffer,
    pub dispatches: wgpu::Buffer,
    pub work: wgpu::Buffer,
    pub clusters: wgpu::Buffer,
    pub vertices: wgpu::Buffer,
    pub extras: wgpu::Buffer,
    tallies: wgpu::Buffer,
    pub history: wgpu::Buffer,
    pub measured: wgpu::Buffer,
    pub motion: wgpu::Buffer,
}

const SIZED: [&str; 8] = [
    "view work list",
    "view whole clusters",
    "view vertices",
    "view vertex extras",
    "view tallies",
    "view history",
    "view measures",
    "view motion",
];

/// The tessellator's buffers that a view's kernels bind.
pub struct Tessellation<'a> {
    pub factors: &'a wgpu::Buffer,
    pub vertices: &'a wgpu::Buffer,
    pub indices: &'a wgpu::Buffer,
    pub commands: &'a wgpu::Buffer,
    pub attempts: &'a wgpu::Buffer,
}

pub struct Groups {
    /// The one that users bind, and that evaluation reads.
    pub drawing: Group,
    /// The first group of the other kernels, and the same with no depth pyramids. The rest are second groups.
    pub working: Group,
    pub counting: Group,
    pub culling: Group,
    pub history: Group,
    pub measured: Group,
    pub scheduling: Group,
    pub evaluating: Group,
    pub clustering: Group,
    pub moving: Group,
}

impl Buffers {
    /// They have no room until `resize`.
    pub fn new(context: &SurfaceContext) -> Self {
        let [work, clusters, vertices, extras, tallies, history, measured, motion] =
            std::array::from_fn(|k| context.storage(SIZED[k], if k == 0 { SLOTS + 256 } else { 48 }, Usage::VERTEX));
        let uniforms = context.buffer("view uniforms", size_of::<Uniforms>() as u64, Usage::UNIFORM);
        let dispatches = context.storage("view dispatches", evaluation_dispatch(MOST_BATCHES), Usage::INDIRECT);
        Self { uniforms, dispatches, work, clusters, vertices, extras, tallies, history, measured, motion }
    }

    /// Returns whether any was replaced.
    pub fn resize(
        &mut self,
        context: &SurfaceContext,
        room: &Room,
        (output, has_motion): (Output, bool),
        threads: u32,
        roster: &Roster,
        first_room: &Room,
    ) -> bool {
        let writes = u64::from(output == Output::Buffers);
        let sizes = [
            SLOTS + (16 + 32 * u64::from(room.slots() + SLOTS_A_PIECE * room.pieces)).max(256),
            (4 + 8 * writes) * u64::from(room.clusters),
            writes * u64::from(room.output[0]) * size_of::<SurfaceVertex>() as u64,
            writes * u64::from(room.output[0]) * EXTRA_BYTES,
            32 * u64::from(threads),
            u64::from(roster.grid_patches()) * size_of::<PatchFactors>() as u64,
            // A bucket of `measure/cache.wgsl` for every two or three edges and insides that are likely to be in use.
            48 * u64::from(roster.is_measured()) * u64::from(first_room.pieces + first_room.roots.min(1 << 15)),
            writes * u64::from(has_motion) * u64::from(room.output[0]) * MOTION_BYTES,
        ];
        let Self { work, clusters, vertices, extras, tallies, history, measured, motion, .. } = self;
        let all = [work, clusters, vertices, extras, tallies, history, measured, motion].into_iter().enumerate();
        all.filter_map(|(k, buffer)| context.resize(buffer, SIZED[k], sizes[k].max(48))).count() > 0
    }

    pub fn bind(
        &self,
        context: &SurfaceContext,
        pool: &wgpu::TextureView,
        tessellation: &Tessellation,
        pyramids: Option<&wgpu::Buffer>,
    ) -> Groups {
        let Self { uniforms, dispatches, work, clusters, vertices, extras, tallies, history, measured, motion } = self;
        let Tessellation { factors, vertices: packed, indices, commands, attempts } = *tessellation;
        let [header, instance, view] = Uniforms::bindings(uniforms);
        let (everywhere, pool) = (ShaderStages::VERTEX_FRAGMENT | ShaderStages::COMPUTE, Words(pool));
        let output = [Write(vertices), Write(extras), Read(dispatches)];
        let working = [pool, view, header, Write(work), Write(factors), instance, pyramids.map_or(Nothing, Write)];
        Groups {
            drawing: context.group_for(
                everywhere,
                "world",
                &[pool, Nothing, header, ReadPart(work.slice(SLOTS..)), Read(packed), instance],
            ),
            working: context.group("view", &working),
            counting: context.group("view", &working[..6]),
            culling: context.group("culling", &[Write(tallies), Write(clusters)]),
            history: context.group("history", &[Write(history)]),
            measured: context.group("measures", &[Write(measured)]),
            scheduling: context
                .group("scheduling", &[Write(dispatches), Write(attempts), Read(commands), Read(packed)]),
            evaluating: context.group("evaluation", &output),
            moving: context.group("motion", &[Write(vertices), Nothing, Read(dispatches), Write(motion)]),
            clustering: context
                .group("whole clusters", &[output, [Read(clusters), Write(packed), Write(indices)]].concat()),
        }
    }

    /// With no tessellator. Only their layouts are of any use.
    pub fn blank_groups(context: &SurfaceContext, pool: &wgpu::TextureView) -> Groups {
        let blank = Self::new(context);
        let any = &blank.history;
        blank.bind(
            context,
            pool,
            &Tessellation { factors: any, vertices: any, indices: any, commands: any, attempts: any },
            None,
        )
    }

    /// The second group of `evaluate_listed`.
    pub fn listing_group(context: &SurfaceContext, [vertices, extras, listed]: [&wgpu::Buffer; 3]) -> Group {
        context.group("readback", &[Write(vertices), Write(extras), Nothing, Read(listed)])
    }

    pub fn bytes(&self) -> u64 {
        let Self { uniforms, dispatches, work, clusters, vertices, extras, tallies, history, measured, motion } = self;
        [uniforms, dispatches, work, clusters, vertices, extras, tallies, history, measured, motion]
            .map(wgpu::Buffer::size)
            .iter()
            .sum()
    }
}
