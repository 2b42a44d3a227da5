//! Bare samples: SRTM tiles, whose layout is fixed, and raw files, whose layout must be guessed.

use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::{HeightMap, Hints, MAX_SIDE, check_size, in_metres};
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
        HeightMap::new(width, height, (0..width * height).map(|index| self.sample(bytes, index)).collect(), format)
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

    /// How much neighbours differ along rows and down columns, as a share of how much all samples
    /// do. Land is smooth, and land that is misread is noise: about 1.
    fn roughness(&self, bytes: &[u8]) -> [f64; 2] {
        let [width, height] = self.size;
        let picks = (0..width * height)
            .step_by(width * height / 20_000 * 2 + 1)
            .filter(|k| k % width + 1 < width && k + width < width * height);
        let trios: Vec<_> = picks.map(|k| [k, k + 1, k + width].map(|k| f64::from(self.sample(bytes, k)))).collect();
        let is_void = |x: &f64| !x.is_finite() || x.abs() > 1e38;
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

pub fn read_srtm(path: &Path, hints: Hints, progress: &Progress) -> Result<HeightMap> {
    let length = path.metadata()?.len();
    let size = size_for(length, 16, hints).ok_or_else(|| wrong_length(length, hints))?;
    check_size(size[0], size[1])?;
    let layout = Layout { size, bits: 16, big_endian: hints.big_endian.unwrap_or(true), signed: true };
    let mut map = layout.read(&read_exactly(path, length)?, "SRTM".to_owned());
    // A tile is one degree square, and is named for its south-west corner, as in N46E008.
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
    let latitude = match (name.get(..1), name.get(1..3).and_then(|digits| digits.parse::<u8>().ok())) {
        (Some("N"), Some(degrees)) => f64::from(degrees) + 0.5,
        (Some("S"), Some(degrees)) => f64::from(degrees) - 0.5,
        _ => {
            progress
                .notice("the name gives no latitude, as N46E008.hgt would, so the tile is drawn as if on the equator");
            0.0
        }
    };
    map.spacing = Some(in_metres(size.map(|side| 1.0 / (side.max(2) - 1) as f64), latitude));
    Ok(map)
}

fn read_exactly(path: &Path, length: u64) -> Result<Vec<u8>> {
    let bytes = text::read_bytes(path, (4 * MAX_SIDE * MAX_SIDE) as u64)?;
    ensure!(bytes.len() as u64 == length, "it changed while it was being read");
    Ok(bytes)
}

pub fn read(path: &Path, hints: Hints, progress: &Progress) -> Result<HeightMap> {
    let length = path.metadata()?.len();
    let depths = match (hints.bits, crate::output::extension(path).as_str()) {
        (Some(bits), _) => vec![bits],
        (_, "r16") => vec![16],
        (_, "r32") => vec![32],
        _ => vec![16, 32, 8],
    };
    let mut layouts = Vec::new();
    for (bits, size) in depths.into_iter().filter_map(|bits| Some((bits, size_for(length, bits, hints)?))) {
        let orders = [false, true]
            .into_iter()
            .filter(|&big| if bits == 8 { !big } else { hints.big_endian.is_none_or(|wanted| wanted == big) });
        layouts.extend(orders.map(|big_endian| Layout { size, bits, big_endian, signed: hints.signed == Some(true) }));
    }
    let first = *layouts.first().ok_or_else(|| wrong_length(length, hints))?;
    check_size(first.size[0], first.size[1])?;
    layouts.retain(|layout| layout.size[0].max(layout.size[1]) <= MAX_SIDE);

    let bytes = read_exactly(path, length)?;
    let mut scored: Vec<_> = layouts.into_iter().map(|layout| (layout.roughness(&bytes), layout)).collect();
    scored.sort_by(|a, b| a.0[0].max(a.0[1]).total_cmp(&b.0[0].max(b.0[1])));
    let ([along, down], mut best) = scored[0];
    if let Some((rival_score, rival)) =
        scored.get(1).filter(|rival| rival.0[0].max(rival.0[1]) <= 1.3 * along.max(down))
    {
        let advice = if rival.bits == best.bits { "--set byte_order=little or big" } else { "--set bits=8, 16 or 32" };
        // A flat map is flat however it is read.
        if *rival_score != [0.0; 2] {
            bail!(
                "it could be {} or {}; say which with {advice}, and if it is not square give --set raw_size=WIDTHxHEIGHT",
                best.describe(),
                rival.describe()
            );
        }
        progress.notice(format!(
            "the map is flat, so its layout cannot be told; reading it as {}, unless you give {advice}",
            best.describe()
        ));
    }
    if hints.size.is_none() && down > 0.3 && down > 8.0 * along {
        progress.notice("the rows do not line up as a square; if it is not one, give --set raw_size=WIDTHxHEIGHT");
    }
    if hints.signed.is_none() && best.bits == 16 && best.looks_signed(&bytes) {
        progress.notice("reading the samples as signed; --set sign=unsigned overrides that");
        best.signed = true;
    }
    Ok(best.read(&bytes, format!("headerless {}", best.describe())))
}
