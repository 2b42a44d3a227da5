//! Where a scene's meshes go, and what moves them.

use std::ops::Range;

use anyhow::{Context, Result, ensure};
use glam::{DMat3, DMat4, DVec3, Mat4, Vec3, Vec4};
use gltf::json::{self, Index};
use serde_json::Value;

use super::data::{Data, item};
use super::skeleton::Skeleton;
use crate::formats::model::MAX_INSTANCES;
use crate::formats::model::rig::{Property, Rig, rotation};

/// One copy of a mesh.
pub struct Placing {
    pub mesh: Index<json::Mesh>,
    /// Moves its vertices now. Those of meshes that never move then weld with each other.
    pub matrix: DMat4,
    pub joints: Range<u32>,
    pub morph_weights: Range<usize>,
    /// Whether a skin or a morph makes it unlike any other copy.
    pub deforms: bool,
}

pub fn read(data: &Data, written: &Value, skeleton: &mut Skeleton) -> Result<Vec<Placing>> {
    let (root, Skeleton { rig, places, weights, matrices }) = (data.root, skeleton);
    let (mut moves, mut shown) = (vec![false; places.len()], vec![root.scenes.is_empty(); places.len()]);
    let channels = rig.clips.iter().flat_map(|clip| &clip.channels);
    channels.filter(|channel| channel.property != Property::MorphWeight).for_each(|channel| moves[channel.node] = true);
    let chosen = root.scene.and_then(|scene| root.scenes.get(scene.value()));
    for &node in chosen
        .into_iter()
        .chain(&root.scenes)
        .find(|scene| !scene.nodes.is_empty())
        .iter()
        .flat_map(|scene| &scene.nodes)
    {
        item(&root.nodes, node, "node")?;
        shown[places[node.value()]] = true;
    }
    for (place, parent) in rig.nodes.iter().enumerate().filter_map(|(place, node)| Some((place, node.parent?))) {
        (moves[place], shown[place]) = (moves[place] || moves[parent], shown[place] || shown[parent]);
    }

    let poses = [rig.clips.first(), None].map(|clip| rig.node_matrices(&rig.pose(clip, 0.0)));
    let mut skins = Vec::new();
    for skin in &root.skins {
        let inverse_binds =
            skin.inverse_bind_matrices.map(|accessor| data.read::<16>(accessor)).transpose()?.unwrap_or_default();
        let joint = |(k, &node): (usize, _)| {
            item(&root.nodes, node, "joint")?;
            Ok((places[Index::value(&node)], inverse_binds.get(k).map_or(Mat4::IDENTITY, Mat4::from_cols_array)))
        };
        skins.push(add_joints(rig, skin.joints.iter().enumerate().map(joint).collect::<Result<_>>()?, &poses));
    }

    let mut placings = Vec::new();
    for (number, (node, &place)) in root.nodes.iter().zip(&*places).enumerate().filter(|found| shown[*found.1.1]) {
        let Some(mesh) = node.mesh else { continue };
        let (matrix, joints) = match node.skin {
            Some(skin) => skins.get(skin.value()).context("a skin is out of range")?.clone(),
            None if moves[place] => add_joints(rig, vec![(place, Mat4::IDENTITY)], &poses),
            None if DMat3::from_mat4(matrices[place]) == DMat3::ZERO => continue,
            None => (matrices[place], 0..1),
        };
        let copies = instances(data, &written["nodes"][number])?;
        item(&root.meshes, mesh, "mesh")?;
        ensure!(
            placings.len() + copies.len() <= MAX_INSTANCES,
            "it has more than the limit of {MAX_INSTANCES} instances"
        );
        let placed = |copy| Placing {
            mesh,
            matrix: matrix * copy,
            joints: joints.clone(),
            morph_weights: weights[number].clone(),
            deforms: node.skin.is_some() || !weights[number].is_empty(),
        };
        placings.extend(copies.into_iter().map(placed));
    }
    Ok(placings)
}

/// Joints that mirror would turn their mesh inside out. So the mirroring is taken out of them, and returned to be
/// done to the mesh now, when its triangles can be turned over too.
fn add_joints(rig: &mut Rig, joints: Vec<(usize, Mat4)>, poses: &[Vec<Mat4>; 2]) -> (DMat4, Range<u32>) {
    let mirrors = |&&(node, inverse_bind): &&(usize, Mat4)| {
        poses
            .iter()
            .map(|pose| (pose[node] * inverse_bind).determinant())
            .find(|&volume| volume != 0.0)
            .is_some_and(|volume| volume < 0.0)
    };
    let is_mirrored = 2 * joints.iter().filter(mirrors).count() > joints.len();
    let mirror = DMat4::from_scale(DVec3::new(if is_mirrored { -1.0 } else { 1.0 }, 1.0, 1.0));
    let first = rig.joints.len() as u32 + 1;
    rig.joints.extend(joints.into_iter().map(|(node, inverse_bind)| (node, inverse_bind * mirror.as_mat4())));
    (mirror, first..rig.joints.len() as u32 + 1)
}

/// `EXT_mesh_gpu_instancing`, or else one copy.
fn instances(data: &Data, node: &Value) -> Result<Vec<DMat4>> {
    let attributes = &node["extensions"]["EXT_mesh_gpu_instancing"]["attributes"];
    let read = |key: &str| {
        attributes[key].as_u64().map_or(Ok(Vec::new()), |accessor| data.read::<4>(Index::new(accessor as u32)))
    };
    let (scales, turns, translations) = (read("SCALE")?, read("ROTATION")?, read("TRANSLATION")?);
    let copy = |k: usize| {
        let vector = |list: &[[f32; 4]], absent| list.get(k).map_or(absent, |numbers| Vec3::from_slice(numbers));
        let turn = rotation(turns.get(k).map_or(Vec4::W, |&turn| turn.into()));
        Mat4::from_scale_rotation_translation(vector(&scales, Vec3::ONE), turn, vector(&translations, Vec3::ZERO))
            .as_dmat4()
    };
    Ok((0..scales.len().max(turns.len()).max(translations.len()).max(1)).map(copy).collect())
}
