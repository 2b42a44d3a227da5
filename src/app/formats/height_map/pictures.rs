//! Heights in pictures: PNG, JPEG and the like. Values are taken as they are stored, with no gamma.

use std::path::Path;

use anyhow::{Result, ensure};
use image::DynamicImage;

use super::{Encoding, HeightMap, Hints, check_size, differ};
use crate::formats::{Progress, picture};

fn decode(path: &Path) -> Result<DynamicImage> {
    picture::decode_upright(std::io::BufReader::new(std::fs::File::open(path)?), check_size)
}

/// `None` for an ordinary colour picture. Pixels of the `void` colour do not count.
fn recognise(bytes: &[u8], channels: usize, void: Option<u8>) -> Option<Encoding> {
    let is_clear = |pixel: &[u8]| pixel.get(3) == Some(&0) || void.is_some_and(|void| pixel[..3] == [void; 3]);
    let pixels = || bytes.chunks(channels).filter(|pixel| !is_clear(pixel));
    // An encoded height's lower byte wraps round where the byte above it changes. A colour's channels change gently.
    let carries = |upper: usize| {
        let steps = pixels().zip(pixels().skip(1)).filter(|(a, b)| a[upper] != b[upper]).take(100_000);
        let balance: i32 = steps.map(|(a, b)| if a[upper + 1].abs_diff(b[upper + 1]) < 32 { -1 } else { 1 }).sum();
        balance >= 0
    };
    // Saving with loss, or with a colour profile, leaves grey a little tinted.
    if pixels().all(|pixel| pixel[0].abs_diff(pixel[1]).max(pixel[2].abs_diff(pixel[1])) <= 6) {
        Some(Encoding::Grey)
    } else if pixels().all(|pixel| pixel[0] <= 3) {
        // Heights on Earth leave the red byte a narrow range in each encoding. Deep sea leaves it at zero.
        carries(usize::from(pixels().all(|pixel| pixel[0] == 0))).then_some(Encoding::TerrainRgb)
    } else {
        (pixels().all(|pixel| (84..=163).contains(&pixel[0])) && carries(0)).then_some(Encoding::Terrarium)
    }
}

fn colour_bytes(picture: &DynamicImage) -> Option<(&[u8], usize)> {
    matches!(picture, DynamicImage::ImageRgb8(_) | DynamicImage::ImageRgba8(_))
        .then(|| (picture.as_bytes(), picture.color().channel_count().into()))
}

fn is_jpeg(head: &[u8]) -> bool {
    head.starts_with(&[0xff, 0xd8])
}

pub fn is_photo(path: &Path, head: &[u8]) -> bool {
    decode(path).map_or(true, |picture| {
        colour_bytes(&picture).is_some_and(|(bytes, channels)| {
            recognise(bytes, channels, None).is_none_or(|encoding| encoding != Encoding::Grey && is_jpeg(head))
        })
    })
}

pub fn read(path: &Path, hints: Hints, progress: &Progress) -> Result<HeightMap> {
    of_picture(&decode(path)?, is_jpeg(&crate::formats::text::head(path)?), None, hints, progress)
}

/// A pixel is missing if its red, green and blue are all `void`.
pub fn of_picture(
    picture: &DynamicImage,
    lossy: bool,
    void: Option<u8>,
    hints: Hints,
    progress: &Progress,
) -> Result<HeightMap> {
    progress.report("Reading the height map", 0.5);
    let (width, height) = (picture.width() as usize, picture.height() as usize);
    let (colour, channels) = (picture.color(), usize::from(picture.color().channel_count()));
    let bits = 8 * usize::from(colour.bytes_per_pixel()) / channels;

    // JPEG's loss would scramble heights that are spread over three bytes.
    let recognised = colour_bytes(picture)
        .map(|(bytes, channels)| recognise(bytes, channels, void).filter(|&found| !lossy || found == Encoding::Grey));
    let encoding = hints.encoding.or(recognised.flatten()).unwrap_or(Encoding::Grey);
    ensure!(
        encoding == Encoding::Grey || recognised.is_some(),
        "that encoding needs 8-bit colour, and this is {colour:?}; use --set encoding=grey"
    );
    let format = match encoding {
        Encoding::Grey if recognised == Some(None) => "the brightness of 8-bit colour".to_owned(),
        Encoding::Grey => format!("{bits}-bit grey"),
        Encoding::TerrainRgb => "Terrain-RGB".to_owned(),
        Encoding::Terrarium => "Terrarium".to_owned(),
    };
    if hints.encoding.is_none() && recognised.is_some_and(|found| found != Some(Encoding::Grey)) {
        let taken = if encoding == Encoding::Grey { "the colours' brightness as height" } else { &format };
        progress.notice(format!("reading {taken}; --set encoding=grey, terrain-rgb or terrarium overrides that"));
    }

    let value = |bytes: &[u8]| match *bytes {
        [low, high] => f64::from(u16::from_ne_bytes([low, high])),
        [a, b, c, d] => f64::from(f32::from_ne_bytes([a, b, c, d])),
        _ => f64::from(bytes[0]),
    };
    let sample = |pixel: &[u8]| {
        let channel = |k: usize| value(&pixel[k * bits / 8..][..bits / 8]);
        let [red, green, blue] = if colour.has_color() { [0, 1, 2].map(channel) } else { [channel(0); 3] };
        (match encoding {
            _ if colour.has_alpha() && channel(channels - 1) == 0.0 => f64::NAN,
            _ if void.is_some_and(|void| [red, green, blue] == [f64::from(void); 3]) => f64::NAN,
            Encoding::Grey if recognised == Some(Some(Encoding::Grey)) => green,
            // Written so that equal channels give just their own value.
            Encoding::Grey => green + 0.2126 * (red - green) + 0.0722 * (blue - green),
            Encoding::TerrainRgb => (65536.0 * red + 256.0 * green + blue - 100_000.0) / 10.0,
            Encoding::Terrarium if red + green + blue == 0.0 => f64::NAN,
            Encoding::Terrarium => 256.0 * red + green + blue / 256.0 - 32768.0,
        }) as f32
    };
    let pixels = || picture.as_bytes().chunks(colour.bytes_per_pixel().into());
    let has_hue = |pixel: &[u8]| differ([0, 1, 2].map(|k| value(&pixel[k * bits / 8..][..bits / 8]) as f32));
    let is_in_colour = recognised.map_or_else(|| colour.has_color() && pixels().any(has_hue), |found| found.is_none());
    let full_scale = (bits < 32).then(|| ((1 << bits) - 1) as f32);
    Ok(HeightMap { full_scale, is_in_colour, ..HeightMap::new(width, height, pixels().map(sample).collect(), format) })
}
