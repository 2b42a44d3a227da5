//! A model as polygons that are joined by their indices: the cage of a subdivision surface.

use std::collections::HashMap;
use std::path::PathBuf;

use glam::{DVec3, Vec4};
use patchwave::{SubdivisionCage, SubdivisionRules};

use super::{Mesh, QuickMap, Vertex, pushed};
use crate::formats::Progress;
use crate::formats::mesh::position_key;

/// When a reader should make a cage.
#[derive(Clone, Copy, PartialEq)]
pub enum Subdividing {
    Never,
    IfTheFileSays,
    Always,
}

/// An OBJ's material files, and its name for each of the model's materials.
#[derive(Clone, Default)]
pub struct MaterialNames {
    pub libraries: Vec<PathBuf>,
    pub names: Vec<String>,
}

#[derive(Default)]
pub struct Cage {
    /// Their normals, texture coordinates and materials mean nothing.
    pub points: Vec<Vertex>,
    /// The same in the file's own coordinates, if the file has polygons.
    pub exact: Vec<DVec3>,
    pub face_sizes: Vec<u32>,
    pub face_materials: Vec<u32>,
    pub indices: Vec<u32>,
    /// Both are empty if it has no texture coordinates.
    pub uvs: Vec<[f32; 2]>,
    pub uv_indices: Vec<u32>,
    /// One for each of the `indices`. Empty if the faces at every point agree on its colour.
    pub corner_colours: Vec<Vec4>,
    pub creases: Vec<([u32; 2], f32)>,
    pub corners: Vec<(u32, f32)>,
    pub holes: Vec<u32>,
    pub rules: SubdivisionRules,
    pub materials: MaterialNames,
}

impl Cage {
    /// For a format that has only triangles, and splits its vertices at every seam.
    /// The mesh's morphs then move the cage's points.
    pub fn of_triangles(mesh: &mut Mesh) -> Self {
        let mut cage = Self::default();
        let (mut point_at, mut uv_at) = (HashMap::new(), HashMap::new());
        let mut join = |vertex: &Vertex| {
            let place = (position_key(vertex.position), vertex.part);
            let point = *point_at.entry(place).or_insert_with(|| pushed(&mut cage.points, *vertex));
            let uv = if vertex.uv.is_finite() { (vertex.uv + 0.0).to_array() } else { [0.0; 2] };
            [point, *uv_at.entry((point, uv.map(f32::to_bits))).or_insert_with(|| pushed(&mut cage.uvs, uv))]
        };
        let joined: Vec<_> = mesh.vertices.iter().map(&mut join).collect();
        let mut sources = vec![0; cage.points.len()];
        (0..joined.len()).rev().for_each(|vertex| sources[joined[vertex][0] as usize] = vertex as u32);
        for morph in &mut mesh.morphs {
            morph.moves.retain_mut(|(index, _)| {
                let point = joined[*index as usize][0];
                sources[point as usize] == std::mem::replace(index, point)
            });
        }

        let material = |triangle: &[u32; 3]| mesh.vertices[triangle[0] as usize].material;
        let corners = |triangle: &[u32; 3]| triangle.map(|index| joined[index as usize]);
        let mut triangles = mesh.triangles.iter().peekable();
        while let Some(first) = triangles.next() {
            let second = triangles.peek().filter(|second| material(second) == material(first));
            let quad = second.and_then(|second| cage.quad_of(corners(first), corners(second)));
            let face = quad.inspect(|_| _ = triangles.next()).map_or(corners(first).to_vec(), Vec::from);
            cage.face_sizes.push(face.len() as u32);
            cage.face_materials.push(material(first));
            cage.indices.extend(face.iter().map(|corner| corner[0]));
            cage.uv_indices.extend(face.iter().map(|corner| corner[1]));
        }
        cage.drop_needless_uvs();
        cage
    }

    /// Exporters write a quad as two triangles in a row. Two that fold over are no quad.
    fn quad_of(&self, first: [[u32; 2]; 3], second: [[u32; 2]; 3]) -> Option<[[u32; 2]; 4]> {
        let turns = |corners: [[u32; 2]; 3]| (0..3).map(move |k| [0, 1, 2].map(|step| corners[(k + step) % 3]));
        let pair = |[a, b, c]: [[u32; 2]; 3]| turns(second).find(|other| other[..2] == [a, c]).map(|o| [a, b, c, o[2]]);
        let quad = turns(first).find_map(pair)?;
        let [a, b, c, d] = quad.map(|corner| self.points[corner[0] as usize].position);
        ((b - a).cross(c - a).dot((c - a).cross(d - a)) > 0.0).then_some(quad)
    }

    /// Says why a cage that looks whole will have borders or sharp edges.
    pub fn point_out_flaws<'a>(cages: impl Iterator<Item = &'a Self>, progress: &Progress) {
        let (tangled, is_torn) = cages.map(Self::flaws).fold((0, false), |all, own| (all.0 + own.0, all.1 || own.1));
        if tangled > 0 {
            progress.notice(format!("edges that are sharp because their faces are wound against each other, or more than two meet: {tangled}"));
        }
        if is_torn {
            progress.notice(
                "the cage has borders where two vertices lie in one place; merge them if it is to be smooth there",
            );
        }
    }

    fn flaws(&self) -> (usize, bool) {
        let mut walks = QuickMap::with_capacity_and_hasher(self.indices.len(), Default::default());
        for face in self.faces() {
            face.iter()
                .zip(face.iter().cycle().skip(1))
                .for_each(|(&from, &to)| *walks.entry([from, to]).or_insert(0) += 1);
        }
        let tangled = walks.values().filter(|&&count| count > 1).count();
        let mut first_at = QuickMap::default();
        let borders = walks.keys().filter(|&&[from, to]| !walks.contains_key(&[to, from]));
        let place = |index: u32| (position_key(self.points[index as usize].position), self.points[index as usize].part);
        (tangled, borders.map(|ends| ends[0]).any(|point| *first_at.entry(place(point)).or_insert(point) != point))
    }

    /// Takes in a copy of `other`, which is turned over if it stands in a mirror.
    pub fn append(&mut self, other: &Self, is_mirrored: bool) {
        let [point, face] = [self.points.len(), self.face_sizes.len()].map(|count| count as u32);
        if self.points.is_empty() {
            (self.rules, self.materials) = (other.rules, other.materials.clone());
        }
        let uv = self.uvs.len() as u32;
        let mut first = 0;
        for &size in &other.face_sizes {
            let corners = (0..size).map(|k| (first + if is_mirrored { (size - k) % size } else { k }) as usize);
            self.indices.extend(corners.clone().map(|corner| point + other.indices[corner]));
            self.uv_indices.extend(corners.map(|corner| uv + other.uv_indices.get(corner).unwrap_or(&0)));
            first += size;
        }
        self.uvs.extend(if other.uvs.is_empty() { &[[0.0; 2]] } else { &other.uvs[..] });
        self.exact.resize(self.points.len(), DVec3::NAN);
        self.exact.extend(&other.exact);
        self.points.extend(&other.points);
        self.face_sizes.extend(&other.face_sizes);
        self.face_materials.extend(&other.face_materials);
        self.creases.extend(other.creases.iter().map(|&(ends, sharpness)| (ends.map(|end| point + end), sharpness)));
        self.corners.extend(other.corners.iter().map(|&(own, sharpness)| (point + own, sharpness)));
        self.holes.extend(other.holes.iter().map(|own| face + own));
    }

    pub fn drop_needless_uvs(&mut self) {
        if !self.has_uvs() {
            (self.uvs, self.uv_indices) = Default::default();
        }
    }

    pub fn drop_needless_corner_colours(&mut self) {
        if self.indices.iter().zip(&self.corner_colours).all(|(&k, &own)| self.points[k as usize].colour == own) {
            self.corner_colours = Vec::new();
        }
    }

    /// Texture coordinates that are all the same are as good as none.
    pub fn has_uvs(&self) -> bool {
        self.uv_indices.windows(2).any(|pair| self.uvs[pair[0] as usize] != self.uvs[pair[1] as usize])
    }

    /// As the library counts them, for faces that are all sound and drawn.
    pub fn patches(&self) -> usize {
        if self.face_sizes.iter().all(|&size| size == 4) { self.face_sizes.len() } else { self.indices.len() }
    }

    pub fn faces(&self) -> impl Iterator<Item = &[u32]> + Clone {
        let mut rest = &self.indices[..];
        self.face_sizes.iter().filter_map(move |&size| rest.split_off(..size as usize))
    }

    /// Each face's edges, with the lower index first.
    pub fn edges(&self) -> impl Iterator<Item = [u32; 2]> {
        self.faces().flat_map(|face| face.iter().zip(face.iter().cycle().skip(1)).map(|(&a, &b)| [a.min(b), a.max(b)]))
    }

    /// The faces as fans, which is near enough to find their bounds and their volume.
    pub fn triangles(&self) -> Vec<[u32; 3]> {
        self.faces().flat_map(|face| face.windows(2).skip(1).map(|pair| [face[0], pair[0], pair[1]])).collect()
    }

    pub fn for_library<'a>(&'a self, positions: &'a [[f32; 3]]) -> SubdivisionCage<'a> {
        let cage = SubdivisionCage::new(positions, &self.face_sizes, &self.indices)
            .with_creases(&self.creases)
            .with_corners(&self.corners)
            .with_holes(&self.holes)
            .with_rules(self.rules);
        if self.uvs.is_empty() { cage } else { cage.with_uvs(&self.uvs, &self.uv_indices) }
    }
}
