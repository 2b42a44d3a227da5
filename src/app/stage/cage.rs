//! A scene's control points as an OBJ, in the coordinates that an export has.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use glam::DVec3;

use super::Stage;
use super::export::{each_island, island};
use crate::formats::mesh_writers::obj_points;
use crate::formats::model::{Cage, cage_writer};

pub struct Saved {
    points: Vec<DVec3>,
    /// A subdivision cage has its faces, texture coordinates and creases too.
    polygons: Option<Cage>,
}

/// Waits for the GPU.
pub fn read(stage: &mut Stage) -> Result<Saved> {
    let Some(cage) = stage.scene.polygons() else {
        return Ok(Saved { points: each_island(stage, island_points)?.concat(), polygons: None });
    };
    let (placement, points) = (stage.scene.placement(), stage.scene.cage(&stage.context, &stage.settings)?);
    // A point that has not moved keeps all of its file's digits.
    let in_file = |(index, &point)| match cage.exact.get::<usize>(index) {
        Some(&exact) if placement.local(exact) == point => exact,
        _ => placement.in_file(point),
    };
    Ok(Saved { points: points.iter().enumerate().map(in_file).collect(), polygons: Some(cage) })
}

fn island_points(stage: &mut Stage) -> Result<Vec<DVec3>> {
    // A model is posed by its first frame.
    stage.submit("pose", |scene, frame| scene.simulate(frame, 0));
    let (placement, island) = (stage.scene.placement(), island(stage));
    let points = stage.scene.cage(&stage.context, &stage.settings)?;
    Ok(points.into_iter().filter(|&point| island.holds(point)).map(|point| placement.in_file(point)).collect())
}

impl Saved {
    /// `path` is where the file will lie.
    pub fn write(&self, file: &mut dyn Write, path: &Path) -> Result<()> {
        match &self.polygons {
            Some(cage) => cage_writer::write(file, cage, &self.points, path),
            None => obj_points(file, self.points.iter().copied()),
        }
    }
}
