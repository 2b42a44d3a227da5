//! Height maps, as people really have them.

mod ascii_grid;
mod exr_channels;
mod geo_keys;
mod geotiff;
mod headerless;
mod large;
mod marks;
mod pictures;
mod reference;
mod sidecars;
mod tiff_band;
mod voids;
mod well_known_text;
mod window;

pub use large::{Heights, MOST_SAMPLES, Wishes, cores, holds_sheets, open};
pub use reference::{FOOT, GroundUnit, Layout};
pub use voids::{Emptiness, Filling};
pub use window::Window;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

pub(super) use self::exr_channels::planes as exr_planes;
use self::marks::{BEYOND_ANY_HEIGHT, mark_missing, unmarked_void};
use self::reference::Reference;
use super::beside::Listing;
use super::guard::guarded;
use super::{Progress, text, tiff_file};

/// The most that is read whole: one more than a power of two, as terrain tools like them.
pub const MAX_SIDE: usize = 16_385;

/// What the user says about a file, over what it says itself. `None` leaves it to be worked out.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hints<'a> {
    pub encoding: Option<Encoding>,
    pub size: Option<[usize; 2]>,
    pub bits: Option<usize>,
    pub big_endian: Option<bool>,
    pub signed: Option<bool>,
    /// The value that marks a missing sample.
    pub void: Option<f32>,
    pub filling: Filling,
    /// An EXR's channel by its name, or a TIFF's band by its number.
    pub channel: Option<&'a str>,
    pub ground_unit: Option<GroundUnit>,
    /// In metres.
    pub height_unit: Option<f64>,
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
    pub layout: Layout,
    /// How the file was read, in a few words.
    pub format: String,
    /// The greatest number that it could hold, if it is of whole numbers.
    pub full_scale: Option<f32>,
    /// Whether it has three channels that [`differ`], of which the samples are only one, or a blend.
    pub is_in_colour: bool,
    pub min: f32,
    pub max: f32,
    /// How many samples were missing, and have been filled from their neighbours.
    pub missing: usize,
    /// Those of them that are no land at all.
    pub emptiness: Option<Emptiness>,
    /// What the file declares, until `read` has applied it.
    reference: Reference,
}

/// What is known of a map, whether or not its samples are in memory.
#[derive(Clone, Default)]
pub struct Summary {
    pub size: [usize; 2],
    pub layout: Layout,
    pub format: String,
    pub min: f32,
    pub max: f32,
    pub missing: u64,
    /// Those of the missing samples that are no land at all.
    pub empty: u64,
    /// See [`HeightMap::typical_rise`].
    pub rise: [f64; 2],
    /// The first and the last column and row that have land.
    pub outline: [[usize; 2]; 2],
}

impl Summary {
    fn tell_of_voids(&self, is_whole: bool, progress: &Progress) {
        if self.missing > self.empty {
            progress.notice(format!("missing samples filled from their neighbours: {}", self.missing - self.empty));
        }
        if self.empty > 0 {
            let advice = if is_whole { "; --set voids=fill makes land of them" } else { "" };
            progress.notice(format!("missing samples left empty: {}{advice}", self.empty));
        }
    }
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
        _ if tiff_file::is_tiff(head) => Some(Format::Tiff),
        (_, Ok(image::ImageFormat::OpenExr)) => Some(Format::Exr),
        (_, Ok(format)) if format.reading_enabled() => Some(Format::Picture),
        _ if extension == "asc" || text::decode(head).to_lowercase().contains("ncols") => Some(Format::AsciiGrid),
        _ => None,
    }
}

/// Whether a texel is neither grey nor red alone, which are how programs save heights.
pub fn differ([red, green, blue]: [f32; 3]) -> bool {
    let apart = (red - green).abs().max((blue - green).abs());
    [green, blue] != [0.0; 2] && apart > 0.03 * red.abs().max(green.abs()).max(blue.abs())
}

pub fn is_height_map(path: &Path, head: &[u8]) -> bool {
    path.is_dir() || format_of(path, head).is_some()
}

/// Whether a file that could be either is better taken for a photo than for heights.
pub fn is_photo(path: &Path, head: &[u8]) -> bool {
    format_of(path, head) == Some(Format::Picture) && pictures::is_photo(path, head)
}

/// The numbers as they are stored, and what the file itself says of them.
fn read_stored(path: &Path, hints: Hints, beside: &Listing, progress: &Progress) -> Result<HeightMap> {
    match format_of(path, &text::head(path)?) {
        Some(Format::Picture) => pictures::read(path, hints, progress),
        Some(Format::Exr) => guarded(|| exr_channels::read(path, hints, progress)),
        Some(Format::Tiff) => guarded(|| geotiff::GeoTiff::open(path, hints, beside, progress)?.whole(hints, progress)),
        Some(Format::AsciiGrid) => ascii_grid::read(path, progress),
        Some(Format::Srtm) => headerless::read_srtm(path, hints, progress),
        Some(Format::Headerless) => headerless::read(path, hints, progress),
        None => bail!("it is not a PNG, JPEG, EXR, TIFF, .hgt, .asc, .r16, .r32 or .raw height map"),
    }
}

/// One file, whole.
pub fn read(path: &Path, hints: Hints, progress: &Progress) -> Result<HeightMap> {
    let read = || {
        progress.report("Reading the height map", 0.0);
        let beside = Listing::around(path);
        let mut map = read_stored(path, hints, &beside, progress)?;
        progress.report("Filling gaps", 0.7);
        let reference = sidecars::add_to(std::mem::take(&mut map.reference), path, &beside, progress);
        reference.voids.iter().for_each(|&void| mark_missing(&mut map.samples, void));
        let is_painted = matches!(format_of(path, &text::head(path)?), Some(Format::Picture | Format::Headerless));
        match unmarked_void(&map.samples).filter(|_| hints.void.is_none()) {
            // A painted map may well jump to white.
            Some(void) if void > 0.0 && is_painted => {
                progress
                    .notice(format!("{void} lies far above the rest; if it marks a void, give --set nodata={void}"));
            }
            Some(void) => {
                marks::tell_of(void, progress);
                mark_missing(&mut map.samples, void);
            }
            None => {}
        }
        reference.calibrate(&mut map.samples, hints.void);
        map.layout = reference.layout(map.size(), map.typical_rise(), hints, progress);
        window::flip(&mut map.samples, map.width, reference.flips());
        map.finish(hints.filling)?;
        map.summary().tell_of_voids(true, progress);
        anyhow::Ok(map)
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

/// Every reader calls this as soon as it knows the size, before it allocates.
fn check_size(width: usize, height: usize) -> Result<()> {
    ensure!(width.max(height) <= MAX_SIDE, "it is {width} × {height}, and the limit is {MAX_SIDE} a side");
    ensure!(width.min(height) > 0, "it is {width} × {height}, and has no samples");
    Ok(())
}

/// A new sample's old neighbours along one axis, and how far it is toward the second.
type Between = (usize, usize, f32);

/// `new` samples that reach from the first of the `old` to the last.
fn spread(old: usize, new: usize) -> Vec<Between> {
    let place = move |k: usize| (k * (old - 1)) as f64 / (new - 1).max(1) as f64;
    (0..new).map(place).map(|at| (at as usize, at.ceil() as usize, at.fract() as f32)).collect()
}

/// The columns and the rows that a map is reduced to, if a side passes `limit`.
fn reduction(old: [usize; 2], limit: usize, progress: &Progress) -> Option<[Vec<Between>; 2]> {
    let step = Some(old[0].max(old[1]).div_ceil(limit)).filter(|&step| step > 1)?;
    let [width, height] = old.map(|side| side.div_ceil(step).max(side.min(2)));
    progress
        .notice(format!("reduced the map from {} × {} to {width} × {height}, to fit {limit} a side", old[0], old[1]));
    Some([spread(old[0], width), spread(old[1], height)])
}

impl HeightMap {
    /// NaN marks a missing sample.
    pub fn new(width: usize, height: usize, samples: Vec<f32>, format: impl Into<String>) -> Self {
        Self { width, height, samples, format: format.into(), ..Self::default() }
    }

    pub fn size(&self) -> [usize; 2] {
        [self.width, self.height]
    }

    pub fn summary(&self) -> Summary {
        let whole = [[0; 2], self.size().map(|side| side - 1)];
        Summary {
            size: self.size(),
            layout: self.layout,
            format: self.format.clone(),
            min: self.min,
            max: self.max,
            missing: self.missing as u64,
            empty: self.emptiness.as_ref().map_or(0, Emptiness::count) as u64,
            rise: self.typical_rise(),
            outline: self.emptiness.as_ref().and_then(Emptiness::outline).unwrap_or(whole),
        }
    }

    /// Finds the range, and fills what is missing.
    pub fn finish(&mut self, filling: Filling) -> Result<()> {
        (self.min, self.max) = (f32::MAX, f32::MIN);
        for sample in &mut self.samples {
            if sample.abs() < BEYOND_ANY_HEIGHT {
                (self.min, self.max) = (self.min.min(*sample), self.max.max(*sample));
            } else {
                (*sample, self.missing) = (f32::NAN, self.missing + 1);
            }
        }
        ensure!(self.missing < self.samples.len(), "every sample is missing");
        if self.missing > 0 {
            self.emptiness = Emptiness::find(&self.samples, self.width, filling);
            voids::fill(&mut self.samples, self.width);
        }
        Ok(())
    }

    pub fn at(&self, x: usize, y: usize) -> f32 {
        self.samples[y * self.width + x]
    }

    /// The root mean square of the step from a sample to the next, eastward and southward, over some thousands.
    pub fn typical_rise(&self) -> [f64; 2] {
        let is_land = |index: usize| self.emptiness.as_ref().is_none_or(|emptiness| !emptiness.holds(index));
        [1, self.width].map(|step| {
            let picks = (0..self.samples.len().saturating_sub(step)).step_by(self.samples.len() / 40_000 * 2 + 1);
            let pairs = picks.filter(|&k| (step > 1 || (k + 1) % self.width > 0) && is_land(k));
            let rises = pairs.map(|k| f64::from(self.samples[k + step] - self.samples[k])).filter(|x| x.abs() < 1e20);
            let (sum, count) = rises.fold((0.0, 0.0), |(sum, count), rise| (sum + rise * rise, count + 1.0));
            (sum / f64::max(count, 1.0)).sqrt()
        })
    }

    /// Makes it `width` × `height`. `source` gives the old column and row of each new sample.
    pub fn resample(&mut self, width: usize, height: usize, source: impl Fn(usize, usize) -> (usize, usize)) {
        let old_width = self.width;
        let sources = || (0..width * height).map(|k| source(k % width, k / width)).map(|(x, y)| y * old_width + x);
        self.samples = sources().map(|index| self.samples[index]).collect();
        self.emptiness = self.emptiness.take().map(|old| Emptiness::of(width, sources().map(|index| old.holds(index))));
        (self.width, self.height) = (width, height);
    }

    /// Takes a half, a third, … of the samples each way, so that neither side passes `limit`. They still reach from
    /// the first row and column to the last.
    pub fn reduce_to(&mut self, limit: usize, progress: &Progress) {
        let Some([columns, rows]) = reduction(self.size(), limit, progress) else { return };
        let (width, height) = (columns.len(), rows.len());
        let mix = |a: f32, b: f32, share: f32| a + share * (b - a);
        let along = |(west, east, share), y| mix(self.at(west, y), self.at(east, y), share);
        let row = |&(north, south, share)| columns.iter().map(move |&x| mix(along(x, north), along(x, south), share));
        let samples = rows.iter().flat_map(row).collect();
        let nearest = |(first, second, share): Between| if share < 0.5 { first } else { second };
        self.resample(width, height, |x, y| (nearest(columns[x]), nearest(rows[y])));
        self.samples = samples;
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
        let own =
            [("a.asc", &grid[..]), ("a.r16", &ramp), ("a.raw", &ramp), ("a.r32", &floats), ("N46E008.hgt", &ramp)];
        let maps = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/maps");
        let names =
            ["lzw_tiled.tif", "zstd.tif", "lerc.tif", "internal_mask.tif", "scale_offset.tif", "nearly_grey.png"];
        let files = names.map(|name| (name, std::fs::read(maps.join(name)).unwrap()));
        for (name, clean) in own.into_iter().chain(files.iter().map(|(name, bytes)| (*name, &bytes[..]))) {
            let path = folder.path().join(name);
            crate::formats::mutations::survive(clean, |bytes| {
                std::fs::write(&path, bytes).unwrap();
                read(&path, Hints::default(), &Progress::default())
                    .map(|map| assert!(map.samples.iter().all(|sample| sample.is_finite())))
            });
        }
    }
}
