//! A model's pictures. One tessellation is one draw, so they share an array texture.

use image::{RgbaImage, imageops};

use crate::formats::Progress;
use crate::formats::model::Material;
use crate::render::{Gpu, describe_texture, mip_chain};

/// WebGPU's default limit is 256; a few are kept back for padding.
const MAX_LAYERS: u64 = 250;
/// Up to this many texels in all, each picture is enlarged to a layer of its own, where it can simply repeat.
const FEW_TEXELS: u64 = 1 << 26;
/// Sixteen pictures of 8192 a side, which take 5.3 GiB with their mipmaps.
const MOST_TEXELS: u64 = 1 << 30;

/// Square layers of one size. In an atlas, smaller pictures share a layer, each in a square that is a power of two.
pub struct Layers {
    side: u32,
    count: u32,
    pub is_atlas: bool,
    /// For each picture: its corner and its side, as shares of a layer's; and that layer.
    pub places: Vec<[f32; 4]>,
    /// Each picture, followed by its mipmaps.
    bytes: Vec<Vec<u8>>,
}

/// Every other bit of `number`, which is one coordinate of its place along a Z-order curve.
fn even_bits(number: u64) -> u32 {
    (0..16).map(|bit| ((number >> (2 * bit) & 1) as u32) << bit).sum()
}

impl Layers {
    pub fn new(pictures: Vec<RgbaImage>, materials: &[Material], progress: &Progress) -> Self {
        let mut sides: Vec<_> =
            pictures.iter().map(|picture| picture.width().max(picture.height()).next_power_of_two()).collect();
        let texels = |sides: &[u32]| sides.iter().map(|&side| u64::from(side).pow(2)).sum::<u64>();
        let largest = sides.iter().copied().max().unwrap_or(1);
        let mut side = largest;
        while texels(&sides) > MOST_TEXELS {
            side /= 2;
            sides.iter_mut().for_each(|own| *own = side.min(*own));
        }
        if side < largest {
            progress.notice(format!("there are so many large textures that none keeps more than {side} texels a side"));
        }
        let is_atlas = sides.len() as u64 > MAX_LAYERS || sides.len() as u64 * u64::from(side).pow(2) > FEW_TEXELS;
        if !is_atlas {
            sides.fill(side);
        }
        while texels(&sides) > MAX_LAYERS * u64::from(side).pow(2) {
            side *= 2;
        }

        // From the largest on, each starts at a multiple of its own area.
        let (mut order, mut places, mut used) = (Vec::from_iter(0..sides.len()), vec![[0.0; 4]; sides.len()], 0);
        order.sort_by_key(|&index| std::cmp::Reverse(sides[index]));
        let area = u64::from(side).pow(2);
        for index in order {
            let [x, y, width] =
                [even_bits(used % area), even_bits((used % area) >> 1), sides[index]].map(|n| n as f32 / side as f32);
            (places[index], used) = ([x, y, width, (used / area) as f32], used + u64::from(sides[index]).pow(2));
        }
        // OpenGL would take one layer for a plain texture, and six for a cube.
        let count = (used.div_ceil(area) as u32).max(2);
        let fit = |(index, picture): (usize, RgbaImage)| {
            let mut textures = materials.iter().flat_map(|material| material.textures.iter().flatten());
            let is_crisp = textures.any(|texture| texture.picture == index && texture.mapping.is_crisp);
            let (side, filter) = (sides[index], if is_crisp { imageops::Nearest } else { imageops::Triangle });
            progress.report("Reading textures", 0.7 + 0.3 * index as f32 / sides.len() as f32);
            mip_chain(&if picture.dimensions() == (side, side) {
                picture
            } else {
                imageops::resize(&picture, side, side, filter)
            })
        };
        let bytes = pictures.into_iter().enumerate().map(fit).collect();
        Self { side, count: count + u32::from(count.is_multiple_of(6)), is_atlas, places, bytes }
    }

    pub fn upload(&self, gpu: &Gpu) -> wgpu::TextureView {
        let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
        let mut descriptor = describe_texture("model textures", [self.side; 2], wgpu::TextureFormat::Rgba8Unorm, usage);
        (descriptor.size.depth_or_array_layers, descriptor.mip_level_count) = (self.count, self.side.ilog2() + 1);
        let view = gpu.view_of(&descriptor);
        for (&[x, y, width, layer], bytes) in self.places.iter().zip(&self.bytes) {
            let ([x, y, side], mut rest) = ([x, y, width].map(|share| (share * self.side as f32) as u32), &bytes[..]);
            for mip_level in 0..=side.ilog2() {
                let (side, origin) =
                    (side >> mip_level, wgpu::Origin3d { x: x >> mip_level, y: y >> mip_level, z: layer as u32 });
                let into = wgpu::TexelCopyTextureInfo { mip_level, origin, ..view.texture().as_image_copy() };
                let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * side), ..Default::default() };
                let level = rest.split_off(..4 * (side as usize).pow(2)).unwrap_or_default();
                gpu.queue.write_texture(
                    into,
                    level,
                    layout,
                    wgpu::Extent3d { width: side, height: side, depth_or_array_layers: 1 },
                );
            }
        }
        view
    }
}
