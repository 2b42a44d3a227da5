//! A model's materials and instances, as files hold them.

use std::collections::BTreeMap;

use anyhow::Result;
use glam::{Mat4, Vec2};
use image::RgbaImage;

use crate::formats::Mesh;
use crate::formats::model::{Mapping, Material, Texture, Wrap};

pub struct Dressing {
    /// For each instance, its shape and its transform.
    pub copies: Vec<(usize, Mat4)>,
    /// For each shape.
    pub face_materials: Vec<Vec<u32>>,
    pub materials: Vec<Material>,
    pub pictures: Vec<RgbaImage>,
}

/// A material's number, and a UDIM tile's from 0. Neither OBJ nor glTF has tiles, so each gets a material of its own.
pub type Coat = (u32, u32);

impl Dressing {
    /// The numbers of a mesh's triangles, by their coats.
    pub fn coats(&self, mesh: &Mesh) -> BTreeMap<Coat, Vec<usize>> {
        let mut coats = BTreeMap::<_, Vec<_>>::new();
        for (triangle, corners) in mesh.labels.as_chunks::<3>().0.iter().enumerate() {
            let number = self.face_materials[self.copies[corners[0].copy as usize].0][corners[0].face as usize];
            let middle = corners.iter().map(|corner| corner.uv).sum::<Vec2>() / 3.0;
            let is_tiled = self.materials[number as usize].textures.iter().flatten().any(|own| own.mapping.tiles != 0);
            let tile = (middle.x.floor() + 10.0 * (1.0 - middle.y).floor()).min(127.0) as u32;
            coats.entry((number, if is_tiled { tile } else { 0 })).or_default().push(triangle);
        }
        coats
    }

    /// With no tiles, and no texture on a second set of coordinates.
    pub fn material(&self, (number, tile): Coat) -> Material {
        let own = |texture: Texture| match texture.mapping.tiles {
            _ if texture.mapping.uses_second_uv => None,
            0 => Some(texture),
            tiles => (tiles >> tile & 1 == 1).then(|| {
                let shift = glam::Affine2::from_translation(Vec2::new(-((tile % 10) as f32), (tile / 10) as f32));
                let mapping = Mapping {
                    transform: shift * texture.mapping.transform,
                    wrap: [Wrap::Clamp; 2],
                    tiles: 0,
                    ..texture.mapping
                };
                Texture { picture: texture.picture + (tiles & ((1 << tile) - 1)).count_ones() as usize, mapping }
            }),
        };
        let material = self.materials[number as usize];
        Material { textures: material.textures.map(|texture| texture.and_then(own)), ..material }
    }

    pub fn png(&self, picture: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.pictures[picture].write_with_encoder(image::codecs::png::PngEncoder::new(&mut bytes))?;
        Ok(bytes)
    }
}

pub fn name_of((number, tile): Coat) -> String {
    if tile == 0 { format!("material_{number}") } else { format!("material_{number}_{}", 1001 + tile) }
}
