//! Readying a mesh's texture coordinates for its displacement.

use std::collections::HashMap;

use glam::{IVec2, Vec2, Vec3};

use crate::formats::model::maps::{Texels, Tile};
use crate::formats::model::{Mesh, Vertex};
use crate::formats::{Progress, position_key};

/// Gives a mesh that has no texture coordinates some. Returns whether it had none.
pub fn project_uvs(mesh: &mut Mesh, size: f32) -> bool {
    let has_uvs = match &mesh.cage {
        Some(cage) => cage.has_uvs(),
        None => mesh.vertices.iter().any(|vertex| vertex.uv != mesh.vertices[0].uv),
    };
    if !has_uvs {
        let matrix = mesh.instances[0].matrix.as_mat4();
        for vertex in &mut mesh.vertices {
            let position = matrix.transform_point3(vertex.position);
            vertex.uv = (position.truncate() + 0.5 * position.z) * 2.0 / size;
        }
        if let Some(cage) = &mut mesh.cage {
            cage.uvs = mesh.vertices.iter().map(|vertex| vertex.uv.into()).collect();
            cage.uv_indices = cage.indices.clone();
        }
    }
    !has_uvs
}

struct Corners<'a> {
    mesh: &'a Mesh,
    normals: Vec<Vec3>,
    tangents: Vec<[i16; 4]>,
}

impl Corners<'_> {
    fn vertex(&self, face: usize, corner: usize) -> &Vertex {
        &self.mesh.vertices[self.mesh.triangles[face][corner] as usize]
    }
}

impl bevy_mikktspace::Geometry for Corners<'_> {
    fn num_faces(&self) -> usize {
        self.mesh.triangles.len()
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.vertex(face, corner).position.into()
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.normals[self.mesh.triangles[face][corner] as usize].into()
    }

    /// Its v runs upward.
    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        (self.vertex(face, corner).uv * Vec2::new(1.0, -1.0)).into()
    }

    fn set_tangent(&mut self, space: Option<bevy_mikktspace::TangentSpace>, face: usize, corner: usize) {
        self.tangents[3 * face + corner] =
            space.map_or([0; 4], |space| space.tangent_encoded().map(|x| (32767.0 * x) as i16));
    }
}

/// MikkTSpace's, for the vertices that have none of their own. One whose corners differ in theirs is split.
pub fn add_tangents(mesh: &mut Mesh) {
    let mut smooth = HashMap::<_, Vec3>::new();
    for triangle in &mesh.triangles {
        let [a, b, c] = triangle.map(|index| mesh.vertices[index as usize].position);
        [a, b, c].into_iter().for_each(|at| *smooth.entry(position_key(at)).or_default() += (b - a).cross(c - a));
    }
    let smooth_at =
        |vertex: &Vertex| smooth.get(&position_key(vertex.position)).map_or(Vec3::Y, |sum| sum.normalize_or(Vec3::Y));
    let normals = mesh.vertices.iter().map(|vertex| vertex.normal.normalize_or(smooth_at(vertex))).collect();
    let mut corners = Corners { mesh, normals, tangents: vec![[0; 4]; 3 * mesh.triangles.len()] };
    _ = bevy_mikktspace::generate_tangents(&mut corners);
    let (tangents, mut copies) = (corners.tangents, HashMap::new());
    let lacks: Vec<_> = mesh.vertices.iter().map(|vertex| vertex.tangent == [0; 4]).collect();
    for (index, tangent) in
        mesh.triangles.as_flattened_mut().iter_mut().zip(tangents).filter(|found| lacks[*found.0 as usize])
    {
        let own = &mut mesh.vertices[*index as usize];
        if own.tangent == [0; 4] || own.tangent == tangent {
            own.tangent = tangent;
        } else {
            let copy = Vertex { tangent, ..*own };
            *index = *copies.entry((*index, tangent)).or_insert_with(|| {
                mesh.vertices.push(copy);
                mesh.vertices.len() as u32 - 1
            });
        }
    }
}

/// Each face's material, and the least and the greatest of its texture coordinates.
pub fn face_charts(mesh: &Mesh) -> Vec<(u32, [Vec2; 2])> {
    let span = |uvs: &mut dyn Iterator<Item = Vec2>| {
        uvs.fold([Vec2::MAX, Vec2::MIN], |[low, high], uv| [low.min(uv), high.max(uv)])
    };
    let Some(cage) = &mesh.cage else {
        let corners = mesh.triangles.iter().map(|triangle| triangle.map(|index| &mesh.vertices[index as usize]));
        return corners
            .map(|corners| (corners[0].material, span(&mut corners.iter().map(|corner| corner.uv))))
            .collect();
    };
    let mut uvs = cage.uv_indices.iter().map(|&index| Vec2::from(cage.uvs[index as usize]));
    cage.face_materials
        .iter()
        .zip(&cage.face_sizes)
        .map(|(&material, &size)| (material, span(&mut uvs.by_ref().take(size as usize))))
        .collect()
}

/// A face takes one tile. For the `faces` that lie across a border, this adds one that is pieced together from the rest.
pub fn stitch(tiles: &mut Vec<Tile>, faces: impl Iterator<Item = [Vec2; 2]>, progress: &Progress) {
    /// As the library allows.
    const SLACK: f32 = 0.01;
    const MOST_TEXELS: f32 = 8192.0;
    let is_across = |[low, high]: &[Vec2; 2]| {
        let holds =
            |Tile { corners, .. }: &Tile| (low.cmpge(corners[0] - SLACK) & high.cmple(corners[1] + SLACK)).all();
        let overlaps =
            |Tile { corners, .. }: &Tile| (high.cmpgt(corners[0] + SLACK) & low.cmplt(corners[1] - SLACK)).all();
        !tiles.iter().any(|tile| tile.repeats || holds(tile)) && tiles.iter().any(overlaps)
    };
    let Some([low, high]) = faces.filter(is_across).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]) else { return };
    let density = |tile: &Tile| Vec2::from(tile.size.map(|side| side as f32)) / (tile.corners[1] - tile.corners[0]);
    let finest = tiles.iter().map(density).fold(Vec2::ONE, Vec2::max);
    let corners = [(low * finest).floor() / finest, (high * finest).ceil() / finest];
    let wanted = ((corners[1] - corners[0]) * finest).round().max(Vec2::ONE);
    if wanted.max_element() > MOST_TEXELS {
        progress.notice("some faces lie across the borders of tiles, and get a coarser copy of them");
    }
    let size = wanted.min(Vec2::splat(MOST_TEXELS)).as_uvec2();
    let texel = |tile: &Tile, at: IVec2| {
        let at = at.clamp(IVec2::ZERO, glam::UVec2::from(tile.size).as_ivec2() - 1);
        let number = at.y as usize * tile.size[0] as usize + at.x as usize;
        match &tile.texels {
            Texels::Heights(heights) => Vec3::splat(heights[number]),
            Texels::Vectors(vectors, _) => vectors[number].into(),
        }
    };
    let sample = |share: Vec2, _| {
        let uv = (corners[0] + share * (corners[1] - corners[0])).clamp(low + 1e-6, (high - 1e-6).max(low + 1e-6));
        let tile = tiles.iter().find(|tile| (uv.cmpge(tile.corners[0]) & uv.cmplt(tile.corners[1])).all());
        tile.map_or(Vec3::ZERO, |tile| {
            let at = (uv - tile.corners[0]) * density(tile) - 0.5;
            let (first, t) = (at.floor().as_ivec2(), at - at.floor());
            let [upper, lower] =
                [first, first + IVec2::Y].map(|left| texel(tile, left).lerp(texel(tile, left + IVec2::X), t.x));
            upper.lerp(lower, t.y)
        })
    };
    let sides = size.to_array().map(|side| side as usize);
    let texels = match tiles[0].texels {
        Texels::Heights(_) => Texels::Heights(crate::scenes::texels::each_texel(sides, |share, k| sample(share, k).x)),
        Texels::Vectors(_, space) => {
            Texels::Vectors(crate::scenes::texels::each_texel(sides, |share, k| sample(share, k).into()), space)
        }
    };
    tiles.push(Tile { size: size.into(), texels, corners, repeats: false });
}
