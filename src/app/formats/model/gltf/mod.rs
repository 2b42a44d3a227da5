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
use super::placement::bounds_of;
use super::{MeshModel, Placement, Smoothing, mention};
use crate::formats::Progress;

pub fn parse(bytes: Vec<u8>, path: &Path, near: Option<DVec3>, progress: &Progress) -> Result<MeshModel> {
    let (Document { root, written, mut left_out }, blob) = document::unpack(&bytes)?;
    drop(bytes);
    data::note_files(&root, path, progress);
    let data = Data::new(&root, blob, path)?;
    let mut materials = Materials::read(&data, &written, progress);
    let mut model = shape(&data, &written, &materials, DVec3::ZERO)?;
    let mut placement = placement_of(&model, near);
    if placement.origin != DVec3::ZERO {
        model = shape(&data, &written, &materials, placement.origin)?;
        // The first look was through floats, so a small model may still be far from where it seemed.
        let missed = placement_of(&model, Some(DVec3::ZERO));
        let is_off = placement.islands.is_empty() || missed.origin.length() < 1e-6 * placement.origin.length();
        if missed.origin != DVec3::ZERO && is_off {
            placement.origin += missed.origin;
            model = shape(&data, &written, &materials, placement.origin)?;
        }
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
    Ok(MeshModel { smoothing, materials: materials.list, pictures: materials.pictures, placement, ..model })
}

fn placement_of(model: &MeshModel, near: Option<DVec3>) -> Placement {
    let (rig, clip) = (&model.rig, model.rig.clips.first());
    // What grows from nothing has at first no size to compare its distance with.
    let poses = [0.0, 0.5].map(|phase| rig.joint_matrices(&rig.pose(clip, phase)));
    if clip.is_some() {
        let shown = |joints| model.vertices.iter().filter(move |v| v.is_shown(joints)).map(move |v| v.posed(joints));
        return Placement::of_whole(bounds_of(poses.iter().flat_map(|joints| shown(joints)).map(DVec3::from)));
    }
    let posed: Vec<_> = model.vertices.iter().map(|vertex| vertex.posed(&poses[0]).as_dvec3()).collect();
    let shown = model.triangles.iter().filter(|triangle| model.vertices[triangle[0] as usize].is_shown(&poses[0]));
    Placement::of(shown.map(|triangle| bounds_of(triangle.map(|index| posed[index as usize]))), near)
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
