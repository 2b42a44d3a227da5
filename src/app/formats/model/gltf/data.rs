//! A glTF file's buffers, and the numbers in them. Every index and length is checked.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use gltf::json::accessor::ComponentType;
use gltf::json::validation::{Checked, USize64};
use gltf::json::{self, Index, Root};

use crate::formats::model::{MAX_COORDINATE, MAX_TRIANGLES, note_named, read_beside};
use crate::formats::{Progress, text};

pub struct Data<'a> {
    pub root: &'a Root,
    pub path: &'a Path,
    pub buffers: Vec<Vec<u8>>,
}

pub fn item<'a, T>(list: &'a [T], index: Index<T>, what: &str) -> Result<&'a T> {
    list.get(index.value())
        .with_context(|| format!("{what} {} is out of range, as there are {}", index.value(), list.len()))
}

pub fn valid<T: Copy>(value: &Checked<T>, what: &str) -> Result<T> {
    match value {
        Checked::Valid(value) => Ok(*value),
        Checked::Invalid => bail!("it has an unknown {what}"),
    }
}

fn size(value: impl Into<Option<USize64>>) -> usize {
    value.into().map_or(0, |value| usize::try_from(value.0).unwrap_or(usize::MAX))
}

pub fn read_uri(uri: &str, path: &Path) -> Result<Vec<u8>> {
    if let Ok(url) = data_url::DataUrl::process(uri) {
        return Ok(url.decode_to_vec().ok().context("its embedded data is not valid base 64")?.0);
    }
    ensure!(!uri.contains("://"), "addresses on the web are not supported");
    // Some exporters leave a name's own % as it is.
    read_beside(path, &percent_encoding::percent_decode_str(uri).decode_utf8_lossy())
        .or_else(|_| read_beside(path, uri))
}

/// Notes the file of every buffer and picture, whether or not it is used.
pub fn note_files(root: &Root, path: &Path, progress: &Progress) {
    let uris = root.buffers.iter().map(|buffer| &buffer.uri).chain(root.images.iter().map(|image| &image.uri));
    for uri in uris.flatten().filter(|uri| !uri.starts_with("data:")) {
        note_named(path, &percent_encoding::percent_decode_str(uri).decode_utf8_lossy(), progress);
        note_named(path, uri, progress);
    }
}

pub fn read_buffers(root: &Root, mut blob: Option<Vec<u8>>, path: &Path) -> Result<Vec<Vec<u8>>> {
    let read = |buffer: &json::Buffer| match &buffer.uri {
        Some(uri) => read_uri(uri, path).with_context(|| format!("its buffer {}", text::quote(uri))),
        None => Ok(blob.take().unwrap_or_default()),
    };
    root.buffers.iter().map(read).collect()
}

pub fn view_of<'a>(root: &Root, buffers: &'a [Vec<u8>], index: Index<json::buffer::View>) -> Result<&'a [u8]> {
    let view = item(&root.buffer_views, index, "buffer view")?;
    let bytes = buffers
        .get(view.buffer.value())
        .and_then(|buffer| buffer.get(size(view.byte_offset)..)?.get(..size(view.byte_length)));
    bytes.with_context(|| format!("buffer view {} runs past its buffer; the file may be cut off", index.value()))
}

impl Data<'_> {
    pub fn view(&self, index: Index<json::buffer::View>) -> Result<&[u8]> {
        view_of(self.root, &self.buffers, index)
    }

    /// An accessor's elements, each padded with ones or cut to `N` numbers.
    pub fn read<const N: usize>(&self, index: Index<json::Accessor>) -> Result<Vec<[f32; N]>> {
        let elements = self.read_unchecked(index)?;
        ensure!(
            elements.as_flattened().iter().all(|x| x.abs() <= MAX_COORDINATE),
            "accessor {}: it holds a number that is not finite, or too large",
            index.value()
        );
        Ok(elements)
    }

    /// The same, with whatever numbers they hold.
    pub fn read_unchecked<const N: usize>(&self, index: Index<json::Accessor>) -> Result<Vec<[f32; N]>> {
        let read = || {
            let accessor = item(&self.root.accessors, index, "accessor")?;
            let count = size(accessor.count);
            ensure!(count <= 3 * MAX_TRIANGLES, "its count of {count} is over the limit of {}", 3 * MAX_TRIANGLES);
            let element = Element {
                component: valid(&accessor.component_type, "component type")?.0,
                components: valid(&accessor.type_, "type")?.multiplicity(),
                normalized: accessor.normalized,
            };
            let mut elements = match accessor.buffer_view {
                Some(view) => self.elements(view, size(accessor.byte_offset), count, element)?,
                None => vec![[0.0; N]; count],
            };
            if let Some(sparse) = &accessor.sparse {
                let place = Element {
                    component: valid(&sparse.indices.component_type, "component type")?.0,
                    components: 1,
                    normalized: false,
                };
                let places = self.elements(
                    sparse.indices.buffer_view,
                    size(sparse.indices.byte_offset),
                    size(sparse.count),
                    place,
                )?;
                let values = self.elements(
                    sparse.values.buffer_view,
                    size(sparse.values.byte_offset),
                    size(sparse.count),
                    element,
                )?;
                for ([place], value) in places.into_iter().zip(values) {
                    *elements.get_mut(place as usize).context("a sparse index is out of range")? = value;
                }
            }
            Ok(elements)
        };
        read().with_context(|| format!("accessor {}", index.value()))
    }

    fn elements<const N: usize>(
        &self,
        view: Index<json::buffer::View>,
        offset: usize,
        count: usize,
        element: Element,
    ) -> Result<Vec<[f32; N]>> {
        let (bytes, width) = (self.view(view)?.get(offset..).unwrap_or_default(), element.component.size());
        let length = width * element.components;
        let stride = self.root.buffer_views[view.value()].byte_stride.map_or(length, |stride| stride.0.max(length));
        let room = bytes.len().checked_sub(length).map_or(0, |spare| spare / stride + 1);
        ensure!(count <= room, "its count of {count} is more than the {room} that its buffer view holds");
        let read = |at: usize| {
            std::array::from_fn(|k| {
                if k < element.components { element.number(&bytes[at * stride + k * width..]) } else { 1.0 }
            })
        };
        Ok((0..count).map(read).collect())
    }
}

#[derive(Clone, Copy)]
struct Element {
    component: ComponentType,
    components: usize,
    normalized: bool,
}

impl Element {
    /// Every index within our limits is exact as a float.
    fn number(&self, b: &[u8]) -> f32 {
        let (value, full) = match self.component {
            ComponentType::F32 => return f32::from_le_bytes([b[0], b[1], b[2], b[3]]),
            ComponentType::U32 => return u32::from_le_bytes([b[0], b[1], b[2], b[3]]) as f32,
            ComponentType::U16 => (u16::from_le_bytes([b[0], b[1]]).into(), 65535.0),
            ComponentType::I16 => (i16::from_le_bytes([b[0], b[1]]).into(), 32767.0),
            ComponentType::U8 => (b[0].into(), 255.0),
            ComponentType::I8 => (f32::from(b[0] as i8), 127.0),
        };
        if self.normalized { (value / full).max(-1.0) } else { value }
    }
}
