//! A preview surface takes any channel of any file, scaled and biased. Our materials have glTF's layout.

use glam::Vec4;
use image::{RgbaImage, imageops};

use super::network::UvTexture;
use crate::formats::model::maps::read_pictures;
use crate::formats::{Progress, text};

/// One of our pictures.
#[derive(Clone, PartialEq)]
pub struct Recipe {
    /// Each channel's source, with the channel that is taken from it. One that has none is full.
    pub channels: [Option<UvTexture>; 4],
    /// Whether its red, green and blue are a colour.
    pub is_srgb: bool,
}

fn decode_srgb(x: f32) -> f32 {
    if x <= 0.04045 { x / 12.92 } else { ((x + 0.055) / 1.055).powf(2.4) }
}

fn encode_srgb(x: f32) -> f32 {
    if x <= 0.003_130_8 { 12.92 * x } else { 1.055 * x.powf(1.0 / 2.4) - 0.055 }
}

impl UvTexture {
    /// Its red, green and blue, or one channel thrice.
    pub fn three_channels(&self, is_rgb: bool) -> [Option<Self>; 3] {
        [0, 1, 2].map(|k| Some(Self { channel: if is_rgb { k } else { self.channel }, ..self.clone() }))
    }

    /// Takes a factor out of the scale and the bias, for the material to put back. What is left fits in a byte.
    pub fn take_factor(&mut self) -> Vec4 {
        let factor = self.bias.max(self.bias + self.scale).max(Vec4::splat(1e-9));
        (self.scale, self.bias) = (self.scale / factor, self.bias / factor);
        factor
    }

    /// What each byte becomes.
    fn table(&self, is_colour: bool) -> [u8; 256] {
        let is_encoded = self.channel < 3 && self.is_srgb.unwrap_or(is_colour);
        std::array::from_fn(|byte| {
            let stored = byte as f32 / 255.0;
            let linear = if is_encoded { decode_srgb(stored) } else { stored };
            let value = (linear * self.scale[self.channel] + self.bias[self.channel]).clamp(0.0, 1.0);
            (255.0 * if is_colour { encode_srgb(value) } else { value }).round() as u8
        })
    }
}

impl Recipe {
    pub fn sources(&self) -> impl Iterator<Item = &UvTexture> {
        self.channels.iter().flatten()
    }

    /// The picture, or its UDIM tiles. The first file that can be read gives the sizes.
    pub fn bake(&self, progress: &Progress) -> Vec<(Option<u32>, RgbaImage)> {
        let mut files: Vec<(&UvTexture, Vec<_>)> = Vec::new();
        for source in self.sources() {
            if !files.iter().any(|file| file.0.is_of_same_file(source)) {
                files.push((source, read_pictures(source.files(), &text::quote(&source.file), progress)));
            }
        }
        let tile = |&(number, ref first): &(Option<u32>, RgbaImage)| {
            let mut baked = RgbaImage::from_pixel(first.width(), first.height(), [255; 4].into());
            for (k, source) in self.channels.iter().enumerate().filter_map(|(k, own)| Some((k, own.as_ref()?))) {
                let mut tiles = files.iter().filter(|file| file.0.is_of_same_file(source)).flat_map(|file| &file.1);
                let Some((_, picture)) = tiles.find(|tile| tile.0.is_none() || tile.0 == number) else { continue };
                let resized = (picture.dimensions() != first.dimensions())
                    .then(|| imageops::resize(picture, first.width(), first.height(), imageops::FilterType::Triangle));
                let table = source.table(self.is_srgb && k < 3);
                for (pixel, given) in baked.pixels_mut().zip(resized.as_ref().unwrap_or(picture).pixels()) {
                    pixel[k] = table[usize::from(given[source.channel])];
                }
            }
            (number, baked)
        };
        files.iter().map(|file| &file.1).find(|tiles| !tiles.is_empty()).into_iter().flatten().map(tile).collect()
    }
}
