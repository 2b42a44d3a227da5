//! OBJ's materials, as metallic-roughness ones.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use glam::{Affine2, Vec2, Vec3};
use image::{RgbaImage, imageops};

use super::statements::{first_word, name, statements, words};
use crate::formats::model::maps::{Files, Lift, Tile, read_pictures, read_relief, texture_of};
use crate::formats::model::{MAX_FILE_BYTES, Mapping, Material, Texture, Wrap, find_beside, pushed};
use crate::formats::{Progress, text, udim};

const UNREAD_MAPS: [&str; 7] = ["map_ks", "map_ns", "map_pr", "map_pm", "decal", "refl", "map_refl"];

pub struct Definition {
    pub name: String,
    /// By their keywords, in lower case.
    statements: HashMap<String, String>,
}

pub fn parse(text: &str) -> Vec<Definition> {
    let mut definitions = Vec::new();
    for statement in statements(text) {
        let (keyword, rest) = statement.split();
        if keyword == "newmtl" {
            definitions.push(Definition { name: name(rest).to_owned(), statements: HashMap::new() });
        } else if let Some(last) = definitions.last_mut().filter(|_| !name(rest).is_empty()) {
            last.statements.insert(keyword.into_owned(), rest.to_owned());
        }
    }
    definitions
}

/// The name of every picture, whether or not it is one that gets drawn.
pub fn pictures_named(text: &str) -> BTreeSet<String> {
    let named = statements(text).filter_map(|statement| {
        let (keyword, rest) = statement.split();
        let is_map = keyword.starts_with("map_") || ["bump", "norm", "disp", "decal", "refl"].contains(&&*keyword);
        Map::parse(rest).filter(|_| is_map).map(|map| [map.file, text::without_comment(map.file)].map(str::to_owned))
    });
    named.flatten().collect()
}

fn finite(word: &str) -> Option<f32> {
    text::number(word).map(|number| number as f32).filter(|number| number.is_finite())
}

/// A picture's file, with its options.
struct Map<'a> {
    file: &'a str,
    mapping: Mapping,
    strength: f32,
    lift: Lift,
}

impl<'a> Map<'a> {
    fn parse(statement: &'a str) -> Option<Self> {
        // Maya puts its options after the name.
        let late =
            [" -bm ", " -s ", " -o ", " -mm ", " -clamp "].iter().filter_map(|option| statement.find(option)).min();
        match late.filter(|_| !statement.starts_with('-')) {
            Some(at) => Some(Self { file: name(&statement[..at]), ..Self::after_options(&statement[at + 1..]) }),
            None => Some(Self::after_options(statement)).filter(|map| !map.file.is_empty()),
        }
    }

    fn after_options(mut rest: &'a str) -> Self {
        let (mut scale, mut offset, mut wrap, mut strength) = (Vec2::ONE, Vec2::ZERO, Wrap::Repeat, 1.0);
        let mut lift = Lift { channel: 0, base: 0.0, gain: 1.0 };
        loop {
            let (option, mut after) = first_word(rest);
            let mut numbers = |most: usize, absent: f32| {
                let mut next = || finite(first_word(after).0).inspect(|_| after = first_word(after).1);
                let found: Vec<_> = std::iter::from_fn(&mut next).take(most).collect();
                Vec2::from([0, 1].map(|k| found.get(k).copied().unwrap_or(absent)))
            };
            match option.to_ascii_lowercase().as_str() {
                "-s" => scale = numbers(3, 1.0),
                "-o" => offset = numbers(3, 0.0),
                "-bm" => strength = numbers(1, 1.0).x,
                "-mm" => (lift.base, lift.gain) = (numbers(1, 0.0).x, numbers(1, 1.0).x),
                "-t" | "-boost" | "-texres" => _ = numbers(3, 0.0),
                "-clamp" | "-blendu" | "-blendv" | "-cc" | "-imfchan" | "-type" | "-colorspace" => {
                    if option.eq_ignore_ascii_case("-clamp") && first_word(after).0.eq_ignore_ascii_case("on") {
                        wrap = Wrap::Clamp;
                    }
                    if option.eq_ignore_ascii_case("-imfchan") {
                        lift.channel =
                            ["r", "g", "b", "m"].iter().position(|&own| own == first_word(after).0).unwrap_or(0);
                    }
                    after = first_word(after).1;
                }
                _ => break,
            }
            rest = after;
        }
        // The file's v runs upward, and ours downward.
        let transform =
            Affine2::from_scale_angle_translation(scale, 0.0, Vec2::new(offset.x, 1.0 - scale.y - offset.y));
        let mapping = Mapping { transform, wrap: [wrap; 2], ..Mapping::default() };
        Self { file: name(rest), mapping, strength, lift }
    }
}

/// Programs write both normal maps and height maps as `bump`. A normal map is mostly blue.
fn looks_like_normals(picture: &RgbaImage) -> bool {
    let sum: Vec3 = picture.pixels().step_by(7).map(|pixel| Vec3::from([0, 1, 2].map(|k| f32::from(pixel[k])))).sum();
    sum.z > 1.25 * sum.x.max(sum.y)
}

/// Makes materials, and reads each of their pictures once.
pub struct Painter<'a> {
    obj: &'a Path,
    progress: &'a Progress,
    /// By the file of its colour, and of its opacity.
    known: HashMap<[Option<String>; 2], Option<Texture>>,
    known_reliefs: HashMap<String, usize>,
    pub pictures: Vec<RgbaImage>,
    pub reliefs: Vec<Vec<Tile>>,
    pub left_out: BTreeSet<String>,
}

impl<'a> Painter<'a> {
    pub fn new(obj: &'a Path, progress: &'a Progress) -> Self {
        let (known, known_reliefs, pictures, reliefs, left_out) = Default::default();
        Self { obj, progress, known, known_reliefs, pictures, reliefs, left_out }
    }

    fn files(&self, name: &str, library: &Path) -> Files {
        let find = |name: &str| find_beside(library, name).or_else(|| find_beside(self.obj, name));
        let spellings = [name, text::without_comment(name)].into_iter().map(|name| udim::files(name, find));
        let found = spellings.into_iter().find(|found| !found.is_empty()).unwrap_or_default();
        found.into_iter().map(|(number, path)| (number, text::read_bytes(&path, MAX_FILE_BYTES))).collect()
    }

    fn compose(&self, names: [Option<&str>; 2], library: &Path) -> Vec<(Option<u32>, RgbaImage)> {
        let read = |name| read_pictures(self.files(name, library), &text::quote(name), self.progress);
        let [mut tiles, masks] = names.map(|name| name.map(read).unwrap_or_default());
        if tiles.is_empty() {
            let white = |mask: &RgbaImage| RgbaImage::from_pixel(mask.width(), mask.height(), [255; 4].into());
            tiles.extend(masks.iter().map(|(number, mask)| (*number, white(mask))));
        }
        for (number, picture) in &mut tiles {
            let Some((_, mask)) = masks.iter().find(|mask| mask.0.is_none() || mask.0 == *number) else { continue };
            let channel = if mask.pixels().any(|pixel| pixel[3] < 255) { 3 } else { 1 };
            let mask = imageops::resize(mask, picture.width(), picture.height(), imageops::FilterType::Triangle);
            picture.pixels_mut().zip(mask.pixels()).for_each(|(pixel, mask)| pixel[3] = mask[channel]);
        }
        tiles
    }

    fn texture(&mut self, colour: Option<&Map>, opacity: Option<&Map>, library: &Path) -> Option<Texture> {
        let mapping = colour.or(opacity)?.mapping;
        let [colour, opacity] = [colour, opacity].map(|map| map.map(|map| map.file));
        // One picture for both has its opacity already.
        let files = [colour, opacity.filter(|_| opacity != colour)];
        let key = files.map(|file| file.map(|file| library.with_file_name(file).display().to_string()));
        if !self.known.contains_key(&key) {
            let texture = texture_of(self.compose(files, library), &mut self.pictures);
            self.known.insert(key.clone(), texture);
        }
        self.known[&key].map(|known| Texture { mapping: Mapping { tiles: known.mapping.tiles, ..mapping }, ..known })
    }

    fn relief(&mut self, statement: &str, library: &Path) -> Option<usize> {
        let (map, key) = (Map::parse(statement)?, format!("{} {statement}", library.display()));
        if !self.known_reliefs.contains_key(&key) {
            let tiles = read_relief(
                self.files(map.file, library),
                &text::quote(map.file),
                map.lift,
                map.mapping,
                self.progress,
            );
            self.known_reliefs.insert(key.clone(), pushed(&mut self.reliefs, tiles) as usize);
        }
        Some(self.known_reliefs[&key]).filter(|&number| !self.reliefs[number].is_empty())
    }

    /// One number stands for all three.
    fn numbers(&mut self, definition: &Definition, keyword: &str) -> Option<Vec3> {
        let found: Option<Vec<_>> = words(definition.statements.get(keyword)?).take(3).map(finite).collect();
        match found.as_deref() {
            Some(&[all]) => Some(Vec3::splat(all)),
            Some(&[red, green, blue]) => Some(Vec3::new(red, green, blue)),
            _ => {
                self.left_out.insert(format!("the {keyword} of the material {}", text::quote(&definition.name)));
                None
            }
        }
    }

    pub fn material(&mut self, definition: &Definition, library: &Path) -> Material {
        let map = |keyword: &str| Map::parse(definition.statements.get(keyword)?);
        let [diffuse, emissive, shininess, metallic, roughness, opacity] =
            ["kd", "ke", "ns", "pm", "pr", "d"].map(|keyword| self.numbers(definition, keyword));
        let (painted, cut_out) = (map("map_kd").or_else(|| map("map_ka")), map("map_d"));
        let colour = self.texture(painted.as_ref(), cut_out.as_ref(), library);
        let glow = self.texture(map("map_ke").as_ref(), None, library);
        let relief =
            ["norm", "map_kn", "map_bump", "bump"].into_iter().find_map(|keyword| Some((keyword, map(keyword)?)));
        let mut normals = self.texture(relief.as_ref().map(|relief| &relief.1), None, library);
        let may_be_heights = relief.as_ref().is_some_and(|relief| relief.0.ends_with("bump"));
        if normals.take_if(|normals| may_be_heights && !looks_like_normals(&self.pictures[normals.picture])).is_some() {
            self.left_out.insert("bump maps of heights".to_owned());
        }
        self.left_out.extend(UNREAD_MAPS.into_iter().filter(|keyword| map(keyword).is_some()).map(str::to_owned));
        // Some exporters write `d 0` for no transparency.
        let opacity =
            opacity.map(|opacity| opacity.x).filter(|&opacity| opacity > 0.0 && opacity < 1.0 && cut_out.is_none());
        let displacement = ["disp", "map_disp"].into_iter().find_map(|keyword| definition.statements.get(keyword));

        // Maya writes black where a picture takes the colour's place.
        let beside_picture = |colour: Option<Vec3>| colour.filter(|colour| *colour != Vec3::ZERO).unwrap_or(Vec3::ONE);
        let diffuse = diffuse.map(|colour| if colour.max_element() >= 2.0 { colour / 255.0 } else { colour });
        Material {
            colour: if painted.is_some() { beside_picture(diffuse) } else { diffuse.unwrap_or(Vec3::splat(0.8)) }
                .extend(opacity.unwrap_or(1.0)),
            emissive: if glow.is_some() { beside_picture(emissive) } else { emissive.unwrap_or_default() },
            metallic: metallic.unwrap_or_default().x,
            roughness: roughness
                .map_or((2.0 / (shininess.map_or(20.0, |ns| ns.x.max(0.0)) + 2.0)).powf(0.25), |pr| pr.x),
            normal_scale: relief.map_or(1.0, |relief| relief.1.strength),
            cutoff: if cut_out.is_some() { 0.5 } else { 0.0 },
            is_blended: opacity.is_some(),
            relief: displacement.and_then(|statement| self.relief(statement, library)),
            textures: [colour, None, normals, glow, None],
            ..Material::default()
        }
    }
}
