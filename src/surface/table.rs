//! Records in a texture, sixteen bytes to an item: see `shaders/surface/table.wgsl`.

use bytemuck::Pod;

use super::SurfaceContext;
use super::bindings::Bind;
use super::input::{Input, Step};
use crate::Error;
use crate::linker::Module;
use crate::tessellator::{ignoring_loss, require};

const ITEMS_A_ROW: u32 = 2048;
const ITEM_BYTES: u64 = 16;

#[derive(Clone)]
pub struct Table {
    pub view: wgpu::TextureView,
}

/// Brings a part of a table up to date with the buffer that kernels write.
#[derive(Clone)]
pub struct TableCopy {
    buffer: wgpu::Buffer,
    /// The bytes from here to the buffer's end are copied.
    start: u64,
    table: Table,
    first: u32,
}

/// The first item of the row after a part that takes so many `bytes` from item `first` on.
pub fn next_part(first: u32, bytes: u64) -> u32 {
    first + ((bytes / ITEM_BYTES) as u32).next_multiple_of(ITEMS_A_ROW)
}

impl Table {
    /// Room for so many `bytes` from item `first` on.
    pub fn new(context: &SurfaceContext, label: &str, first: u32, bytes: u64) -> Result<Self, Error> {
        Self::in_rows_of(context, label, u64::from(first) + bytes / ITEM_BYTES, ITEMS_A_ROW)
    }

    /// One of another `width`, which only kernels can fill.
    pub fn in_rows_of(context: &SurfaceContext, label: &str, items: u64, width: u32) -> Result<Self, Error> {
        let rows = items.div_ceil(width.into());
        require("max_texture_dimension_2d", rows, context.device.limits().max_texture_dimension_2d)?;
        let size = [items.min(width.into()) as u32, rows as u32];
        Ok(Self { view: context.texture(label, size, wgpu::TextureFormat::Rgba32Uint) })
    }

    /// Fills it from the first item on.
    pub fn write<T: Pod>(&self, context: &SurfaceContext, records: &[T]) {
        for (layout, into, size) in self.rectangles(0, size_of_val(records) as u64) {
            let bytes = &bytemuck::cast_slice(records)[layout.offset as usize..];
            let layout = wgpu::TexelCopyBufferLayout { offset: 0, ..layout };
            ignoring_loss(&context.device, || context.queue.write_texture(into, bytes, layout, size));
        }
    }

    /// What takes a user's points into its first `count` items.
    pub fn input(&self, context: &SurfaceContext, count: usize) -> Input {
        let (module, counted) = (Module::of("surface/input/take_vectors.wgsl"), context.uniform("control points", 16));
        context.write(&counted, 0, &[count as u32; 4]);
        let target = context.group("control points", &[Bind::Image(&self.view), Bind::Uniform(&counted)]);
        Input::new(Step::Points, "take control points", module, "take_vectors", &target, count as u32)
    }

    /// `first` must start a row.
    pub fn copy_of(&self, buffer: &wgpu::Buffer, first: u32) -> TableCopy {
        TableCopy { buffer: buffer.clone(), start: 0, table: self.clone(), first }
    }

    /// For a table of only the end of a buffer, from byte `start` on.
    pub fn copy_of_end(&self, buffer: &wgpu::Buffer, start: u64) -> TableCopy {
        TableCopy { start, ..self.copy_of(buffer, 0) }
    }

    /// The whole rows that so many `bytes` fill, and then the rest.
    fn rectangles(
        &self,
        first: u32,
        bytes: u64,
    ) -> impl Iterator<Item = (wgpu::TexelCopyBufferLayout, wgpu::TexelCopyTextureInfo<'_>, wgpu::Extent3d)> {
        let (items, row_bytes) = ((bytes / ITEM_BYTES) as u32, ITEMS_A_ROW * ITEM_BYTES as u32);
        let rows = items / ITEMS_A_ROW;
        let parts = [(0, ITEMS_A_ROW, rows), (rows, items % ITEMS_A_ROW, 1)];
        parts.into_iter().filter(|&(_, width, height)| width * height > 0).map(move |(row, width, height)| {
            let offset = u64::from(row) * u64::from(row_bytes);
            let origin = wgpu::Origin3d { x: 0, y: first / ITEMS_A_ROW + row, z: 0 };
            (
                wgpu::TexelCopyBufferLayout { offset, bytes_per_row: Some(row_bytes), rows_per_image: None },
                wgpu::TexelCopyTextureInfo { origin, ..self.view.texture().as_image_copy() },
                wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            )
        })
    }
}

impl TableCopy {
    pub fn record(&self, encoder: &mut wgpu::CommandEncoder) {
        for (layout, into, size) in self.table.rectangles(self.first, self.buffer.size() - self.start) {
            let layout = wgpu::TexelCopyBufferLayout { offset: self.start + layout.offset, ..layout };
            encoder.copy_buffer_to_texture(wgpu::TexelCopyBufferInfo { buffer: &self.buffer, layout }, into, size);
        }
    }
}
