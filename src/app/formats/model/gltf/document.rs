//! A glTF file's JSON. The crate's types refuse some of what is valid, so that is put right first.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail, ensure};
use gltf::json::Root;
use serde_json::{Value, json};

use crate::formats::text;

const SUPPORTED: [&str; 10] = [
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_draco_mesh_compression",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_texture_transform",
];

/// A model has its right shape without the extensions of these kinds, even if it calls them required.
const DISPENSABLE: [&str; 8] =
    ["_technique", "_lights_", "_materials_", "_texture_", "_animation_", "_xmp", "_audio", "_physics_"];

pub struct Document {
    pub root: Root,
    /// What the crate would round or pass over: the nodes, meshes, materials and the like, as they are written.
    pub written: Value,
    pub left_out: BTreeSet<String>,
}

pub fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

/// `N` finite numbers, or `absent`.
pub fn numbers<const N: usize>(list: &Value, absent: [f64; N]) -> [f64; N] {
    let numbers: Option<Vec<_>> = items(list).iter().map(Value::as_f64).collect();
    numbers.and_then(|numbers| numbers.try_into().ok()).unwrap_or(absent)
}

/// With the binary chunk of a GLB.
pub fn unpack(bytes: &[u8]) -> Result<(Document, Option<Vec<u8>>)> {
    let (json, blob) = if bytes.starts_with(b"glTF") {
        let word =
            |at: usize| bytes.get(at..).and_then(<[u8]>::first_chunk).map(|&word| u32::from_le_bytes(word) as usize);
        ensure!(word(4) != Some(1), "glTF 1 is not supported");
        let declared = word(8).unwrap_or(usize::MAX);
        ensure!((20..=bytes.len()).contains(&declared), "it is cut off, or its header is damaged");
        let glb = gltf::Glb::from_slice(&bytes[..declared]).context("it is not a valid GLB 2.0 file")?;
        (text::decode(&glb.json), glb.bin.map(Into::into))
    } else {
        (text::decode(bytes), None)
    };
    let mut document: Value = serde_json::from_str(&json).context("its JSON is cut off or damaged")?;
    ensure!(document.is_object(), "it is not valid glTF: its JSON is not an object");
    let left_out = unsupported(&document)?;
    ensure!(!document["asset"]["version"].as_str().unwrap_or_default().starts_with('1'), "glTF 1 is not supported");
    make_whole_numbers(&mut document);
    fill_in_lists(&mut document);

    let mut written =
        json!({"nodes": document["nodes"], "meshes": document["meshes"], "bufferViews": document["bufferViews"]});
    for key in ["materials", "textures", "samplers", "cameras", "extensions"] {
        written[key] = document.as_object_mut().and_then(|all| all.remove(key)).unwrap_or_default();
    }
    let root = serde_json::from_value(document).context("it is not valid glTF")?;
    Ok((Document { root, written, left_out }, blob))
}

fn unsupported(document: &Value) -> Result<BTreeSet<String>> {
    let unknown = |key| items(&document[key]).iter().filter_map(Value::as_str).filter(|name| !SUPPORTED.contains(name));
    if let Some(name) = unknown("extensionsRequired").find(|name| !DISPENSABLE.iter().any(|kind| name.contains(kind))) {
        bail!("it needs the extension {}, which is not supported; export it again without", text::quote(name));
    }
    let plain = |name: &str| name.chars().filter(|letter| !letter.is_control()).take(60).collect();
    Ok(unknown("extensionsUsed").chain(unknown("extensionsRequired")).map(plain).collect())
}

/// JSON has one kind of number, so an index may be written 2.0.
fn make_whole_numbers(value: &mut Value) {
    match value {
        Value::Array(list) => list.iter_mut().for_each(make_whole_numbers),
        Value::Object(members) => members.values_mut().for_each(make_whole_numbers),
        _ => {
            if let Some(whole) = value.as_f64().filter(|number| number.fract() == 0.0 && (0.0..1e15).contains(number)) {
                *value = (whole as u64).into();
            }
        }
    }
}

fn fill_in_lists(document: &mut Value) {
    let lists = [("scenes", "nodes"), ("meshes", "primitives"), ("animations", "samplers"), ("animations", "channels")];
    for (kind, key) in lists {
        let owners = document.get_mut(kind).and_then(Value::as_array_mut).into_iter().flatten();
        for list in owners.filter_map(Value::as_object_mut).map(|owner| owner.entry(key).or_insert(json!([]))) {
            // A channel with no node is for an extension, or for nothing.
            if let Some(channels) = list.as_array_mut().filter(|_| key == "channels") {
                channels.retain(|channel| !channel["target"]["node"].is_null());
            }
        }
    }
}
