//! The textures that a frame is drawn into.

use anyhow::{Result, ensure};
use wgpu::{TextureFormat, TextureUsages};

use super::{Gpu, describe_texture};

/// Shaders encode sRGB themselves, so that the plain look and the panel can write exact values.
pub const PICTURE_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
pub const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

pub struct Targets {
    pub size: [u32; 2],
    pub samples: u32,
    pub picture: wgpu::TextureView,
    pub multisampled: Option<wgpu::TextureView>,
    pub depth: wgpu::TextureView,
}

impl Targets {
    pub fn new(gpu: &Gpu, size: [u32; 2], samples: u32) -> Result<Self> {
        let limit = gpu.device.limits().max_texture_dimension_2d;
        ensure!(size[0].max(size[1]) <= limit, "{} draws pictures of at most {limit} pixels a side", gpu.info.name);
        let attachment = |label, format, usage| {
            let descriptor = describe_texture(label, size, format, TextureUsages::RENDER_ATTACHMENT | usage);
            gpu.view_of(&wgpu::TextureDescriptor { sample_count: samples, ..descriptor })
        };
        // Occlusion culling reads the depth. On OpenGL, wgpu draws nothing into a multisampled texture that can be read.
        let is_readable = samples == 1 || gpu.info.backend != wgpu::Backend::Gl;
        let reading = if is_readable { TextureUsages::TEXTURE_BINDING } else { TextureUsages::empty() };
        Ok(Self {
            size,
            samples,
            picture: gpu.texture(
                "picture",
                size,
                PICTURE_FORMAT,
                TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
            ),
            multisampled: (samples > 1)
                .then(|| attachment("multisampled picture", PICTURE_FORMAT, TextureUsages::empty())),
            depth: attachment("depth", DEPTH_FORMAT, reading),
        })
    }

    pub fn has_readable_depth(&self) -> bool {
        self.depth.texture().usage().contains(TextureUsages::TEXTURE_BINDING)
    }

    pub fn bytes(&self) -> u64 {
        let layers = if self.samples > 1 { 1 + 2 * self.samples } else { 2 };
        u64::from(self.size[0]) * u64::from(self.size[1]) * 4 * u64::from(layers)
    }
}
