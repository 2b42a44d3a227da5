//! The sizes and records that the kernels and the CPU agree on. See `shaders/tessellator/shared.wgsl`.

use bytemuck::{Pod, Zeroable};

use super::room::Growth;
use super::{Config, Domain, Output, Partition, Patterns, Winding};

pub const WORKGROUP_SIZE: u32 = 64;
pub const TASK_SIZE: u32 = 64;
pub const LEVELS: usize = 7;
pub const ATTEMPTS: u64 = 25;
pub const VERTEX_BYTES: u64 = 8;
/// As in `surface/split/piece.wgsl`.
const UNDIVIDED: f32 = 1.0 / 1024.0;

#[repr(C)]
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
pub struct StoredPattern {
    factors: [u32; 2],
    pub first_primitive: u32,
    pub primitives: u32,
    pub vertices: u32,
    pub first_vertex: u32,
    /// The factor that, given to every side, makes this pattern.
    pub raw_factor: f32,
    padding: u32,
}

#[repr(C)]
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
pub struct Params {
    pub patch_count: u32,
    /// With `patch_count`, what a splitter's report overwrites on the GPU.
    pub report: [u32; 3],
    pub max_patches: u32,
    partition: u32,
    clockwise: u32,
    max_factor: f32,
    budget: u32,
    pub first_vertex: u32,
    pub vertex_capacity: u32,
    pub first_primitive: u32,
    pub primitive_capacity: u32,
    storing: u32,
    pub first_rigid_piece: u32,
    written_levels: u32,
    /// Vertices, primitives and pieces.
    pub most: [u32; 3],
    piece_capacity: u32,
    small_levels: u32,
    listed_patches: u32,
    shorthand: f32,
    pub epoch: u32,
    pub stored: [StoredPattern; LEVELS],
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Plan {
    pub scale: f32,
    pub exceeded: u32,
    pub patches: u32,
    pub primitives: u32,
    pub generated_primitives: u32,
    pub generated_vertices: u32,
    pub tasks: u32,
    written_levels: u32,
    pub levels: [u32; LEVELS],
    pub pieces: u32,
    pub split_patches: u32,
    pub at_limit: u32,
    pub is_growing: u32,
    pub split_rounds: u32,
    starts: [[u32; 4]; LEVELS + 1],
    /// Vertices, primitives and pieces.
    pub wanted: [u32; 4],
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Commands {
    generate_workgroups: [u32; 4],
    pub draws: [wgpu::util::DrawIndexedIndirectArgs; LEVELS + 1],
    pub vertex_workgroups: [u32; 4],
    pub listed_workgroups: [u32; 4],
    fresh: [u32; 4],
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Task {
    pub patch_and_share: u32,
    pub first_vertex: u32,
    pub first_primitive: u32,
}

impl StoredPattern {
    /// The vertex and the primitive after its last.
    fn end(&self) -> [u32; 2] {
        [self.first_vertex + self.vertices, self.first_primitive + self.primitives]
    }
}

impl Commands {
    pub fn draw_offset(draw: usize) -> u64 {
        (std::mem::offset_of!(Self, draws) + draw * size_of::<wgpu::util::DrawIndexedIndirectArgs>()) as u64
    }
}

impl Params {
    /// Where there is room for pieces there are also even patterns.
    pub fn new(config: &Config, growth: &Growth, patterns: Patterns) -> Self {
        let (room, most) = (growth.room, growth.most());
        // Pow2's patterns are the largest, so with their room a change of partition moves nothing.
        let largest = stored_patterns(config.domain, Partition::Pow2, false, [0; 2])[LEVELS - 1];
        let even = stored_patterns(config.domain, Partition::Pow2, true, largest.end());
        let [first_vertex, first_primitive] = if most.pieces > 0 { even[LEVELS - 1].end() } else { largest.end() };
        let (partition, stored) = match patterns {
            Patterns::Usual => (config.partition, stored_patterns(config.domain, config.partition, false, [0; 2])),
            Patterns::Even(partition) => (partition, even),
        };
        Self {
            patch_count: 0,
            report: [0; 3],
            max_patches: (config.max_patches + room.pieces).max(LEVELS as u32),
            partition: partition as u32,
            clockwise: u32::from(config.winding == Winding::Clockwise),
            max_factor: config.max_factor,
            budget: config.budget,
            first_vertex,
            vertex_capacity: room.vertices,
            first_primitive,
            primitive_capacity: room.primitives,
            storing: 0,
            first_rigid_piece: 0,
            written_levels: 0,
            small_levels: 0b111,
            listed_patches: 0,
            shorthand: 0.0,
            epoch: 0,
            most: [most.vertices, most.primitives, most.pieces],
            piece_capacity: room.pieces,
            stored,
        }
    }

    /// The same for a surface's frame of `patch_count` patches.
    pub fn for_surface(self, patch_count: u32, output: Output) -> Self {
        let (written_levels, small_levels, listed_patches) = match output {
            Output::Instanced => (0, self.small_levels, 0),
            Output::Written => (0x7f, 0, 0),
            Output::WrittenButUndivided => (0x7e, 0, patch_count),
        };
        Self { patch_count, written_levels, small_levels, listed_patches, shorthand: UNDIVIDED, ..self }
    }

    /// The frame that generates the stored patterns, at the front of the buffers.
    pub fn storing(&self) -> Self {
        Self {
            patch_count: LEVELS as u32,
            max_factor: crate::MAX_FACTOR,
            budget: u32::MAX,
            first_vertex: self.stored[0].first_vertex,
            vertex_capacity: self.first_vertex,
            first_primitive: self.stored[0].first_primitive,
            primitive_capacity: self.first_primitive,
            storing: 1,
            most: [0; 3],
            ..*self
        }
    }

    pub fn max_tasks(&self) -> u32 {
        let primitives = self.primitive_capacity.max(self.first_primitive);
        primitives / TASK_SIZE + self.max_patches.min(primitives)
    }
}

/// The most vertices and primitives that one patch can have.
pub fn finest_pattern(domain: Domain) -> [u32; 2] {
    let finest = stored_patterns(domain, Partition::Pow2, false, [0; 2])[LEVELS - 1];
    [finest.vertices, finest.primitives]
}

/// The fewest, in this partition.
pub fn coarsest_pattern(config: &Config) -> [u32; 2] {
    let level = usize::from(config.partition == Partition::FractionalEven);
    let coarsest = stored_patterns(config.domain, config.partition, false, [0; 2])[level];
    [coarsest.vertices, coarsest.primitives]
}

/// One pattern a level. Every partition's coarsest pattern is among them, which is why coarsening
/// always ends in a frame that fits.
fn stored_patterns(domain: Domain, partition: Partition, is_even: bool, start: [u32; 2]) -> [StoredPattern; LEVELS] {
    let [mut first_vertex, mut first_primitive] = start;
    std::array::from_fn(|level| {
        let (factor, segments) = match (partition, level) {
            (Partition::FractionalEven, 0) | (Partition::FractionalOdd, 1) => return StoredPattern::zeroed(),
            (Partition::FractionalEven, 1) => (1, 2),
            (Partition::FractionalOdd, 2..) => ((1 << level) - 1, (1 << level) - 1),
            _ => (1u32 << level, 1u32 << level),
        };
        let (first_edge, vertices, primitives) = match domain {
            Domain::Quad => (segments, (segments + 1).pow(2), 2 * segments.pow(2)),
            Domain::Tri if is_even => (segments, (segments + 1) * (segments + 2) / 2, segments.pow(2)),
            Domain::Tri => (segments, (3 * (segments + 1).pow(2)).div_ceil(4), 3 * segments.pow(2) / 2),
            Domain::Isoline => (factor, factor * (segments + 1), factor * segments),
        };
        let pattern = StoredPattern {
            factors: [first_edge << 16, segments << 16],
            first_primitive,
            primitives,
            vertices,
            first_vertex,
            raw_factor: factor as f32,
            padding: 0,
        };
        first_vertex += vertices;
        first_primitive += primitives;
        pattern
    })
}
