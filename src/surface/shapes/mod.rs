//! The kinds of surface. Each has a public description, and a private body on the GPU.

mod bezier;
mod displacement;
mod height_field;
mod joints;
mod map;
mod mesh;
mod spline_grid;
mod subdivision;
mod weld;

pub use bezier::BezierPatches;
use bytemuck::{Pod, Zeroable};
pub use height_field::HeightField;
pub use mesh::TriangleMesh;
pub use spline_grid::SplineGrid;
pub use subdivision::{Borders, LinearUvs, SubdivisionCage, SubdivisionRules};

use super::backlog::Backlog;
use super::bindings::Bind;
use super::sieve::Sieve;
use super::{Data, SurfaceContext};
use crate::linker::Module;
use crate::tessellator::Patterns;
use crate::{Domain, Error, MAX_FACTOR, MAX_PATCHES, Partition};

/// What a [`Surface`](crate::Surface) is made from. Each description converts into it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's type says what it is")]
pub enum Shape<'a> {
    TriangleMesh(TriangleMesh<'a>),
    HeightField(HeightField<'a>),
    BezierPatches(BezierPatches<'a>),
    SplineGrid(SplineGrid<'a>),
    SubdivisionCage(SubdivisionCage<'a>),
}

macro_rules! shapes {
    ($($kind:ident),+) => {
        $(impl<'a> From<$kind<'a>> for Shape<'a> {
            fn from(shape: $kind<'a>) -> Self {
                Self::$kind(shape)
            }
        })+

        impl Shape<'_> {
            /// `form` is the buffer that will hold the outline's form.
            pub(super) fn build(self, context: &SurfaceContext, form: &wgpu::Buffer, backlog: &mut Backlog) -> Built {
                match self {
                    $(Self::$kind(shape) => shape.build(context, form, backlog),)+
                }
            }
        }
    };
}
shapes!(TriangleMesh, HeightField, BezierPatches, SplineGrid, SubdivisionCage);

pub type Built = Result<(Outline, Box<dyn Body>), Error>;

/// `Form` in `form.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Default, PartialEq, Pod, Zeroable)]
pub struct Form {
    pub morphs: [u32; 2],
    pub size: [u32; 2],
    pub spacing: [f32; 2],
    pub patches: u32,
    pub patches_across: u32,
    pub roundness: f32,
    pub displacement: f32,
    pub first_piece: u32,
    pub first_point: u32,
    pub first_edge: u32,
    pub first_leaf: u32,
    pub padding: [u32; 2],
}

/// What never changes about a surface.
pub struct Outline {
    pub name: &'static str,
    pub domain: Domain,
    pub form: Form,
    /// The files and constants that make the shared shaders this kind's.
    pub module: Module,
    /// The file with `choose_factors`.
    pub factors: &'static str,
    /// The file that replaces `split/rule.wgsl`.
    pub error: &'static str,
    /// Whether detail by error takes whole patches' factors from `factors`, after its `measure_patches`,
    /// rather than from `error`.
    pub measures: bool,
    /// Whether its kernels can tell that a patch faces away.
    pub drops_backs: bool,
    pub dicing: Dicing,
}

/// The patterns that a kind's error bound is made for.
#[derive(Clone, Copy, PartialEq)]
pub enum Dicing {
    /// The partition's own.
    Measured,
    /// Even ones, with any whole number of segments.
    Smooth,
    /// Powers of two, whose vertices fall on samples.
    Sampled,
    /// Even ones, in small pieces that follow the map closely.
    Displaced,
    /// Even ones, in still smaller pieces, which shrink toward poles and creases.
    Graded,
}

impl Dicing {
    pub fn patterns(self, partition: Partition) -> Patterns {
        match (self, partition) {
            (Self::Measured, _) | (Self::Sampled, Partition::Pow2) => Patterns::Usual,
            (Self::Sampled, _) | (_, Partition::Pow2) => Patterns::Even(Partition::Pow2),
            (Self::Smooth | Self::Displaced | Self::Graded, _) => Patterns::Even(Partition::Integer),
        }
    }

    /// An edge that needs more segments than this is cut in half.
    pub fn limit(self) -> f32 {
        match self {
            Self::Graded => 8.0,
            Self::Displaced => 16.0,
            // A skewed piece needs up to twice as many inside. 32 is 33 in `FractionalOdd`.
            Self::Smooth => 32.0,
            Self::Measured => 33.0,
            Self::Sampled => MAX_FACTOR,
        }
    }
}

/// A surface's own data on the GPU. A setter that fails has changed nothing.
pub trait Body: wgpu::WasmNotSendSync {
    /// The surface's bind group, from binding 4 on.
    fn resources(&self) -> Vec<Bind<'_>>;

    /// What detail by error knows of the edges, for a kind that does not measure each frame.
    fn gauges(&self) -> Bind<'_> {
        Bind::Nothing
    }

    /// What the factor kernels know of the heights.
    fn survey(&self) -> Bind<'_> {
        Bind::Nothing
    }

    /// For a mesh: a corner at each of its vertices, as 3 × triangle + k.
    fn corners(&self) -> Option<&wgpu::Buffer> {
        None
    }

    fn sieve(&self) -> Option<&Sieve> {
        None
    }

    fn set_points(&mut self, _: &SurfaceContext, _: Data<[f32; 3]>, _: &mut Backlog) -> Result<(), Error> {
        Err(Error::Unusable { what: "points", problem: "this surface is made of heights" })
    }

    fn set_normals(&mut self, _: &SurfaceContext, _: Data<[f32; 3]>, _: &mut Backlog) -> Result<(), Error> {
        Err(Error::Unusable { what: "normals", problem: "only a mesh takes them" })
    }

    /// Returns whether `resources` has changed.
    fn set_heights(&mut self, _: &SurfaceContext, _: Data<f32>, _: &mut Backlog) -> Result<bool, Error> {
        Err(Error::Unusable { what: "heights", problem: "this surface was made without any" })
    }

    /// It changes `resources` and `gauges`.
    fn set_creases(
        &mut self,
        _: &SurfaceContext,
        _: &[([u32; 2], f32)],
        _: &mut Form,
        _: &mut Backlog,
    ) -> Result<(), Error> {
        Err(Error::Unusable { what: "creases", problem: "only a subdivision cage has them" })
    }

    fn roundness_changed(&self, _: &mut Backlog) {}
}

/// Refuses too many patches before any time is spent on them.
fn patch_count(patches: usize) -> Result<u32, Error> {
    let patches = u32::try_from(patches).unwrap_or(u32::MAX);
    if patches > MAX_PATCHES { Err(Error::TooManyPatches { patches, limit: MAX_PATCHES }) } else { Ok(patches) }
}
