//! A mesh's materials on the GPU. One tessellation is one draw, so all pictures share an array texture.

use bytemuck::{Pod, Zeroable};
use glam::{Vec3, Vec4};
use image::{RgbaImage, imageops};

use crate::formats::Progress;
use crate::formats::model::Material;
use crate::render::{Gpu, describe_texture, mip_chain};

/// WebGPU's default limit is 256; a few are kept back for padding.
const MAX_LAYERS: usize = 250;

/// `Material` in `shaders/scenes/model/mesh_shading.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct GpuMaterial {
    colour: Vec4,
    emissive: Vec3,
    cutoff: f32,
    metallic: f32,
    roughness: f32,
    normal_scale: f32,
    layers: [i32; 5],
}

impl GpuMaterial {
    pub fn is_textured(&self) -> bool {
        self.layers != [-1; 5]
    }
}

pub fn pack(material: &Material) -> GpuMaterial {
    let Material { colour, emissive, cutoff, metallic, roughness, normal_scale, pictures } = *material;
    let layers = pictures.map(|picture| picture.filter(|&layer| layer < MAX_LAYERS).map_or(-1, |layer| layer as i32));
    GpuMaterial { colour, emissive, cutoff, metallic, roughness, normal_scale, layers }
}

/// What `material_at` in `mesh_shading.wgsl` reads. A software device reads a texture far more quickly than a buffer.
pub fn table(gpu: &Gpu, materials: &[GpuMaterial]) -> wgpu::TextureView {
    let across = materials.len().clamp(1, 512);
    let rows = materials.len().div_ceil(across).max(1);
    let mut padded = materials.to_vec();
    padded.resize(across * rows, GpuMaterial::zeroed());
    let (size, usage) = ([4 * across as u32, rows as u32], wgpu::TextureUsages::TEXTURE_BINDING);
    let descriptor = describe_texture("materials", size, wgpu::TextureFormat::Rgba32Uint, usage);
    gpu.filled_texture(&descriptor, bytemuck::cast_slice(&padded))
}

/// Square layers of one size, each followed by its mipmaps.
pub struct Layers {
    pub side: u32,
    pub count: u32,
    pub bytes: Vec<u8>,
}

pub fn layers(mut pictures: Vec<RgbaImage>, progress: &Progress) -> Layers {
    if pictures.len() > MAX_LAYERS {
        progress.notice(format!("using only the first {MAX_LAYERS} textures"));
        pictures.truncate(MAX_LAYERS);
    }
    // About 256 MiB in all.
    let affordable = 1 << (64_000_000 / pictures.len().max(1)).isqrt().ilog2();
    let side = pictures
        .iter()
        .map(|picture| picture.width().max(picture.height()))
        .max()
        .unwrap_or(1)
        .next_power_of_two()
        .min(affordable)
        .min(2048);
    // OpenGL would take one layer for a plain texture, and six for a cube.
    while pictures.len() < 2 || pictures.len().is_multiple_of(6) {
        pictures.push(RgbaImage::new(1, 1));
    }
    let count = pictures.len() as u32;
    let fit = |picture: RgbaImage| {
        if picture.dimensions() == (side, side) {
            picture
        } else {
            imageops::resize(&picture, side, side, imageops::FilterType::Triangle)
        }
    };
    Layers {
        side,
        count,
        bytes: pictures.into_iter().map(|picture| mip_chain(&fit(picture))).collect::<Vec<_>>().concat(),
    }
}
