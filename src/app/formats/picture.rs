//! Photos and textures.

use std::io::{BufRead, Cursor, Seek};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageReader, RgbaImage};
use tiff_reader::TiffFile;

use super::guard::guarded;
use super::tiff_file;

const MAX_SIDE: usize = 16_384;
/// Larger photos are reduced to this, which every device takes.
const KEPT_SIDE: u32 = 4096;

pub fn read(path: &Path) -> Result<RgbaImage> {
    super::text::read_bytes(path, 1 << 29)
        .and_then(|bytes| decode(&bytes))
        .with_context(|| format!("cannot read the picture {}", path.display()))
}

pub(super) fn check_size(width: usize, height: usize) -> Result<()> {
    ensure!(
        width.max(height) <= MAX_SIDE && width.min(height) > 0,
        "it is {width} × {height}, and the limit is {MAX_SIDE} a side"
    );
    Ok(())
}

fn decode_tiff(bytes: &[u8]) -> Result<DynamicImage> {
    let file = TiffFile::from_bytes_with_options(bytes.to_vec(), tiff_file::options()).map_err(tiff_file::explain)?;
    let image = tiff_file::main_image(&file)?;
    check_size(image.width() as usize, image.height() as usize)?;
    let mut picture = tiff_file::colours(&file, image)?;
    let orientation =
        tiff_file::whole(image, tiff_file::ORIENTATION).and_then(|code| Orientation::from_exif(code as u8));
    picture.apply_orientation(orientation.unwrap_or(Orientation::NoTransforms));
    Ok(picture)
}

/// At its own size.
pub fn decode_whole(bytes: &[u8]) -> Result<DynamicImage> {
    if tiff_file::is_tiff(bytes) {
        guarded(|| decode_tiff(bytes))
    } else {
        decode_upright(Cursor::new(bytes), check_size)
    }
}

pub fn decode(bytes: &[u8]) -> Result<RgbaImage> {
    let picture = decode_whole(bytes)?;
    Ok(if picture.width().max(picture.height()) > KEPT_SIDE {
        picture.thumbnail(KEPT_SIDE, KEPT_SIDE)
    } else {
        picture
    }
    .into_rgba8())
}

/// The picture the right way up, as its EXIF orientation says. Its content, not its name, tells its
/// format. `check_size` sees the size in its header.
pub fn decode_upright(
    mut source: impl BufRead + Seek,
    check_size: fn(usize, usize) -> Result<()>,
) -> Result<DynamicImage> {
    if source.fill_buf()?.starts_with(&[0xff, 0xd8]) {
        // The decoder would fill the rest of a cut-off JPEG with grey. Its last scan must have an end.
        let mut bytes = Vec::new();
        source.read_to_end(&mut bytes)?;
        let marker = |code: u8| bytes.windows(2).rposition(|pair| pair == [0xff, code]);
        // Phones append a video after the picture, in which any bytes can occur.
        let has_video = bytes.windows(4).any(|word| word == b"ftyp" || word == b"SEFT");
        ensure!(marker(0xd9) > marker(0xda) || has_video, "it is cut off");
        source.rewind()?;
    }
    // TGA has no signature, only a few small numbers where other formats have theirs.
    let may_be_tga = matches!(source.fill_buf()?, [_, 0 | 1, 1..=3 | 9..=11, ..]);
    let mut reader = if may_be_tga {
        ImageReader::with_format(source, image::ImageFormat::Tga)
    } else {
        ImageReader::new(source).with_guessed_format()?
    };
    ensure!(reader.format().is_some(), "it is not a PNG, JPEG, WebP, GIF, BMP, TGA, TIFF or EXR file");
    reader.no_limits();
    guarded(|| {
        let mut decoder = reader.into_decoder().map_err(damaged)?;
        let (width, height) = decoder.dimensions();
        check_size(width as usize, height as usize)?;
        let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
        let mut picture = DynamicImage::from_decoder(decoder).map_err(damaged)?;
        picture.apply_orientation(orientation);
        Ok(picture)
    })
}

fn damaged(error: image::ImageError) -> anyhow::Error {
    match error {
        image::ImageError::Unsupported(what) => anyhow::anyhow!("{what}"),
        other => anyhow::anyhow!("it is cut off or damaged ({})", other.to_string().trim()),
    }
}

#[cfg(test)]
mod tests {
    use tiff::encoder::{TiffEncoder, TiffValue, colortype};

    use super::*;

    fn read<C: colortype::ColorType>(samples: &[C::Inner], orientation: u16) -> Vec<u8>
    where
        [C::Inner]: TiffValue,
    {
        let mut bytes = Cursor::new(Vec::new());
        let mut encoder = TiffEncoder::new(&mut bytes).unwrap();
        let mut image = encoder.new_image::<C>(2, 1).unwrap();
        image.encoder().write_tag(tiff::tags::Tag::Orientation, orientation).unwrap();
        image.write_data(samples).unwrap();
        decode(bytes.get_ref()).unwrap().into_raw()
    }

    #[test]
    fn a_tiff_in_grey_or_colour_at_any_depth_is_one_picture() {
        let expected = [51, 51, 51, 255, 255, 255, 255, 255];
        assert_eq!(read::<colortype::Gray8>(&[51, 255], 1), expected);
        assert_eq!(read::<colortype::Gray16>(&[65535, 51 * 257], 2), expected);
        assert_eq!(read::<colortype::RGB16>(&[13107, 13107, 13107, 65535, 65535, 65535], 1), expected);
        assert_eq!(read::<colortype::RGB32Float>(&[0.2, 0.2, 0.2, 1.0, 1.0, 1.0], 1), expected);
        assert_eq!(read::<colortype::RGBA8>(&[1, 2, 3, 4, 5, 6, 7, 8], 1), [1, 2, 3, 4, 5, 6, 7, 8]);
    }
}
