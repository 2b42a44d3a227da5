//! A picture's channels as numbers, at their full precision and with no gamma.

use anyhow::{Result, ensure};
use image::DynamicImage;

use super::guard::guarded;
use super::{height_map, picture, tiff_file};

pub struct Channels {
    pub size: [u32; 2],
    /// Red, green, blue and any alpha; or one alone. Whole numbers run from 0 to 1.
    pub planes: Vec<Vec<f32>>,
    pub is_float: bool,
}

impl Channels {
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let mut channels = guarded(|| match image::guess_format(bytes) {
            Ok(image::ImageFormat::OpenExr) => height_map::exr_planes(bytes),
            _ if tiff_file::is_tiff(bytes) => tiff_file::planes(bytes, picture::check_size),
            _ => Ok(Self::of(&picture::decode_whole(bytes)?)),
        })?;
        let is_whole = |plane: &Vec<f32>| plane.len() == channels.size[0] as usize * channels.size[1] as usize;
        ensure!(channels.planes.iter().all(is_whole), "it is cut off, or its channels differ in size");
        channels.planes.iter_mut().flatten().filter(|number| !number.is_finite()).for_each(|number| *number = 0.0);
        Ok(channels)
    }

    fn of(picture: &DynamicImage) -> Self {
        let colour = picture.color();
        let (each, count) = (usize::from(colour.bytes_per_pixel()), usize::from(colour.channel_count()));
        let number = |bytes: &[u8]| match *bytes {
            [low, high] => f32::from(u16::from_ne_bytes([low, high])) / 65535.0,
            _ => f32::from(bytes[0]) / 255.0,
        };
        let plane = |k: usize| {
            picture.as_bytes().chunks(each).map(|pixel| number(&pixel[k * each / count..][..each / count])).collect()
        };
        let planes = (0..if colour.has_color() { count } else { 1 }).map(plane).collect();
        Self { size: [picture.width(), picture.height()], planes, is_float: false }
    }

    /// 0 is red. One that it lacks is its first.
    pub fn into_plane(mut self, channel: usize) -> Vec<f32> {
        self.planes.swap_remove(if channel < self.planes.len() { channel } else { 0 })
    }
}
