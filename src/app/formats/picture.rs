//! Photos and textures.

use std::io::Cursor;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use image::{DynamicImage, ImageDecoder, ImageReader, RgbaImage};

const MAX_SIDE: u32 = 16_384;
/// Larger pictures are reduced to this, which every device takes.
const KEPT_SIDE: u32 = 4096;

pub fn read(path: &Path) -> Result<RgbaImage> {
    super::text::read_bytes(path, 1 << 29)
        .and_then(|bytes| decode(&bytes))
        .with_context(|| format!("cannot read the picture {}", path.display()))
}

/// The picture the right way up, as its EXIF orientation says. Its content, not its name, tells its format.
pub fn decode(bytes: &[u8]) -> Result<RgbaImage> {
    let mut reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format()?;
    ensure!(reader.format().is_some(), "it is not a PNG, JPEG, WebP, GIF, BMP, TIFF or EXR file");
    reader.no_limits();
    let mut decoder = reader.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    ensure!(
        width.max(height) <= MAX_SIDE && width.min(height) > 0,
        "it is {width} × {height}, and the limit is {MAX_SIDE} a side"
    );
    let orientation = decoder.orientation().unwrap_or(image::metadata::Orientation::NoTransforms);
    let mut picture = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    if width.max(height) > KEPT_SIDE {
        picture = picture.thumbnail(KEPT_SIDE, KEPT_SIDE);
    }
    picture.apply_orientation(orientation);
    Ok(picture.into_rgba8())
}

pub fn damaged(error: image::ImageError) -> anyhow::Error {
    match error {
        image::ImageError::Unsupported(what) => anyhow::anyhow!("{what}"),
        other => anyhow::anyhow!("it is cut off or damaged ({})", other.to_string().trim()),
    }
}
