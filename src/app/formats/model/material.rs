//! What a model's surface is made of.

use glam::{Affine2, Vec3, Vec4};

/// What lies past a picture's side.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Wrap {
    #[default]
    Repeat,
    Clamp,
    Mirror,
}

/// How a picture is laid on.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Mapping {
    pub transform: Affine2,
    pub uses_second_uv: bool,
    pub wrap: [Wrap; 2],
    /// Its texels show as squares.
    pub is_crisp: bool,
    /// For a UDIM set, a bit for each tile that it has, from 1001 on. Their pictures follow one another.
    pub tiles: u128,
}

#[derive(Clone, Copy)]
pub struct Texture {
    /// An index into the model's pictures.
    pub picture: usize,
    pub mapping: Mapping,
}

/// Metallic-roughness, as in glTF.
#[derive(Clone, Copy)]
pub struct Material {
    pub colour: Vec4,
    pub emissive: Vec3,
    pub metallic: f32,
    pub roughness: f32,
    pub normal_scale: f32,
    pub occlusion_strength: f32,
    /// Less opacity than this is a hole.
    pub cutoff: f32,
    /// Whether what lies behind shows through it, by its opacity.
    pub is_blended: bool,
    pub is_unlit: bool,
    pub is_one_sided: bool,
    /// Colour, metallic-roughness, normal, emissive, occlusion.
    pub textures: [Option<Texture>; 5],
    /// An index into the model's reliefs.
    pub relief: Option<usize>,
}

impl Default for Material {
    fn default() -> Self {
        let clay = Vec4::new(0.6, 0.33, 0.2, 1.0);
        Self {
            colour: clay,
            emissive: Vec3::ZERO,
            metallic: 0.0,
            roughness: 0.45,
            normal_scale: 1.0,
            occlusion_strength: 1.0,
            cutoff: 0.0,
            is_blended: false,
            is_unlit: false,
            is_one_sided: false,
            textures: [None; 5],
            relief: None,
        }
    }
}
