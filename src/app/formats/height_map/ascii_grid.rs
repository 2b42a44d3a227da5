//! Esri's ASCII grid: a few lines of `key value`, then the samples.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::reference::{Grid, Reference};
use super::{HeightMap, check_size};
use crate::formats::{Progress, text};

const KEYS: &[&str] = &[
    "ncols",
    "nrows",
    "xllcorner",
    "xllcenter",
    "yllcorner",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
    "nodata",
];

/// What programs write for a missing sample, besides NaN.
const VOIDS: [&str; 8] = ["null", "na", "n/a", "none", "nodata", "*", "--", "?"];

fn number(word: &str, line: usize) -> Result<f64> {
    text::number(word)
        .or_else(|| VOIDS.iter().any(|void| word.eq_ignore_ascii_case(void)).then_some(f64::NAN))
        .with_context(|| format!("line {line}: {} is not a number", text::quote(word)))
}

/// The header's values, and how many lines with words on them it takes.
fn header(text: &str) -> Result<(HashMap<String, f64>, usize)> {
    let mut values = HashMap::new();
    for (count, (line, content)) in text::content_lines(text).enumerate() {
        let mut words = content.split_whitespace();
        let key = words.next().unwrap_or_default().to_lowercase();
        if !KEYS.contains(&key.as_str()) {
            return Ok((values, count));
        }
        values.insert(key, number(words.next().unwrap_or_default(), line)?);
    }
    bail!("it is cut off before its first sample")
}

fn size(header: &HashMap<String, f64>) -> Result<[usize; 2]> {
    let side = |key: &str| {
        let value = *header.get(key).with_context(|| format!("its header has no {key}"))?;
        ensure!(value >= 0.0 && value.fract() == 0.0, "{key} must be a whole number, not {value}");
        Ok(value as usize)
    };
    let [width, height] = [side("ncols")?, side("nrows")?];
    check_size(width, height)?;
    Ok([width, height])
}

pub fn read(path: &Path, progress: &Progress) -> Result<HeightMap> {
    // A map that is too large is refused before the rest is read.
    if let Some((early, _)) = header(&text::decode(&text::head(path)?)).ok().filter(|early| early.0.len() >= 3) {
        size(&early)?;
    }
    let text = text::read(path, 1 << 32)?;
    let (header, header_lines) = header(&text)?;
    let [width, height] = size(&header)?;
    let value = |keys: [&str; 2]| keys.iter().find_map(|key| header.get(*key).copied());
    // Samples may be written to more digits than the header's value.
    let void = value(["nodata_value", "nodata"]).unwrap_or(-9999.0) as f32;

    let mut samples = Vec::with_capacity((width * height).min(text.len() / 2));
    for (line, content) in text::content_lines(&text).skip(header_lines) {
        progress.report("Reading the height map", 0.7 * samples.len() as f32 / (width * height) as f32);
        for word in content.split_whitespace() {
            ensure!(
                samples.len() < width * height,
                "line {line}: there are more than the {width} × {height} samples that the header gives"
            );
            samples.push(number(word, line)? as f32);
        }
    }
    ensure!(samples.len() == width * height, "it is cut off after {} of its {width} × {height} samples", samples.len());

    let [west, south] = [["xllcorner", "xllcenter"], ["yllcorner", "yllcenter"]].map(|keys| value(keys).unwrap_or(0.0));
    let grid = value(["cellsize", "dx"]).zip(value(["cellsize", "dy"])).map(|(across, down)| Grid {
        step: [across.abs(), down.abs()],
        corner: Some([west, south + down.abs() * height as f64]),
    });
    let reference = Reference { grid, voids: vec![void], ..Reference::default() };
    Ok(HeightMap { reference, ..HeightMap::new(width, height, samples, "Esri ASCII grid") })
}
