//! Textures to draw into, and saving one as a PNG.

use wgpu::TextureUsages as Usage;

use super::{DEPTH, FORMAT, Outcome};

pub struct Target {
    pub size: [u32; 2],
    pub colour: wgpu::TextureView,
    multisampled: Option<wgpu::TextureView>,
    depth: wgpu::TextureView,
}

impl Target {
    pub fn new(device: &wgpu::Device, size: [u32; 2], samples: u32) -> Self {
        let texture = |format, sample_count, usage| {
            let descriptor = wgpu::TextureDescriptor {
                label: None,
                size: wgpu::Extent3d { width: size[0], height: size[1], depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: usage | Usage::RENDER_ATTACHMENT,
                view_formats: &[],
            };
            device.create_texture(&descriptor).create_view(&Default::default())
        };
        Self {
            size,
            colour: texture(FORMAT, 1, Usage::COPY_SRC | Usage::TEXTURE_BINDING),
            multisampled: (samples > 1).then(|| texture(FORMAT, samples, Usage::empty())),
            depth: texture(DEPTH.format, samples, Usage::empty()),
        }
    }

    pub fn begin<'a>(&self, encoder: &'a mut wgpu::CommandEncoder) -> wgpu::RenderPass<'a> {
        let night = wgpu::Color { r: 0.006, g: 0.01, b: 0.025, a: 1.0 };
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: self.multisampled.as_ref().unwrap_or(&self.colour),
                depth_slice: None,
                resolve_target: self.multisampled.as_ref().map(|_| &self.colour),
                ops: wgpu::Operations { load: wgpu::LoadOp::Clear(night), store: wgpu::StoreOp::Store },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth,
                depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Discard }),
                stencil_ops: None,
            }),
            ..Default::default()
        })
    }

    /// Submits `encoder`, and writes the picture to `path`. Its width must be a multiple of 64.
    pub fn save(
        &self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        mut encoder: wgpu::CommandEncoder,
        path: &str,
    ) -> Outcome {
        let ([width, height], texture) = (self.size, self.colour.texture());
        let buffer = &device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: u64::from(4 * width * height),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(4 * width), rows_per_image: None };
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer, layout },
            texture.size(),
        );
        encoder.map_buffer_on_submit(buffer, wgpu::MapMode::Read, .., drop);
        queue.submit([encoder.finish()]);
        device.poll(wgpu::PollType::wait_indefinitely())?;
        Ok(image::save_buffer(path, &buffer.get_mapped_range(..)?, width, height, image::ColorType::Rgba8)?)
    }
}

/// Adds a render pass that `draw` fills, submits `encoder`, and writes a square picture to `path`.
pub fn draw_to_png(
    device: &wgpu::Device,
    queue: &wgpu::Queue,
    mut encoder: wgpu::CommandEncoder,
    path: &str,
    draw: impl FnOnce(&mut wgpu::RenderPass),
) -> Outcome {
    let target = Target::new(device, [768; 2], 1);
    draw(&mut target.begin(&mut encoder));
    target.save(device, queue, encoder, path)
}
