//! Colours: a bound `UsdPreviewSurface`'s plain values, or else `displayColor`.

use anyhow::Result;
use glam::Vec3;
use openusd::usd::Prim;

use super::Reader;
use crate::formats::model::Material;

pub fn bound_to(prim: &Prim) -> Result<Option<Prim>> {
    Ok(prim.relationship("material:binding").targets()?.into_iter().next().map(|path| prim.stage().prim(path)))
}

impl Reader {
    pub(super) fn plain_material(&mut self, colour: Vec3) -> u32 {
        self.remember(format!("{colour}"), Material { colour: colour.extend(1.0), ..Material::default() })
    }

    /// `None` if it is of a kind that is not read.
    pub(super) fn bound_material(&mut self, material: &Prim) -> Result<Option<u32>> {
        if let Some(&known) = self.materials.get(material.path().as_str()) {
            return Ok(Some(known));
        }
        let output = material.attribute("outputs:surface").connections()?.into_iter().next();
        let shader = output.map(|path| material.stage().prim(path.prim_path()));
        let is_preview =
            |shader: &Prim| self.values.word(shader, "info:id").ok().flatten().as_deref() == Some("UsdPreviewSurface");
        let Some(shader) = shader.filter(is_preview) else {
            self.left_out.insert(format!("the material {}", material.path()));
            return Ok(None);
        };
        let mut input = |name: &str, absent: f32| -> Result<Vec3> {
            // An input may lead to one of the material's own, or to a texture.
            let source = shader.attribute(name).connections()?.into_iter().next();
            let values =
                match source.as_ref().and_then(|path| Some((path.prim_path(), path.as_str().rsplit_once('.')?.1))) {
                    Some((owner, name)) => self.values.vectors(&shader.stage().prim(owner), name)?,
                    None => self.values.vectors(&shader, name)?,
                };
            if source.is_some() && values.is_empty() {
                self.left_out.insert("textures".to_owned());
            }
            let unread = if source.is_some() && name == "inputs:diffuseColor" { 0.6 } else { absent };
            Ok(values.first().copied().filter(|value| value.is_finite()).unwrap_or(Vec3::splat(unread)))
        };
        let read = Material {
            colour: input("inputs:diffuseColor", 0.18)?.extend(1.0),
            emissive: input("inputs:emissiveColor", 0.0)?,
            metallic: input("inputs:metallic", 0.0)?.x,
            roughness: input("inputs:roughness", 0.5)?.x,
            ..Material::default()
        };
        if input("inputs:opacity", 1.0)?.x < 1.0 {
            self.left_out.insert("transparency".to_owned());
        }
        Ok(Some(self.remember(material.path().to_string(), read)))
    }

    fn remember(&mut self, key: String, material: Material) -> u32 {
        *self.materials.entry(key).or_insert_with(|| {
            self.model.materials.push(material);
            self.model.materials.len() as u32 - 1
        })
    }
}
