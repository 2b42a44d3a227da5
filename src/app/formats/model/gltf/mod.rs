//! glTF and GLB, through the `gltf` crate's JSON types. Its higher layer panics on some damaged files.

mod data;
mod materials;
mod skeleton;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use glam::{Mat3, Mat4, Vec3, Vec4};
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked;

use super::{MAX_COORDINATE, MAX_TRIANGLES, MeshModel, Vertex};
use crate::formats::{Progress, text};
use data::{Data, item, valid};

const SUPPORTED: [&str; 3] = ["KHR_mesh_quantization", "KHR_texture_transform", "KHR_materials_unlit"];

fn unpack(bytes: &[u8]) -> Result<(gltf::json::Root, Option<Vec<u8>>)> {
    let (json, blob) = if bytes.starts_with(b"glTF") {
        let declared = bytes
            .get(8..12)
            .map_or(usize::MAX, |word| u32::from_le_bytes([word[0], word[1], word[2], word[3]]) as usize);
        ensure!((20..=bytes.len()).contains(&declared), "it is cut off, or its header is damaged");
        let glb = gltf::Glb::from_slice(&bytes[..declared]).context("it is not a valid GLB 2.0 file")?;
        (text::decode(&glb.json), glb.bin.map(Into::into))
    } else {
        (text::decode(bytes), None)
    };
    // First by itself, since what an extension leaves out can make the rest look wrong.
    let document: serde_json::Value = serde_json::from_str(&json).context("its JSON is cut off or damaged")?;
    let required = document["extensionsRequired"].as_array().into_iter().flatten().filter_map(|name| name.as_str());
    if let Some(name) = required.into_iter().find(|name| !SUPPORTED.contains(name)) {
        let known_as = if name.contains("draco") { " (Draco compression)" } else { "" };
        bail!(
            "it needs the extension {}{known_as}, which is not supported; export it again without",
            text::quote(name)
        );
    }
    ensure!(!document["asset"]["version"].as_str().unwrap_or_default().starts_with('1'), "glTF 1 is not supported");
    Ok((gltf::json::Root::from_str(&json).context("it is not valid glTF")?, blob))
}

/// How a node's vertices get into the model.
enum Placing {
    /// It never moves, so its vertices are moved now, and weld with those of other such nodes.
    Fixed(Mat4),
    /// Its joint numbers count from `first`.
    Jointed { first: u32, count: u32 },
}

pub fn parse(bytes: &[u8], path: &Path, progress: &Progress) -> Result<MeshModel> {
    let (root, blob) = unpack(bytes)?;
    let data = Data::new(&root, blob, path)?;
    let (rig, places) = skeleton::read(&data)?;
    let at_rest = rig.node_matrices(&rig.pose(None, 0.0));
    let mut model = MeshModel { rig, ..MeshModel::default() };
    materials::read(&data, &mut model, progress)?;

    let (mut moves, mut shown) = (vec![false; places.len()], vec![root.scenes.is_empty(); places.len()]);
    model.rig.clips.iter().flat_map(|clip| &clip.channels).for_each(|channel| moves[channel.node] = true);
    for &node in root.scenes.get(root.scene.map_or(0, |scene| scene.value())).iter().flat_map(|scene| &scene.nodes) {
        item(&root.nodes, node, "node")?;
        shown[places[node.value()]] = true;
    }
    for (place, parent) in model.rig.nodes.iter().enumerate().filter_map(|(place, node)| Some((place, node.parent?))) {
        (moves[place], shown[place]) = (moves[place] || moves[parent], shown[place] || shown[parent]);
    }

    let mut skins = Vec::new();
    for skin in &root.skins {
        let inverse_binds =
            skin.inverse_bind_matrices.map(|accessor| data.read::<16>(accessor)).transpose()?.unwrap_or_default();
        skins.push((model.rig.joints.len() as u32 + 1, skin.joints.len() as u32));
        for (k, &node) in skin.joints.iter().enumerate() {
            item(&root.nodes, node, "joint")?;
            model
                .rig
                .joints
                .push((places[node.value()], inverse_binds.get(k).map_or(Mat4::IDENTITY, Mat4::from_cols_array)));
        }
    }

    for (node, &place) in root.nodes.iter().zip(&places).filter(|(_, place)| shown[**place]) {
        let Some(mesh) = node.mesh else { continue };
        let placing = match node.skin {
            Some(skin) => skins
                .get(skin.value())
                .map(|&(first, count)| Placing::Jointed { first, count })
                .context("a skin is out of range")?,
            None if moves[place] => {
                model.rig.joints.push((place, Mat4::IDENTITY));
                Placing::Jointed { first: model.rig.joints.len() as u32, count: 1 }
            }
            None => Placing::Fixed(at_rest[place]),
        };
        for primitive in &item(&root.meshes, mesh, "mesh")?.primitives {
            add_primitive(&data, primitive, &placing, &mut model).with_context(|| format!("mesh {}", mesh.value()))?;
        }
    }

    let primitives = || root.meshes.iter().flat_map(|mesh| &mesh.primitives);
    let has_lines = primitives().any(|primitive| {
        matches!(primitive.mode, Checked::Valid(Mode::Points | Mode::Lines | Mode::LineLoop | Mode::LineStrip))
    });
    let ignored = root.extensions_used.iter().map(String::as_str).filter(|name| !SUPPORTED.contains(name));
    let ignored: Vec<_> = ignored
        .chain(primitives().any(|primitive| primitive.targets.is_some()).then_some("morph targets"))
        .chain(has_lines.then_some("points and lines"))
        .collect();
    if !ignored.is_empty() {
        progress.notice(format!("leaving out what is not supported: {}", ignored.join(", ")));
    }
    Ok(model)
}

fn add_primitive(data: &Data, primitive: &Primitive, placing: &Placing, model: &mut MeshModel) -> Result<()> {
    let mode = valid(&primitive.mode, "primitive mode")?;
    let accessor = |semantic| primitive.attributes.get(&Checked::Valid(semantic)).copied();
    let (Some(positions), Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan) =
        (accessor(Semantic::Positions), mode)
    else {
        return Ok(());
    };
    let positions = data.read::<3>(positions)?;
    let attribute = |semantic, absent: Vec4| -> Result<Vec<Vec4>> {
        let Some(accessor) = accessor(semantic) else { return Ok(vec![absent; positions.len()]) };
        let values = data.read(accessor)?;
        ensure!(
            values.len() >= positions.len(),
            "accessor {} has {} values for {} vertices",
            accessor.value(),
            values.len(),
            positions.len()
        );
        Ok(values.into_iter().map(Vec4::from).collect())
    };
    let material = primitive.material.map(|index| item(&data.root.materials, index, "material")).transpose()?;
    let (uv_set, uv_transform) = materials::mapping(material);
    let (normals, uvs) =
        (attribute(Semantic::Normals, Vec4::ZERO)?, attribute(Semantic::TexCoords(uv_set), Vec4::ZERO)?);
    let (colours, joints, weights) = (
        attribute(Semantic::Colors(0), Vec4::ONE)?,
        attribute(Semantic::Joints(0), Vec4::ZERO)?,
        attribute(Semantic::Weights(0), Vec4::X)?,
    );
    if material.is_none() && accessor(Semantic::Colors(0)).is_some() {
        model.materials[0].colour = Vec4::ONE;
    }

    let (matrix, first_joint, joint_count) = match *placing {
        Placing::Fixed(matrix) => (matrix, 0, 1),
        Placing::Jointed { first, count } => (Mat4::IDENTITY, first, count),
    };
    ensure!(joint_count > 0, "its skin has no joints");
    let for_normals = Mat3::from_mat4(matrix).inverse().transpose();
    let first = model.vertices.len();
    ensure!(
        first + positions.len() <= 3 * MAX_TRIANGLES,
        "it has more than the limit of {} vertices",
        3 * MAX_TRIANGLES
    );
    for (k, &position) in positions.iter().enumerate() {
        let is_skinned = joint_count > 1 && weights[k].element_sum() > 0.0;
        let used =
            [0, 1, 2, 3].map(|slot| if is_skinned && weights[k][slot] != 0.0 { joints[k][slot] as u32 } else { 0 });
        ensure!(
            used.iter().all(|&joint| joint < joint_count),
            "vertex {k} has a joint that is out of range, as there are {joint_count}"
        );
        let position = matrix.transform_point3(position.into());
        ensure!(
            position.abs().cmple(Vec3::splat(MAX_COORDINATE)).all(),
            "its node's transform is not finite, or too large"
        );
        model.vertices.push(Vertex {
            position,
            normal: (for_normals * normals[k].truncate()).normalize_or_zero(),
            uv: uv_transform.transform_point2(uvs[k].truncate().truncate()),
            colour: colours[k],
            material: primitive.material.map_or(0, |index| index.value() as u32 + 1),
            joints: used.map(|joint| first_joint + joint),
            weights: if is_skinned { weights[k] / weights[k].element_sum() } else { Vec4::X },
            part: first_joint,
        });
    }

    let indices: Vec<_> = match primitive.indices {
        Some(accessor) => data.read(accessor)?.into_iter().map(|[index]| index as usize).collect(),
        None => (0..positions.len()).collect(),
    };
    ensure!(
        indices.iter().all(|&index| index < positions.len()),
        "an index is out of range, as there are {} vertices",
        positions.len()
    );
    let places = |k: usize| match mode {
        Mode::TriangleStrip => [k, k + 1 + k % 2, k + 2 - k % 2],
        Mode::TriangleFan => [0, k + 1, k + 2],
        _ => [3 * k, 3 * k + 1, 3 * k + 2],
    };
    let count = if mode == Mode::Triangles { indices.len() / 3 } else { indices.len().saturating_sub(2) };
    ensure!(model.triangles.len() + count <= MAX_TRIANGLES, "it has more than the limit of {MAX_TRIANGLES} triangles");
    let triangles = (0..count).map(|k| places(k).map(|place| (first + indices[place]) as u32));
    // Strips are joined by triangles that repeat a vertex. A mirroring transform turns the rest over.
    let real = triangles.filter(|[a, b, c]| a != b && b != c && c != a);
    model.triangles.extend(real.map(|[a, b, c]| if matrix.determinant() < 0.0 { [a, c, b] } else { [a, b, c] }));
    Ok(())
}
