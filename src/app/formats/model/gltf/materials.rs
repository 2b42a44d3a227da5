//! A glTF file's materials and their pictures.

use std::collections::HashMap;

use anyhow::Result;
use glam::{Affine2, Vec2};
use gltf::json::material::AlphaMode;
use gltf::json::{self, Index};

use super::data::{Data, item, read_uri, valid};
use crate::formats::Progress;
use crate::formats::model::{Material, MeshModel};

/// Material k of the file becomes the model's k + 1; the first is for primitives that have none.
pub fn read(data: &Data, model: &mut MeshModel, progress: &Progress) -> Result<()> {
    let mut pictures = HashMap::new();
    model.materials.push(Material::default());
    for material in &data.root.materials {
        let mut picture = |texture: Option<Index<json::Texture>>| {
            let source = data.root.textures.get(texture?.value())?.source;
            *pictures.entry(source.value()).or_insert_with(|| {
                let bytes =
                    item(&data.root.images, source, "image").and_then(|image| match (image.buffer_view, &image.uri) {
                        (Some(view), _) => Ok(data.view(view)?.to_vec()),
                        (None, uri) => read_uri(uri.as_deref().unwrap_or_default(), data.path),
                    });
                model.add_picture(bytes, &format!("in image {}", source.value()), progress)
            })
        };
        let pbr = &material.pbr_metallic_roughness;
        let pictures = [
            pbr.base_color_texture.as_ref().map(|info| info.index),
            pbr.metallic_roughness_texture.as_ref().map(|info| info.index),
            material.normal_texture.as_ref().map(|info| info.index),
            material.emissive_texture.as_ref().map(|info| info.index),
            material.occlusion_texture.as_ref().map(|info| info.index),
        ]
        .map(&mut picture);
        let cutoff = match valid(&material.alpha_mode, "alpha mode")? {
            AlphaMode::Opaque => 0.0,
            AlphaMode::Mask => material.alpha_cutoff.unwrap_or_default().0,
            AlphaMode::Blend => 0.1,
        };
        model.materials.push(Material {
            colour: pbr.base_color_factor.0.into(),
            emissive: material.emissive_factor.0.into(),
            metallic: pbr.metallic_factor.0,
            roughness: pbr.roughness_factor.0,
            normal_scale: material.normal_texture.as_ref().map_or(1.0, |info| info.scale),
            cutoff,
            pictures,
        });
    }
    Ok(())
}

/// Which texture coordinates a material's colour uses, and how it moves them. Its other pictures follow suit.
pub fn mapping(material: Option<&json::Material>) -> (u32, Affine2) {
    let info = material.and_then(|material| material.pbr_metallic_roughness.base_color_texture.as_ref());
    let transform = info.and_then(|info| info.extensions.as_ref()?.texture_transform.as_ref());
    let moved = transform
        .map(|t| Affine2::from_scale_angle_translation(Vec2::from(t.scale.0), -t.rotation.0, Vec2::from(t.offset.0)));
    (info.map_or(0, |info| info.tex_coord), moved.unwrap_or_default())
}
