//! TIFF and GeoTIFF, a strip or a tile at a time.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use super::{HeightMap, Hints, check_size, in_metres, looks_like_degrees, pictures};
use crate::formats::Progress;

type Tiff = Decoder<BufReader<File>>;

fn explain(error: tiff::TiffError) -> anyhow::Error {
    match error {
        tiff::TiffError::UnsupportedError(what) => anyhow!("it is a kind of TIFF that is not supported: {what}"),
        other => anyhow!("it is cut off or damaged ({other})"),
    }
}

pub fn read(path: &Path, hints: Hints, progress: &Progress) -> Result<HeightMap> {
    let mut limits = Limits::default();
    (limits.decoding_buffer_size, limits.intermediate_buffer_size, limits.ifd_value_size) = (1 << 31, 1 << 31, 1 << 26);
    let mut tiff = Decoder::new(BufReader::new(File::open(path)?)).map_err(explain)?.with_limits(limits);
    let (width, height) =
        tiff.dimensions().map(|(width, height)| (width as usize, height as usize)).map_err(explain)?;
    check_size(width, height)?;
    const PALETTE: u32 = 3;
    ensure!(
        tiff.get_tag_u32(Tag::PhotometricInterpretation).ok() != Some(PALETTE),
        "a TIFF with a palette is not supported; save it as grey, or as a PNG"
    );
    let colour = tiff.colortype().map_err(explain)?;
    ensure!(
        colour.bit_depth() % 8 == 0,
        "it has {} bits a sample, and 8, 16, 32 or 64 are supported",
        colour.bit_depth()
    );

    let mut map = if matches!(colour, tiff::ColorType::RGB(8) | tiff::ColorType::RGBA(8)) {
        pictures::read(path, hints, progress)?
    } else {
        let kind = match tiff.get_tag_u16_vec(Tag::SampleFormat).unwrap_or_default().first() {
            Some(2) => "signed",
            Some(3) => "float",
            _ => "unsigned",
        };
        let mut map = HeightMap::new(
            width,
            height,
            read_first_band(&mut tiff, width, height, progress)?,
            format!("{}-bit {kind} TIFF", colour.bit_depth()),
        );
        let orientation = tiff.get_tag_u32(Tag::Orientation).unwrap_or(1);
        ensure!(orientation <= 4, "it is stored on its side (orientation {orientation}), which is not supported");
        flip(&mut map, [matches!(orientation, 2 | 3), matches!(orientation, 3 | 4)]);
        map
    };
    if let Some(void) = tiff.get_tag_ascii_string(Tag::GdalNodata).ok().and_then(|text| text.trim().parse::<f32>().ok())
    {
        map.mark_missing(void);
    }
    place(&mut tiff, &mut map);
    Ok(map)
}

fn read_first_band(tiff: &mut Tiff, width: usize, height: usize, progress: &Progress) -> Result<Vec<f32>> {
    let (chunk_width, chunk_height) = tiff.chunk_dimensions();
    let (chunk_width, chunk_height) = (chunk_width.max(1) as usize, chunk_height.max(1) as usize);
    let across = width.div_ceil(chunk_width);
    let chunks = across * height.div_ceil(chunk_height);
    let has_alpha = matches!(tiff.get_tag_u16_vec(Tag::ExtraSamples).unwrap_or_default()[..], [.., 1 | 2]);
    let mut samples = vec![0.0; width * height];
    for chunk in 0..chunks {
        progress.report("Reading the height map", 0.7 * chunk as f32 / chunks as f32);
        let values = to_floats(tiff.read_chunk(chunk as u32).map_err(explain)?);
        let (left, top) = (chunk % across * chunk_width, chunk / across * chunk_height);
        let (columns, rows) = (chunk_width.min(width - left), chunk_height.min(height - top));
        let bands = values.len() / (columns * rows);
        ensure!(bands > 0, "it is cut off or damaged (a strip or tile is too short)");
        for (y, row) in (top..top + rows).zip(values.chunks(columns * bands)) {
            for (sample, pixel) in samples[y * width + left..].iter_mut().zip(row.chunks(bands)) {
                *sample = if has_alpha && matches!(pixel, [_, .., 0.0]) { f32::NAN } else { pixel[0] };
            }
        }
    }
    Ok(samples)
}

fn to_floats(values: DecodingResult) -> Vec<f32> {
    fn convert<T>(values: Vec<T>, to_float: impl Fn(T) -> f32) -> Vec<f32> {
        values.into_iter().map(to_float).collect()
    }
    match values {
        DecodingResult::F32(values) => values,
        DecodingResult::F16(values) => convert(values, f32::from),
        DecodingResult::F64(values) => convert(values, |x| x as f32),
        DecodingResult::U8(values) => convert(values, f32::from),
        DecodingResult::I8(values) => convert(values, f32::from),
        DecodingResult::U16(values) => convert(values, f32::from),
        // SRTM's mark for a void often survives a conversion that loses the tag.
        DecodingResult::I16(values) => convert(values, |x| if x == i16::MIN { f32::NAN } else { x.into() }),
        DecodingResult::U32(values) => convert(values, |x| x as f32),
        DecodingResult::I32(values) => convert(values, |x| x as f32),
        DecodingResult::U64(values) => convert(values, |x| x as f32),
        DecodingResult::I64(values) => convert(values, |x| x as f32),
    }
}

fn flip(map: &mut HeightMap, [east_west, north_south]: [bool; 2]) {
    if north_south {
        map.samples.reverse();
    }
    if east_west != north_south {
        map.samples.chunks_mut(map.width).for_each(<[f32]>::reverse);
    }
}

/// Takes the spacing from the GeoTIFF tags, and turns the map north up.
fn place(tiff: &mut Tiff, map: &mut HeightMap) {
    const MODEL_TYPE: u16 = 1024;
    const GEOGRAPHIC: u16 = 2;
    let [scale, tie, matrix] = [Tag::ModelPixelScaleTag, Tag::ModelTiepointTag, Tag::ModelTransformationTag]
        .map(|tag| tiff.get_tag_f64_vec(tag).unwrap_or_default());
    let (step, corner) = match (&scale[..], &tie[..], &matrix[..]) {
        (&[east, south, ..], &[i, j, _, x, y, ..], _) => ([east, south], Some([x - i * east, y + j * south])),
        (&[east, south, ..], ..) => ([east, south], None),
        (_, _, &[a, b, _, x, c, d, _, y, ..]) => ([a.hypot(c).copysign(a), b.hypot(d).copysign(-d)], Some([x, y])),
        _ => return,
    };
    let keys = tiff.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap_or_default();
    let model = keys.chunks_exact(4).skip(1).find(|key| key[0] == MODEL_TYPE).map(|key| key[3]);
    let corner = corner.unwrap_or([0.0, 0.5 * map.height as f64 * step[1]]);
    let in_degrees = model.map_or_else(|| looks_like_degrees(step[0].abs(), corner), |model| model == GEOGRAPHIC);
    let latitude = corner[1] - 0.5 * map.height as f64 * step[1];
    map.spacing = Some(if in_degrees { in_metres(step.map(f64::abs), latitude) } else { step.map(f64::abs) });
    flip(map, step.map(|step| step < 0.0));
}
