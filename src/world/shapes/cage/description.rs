//! What a user says of a subdivision surface.

use crate::world::shapes::displacement::{Given, displaceable};

/// A polygon mesh that is drawn as its Catmull–Clark limit surface, as Pixar's OpenSubdiv defines it.
///
/// Faces may have up to 256 sides, and up to 512 may meet at a vertex. Where the cage is not a manifold, it is
/// sharp. Unlike a [`TriangleMesh`](crate::TriangleMesh), it joins faces only by their indices.
/// [`set_points`](crate::World::set_points) moves it, and [`set_creases`](crate::World::set_creases)
/// sharpens it.
///
/// A *sharpness* of s keeps an edge or a vertex sharp for s steps of subdivision, and 10 or more for ever.
///
/// If every face is a quad, each is one patch. Otherwise each corner of every face is one, and
/// [`Detail::Uniform`](crate::Detail::Uniform) gives it half the segments.
#[derive(Clone, Copy, Debug)]
pub struct SubdivisionCage<'a> {
    pub(super) positions: &'a [[f32; 3]],
    pub(super) face_sizes: &'a [u32],
    pub(super) indices: &'a [u32],
    pub(super) uvs: Option<(&'a [[f32; 2]], &'a [u32])>,
    pub(super) creases: &'a [([u32; 2], f32)],
    pub(super) corners: &'a [(u32, f32)],
    pub(super) holes: &'a [u32],
    pub(super) rules: SubdivisionRules,
    pub(super) face_materials: Option<&'a [u32]>,
    pub(in crate::world::shapes) displacement: Option<Given<'a>>,
}

/// The choices that modelling programs offer. The defaults are USD's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct SubdivisionRules {
    /// What the surface does at the cage's border.
    pub borders: Borders,
    /// Where texture coordinates stay as they were given.
    pub linear_uvs: LinearUvs,
    /// Whether a crease's sharpness is blended with that of the creases that it meets, by Chaikin's rule.
    pub chaikin_creases: bool,
    /// Whether the edges of triangles have weights that leave fewer ripples. USD's `triangleSubdivisionRule`.
    pub smooth_triangles: bool,
}

/// USD's `interpolateBoundary`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Borders {
    /// The faces that touch a border are not drawn.
    None,
    /// A border is a sharp crease.
    EdgeOnly,
    /// A vertex with only one face is a sharp corner too.
    #[default]
    EdgeAndCorner,
}

/// USD's `faceVaryingLinearInterpolation`. Each choice holds what the one before it does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum LinearUvs {
    /// Nowhere: they are smoothed like the surface.
    None,
    /// At a chart's corners.
    CornersOnly,
    /// Where three charts or more meet.
    #[default]
    CornersPlus1,
    /// At the end of a seam, and at a chart's inward corners.
    CornersPlus2,
    /// Along every seam and border.
    Boundaries,
    /// Everywhere.
    All,
}

displaceable!(SubdivisionCage, "face");

impl<'a> SubdivisionCage<'a> {
    /// `face_sizes` says how many of the `indices` each face takes, counter-clockwise from the front.
    pub fn new(positions: &'a [[f32; 3]], face_sizes: &'a [u32], indices: &'a [u32]) -> Self {
        Self {
            positions,
            face_sizes,
            indices,
            uvs: None,
            creases: &[],
            corners: &[],
            holes: &[],
            rules: SubdivisionRules::default(),
            face_materials: None,
            displacement: None,
        }
    }

    /// Texture coordinates, with one of `uv_indices` for each of the faces' indices. Where two faces differ in
    /// those, there is a seam.
    #[must_use]
    pub const fn with_uvs(self, uvs: &'a [[f32; 2]], uv_indices: &'a [u32]) -> Self {
        Self { uvs: Some((uvs, uv_indices)), ..self }
    }

    /// Edges, each by its two vertices, and their sharpness.
    #[must_use]
    pub const fn with_creases(self, creases: &'a [([u32; 2], f32)]) -> Self {
        Self { creases, ..self }
    }

    /// Vertices and their sharpness.
    #[must_use]
    pub const fn with_corners(self, corners: &'a [(u32, f32)]) -> Self {
        Self { corners, ..self }
    }

    /// Faces that shape the surface, but are not drawn.
    #[must_use]
    pub const fn with_holes(self, holes: &'a [u32]) -> Self {
        Self { holes, ..self }
    }

    /// Rules other than the defaults.
    #[must_use]
    pub const fn with_rules(self, rules: SubdivisionRules) -> Self {
        Self { rules, ..self }
    }
}

/// A copy of a cage, for when its creases change.
pub struct KeptCage {
    pub positions: Vec<[f32; 3]>,
    face_sizes: Vec<u32>,
    indices: Vec<u32>,
    uvs: Option<(Vec<[f32; 2]>, Vec<u32>)>,
    corners: Vec<(u32, f32)>,
    holes: Vec<u32>,
    rules: SubdivisionRules,
}

impl KeptCage {
    pub fn new(cage: &SubdivisionCage) -> Self {
        Self {
            positions: cage.positions.to_vec(),
            face_sizes: cage.face_sizes.to_vec(),
            indices: cage.indices.to_vec(),
            uvs: cage.uvs.map(|(uvs, indices)| (uvs.to_vec(), indices.to_vec())),
            corners: cage.corners.to_vec(),
            holes: cage.holes.to_vec(),
            rules: cage.rules,
        }
    }

    pub fn with_creases<'a>(&'a self, creases: &'a [([u32; 2], f32)]) -> SubdivisionCage<'a> {
        SubdivisionCage {
            uvs: self.uvs.as_ref().map(|(uvs, indices)| (&uvs[..], &indices[..])),
            creases,
            corners: &self.corners,
            holes: &self.holes,
            rules: self.rules,
            ..SubdivisionCage::new(&self.positions, &self.face_sizes, &self.indices)
        }
    }
}
