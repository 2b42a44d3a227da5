//! Pictures as textures, and samplers.

use image::{RgbaImage, imageops};
use wgpu::util::DeviceExt;

use super::{Gpu, describe_texture};

/// The picture's bytes, then those of each half-size copy down to one texel.
pub fn mip_chain(picture: &RgbaImage) -> Vec<u8> {
    let halve = |last: &RgbaImage| {
        (last.dimensions() != (1, 1))
            .then(|| imageops::thumbnail(last, (last.width() / 2).max(1), (last.height() / 2).max(1)))
    };
    let mut bytes = picture.as_raw().clone();
    std::iter::successors(halve(picture), halve).for_each(|level| bytes.extend(level.as_raw()));
    bytes
}

impl Gpu {
    /// A texture with mipmaps. `is_colour` makes shaders read sRGB values as linear light.
    pub fn picture(&self, label: &str, picture: &RgbaImage, is_colour: bool) -> wgpu::TextureView {
        let levels = picture.width().max(picture.height()).ilog2() + 1;
        let format = if is_colour { wgpu::TextureFormat::Rgba8UnormSrgb } else { wgpu::TextureFormat::Rgba8Unorm };
        let descriptor =
            describe_texture(label, picture.dimensions().into(), format, wgpu::TextureUsages::TEXTURE_BINDING);
        self.filled_texture(&wgpu::TextureDescriptor { mip_level_count: levels, ..descriptor }, &mip_chain(picture))
    }

    pub fn filled_texture(&self, descriptor: &wgpu::TextureDescriptor, bytes: &[u8]) -> wgpu::TextureView {
        let texture = self.device.create_texture_with_data(
            &self.queue,
            descriptor,
            wgpu::util::TextureDataOrder::LayerMajor,
            bytes,
        );
        texture.create_view(&wgpu::TextureViewDescriptor { label: descriptor.label, ..Default::default() })
    }

    pub fn sampler(
        &self,
        label: &str,
        address: wgpu::AddressMode,
        compare: Option<wgpu::CompareFunction>,
    ) -> wgpu::Sampler {
        self.device.create_sampler(&wgpu::SamplerDescriptor {
            label: Some(label),
            address_mode_u: address,
            address_mode_v: address,
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            anisotropy_clamp: if self.is_software() || compare.is_some() { 1 } else { 8 },
            compare,
            ..Default::default()
        })
    }

    /// Passes where the point is at least as near the light as what the map holds.
    pub fn shadow_sampler(&self) -> wgpu::Sampler {
        self.sampler("shadow compare", wgpu::AddressMode::ClampToEdge, Some(wgpu::CompareFunction::GreaterEqual))
    }
}
