//! A material's network of shaders: where an input leads, and what a `UsdUVTexture` says.

use std::path::Path;

use glam::{Affine2, Vec2, Vec4};
use openusd::ar::{DefaultResolver, ResolvedPath, Resolver};
use openusd::sdf::Value;
use openusd::usd::Prim;

use super::values::Values;
use crate::formats::model::maps::Files;
use crate::formats::model::{Mapping, Wrap, find_beside};
use crate::formats::udim;

const MOST_CONNECTIONS: usize = 64;

/// Where an input's connections end.
pub struct End {
    pub prim: Prim,
    /// Of one of its outputs, or of an input that has a value.
    pub name: String,
}

#[derive(Clone, PartialEq)]
pub struct UvTexture {
    pub file: String,
    /// The layer that names it.
    pub layer: String,
    /// The first channel that is used. 0 is red.
    pub channel: usize,
    pub scale: Vec4,
    pub bias: Vec4,
    /// `None` if the file is to say.
    pub is_srgb: Option<bool>,
    pub mapping: Mapping,
    /// The primvar that lays it on.
    pub uv_name: Option<String>,
}

impl Values {
    pub fn shader_id(&self, prim: &Prim) -> String {
        self.word(prim, "info:id").unwrap_or_default()
    }

    /// Follows connections through materials and node graphs.
    pub fn follow(&self, prim: &Prim, name: &str) -> End {
        let next = |end: &End| {
            let sources = self.unless_flawed(&end.prim, &end.name, end.prim.attribute(&*end.name).connections())?;
            let (owner, name) = sources.first()?.split_property()?;
            Some(End { prim: prim.stage().prim(owner), name: name.to_owned() })
        };
        let first = || End { prim: prim.clone(), name: name.to_owned() };
        let chain: Vec<_> = std::iter::successors(Some(first()), next).take(MOST_CONNECTIONS).collect();
        // An input that leads to one with no value keeps its own.
        let gives = |end: &End| end.name.starts_with("outputs:") || self.get(&end.prim, &end.name).is_some();
        chain.into_iter().rfind(gives).unwrap_or_else(first)
    }

    pub fn input(&self, shader: &Prim, name: &str) -> Option<Vec4> {
        let end = self.follow(shader, &format!("inputs:{name}"));
        self.row(&end.prim, &end.name).map(|row| row.as_vec4()).filter(|row| row.is_finite())
    }

    fn input_word(&self, shader: &Prim, name: &str) -> Option<String> {
        let end = self.follow(shader, &format!("inputs:{name}"));
        self.word(&end.prim, &end.name)
    }

    /// The attribute that a shader reads, if it is a `UsdPrimvarReader`.
    pub fn primvar_read_by(&self, shader: &Prim) -> Option<String> {
        let name = self.shader_id(shader).starts_with("UsdPrimvarReader").then(|| self.input_word(shader, "varname"));
        Some(format!("primvars:{}", name??))
    }

    /// `None` if it is no `UsdUVTexture`, or names no file.
    pub fn uv_texture(&self, End { prim: shader, name: output }: &End) -> Option<UvTexture> {
        let file = (self.shader_id(shader) == "UsdUVTexture").then(|| self.follow(shader, "inputs:file"))?;
        let Some(Value::AssetPath(asset)) = self.get(&file.prim, &file.name) else { return None };
        let layers = file.prim.attribute(&*file.name).property_stack().unwrap_or_default();
        let has_value = |(layer, path): &(String, _)| {
            let found = |field| shader.stage().layer(layer)?.data().try_field(path, field).ok()?.map(drop);
            found("default").or_else(|| found("timeSamples")).is_some()
        };
        let wrap = ["wrapS", "wrapT"].map(|name| match self.input_word(shader, name).as_deref() {
            Some("clamp" | "black") => Wrap::Clamp,
            Some("mirror") => Wrap::Mirror,
            _ => Wrap::Repeat,
        });
        let (transform, uv_name) = self.coordinates(shader);
        Some(UvTexture {
            file: Some(asset.asset_path().to_owned()).filter(|file| !file.is_empty())?,
            layer: layers.into_iter().find(has_value).map(|found| found.0).unwrap_or_default(),
            channel: ["outputs:g", "outputs:b", "outputs:a"].iter().position(|own| own == output).map_or(0, |k| k + 1),
            scale: self.input(shader, "scale").unwrap_or(Vec4::ONE),
            bias: self.input(shader, "bias").unwrap_or(Vec4::ZERO),
            is_srgb: self.input_word(shader, "sourceColorSpace").filter(|own| own != "auto").map(|own| own == "sRGB"),
            mapping: Mapping { transform, wrap, ..Mapping::default() },
            uv_name,
        })
    }

    /// How a texture's `st` is moved, and the primvar that it starts as.
    fn coordinates(&self, texture: &Prim) -> (Affine2, Option<String>) {
        let (mut source, mut moved) = (self.follow(texture, "inputs:st").prim, Affine2::IDENTITY);
        for _ in 0..MOST_CONNECTIONS {
            if self.shader_id(&source) != "UsdTransform2d" {
                break;
            }
            let input = |name, absent| self.input(&source, name).map_or(Vec2::splat(absent), |v| Vec2::new(v.x, v.y));
            let angle = input("rotation", 0.0).x.to_radians();
            moved *= Affine2::from_scale_angle_translation(input("scale", 1.0), angle, input("translation", 0.0));
            source = self.follow(&source, "inputs:in").prim;
        }
        // USD's t runs upward.
        let flip = Affine2::from_cols(Vec2::X, Vec2::NEG_Y, Vec2::Y);
        (flip * moved * flip, self.primvar_read_by(&source))
    }
}

impl UvTexture {
    pub fn is_of_same_file(&self, other: &Self) -> bool {
        (&self.file, &self.layer) == (&other.file, &other.layer)
    }

    /// They may lie within a `.usdz`.
    pub fn files(&self) -> Files {
        let resolver = DefaultResolver::new();
        let is_package = crate::output::extension(Path::new(&self.layer)) == "usdz";
        let open = |name: &str| {
            let packed = || openusd::ar::join_package_relative_path(&self.layer, name.trim_start_matches("./"));
            let anchored = || resolver.create_identifier(name, Some(&ResolvedPath::new(&self.layer)));
            let within = resolver.open_asset(&ResolvedPath::new(if is_package { packed() } else { anchored() })).ok();
            within.or_else(|| resolver.open_asset(&ResolvedPath::new(find_beside(self.layer.as_ref(), name)?)).ok())
        };
        udim::files(&self.file, open).into_iter().map(|(number, mut asset)| (number, read(&mut *asset))).collect()
    }
}

fn read(asset: &mut dyn openusd::ar::Asset) -> anyhow::Result<Vec<u8>> {
    let (size, most) = (asset.size()?, crate::formats::model::MAX_FILE_BYTES);
    anyhow::ensure!(size <= most, "it has {size} bytes, and the limit is {most}");
    let mut bytes = Vec::new();
    // A device has no size, and no end.
    std::io::Read::read_to_end(&mut std::io::Read::take(asset, size), &mut bytes)?;
    Ok(bytes)
}
