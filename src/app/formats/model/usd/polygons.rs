//! A prim's points and faces.

use std::ops::Range;

use anyhow::{Result, bail, ensure};
use glam::DVec3;
use openusd::usd::Prim;

use super::primvars::Primvar;
use super::values::Values;
use crate::formats::model::MAX_COORDINATE;

#[derive(Default)]
pub struct Polygons {
    pub points: Vec<DVec3>,
    pub sizes: Vec<u32>,
    pub indices: Vec<u32>,
    /// Those of a shape such as a `Sphere`, which is never subdivided.
    pub normals_and_uvs: Option<[Primvar; 2]>,
}

pub fn check_points(points: impl IntoIterator<Item = DVec3>) -> Result<()> {
    match points.into_iter().position(|point| !point.abs().cmple(DVec3::splat(MAX_COORDINATE.into())).all()) {
        Some(point) => bail!("point {point} is not a finite number below {MAX_COORDINATE:e}"),
        None => Ok(()),
    }
}

impl Polygons {
    pub fn of_mesh(values: &Values, prim: &Prim) -> Result<Self> {
        let points: Vec<_> = values.rows(prim, "points").into_iter().map(|point| point.truncate()).collect();
        let [sizes, indices] =
            ["faceVertexCounts", "faceVertexIndices"].map(|name| values.wholes::<u32>(prim, name).unwrap_or_default());
        let (corners, found) = (sizes.iter().map(|&size| u64::from(size)).sum::<u64>(), indices.len() as u64);
        ensure!(corners == found, "its faces have {corners} corners, but it has {found} indices");
        if let Some(index) = indices.iter().find(|&&index| index as usize >= points.len()) {
            bail!("faceVertexIndices has {index}, but there are only {} points", points.len());
        }
        check_points(points.iter().copied())?;
        Ok(Self { points, sizes, indices, normals_and_uvs: None })
    }

    pub fn counts(&self) -> [usize; 3] {
        [self.sizes.len(), self.points.len(), self.indices.len()]
    }

    pub fn triangles(&self) -> usize {
        self.sizes.iter().map(|&size| size.saturating_sub(2) as usize).sum()
    }

    /// Each one's corners.
    pub fn faces(&self) -> impl Iterator<Item = Range<usize>> + Clone {
        self.sizes.iter().scan(0, |end, &size| Some(std::mem::replace(end, *end + size as usize)..*end))
    }
}
