//! Esri's ASCII grid: a few lines of `key value`, then the samples.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::reference::{Grid, Reference};
use super::{HeightMap, check_size};
use crate::formats::{Progress, text};

const FORMAT: &str = "Esri ASCII grid";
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

fn reference(header: &HashMap<String, f64>, rows: usize) -> Reference {
    let value = |keys: [&str; 2]| keys.iter().find_map(|key| header.get(*key).copied());
    let grid = value(["cellsize", "dx"]).zip(value(["cellsize", "dy"])).map(|(across, down)| {
        let step = [across.abs(), down.abs()];
        let edge = |corner: &str, centre: &str, step: f64| {
            header.get(corner).copied().or(header.get(centre).map(|centre| centre - 0.5 * step)).unwrap_or(0.0)
        };
        let [west, south] = [edge("xllcorner", "xllcenter", step[0]), edge("yllcorner", "yllcenter", step[1])];
        Grid::new(step, Some([west, south + step[1] * rows as f64]))
    });
    // Samples may be written to more digits than the header's value.
    let void = value(["nodata_value", "nodata"]).unwrap_or(-9999.0) as f32;
    Reference { grid, voids: vec![void], ..Reference::default() }
}

/// Its size and its place, from its first lines alone.
pub fn read_header(path: &Path) -> Result<([usize; 2], Reference)> {
    let (header, _) = header(&text::decode(&text::head(path)?))?;
    size(&header).map(|size| (size, reference(&header, size[1])))
}

pub fn read(path: &Path, progress: &Progress) -> Result<HeightMap> {
    // A map that is too large is refused before the rest is read.
    if let Some((early, _)) = header(&text::decode(&text::head(path)?)).ok().filter(|early| early.0.len() >= 3) {
        size(&early)?;
    }
    let text = text::read(path, 1 << 32)?;
    let (header, header_lines) = header(&text)?;
    let [width, height] = size(&header)?;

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

    let reference = reference(&header, height);
    Ok(HeightMap { reference, ..HeightMap::new(width, height, samples, FORMAT) })
}
