//! What a tessellator is asked to do.

use crate::Error;

/// The most patches that one [`Tessellator`](crate::Tessellator) takes.
pub const MAX_PATCHES: u32 = 1 << 21;

/// The largest tessellation factor. Larger ones are clamped to it.
pub const MAX_FACTOR: f32 = 64.0;

/// The shape of the parameter space that a patch is cut up in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Domain {
    /// Triangles over the unit square of (u, v).
    Quad,
    /// Triangles over barycentric (u, v, 1 − u − v).
    Tri,
    /// Lines along u, at evenly spaced v from 0 up to but not including 1.
    Isoline,
}

impl Domain {
    /// The topology that a pipeline needs to draw this domain.
    pub const fn topology(self) -> wgpu::PrimitiveTopology {
        match self {
            Self::Quad | Self::Tri => wgpu::PrimitiveTopology::TriangleList,
            Self::Isoline => wgpu::PrimitiveTopology::LineList,
        }
    }

    /// The indices in one primitive: 3 for a triangle, 2 for a line segment.
    pub const fn corners(self) -> u32 {
        match self {
            Self::Quad | Self::Tri => 3,
            Self::Isoline => 2,
        }
    }
}

/// How a factor becomes a number of segments. `as u32` gives WGSL's `PARTITION_` constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Partition {
    /// Equal segments: the factor, from 1 to 64, rounded up to a power of two. The cheapest, since
    /// most patches then share a stored pattern.
    Pow2,
    /// Equal segments: the factor, from 1 to 64, rounded up to a whole number.
    Integer,
    /// The factor, from 2 to 64, rounded up to an even number. Two of the segments grow from
    /// nothing as the factor rises, so vertices slide and never pop.
    FractionalEven,
    /// Like [`FractionalEven`](Self::FractionalEven), with odd numbers from 1 to 63.
    FractionalOdd,
}

/// The order of a triangle's corners, seen with u to the right and v upward.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Winding {
    /// Front faces have the normal ∂P/∂u × ∂P/∂v, under wgpu's default `FrontFace::Ccw`.
    #[default]
    CounterClockwise,
    /// The reverse.
    Clockwise,
}

/// The settings of a [`Tessellator`](crate::Tessellator). Start from [`Config::new`] and change
/// the fields you need.
///
/// When a frame would pass `budget` or `capacity`, all its factors are scaled down by one common
/// amount in that same frame. Shared edges still agree, and no patch is lost.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Config {
    /// The parameter space of every patch.
    pub domain: Domain,
    /// How factors become segments.
    pub partition: Partition,
    /// The order of each triangle's corners. Counter-clockwise by default.
    pub winding: Winding,
    /// How many patches the factor buffer holds, from 1 to [`MAX_PATCHES`].
    pub max_patches: u32,
    /// Factors are clamped to this before they are rounded. From 1 to [`MAX_FACTOR`], the default.
    pub max_factor: f32,
    /// The most primitives a frame, from 1 to 2³¹; 16 million by default. Since no patch is lost,
    /// a budget below the cost of every patch at its coarsest is overrun.
    pub budget: u32,
    /// The most bytes of vertices and indices to keep for generated patterns, at about 18 a
    /// triangle; 56 MiB by default. Patches that use a stored pattern need none of it.
    pub capacity: u64,
    /// Whether memory follows use, up to `capacity`, rather than being taken at once. Off by default.
    ///
    /// A frame that outgrows the buffers is coarsened, and says so in
    /// [`Statistics::is_growing`](crate::Statistics::is_growing), until an `encode` a frame or two later has
    /// replaced them. They shrink after about 256 frames that leave most of them unused. So
    /// [`vertex_buffer`](crate::Tessellator::vertex_buffer) may be another after any `encode`.
    pub grows: bool,
}

impl Config {
    /// Settings for up to `max_patches` patches, with the defaults for everything else.
    pub const fn new(domain: Domain, partition: Partition, max_patches: u32) -> Self {
        Self {
            domain,
            partition,
            winding: Winding::CounterClockwise,
            max_patches,
            max_factor: MAX_FACTOR,
            budget: 16_000_000,
            capacity: 56 << 20,
            grows: false,
        }
    }

    /// The settings that the buffers are made for.
    pub(crate) fn sizes(&self) -> (Domain, u32, u64, bool) {
        (self.domain, self.max_patches, self.capacity, self.grows)
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        let invalid = |field, range| Err(Error::InvalidConfig { field, range });
        if self.max_patches > MAX_PATCHES {
            Err(Error::TooManyPatches { patches: self.max_patches, limit: MAX_PATCHES })
        } else if self.max_patches == 0 {
            invalid("max_patches", "1 to 2097152")
        } else if !(1.0..=MAX_FACTOR).contains(&self.max_factor) {
            invalid("max_factor", "1 to 64")
        } else if !(1..=1 << 31).contains(&self.budget) {
            invalid("budget", "1 to 2147483648")
        } else {
            Ok(())
        }
    }
}
