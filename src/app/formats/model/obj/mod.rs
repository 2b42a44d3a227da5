//! Wavefront OBJ.

mod cage;
mod contents;
mod libraries;
mod mtl;
mod statements;

use std::path::Path;

use anyhow::{Context, Result};
use glam::{Vec2, Vec3, Vec4};

use self::contents::{ABSENT, Contents};
use super::placement::bounds_of;
use super::{
    Cage, Material, Mesh, MeshModel, Placement, QuickMap, Subdividing, Vertex, Wishes, mention, polygon, pushed,
};
use crate::formats::Progress;

pub fn parse(
    text: String,
    path: &Path,
    Wishes { subdividing, near }: Wishes,
    progress: &Progress,
) -> Result<MeshModel> {
    let mut contents = Contents::parse(&text)?;
    drop(text);
    let bounds =
        |(_, corners): (_, &[[u32; 3]])| bounds_of(corners.iter().map(|at| contents.positions[at[0] as usize]));
    let placement = Placement::of(contents.faces().map(bounds), near);
    progress.report("Reading the model", 0.4);

    let mut model = MeshModel { materials: vec![Material::default()], placement, ..MeshModel::default() };
    if !contents.colours.is_empty() {
        model.materials[0].colour = Vec4::ONE;
    }
    let materials = libraries::read(&mut contents, path, &mut model, progress);
    let mut mesh = Mesh::default();
    if subdividing == Subdividing::Always || (subdividing == Subdividing::IfTheFileSays && cage::has_tags(&contents)) {
        mesh.cage = Some(Cage { materials, ..cage::read(&contents, &model.placement)? });
    }
    add_triangles(&contents, &model.placement, &mut mesh)?;
    if !mesh.triangles.is_empty() {
        cage::mention_unused_tags(&contents, mesh.cage.is_some(), progress);
        mention(contents.left_out, progress);
    }
    Ok(MeshModel { meshes: vec![mesh], ..model })
}

/// With its colour, but no more. One that no face uses may have been NaN.
fn point(contents: &Contents, placement: &Placement, index: usize) -> Vertex {
    let position = Some(placement.local(contents.positions[index])).filter(|position| position.is_finite());
    let colour = contents.colours.get(index).copied().filter(|colour| colour.is_finite());
    Vertex { colour: colour.unwrap_or(Vec3::ONE).extend(1.0), ..Vertex::at(position.unwrap_or_default()) }
}

fn add_triangles(contents: &Contents, placement: &Placement, mesh: &mut Mesh) -> Result<()> {
    // Most positions have only one vertex, which then needs no hashing.
    let mut firsts = vec![([ABSENT; 3], ABSENT); contents.positions.len()];
    let mut others = QuickMap::default();
    let (mut indices, mut outline) = (Vec::new(), Vec::new());
    for (face, corners) in contents.faces() {
        indices.clear();
        indices.extend(corners.iter().map(|&[position, uv, normal]| {
            let mut add = || {
                let vertex = Vertex {
                    uv: contents.uvs.get(uv as usize).copied().unwrap_or(Vec2::Y),
                    normal: contents.normals.get(normal as usize).copied().unwrap_or_default(),
                    material: face.material,
                    ..point(contents, placement, position as usize)
                };
                pushed(&mut mesh.vertices, vertex)
            };
            let (first, rest) = (&mut firsts[position as usize], [uv, normal, face.material]);
            if first.1 == ABSENT {
                *first = (rest, add());
            }
            if first.0 == rest { first.1 } else { *others.entry((position, rest)).or_insert_with(add) }
        }));
        outline.clear();
        outline.extend(indices.iter().map(|&index| mesh.vertices[index as usize].position));
        let triangles = polygon::triangulate(&outline).with_context(|| format!("line {}", face.line))?;
        mesh.triangles.extend(triangles.into_iter().map(|triangle| triangle.map(|k| indices[k])));
        mesh.smoothing.resize(mesh.triangles.len(), face.smoothing);
    }
    Ok(())
}
