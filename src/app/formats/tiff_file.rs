//! What height maps and textures both need of a TIFF.

use anyhow::{Context, Result, anyhow, bail};
use image::{DynamicImage, ImageBuffer};
use tiff_reader::{Ifd, OpenOptions, TiffError, TiffFile};

use super::channels::Channels;

pub const SUBFILE_TYPE: u16 = 254;
pub const ORIENTATION: u16 = 274;

pub fn is_tiff(head: &[u8]) -> bool {
    matches!(head, [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..])
}

pub fn explain(error: TiffError) -> anyhow::Error {
    match error {
        TiffError::UnsupportedCompression(_) => {
            anyhow!("it is a TIFF with {error}; save it again with LZW, deflate, ZSTD or LERC")
        }
        TiffError::UnsupportedPredictor(_)
        | TiffError::UnsupportedBitsPerSample(_)
        | TiffError::UnsupportedSampleFormat(_) => anyhow!("it is a TIFF with {error}"),
        other => anyhow!("it is cut off or damaged ({other})"),
    }
}

/// Each strip or tile is read once, so none is kept.
pub fn options() -> OpenOptions {
    let mut options =
        OpenOptions { block_cache_bytes: 0, decode_output_bytes: (1 << 31) - 1, ..OpenOptions::default() };
    // The offsets of a million samples a side, in tiles of 128.
    (options.parse_budgets.max_tag_value_bytes, options.parse_budgets.max_metadata_value_bytes) = (1 << 29, 3 << 29);
    options
}

pub fn whole(image: &Ifd, tag: u16) -> Option<u64> {
    image.tag(tag)?.value.as_u64()
}

/// The first image that is neither a reduced copy nor a mask.
pub fn main_image(file: &TiffFile) -> Result<&Ifd> {
    let is_main = |image: &&Ifd| whole(image, SUBFILE_TYPE).unwrap_or(0) & 0b101 == 0;
    file.ifds().iter().find(is_main).or(file.ifds().first()).context("it holds no image")
}

/// Whether it is bytes of red, green and blue, however they are stored.
pub fn is_colour(image: &Ifd) -> bool {
    let [rgb, palette, luma_and_chroma] = [2, 3, 6].map(|kind| image.photometric_interpretation() == Some(kind));
    (rgb || palette || luma_and_chroma) && image.raster_layout().is_ok_and(|layout| layout.bits_per_sample <= 8)
}

/// Which of its bands is opacity.
pub fn alpha_band(image: &Ifd) -> Option<usize> {
    let extras = image.tag(338)?.value.as_u64_vec()?;
    let first = usize::from(image.samples_per_pixel()).checked_sub(extras.len())?;
    extras.iter().position(|kind| matches!(kind, 1 | 2)).map(|extra| first + extra).filter(|&band| band > 0)
}

/// An image in colour or in grey, at a byte a channel.
pub fn colours(file: &TiffFile, image: &Ifd) -> Result<DynamicImage> {
    let layout = image.decoded_raster_layout().map_err(explain)?;
    let given = file.read_decoded_image_bytes_from_ifd(image).map_err(explain)?;
    let bytes = match (layout.sample_format, layout.bytes_per_sample) {
        (1, 1) => given,
        (1, 2) => given.as_chunks().0.iter().map(|&pair| u16::from_ne_bytes(pair).to_be_bytes()[0]).collect(),
        (3, 4) => given.as_chunks().0.iter().map(|&four| (255.0 * f32::from_ne_bytes(four)).round() as u8).collect(),
        _ => bail!("it is a TIFF whose {}-bit samples are not those of a picture", layout.bits_per_sample),
    };
    let (bands, step) = (layout.samples_per_pixel, usize::from(layout.samples_per_pixel >= 3));
    // Extra bands come last, whatever the colours were stored as.
    let alpha = alpha_band(image).and_then(|band| (band + bands).checked_sub(image.samples_per_pixel().into()));
    // Some encoders leave the tag out.
    let alpha = alpha
        .or((bands % 2 == 0 && image.tag(338).is_none() && bands == usize::from(image.samples_per_pixel()))
            .then(|| bands - 1));
    let pixel = |pixel: &[u8]| [pixel[0], pixel[step], pixel[2 * step], alpha.map_or(255, |band| pixel[band])];
    let picture = match (bands, alpha) {
        (3, _) => ImageBuffer::from_raw(image.width(), image.height(), bytes).map(DynamicImage::ImageRgb8),
        _ => ImageBuffer::from_raw(image.width(), image.height(), bytes.chunks_exact(bands).flat_map(pixel).collect())
            .map(DynamicImage::ImageRgba8),
    };
    picture.context("it is cut off or damaged")
}

/// The same at its full precision.
pub fn planes(bytes: &[u8], check_size: fn(usize, usize) -> Result<()>) -> Result<Channels> {
    let file = TiffFile::from_bytes_with_options(bytes.to_vec(), options()).map_err(explain)?;
    let image = main_image(&file)?;
    check_size(image.width() as usize, image.height() as usize)?;
    let layout = image.decoded_raster_layout().map_err(explain)?;
    let number: fn(&[u8]) -> f32 = match (layout.sample_format, layout.bytes_per_sample) {
        (1, 1) => |bytes| f32::from(bytes[0]) / 255.0,
        (1, 2) => |bytes| f32::from(bytemuck::pod_read_unaligned::<u16>(bytes)) / 65535.0,
        (3, 4) => bytemuck::pod_read_unaligned,
        _ => bail!("it is a TIFF whose {}-bit samples are not those of a picture", layout.bits_per_sample),
    };
    let (given, bands) = (file.read_decoded_image_bytes_from_ifd(image).map_err(explain)?, layout.samples_per_pixel);
    let plane = |k: usize| given.chunks_exact(layout.bytes_per_sample).skip(k).step_by(bands).map(number).collect();
    let planes = (0..if bands < 3 { 1 } else { bands.min(4) }).map(plane).collect();
    Ok(Channels { size: [image.width(), image.height()], planes, is_float: layout.sample_format == 3 })
}
