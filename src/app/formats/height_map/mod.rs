//! Height maps, as people really have them.

mod ascii_grid;
mod geotiff;
mod headerless;
mod pictures;
mod voids;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::{Progress, text};

/// One more than a power of two, as terrain tools like them.
pub const MAX_SIDE: usize = 16_385;
const METRES_PER_DEGREE: f64 = 111_320.0;

/// What the user says about a file that does not say it itself. `None` leaves it to be worked out.
#[derive(Clone, Copy, Default)]
pub struct Hints {
    pub encoding: Option<Encoding>,
    pub size: Option<[usize; 2]>,
    pub bits: Option<usize>,
    pub big_endian: Option<bool>,
    pub signed: Option<bool>,
    /// The value that marks a missing sample.
    pub void: Option<f32>,
}

/// How a picture's channels hold heights.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Encoding {
    Grey,
    TerrainRgb,
    Terrarium,
}

/// Samples in rows from the north, each from the west, in the file's own units.
#[derive(Default)]
pub struct HeightMap {
    pub width: usize,
    pub height: usize,
    pub samples: Vec<f32>,
    /// The distance between samples eastward and southward, if the file gives it.
    pub spacing: Option<[f64; 2]>,
    /// How the file was read, in a few words.
    pub format: String,
    pub min: f32,
    pub max: f32,
    /// How many samples were missing, and have been filled from their neighbours.
    pub missing: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Picture,
    Exr,
    Tiff,
    AsciiGrid,
    Srtm,
    Headerless,
}

/// Files with no header go by their names; the rest by their first bytes.
fn format_of(path: &Path, head: &[u8]) -> Option<Format> {
    let extension = crate::output::extension(path);
    match (extension.as_str(), image::guess_format(head)) {
        ("hgt", _) => Some(Format::Srtm),
        ("r16" | "r32" | "raw", _) => Some(Format::Headerless),
        _ if matches!(head, [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..]) => Some(Format::Tiff),
        (_, Ok(image::ImageFormat::OpenExr)) => Some(Format::Exr),
        (_, Ok(format)) if format.reading_enabled() => Some(Format::Picture),
        _ if extension == "asc" || text::decode(head).to_lowercase().contains("ncols") => Some(Format::AsciiGrid),
        _ => None,
    }
}

pub fn is_height_map(path: &Path, head: &[u8]) -> bool {
    format_of(path, head).is_some()
}

/// Whether a file that could be either is better taken for a photo than for heights.
pub fn is_photo(path: &Path, head: &[u8]) -> bool {
    format_of(path, head) == Some(Format::Picture) && pictures::is_photo(path, head)
}

pub fn read(path: &Path, hints: Hints, progress: &Progress) -> Result<HeightMap> {
    let read = || {
        progress.report("Reading the height map", 0.0);
        let mut map = match format_of(path, &text::head(path)?) {
            Some(Format::Picture) => pictures::read(path, hints, progress)?,
            Some(Format::Exr) => pictures::read_exr(path)?,
            Some(Format::Tiff) => geotiff::read(path, hints, progress)?,
            Some(Format::AsciiGrid) => ascii_grid::read(path, progress)?,
            Some(Format::Srtm) => headerless::read_srtm(path, hints, progress)?,
            Some(Format::Headerless) => headerless::read(path, hints, progress)?,
            None => bail!("it is not a PNG, JPEG, EXR, TIFF, .hgt, .asc, .r16, .r32 or .raw height map"),
        };
        progress.report("Filling gaps", 0.7);
        if let Some(void) = hints.void.or_else(|| unmarked_void(&map.samples)) {
            map.mark_missing(void);
        }
        map.finish()?;
        if map.missing > 0 {
            progress.notice(format!("missing samples filled from their neighbours: {}", map.missing));
        }
        Ok(map)
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

/// A customary mark for a void that the file does not declare. It counts only if it lies far below
/// everything else, since the sea floor really does reach -9999.
fn unmarked_void(samples: &[f32]) -> Option<f32> {
    let lowest_above = |floor: f32| samples.iter().copied().filter(|&sample| sample > floor).fold(f32::MAX, f32::min);
    let lowest = lowest_above(-1e30);
    [-9999.0, -32767.0, -32768.0, -99999.0]
        .into_iter()
        .find(|&mark| mark == lowest && lowest_above(mark) > mark + 3000.0)
}

/// Every reader calls this as soon as it knows the size, before it allocates.
fn check_size(width: usize, height: usize) -> Result<()> {
    ensure!(width.max(height) <= MAX_SIDE, "it is {width} × {height}, and the limit is {MAX_SIDE} a side");
    ensure!(width.min(height) > 0, "it is {width} × {height}, and has no samples");
    Ok(())
}

/// Metres between samples that are `degrees` apart at `latitude`.
fn in_metres(degrees: [f64; 2], latitude: f64) -> [f64; 2] {
    [degrees[0] * METRES_PER_DEGREE * latitude.to_radians().cos().max(0.01), degrees[1] * METRES_PER_DEGREE]
}

/// For files that do not name their units: so fine a step, within the globe's range, is in degrees.
fn looks_like_degrees(step: f64, [x, y]: [f64; 2]) -> bool {
    step < 0.05 && x.abs() <= 361.0 && y.abs() <= 91.0
}

impl HeightMap {
    /// NaN marks a missing sample.
    pub fn new(width: usize, height: usize, samples: Vec<f32>, format: impl Into<String>) -> Self {
        Self { width, height, samples, format: format.into(), ..Self::default() }
    }

    fn mark_missing(&mut self, void: f32) {
        self.samples.iter_mut().filter(|sample| **sample == void).for_each(|sample| *sample = f32::NAN);
    }

    /// Finds the range, and fills what is missing.
    pub fn finish(&mut self) -> Result<()> {
        (self.min, self.max) = (f32::MAX, f32::MIN);
        for sample in &mut self.samples {
            // Many tools mark a void with the most negative float, and say nothing of it.
            if sample.abs() < 1e30 {
                (self.min, self.max) = (self.min.min(*sample), self.max.max(*sample));
            } else {
                (*sample, self.missing) = (f32::NAN, self.missing + 1);
            }
        }
        ensure!(self.missing < self.samples.len(), "every sample is missing");
        if self.missing > 0 {
            voids::fill(&mut self.samples, self.width);
        }
        self.spacing = self.spacing.filter(|spacing| spacing.iter().all(|step| (1e-9..1e9).contains(step)));
        Ok(())
    }

    pub fn at(&self, x: usize, y: usize) -> f32 {
        self.samples[y * self.width + x]
    }

    /// Keeps every second, third, … sample, so that neither side passes `limit`. Returns which.
    pub fn reduce_to(&mut self, limit: usize, progress: &Progress) -> usize {
        let step = self.width.max(self.height).div_ceil(limit);
        if step > 1 {
            let (width, height) = (self.width.div_ceil(step), self.height.div_ceil(step));
            progress.notice(format!(
                "reduced the map from {} × {} to {width} × {height}, to fit {limit} a side",
                self.width, self.height
            ));
            self.samples = (0..width * height).map(|k| self.at(k % width * step, k / width * step)).collect();
            (self.width, self.height) = (width, height);
        }
        step
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mutated_files_never_panic() {
        let folder = tempfile::tempdir().unwrap();
        let grid = b"ncols 3\nnrows 2\nxllcorner 8\nyllcorner 46\ncellsize 0.001\nNODATA_value -9\n1 2 3e1\n-9 5.5 6\n";
        let ramp: Vec<_> = (0..64u16).flat_map(|k| (300 + k * 40).to_le_bytes()).collect();
        let floats: Vec<_> = (0..16).flat_map(|k| (1.37 * k as f32).to_le_bytes()).collect();
        for (name, clean) in
            [("a.asc", &grid[..]), ("a.r16", &ramp), ("a.raw", &ramp), ("a.r32", &floats), ("N46E008.hgt", &ramp)]
        {
            let path = folder.path().join(name);
            crate::formats::mutations::survive(clean, |bytes| {
                std::fs::write(&path, bytes).unwrap();
                read(&path, Hints::default(), &Progress::default())
                    .map(|map| assert!(map.samples.iter().all(|sample| sample.is_finite())))
            });
        }
    }
}
