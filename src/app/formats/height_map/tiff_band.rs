//! One band of one image in a TIFF, a window at a time.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, ensure};
use tiff_reader::source::{FileSource, TiffSource};
use tiff_reader::{ByteOrder, Ifd, OpenOptions, TiffFile};

use super::Window;
use crate::formats::tiff_file::{self, explain};

const SIGNED: u16 = 2;
const FLOAT: u16 = 3;
const SAMPLE_FORMAT: u16 = 339;

pub struct Band {
    file: Arc<TiffFile>,
    image: usize,
    number: usize,
    /// For each strip or tile, whether the file has nothing for it; empty if it has them all.
    sparse: Vec<bool>,
    /// Where each strip starts, if its rows can be read as they lie.
    plain_strips: Option<Vec<u64>>,
}

/// `tiff-reader` has half floats only with a version of `half` that wgpu cannot share. So it is shown the file with the
/// sample format's tag, whose code is at this offset, renumbered. It then takes them for unsigned.
struct Renumbered(FileSource, u64);

impl TiffSource for Renumbered {
    fn len(&self) -> u64 {
        self.0.len()
    }

    fn read_exact_at(&self, offset: u64, length: usize) -> Result<Vec<u8>, tiff_reader::TiffError> {
        let mut bytes = self.0.read_exact_at(offset, length)?;
        let places = [self.1, self.1 + 1].into_iter().filter_map(|at| at.checked_sub(offset));
        places.filter(|&at| at < length as u64).for_each(|at| bytes[at as usize] = 0xfe);
        Ok(bytes)
    }
}

pub fn is_half_floats(image: &Ifd) -> bool {
    let first = |values: Result<Vec<u16>, _>| values.ok().and_then(|values| values.first().copied());
    (first(image.sample_format()), first(image.bits_per_sample())) == (Some(FLOAT), Some(16))
}

/// The `file` at `path` again, keeping so many bytes of decoded blocks, and able to read its main image's half floats.
pub fn reopen(path: &Path, file: TiffFile, block_cache_bytes: usize) -> Result<TiffFile> {
    let (image, [count, entry]) =
        (tiff_file::main_image(&file)?, if file.is_bigtiff() { [8usize, 20] } else { [2, 12] });
    let options = OpenOptions { block_cache_bytes, block_cache_slots: 1 << 14, ..tiff_file::options() };
    if !is_half_floats(image) {
        drop(file);
        return TiffFile::open_with_options(path, options).map_err(explain);
    }
    let (source, first) = (FileSource::open(path).map_err(explain)?, image.offset() + count as u64);
    let is_little = file.byte_order() == ByteOrder::LittleEndian;
    let code = if is_little { SAMPLE_FORMAT.to_le_bytes() } else { SAMPLE_FORMAT.to_be_bytes() };
    let entries = source.read_exact_at(first, entry * image.tags().len()).map_err(explain)?;
    let number = entries.chunks(entry).position(|entry| entry.starts_with(&code)).unwrap_or(0);
    TiffFile::from_source_with_options(Arc::new(Renumbered(source, first + (number * entry) as u64)), options)
        .map_err(explain)
}

/// The columns and rows of a strip or a tile.
pub fn block_size(image: &Ifd) -> [usize; 2] {
    let size = image.tile_width().zip(image.tile_height()).unwrap_or((image.width(), image.rows_per_strip()));
    [size.0, size.1].map(|side| side.max(1) as usize)
}

/// Whether its rows lie in the file as they are.
pub fn is_plain(image: &Ifd) -> bool {
    let is_in_bytes = image.bits_per_sample().is_ok_and(|bits| bits.iter().all(|bits| bits % 8 == 0));
    !image.is_tiled() && is_in_bytes && (image.compression(), image.predictor(), image.fill_order()) == (1, 1, 1)
}

impl Band {
    pub fn new(file: &Arc<TiffFile>, image: usize, number: usize) -> Self {
        let ifd = &file.ifds()[image];
        let [columns, rows] = block_size(ifd);
        let blocks = (ifd.width() as usize).div_ceil(columns) * (ifd.height() as usize).div_ceil(rows);
        let first = if ifd.planar_configuration() == 2 { number * blocks } else { 0 };
        let own = |table: Option<Vec<u64>>| table?.get(first..first + blocks).map(<[u64]>::to_vec);
        let lengths = own(ifd.tile_byte_counts().or(ifd.strip_byte_counts())).unwrap_or_default();
        let sparse =
            if lengths.contains(&0) { lengths.iter().map(|&length| length == 0).collect() } else { Vec::new() };
        let plain_strips = (is_plain(ifd) && sparse.is_empty()).then(|| own(ifd.strip_offsets())).flatten();
        Self { file: file.clone(), image, number, sparse, plain_strips }
    }

    pub fn image(&self) -> &Ifd {
        &self.file.ifds()[self.image]
    }

    /// The strips or tiles that a window touches, and whether each is sparse.
    fn blocks(&self, window: Window) -> impl Iterator<Item = (Window, bool)> {
        let size = block_size(self.image());
        let across = (self.image().width() as usize).div_ceil(size[0]);
        let span = move |k: usize| window.first[k] / size[k]..window.end()[k].div_ceil(size[k]);
        let places = span(1).flat_map(move |y| span(0).map(move |x| (x, y)));
        places.map(move |(x, y)| {
            (Window { first: [x * size[0], y * size[1]], size }, self.sparse.get(y * across + x) == Some(&true))
        })
    }

    /// GDAL writes nothing at all for a block that holds only the no-data value, or only zeros if there is none.
    pub fn is_sparse(&self, window: Window) -> bool {
        self.blocks(window).all(|block| block.1)
    }

    /// Makes NaN of a window's `samples` that are in such blocks.
    pub fn mark_sparse(&self, window: Window, samples: &mut [f32]) {
        for part in self.blocks(window).filter(|block| block.1).filter_map(|block| block.0.overlap(window)) {
            part.within(window).rows_mut(samples, window.size[0]).for_each(|row| row.fill(f32::NAN));
        }
    }

    /// In this machine's byte order.
    fn bytes(&self, window: Window) -> Result<Vec<u8>> {
        let (image, Window { first: [left, top], size: [columns, rows] }) = (self.image(), window);
        // The crate reads whole strips, and one may be the whole of a large file.
        let Some(starts) = self.plain_strips.as_ref().filter(|_| columns < image.width() as usize) else {
            let bytes = self.file.read_band_window_bytes_from_ifd(image, self.number, top, left, rows, columns);
            return bytes.map_err(explain);
        };
        let (size, tall) = (image.raster_layout().map_err(explain)?.bytes_per_sample, block_size(image)[1]);
        let bands = if image.planar_configuration() == 2 { 1 } else { usize::from(image.samples_per_pixel()) };
        let mut bytes = Vec::with_capacity(window.area() * size);
        for y in top..top + rows {
            let within = (y % tall * image.width() as usize + left) * bands * size;
            let start = starts[y / tall].saturating_add(within as u64);
            let row = self.file.source().read_exact_at(start, columns * bands * size).map_err(explain)?;
            match bands {
                1 => bytes.extend(row),
                _ => row.chunks(size).skip(self.number).step_by(bands).for_each(|own| bytes.extend(own)),
            }
        }
        if (self.file.byte_order() == ByteOrder::BigEndian) != cfg!(target_endian = "big") {
            bytes.chunks_mut(size).for_each(<[u8]>::reverse);
        }
        Ok(bytes)
    }

    pub fn read(&self, window: Window, is_half_floats: bool) -> Result<Vec<f32>> {
        fn floats<const N: usize>(bytes: &[u8], convert: impl Fn([u8; N]) -> f32) -> Vec<f32> {
            bytes.as_chunks().0.iter().map(|&sample| convert(sample)).collect()
        }
        let (layout, bytes) = (self.image().raster_layout().map_err(explain)?, &self.bytes(window)?);
        let samples = match (layout.sample_format, layout.bytes_per_sample) {
            (_, 2) if is_half_floats => floats(bytes, |x| exr::prelude::f16::from_ne_bytes(x).into()),
            (FLOAT, 4) => floats(bytes, f32::from_ne_bytes),
            (FLOAT, _) => floats(bytes, |x| f64::from_ne_bytes(x) as f32),
            (SIGNED, 1) => floats(bytes, |x| i8::from_ne_bytes(x).into()),
            // SRTM's mark for a void often survives a conversion that loses the tag.
            (SIGNED, 2) => floats(bytes, |x| match i16::from_ne_bytes(x) {
                i16::MIN => f32::NAN,
                height => height.into(),
            }),
            (SIGNED, 4) => floats(bytes, |x| i32::from_ne_bytes(x) as f32),
            (SIGNED, _) => floats(bytes, |x| i64::from_ne_bytes(x) as f32),
            (_, 1) => floats(bytes, |[x]| x.into()),
            (_, 2) => floats(bytes, |x| u16::from_ne_bytes(x).into()),
            (_, 4) => floats(bytes, |x| u32::from_ne_bytes(x) as f32),
            _ => floats(bytes, |x| u64::from_ne_bytes(x) as f32),
        };
        ensure!(samples.len() == window.area(), "it is cut off or damaged");
        Ok(samples)
    }

    /// In a few words, and the greatest number that it could hold if it is of whole numbers.
    pub fn format(&self) -> Result<(String, Option<f32>)> {
        let layout = self.image().raster_layout().map_err(explain)?;
        let kind = match layout.sample_format {
            SIGNED => "signed",
            FLOAT => "float",
            _ => "unsigned",
        };
        let (bits, is_signed) = (i32::from(layout.bits_per_sample), layout.sample_format == SIGNED);
        let full_scale = (layout.sample_format != FLOAT).then(|| 2f32.powi(bits - i32::from(is_signed)) - 1.0);
        Ok((format!("{bits}-bit {kind} TIFF"), full_scale))
    }
}
