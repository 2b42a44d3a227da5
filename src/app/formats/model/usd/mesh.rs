//! A source as triangles, and as a cage.

use std::collections::HashSet;

use anyhow::Result;
use glam::{DMat3, DMat4, DVec3, Vec3, Vec4};

use super::Reader;
use super::deforming::Turns;
use super::dressing::Dressing;
use super::primvars::Primvar;
use super::sources::Source;
use crate::formats::model::{
    Cage, MAX_COORDINATE, Mesh, Morph, QuickMap, Smoothing, Subdividing, Vertex, polygon, pushed,
};

/// How a source's points become a mesh's.
pub struct Laying {
    pub matrix: DMat4,
    /// Taken from them after that.
    pub origin: DVec3,
    /// The one that moves them all, unless they have a skin.
    pub joint: u32,
}

fn normal_at(normals: Option<&Primvar>, at: [usize; 3], matrix: DMat4) -> Vec3 {
    let turned = |normal: Vec4| DMat3::from_mat4(matrix).inverse().transpose() * normal.truncate().as_dvec3();
    normals.map_or(Vec3::ZERO, |normals| turned(normals.at(at)).normalize_or_zero().as_vec3())
}

impl Reader {
    fn points_of(&mut self, source: &Source, exact: &[DVec3], laying: &Laying) -> Vec<Vertex> {
        let point = |(number, &at): (usize, &DVec3)| {
            let mut vertex = Vertex { joints: [laying.joint; 4], ..Vertex::at((at - laying.origin).as_vec3() + 0.0) };
            if let Some(skin) = &source.skin {
                self.binder.bind(&mut self.model.rig, &mut skin.pulls(number), &mut vertex);
            }
            vertex
        };
        exact.iter().enumerate().map(point).collect()
    }

    /// `number` tells its smoothing group from the other meshes'.
    pub(super) fn mesh_of(&mut self, source: &Source, laying: &Laying, number: u32) -> Result<Mesh> {
        let (prim, polygons) = (&source.prim, &source.polygons);
        let exact: Vec<_> = polygons.points.iter().map(|&point| laying.matrix.transform_point3(point)).collect();
        let points = self.points_of(source, &exact, laying);
        let (mut made, mut cage) = (Mesh::default(), Cage { points, exact, ..Cage::default() });
        let (values, dressing) = (&self.values, Dressing::new(&self.values, source));
        let own_normals = polygons.normals_and_uvs.as_ref().map(|own| own[0].clone());
        let scheme =
            if own_normals.is_some() { Some("none".to_owned()) } else { values.word(prim, "subdivisionScheme") };
        let is_flat = matches!(scheme.as_deref(), Some("none" | "bilinear"));
        let is_cage = own_normals.is_none()
            && if is_flat { self.subdividing == Subdividing::Always } else { self.subdividing != Subdividing::Never };
        let normals = own_normals.or_else(|| values.normals_at(prim, polygons.counts(), values.start));
        let is_backward =
            (values.word(prim, "orientation").as_deref() == Some("leftHanded")) != (laying.matrix.determinant() < 0.0);
        let holes: HashSet<_> = values.indices(prim, "holeIndices", polygons.sizes.len()).into_iter().collect();

        let (mut known, mut firsts) = (QuickMap::default(), Vec::new());
        for (face, corners) in polygons.faces().enumerate() {
            let mut corners: Vec<_> = corners.collect();
            corners.get_mut(1..).filter(|_| is_backward).into_iter().for_each(<[_]>::reverse);
            let (mut vertices, mut material) = (Vec::new(), 0);
            for corner in corners {
                let at = [face, polygons.indices[corner] as usize, corner];
                let mut vertex =
                    Vertex { normal: normal_at(normals.as_ref(), at, laying.matrix), ..cage.points[at[1]] };
                cage.uv_indices.push(dressing.dress(&mut vertex, at, &mut self.materials));
                cage.indices.push(at[1] as u32);
                cage.corner_colours.extend(is_cage.then_some(vertex.colour));
                (cage.points[at[1]].colour, material) = (vertex.colour, vertex.material);
                let data = [vertex.normal.extend(0.0), (vertex.uv, vertex.second_uv).into(), vertex.colour];
                vertices.push(
                    *known.entry((at[1], material, data.map(|v| v.to_array().map(f32::to_bits)))).or_insert_with(
                        || {
                            firsts.push(at);
                            pushed(&mut made.vertices, vertex)
                        },
                    ),
                );
            }
            if holes.contains(&(face as u32)) {
                cage.holes.push(face as u32);
            } else {
                let outline: Vec<_> = vertices.iter().map(|&index| made.vertices[index as usize].position).collect();
                made.triangles.extend(polygon::triangulate(&outline)?.into_iter().map(|ear| ear.map(|k| vertices[k])));
            }
            cage.face_sizes.push(vertices.len() as u32);
            cage.face_materials.push(material);
        }
        made.smoothing = vec![if is_flat { Smoothing::Flat } else { Smoothing::Group(number) }; made.triangles.len()];
        if is_cage {
            firsts = (0..cage.points.len()).map(|point| [0, point, 0]).collect();
            cage.uvs = dressing.cage_uvs;
            cage.drop_needless_uvs();
            cage.drop_needless_corner_colours();
            values.sharpen(prim, &mut cage);
            (scheme.as_deref() == Some("loop")).then(|| values.leave_out("Loop's scheme, for Catmull and Clark's"));
            made.cage = Some(cage);
        }
        made.morphs = self.morphs(source, laying.matrix, &firsts, normals.as_ref().filter(|_| !is_cage));
        Ok(made)
    }

    /// For vertices that are `at` these faces, points and corners.
    fn morphs(&self, source: &Source, matrix: DMat4, at: &[[usize; 3]], normals: Option<&Primvar>) -> Vec<Morph> {
        let mut morphs = Vec::new();
        for target in &source.targets {
            let later = match target.turns {
                Turns::AsAt(time) if normals.is_some() => {
                    self.values.normals_at(&source.prim, source.polygons.counts(), time)
                }
                _ => None,
            };
            let changes = |at: [usize; 3]| {
                let turn = match &target.turns {
                    Turns::Added(turns) if normals.is_some() => {
                        matrix.transform_vector3(turns[at[1]].into()).normalize_or_zero().as_vec3()
                            * turns[at[1]].length()
                    }
                    _ => normal_at(later.as_ref().or(normals), at, matrix) - normal_at(normals, at, matrix),
                };
                let sound = |change: Vec3| {
                    if change.abs().cmple(Vec3::splat(MAX_COORDINATE)).all() { change } else { Vec3::ZERO }
                };
                [matrix.transform_vector3(target.steps[at[1]].into()).as_vec3(), turn].map(sound)
            };
            let moves = (0..).zip(at).map(|(index, &at)| (index, changes(at))).filter(|own| own.1 != [Vec3::ZERO; 2]);
            morphs.push(Morph { weight: target.weight, moves: moves.collect() });
        }
        morphs
    }
}
