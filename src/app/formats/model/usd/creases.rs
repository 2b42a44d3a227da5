//! What a mesh says of how it is subdivided.

use std::collections::HashSet;

use anyhow::{Result, ensure};
use openusd::usd::Prim;
use patchwave::{Borders, LinearUvs, SubdivisionRules};

use super::values::Values;
use crate::formats::model::Cage;

impl Values {
    pub fn sharpen(&self, prim: &Prim, cage: &mut Cage) {
        cage.rules = self.rules(prim);
        cage.creases = self.unless_flawed(prim, "the creases", self.creases(prim, cage)).unwrap_or_default();
        cage.corners = self.unless_flawed(prim, "the corners", self.corners(prim, cage)).unwrap_or_default();
    }

    fn sharpness(&self, prim: &Prim, name: &str) -> Vec<f32> {
        self.rows(prim, name).iter().map(|sharpness| sharpness.x.max(0.0) as f32).collect()
    }

    fn creases(&self, prim: &Prim, cage: &Cage) -> Result<Vec<([u32; 2], f32)>> {
        let [chains, lengths] =
            ["creaseIndices", "creaseLengths"].map(|name| self.wholes::<u32>(prim, name).unwrap_or_default());
        let (in_all, found) = (lengths.iter().map(|&length| u64::from(length)).sum::<u64>(), chains.len() as u64);
        ensure!(in_all == found, "creaseLengths add up to {in_all}, but creaseIndices has {found}");
        let mut rest = &chains[..];
        let chains = lengths.iter().filter_map(|&length| rest.split_off(..length as usize)).enumerate();
        let links: Vec<_> =
            chains.flat_map(|(crease, chain)| chain.windows(2).map(move |ends| (crease, ends))).collect();
        let sharpness = self.sharpness(prim, "creaseSharpnesses");
        let is_by_edge = sharpness.len() != lengths.len();
        ensure!(
            !is_by_edge || sharpness.len() == links.len(),
            "creaseSharpnesses needs one for each crease, or for each edge"
        );

        let edges: HashSet<_> = if links.is_empty() { HashSet::new() } else { cage.edges().collect() };
        let crease = |(link, (crease, ends)): (usize, (usize, &[u32]))| {
            ([ends[0].min(ends[1]), ends[0].max(ends[1])], sharpness[if is_by_edge { link } else { crease }])
        };
        let (sound, stray): (Vec<_>, _) =
            links.into_iter().enumerate().map(crease).partition(|own| edges.contains(&own.0));
        if let Some(([a, b], _)) = stray.first() {
            self.leave_out(format_args!("creases of {} that name no edge, as from point {a} to {b}", prim.path()));
        }
        Ok(sound)
    }

    fn corners(&self, prim: &Prim, cage: &Cage) -> Result<Vec<(u32, f32)>> {
        let (corners, sharpness) =
            (self.indices(prim, "cornerIndices", cage.points.len()), self.sharpness(prim, "cornerSharpnesses"));
        ensure!(corners.len() == sharpness.len(), "cornerSharpnesses needs one for each of the cornerIndices");
        Ok(corners.into_iter().zip(sharpness).collect())
    }

    fn rules(&self, prim: &Prim) -> SubdivisionRules {
        let mut rules = SubdivisionRules::default();
        rules.borders = match self.word(prim, "interpolateBoundary").as_deref() {
            Some("none") => Borders::None,
            Some("edgeOnly") => Borders::EdgeOnly,
            _ => Borders::EdgeAndCorner,
        };
        rules.linear_uvs = match self.word(prim, "faceVaryingLinearInterpolation").as_deref() {
            Some("none") => LinearUvs::None,
            Some("cornersOnly") => LinearUvs::CornersOnly,
            Some("cornersPlus2") => LinearUvs::CornersPlus2,
            Some("boundaries") => LinearUvs::Boundaries,
            Some("all") => LinearUvs::All,
            _ => LinearUvs::CornersPlus1,
        };
        rules.smooth_triangles = self.word(prim, "triangleSubdivisionRule").as_deref() == Some("smooth");
        rules
    }
}
