//! The small files beside a map that say what it means: a world file, a `.prj`, and GDAL's `.aux.xml`.

use std::path::{Path, PathBuf};

use super::reference::{Grid, Reference, unit_named};
use super::well_known_text;
use crate::formats::beside::Listing;
use crate::formats::{Progress, text};

/// As in GDAL, an `.aux.xml` comes before what the map itself says, and the others after.
pub fn add_to(mut own: Reference, map: &Path, beside: &Listing, progress: &Progress) -> Reference {
    let left_out = |path: &Path, why: &str| progress.notice(format!("leaving out {}: {why}", path.display()));
    let read = |path: Option<PathBuf>| {
        let path = path?;
        let text = text::read(&path, 1 << 24).inspect_err(|error| left_out(&path, &error.to_string())).ok()?;
        Some((path, text))
    };
    let (auxiliary, world, system) =
        (beside.with_ending(map, "aux.xml"), world_file(map, beside), beside.with_extension(map, "prj"));
    progress.note_inputs([&auxiliary, &world, &system].into_iter().flatten());
    if let Some((_, xml)) = read(auxiliary) {
        let number = |name| text::number(element(&xml, name)?).filter(|number| number.is_finite());
        own.grid = element(&xml, "GeoTransform").and_then(six_numbers).map(Grid::of_transform).or(own.grid);
        let mut system = well_known_text::parse(&element(&xml, "SRS").unwrap_or_default().replace("&quot;", "\""));
        system.height_unit = element(&xml, "UnitType").and_then(unit_named).or(system.height_unit);
        own.system = system.or(own.system);
        (own.scale, own.offset) = (number("Scale").or(own.scale), number("Offset").or(own.offset));
        own.voids.extend(number("NoDataValue").map(|void| void as f32));
    }
    if own.grid.is_none()
        && let Some((path, text)) = read(world)
    {
        // It places the middle of the first sample.
        let grid =
            |[a, c, b, d, x, y]: [f64; 6]| Grid::of_transform([x - 0.5 * (a + b), a, b, y - 0.5 * (c + d), c, d]);
        own.grid = six_numbers(&text).map(grid);
        if own.grid.is_none() {
            left_out(&path, "a world file is six numbers");
        }
    }
    if own.system.ground_unit.is_none()
        && let Some((path, text)) = read(system)
    {
        own.system = own.system.or(well_known_text::parse(&text));
        if own.system.ground_unit.is_none() {
            left_out(&path, "it names no unit");
        }
    }
    own
}

/// For `a.tif`: `a.tfw`, `a.tifw` or `a.wld`.
fn world_file(map: &Path, beside: &Listing) -> Option<PathBuf> {
    let extension = crate::output::extension(map);
    let short: String = extension.chars().take(1).chain(extension.chars().last()).chain(['w']).collect();
    [short, extension + "w", "wld".to_owned()].iter().find_map(|extension| beside.with_extension(map, extension))
}

fn six_numbers(text: &str) -> Option<[f64; 6]> {
    let words = text::content_lines(text).flat_map(|line| line.1.split_whitespace());
    words.take(6).map(|word| text::number(word).filter(|x| x.is_finite())).collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// The text of the first element of that name. GDAL writes these plainly, and the first band first.
fn element<'a>(xml: &'a str, name: &str) -> Option<&'a str> {
    let opened = xml.split('<').find(|rest| rest.strip_prefix(name).is_some_and(|rest| rest.starts_with([' ', '>'])));
    Some(opened?.split_once('>')?.1.trim())
}
