//! Bringing data back from the GPU: waiting for it in commands, never waiting in the window.

use std::sync::mpsc::{self, Receiver, TryRecvError};

use anyhow::{Context, Result};
use bytemuck::Pod;

use super::Gpu;

fn staging(gpu: &Gpu, label: &str, size: u64) -> wgpu::Buffer {
    let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
    gpu.device.create_buffer(&wgpu::BufferDescriptor { label: Some(label), size, usage, mapped_at_creation: false })
}

impl Gpu {
    pub fn read_buffer<T: Pod>(&self, source: &wgpu::Buffer) -> Result<Vec<T>> {
        self.read(source.size(), |encoder, staging| encoder.copy_buffer_to_buffer(source, 0, staging, 0, None))
    }

    /// Its first `count` items, or as many as it has.
    pub fn read_start<T: Pod>(&self, source: &wgpu::Buffer, count: usize) -> Result<Vec<T>> {
        let size = (count as u64).min(source.size() / size_of::<T>() as u64) * size_of::<T>() as u64;
        self.read(size, |encoder, staging| encoder.copy_buffer_to_buffer(source, 0, staging, 0, size))
    }

    /// Every texel of a texture's first level, in rows from the top.
    pub fn read_texture<T: Pod>(&self, view: &wgpu::TextureView) -> Result<Vec<T>> {
        let texture = view.texture();
        let row = texture.width() * size_of::<T>() as u32;
        let padded = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let bytes: Vec<u8> = self.read(u64::from(padded) * u64::from(texture.height()), |encoder, buffer| {
            let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(padded), rows_per_image: None };
            encoder.copy_texture_to_buffer(
                texture.as_image_copy(),
                wgpu::TexelCopyBufferInfo { buffer, layout },
                texture.size(),
            );
        })?;
        let rows: Vec<_> = bytes.chunks(padded as usize).map(|bytes| &bytes[..row as usize]).collect();
        Ok(bytemuck::pod_collect_to_vec(&rows.concat()))
    }

    fn read<T: Pod>(&self, size: u64, copy: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer)) -> Result<Vec<T>> {
        let buffer = staging(self, "readback", size);
        let mut encoder = self.encoder("readback");
        copy(&mut encoder, &buffer);
        self.queue.submit([encoder.finish()]);
        buffer.map_async(wgpu::MapMode::Read, .., drop);
        self.wait()?;
        Ok(bytemuck::pod_collect_to_vec(&buffer.get_mapped_range(..).context("cannot read from the GPU")?))
    }
}

/// Carries one copy of a buffer at a time to the CPU, a frame or two late.
pub struct Courier {
    staging: wgpu::Buffer,
    in_flight: Option<Receiver<bool>>,
}

impl Courier {
    pub fn new(gpu: &Gpu, label: &str, size: u64) -> Self {
        Self { staging: staging(gpu, label, size), in_flight: None }
    }

    pub fn is_idle(&self) -> bool {
        self.in_flight.is_none()
    }

    /// Does nothing until the last copy has been received.
    pub fn send(&mut self, encoder: &mut wgpu::CommandEncoder, source: &wgpu::Buffer) {
        if self.is_idle() {
            let (sender, mapped) = mpsc::channel();
            encoder.copy_buffer_to_buffer(source, 0, &self.staging, 0, self.staging.size());
            encoder.map_buffer_on_submit(&self.staging, wgpu::MapMode::Read, .., move |result| {
                _ = sender.send(result.is_ok())
            });
            self.in_flight = Some(mapped);
        }
    }

    pub fn receive<T: Pod>(&mut self) -> Option<Vec<T>> {
        let mapped = self.in_flight.as_ref()?.try_recv();
        if mapped == Err(TryRecvError::Empty) {
            return None;
        }
        self.in_flight = None;
        let items = bytemuck::pod_collect_to_vec(&self.staging.get_mapped_range(..).ok()?);
        self.staging.unmap();
        Some(items)
    }
}
