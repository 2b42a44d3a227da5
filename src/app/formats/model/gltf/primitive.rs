//! One of a mesh's primitives, added to the mesh in hand.

use anyhow::{Context, Result, ensure};
use glam::{DMat3, DVec3, Vec3, Vec4, Vec4Swizzles};
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked;
use gltf::json::{Accessor, Index};

use super::data::{Data, valid};
use super::materials::Coordinates;
use super::placing::Placing;
use crate::formats::model::rig::{Binder, Rig};
use crate::formats::model::{MAX_COORDINATE, MAX_TRIANGLES, Mesh, Morph, Smoothing, Vertex};

const MAX_VERTICES: usize = 3 * MAX_TRIANGLES;
const MAX_PRIMITIVES: usize = 1_000_000;
const MAX_MORPH_MOVES: usize = 30_000_000;
/// Of four joints each.
const MAX_JOINT_SETS: u32 = 16;

pub struct Builder<'a> {
    data: &'a Data<'a>,
    coordinates: &'a [Coordinates],
    pub rig: Rig,
    mesh: Mesh,
    /// Those of the meshes that have been taken, and the primitives of all.
    vertices_before: usize,
    triangles_before: usize,
    primitives: usize,
    binder: Binder,
    morph_moves: usize,
}

fn accessor(primitive: &Primitive, semantic: Semantic) -> Option<Index<Accessor>> {
    primitive.attributes.get(&Checked::Valid(semantic)).copied()
}

/// A value for each vertex, or for none.
struct Attribute(Vec<[f32; 4]>);

impl Attribute {
    fn read(data: &Data, accessor: Option<Index<Accessor>>, vertices: usize) -> Result<Self> {
        let Some(accessor) = accessor else { return Ok(Self(Vec::new())) };
        let values = data.read_unchecked(accessor)?;
        let count = values.len();
        ensure!(count >= vertices, "accessor {} has {count} values for {vertices} vertices", accessor.value());
        Ok(Self(values))
    }

    /// Exporters write NaN for the normal of a triangle with no area, say.
    fn at(&self, vertex: usize, absent: Vec4) -> Vec4 {
        let value = self.0.get(vertex).map(|&value| Vec4::from(value));
        value.filter(|value| value.abs().cmple(Vec4::splat(MAX_COORDINATE)).all()).unwrap_or(absent)
    }
}

impl<'a> Builder<'a> {
    pub fn new(data: &'a Data, coordinates: &'a [Coordinates], rig: Rig) -> Self {
        let (mesh, binder, morph_moves, vertices_before, triangles_before, primitives) = Default::default();
        Self { data, coordinates, rig, mesh, vertices_before, triangles_before, primitives, binder, morph_moves }
    }

    /// All that has been added since this was last called.
    pub fn take_mesh(&mut self) -> Mesh {
        self.vertices_before += self.mesh.vertices.len();
        self.triangles_before += self.mesh.triangles.len();
        self.mesh.smoothing = vec![Smoothing::Flat; self.mesh.triangles.len()];
        std::mem::take(&mut self.mesh)
    }

    pub fn add(&mut self, primitive: &Primitive, placing: &Placing) -> Result<()> {
        self.primitives += 1;
        ensure!(self.primitives <= MAX_PRIMITIVES, "it has more than the limit of {MAX_PRIMITIVES} primitives");
        let mode = valid(&primitive.mode, "primitive mode")?;
        let (Some(positions), Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan) =
            (accessor(primitive, Semantic::Positions), mode)
        else {
            return Ok(());
        };
        let first = self.mesh.vertices.len();
        self.add_vertices(primitive, &self.data.read(positions)?, placing)?;
        self.bind_to_joints(primitive, placing, first)?;
        self.add_triangles(primitive, mode, placing.matrix.determinant() < 0.0, first)
    }

    fn add_vertices(&mut self, primitive: &Primitive, positions: &[[f32; 3]], placing: &Placing) -> Result<()> {
        let (first, count) = (self.mesh.vertices.len(), positions.len());
        ensure!(
            self.vertices_before + first + count <= MAX_VERTICES,
            "it has more than the limit of {MAX_VERTICES} vertices"
        );
        let material = primitive.material.map_or(0, |index| index.value() + 1);
        let sets = self.coordinates.get(material).with_context(|| {
            format!("material {} is out of range, as there are {}", material - 1, self.coordinates.len() - 1)
        })?;
        let attribute = |semantic| Attribute::read(self.data, accessor(primitive, semantic), count);
        // A set that the primitive lacks is taken for its first.
        let uvs = |set| {
            attribute(Semantic::TexCoords(if accessor(primitive, Semantic::TexCoords(set)).is_some() {
                set
            } else {
                0
            }))
        };
        let (normals, colours) = (attribute(Semantic::Normals)?, attribute(Semantic::Colors(0))?);
        let tangents = attribute(Semantic::Tangents)?;
        let (uvs, second_uvs) = (uvs(sets.first)?, sets.second.map_or(Ok(Attribute(Vec::new())), uvs)?);

        let linear = DMat3::from_mat4(placing.matrix);
        let for_normals = linear.inverse().transpose();
        let turned = |normals: &Attribute, k: usize| for_normals * normals.at(k, Vec4::ZERO).xyz().as_dvec3();
        self.mesh.vertices.reserve(count);
        for (k, &position) in positions.iter().enumerate() {
            let position = placing.matrix.transform_point3(Vec3::from(position).into()).as_vec3();
            ensure!(
                position.abs().cmple(Vec3::splat(MAX_COORDINATE)).all(),
                "its node's transform is not finite, or too large"
            );
            let tangent = tangents.at(k, Vec4::ZERO);
            let way = (linear * tangent.xyz().as_dvec3()).normalize_or_zero().as_vec3();
            self.mesh.vertices.push(Vertex {
                tangent: way
                    .extend(tangent.w * linear.determinant().signum() as f32)
                    .to_array()
                    .map(|x| (32767.0 * x) as i16),
                normal: turned(&normals, k).normalize_or_zero().as_vec3(),
                uv: sets.transform.transform_point2(uvs.at(k, Vec4::ZERO).xy()),
                second_uv: second_uvs.at(k, Vec4::ZERO).xy(),
                colour: colours.at(k, Vec4::ONE),
                material: material as u32,
                joints: [placing.joints.start; 4],
                part: placing.joints.start,
                ..Vertex::at(position)
            });
        }

        for (weight, target) in placing.morph_weights.clone().zip(primitive.targets.iter().flatten()) {
            let (steps, turns) = (
                Attribute::read(self.data, target.positions, count)?,
                Attribute::read(self.data, target.normals, count)?,
            );
            let change = |k: usize| {
                let turn = Some(turned(&turns, k) / turned(&normals, k).length()).filter(|turn| turn.is_finite());
                [linear * steps.at(k, Vec4::ZERO).xyz().as_dvec3(), turn.unwrap_or(DVec3::ZERO)]
                    .map(|change| change.as_vec3())
            };
            let moves: Vec<_> = (0..count)
                .map(|k| ((first + k) as u32, change(k)))
                .filter(|found| found.1 != [Vec3::ZERO; 2])
                .collect();
            self.morph_moves += moves.len();
            ensure!(
                self.morph_moves <= MAX_MORPH_MOVES,
                "its morph targets move more than the limit of {MAX_MORPH_MOVES} vertices in all"
            );
            self.mesh.morphs.push(Morph { weight, moves });
        }
        Ok(())
    }

    fn bind_to_joints(&mut self, primitive: &Primitive, placing: &Placing, first: usize) -> Result<()> {
        let (count, joint_count) = (self.mesh.vertices.len() - first, placing.joints.len() as u32);
        ensure!(joint_count > 0, "its skin has no joints");
        let attribute = |semantic| Attribute::read(self.data, accessor(primitive, semantic), count);
        let sets = (0..MAX_JOINT_SETS)
            .take_while(|&set| joint_count > 1 && accessor(primitive, Semantic::Joints(set)).is_some());
        let sets = sets.map(|set| Ok([attribute(Semantic::Joints(set))?, attribute(Semantic::Weights(set))?]));
        let (sets, mut pulls) = (sets.collect::<Result<Vec<_>>>()?, Vec::new());
        for k in (0..count).take_while(|_| !sets.is_empty()) {
            pulls.clear();
            for [joints, weights] in &sets {
                let pairs = joints.at(k, Vec4::ZERO).to_array().into_iter().zip(weights.at(k, Vec4::X).to_array());
                pulls.extend(pairs.filter(|pair| pair.1 > 0.0).map(|(joint, weight)| (joint as u32, weight)));
            }
            ensure!(
                pulls.iter().all(|pull| pull.0 < joint_count),
                "vertex {k} has a joint that is out of range, as there are {joint_count}"
            );
            pulls.iter_mut().for_each(|pull| pull.0 += placing.joints.start);
            self.binder.bind(&mut self.rig, &mut pulls, &mut self.mesh.vertices[first + k]);
        }
        Ok(())
    }

    fn add_triangles(&mut self, primitive: &Primitive, mode: Mode, is_mirrored: bool, first: usize) -> Result<()> {
        let vertices = self.mesh.vertices.len() - first;
        let indices: Vec<_> = match primitive.indices {
            Some(accessor) => self.data.read(accessor)?.into_iter().map(|[index]| index as u32).collect(),
            None => (0..vertices as u32).collect(),
        };
        ensure!(
            indices.iter().all(|&index| index < vertices as u32),
            "an index is out of range, as there are {vertices} vertices"
        );
        let places = |k: usize| match mode {
            Mode::TriangleStrip => [k, k + 1 + k % 2, k + 2 - k % 2],
            Mode::TriangleFan => [0, k + 1, k + 2],
            _ => [3 * k, 3 * k + 1, 3 * k + 2],
        };
        let count = if mode == Mode::Triangles { indices.len() / 3 } else { indices.len().saturating_sub(2) };
        ensure!(
            self.triangles_before + self.mesh.triangles.len() + count <= MAX_TRIANGLES,
            "it has more than the limit of {MAX_TRIANGLES} triangles"
        );
        let triangles = (0..count).map(|k| places(k).map(|place| first as u32 + indices[place]));
        // Strips are joined by triangles that repeat a vertex.
        let real = triangles.filter(|[a, b, c]| a != b && b != c && c != a);
        self.mesh.triangles.extend(real.map(|[a, b, c]| if is_mirrored { [a, c, b] } else { [a, b, c] }));
        Ok(())
    }
}
