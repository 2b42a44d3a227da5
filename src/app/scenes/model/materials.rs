//! A mesh's materials on the GPU. One tessellation is one draw, so all pictures share an array texture.

use image::{RgbaImage, imageops};

use crate::formats::Progress;
use crate::formats::model::{Mapping, Material, Texture};
use crate::render::{Gpu, describe_texture, mip_chain};

/// WebGPU's default limit is 256; a few are kept back for padding.
const MAX_LAYERS: usize = 250;
const NO_LAYER: u8 = 255;
/// Texels in a row of the table.
const TABLE_WIDTH: usize = 2048;

/// What the shading may leave out, if no material needs it.
#[derive(Clone, Copy)]
pub struct Needs {
    pub textures: bool,
    /// Some picture is not simply tiled over the first texture coordinates.
    pub mappings: bool,
}

/// What `material.wgsl` reads. A software device reads a texture far more quickly than a buffer.
pub struct Table {
    texels: Vec<[u32; 4]>,
    pub needs: Needs,
}

impl Table {
    pub fn new(materials: &[Material], pictures: &[RgbaImage]) -> Self {
        let needs = Needs {
            textures: textures(materials).next().is_some(),
            mappings: textures(materials).any(|texture| texture.mapping != Mapping::default()),
        };
        let mut texels = Vec::new();
        for material in materials {
            texels.extend(pack(material));
            if needs.mappings {
                texels.extend(material.textures.iter().flat_map(|texture| pack_mapping(texture.as_ref(), pictures)));
            }
        }
        Self { texels, needs }
    }

    pub fn upload(&self, gpu: &Gpu) -> wgpu::TextureView {
        table_texture(gpu, "materials", &self.texels, TABLE_WIDTH)
    }
}

/// Rows of at most `width` texels. A texture can hold far more than a storage buffer.
pub fn table_texture(gpu: &Gpu, label: &str, texels: &[[u32; 4]], width: usize) -> wgpu::TextureView {
    let across = texels.len().clamp(1, width);
    let rows = texels.len().div_ceil(across).max(1);
    let mut padded = texels.to_vec();
    padded.resize(across * rows, [0; 4]);
    let (size, usage) = ([across as u32, rows as u32], wgpu::TextureUsages::TEXTURE_BINDING);
    gpu.filled_texture(
        &describe_texture(label, size, wgpu::TextureFormat::Rgba32Uint, usage),
        bytemuck::cast_slice(&padded),
    )
}

fn textures(materials: &[Material]) -> impl Iterator<Item = &Texture> {
    materials.iter().flat_map(|material| material.textures.iter().flatten())
}

fn pack(material: &Material) -> [[u32; 4]; 4] {
    let layer = |texture: Option<Texture>| {
        texture.filter(|texture| texture.picture < MAX_LAYERS).map_or(NO_LAYER, |texture| texture.picture as u8)
    };
    let [first_four @ .., fifth] = material.textures.map(layer);
    [
        material.colour.to_array().map(f32::to_bits),
        material.emissive.extend(material.cutoff).to_array().map(f32::to_bits),
        [material.metallic, material.roughness, material.normal_scale, material.occlusion_strength].map(f32::to_bits),
        [u32::from_le_bytes(first_four), fifth.into(), material.is_unlit.into(), material.is_one_sided.into()],
    ]
}

fn pack_mapping(texture: Option<&Texture>, pictures: &[RgbaImage]) -> [[u32; 4]; 2] {
    let Mapping { transform, uses_second_uv, wrap, is_crisp } =
        texture.map(|texture| texture.mapping).unwrap_or_default();
    let (width, height) = texture.filter(|_| is_crisp).map_or((0, 0), |texture| pictures[texture.picture].dimensions());
    let [a, b, c, d, x, y] = transform.to_cols_array().map(f32::to_bits);
    [
        [a, b, c, d],
        [x, y, u32::from_le_bytes([wrap[0] as u8, wrap[1] as u8, uses_second_uv.into(), 0]), width | height << 16],
    ]
}

/// Square layers of one size, each followed by its mipmaps.
pub struct Layers {
    pub side: u32,
    pub count: u32,
    pub bytes: Vec<u8>,
}

pub fn layers(mut pictures: Vec<RgbaImage>, materials: &[Material], progress: &Progress) -> Layers {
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
    let fit = |(index, picture): (usize, RgbaImage)| {
        let is_crisp = picture.width().max(picture.height()) <= side
            && textures(materials).any(|texture| texture.picture == index && texture.mapping.is_crisp);
        if picture.dimensions() == (side, side) {
            picture
        } else {
            imageops::resize(
                &picture,
                side,
                side,
                if is_crisp { imageops::FilterType::Nearest } else { imageops::FilterType::Triangle },
            )
        }
    };
    Layers {
        side,
        count,
        bytes: pictures.into_iter().enumerate().map(|picture| mip_chain(&fit(picture))).collect::<Vec<_>>().concat(),
    }
}
