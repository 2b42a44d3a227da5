//! A bound `UsdPreviewSurface`, or else a plain colour.

use std::collections::HashMap;
use std::rc::Rc;

use glam::{Vec3, Vec4};
use openusd::usd::Prim;

use super::network::UvTexture;
use super::textures::Recipe;
use super::values::Values;
use crate::formats::model::maps::{Lift, Texels, Tile, read_relief, texture_of};
use crate::formats::model::{Mapping, Material, MeshModel, Texture, pushed};
use crate::formats::{Progress, text};

/// A material, and the primvars that it reads.
#[derive(Default)]
pub struct Paint {
    pub number: u32,
    /// Its first and second texture coordinates. `Some(None)` is a mesh's usual ones.
    pub uv_names: Vec<Option<String>>,
    pub colour_name: Option<String>,
    pub displaces: bool,
}

/// Until the stage has been read, a texture's `picture` is the number of its recipe.
pub struct Materials {
    list: Vec<Material>,
    recipes: Vec<Recipe>,
    /// A texture, or a height that is the same everywhere.
    reliefs: Vec<Result<UvTexture, f32>>,
    /// By their paths. `None` for one of a kind that is not read.
    bound: HashMap<String, Option<Rc<Paint>>>,
    /// By the bits of their colours, and whether they are blended.
    plain: HashMap<([u32; 4], bool), u32>,
}

fn number_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|known| *known == item).unwrap_or_else(|| pushed(list, item) as usize)
}

/// One `UsdPreviewSurface`.
struct Surface<'a> {
    values: &'a Values,
    shader: Prim,
}

impl<'a> Surface<'a> {
    fn of(values: &'a Values, material: &Prim, output: &str) -> Option<Self> {
        let shader = values.follow(material, output).prim;
        (values.shader_id(&shader) == "UsdPreviewSurface").then_some(Self { values, shader })
    }

    /// An input's value, and the texture that this multiplies.
    fn input(&self, name: &str, absent: f32) -> (Vec4, Option<UvTexture>) {
        let (values, end) = (self.values, self.values.follow(&self.shader, &format!("inputs:{name}")));
        if let Some(mut texture) = values.uv_texture(&end) {
            let factor = if ["normal", "displacement"].contains(&name) { Vec4::ONE } else { texture.take_factor() };
            return (
                if end.name == "outputs:rgb" { factor } else { Vec4::splat(factor[texture.channel]) },
                Some(texture),
            );
        }
        let is_read = name == "diffuseColor" && values.primvar_read_by(&end.prim).is_some();
        if end.name.starts_with("outputs:") && !is_read {
            values.leave_out(format_args!("the shader {}", end.prim.path()));
        }
        let own = || values.row(&self.shader, &format!("inputs:{name}")).map(|row| row.as_vec4());
        let value = if is_read { Some(Vec4::ONE) } else { values.input(&self.shader, name).or_else(own) };
        (value.unwrap_or(Vec4::splat(absent)), None)
    }

    fn three_channels(&self, name: &str, texture: Option<UvTexture>) -> [Option<UvTexture>; 3] {
        let is_rgb = self.values.follow(&self.shader, &format!("inputs:{name}")).name == "outputs:rgb";
        texture.map(|texture| texture.three_channels(is_rgb)).unwrap_or_default()
    }

    /// In the order of a material's textures.
    fn read(&self) -> (Material, [Recipe; 5]) {
        let [colour, opacity, metallic, roughness, normal, emissive, occlusion, threshold] = [
            ("diffuseColor", 0.18),
            ("opacity", 1.0),
            ("metallic", 0.0),
            ("roughness", 0.5),
            ("normal", 0.0),
            ("emissiveColor", 0.0),
            ("occlusion", 1.0),
            ("opacityThreshold", 0.0),
        ]
        .map(|(name, absent)| self.input(name, absent));
        let material = Material {
            colour: colour.0.with_w(opacity.0.x),
            emissive: emissive.0.truncate(),
            metallic: metallic.0.x,
            roughness: roughness.0.x,
            cutoff: threshold.0.x.max(0.0),
            is_blended: threshold.0.x <= 0.0 && (opacity.0.x < 1.0 || opacity.1.is_some()),
            ..Material::default()
        };
        // Ours run from 0 to 1. Exporters often forget the scale and the bias that take them from there.
        let normal = normal.1.map(|own| match own.bias == Vec4::ZERO {
            true => UvTexture { scale: Vec4::ONE, ..own },
            false => UvTexture { scale: 0.5 * own.scale, bias: 0.5 * own.bias + 0.5, ..own },
        });
        let recipe =
            |[red, green, blue]: [_; 3], alpha, is_srgb| Recipe { channels: [red, green, blue, alpha], is_srgb };
        let recipes = [
            recipe(self.three_channels("diffuseColor", colour.1), opacity.1, true),
            recipe([None, roughness.1, metallic.1], None, false),
            recipe(self.three_channels("normal", normal), None, false),
            recipe(self.three_channels("emissiveColor", emissive.1), None, true),
            recipe([occlusion.1, None, None], None, false),
        ];
        (material, recipes)
    }
}

impl Materials {
    pub fn new() -> Self {
        let (recipes, reliefs, bound, plain) = Default::default();
        Self { list: vec![Material::default()], recipes, reliefs, bound, plain }
    }

    pub fn plain(&mut self, colour: Vec4, is_blended: bool) -> u32 {
        let add = || pushed(&mut self.list, Material { colour, is_blended, ..Material::default() });
        *self.plain.entry((colour.to_array().map(f32::to_bits), is_blended)).or_insert_with(add)
    }

    /// `key` is the same for the copies of one material in many instances.
    pub fn bound(&mut self, values: &Values, material: &Prim, key: String) -> Option<Rc<Paint>> {
        if !self.bound.contains_key(&key) {
            let paint = self.read(values, material).map(Rc::new);
            paint.is_none().then(|| values.leave_out(format_args!("the material {}", material.path())));
            self.bound.insert(key.clone(), paint);
        }
        self.bound[&key].clone()
    }

    fn read(&mut self, values: &Values, prim: &Prim) -> Option<Paint> {
        let surface = Surface::of(values, prim, "outputs:surface")?;
        let (mut material, recipes) = surface.read();
        let lifting = Surface::of(values, prim, "outputs:displacement");
        let (height, relief) = lifting.as_ref().unwrap_or(&surface).input("displacement", 0.0);
        let mut uv_names: Vec<_> = relief.iter().map(|texture| texture.uv_name.clone()).collect();
        let relief = relief.ok_or(height.x);
        material.relief = (relief != Err(0.0)).then(|| number_in(&mut self.reliefs, relief));
        material.textures = recipes.map(|recipe| {
            let first = recipe.sources().next()?;
            let set = number_in(&mut uv_names, first.uv_name.clone());
            if set > 1 {
                values.leave_out("textures on a third set of coordinates");
                return None;
            }
            if let Some(other) =
                recipe.sources().find(|own| (own.mapping, &own.uv_name) != (first.mapping, &first.uv_name))
            {
                let [own, first] = [other, first].map(|texture| text::quote(&texture.file));
                values.leave_out(format_args!("the mapping of {own}, which lies as {first} does"));
            }
            let mapping = Mapping { uses_second_uv: set == 1, ..first.mapping };
            Some(Texture { picture: number_in(&mut self.recipes, recipe), mapping })
        });
        let colour_name = values.primvar_read_by(&values.follow(&surface.shader, "inputs:diffuseColor").prim);
        let displaces = material.relief.is_some();
        Some(Paint { number: pushed(&mut self.list, material), uv_names, colour_name, displaces })
    }

    /// Reads the files that they name.
    pub fn finish(mut self, model: &mut MeshModel, progress: &Progress) {
        let baked: Vec<_> =
            self.recipes.iter().map(|own| texture_of(own.bake(progress), &mut model.pictures)).collect();
        let tiles = |relief: &Result<UvTexture, f32>| match relief {
            Ok(own) => {
                let lift = Lift { channel: own.channel, base: own.bias[own.channel], gain: own.scale[own.channel] };
                read_relief(own.files(), &text::quote(&own.file), lift, own.mapping, progress)
            }
            Err(height) => vec![Tile::new(None, [2, 2], Texels::Heights(vec![*height; 4]))],
        };
        model.reliefs = self.reliefs.iter().map(tiles).collect();
        for material in &mut self.list {
            let had = material.textures.map(|texture| texture.is_some());
            material.textures = material.textures.map(|texture| {
                let (mapping, baked) = (texture?.mapping, baked[texture?.picture]?);
                Some(Texture { mapping: Mapping { tiles: baked.mapping.tiles, ..mapping }, ..baked })
            });
            // The factor of a picture that is missing is only its greatest value.
            let is_lost = |slot: usize| had[slot] && material.textures[slot].is_none();
            material.metallic *= if is_lost(1) { 0.0 } else { 1.0 };
            material.emissive = if is_lost(3) { Vec3::ZERO } else { material.emissive };
            let is_clear =
                |own: Texture| own.mapping.tiles != 0 || model.pictures[own.picture].pixels().any(|p| p[3] < 255);
            material.is_blended &= material.colour.w < 1.0 || material.textures[0].map_or(!had[0], is_clear);
            material.relief.take_if(|&mut number| model.reliefs[number].is_empty());
        }
        model.materials = self.list;
    }
}
