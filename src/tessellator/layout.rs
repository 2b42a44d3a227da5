//! The sizes and records that the kernels and the CPU agree on. See `shaders/tessellator/shared.wgsl`.

use bytemuck::{Pod, Zeroable};
use wgpu::util::DrawIndexedIndirectArgs as Draw;

use super::{Config, Domain, Partition, Winding};

pub const WORKGROUP_SIZE: u32 = 64;
pub const TASK_SIZE: u32 = 64;
pub const LEVELS: usize = 7;
pub const ATTEMPTS: u64 = 25;
pub const VERTEX_BYTES: u64 = 8;

/// Which patterns an encode makes.
#[derive(Clone, Copy, PartialEq)]
pub enum Patterns {
    /// A driver's, in the tessellator's own partition.
    Usual,
    /// Those of `even.wgsl`, in `Pow2` or `Integer`.
    Even(Partition),
    /// Each patch names its own: see `mode_of`. No such pattern can be stored.
    Mixed,
}

/// The word after a patch's factors, for [`Patterns::Mixed`].
pub fn mode_of(domain: Domain, partition: Partition, is_even: bool) -> u32 {
    domain as u32 | u32::from(is_even) << 1 | (partition as u32) << 2
}

/// Which patterns are stored, to be drawn as instances.
#[derive(Clone, Copy, PartialEq)]
pub enum Stored {
    None,
    Usual,
    UsualAndEven,
}

/// What the buffers hold.
#[derive(Clone, Copy, PartialEq)]
pub struct Room {
    pub stored: Stored,
    pub patches: u32,
    /// Generated vertices and primitives: now, and the most that they may grow to.
    pub output: [u32; 2],
    pub most: [u32; 2],
}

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
    /// With `patch_count`, the workload that a caller's kernel may write.
    others: [u32; 3],
    pub list_length: u32,
    partition: u32,
    clockwise: u32,
    max_factor: f32,
    pub first_vertex: u32,
    pub first_primitive: u32,
    room: [u32; 2],
    most: [u32; 2],
    budget: u32,
    storing: u32,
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
    pub is_growing: u32,
    starts: [[u32; 4]; LEVELS + 1],
    pub wanted: [u32; 2],
    padding: [u32; 2],
    /// No kernel of ours writes them.
    pub notes: Notes,
}

/// What a caller that splits patches, or draws some itself, adds to the statistics. See `Notes` in `world/work.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub struct Notes {
    pub pieces: u32,
    pub split_patches: u32,
    pub whole_patches: u32,
    pub flags: u32,
    /// These are the caller's own to read.
    pub rest: [u32; 9],
    pub culled: [u32; 3],
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Commands {
    pub generated: Draw,
    pub stored: [Draw; LEVELS],
    pub generate_workgroups: [u32; 4],
    pub patch_workgroups: [u32; 4],
}

pub const TASK_BYTES: u64 = 12;

impl StoredPattern {
    /// The vertex and the primitive after its last.
    fn end(&self) -> [u32; 2] {
        [self.first_vertex + self.vertices, self.first_primitive + self.primitives]
    }
}

impl Params {
    pub fn new(config: &Config, room: &Room, patterns: Patterns) -> Self {
        // Pow2's patterns are the largest, so with their room a change of partition moves nothing.
        let largest = stored_patterns(config.domain, Partition::Pow2, false, [0; 2])[LEVELS - 1];
        let even = stored_patterns(config.domain, Partition::Pow2, true, largest.end());
        let [first_vertex, first_primitive] = match room.stored {
            Stored::None => [0; 2],
            Stored::Usual => largest.end(),
            Stored::UsualAndEven => even[LEVELS - 1].end(),
        };
        let (partition, stored) = match patterns {
            Patterns::Even(partition) => (partition, even),
            _ => (config.partition, stored_patterns(config.domain, config.partition, false, [0; 2])),
        };
        let is_instanced = room.stored != Stored::None;
        Self {
            patch_count: 0,
            others: [0; 3],
            list_length: if is_instanced { room.patches.max(LEVELS as u32) } else { 0 },
            partition: partition as u32,
            clockwise: u32::from(config.winding == Winding::Clockwise),
            max_factor: config.max_factor,
            first_vertex,
            first_primitive,
            room: room.output,
            most: room.most,
            budget: config.budget,
            storing: 0,
            stored: if is_instanced { stored } else { Zeroable::zeroed() },
        }
    }

    /// The frame that generates the stored patterns, at the front of the buffers.
    pub fn storing(&self) -> Self {
        Self {
            patch_count: LEVELS as u32,
            max_factor: crate::MAX_FACTOR,
            budget: u32::MAX,
            first_vertex: self.stored[0].first_vertex,
            first_primitive: self.stored[0].first_primitive,
            room: [self.first_vertex, self.first_primitive],
            storing: 1,
            most: [0; 2],
            ..*self
        }
    }
}

/// The generated vertices and primitives that `config`'s capacity holds, or else all that so many `patches` can have.
pub fn full_output(config: &Config, patches: u32) -> [u32; 2] {
    // Lines have about as many vertices as segments; triangles have half as many and a border.
    let corners = u64::from(config.domain.corners());
    let vertex_bytes = config.capacity / corners;
    let finest = stored_patterns(config.domain, Partition::Pow2, false, [0; 2])[LEVELS - 1];
    [
        (vertex_bytes / VERTEX_BYTES, finest.vertices),
        ((config.capacity - vertex_bytes) / (4 * corners), finest.primitives),
    ]
    .map(|(room, each)| room.min(u64::from(each) * u64::from(patches)).min(1 << 30) as u32)
}

/// The fewest vertices and primitives that one patch can have.
pub fn coarsest_pattern(domain: Domain, partition: Partition) -> [u32; 2] {
    let coarsest =
        stored_patterns(domain, partition, false, [0; 2])[usize::from(partition == Partition::FractionalEven)];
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
