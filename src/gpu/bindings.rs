//! Buffers and bind groups.

use bytemuck::Pod;
use wgpu::{BindingResource as Resource, BindingType, BufferBindingType, BufferUsages as Usage, ShaderStages};

use super::{SurfaceContext, ignoring_loss};
use crate::Error;

#[derive(Clone, Copy)]
pub enum Bind<'a> {
    /// Leaves its number out.
    Nothing,
    Uniform(wgpu::BufferSlice<'a>),
    /// So many bytes of a uniform buffer, from an offset that is given when the group is set.
    Dynamic(&'a wgpu::Buffer, u64),
    /// The same of a storage buffer.
    ReadDynamic(&'a wgpu::Buffer, u64),
    Read(&'a wgpu::Buffer),
    ReadPart(wgpu::BufferSlice<'a>),
    Write(&'a wgpu::Buffer),
    Floats(&'a wgpu::TextureView),
    Filtered(&'a wgpu::TextureView),
    Sampler(&'a wgpu::Sampler),
    Words(&'a wgpu::TextureView),
    Image(&'a wgpu::TextureView),
}

/// A bind group, with all that is needed to compile for it and to set it.
#[derive(Clone)]
#[allow(missing_docs, reason = "they are wgpu's")]
pub struct Group {
    pub layout: wgpu::BindGroupLayout,
    pub raw: wgpu::BindGroup,
    /// The dynamic offset, if it takes one.
    pub offset: Option<u32>,
}

impl<'a> Bind<'a> {
    fn is_dynamic(self) -> bool {
        matches!(self, Self::Dynamic(..) | Self::ReadDynamic(..))
    }

    fn describe(self) -> Option<(BindingType, Resource<'a>)> {
        let buffer = |ty, slice: wgpu::BufferSlice<'a>| {
            let has_dynamic_offset = self.is_dynamic();
            let (offset, size) = (slice.offset(), wgpu::BufferSize::new(slice.size()));
            let binding = wgpu::BufferBinding { buffer: slice.buffer(), offset, size };
            (BindingType::Buffer { ty, has_dynamic_offset, min_binding_size: None }, Resource::Buffer(binding))
        };
        let view_dimension = wgpu::TextureViewDimension::D2;
        let texture = |sample_type, view: &'a wgpu::TextureView| {
            let multisampled = view.texture().sample_count() > 1;
            (BindingType::Texture { sample_type, view_dimension, multisampled }, Resource::TextureView(view))
        };
        Some(match self {
            Self::Nothing => return None,
            Self::Uniform(slice) => buffer(BufferBindingType::Uniform, slice),
            Self::Dynamic(whole, size) => buffer(BufferBindingType::Uniform, whole.slice(..size)),
            Self::ReadDynamic(whole, size) => {
                buffer(BufferBindingType::Storage { read_only: true }, whole.slice(..size))
            }
            Self::Read(whole) => buffer(BufferBindingType::Storage { read_only: true }, whole.slice(..)),
            Self::ReadPart(slice) => buffer(BufferBindingType::Storage { read_only: true }, slice),
            Self::Write(whole) => buffer(BufferBindingType::Storage { read_only: false }, whole.slice(..)),
            Self::Floats(view) => texture(wgpu::TextureSampleType::Float { filterable: false }, view),
            Self::Filtered(view) => texture(wgpu::TextureSampleType::Float { filterable: true }, view),
            Self::Sampler(sampler) => {
                (BindingType::Sampler(wgpu::SamplerBindingType::Filtering), Resource::Sampler(sampler))
            }
            Self::Words(view) => texture(wgpu::TextureSampleType::Uint, view),
            Self::Image(view) => {
                let (access, format) = (wgpu::StorageTextureAccess::WriteOnly, view.texture().format());
                (BindingType::StorageTexture { access, format, view_dimension }, Resource::TextureView(view))
            }
        })
    }
}

pub fn require(limit: &'static str, needed: u64, available: impl Into<u64>) -> Result<(), Error> {
    let available = available.into();
    if needed > available { Err(Error::DeviceLimit { limit, needed, available }) } else { Ok(()) }
}

impl SurfaceContext {
    /// A bind group for kernels. Bindings are numbered in order.
    pub(crate) fn group(&self, label: &str, bindings: &[Bind]) -> Group {
        self.group_for(ShaderStages::COMPUTE, label, bindings)
    }

    pub(crate) fn group_for(&self, visibility: ShaderStages, label: &str, bindings: &[Bind]) -> Group {
        let numbered = (0..).zip(bindings).filter_map(|(binding, bind)| {
            let (ty, resource) = bind.describe()?;
            let entry = wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
            Some((entry, wgpu::BindGroupEntry { binding, resource }))
        });
        let (layout_entries, entries): (Vec<_>, Vec<_>) = numbered.unzip();
        let label = Some(label);
        let layout =
            self.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries: &layout_entries });
        let raw =
            self.device.create_bind_group(&wgpu::BindGroupDescriptor { label, layout: &layout, entries: &entries });
        Group { layout, raw, offset: bindings.iter().any(|bind| bind.is_dynamic()).then_some(0) }
    }

    pub(crate) fn buffer(&self, label: &str, size: u64, usage: Usage) -> wgpu::Buffer {
        let (label, usage) = (Some(label), usage | Usage::COPY_DST);
        self.device.create_buffer(&wgpu::BufferDescriptor { label, size, usage, mapped_at_creation: false })
    }

    /// A zeroed storage buffer.
    pub(crate) fn storage(&self, label: &str, size: u64, usage: Usage) -> wgpu::Buffer {
        self.buffer(label, size, usage | Usage::STORAGE | Usage::COPY_SRC)
    }

    pub(crate) fn filled<T: Pod>(&self, label: &str, items: &[T], usage: Usage) -> wgpu::Buffer {
        let buffer = self.buffer(label, size_of_val(items) as u64, usage);
        ignoring_loss(&self.device, || self.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(items)));
        buffer
    }

    /// Replaces `buffer` with a zeroed one if it is not of this size, and then returns the old one.
    pub(crate) fn resize(&self, buffer: &mut wgpu::Buffer, label: &str, size: u64) -> Option<wgpu::Buffer> {
        (buffer.size() != size).then(|| std::mem::replace(buffer, self.buffer(label, size, buffer.usage())))
    }

    /// The bytes of the device's largest storage buffer.
    pub(crate) fn largest_storage(&self) -> u64 {
        let limits = self.device.limits();
        limits.max_storage_buffer_binding_size.min(limits.max_buffer_size)
    }

    pub(crate) fn check_storage(&self, size: u64) -> Result<(), Error> {
        let limits = self.device.limits();
        require("max_storage_buffer_binding_size", size, limits.max_storage_buffer_binding_size)?;
        require("max_buffer_size", size, limits.max_buffer_size)
    }
}
