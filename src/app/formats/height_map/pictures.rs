//! Heights in pictures: PNG, JPEG and EXR. Values are taken as they are stored, with no gamma.

use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use exr::prelude::{ReadChannels, ReadLayers};
use image::DynamicImage;

use super::{Encoding, HeightMap, Hints, check_size};
use crate::formats::{Progress, picture};

fn decode(path: &Path) -> Result<DynamicImage> {
    picture::decode_upright(std::io::BufReader::new(std::fs::File::open(path)?), check_size)
}

/// `None` for an ordinary colour picture.
fn recognise(bytes: &[u8], channels: usize) -> Option<Encoding> {
    let all = |test: fn(&[u8]) -> bool| bytes.chunks(channels).all(|pixel| pixel.get(3) == Some(&0) || test(pixel));
    // Heights on Earth leave the red byte a narrow range in each encoding.
    if all(|pixel| pixel[0] == pixel[1] && pixel[1] == pixel[2]) {
        Some(Encoding::Grey)
    } else if all(|pixel| pixel[0] <= 3) && bytes.chunks(channels).any(|pixel| pixel[0] > 0) {
        Some(Encoding::TerrainRgb)
    } else {
        all(|pixel| (84..=163).contains(&pixel[0])).then_some(Encoding::Terrarium)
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
            recognise(bytes, channels).is_none_or(|encoding| encoding != Encoding::Grey && is_jpeg(head))
        })
    })
}

pub fn read(path: &Path, hints: Hints, progress: &Progress) -> Result<HeightMap> {
    let picture = decode(path)?;
    progress.report("Reading the height map", 0.5);
    let (width, height) = (picture.width() as usize, picture.height() as usize);
    let (colour, channels) = (picture.color(), usize::from(picture.color().channel_count()));
    let bits = 8 * usize::from(colour.bytes_per_pixel()) / channels;

    // JPEG's loss would scramble heights that are spread over three bytes.
    let lossy = is_jpeg(&crate::formats::text::head(path)?);
    let recognised = colour_bytes(&picture)
        .map(|(bytes, channels)| recognise(bytes, channels).filter(|&found| !lossy || found == Encoding::Grey));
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
            // Written so that equal channels give just their own value.
            Encoding::Grey => green + 0.2126 * (red - green) + 0.0722 * (blue - green),
            Encoding::TerrainRgb => (65536.0 * red + 256.0 * green + blue - 100_000.0) / 10.0,
            Encoding::Terrarium if red + green + blue == 0.0 => f64::NAN,
            Encoding::Terrarium => 256.0 * red + green + blue / 256.0 - 32768.0,
        }) as f32
    };
    Ok(HeightMap::new(
        width,
        height,
        picture.as_bytes().chunks(colour.bytes_per_pixel().into()).map(sample).collect(),
        format,
    ))
}

/// Height maps often have a single channel, which the `image` crate does not take.
pub fn read_exr(path: &Path) -> Result<HeightMap> {
    let damaged = |error: exr::error::Error| anyhow!("it is cut off, damaged or an unsupported kind of EXR ({error})");
    let headers = exr::meta::MetaData::read_from_file(path, false).map_err(damaged)?.headers;
    headers.iter().try_for_each(|header| check_size(header.layer_size.0, header.layer_size.1))?;
    let reader = exr::prelude::read()
        .no_deep_data()
        .largest_resolution_level()
        .all_channels()
        .first_valid_layer()
        .all_attributes();
    let layer = reader.non_parallel().from_file(path).map_err(damaged)?.layer_data;
    let preference = |name: String| {
        ["Y", "R", "Z", "G"].iter().position(|wanted| name.ends_with(wanted)).unwrap_or(4 + usize::from(name == "A"))
    };
    let channel = layer
        .channel_data
        .list
        .into_iter()
        .min_by_key(|channel| preference(channel.name.to_string()))
        .context("it has no channel")?;
    let samples = match channel.sample_data {
        exr::prelude::FlatSamples::F32(samples) => samples,
        other => other.values_as_f32().collect(),
    };
    ensure!(samples.len() == layer.size.area(), "its channel {} is subsampled", channel.name);
    Ok(HeightMap::new(layer.size.0, layer.size.1, samples, format!("EXR channel {}", channel.name)))
}
