//! Where each sheet of a folder lies, by its coordinates.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};

use super::super::reference::{Grid, Reference};
use super::MOST_SAMPLES;
use super::sheets::Sheet;
use crate::formats::Progress;

/// Moves each to its place, and returns the whole map's size and what is declared of it. There must be a sheet.
pub fn place(sheets: &mut [Sheet], progress: &Progress) -> Result<([usize; 2], Reference)> {
    let located = |sheet: &Sheet| {
        let grid = sheet.reference.grid.filter(|grid| grid.step.iter().all(|step| step.is_normal()));
        let corner = grid.and_then(|grid| grid.north_west(sheet.window.size));
        grid.zip(corner.filter(|corner| corner.iter().all(|at| at.is_finite())))
            .with_context(|| format!("{} has no coordinates, so it cannot be placed among the others", sheet.name()))
    };
    let places = sheets.iter().map(located).collect::<Result<Vec<_>>>()?;
    let (first, grid) = (&sheets[0], Grid { step: places[0].0.step.map(f64::abs), ..places[0].0 });
    let mut declared = Reference::default();
    for (sheet, (own, _)) in sheets.iter().zip(&places) {
        // By how many samples its far side would be off.
        let is_near = |share: f64| share.abs() * (sheet.window.size[0].max(sheet.window.size[1]) as f64) < 0.5;
        let (system, theirs) = (sheet.reference.system, declared.system);
        for (is_alike, what) in [
            ((0..2).all(|k| is_near(own.step[k].abs() / grid.step[k] - 1.0)), "have different spacings"),
            (is_near(own.turn - grid.turn), "are turned differently"),
            (agree(sheet.reference.code, declared.code), "are in different coordinate systems"),
            (agree(system.ground_unit, theirs.ground_unit), "are in different coordinate systems"),
            (agree(system.height_unit, theirs.height_unit), "have their heights in different units"),
        ] {
            ensure!(is_alike, "{} and {} {what}; a folder's files must be of one grid", first.name(), sheet.name());
        }
        (declared.code, declared.system) = (declared.code.or(sheet.reference.code), theirs.or(system));
    }

    let start = [0, 1].map(|k| places.iter().map(|place| place.1[k]).fold(f64::MAX, f64::min));
    let (mut size, mut taken, mut shifted) = ([0; 2], HashMap::new(), None);
    for (sheet, (_, corner)) in sheets.iter_mut().zip(places) {
        let at = [0, 1].map(|k| (corner[k] - start[k]) / grid.step[k]);
        ensure!(
            at.iter().all(|&at| at < MOST_SAMPLES as f64),
            "{} lies more than {MOST_SAMPLES} samples from another of the files, which is the limit",
            sheet.name()
        );
        shifted = shifted.or_else(|| at.iter().any(|at| (at - at.round()).abs() > 0.1).then(|| sheet.name()));
        sheet.window.first = at.map(|at| at.round() as usize);
        size = [0, 1].map(|k| size[k].max(sheet.window.end()[k]));
        let other = taken.insert((sheet.window.first, sheet.window.size), sheet.name());
        ensure!(other.is_none(), "{} and {} cover the same ground; keep one", other.unwrap_or_default(), sheet.name());
    }
    if let Some(name) = shifted {
        progress.notice(format!("{name} lies between the others' samples, so it is moved to the nearest"));
    }
    Ok((size, Reference { grid: Some(grid.starting_at(start)), ..declared }))
}

fn agree<T: PartialEq>(a: Option<T>, b: Option<T>) -> bool {
    a.zip(b).is_none_or(|(a, b)| a == b)
}
