//! The pool: one texture, handed out in runs of items of 16 bytes. See `shaders/world/pool.wgsl`.

use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bytemuck::Pod;
use range_alloc::RangeAllocator;

use crate::Error;
use crate::gpu::{SurfaceContext, ignoring_loss, require};

const ITEM_BYTES: u32 = 16;
/// A texture of 2 GiB is past what some drivers can address.
const MOST_ITEMS: u32 = (1 << 27) - 1;
/// The pool grows by half, but by no more than this beyond what is asked for.
const MOST_SPARE_ITEMS: u32 = 1 << 22;

type Ranges = Arc<Mutex<RangeAllocator<u32>>>;

/// A run of items. It is free again once the last of its holders lets go: its shape, every view whose output names it,
/// and every encoder that has yet to run.
pub type Block = Arc<Allocation>;

pub struct Allocation {
    items: Range<u32>,
    ranges: Ranges,
}

impl Allocation {
    pub fn start(&self) -> u32 {
        self.items.start
    }

    pub fn items(&self) -> Range<u32> {
        self.items.clone()
    }
}

impl Drop for Allocation {
    fn drop(&mut self) {
        lock(&self.ranges).free_range(self.items.clone());
    }
}

fn lock(ranges: &Ranges) -> MutexGuard<'_, RangeAllocator<u32>> {
    ranges.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Pool {
    context: SurfaceContext,
    pub view: wgpu::TextureView,
    ranges: Ranges,
}

fn create(context: &SurfaceContext, width: u32, height: u32) -> wgpu::TextureView {
    use wgpu::TextureUsages as Usage;
    let label = Some("world pool");
    let texture = context.device.create_texture(&wgpu::TextureDescriptor {
        label,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba32Uint,
        usage: Usage::TEXTURE_BINDING | Usage::STORAGE_BINDING | Usage::COPY_DST | Usage::COPY_SRC,
        view_formats: &[],
    });
    ignoring_loss(&context.device, || texture.create_view(&wgpu::TextureViewDescriptor { label, ..Default::default() }))
}

impl Pool {
    pub fn new(context: &SurfaceContext) -> Self {
        let width = 1 << context.device.limits().max_texture_dimension_2d.min(16_384).ilog2();
        // The first items stay zero, for a shape's arrays that it does not have.
        let ranges = Arc::new(Mutex::new(RangeAllocator::new(16..width)));
        Self { context: context.clone(), view: create(context, width, 1), ranges }
    }

    pub fn width(&self) -> u32 {
        self.view.texture().width()
    }

    pub fn bytes(&self) -> u64 {
        u64::from(self.width() * ITEM_BYTES) * u64::from(self.view.texture().height())
    }

    /// Every block starts at a multiple of four, so an instance never straddles two rows.
    pub(super) fn allocate(&mut self, items: u64) -> Result<Block, Error> {
        let (width, old) = (self.width(), self.view.texture().clone());
        let most_rows = self.context.device.limits().max_texture_dimension_2d.min(MOST_ITEMS / width);
        let length = u32::try_from(items.max(1).next_multiple_of(4)).unwrap_or(u32::MAX);
        loop {
            if let Ok(items) = lock(&self.ranges).allocate_range(length) {
                return Ok(Arc::new(Allocation { items, ranges: self.ranges.clone() }));
            }
            let rows = items.div_ceil(width.into()) + u64::from(old.height());
            require("max_texture_dimension_2d", rows, most_rows)?;
            let rows = (rows as u32 + (old.height() / 2).min(MOST_SPARE_ITEMS / width)).min(most_rows);
            self.view = create(&self.context, width, rows);
            let new = self.view.texture().as_image_copy();
            self.context.submit("grow the pool", |encoder| {
                encoder.copy_texture_to_texture(old.as_image_copy(), new, old.size());
            });
            lock(&self.ranges).grow_to(rows * width);
        }
    }

    pub fn at(&self, item: u32) -> wgpu::TexelCopyTextureInfo<'_> {
        let origin = wgpu::Origin3d { x: item % self.width(), y: item / self.width(), z: 0 };
        wgpu::TexelCopyTextureInfo { origin, ..self.view.texture().as_image_copy() }
    }

    /// It acts before the next submission, as `Queue::write_texture` does.
    pub fn write<T: Pod>(&self, first: u32, words: &[T]) {
        let (items, rest) = bytemuck::cast_slice::<T, u8>(words).as_chunks::<16>();
        self.write_items(first, items);
        if !rest.is_empty() {
            self.write_items(first + items.len() as u32, &[std::array::from_fn(|k| *rest.get(k).unwrap_or(&0))]);
        }
    }

    /// In up to three rectangles: the end of a row, whole rows, and the start of a row.
    fn write_items(&self, mut first: u32, mut items: &[[u8; 16]]) {
        while !items.is_empty() {
            let width = (items.len() as u32).min(self.width() - first % self.width());
            let height = if width == self.width() { items.len() as u32 / width } else { 1 };
            let (part, rest) = items.split_at((width * height) as usize);
            let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(width * ITEM_BYTES), ..Default::default() };
            let size = wgpu::Extent3d { width, height, depth_or_array_layers: 1 };
            ignoring_loss(&self.context.device, || {
                self.context.queue.write_texture(self.at(first), part.as_flattened(), layout, size);
            });
            (first, items) = (first + width * height, rest);
        }
    }
}
