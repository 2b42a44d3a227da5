//! One shape of a model, and the places where it stands.

use glam::{DMat4, DVec3, Mat4, Vec3};

use super::placement::{Bounds, bounds_of};
use super::{Cage, Morph, Placement, Smoothing, Vertex};

#[derive(Clone, Copy, PartialEq)]
pub struct Instance {
    pub matrix: DMat4,
    /// The joint that moves it, after that.
    pub joint: u32,
}

impl Instance {
    pub const ONCE: Self = Self { matrix: DMat4::IDENTITY, joint: 0 };

    pub fn posed(&self, joints: &[Mat4]) -> DMat4 {
        joints[self.joint as usize].as_dmat4() * self.matrix
    }
}

/// All of a file's triangle meshes that stand once are one of these, so that they stay joined where they touch.
pub struct Mesh {
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<[u32; 3]>,
    /// One for each triangle, until the normals are settled.
    pub smoothing: Vec<Smoothing>,
    /// All its triangles are flat, whatever its normals say.
    pub is_faceted: bool,
    pub morphs: Vec<Morph>,
    /// If it is to be subdivided, this takes the place of the vertices and triangles.
    pub cage: Option<Cage>,
    /// A mesh that deforms has just the one.
    pub instances: Vec<Instance>,
}

impl Default for Mesh {
    fn default() -> Self {
        let (vertices, triangles, smoothing, morphs) = Default::default();
        Self { vertices, triangles, smoothing, is_faceted: false, morphs, cage: None, instances: vec![Instance::ONCE] }
    }
}

pub fn corners_of([low, high]: Bounds) -> [DVec3; 8] {
    std::array::from_fn(|k| DVec3::select([1, 2, 4].map(|bit| k & bit != 0).into(), high, low))
}

impl Mesh {
    /// Whether its vertices are in a space of their own.
    pub fn is_instanced(&self) -> bool {
        self.instances != [Instance::ONCE]
    }

    pub fn deforms(&self) -> bool {
        !self.morphs.is_empty() || self.vertices.iter().any(|vertex| vertex.joints != [0; 4])
    }

    /// The vertices that a triangle has.
    pub fn used(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        let mut is_used = vec![false; self.vertices.len()];
        self.triangles.as_flattened().iter().for_each(|&index| is_used[index as usize] = true);
        (0..is_used.len()).filter(move |&index| is_used[index])
    }

    pub fn bounds(&self) -> Bounds {
        bounds_of(self.used().map(|index| self.vertices[index].position.as_dvec3()))
    }

    /// Takes in a mesh that neither deforms nor is a cage.
    pub fn append(&mut self, other: Self) {
        let first = self.vertices.len() as u32;
        self.vertices.extend(other.vertices);
        self.triangles.extend(other.triangles.iter().map(|triangle| triangle.map(|index| first + index)));
        self.smoothing.extend(other.smoothing);
    }

    /// Moves an instanced mesh that lies far from its own origin to there, so that floats can hold its detail.
    pub fn centre(&mut self) {
        let placement = Placement::of_whole(self.bounds());
        self.vertices.iter_mut().for_each(|vertex| vertex.position = placement.local(vertex.position.into()));
        self.instances.iter_mut().for_each(|instance| instance.matrix *= DMat4::from_translation(placement.origin));
    }

    /// The box of each instance that has not been scaled to nothing.
    pub fn instance_bounds<'a>(&'a self, joints: &'a [Mat4]) -> impl Iterator<Item = Bounds> + Clone + 'a {
        let corners = corners_of(self.bounds());
        let boxes = self.instances.iter().map(|instance| instance.posed(joints));
        boxes
            .map(move |matrix| bounds_of(corners.map(|at| matrix.transform_point3(at))))
            .filter(|[low, high]| low != high)
    }

    /// As the library counts them, for one instance.
    pub fn patches(&self) -> usize {
        self.cage.as_ref().map_or(self.triangles.len(), Cage::patches)
    }

    /// Those of its cage's faces, or else of its triangles.
    pub fn face_materials(&self) -> impl Iterator<Item = u32> {
        let triangles = self.triangles.iter().filter(|_| self.cage.is_none());
        let of_cage = self.cage.iter().flat_map(|cage| cage.face_materials.iter().copied());
        of_cage.chain(triangles.map(|triangle| self.vertices[triangle[0] as usize].material))
    }

    pub fn positions(&self) -> Vec<Vec3> {
        self.vertices.iter().map(|vertex| vertex.position).collect()
    }
}
