//! Bind groups from a plain list of resources, numbered in order.

pub use patchwave::live::Group;
use wgpu::{BindingResource as Resource, BindingType, BufferBindingType, ShaderStages, TextureSampleType};

use super::Gpu;

/// The distance between the slots of a `Bind::Slot`: the largest alignment that a device may need.
pub const SLOT_STRIDE: u32 = 256;

#[derive(Clone, Copy)]
pub enum Bind<'a> {
    Uniform(&'a wgpu::Buffer),
    /// One slot of a uniform buffer, chosen when the group is set.
    Slot(&'a wgpu::Buffer),
    Read(&'a wgpu::Buffer),
    Write(&'a wgpu::Buffer),
    /// Six layers are a cube, as OpenGL assumes; any other number above one, an array.
    Texture(&'a wgpu::TextureView),
    /// A storage texture that a kernel writes.
    Image(&'a wgpu::TextureView),
    Sampler(&'a wgpu::Sampler),
    Compare(&'a wgpu::Sampler),
}

pub trait Slotted {
    /// The same group, with its `Bind::Slot` at this one.
    fn at_slot(&self, slot: u32) -> Self;
}

impl Slotted for Group {
    fn at_slot(&self, slot: u32) -> Self {
        Self { offset: Some(slot * SLOT_STRIDE), ..self.clone() }
    }
}

impl<'a> Bind<'a> {
    fn describe(self) -> (BindingType, Resource<'a>) {
        let buffer = |ty, has_dynamic_offset| BindingType::Buffer { ty, has_dynamic_offset, min_binding_size: None };
        let texture =
            |sample_type, view_dimension| BindingType::Texture { sample_type, view_dimension, multisampled: false };
        match self {
            Self::Uniform(b) => (buffer(BufferBindingType::Uniform, false), b.as_entire_binding()),
            Self::Slot(b) => (
                buffer(BufferBindingType::Uniform, true),
                Resource::Buffer(wgpu::BufferBinding {
                    buffer: b,
                    offset: 0,
                    size: wgpu::BufferSize::new(SLOT_STRIDE.into()),
                }),
            ),
            Self::Read(b) => (buffer(BufferBindingType::Storage { read_only: true }, false), b.as_entire_binding()),
            Self::Write(b) => (buffer(BufferBindingType::Storage { read_only: false }, false), b.as_entire_binding()),
            Self::Texture(view) => {
                let sample_type = view.texture().format().sample_type(None, None).unwrap_or(TextureSampleType::Uint);
                let dimension = match view.texture().depth_or_array_layers() {
                    1 => wgpu::TextureViewDimension::D2,
                    6 => wgpu::TextureViewDimension::Cube,
                    _ => wgpu::TextureViewDimension::D2Array,
                };
                (texture(sample_type, dimension), Resource::TextureView(view))
            }
            Self::Image(view) => (
                BindingType::StorageTexture {
                    access: wgpu::StorageTextureAccess::WriteOnly,
                    format: view.texture().format(),
                    view_dimension: wgpu::TextureViewDimension::D2,
                },
                Resource::TextureView(view),
            ),
            Self::Compare(sampler) => {
                (BindingType::Sampler(wgpu::SamplerBindingType::Comparison), Resource::Sampler(sampler))
            }
            Self::Sampler(sampler) => {
                (BindingType::Sampler(wgpu::SamplerBindingType::Filtering), Resource::Sampler(sampler))
            }
        }
    }
}

impl Gpu {
    pub fn group(&self, label: &str, bindings: &[Bind]) -> Group {
        let (layout_entries, entries): (Vec<_>, Vec<_>) = (0..)
            .zip(bindings)
            .map(|(binding, bind)| {
                let (ty, resource) = bind.describe();
                let visibility = match bind {
                    Bind::Write(_) | Bind::Image(_) => ShaderStages::COMPUTE,
                    _ => ShaderStages::COMPUTE | ShaderStages::VERTEX_FRAGMENT,
                };
                (
                    wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None },
                    wgpu::BindGroupEntry { binding, resource },
                )
            })
            .unzip();
        let label = Some(label);
        let layout =
            self.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries: &layout_entries });
        let raw =
            self.device.create_bind_group(&wgpu::BindGroupDescriptor { label, layout: &layout, entries: &entries });
        Group { layout, raw, offset: bindings.iter().any(|bind| matches!(bind, Bind::Slot(_))).then_some(0) }
    }

    /// Writes each of `values` to its own slot of a buffer that is bound with `Bind::Slot`.
    pub fn write_slots<T: bytemuck::Pod>(&self, buffer: &wgpu::Buffer, values: &[T]) {
        let mut bytes = vec![0; values.len() * SLOT_STRIDE as usize];
        for (slot, value) in bytes.chunks_mut(SLOT_STRIDE as usize).zip(values) {
            slot[..size_of::<T>()].copy_from_slice(bytemuck::bytes_of(value));
        }
        self.queue.write_buffer(buffer, 0, &bytes);
    }

    pub fn slots(&self, label: &str, count: u32) -> wgpu::Buffer {
        self.buffer(label, (count * SLOT_STRIDE) as usize, wgpu::BufferUsages::UNIFORM)
    }
}
