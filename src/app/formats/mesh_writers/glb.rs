//! GLB. glTF is in metres. Its vertices are floats, but a node's transform has as many digits as it is given.

use std::collections::{BTreeMap, HashMap};
use std::io::Write;

use anyhow::{Result, ensure};
use bytemuck::{Pod, cast_slice};
use glam::{DMat3, DMat4, DVec3, Vec2, Vec3};
use serde_json::{Value, json};

use super::dressing::{Coat, Dressing, name_of};
use super::{Export, words};
use crate::formats::model::{Texture, Wrap};
use crate::formats::{Mesh, bounds};

/// glTF has OpenGL's numbers.
const LINES: u32 = 1;
const TRIANGLES: u32 = 4;

#[derive(Default)]
struct Document {
    lists: BTreeMap<&'static str, Vec<Value>>,
    buffer: Vec<u8>,
    materials: HashMap<Option<Coat>, usize>,
    images: HashMap<usize, usize>,
    moves_textures: bool,
}

impl Document {
    fn add(&mut self, list: &'static str, item: Value) -> usize {
        let items = self.lists.entry(list).or_default();
        items.push(item);
        items.len() - 1
    }

    fn add_view(&mut self, bytes: &[u8], target: Option<u32>) -> usize {
        let mut view = json!({"buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len()});
        target.into_iter().for_each(|target| view["target"] = target.into());
        self.buffer.extend(bytes);
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        self.add("bufferViews", view)
    }

    /// Indices, or vectors of floats.
    fn add_accessor<T: Pod>(&mut self, items: &[T], range: Option<[Vec3; 2]>) -> usize {
        let (kind, component, target) =
            [("SCALAR", 5125, 34963), ("VEC2", 5126, 34962), ("VEC3", 5126, 34962)][size_of::<T>() / 4 - 1];
        let view = self.add_view(cast_slice(items), Some(target));
        let mut accessor = json!({"bufferView": view, "componentType": component, "count": items.len(), "type": kind});
        if let Some([low, high]) = range {
            (accessor["min"], accessor["max"]) = (json!(low.to_array()), json!(high.to_array()));
        }
        self.add("accessors", accessor)
    }

    fn add_texture(&mut self, Texture { picture, mapping }: Texture, dressing: &Dressing) -> Result<Value> {
        if !self.images.contains_key(&picture) {
            let view = self.add_view(&dressing.png(picture)?, None);
            let image = self.add("images", json!({"bufferView": view, "mimeType": "image/png"}));
            self.images.insert(picture, image);
        }
        let [s, t] = mapping.wrap.map(|wrap| match wrap {
            Wrap::Repeat => 10497,
            Wrap::Clamp => 33071,
            Wrap::Mirror => 33648,
        });
        let sampler =
            self.add("samplers", json!({"wrapS": s, "wrapT": t, "magFilter": 9729 - u32::from(mapping.is_crisp)}));
        let mut info =
            json!({"index": self.add("textures", json!({"source": self.images[&picture], "sampler": sampler}))});
        if mapping.transform != glam::Affine2::IDENTITY && mapping.transform.matrix2.determinant() != 0.0 {
            let (scale, angle, offset) = mapping.transform.to_scale_angle_translation();
            let moved = json!({"scale": scale.to_array(), "rotation": -angle, "offset": offset.to_array()});
            (info["extensions"], self.moves_textures) = (json!({"KHR_texture_transform": moved}), true);
        }
        Ok(info)
    }

    fn material(&mut self, coat: Option<(Coat, &Dressing)>, has_uvs: bool) -> Result<usize> {
        let key = coat.map(|((number, tile), _)| (number, if has_uvs { tile } else { u32::MAX }));
        if let Some(&known) = self.materials.get(&key) {
            return Ok(known);
        }
        let mut written =
            json!({"doubleSided": true, "pbrMetallicRoughness": {"metallicFactor": 0.0, "roughnessFactor": 0.5}});
        if let Some((coat, dressing)) = coat {
            let (own, share) = (dressing.material(coat), |x: f32| x.clamp(0.0, 1.0));
            let (colour, emissive) = (own.colour.to_array().map(share), own.emissive.to_array().map(share));
            let finish = json!({"baseColorFactor": colour, "metallicFactor": share(own.metallic), "roughnessFactor": share(own.roughness)});
            written = json!({"name": name_of(coat), "doubleSided": !own.is_one_sided, "emissiveFactor": emissive, "pbrMetallicRoughness": finish});
            if own.is_blended {
                written["alphaMode"] = "BLEND".into();
            } else if own.cutoff > 0.0 {
                (written["alphaMode"], written["alphaCutoff"]) = ("MASK".into(), own.cutoff.into());
            }
            let keys = [
                "baseColorTexture",
                "metallicRoughnessTexture",
                "normalTexture",
                "emissiveTexture",
                "occlusionTexture",
            ];
            for (slot, texture) in
                own.textures.into_iter().enumerate().filter_map(|(slot, own)| Some((slot, own.filter(|_| has_uvs)?)))
            {
                let owner = if slot < 2 { &mut written["pbrMetallicRoughness"] } else { &mut written };
                owner[keys[slot]] = self.add_texture(texture, dressing)?;
                match slot {
                    2 => owner[keys[slot]]["scale"] = own.normal_scale.into(),
                    4 => owner[keys[slot]]["strength"] = share(own.occlusion_strength).into(),
                    _ => {}
                }
            }
        }
        let number = self.add("materials", written);
        Ok(*self.materials.entry(key).or_insert(number))
    }

    /// `positions` take the place of the mesh's own, and its normals are turned as they were.
    fn add_mesh(&mut self, mesh: &Mesh, positions: &[Vec3], turn: DMat3, dressing: Option<&Dressing>) -> Result<usize> {
        // A model's vertex is split where its normals or its texture coordinates differ.
        let mut vertices: Vec<_> =
            positions.iter().zip(&mesh.normals).map(|(&at, &normal)| (at, normal, Vec2::ZERO)).collect();
        let (mut triangles, has_uvs) = (mesh.triangles.clone(), mesh.has_uvs());
        if dressing.is_some() {
            let (whole, mut numbers) = (std::mem::take(&mut vertices), HashMap::new());
            for (corner, (index, label)) in triangles.iter_mut().zip(&mesh.labels).enumerate() {
                let ((position, normal, _), own) =
                    (whole[*index as usize], mesh.creased.binary_search_by_key(&corner, |own| own.0));
                let normal = own.map_or(normal, |own| mesh.creased[own].1);
                let key = (*index, normal.to_array().map(f32::to_bits), label.uv.to_array().map(f32::to_bits));
                *index = *numbers.entry(key).or_insert_with(|| {
                    vertices.push((position, normal, label.uv));
                    vertices.len() as u32 - 1
                });
            }
        }
        let turned = |normal: Vec3| {
            if turn == DMat3::IDENTITY { normal } else { (turn * normal.as_dvec3()).normalize_or(DVec3::Y).as_vec3() }
        };
        let (positions, normals, uvs): (Vec<_>, Vec<_>, Vec<_>) =
            vertices.into_iter().map(|(at, normal, uv)| (at, turned(normal), uv)).collect();
        let range = bounds(positions.iter().copied());
        let mut attributes = json!({"POSITION": self.add_accessor(&positions, Some(range)), "NORMAL": self.add_accessor(&normals, None)});
        if has_uvs {
            attributes["TEXCOORD_0"] = self.add_accessor(&uvs, None).into();
        }
        let mut parts = vec![(None, mesh.lines.clone(), LINES)];
        match dressing {
            None => parts.insert(0, (None, triangles, TRIANGLES)),
            Some(dressing) => parts.extend(dressing.coats(mesh).into_iter().map(|(coat, numbers)| {
                (
                    Some((coat, dressing)),
                    numbers.iter().flat_map(|&k| triangles[3 * k..][..3].iter().copied()).collect(),
                    TRIANGLES,
                )
            })),
        }
        let mut primitives = Vec::new();
        for (coat, indices, mode) in parts.into_iter().filter(|part| !part.1.is_empty()) {
            let (indices, material) = (self.add_accessor(&indices, None), self.material(coat, has_uvs)?);
            primitives.push(json!({"attributes": attributes, "indices": indices, "mode": mode, "material": material}));
        }
        Ok(self.add("meshes", json!({"primitives": primitives})))
    }
}

/// Its shape and its transform, if it is one of several instances and a node can hold that: with no shear or mirror.
fn instance_of(mesh: &Mesh, dressing: &Dressing) -> Option<(usize, DMat4)> {
    let copy = mesh.labels.first()?.copy as usize;
    let (shape, transform) = dressing.copies[copy];
    let has_others =
        [copy.wrapping_sub(1), copy + 1].iter().any(|&k| dressing.copies.get(k).is_some_and(|other| other.0 == shape));
    let [x, y, z] = [0, 1, 2].map(|axis| transform.as_dmat4().col(axis).truncate().normalize_or_zero());
    (has_others && x.cross(y).dot(z) > 1.0 - 1e-10).then_some((shape, transform.as_dmat4()))
}

pub fn write(file: &mut dyn Write, export: &Export) -> Result<()> {
    let (mut document, dressing) = (Document::default(), export.dressing.as_ref());
    // Instances that were cut alike share a mesh. Those that are likely to be are kept under one key.
    let mut shared = HashMap::<_, Vec<(&Mesh, Vec<Vec3>, usize)>>::new();
    for mesh in export.meshes.iter().filter(|mesh| mesh.primitives() > 0) {
        let instance = dressing.and_then(|dressing| instance_of(mesh, dressing));
        let transform = instance.map_or(DMat4::IDENTITY, |own| own.1);
        let (back, turn) = (transform.inverse(), DMat3::from_mat4(transform).transpose());
        let positions: Vec<_> =
            mesh.positions.iter().map(|at| (back.transform_point3(at.as_dvec3()) * export.unit).as_vec3()).collect();
        let [low, high] = bounds(positions.iter().copied());
        let is_alike = |(other, theirs, _): &&(&Mesh, Vec<Vec3>, usize)| {
            other.triangles == mesh.triangles
                && theirs.iter().zip(&positions).all(|(a, b)| a.distance(*b) <= 1e-4 * low.distance(high))
        };
        let likely = shared.entry((instance.map(|own| own.0), positions.len(), mesh.triangles.len())).or_default();
        let number = match likely.iter().filter(|_| instance.is_some()).take(16).find(is_alike) {
            Some(alike) => alike.2,
            None => {
                let number = document.add_mesh(mesh, &positions, turn, dressing)?;
                likely.extend(instance.map(|_| (mesh, positions, number)));
                number
            }
        };
        let (mut node, (scale, rotation, shift)) = (json!({"mesh": number}), transform.to_scale_rotation_translation());
        if instance.is_some() {
            (node["scale"], node["rotation"]) = (json!(scale.to_array()), json!(rotation.normalize().to_array()));
        }
        if mesh.origin + shift != DVec3::ZERO {
            node["translation"] = json!(((mesh.origin + shift) * export.unit).to_array());
        }
        document.add("nodes", node);
    }
    let nodes = document.lists.get("nodes").map_or(0, Vec::len);
    ensure!(nodes > 0, "glTF cannot hold an empty mesh");

    let mut all = json!({
        "asset": {"version": "2.0", "generator": "patchwave"},
        "scene": 0, "scenes": [{"nodes": Vec::from_iter(0..nodes)}], "buffers": [{"byteLength": document.buffer.len()}],
    });
    if document.moves_textures {
        all["extensionsUsed"] = json!(["KHR_texture_transform"]);
    }
    document.lists.into_iter().for_each(|(name, items)| all[name] = items.into());
    let mut text = all.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');

    let tag = |name: &[u8; 4]| u32::from_le_bytes(*name);
    let total = u32::try_from(28 + text.len() + document.buffer.len())?;
    words(file, &[tag(b"glTF"), 2, total, text.len() as u32, tag(b"JSON")])?;
    file.write_all(&text)?;
    words(file, &[document.buffer.len() as u32, tag(b"BIN\0")])?;
    Ok(file.write_all(&document.buffer)?)
}
