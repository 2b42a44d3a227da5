//! glTF and GLB, through the `gltf` crate's JSON types. Its higher layer panics on some damaged files.

mod compression;
mod data;
mod document;
mod materials;
mod placing;
mod primitive;
mod skeleton;

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use glam::{DMat4, DVec3, Vec4};
use gltf::json::mesh::{Mode, Semantic};
use gltf::json::validation::Checked;

use self::data::{Data, item};
use self::document::Document;
use self::materials::Materials;
use self::placing::Placing;
use self::primitive::Builder;
use self::skeleton::Skeleton;
use super::placement::bounds_of;
use super::{Instance, MAX_COORDINATE, MeshModel, Placement, mention};
use crate::formats::Progress;

pub fn parse(bytes: Vec<u8>, path: &Path, near: Option<DVec3>, progress: &Progress) -> Result<MeshModel> {
    let (Document { mut root, written, mut left_out }, blob) = document::unpack(&bytes)?;
    drop(bytes);
    data::note_files(&root, path, progress);
    let mut buffers = data::read_buffers(&root, blob, path)?;
    compression::expand(&mut root, &written, &mut buffers)?;
    let data = Data { root: &root, path, buffers };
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
    if model.meshes.iter().any(|mesh| !mesh.triangles.is_empty()) {
        left_out.append(&mut materials.left_out);
        mention(left_out, progress);
    }
    Ok(MeshModel { materials: materials.list, pictures: materials.pictures, placement, ..model })
}

fn placement_of(model: &MeshModel, near: Option<DVec3>) -> Placement {
    let (rig, clip, [once, instanced @ ..]) = (&model.rig, model.rig.clips.first(), &model.meshes[..]) else {
        return Placement::default();
    };
    // What grows from nothing has at first no size to compare its distance with.
    let poses = [0.0, 0.5].map(|phase| rig.joint_matrices(&rig.pose(clip, phase)));
    let boxes = |joints| instanced.iter().flat_map(move |mesh| mesh.instance_bounds(joints));
    if clip.is_some() {
        let shown = |joints| once.vertices.iter().filter(move |v| v.is_shown(joints)).map(move |v| v.posed(joints));
        let all = poses.iter().flat_map(|joints| shown(joints).map(DVec3::from).chain(boxes(joints).flatten()));
        return Placement::of_whole(bounds_of(all));
    }
    let posed: Vec<_> = once.vertices.iter().map(|vertex| vertex.posed(&poses[0]).as_dvec3()).collect();
    let shown = once.triangles.iter().filter(|triangle| once.vertices[triangle[0] as usize].is_shown(&poses[0]));
    let boxes: Vec<_> = boxes(&poses[0]).collect();
    let faces = shown.map(|triangle| bounds_of(triangle.map(|index| posed[index as usize])));
    Placement::of(faces.chain(boxes.iter().copied()), near)
}

/// The scene's meshes and rig, with `origin` moved to zero. The first mesh is all that stands once.
fn shape(data: &Data, written: &serde_json::Value, materials: &Materials, origin: DVec3) -> Result<MeshModel> {
    let mut skeleton = Skeleton::read(data, written, origin)?;
    let placings = placing::read(data, written, &mut skeleton)?;
    let mut builder = Builder::new(data, &materials.coordinates, skeleton.rig);
    let mut mesh_of = |placings: &mut dyn Iterator<Item = &Placing>| -> Result<_> {
        for placing in placings {
            for primitive in &item(&data.root.meshes, placing.mesh, "mesh")?.primitives {
                builder.add(primitive, placing).with_context(|| format!("mesh {}", placing.mesh.value()))?;
            }
        }
        Ok(builder.take_mesh())
    };
    let mut copies = BTreeMap::<_, Vec<_>>::new();
    for placing in placings.iter().filter(|placing| !placing.deforms) {
        copies.entry(placing.mesh).or_default().push(Instance { matrix: placing.matrix, joint: placing.joints.start });
    }
    copies.retain(|_, instances| instances.len() > 1);

    let mut once = placings.iter().filter(|placing| placing.deforms || !copies.contains_key(&placing.mesh));
    let mut meshes = vec![mesh_of(&mut once)?];
    for (number, instances) in copies {
        let is_sound =
            |instance: &Instance| instance.matrix.to_cols_array().iter().all(|x| x.abs() <= MAX_COORDINATE.into());
        ensure!(
            instances.iter().all(is_sound),
            "mesh {}: its node's transform is not finite, or too large",
            number.value()
        );
        let as_it_is =
            Placing { mesh: number, matrix: DMat4::IDENTITY, joints: 0..1, morph_weights: 0..0, deforms: false };
        let mut mesh = mesh_of(&mut std::iter::once(&as_it_is))?;
        mesh.instances = instances;
        mesh.centre();
        meshes.extend((!mesh.triangles.is_empty()).then_some(mesh));
    }
    Ok(MeshModel { meshes, rig: builder.rig, ..MeshModel::default() })
}
