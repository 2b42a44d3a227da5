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
use super::{Material, MeshModel, QuickMap, Subdividing, Vertex, far_middle, mention, polygon, pushed};
use crate::formats::Progress;

pub fn parse(text: String, path: &Path, subdividing: Subdividing, progress: &Progress) -> Result<MeshModel> {
    let mut contents = Contents::parse(&text)?;
    drop(text);
    let used = contents.corners.iter().map(|corner| contents.positions[corner[0] as usize]);
    if let Some(middle) = far_middle(used, progress) {
        contents.positions.iter_mut().for_each(|position| *position -= middle);
    }
    progress.report("Reading the model", 0.4);

    let mut model = MeshModel { materials: vec![Material::default()], ..MeshModel::default() };
    if !contents.colours.is_empty() {
        model.materials[0].colour = Vec4::ONE;
    }
    libraries::read(&mut contents, path, &mut model, progress);
    if subdividing == Subdividing::Always || (subdividing == Subdividing::IfTheFileSays && cage::has_tags(&contents)) {
        model.cage = Some(cage::read(&contents, progress)?);
    }
    add_triangles(&contents, &mut model)?;
    if !model.triangles.is_empty() {
        cage::mention_unused_tags(&contents, model.cage.is_some(), progress);
        mention(contents.left_out, progress);
    }
    Ok(model)
}

/// With its colour, but no more. One that no face uses may have been NaN.
fn point(contents: &Contents, index: usize) -> Vertex {
    // Adding zero turns -0 into 0, so that equal numbers have equal bits.
    let position = Some(contents.positions[index].as_vec3() + 0.0).filter(|position| position.is_finite());
    let colour = contents.colours.get(index).copied().filter(|colour| colour.is_finite());
    Vertex { colour: colour.unwrap_or(Vec3::ONE).extend(1.0), ..Vertex::at(position.unwrap_or_default()) }
}

fn add_triangles(contents: &Contents, model: &mut MeshModel) -> Result<()> {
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
                    ..point(contents, position as usize)
                };
                pushed(&mut model.vertices, vertex)
            };
            let (first, rest) = (&mut firsts[position as usize], [uv, normal, face.material]);
            if first.1 == ABSENT {
                *first = (rest, add());
            }
            if first.0 == rest { first.1 } else { *others.entry((position, rest)).or_insert_with(add) }
        }));
        outline.clear();
        outline.extend(indices.iter().map(|&index| model.vertices[index as usize].position));
        let triangles = polygon::triangulate(&outline).with_context(|| format!("line {}", face.line))?;
        model.triangles.extend(triangles.into_iter().map(|triangle| triangle.map(|k| indices[k])));
        model.smoothing.resize(model.triangles.len(), face.smoothing);
    }
    Ok(())
}
