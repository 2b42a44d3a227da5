//! What a query asks, and what it finds: see `shaders/world/queries/records.wgsl`.

use bytemuck::{Pod, Zeroable};

use crate::ShapeId;

/// The points `origin + distance × direction`, in the world less [the queries' origin](crate::Queries::origin).
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub struct Ray {
    /// Where the distance is zero. The nearer that is to the surface, the more precise the hit.
    pub origin: [f32; 3],
    /// The least distance that counts.
    pub start: f32,
    /// It need not be of unit length; distances are counted in its own.
    pub direction: [f32; 3],
    /// The greatest.
    pub end: f32,
}

impl Ray {
    const ENDLESS: f32 = 1e30;

    /// From `origin` on, without end.
    pub const fn new(origin: [f32; 3], direction: [f32; 3]) -> Self {
        Self { origin, start: 0.0, direction, end: Self::ENDLESS }
    }

    /// Straight down, to the first surface under a `point`.
    pub const fn under(point: [f32; 3]) -> Self {
        Self::new(point, [0.0, -1.0, 0.0])
    }

    /// Straight down from above everything, to the highest surface at x and z.
    pub const fn height_at(x: f32, z: f32) -> Self {
        Self { start: -Self::ENDLESS, ..Self::under([x, 0.0, z]) }
    }
}

/// Where a [`Ray`] first meets the true surface, from either side.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[non_exhaustive]
pub struct Hit {
    /// On the ray. For a height, this is `position[1]`.
    pub position: [f32; 3],
    /// The ray's, there.
    pub distance: f32,
    /// The front's unit normal, after displacement.
    pub normal: [f32; 3],
    /// What was hit.
    pub shape: ShapeId,
    /// How that point of the surface moves, in units a second, by [this frame's](crate::World::begin_frame) motion.
    pub velocity: [f32; 3],
    /// Its number among the shape's instances.
    pub instance: u32,
    /// The (u, v) in its patch.
    pub place: [f32; 2],
    /// The texture coordinates.
    pub uv: [f32; 2],
    /// The patch's number within the shape.
    pub patch_index: u32,
    /// Which of the shape's triangles, faces or patches that lies on.
    pub face: u32,
    /// The instance's.
    pub material: u32,
    /// The instance, counted as by [`first_copy`](crate::World::first_copy).
    pub copy: u32,
}

/// What one [`cast`](crate::World::cast) found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Answers {
    /// The number that the cast returned.
    pub number: u64,
    /// One for each of its rays; `None` is a miss.
    pub hits: Vec<Option<Hit>>,
}

impl Answers {
    pub(super) fn new(number: u64, hits: Vec<Hit>) -> Self {
        Self { number, hits: hits.into_iter().map(|hit| (hit.shape != ShapeId::zeroed()).then_some(hit)).collect() }
    }
}
