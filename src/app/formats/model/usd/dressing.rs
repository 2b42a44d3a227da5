//! What each corner of a mesh looks like: its material, and the primvars that this reads.

use glam::{Vec2, Vec4};

use super::materials::Materials;
use super::primvars::{Primvar, Rate};
use super::sources::{DISPLAY, Source};
use super::values::Values;
use crate::formats::model::{Material, Vertex, pushed};

/// One material's. Its primvars are numbers in the dressing's lists.
struct Use {
    material: Option<u32>,
    uvs: [Option<usize>; 2],
    colours: Option<Primvar>,
}

pub struct Dressing<'a> {
    source: &'a Source,
    uses: Vec<Use>,
    /// Each set of texture coordinates, and where it starts among the cage's.
    sets: Vec<(Primvar, u32)>,
    /// The first stands in for corners that have none.
    pub cage_uvs: Vec<[f32; 2]>,
    /// Colour and opacity.
    display: [Option<Primvar>; 2],
    is_see_through: bool,
}

fn upright(uv: Vec4) -> Vec2 {
    Vec2::new(uv.x, 1.0 - uv.y)
}

impl<'a> Dressing<'a> {
    pub fn new(values: &Values, source: &'a Source) -> Self {
        let (prim, counts) = (&source.prim, source.polygons.counts());
        let (mut sets, mut names, mut cage_uvs) = (Vec::new(), Vec::new(), vec![[0.0; 2]]);
        let mut set = |name: Option<String>| {
            if let Some(&(_, known)) = names.iter().find(|known: &&(_, _)| known.0 == name) {
                return known;
            }
            let named = name.as_ref().and_then(|name| values.primvar(prim, name, counts));
            let own = || source.polygons.normals_and_uvs.as_ref().map(|own| own[1].clone());
            let number = named.or_else(own).or_else(|| values.usual_uvs(prim, counts)).map(|uvs| {
                let first = cage_uvs.len() as u32;
                cage_uvs.extend(uvs.values.iter().map(|&uv| upright(uv).to_array()));
                pushed(&mut sets, (uvs, first)) as usize
            });
            names.push((name, number));
            number
        };
        let mut uses = Vec::new();
        for paint in &source.paints {
            let name = |k: usize| paint.as_ref().and_then(|paint| paint.uv_names.get(k).cloned());
            uses.push(Use {
                material: paint.as_ref().map(|paint| paint.number),
                uvs: [set(name(0).flatten()), name(1).and_then(&mut set)],
                colours: paint.as_ref().and_then(|paint| values.primvar(prim, paint.colour_name.as_ref()?, counts)),
            });
        }
        let display = DISPLAY.map(|name| values.primvar(prim, name, counts));
        let is_see_through = display[1].iter().flat_map(|own| &own.values).any(|opacity| opacity.x < 1.0);
        Self { source, uses, sets, cage_uvs, display, is_see_through }
    }

    /// Paints the `vertex` that is `at` a face, a point and a corner. Returns its number among the cage's uvs.
    pub fn dress(&self, vertex: &mut Vertex, at: [usize; 3], materials: &mut Materials) -> u32 {
        let own = &self.uses[self.source.face_paints[at[0]] as usize];
        let [first, second] = own.uvs.map(|set| set.map(|set| &self.sets[set]));
        [vertex.uv, vertex.second_uv] = [first, second].map(|set| set.map_or(Vec2::ZERO, |set| upright(set.0.at(at))));
        let [colour, opacity] = self.display.each_ref().map(|own| own.as_ref().map(|own| own.at(at)));
        let plain = colour.unwrap_or(Material::default().colour).with_w(opacity.map_or(1.0, |opacity| opacity.x));
        (vertex.material, vertex.colour) =
            match (own.material, self.display.iter().flatten().map(|own| own.rate as u8).max()) {
                (Some(material), _) => (material, own.colours.as_ref().map_or(Vec4::ONE, |own| own.at(at).with_w(1.0))),
                (None, None) => (0, Vec4::ONE),
                (None, Some(rate)) if rate <= Rate::ByFace as u8 => (materials.plain(plain, plain.w < 1.0), Vec4::ONE),
                (None, Some(_)) => (materials.plain(Vec4::ONE, self.is_see_through), plain),
            };
        first.map_or(0, |(uvs, first)| first + uvs.index(at))
    }
}
