//! Draco and meshopt compression. What they hold becomes plain buffers, so the rest of the reader knows nothing of them.

use anyhow::{Context, Result, anyhow, bail, ensure};
use bytemuck::{Pod, cast_slice, pod_collect_to_vec};
use gltf::json::accessor::{ComponentType, GenericComponentType};
use gltf::json::validation::Checked;
use gltf::json::{self, Index, Root};
use optimesh::{indexcodec, vertexcodec, vertexfilter};
use serde_json::Value;

use super::data::{item, view_of};
use super::document::items;
use crate::formats::model::{MAX_FILE_BYTES, pushed};

/// No encoder packs a byte into less than this share of one.
const BEST_RATIO: usize = 1024;

fn whole(value: &Value) -> usize {
    value.as_u64().map_or(0, |whole| whole.min(MAX_FILE_BYTES) as usize)
}

fn filter<T: Pod>(bytes: &mut Vec<u8>, decode: fn(&mut [T])) {
    let mut numbers = pod_collect_to_vec(bytes);
    decode(&mut numbers);
    *bytes = pod_collect_to_vec(&numbers);
}

fn meshopt(packing: &Value, buffers: &[Vec<u8>]) -> Result<Vec<u8>> {
    let [buffer, offset, length, stride, count] =
        ["buffer", "byteOffset", "byteLength", "byteStride", "count"].map(|key| whole(&packing[key]));
    let packed = buffers
        .get(buffer)
        .and_then(|buffer| buffer.get(offset..)?.get(..length))
        .context("it runs past its buffer")?;
    ensure!(count.saturating_mul(stride) <= BEST_RATIO * length, "its count is more than its bytes can hold");
    let (damaged, mode) = (|_| anyhow!("it is damaged"), packing["mode"].as_str().unwrap_or_default());
    if mode != "ATTRIBUTES" {
        let mut indices = vec![0u32; count];
        match mode {
            _ if stride != 2 && stride != 4 => bail!("its indices are neither two bytes nor four"),
            "TRIANGLES" if count % 3 == 0 => indexcodec::decode_index_buffer(&mut indices, packed).map_err(damaged)?,
            "INDICES" => indexcodec::decode_index_sequence(&mut indices, packed).map_err(damaged)?,
            _ => bail!("its mode is unknown, or does not suit its count"),
        }
        return Ok(indices.iter().flat_map(|index| index.to_le_bytes().into_iter().take(stride)).collect());
    }
    ensure!(stride % 4 == 0 && (4..=256).contains(&stride), "its stride is not a multiple of 4 up to 256");
    let mut bytes = vec![0; count * stride];
    vertexcodec::decode_vertex_buffer(&mut bytes, count, stride, packed).map_err(|_| anyhow!("it is damaged"))?;
    match (packing["filter"].as_str().unwrap_or("NONE"), stride) {
        ("NONE", _) => {}
        ("OCTAHEDRAL", 4) => filter(&mut bytes, vertexfilter::decode_filter_oct8),
        ("OCTAHEDRAL", 8) => filter(&mut bytes, vertexfilter::decode_filter_oct16),
        ("QUATERNION", 8) => filter(&mut bytes, vertexfilter::decode_filter_quat),
        ("EXPONENTIAL", _) => filter(&mut bytes, vertexfilter::decode_filter_exp),
        ("COLOR", 4) => filter(&mut bytes, vertexfilter::decode_filter_color8),
        ("COLOR", 8) => filter(&mut bytes, vertexfilter::decode_filter_color16),
        _ => bail!("its filter is unknown, or does not suit its stride"),
    }
    Ok(bytes)
}

/// Returns a view of all of it.
fn add_buffer(bytes: Vec<u8>, buffers: &mut Vec<Vec<u8>>) -> json::buffer::View {
    let byte_length = bytes.len().into();
    let (buffer, extensions, extras) = (Index::new(pushed(buffers, bytes)), None, Default::default());
    json::buffer::View {
        buffer,
        byte_length,
        byte_offset: None,
        byte_stride: None,
        name: None,
        target: None,
        extensions,
        extras,
    }
}

/// Gives `primitive` accessors of its own, since several that are compressed may share one.
fn draco(
    packing: &Value,
    primitive: &mut json::mesh::Primitive,
    root: &mut Root,
    buffers: &mut Vec<Vec<u8>>,
) -> Result<()> {
    let mut mesh = draco_core::Mesh::new();
    let packed = view_of(root, buffers, Index::new(whole(&packing["bufferView"]) as u32))?;
    draco_core::MeshDecoder::new().decode(&mut draco_core::DecoderBuffer::new(packed), &mut mesh)?;
    let mut replace = |index: &mut Index<json::Accessor>, count: usize, bytes, component: Option<ComponentType>| {
        let mut accessor = item(&root.accessors, *index, "accessor")?.clone();
        accessor.buffer_view = Some(Index::new(pushed(&mut root.buffer_views, add_buffer(bytes, buffers))));
        (accessor.count, accessor.byte_offset) = (count.into(), None);
        accessor.component_type =
            component.map_or(accessor.component_type, |own| Checked::Valid(GenericComponentType(own)));
        *index = Index::new(pushed(&mut root.accessors, accessor));
        anyhow::Ok(())
    };
    let corners: Vec<_> = mesh.faces().iter().flatten().map(|corner| corner.0).collect();
    let indices = primitive.indices.as_mut().context("it has no accessor for its indices")?;
    replace(indices, corners.len(), cast_slice(&corners).to_vec(), Some(ComponentType::U32))?;
    for (semantic, index) in &mut primitive.attributes {
        let Some(id) = packing["attributes"][semantic.to_string()].as_u64() else { continue };
        let attribute = mesh.attribute_by_unique_id(id as u32).context("it lacks an attribute")?;
        let (stride, values) = (attribute.byte_stride() as usize, attribute.buffer().data());
        let value = |point| {
            values.get(attribute.mapped_index(draco_core::PointIndex(point)).0 as usize * stride..)?.get(..stride)
        };
        let bytes: Option<Vec<_>> = (0..mesh.num_points() as u32).map(value).collect();
        replace(index, mesh.num_points(), bytes.context("it is damaged")?.concat(), None)?;
    }
    primitive.mode = Checked::Valid(json::mesh::Mode::Triangles);
    Ok(())
}

pub fn expand(root: &mut Root, written: &Value, buffers: &mut Vec<Vec<u8>>) -> Result<()> {
    for (number, (view, written)) in root.buffer_views.iter_mut().zip(items(&written["bufferViews"])).enumerate() {
        let names = ["EXT_meshopt_compression", "KHR_meshopt_compression"];
        if let Some(packing) = names.into_iter().find_map(|name| written["extensions"].get(name)) {
            let bytes = meshopt(packing, buffers).with_context(|| format!("the compressed buffer view {number}"))?;
            *view = json::buffer::View { byte_stride: view.byte_stride, ..add_buffer(bytes, buffers) };
        }
    }
    let mut meshes = std::mem::take(&mut root.meshes);
    for (number, (mesh, written)) in meshes.iter_mut().zip(items(&written["meshes"])).enumerate() {
        for (primitive, written) in mesh.primitives.iter_mut().zip(items(&written["primitives"])) {
            if let Some(packing) = written["extensions"].get("KHR_draco_mesh_compression") {
                draco(packing, primitive, root, buffers).with_context(|| format!("the Draco data of mesh {number}"))?;
            }
        }
    }
    root.meshes = meshes;
    Ok(())
}
