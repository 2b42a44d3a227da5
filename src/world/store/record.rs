//! What the kernels know of a shape: see `shaders/world/roster.wgsl`.

use std::mem::offset_of;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::Role;
use crate::Domain;
use crate::linker::Module;

/// As in `shapes/point.wgsl`.
pub const CLUSTER_SIZE: u32 = 64;
const GROUP_SIZE: u32 = 256;

/// The bits of all kinds. Above them come those of the forms of displacement, as in `roster.wgsl`.
pub const KINDS: u32 = (1 << Kind::COUNT) - 1;
pub const ONE_MAP: u32 = 1 << 16;
pub const LAYERS: u32 = 2 << 16;
pub const FUNCTION: u32 = 4 << 16;

/// Shapes of one kind run the same kernels. This is their order in the roster.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    HeightGrid,
    PointGrid,
    HeightField,
    TiledField,
    Bezier,
    DisplacedBezier,
    Cage,
    DisplacedCage,
    CustomQuads,
    CustomTris,
    DisplacedMesh,
    Mesh,
    FlatMesh,
}

impl Kind {
    pub const COUNT: u32 = 13;
    pub const CUSTOM: u32 = Self::CustomQuads.bit() | Self::CustomTris.bit();
    pub const BUILT_IN: u32 = (1 << Self::COUNT) - 1 - Self::CUSTOM;

    pub const fn bit(self) -> u32 {
        1 << self as u32
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::HeightGrid | Self::PointGrid => "spline",
            Self::HeightField => "height field",
            Self::TiledField => "tiled field",
            Self::Bezier | Self::DisplacedBezier => "Bézier",
            Self::Cage | Self::DisplacedCage => "cage",
            Self::CustomQuads | Self::CustomTris => "custom shape",
            Self::DisplacedMesh | Self::Mesh | Self::FlatMesh => "mesh",
        }
    }

    pub fn domain(self) -> Domain {
        if self >= Self::CustomTris { Domain::Tri } else { Domain::Quad }
    }

    /// Whether its patches are measured one by one for detail by error, and then agree on their edges.
    pub fn is_grid(self) -> bool {
        self <= Self::HeightField
    }

    /// Whether its vertices must fall on samples, so that its pieces stay square.
    pub fn is_field(self) -> bool {
        matches!(self, Self::HeightField | Self::TiledField)
    }

    /// The file that replaces `rule.wgsl`.
    pub fn lod(self, role: Option<Role>) -> &'static str {
        match self {
            _ if role == Some(Role::Ocean) => "ocean/lod.wgsl",
            Self::HeightGrid | Self::PointGrid => "world/shapes/spline/lod.wgsl",
            Self::HeightField => "world/shapes/height_field/lod.wgsl",
            Self::TiledField => "world/shapes/tiled/lod.wgsl",
            Self::Bezier | Self::DisplacedBezier => "world/shapes/bezier/lod.wgsl",
            Self::Cage | Self::DisplacedCage => "world/shapes/cage/lod.wgsl",
            Self::CustomQuads | Self::CustomTris => "world/shapes/custom/lod.wgsl",
            Self::DisplacedMesh | Self::Mesh | Self::FlatMesh => "world/shapes/mesh/lod.wgsl",
        }
    }

    /// The file that replaces `probe.wgsl` for the kind with this bit. Only those with one are measured.
    pub fn probe_of(bit: u32) -> Option<&'static str> {
        let files = [
            (Self::Bezier, Self::DisplacedBezier, "world/shapes/bezier/probe.wgsl"),
            (Self::Cage, Self::DisplacedCage, "world/shapes/cage/probe.wgsl"),
            (Self::Mesh, Self::DisplacedMesh, "world/shapes/mesh/probe.wgsl"),
        ];
        files.into_iter().find(|(plain, displaced, _)| bit & (plain.bit() | displaced.bit()) != 0).map(|found| found.2)
    }

    /// Whether its clusters can be drawn whole.
    pub fn is_plain_mesh(self) -> bool {
        self >= Self::Mesh
    }

    /// `root`, compiled for some `kinds` and forms, with only their code. No form means `ONE_MAP`.
    pub fn module(root: &'static str, kinds: u32, pool_width: u32) -> Module {
        let has = |first: Self, last: Self| kinds & (2 * last.bit() - first.bit()) != 0;
        Module::of(root)
            .with("POOL_WIDTH", pool_width)
            .with("KINDS", kinds & KINDS)
            .with("FORMS", (kinds >> 16).max(1))
            .with("HAS_FUNCTION", kinds & FUNCTION != 0)
            .with("HAS_SPLINES", has(Self::HeightGrid, Self::PointGrid))
            .with("HAS_FIELDS", has(Self::HeightField, Self::HeightField))
            .with("HAS_TILES", has(Self::TiledField, Self::TiledField))
            .with("HAS_BEZIER", has(Self::Bezier, Self::DisplacedBezier))
            .with("HAS_CAGES", has(Self::Cage, Self::DisplacedCage))
            .with("HAS_CUSTOM", has(Self::CustomQuads, Self::CustomTris))
            .with("HAS_MESHES", has(Self::DisplacedMesh, Self::FlatMesh))
    }
}

/// `Shape` in `roster.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub struct Record {
    pub size: [u32; 2],
    pub spacing: [f32; 2],
    pub kind: u32,
    pub batch: u32,
    pub patches: u32,
    pub patches_across: u32,
    pub displacement: f32,
    pub map: u32,
    pub pyramid: u32,
    pub squares: u32,
    pub points: u32,
    pub faces: u32,
    pub sides: u32,
    pub edges: u32,
    pub curvature: u32,
    pub leaves: u32,
    pub leaf_records: u32,
    pub clusters: u32,
    pub fans: u32,
    pub twins: u32,
    pub cluster_vertices: u32,
    pub roundness: f32,
}

impl Record {
    pub fn new(kind: Kind, patches: u32) -> Self {
        Self { size: [1; 2], kind: kind.bit() | ONE_MAP, batch: kind as u32, patches, ..Self::default() }
    }

    /// With the arrays that lie in these `items` looked for from `to` on.
    pub fn moved(self, items: Range<u32>, to: u32) -> Self {
        let mut words: [u32; 24] = bytemuck::cast(self);
        let addresses = &mut words[offset_of!(Self, map) / 4..offset_of!(Self, roundness) / 4];
        addresses.iter_mut().filter(|at| items.contains(at)).for_each(|at| *at = *at - items.start + to);
        bytemuck::cast(words)
    }

    pub fn cluster_count(&self) -> u32 {
        self.patches.div_ceil(CLUSTER_SIZE)
    }

    pub fn group_count(&self) -> u32 {
        self.cluster_count().div_ceil(GROUP_SIZE)
    }

    /// What the bounds of its clusters, its groups and its whole take of the pool.
    pub fn bounds_items(&self) -> usize {
        2 * (self.cluster_count() + self.group_count() + 1) as usize
    }
}
