//! The samples of a TIFF or GeoTIFF, some rows at a time.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use tiff_reader::{Ifd, TiffFile};

use super::{HeightMap, Hints, check_size, geo_keys, pictures};
use crate::formats::tiff_file::{self, ORIENTATION, SUBFILE_TYPE, explain};
use crate::formats::{Progress, beside};

const SIGNED: u16 = 2;
const FLOAT: u16 = 3;

pub fn read(path: &Path, hints: Hints, progress: &Progress) -> Result<HeightMap> {
    let file = TiffFile::open_with_options(path, tiff_file::options()).map_err(explain)?;
    let image = tiff_file::main_image(&file)?;
    let (width, height) = (image.width() as usize, image.height() as usize);
    check_size(width, height)?;
    let (band, alpha) = (chosen_band(image, hints)?, tiff_file::alpha_band(image));
    let mut reference = geo_keys::read(image, band);
    let has_no_data_value = !reference.voids.is_empty();

    let mut map = if tiff_file::is_colour(image) && hints.channel.is_none() {
        const JPEG: u16 = 7;
        let void = reference.voids.pop().filter(|void| (0.0..=255.0).contains(void)).map(|void| void as u8);
        pictures::of_picture(&tiff_file::colours(&file, image)?, image.compression() == JPEG, void, hints, progress)?
    } else {
        let bands = image.samples_per_pixel() - u16::from(alpha.is_some());
        if bands > 1 && hints.channel.is_none() {
            progress.notice(format!("reading the first of {bands} bands; --set channel=2 reads the next"));
        }
        let mut map = read_band(&file, image, band, path, progress)?;
        // A half float holds only three digits of the mark for a void.
        for void in reference.voids.iter().filter(|_| is_half_floats(image)) {
            let marked = map.samples.iter_mut().filter(|sample| (**sample - void).abs() < void.abs() / 1024.0);
            marked.for_each(|sample| *sample = f32::NAN);
        }
        if let Some(alpha) = alpha.filter(|&alpha| alpha != band && !is_half_floats(image)) {
            apply_mask(&file, image, alpha, &mut map)?;
        }
        map
    };
    if has_no_data_value {
        mark_sparse_blocks(image, band, &mut map);
    }
    let fits = |mask: &&Ifd| (mask.width(), mask.height()) == (image.width(), image.height());
    let is_mask = |mask: &&Ifd| tiff_file::whole(mask, SUBFILE_TYPE).is_some_and(|kind| kind & 0b100 != 0);
    if let Some(mask) = file.ifds().iter().filter(is_mask).find(fits) {
        apply_mask(&file, mask, 0, &mut map)?;
    } else if let Some(path) = beside::with_ending(path, "msk") {
        progress.note_inputs([&path]);
        let mut apply = || {
            let file = TiffFile::open_with_options(&path, tiff_file::options()).map_err(explain)?;
            apply_mask(&file, file.ifds().iter().find(fits).context("it is of another size")?, 0, &mut map)
        };
        apply().unwrap_or_else(|error| progress.notice(format!("leaving out {}: {error}", path.display())));
    }

    let orientation = tiff_file::whole(image, ORIENTATION).unwrap_or(1);
    if (5..=8).contains(&orientation) {
        map.resample(height, width, |x, y| (y, x));
    }
    map.flip([matches!(orientation, 2 | 3 | 6 | 7), matches!(orientation, 3 | 4 | 7 | 8)]);
    Ok(HeightMap { reference, ..map })
}

fn chosen_band(image: &Ifd, hints: Hints) -> Result<usize> {
    let (bands, Some(name)) = (usize::from(image.samples_per_pixel()), hints.channel) else { return Ok(0) };
    let number = name.parse().ok().filter(|number| (1..=bands).contains(number));
    Ok(number.with_context(|| format!("it has no band {name:?}; channel must be from 1 to {bands}"))? - 1)
}

fn is_half_floats(image: &Ifd) -> bool {
    let first = |values: Result<Vec<u16>, _>| values.ok().and_then(|values| values.first().copied());
    (first(image.sample_format()), first(image.bits_per_sample())) == (Some(FLOAT), Some(16))
}

/// The columns and rows of a strip or a tile.
fn block_size(image: &Ifd) -> [usize; 2] {
    let size = image.tile_width().zip(image.tile_height()).unwrap_or((image.width(), image.rows_per_strip()));
    [size.0, size.1].map(|side| side.max(1) as usize)
}

/// Gives `take` one band's bytes, in whole rows of blocks.
fn read_rows(file: &TiffFile, image: &Ifd, band: usize, mut take: impl FnMut(&[u8])) -> Result<()> {
    let (width, height) = (image.width() as usize, image.height() as usize);
    let rows = 64usize.next_multiple_of(block_size(image)[1]);
    for top in (0..height).step_by(rows) {
        take(
            &file
                .read_band_window_bytes_from_ifd(image, band, top, 0, rows.min(height - top), width)
                .map_err(explain)?,
        );
    }
    Ok(())
}

fn read_band(file: &TiffFile, image: &Ifd, band: usize, path: &Path, progress: &Progress) -> Result<HeightMap> {
    let (width, height) = (image.width() as usize, image.height() as usize);
    if is_half_floats(image) {
        return Ok(HeightMap::new(width, height, half_floats(file, image, band, path)?, "16-bit float TIFF"));
    }
    fn floats<const N: usize>(bytes: &[u8], into: &mut Vec<f32>, convert: impl Fn([u8; N]) -> f32) {
        into.extend(bytes.as_chunks().0.iter().map(|&sample| convert(sample)));
    }
    let layout = image.raster_layout().map_err(explain)?;
    let mut samples = Vec::with_capacity(width * height);
    read_rows(file, image, band, |bytes| {
        progress.report("Reading the height map", 0.7 * samples.len() as f32 / (width * height) as f32);
        let into = &mut samples;
        match (layout.sample_format, layout.bytes_per_sample) {
            (FLOAT, 4) => floats(bytes, into, f32::from_ne_bytes),
            (FLOAT, _) => floats(bytes, into, |x| f64::from_ne_bytes(x) as f32),
            (SIGNED, 1) => floats(bytes, into, |x| i8::from_ne_bytes(x).into()),
            // SRTM's mark for a void often survives a conversion that loses the tag.
            (SIGNED, 2) => floats(bytes, into, |x| match i16::from_ne_bytes(x) {
                i16::MIN => f32::NAN,
                height => height.into(),
            }),
            (SIGNED, 4) => floats(bytes, into, |x| i32::from_ne_bytes(x) as f32),
            (SIGNED, _) => floats(bytes, into, |x| i64::from_ne_bytes(x) as f32),
            (_, 1) => floats(bytes, into, |[x]| x.into()),
            (_, 2) => floats(bytes, into, |x| u16::from_ne_bytes(x).into()),
            (_, 4) => floats(bytes, into, |x| u32::from_ne_bytes(x) as f32),
            _ => floats(bytes, into, |x| u64::from_ne_bytes(x) as f32),
        }
    })?;
    ensure!(samples.len() == width * height, "it is cut off or damaged");
    let kind = match layout.sample_format {
        SIGNED => "signed",
        FLOAT => "float",
        _ => "unsigned",
    };
    let (bits, is_signed) = (i32::from(layout.bits_per_sample), layout.sample_format == SIGNED);
    let full_scale = (layout.sample_format != FLOAT).then(|| 2f32.powi(bits - i32::from(is_signed)) - 1.0);
    Ok(HeightMap { full_scale, ..HeightMap::new(width, height, samples, format!("{bits}-bit {kind} TIFF")) })
}

/// `tiff-reader` has these only with a version of `half` that wgpu cannot share. So it is shown the file with the
/// sample format's tag renumbered, and takes them for unsigned.
fn half_floats(file: &TiffFile, image: &Ifd, band: usize, path: &Path) -> Result<Vec<f32>> {
    const SAMPLE_FORMAT: u16 = 339;
    let (mut bytes, [count, entry]) = (std::fs::read(path)?, if file.is_bigtiff() { [8, 20] } else { [2, 12] });
    let code = if bytes.starts_with(b"II") { SAMPLE_FORMAT.to_le_bytes() } else { SAMPLE_FORMAT.to_be_bytes() };
    let entries = bytes[image.offset() as usize + count..].chunks_exact_mut(entry).take(image.tags().len());
    entries.filter(|entry| entry.starts_with(&code)).for_each(|entry| entry[..2].fill(0xfe));
    let (file, mut samples) =
        (TiffFile::from_bytes_with_options(bytes, tiff_file::options()).map_err(explain)?, Vec::new());
    read_rows(&file, tiff_file::main_image(&file)?, band, |bytes| {
        samples.extend(bytes.as_chunks().0.iter().map(|&pair| f32::from(exr::prelude::f16::from_ne_bytes(pair))));
    })?;
    ensure!(samples.len() == image.width() as usize * image.height() as usize, "it is cut off or damaged");
    Ok(samples)
}

/// Wherever the band is zero, the sample is missing.
fn apply_mask(file: &TiffFile, mask: &Ifd, band: usize, map: &mut HeightMap) -> Result<()> {
    let (size, mut samples) = (mask.raster_layout().map_err(explain)?.bytes_per_sample, map.samples.iter_mut());
    read_rows(file, mask, band, |bytes| {
        let hidden = bytes.chunks(size).zip(&mut samples).filter(|pair| pair.0.iter().all(|&byte| byte == 0));
        hidden.for_each(|pair| *pair.1 = f32::NAN);
    })
}

/// GDAL writes nothing at all for a block that holds only the no-data value, or only zeros if there is none.
fn mark_sparse_blocks(image: &Ifd, band: usize, map: &mut HeightMap) {
    let lengths = image.tile_byte_counts().or(image.strip_byte_counts()).unwrap_or_default();
    let [columns, rows] = block_size(image);
    let across = map.width.div_ceil(columns);
    let blocks = across * map.height.div_ceil(rows);
    let first = if image.planar_configuration() == 2 { band * blocks } else { 0 };
    for (block, _) in lengths.iter().skip(first).take(blocks).enumerate().filter(|block| *block.1 == 0) {
        for row in map.samples.chunks_mut(map.width).skip(block / across * rows).take(rows) {
            row.iter_mut().skip(block % across * columns).take(columns).for_each(|sample| *sample = f32::NAN);
        }
    }
}
