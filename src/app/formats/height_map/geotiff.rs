//! The samples of a TIFF or GeoTIFF: all of them, or a window's.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use tiff_reader::{Ifd, TiffFile};

use super::reference::Reference;
use super::tiff_band::{self, Band};
use super::{HeightMap, Hints, Window, check_size, geo_keys, pictures, window};
use crate::formats::Progress;
use crate::formats::beside::Listing;
use crate::formats::tiff_file::{self, ORIENTATION, SUBFILE_TYPE, explain};

/// The rows that one thread of a pass over a large map needs at a time.
const BAND_ROWS: usize = 520;

pub struct GeoTiff {
    file: Arc<TiffFile>,
    heights: Band,
    /// Wherever one of these is zero, the sample is missing.
    masks: Vec<Band>,
    is_half_floats: bool,
    orientation: u64,
    pub reference: Reference,
    /// Whether its heights are in its colours. It can then be read only whole.
    pub is_picture: bool,
    /// If it is in compressed strips: how many threads can each keep a band of them decoded.
    pub strip_readers: Option<usize>,
}

fn chosen_band(image: &Ifd, hints: Hints) -> Result<usize> {
    let (bands, Some(name)) = (usize::from(image.samples_per_pixel()), hints.channel) else { return Ok(0) };
    let number = name.parse().ok().filter(|number| (1..=bands).contains(number));
    Ok(number.with_context(|| format!("it has no band {name:?}; channel must be from 1 to {bands}"))? - 1)
}

fn open_file(path: &Path) -> Result<TiffFile> {
    TiffFile::open_with_options(path, tiff_file::options()).map_err(explain)
}

impl GeoTiff {
    pub fn open(path: &Path, hints: Hints, beside: &Listing, progress: &Progress) -> Result<Self> {
        let file = open_file(path)?;
        let image = tiff_file::main_image(&file)?;
        let number = file.ifds().iter().position(|other| other.offset() == image.offset()).unwrap_or(0);
        let (size, is_half_floats) = ((image.width(), image.height()), tiff_band::is_half_floats(image));
        let (band, alpha) = (chosen_band(image, hints)?, tiff_file::alpha_band(image));
        let (reference, orientation) = (geo_keys::read(image, band), tiff_file::whole(image, ORIENTATION).unwrap_or(1));
        let is_picture = tiff_file::is_colour(image) && hints.channel.is_none();
        let bands = image.samples_per_pixel().saturating_sub(alpha.is_some().into());
        if bands > 1 && hints.channel.is_none() && !is_picture {
            progress.notice(format!("reading the first of {bands} bands; --set channel=2 reads the next"));
        }

        let pixel_bytes: usize =
            image.bits_per_sample().map_err(explain)?.iter().map(|&bits| usize::from(bits) / 8).sum();
        let rows = (BAND_ROWS + 2 * tiff_band::block_size(image)[1]).min(size.1 as usize);
        let band_bytes = (size.0 as usize).saturating_mul(rows * pixel_bytes.max(1)).max(1);
        let strip_readers = (!image.is_tiled() && !tiff_band::is_plain(image) && size.0 > 4096)
            .then(|| ((256 << 20) / band_bytes).clamp(1, super::large::cores()));
        let kept = strip_readers.map_or(32 << 20, |readers| band_bytes.saturating_mul(readers).min(1 << 31));
        let file = Arc::new(tiff_band::reopen(path, file, kept)?);

        let alpha = alpha.filter(|&alpha| alpha != band && !is_half_floats && !is_picture);
        let mut masks = Vec::from_iter(alpha.map(|alpha| Band::new(&file, number, alpha)));
        let fits = |mask: &Ifd| (mask.width(), mask.height()) == size;
        let is_mask = |mask: &Ifd| tiff_file::whole(mask, SUBFILE_TYPE).is_some_and(|kind| kind & 0b100 != 0);
        if let Some(mask) = file.ifds().iter().position(|mask| is_mask(mask) && fits(mask)) {
            masks.push(Band::new(&file, mask, 0));
        } else if let Some(path) = beside.with_ending(path, "msk") {
            progress.note_inputs([&path]);
            let open = || {
                let file = Arc::new(tiff_band::reopen(&path, open_file(&path)?, 16 << 20)?);
                let mask = Band::new(&file, file.ifds().iter().position(fits).context("it is of another size")?, 0);
                mask.read(Window::whole([1; 2]), false).map(|_| mask)
            };
            masks.extend(
                open().inspect_err(|error| progress.notice(format!("leaving out {}: {error}", path.display()))),
            );
        }
        let heights = Band::new(&file, number, band);
        Ok(Self { file, heights, masks, is_half_floats, orientation, reference, is_picture, strip_readers })
    }

    fn stored_size(&self) -> [usize; 2] {
        [self.heights.image().width(), self.heights.image().height()].map(|side| side as usize)
    }

    fn is_transposed(&self) -> bool {
        (5..=8).contains(&self.orientation)
    }

    fn flips(&self) -> [bool; 2] {
        [matches!(self.orientation, 2 | 3 | 6 | 7), matches!(self.orientation, 3 | 4 | 7 | 8)]
    }

    pub fn size(&self) -> [usize; 2] {
        let stored = Window::whole(self.stored_size());
        if self.is_transposed() { stored.transposed().size } else { stored.size }
    }

    fn as_stored(&self, window: Window) -> Window {
        let unflipped = window.mirrored(self.size(), self.flips());
        if self.is_transposed() { unflipped.transposed() } else { unflipped }
    }

    /// The inverse of `as_stored`, for that window's samples.
    fn upright(&self, mut samples: Vec<f32>, [width, height]: [usize; 2]) -> Vec<f32> {
        if self.is_transposed() {
            samples = (0..samples.len()).map(|k| samples[k % width * height + k / width]).collect();
        }
        window::flip(&mut samples, width, self.flips());
        samples
    }

    pub fn format(&self) -> Result<(String, Option<f32>)> {
        if self.is_half_floats { Ok(("16-bit float TIFF".to_owned(), None)) } else { self.heights.format() }
    }

    /// Makes NaN of what the file hides among a stored window's `samples`.
    fn hide(&self, window: Window, samples: &mut [f32]) -> Result<()> {
        // A half float holds only three digits of the mark for a void.
        for void in self.reference.voids.iter().filter(|_| self.is_half_floats) {
            let marked = samples.iter_mut().filter(|sample| (**sample - void).abs() < void.abs() / 1024.0);
            marked.for_each(|sample| *sample = f32::NAN);
        }
        if !self.reference.voids.is_empty() {
            self.heights.mark_sparse(window, samples);
        }
        for mask in &self.masks {
            let hidden = mask.read(window, false)?.into_iter().zip(&mut *samples).filter(|pair| pair.0 == 0.0);
            hidden.for_each(|pair| *pair.1 = f32::NAN);
        }
        Ok(())
    }

    pub fn read(&self, window: Window) -> Result<Vec<f32>> {
        let stored = self.as_stored(window);
        let mut samples = self.heights.read(stored, self.is_half_floats)?;
        self.hide(stored, &mut samples)?;
        Ok(self.upright(samples, window.size))
    }

    /// The one number that a window holds, if the file has no bytes for it.
    pub fn flat(&self, window: Window) -> Option<f32> {
        let stored = self.as_stored(window);
        match self.heights.is_sparse(stored) {
            true if !self.reference.voids.is_empty() || self.masks.iter().any(|mask| mask.is_sparse(stored)) => {
                Some(f32::NAN)
            }
            is_sparse => (is_sparse && self.masks.is_empty()).then_some(0.0),
        }
    }

    pub fn whole(&self, hints: Hints, progress: &Progress) -> Result<HeightMap> {
        let ([width, height], image, mut reference) =
            (self.stored_size(), self.heights.image(), self.reference.clone());
        check_size(width, height)?;
        let mut map = if self.is_picture {
            const JPEG: u16 = 7;
            let void = reference.voids.pop().filter(|void| (0.0..=255.0).contains(void)).map(|void| void as u8);
            let colours = tiff_file::colours(&self.file, image)?;
            pictures::of_picture(&colours, image.compression() == JPEG, void, hints, progress)?
        } else {
            let (format, full_scale) = self.format()?;
            HeightMap { full_scale, ..HeightMap::new(width, height, Vec::with_capacity(width * height), format) }
        };
        let rows = 64usize.next_multiple_of(tiff_band::block_size(image)[1]);
        for top in (0..height).step_by(rows) {
            progress.report("Reading the height map", 0.7 * top as f32 / height as f32);
            let band = Window { first: [0, top], size: [width, rows.min(height - top)] };
            if !self.is_picture {
                map.samples.extend(self.heights.read(band, self.is_half_floats)?);
            }
            self.hide(band, &mut map.samples[top * width..][..band.area()])?;
        }
        let [width, height] = self.size();
        Ok(HeightMap { width, height, samples: self.upright(map.samples, [width, height]), reference, ..map })
    }
}
