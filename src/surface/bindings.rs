//! A surface's buffers, textures and bind groups.

use bytemuck::Pod;
use wgpu::{
    BindingResource as Resource, BindingType, BufferBindingType, BufferUsages, ShaderStages,
    StorageTextureAccess as Access,
};

use super::SurfaceContext;
use super::table::Table;
use crate::Error;
use crate::tessellator::{ignoring_loss, require};

#[derive(Clone, Copy)]
pub enum Bind<'a> {
    /// Leaves its number out.
    Nothing,
    Uniform(&'a wgpu::Buffer),
    /// So many bytes of a uniform buffer, from an offset that is given when the group is set.
    Slot(&'a wgpu::Buffer, usize),
    Read(&'a wgpu::Buffer),
    /// From an offset, for so many bytes.
    ReadPart(&'a wgpu::Buffer, u64, u64),
    Write(&'a wgpu::Buffer),
    UsersTexture(&'a wgpu::TextureView),
    /// This and a table are read through `textures.wgsl`.
    Texture(&'a wgpu::TextureView),
    Table(&'a Table),
    Image(&'a wgpu::TextureView),
}

#[derive(Clone)]
pub struct Group {
    pub layout: wgpu::BindGroupLayout,
    pub raw: wgpu::BindGroup,
    /// The dynamic offset, if the group has a `Bind::Slot`.
    pub offset: Option<u32>,
}

impl<'a> Bind<'a> {
    fn describe(self, reads_as_storage: bool) -> Option<(BindingType, Resource<'a>)> {
        let part = |ty, buffer, offset, size| {
            let has_dynamic_offset = matches!(self, Self::Slot(..));
            let binding = wgpu::BufferBinding { buffer, offset, size: wgpu::BufferSize::new(size) };
            (BindingType::Buffer { ty, has_dynamic_offset, min_binding_size: None }, Resource::Buffer(binding))
        };
        let view_dimension = wgpu::TextureViewDimension::D2;
        let texture = |sample_type| BindingType::Texture { sample_type, view_dimension, multisampled: false };
        let storage = |access, view: &'a wgpu::TextureView| {
            let format = view.texture().format();
            (BindingType::StorageTexture { access, format, view_dimension }, Resource::TextureView(view))
        };
        Some(match self {
            Self::Nothing => return None,
            Self::Uniform(buffer) => part(BufferBindingType::Uniform, buffer, 0, 0),
            Self::Slot(buffer, size) => part(BufferBindingType::Uniform, buffer, 0, size as u64),
            Self::Read(buffer) => part(BufferBindingType::Storage { read_only: true }, buffer, 0, 0),
            Self::ReadPart(buffer, offset, size) => {
                part(BufferBindingType::Storage { read_only: true }, buffer, offset, size)
            }
            Self::Write(buffer) => part(BufferBindingType::Storage { read_only: false }, buffer, 0, 0),
            Self::Texture(view) | Self::Table(Table { view }) if reads_as_storage => storage(Access::ReadOnly, view),
            Self::Texture(view) | Self::UsersTexture(view) => {
                (texture(wgpu::TextureSampleType::Float { filterable: false }), Resource::TextureView(view))
            }
            Self::Table(table) => (texture(wgpu::TextureSampleType::Uint), Resource::TextureView(&table.view)),
            Self::Image(view) => storage(Access::WriteOnly, view),
        })
    }
}

impl SurfaceContext {
    /// A bind group for kernels. Bindings are numbered in order.
    pub(super) fn group(&self, label: &str, bindings: &[Bind]) -> Group {
        self.group_for(ShaderStages::COMPUTE, label, bindings)
    }

    pub(super) fn group_for(&self, visibility: ShaderStages, label: &str, bindings: &[Bind]) -> Group {
        let numbered = (0..).zip(bindings).filter_map(|(binding, bind)| {
            let (ty, resource) = bind.describe(self.reads_as_storage)?;
            let entry = wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
            Some((entry, wgpu::BindGroupEntry { binding, resource }))
        });
        let (layout_entries, entries): (Vec<_>, Vec<_>) = numbered.unzip();
        let label = Some(label);
        let layout =
            self.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries: &layout_entries });
        let raw =
            self.device.create_bind_group(&wgpu::BindGroupDescriptor { label, layout: &layout, entries: &entries });
        Group { layout, raw, offset: bindings.iter().any(|bind| matches!(bind, Bind::Slot(..))).then_some(0) }
    }

    pub(super) fn uniform(&self, label: &str, size: usize) -> wgpu::Buffer {
        self.buffer(label, size as u64, BufferUsages::UNIFORM)
    }

    /// A zeroed storage buffer, if the device allows one so large.
    pub(super) fn storage(&self, label: &str, size: u64, usage: BufferUsages) -> Result<wgpu::Buffer, Error> {
        self.check_storage(size)?;
        Ok(self.buffer(label, size, usage | BufferUsages::STORAGE))
    }

    pub(super) fn check_storage(&self, size: u64) -> Result<(), Error> {
        let limits = self.device.limits();
        require("max_storage_buffer_binding_size", size, limits.max_storage_buffer_binding_size)?;
        require("max_buffer_size", size, limits.max_buffer_size)
    }

    pub(super) fn storage_with<T: Pod>(&self, label: &str, items: &[T]) -> Result<wgpu::Buffer, Error> {
        let buffer = self.storage(label, size_of_val(items) as u64, BufferUsages::COPY_SRC)?;
        self.write(&buffer, 0, items);
        Ok(buffer)
    }

    fn buffer(&self, label: &str, size: u64, usage: BufferUsages) -> wgpu::Buffer {
        let usage = usage | BufferUsages::COPY_DST;
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size,
            usage,
            mapped_at_creation: false,
        })
    }

    pub(super) fn write<T: Pod>(&self, buffer: &wgpu::Buffer, offset: u32, items: &[T]) {
        ignoring_loss(&self.device, || self.queue.write_buffer(buffer, offset.into(), bytemuck::cast_slice(items)));
    }

    /// A texture that kernels and the queue can write.
    pub(super) fn texture(
        &self,
        label: &str,
        [width, height]: [u32; 2],
        format: wgpu::TextureFormat,
    ) -> wgpu::TextureView {
        use wgpu::TextureUsages as Usage;
        let texture = self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some(label),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: Usage::TEXTURE_BINDING | Usage::STORAGE_BINDING | Usage::COPY_DST,
            view_formats: &[],
        });
        let descriptor = wgpu::TextureViewDescriptor { label: Some(label), ..Default::default() };
        ignoring_loss(&self.device, || texture.create_view(&descriptor))
    }
}
