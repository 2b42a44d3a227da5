//! Bare samples: SRTM tiles, whose layout is fixed, and raw files, whose layout must be guessed.

use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::reference::{Grid, GroundUnit, Reference, System};
use super::{BEYOND_ANY_HEIGHT, HeightMap, Hints, MAX_SIDE, check_size};
use crate::formats::{Progress, text};

#[derive(Clone, Copy)]
struct Layout {
    size: [usize; 2],
    bits: usize,
    big_endian: bool,
    signed: bool,
}

impl Layout {
    fn sample(&self, bytes: &[u8], index: usize) -> f32 {
        let bytes = &bytes[index * self.bits / 8..][..self.bits / 8];
        let append = |word: u32, byte: &u8| (word << 8) | u32::from(*byte);
        let word = if self.big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) };
        match (self.bits, self.signed) {
            (32, _) => f32::from_bits(word),
            (16, true) if word == 0x8000 => f32::NAN,
            (16, true) => (word as i16).into(),
            (_, true) => (word as i8).into(),
            (_, false) => word as f32,
        }
    }

    fn read(&self, bytes: &[u8], format: String) -> HeightMap {
        let [width, height] = self.size;
        let samples = (0..width * height).map(|index| self.sample(bytes, index)).collect();
        let full_scale = (self.bits < 32).then(|| ((1 << (self.bits - usize::from(self.signed))) - 1) as f32);
        HeightMap { full_scale, ..HeightMap::new(width, height, samples, format) }
    }

    fn describe(&self) -> String {
        let order = if self.big_endian { "big" } else { "little" };
        if self.bits == 8 {
            "8-bit".to_owned()
        } else {
            format!("{}-bit {}{order}-endian", self.bits, if self.signed { "signed " } else { "" })
        }
    }

    /// Read with the wrong sign, land jumps by the whole range wherever it crosses the wrap.
    fn looks_signed(&self, bytes: &[u8]) -> bool {
        let [signed, unsigned] = [true, false].map(|signed| {
            let sample = |index| f64::from(Self { signed, ..*self }.sample(bytes, index));
            let steps = (1..self.size[0] * self.size[1]).map(|index| (sample(index) - sample(index - 1)).powi(2));
            steps.filter(|step| !step.is_nan()).sum::<f64>()
        });
        signed < 0.5 * unsigned
    }

    /// Some thousands of samples that have a neighbour to the east and to the south.
    fn picks(&self) -> impl Iterator<Item = usize> {
        let [width, height] = self.size;
        (0..width * height)
            .step_by(width * height / 20_000 * 2 + 1)
            .filter(move |k| k % width + 1 < width && k + width < width * height)
    }

    /// Whether each sample is really two of half the bits. Its halves are then nearer to each other than to the next's.
    fn is_pairs(&self, bytes: &[u8]) -> bool {
        let half = Self { bits: (self.bits / 2).max(8), signed: false, ..*self };
        let apart = |from: usize, to: usize| -> f64 {
            let gap = |k: usize| f64::from(half.sample(bytes, 2 * k + from) - half.sample(bytes, 2 * k + to)).abs();
            self.picks().map(gap).sum()
        };
        self.bits > 8 && apart(0, 1) > 0.0 && apart(0, 1) < 0.75 * apart(0, 2).min(apart(1, 3))
    }

    /// The mean second difference along rows and down columns.
    fn bending(&self, bytes: &[u8]) -> [f64; 2] {
        let width = self.size[0];
        [1, width].map(|step| {
            let at = |k: usize| f64::from(self.sample(bytes, k));
            let inner = self.picks().filter(|&k| k % width > 0 && k >= width);
            let bends = inner.map(|k| (at(k - step) - 2.0 * at(k) + at(k + step)).abs());
            let known = bends.filter(|&bend| bend < f64::from(BEYOND_ANY_HEIGHT));
            let (sum, count) = known.fold((0.0, 0.0), |(sum, count), bend| (sum + bend, count + 1.0));
            sum / f64::max(count, 1.0)
        })
    }

    /// How much neighbours differ along rows and down columns, as a share of how much all samples
    /// do. Land is smooth, and land that is misread is noise: about 1.
    fn roughness(&self, bytes: &[u8]) -> [f64; 2] {
        let width = self.size[0];
        let trios: Vec<_> =
            self.picks().map(|k| [k, k + 1, k + width].map(|k| f64::from(self.sample(bytes, k)))).collect();
        let is_void = |x: &f64| !x.is_finite() || x.abs() > 1e38 || x.abs() == f64::from(1e20f32);
        let known: Vec<_> = trios.iter().filter(|trio| !trio.iter().any(is_void)).collect();
        // A float with its bytes in the wrong order has a wild exponent.
        if known.iter().any(|trio| trio[0] != 0.0 && !(1e-20..1e12).contains(&trio[0].abs())) {
            return [f64::MAX; 2];
        }
        let mean = known.iter().map(|trio| trio[0]).sum::<f64>() / known.len().max(1) as f64;
        let spread: f64 = known.iter().map(|trio| (trio[0] - mean).abs()).sum();
        [1, 2].map(|other| known.iter().map(|trio| (trio[0] - trio[other]).abs()).sum::<f64>() / spread.max(1e-300))
    }
}

/// A reading with rows half or twice as long as the true ones is smooth too, by the steps between neighbours. But it
/// bends more down its columns, or has a seam within its rows.
fn straightest(first: Layout, bytes: &[u8]) -> Layout {
    let count = first.size[0] * first.size[1];
    let square = Some([count.isqrt(); 2]).filter(|[side, _]| side * side == count);
    let [along, down] = first.bending(bytes);
    let others = oblongs(count).chain(square).map(|size| Layout { size, ..first });
    let is_plainly_better = |(_, other): &(Layout, [f64; 2])| {
        (other[1] < 0.8 * down && other[0] <= 1.1 * along) || (other[0] < 0.5 * along && other[1] <= 1.1 * down)
    };
    let better = others.map(|layout| (layout, layout.bending(bytes))).filter(is_plainly_better);
    better.min_by(|a, b| (a.1[0] + a.1[1]).total_cmp(&(b.1[0] + b.1[1]))).map_or(first, |best| best.0)
}

/// The size that `length` bytes have at `bits` a sample: the one given, or else a square.
fn size_for(length: u64, bits: usize, hints: Hints) -> Option<[usize; 2]> {
    let size = hints.size.unwrap_or([(length * 8 / bits as u64).isqrt() as usize; 2]);
    (size[0] as u64 * size[1] as u64 * bits as u64 == length * 8).then_some(size)
}

fn wrong_length(length: u64, hints: Hints) -> anyhow::Error {
    match hints.size {
        Some([width, height]) => anyhow::anyhow!(
            "its {length} bytes are not {width} × {height} samples; it may be cut off, or need another --set raw_size or bits"
        ),
        None => anyhow::anyhow!(
            "its {length} bytes are not a square of samples; it may be cut off, or need --set raw_size=WIDTHxHEIGHT"
        ),
    }
}

/// Its size, from its length, and its place, from its name.
pub fn srtm_header(path: &Path, hints: Hints, progress: &Progress) -> Result<([usize; 2], Reference)> {
    let length = path.metadata()?.len();
    let size = size_for(length, 16, hints).ok_or_else(|| wrong_length(length, hints))?;
    check_size(size[0], size[1])?;
    // A tile is one degree square, and is named for its south-west sample, as in N46E008.
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
    let degrees = |letters: [&str; 2], at: usize, digits: usize| {
        let sign = [1.0, -1.0][letters.iter().position(|&letter| name.get(at..=at) == Some(letter))?];
        Some(sign * f64::from(name.get(at + 1..=at + digits)?.parse::<u8>().ok()?))
    };
    let south = degrees(["N", "S"], 0, 2).unwrap_or_else(|| {
        progress.notice("the name gives no latitude, as N46E008.hgt would, so the tile is drawn as if on the equator");
        -0.5
    });
    let (west, step) = (degrees(["E", "W"], 3, 3).unwrap_or(f64::NAN), size.map(|side| 1.0 / (side.max(2) - 1) as f64));
    let grid = Grid::new(step, Some([west - 0.5 * step[0], south + 0.5 + 0.5 * size[1] as f64 * step[1]]));
    let system = System { ground_unit: Some(GroundUnit::Degrees(1.0)), ..System::default() };
    Ok((size, Reference { grid: Some(grid), system, ..Reference::default() }))
}

pub fn read_srtm(path: &Path, hints: Hints, progress: &Progress) -> Result<HeightMap> {
    let (size, reference) = srtm_header(path, hints, progress)?;
    let layout = Layout { size, bits: 16, big_endian: hints.big_endian.unwrap_or(true), signed: true };
    Ok(HeightMap { reference, ..layout.read(&read_exactly(path, (2 * size[0] * size[1]) as u64)?, "SRTM".to_owned()) })
}

fn read_exactly(path: &Path, length: u64) -> Result<Vec<u8>> {
    let bytes = text::read_bytes(path, (4 * MAX_SIDE * MAX_SIDE) as u64)?;
    ensure!(bytes.len() as u64 == length, "it changed while it was being read");
    Ok(bytes)
}

/// Every way to lay `count` samples in rows that is not square, and no more than 16 times as long as it is wide.
fn oblongs(count: usize) -> impl Iterator<Item = [usize; 2]> {
    let sizes =
        (8..=MAX_SIDE).filter(move |&width| count.is_multiple_of(width)).map(move |width| [width, count / width]);
    sizes.filter(|&[width, height]| {
        width != height && (8..=MAX_SIDE).contains(&height) && width.max(height) <= 16 * width.min(height)
    })
}

/// Rougher than this, a reading is no evidence for its layout.
const SMOOTH: f64 = 0.35;

struct Reading {
    layout: Layout,
    along: f64,
    down: f64,
}

impl Reading {
    fn roughness(&self) -> f64 {
        self.along.max(self.down)
    }

    fn lines_up(&self) -> bool {
        self.down <= 8.0 * self.along
    }
}

/// The smoothest first.
fn ranked(layouts: &[Layout], bytes: &[u8], has_choice_of_bits: bool) -> Vec<Reading> {
    let reading = |&layout: &Layout| {
        let [along, down] = layout.roughness(bytes);
        Reading { layout, along, down }
    };
    let whole = layouts.iter().filter(|layout| !(has_choice_of_bits && layout.is_pairs(bytes)));
    let mut readings: Vec<_> = whole.map(reading).collect();
    readings.sort_by(|a, b| a.roughness().total_cmp(&b.roughness()));
    readings
}

/// Chooses between the best reading and one that is about as smooth.
fn settle(best: Layout, rival: &Reading, bytes: &[u8], progress: &Progress) -> Result<Layout> {
    let is_order = rival.layout.bits == best.bits;
    let advice = if is_order { "--set byte_order=little or big" } else { "--set bits=8, 16 or 32" };
    let total = |layout: &Layout| layout.picks().map(|k| f64::from(layout.sample(bytes, k)).abs()).sum::<f64>();
    let chosen = match rival.roughness() {
        // A flat map is flat however it is read.
        0.0 => best,
        // Low land leaves one byte nearly idle, and that is the upper one.
        ..SMOOTH if is_order && total(&rival.layout) < total(&best) => rival.layout,
        ..SMOOTH if is_order => best,
        _ => bail!(
            "it could be {} or {}; say which with {advice}, and if it is not square give --set raw_size=WIDTHxHEIGHT",
            best.describe(),
            rival.layout.describe()
        ),
    };
    progress.notice(format!(
        "its layout cannot be told for sure; reading it as {}, unless you give {advice}",
        chosen.describe()
    ));
    Ok(chosen)
}

pub fn read(path: &Path, hints: Hints, progress: &Progress) -> Result<HeightMap> {
    let length = path.metadata()?.len();
    let depths = match (hints.bits, crate::output::extension(path).as_str()) {
        (Some(bits), _) => vec![bits],
        (_, "r16") => vec![16],
        (_, "r32") => vec![32],
        _ => vec![16, 32, 8],
    };
    let (mut likely, mut others) = (Vec::new(), Vec::new());
    for &bits in &depths {
        let is_allowed =
            |&big: &bool| if bits == 8 { !big } else { hints.big_endian.is_none_or(|wanted| wanted == big) };
        for big_endian in [false, true].into_iter().filter(is_allowed) {
            let layout = |size| Layout { size, bits, big_endian, signed: hints.signed == Some(true) };
            likely.extend(size_for(length, bits, hints).map(layout));
            let count =
                usize::try_from(length * 8 / bits as u64).ok().filter(|_| length.is_multiple_of(bits as u64 / 8));
            others.extend(count.filter(|_| hints.size.is_none()).into_iter().flat_map(oblongs).map(layout));
        }
    }
    if others.is_empty() {
        let [width, height] = likely.first().ok_or_else(|| wrong_length(length, hints))?.size;
        check_size(width, height)?;
    }
    likely.retain(|layout| layout.size[0].max(layout.size[1]) <= MAX_SIDE);

    let bytes = read_exactly(path, length)?;
    let mut readings = ranked(&likely, &bytes, depths.len() > 1 && hints.size.is_none());
    let to_beat = readings.first().map_or(f64::MAX, Reading::roughness);
    if to_beat > 0.1 {
        let oblong = ranked(&others, &bytes, depths.len() > 1);
        if oblong.first().is_some_and(|best| best.lines_up() && best.roughness() < SMOOTH.min(0.4 * to_beat)) {
            readings = oblong;
        }
    }
    let first = readings.first().ok_or_else(|| wrong_length(length, hints))?;
    let is_rival = |other: &&Reading| {
        let is_other_kind =
            (other.layout.bits, other.layout.big_endian) != (first.layout.bits, first.layout.big_endian);
        is_other_kind && other.roughness() <= 1.3 * first.roughness()
    };
    let rival = readings.iter().find(is_rival);
    let mut best = rival.map_or(Ok(first.layout), |rival| settle(first.layout, rival, &bytes, progress))?;

    if hints.signed.is_none() && best.bits == 16 && best.looks_signed(&bytes) {
        progress.notice("reading the samples as signed; --set sign=unsigned overrides that");
        best.signed = true;
    }
    if hints.size.is_none() {
        best = straightest(best, &bytes);
    }
    let [width, height] = best.size;
    if hints.size.is_none() && width != height {
        progress.notice(format!("its rows line up as {width} × {height}; --set raw_size=WIDTHxHEIGHT overrides that"));
    } else if hints.size.is_none() && first.roughness() > if first.lines_up() { 2.0 * SMOOTH } else { 0.3 } {
        progress.notice("it is rough as a square; if it is not one, give --set raw_size=WIDTHxHEIGHT");
    }
    Ok(best.read(&bytes, format!("headerless {}", best.describe())))
}
