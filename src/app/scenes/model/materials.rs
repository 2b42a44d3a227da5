//! A mesh's materials on the GPU.

use super::layers::Layers;
use crate::formats::model::{Mapping, Material, Texture, Wrap};
use crate::render::{Gpu, describe_texture};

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
    pub fn new(materials: &[Material], sizes: &[(u32, u32)], layers: &Layers) -> Self {
        let needs = Needs {
            textures: textures(materials).next().is_some(),
            mappings: textures(materials).any(|texture| texture.mapping != Mapping::default()) || layers.is_atlas,
        };
        let (mut texels, first_place) = (Vec::new(), 24 * materials.len() as u32);
        for material in materials {
            texels.extend(pack(material));
            if needs.mappings {
                texels.extend(
                    material.textures.iter().flat_map(|texture| pack_mapping(texture.as_ref(), sizes, first_place)),
                );
            }
        }
        texels.extend(layers.places.iter().map(|place| place.map(f32::to_bits)));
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
    // Only an atlas has more pictures than this holds, and there it says no more than that there is one.
    let layer = |texture: Option<Texture>| texture.map_or(NO_LAYER, |texture| texture.picture.min(254) as u8);
    let [first_four @ .., fifth] = material.textures.map(layer);
    [
        material.colour.to_array().map(f32::to_bits),
        material.emissive.extend(material.cutoff).to_array().map(f32::to_bits),
        [material.metallic, material.roughness, material.normal_scale, material.occlusion_strength].map(f32::to_bits),
        [
            u32::from_le_bytes(first_four),
            fifth.into(),
            u32::from(material.is_unlit) + 2 * u32::from(material.is_blended),
            material.is_one_sided.into(),
        ],
    ]
}

fn pack_mapping(texture: Option<&Texture>, sizes: &[(u32, u32)], first_place: u32) -> [[u32; 4]; 4] {
    let Mapping { transform, uses_second_uv, wrap, is_crisp, tiles } =
        texture.map(|texture| texture.mapping).unwrap_or_default();
    let (width, height) = texture.filter(|_| is_crisp).map_or((0, 0), |texture| sizes[texture.picture]);
    let wrap = if tiles == 0 { wrap } else { [Wrap::Clamp; 2] };
    let [a, b, c, d, x, y] = transform.to_cols_array().map(f32::to_bits);
    [
        [a, b, c, d],
        [x, y, u32::from_le_bytes([wrap[0] as u8, wrap[1] as u8, uses_second_uv.into(), 0]), width | height << 16],
        [0, 32, 64, 96].map(|shift| (tiles >> shift) as u32),
        [first_place + texture.map_or(0, |texture| texture.picture as u32), 0, 0, 0],
    ]
}
