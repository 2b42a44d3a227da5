//! The pictures and the displacement that a material names: one file, or a UDIM set.

use anyhow::Result;
use glam::{Affine2, Vec2};
use image::RgbaImage;
use patchwave::Space;

use super::{Mapping, Texture, Wrap};
use crate::formats::channels::Channels;
use crate::formats::{Progress, picture, udim};

/// Each file's UDIM number, if it has one, and its bytes.
pub type Files = Vec<(Option<u32>, Result<Vec<u8>>)>;

pub enum Texels {
    Heights(Vec<f32>),
    Vectors(Vec<[f32; 3]>, Space),
}

pub struct Tile {
    pub size: [u32; 2],
    pub texels: Texels,
    /// The texture coordinates of its top left corner and of its bottom right.
    pub corners: [Vec2; 2],
    pub repeats: bool,
}

impl Tile {
    /// A UDIM tile, or with no number a map that repeats.
    pub fn new(number: Option<u32>, size: [u32; 2], texels: Texels) -> Self {
        let count = number.map_or(0, |number| number - udim::NUMBERS.start());
        let corner = Vec2::new((count % 10) as f32, -((count / 10) as f32));
        Self { size, texels, corners: [corner, corner + 1.0], repeats: number.is_none() }
    }

    pub fn numbers(&mut self) -> &mut [f32] {
        match &mut self.texels {
            Texels::Heights(heights) => heights,
            Texels::Vectors(vectors, _) => vectors.as_flattened_mut(),
        }
    }
}

/// What cannot be read is left out with a notice; the model is still worth seeing.
fn each<T>(
    files: Files,
    name: &str,
    progress: &Progress,
    decode: impl Fn(&[u8]) -> Result<T>,
) -> Vec<(Option<u32>, T)> {
    progress.report("Reading textures", 0.6);
    if files.is_empty() {
        progress.notice(format!("leaving out the texture {name}: there is no such file"));
    }
    let read = |(number, bytes): (Option<u32>, Result<Vec<u8>>)| {
        let tile = number.map_or(String::new(), |number| format!(", tile {number}"));
        let tell = |error: &_| progress.notice(format!("leaving out the texture {name}{tile}: {error:#}"));
        Some((number, bytes.and_then(|bytes| decode(&bytes)).inspect_err(tell).ok()?))
    };
    files.into_iter().filter_map(read).collect()
}

pub fn read_pictures(files: Files, name: &str, progress: &Progress) -> Vec<(Option<u32>, RgbaImage)> {
    each(files, name, progress, |bytes| Ok(picture::decode_whole(bytes)?.into_rgba8()))
}

/// Moves `tiles` to the end of a model's `pictures`.
pub fn texture_of(tiles: Vec<(Option<u32>, RgbaImage)>, pictures: &mut Vec<RgbaImage>) -> Option<Texture> {
    let (picture, numbers) = (pictures.len(), tiles.iter().flat_map(|tile| tile.0));
    let mapping =
        Mapping { tiles: numbers.map(|number| 1 << (number - udim::NUMBERS.start())).sum(), ..Mapping::default() };
    pictures.extend(tiles.into_iter().map(|tile| tile.1));
    (pictures.len() > picture).then_some(Texture { picture, mapping })
}

/// How a material turns a texel into a height.
#[derive(Clone, Copy, Debug)]
pub struct Lift {
    pub channel: usize,
    pub base: f32,
    pub gain: f32,
}

pub fn read_relief(files: Files, name: &str, lift: Lift, mapping: Mapping, progress: &Progress) -> Vec<Tile> {
    let is_square = mapping.transform.matrix2.x_axis.y == 0.0 && mapping.transform.matrix2.y_axis.x == 0.0;
    let is_sound = is_square && mapping.transform.matrix2.determinant().is_normal();
    if !is_sound || mapping.wrap.contains(&Wrap::Mirror) {
        progress.notice(format!("the displacement {name} is laid on with no turning or mirroring"));
    }
    let from_map = if is_sound { mapping.transform.inverse() } else { Affine2::IDENTITY };
    let tile = |(number, channels): (_, Channels)| {
        let (size, mut heights) = (channels.size, channels.into_plane(lift.channel));
        heights.iter_mut().for_each(|height| *height = (lift.base + lift.gain * *height).clamp(-1e12, 1e12));
        let tile = Tile::new(number, size, Texels::Heights(heights));
        let corners = tile.corners.map(|corner| from_map.transform_point2(corner));
        Tile {
            corners: if tile.repeats || corners[0].cmplt(corners[1]).all() { corners } else { tile.corners },
            ..tile
        }
    };
    each(files, name, progress, Channels::decode).into_iter().map(tile).collect()
}
