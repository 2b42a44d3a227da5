//! glTF and GLB, through the `gltf` crate's JSON types. Its higher layer panics on some damaged files.

mod data;
mod document;
mod materials;
mod placing;
mod primitive;
mod skeleton;

use std::path::Path;

use anyhow::{Context, Result};
use glam::{DVec3, Vec4};
use gltf::json::mesh::{Mode, Semantic};
use gltf::json::validation::Checked;

use self::data::{Data, item};
use self::document::Document;
use self::materials::Materials;
use self::primitive::Builder;
use self::skeleton::Skeleton;
use super::{MeshModel, Smoothing, far_middle, mention};
use crate::formats::Progress;

pub fn parse(bytes: Vec<u8>, path: &Path, progress: &Progress) -> Result<MeshModel> {
    let (Document { root, written, mut left_out }, blob) = document::unpack(&bytes)?;
    drop(bytes);
    let data = Data::new(&root, blob, path)?;
    let mut materials = Materials::read(&data, &written, progress);
    let mut model = shape(&data, &written, &materials, DVec3::ZERO)?;
    let (rig, clip) = (&model.rig, model.rig.clips.first());
    // What grows from nothing has at first no size to compare its distance with.
    let poses = [0.0, 0.5].map(|phase| rig.joint_matrices(&rig.pose(clip, phase)));
    let posed = poses.iter().take(1 + usize::from(clip.is_some())).flat_map(|joints| {
        model.vertices.iter().filter(|vertex| vertex.is_shown(joints)).map(|vertex| vertex.posed(joints).as_dvec3())
    });
    if let Some(middle) = far_middle(posed, progress) {
        model = shape(&data, &written, &materials, middle)?;
    }

    for primitive in root.meshes.iter().flat_map(|mesh| &mesh.primitives) {
        if primitive.material.is_none() && primitive.attributes.contains_key(&Checked::Valid(Semantic::Colors(0))) {
            materials.list[0].colour = Vec4::ONE;
        }
        if matches!(primitive.mode, Checked::Valid(Mode::Points | Mode::Lines | Mode::LineLoop | Mode::LineStrip)) {
            left_out.insert("points and lines".to_owned());
        }
    }
    if !model.triangles.is_empty() {
        left_out.append(&mut materials.left_out);
        mention(left_out, progress);
    }
    let smoothing = vec![Smoothing::Flat; model.triangles.len()];
    Ok(MeshModel { smoothing, materials: materials.list, pictures: materials.pictures, ..model })
}

/// The scene's vertices, triangles and rig, with `origin` moved to zero.
fn shape(data: &Data, written: &serde_json::Value, materials: &Materials, origin: DVec3) -> Result<MeshModel> {
    let mut skeleton = Skeleton::read(data, written, origin)?;
    let placings = placing::read(data, written, &mut skeleton)?;
    let mut builder = Builder::new(data, &materials.coordinates, skeleton.rig);
    for placing in &placings {
        for primitive in &item(&data.root.meshes, placing.mesh, "mesh")?.primitives {
            builder.add(primitive, placing).with_context(|| format!("mesh {}", placing.mesh.value()))?;
        }
    }
    Ok(builder.model)
}
