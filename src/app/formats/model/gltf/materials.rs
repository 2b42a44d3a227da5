//! A glTF file's materials and their pictures.

use std::collections::{BTreeSet, HashMap};

use anyhow::Context;
use glam::{Affine2, DVec2, DVec3, DVec4};
use image::RgbaImage;
use serde_json::Value;

use super::data::{Data, read_uri};
use super::document::{items, numbers};
use crate::formats::Progress;
use crate::formats::model::maps::{read_pictures, texture_of};
use crate::formats::model::{Mapping, Material, Texture, Wrap};

/// Which of a primitive's texture coordinates its vertices get. The first are moved as the colour's are, so that a
/// displacement map lies as the colour does.
#[derive(Clone, Copy, Default)]
pub struct Coordinates {
    pub first: u32,
    pub transform: Affine2,
    pub second: Option<u32>,
}

#[derive(Default)]
pub struct Materials {
    /// The first is for primitives that have none; the file's follow.
    pub list: Vec<Material>,
    pub coordinates: Vec<Coordinates>,
    pub pictures: Vec<RgbaImage>,
    pub left_out: BTreeSet<String>,
    /// By their image, and whether they are crisp.
    known: HashMap<(u64, bool), Option<usize>>,
}

fn number(value: &Value, absent: f32) -> f32 {
    value.as_f64().map_or(absent, |number| number as f32)
}

fn at<'a>(list: &'a Value, index: &Value) -> &'a Value {
    &list[index.as_u64().map_or(usize::MAX, |index| index as usize)]
}

/// A texture's set of coordinates, and how it moves them.
fn placement(info: &Value) -> (u32, Affine2) {
    let moved = &info["extensions"]["KHR_texture_transform"];
    let pair = |key: &str, absent| DVec2::from(numbers(&moved[key], [absent; 2])).as_vec2();
    let transform = Affine2::from_scale_angle_translation(
        pair("scale", 1.0),
        -number(&moved["rotation"], 0.0),
        pair("offset", 0.0),
    );
    (moved["texCoord"].as_u64().or(info["texCoord"].as_u64()).unwrap_or(0) as u32, transform)
}

impl Materials {
    pub fn read(data: &Data, written: &Value, progress: &Progress) -> Self {
        let mut materials =
            Self { list: vec![Material::default()], coordinates: vec![Coordinates::default()], ..Self::default() };
        items(&written["materials"]).iter().for_each(|material| materials.add(material, data, written, progress));
        materials
    }

    fn add(&mut self, material: &Value, data: &Data, written: &Value, progress: &Progress) {
        let (pbr, extensions) = (&material["pbrMetallicRoughness"], &material["extensions"]);
        let glossy = &extensions["KHR_materials_pbrSpecularGlossiness"];
        let (factor, picture, finish, metallic, roughness) = if glossy.is_object() {
            self.left_out.insert("specular colours".to_owned());
            // A picture's gloss is not read, and the factor beside one is only its greatest.
            let gloss = number(&glossy["glossinessFactor"], 1.0)
                * if glossy["specularGlossinessTexture"].is_null() { 1.0 } else { 0.5 };
            (&glossy["diffuseFactor"], &glossy["diffuseTexture"], &Value::Null, 0.0, 1.0 - gloss)
        } else {
            let [metallic, roughness] = ["metallicFactor", "roughnessFactor"].map(|key| number(&pbr[key], 1.0));
            (&pbr["baseColorFactor"], &pbr["baseColorTexture"], &pbr["metallicRoughnessTexture"], metallic, roughness)
        };
        let infos =
            [picture, finish, &material["normalTexture"], &material["emissiveTexture"], &material["occlusionTexture"]];
        let (first, transform) = infos.into_iter().find(|info| info.is_object()).map(placement).unwrap_or_default();
        let transform = if transform.matrix2.determinant().is_normal() { transform } else { Affine2::IDENTITY };
        let mut coordinates = Coordinates { first, transform, second: None };
        let textures = infos.map(|info| {
            let texture = self.texture(at(&written["textures"], &info["index"]), data, written, progress)?;
            let (set, own) = placement(info);
            if set != first && set != *coordinates.second.get_or_insert(set) {
                self.left_out.insert("textures on a third set of coordinates".to_owned());
                return None;
            }
            let transform = match set == first {
                true if own == transform => Affine2::IDENTITY,
                true => own * transform.inverse(),
                false => own,
            };
            Some(Texture { mapping: Mapping { transform, uses_second_uv: set != first, ..texture.mapping }, ..texture })
        });
        let cutoff = match material["alphaMode"].as_str() {
            Some("MASK") => number(&material["alphaCutoff"], 0.5),
            _ => 0.0,
        };
        let strength = number(&extensions["KHR_materials_emissive_strength"]["emissiveStrength"], 1.0);
        self.coordinates.push(coordinates);
        self.list.push(Material {
            colour: DVec4::from(numbers(factor, [1.0; 4])).as_vec4(),
            emissive: strength * DVec3::from(numbers(&material["emissiveFactor"], [0.0; 3])).as_vec3(),
            metallic,
            roughness,
            normal_scale: number(&material["normalTexture"]["scale"], 1.0),
            occlusion_strength: number(&material["occlusionTexture"]["strength"], 1.0),
            cutoff,
            is_blended: material["alphaMode"] == "BLEND",
            is_unlit: extensions["KHR_materials_unlit"].is_object(),
            is_one_sided: material["doubleSided"] != true,
            textures,
            relief: None,
        });
    }

    fn texture(&mut self, texture: &Value, data: &Data, written: &Value, progress: &Progress) -> Option<Texture> {
        // glTF has OpenGL's numbers.
        const NEAREST: u64 = 9728;
        const CLAMP_TO_EDGE: u64 = 33071;
        const MIRRORED_REPEAT: u64 = 33648;
        let source = texture["source"].as_u64().or(texture["extensions"]["EXT_texture_webp"]["source"].as_u64())?;
        let sampler = at(&written["samplers"], &texture["sampler"]);
        let wrap = ["wrapS", "wrapT"].map(|key| match sampler[key].as_u64() {
            Some(CLAMP_TO_EDGE) => Wrap::Clamp,
            Some(MIRRORED_REPEAT) => Wrap::Mirror,
            _ => Wrap::Repeat,
        });
        let is_crisp = sampler["magFilter"] == NEAREST;
        let picture = *self.known.entry((source, is_crisp)).or_insert_with(|| {
            let image = data.root.images.get(source as usize).context("there is no such image");
            let bytes = image.and_then(|image| match (image.buffer_view, &image.uri) {
                (Some(view), _) => Ok(data.view(view)?.to_vec()),
                (None, uri) => read_uri(uri.as_deref().unwrap_or_default(), data.path),
            });
            let read = read_pictures(vec![(None, bytes)], &format!("in image {source}"), progress);
            texture_of(read, &mut self.pictures).map(|texture| texture.picture)
        });
        Some(Texture { picture: picture?, mapping: Mapping { wrap, is_crisp, ..Mapping::default() } })
    }
}
