//! The surface over a ring's first face, as bicubic Bézier *leaves* whose points are blends of the ring's.
//!
//! `opensubdiv-rs` subdivides toward extraordinary vertices and creases until what is left is polynomial. Its patches
//! come in several kinds, so each is sampled and turned into the one kind that the shaders know.

use opensubdiv_rs::far::{
    AdaptiveOptions, Error, FVarChannelDescriptor, PatchTable, PatchTableFactory, PatchTableOptions, Primvar,
    PrimvarRefiner, TopologyDescriptor, TopologyRefiner, TopologyRefinerFactory,
};
use opensubdiv_rs::sdc::{
    self, CreasingMethod, FVarLinearInterpolation, TriangleSubdivision, VtxBoundaryInterpolation,
};

use super::ring::Ring;
use super::topology::INFINITELY_SHARP;
use super::{Borders, LinearUvs, SubdivisionRules};

/// The least and the greatest (u, v).
pub type Rectangle = [[f32; 2]; 2];

pub struct Leaf {
    /// A quad is one part. Any other face has one at each corner.
    pub part: usize,
    pub within: Rectangle,
    /// For each of the 16 points, a weight for each of the ring's sources. All but the first are measured from the
    /// first, since the difference of two `f32` weights would lose a deep leaf's shape.
    pub points: [Vec<f32>; 16],
}

/// A weight for each of the ring's sources.
#[derive(Clone)]
struct Blend(Vec<f64>);

impl Primvar for Blend {
    fn clear(&mut self) {
        self.0.fill(0.0);
    }

    fn add_with_weight(&mut self, other: &Self, weight: f32) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| *own += other * f64::from(weight));
    }
}

impl Blend {
    /// The crate's weights are `f32`. A deep leaf is so small that their sum must be one more nearly than that.
    fn normalise(&mut self) {
        let sum: f64 = self.0.iter().sum();
        self.0.iter_mut().for_each(|weight| *weight /= sum);
    }
}

fn options(rules: SubdivisionRules) -> sdc::Options {
    sdc::Options {
        // With `Borders::None`, no face that could tell the difference is drawn.
        vtx_boundary_interpolation: match rules.borders {
            Borders::EdgeAndCorner => VtxBoundaryInterpolation::EdgeAndCorner,
            Borders::EdgeOnly | Borders::None => VtxBoundaryInterpolation::EdgeOnly,
        },
        fvar_linear_interpolation: match rules.linear_uvs {
            LinearUvs::None => FVarLinearInterpolation::None,
            LinearUvs::CornersOnly => FVarLinearInterpolation::CornersOnly,
            LinearUvs::CornersPlus1 => FVarLinearInterpolation::CornersPlus1,
            LinearUvs::CornersPlus2 => FVarLinearInterpolation::CornersPlus2,
            LinearUvs::Boundaries => FVarLinearInterpolation::Boundaries,
            LinearUvs::All => FVarLinearInterpolation::All,
        },
        creasing_method: if rules.chaikin_creases { CreasingMethod::Chaikin } else { CreasingMethod::Uniform },
        triangle_subdivision: match rules.smooth_triangles {
            true => TriangleSubdivision::Smooth,
            false => TriangleSubdivision::Catmark,
        },
    }
}

fn refined(ring: &Ring, rules: SubdivisionRules, steps: usize) -> Result<TopologyRefiner, Error> {
    let (edges, edge_sharpness): (Vec<_>, Vec<_>) = ring.creases.iter().map(|&(at, s)| (at, f32::from_bits(s))).unzip();
    let (corners, sharpness): (Vec<_>, Vec<_>) = ring.corners.iter().map(|&(at, s)| (at, f32::from_bits(s))).unzip();
    let uvs = (!ring.uv_indices.is_empty()).then(|| FVarChannelDescriptor::new(ring.sources(), &ring.uv_indices));
    let descriptor = TopologyDescriptor::new(ring.vertices(), &ring.face_sizes, &ring.indices)
        .with_creases(&edges, &edge_sharpness)
        .with_corners(&corners, &sharpness)
        .with_fvar_channels(uvs.as_slice());
    let mut refiner = TopologyRefinerFactory::create(descriptor, sdc::SchemeType::Catmark, options(rules))?;
    let isolation = AdaptiveOptions::new(steps).with_single_crease_patch(true).with_consider_fvar_channels(true);
    refiner.refine_adaptive_selected(isolation, &[0]);
    Ok(refiner)
}

/// Every level's control points, one level after another.
fn control_blends(refiner: &TopologyRefiner, sources: usize, is_uv: bool) -> Vec<Blend> {
    let only = |source| Blend((0..sources).map(|other| f64::from(other == source)).collect());
    let (mut blends, mut parents) = ((0..sources).map(only).collect::<Vec<_>>(), 0);
    for step in 1..=refiner.max_level() {
        let count = if is_uv { refiner.level(step).num_fvar_values(0) } else { refiner.level(step).num_vertices() };
        let mut children = vec![Blend(vec![0.0; sources]); count];
        if is_uv {
            PrimvarRefiner::new(refiner).interpolate_face_varying(step, 0, &blends[parents..], &mut children);
        } else {
            PrimvarRefiner::new(refiner).interpolate(step, &blends[parents..], &mut children);
        }
        children.iter_mut().for_each(Blend::normalise);
        parents = blends.len();
        blends.extend(children);
    }
    blends
}

/// Where a patch is one polynomial. Beside a semi-sharp crease, it changes at the two distances where the last
/// sharp steps end.
fn polynomial_parts(refiner: &TopologyRefiner, table: &PatchTable, patch: usize) -> Vec<Rectangle> {
    let param = table.patch_param(patch);
    let level = refiner.level(usize::from(param.depth) + usize::from(refiner.level(0).face_vertices(0).len() != 4));
    let edges = level.face_edges(table.patch_face(patch) as usize).iter().enumerate();
    let mut sharp = edges.map(|(side, &edge)| (side, level.edge_sharpness(edge as usize)));
    let crease = sharp.find(|&(_, sharpness)| sharpness > 0.0 && sharpness < INFINITELY_SHARP);
    let (side, sharpness) = crease.unwrap_or_default();

    let mut distances = vec![0.0, (-sharpness.ceil()).exp2(), (-sharpness.floor()).exp2(), 1.0];
    distances.dedup();
    let place = |along: f32, away: f32| {
        let (s, t) = [(along, away), (1.0 - away, along), (along, 1.0 - away), (away, along)][side];
        param.unnormalize(s, t)
    };
    let strip = |pair: &[f32]| {
        let (a, b) = (place(0.0, pair[0]), place(1.0, pair[1]));
        [[a.0.min(b.0), a.1.min(b.1)], [a.0.max(b.0), a.1.max(b.1)]]
    };
    distances.windows(2).map(strip).collect()
}

/// Where a cubic is sampled. These are exact in binary, even within the smallest leaf.
const SAMPLES: [f32; 4] = [0.0, 0.25, 0.75, 1.0];

/// From a cubic's values there to its Bézier points.
fn to_bezier(values: [&Vec<f64>; 4]) -> [Vec<f64>; 4] {
    const NINTHS: [[f64; 4]; 4] =
        [[9.0, 0.0, 0.0, 0.0], [-10.0, 24.0, -8.0, 3.0], [3.0, -8.0, 24.0, -10.0], [0.0, 0.0, 0.0, 9.0]];
    NINTHS.map(|row| (0..values[0].len()).map(|at| (0..4).map(|k| row[k] * values[k][at]).sum::<f64>() / 9.0).collect())
}

/// After `steps` steps, a leaf that still touches an extraordinary vertex only comes near the limit surface. It is
/// exact at its corners.
pub fn leaves(ring: &Ring, rules: SubdivisionRules, steps: usize) -> Result<Vec<Leaf>, Error> {
    let (is_uv, sources) = (!ring.uv_indices.is_empty(), ring.sources());
    let refiner = refined(ring, rules, steps)?;
    let wanted = PatchTableOptions::new().with_fvar_tables(is_uv).with_fvar_legacy_linear_patches(false);
    let table = PatchTableFactory::create_with_options_selected(&refiner, &wanted, &[0])?;
    let controls = control_blends(&refiner, sources, is_uv);

    let sample = |patch, u, v| {
        let basis =
            if is_uv { table.evaluate_basis_face_varying(patch, u, v, 0) } else { table.evaluate_basis(patch, u, v) };
        let mut sum = Blend(vec![0.0; sources]);
        let terms = basis.indices.iter().zip(basis.weights).filter(|term| term.1 != 0.0);
        terms.for_each(|(&index, weight)| sum.add_with_weight(&controls[index as usize], weight));
        sum.normalise();
        sum.0
    };
    let leaf = |patch, within @ [low, high]: Rectangle| {
        let [us, vs] = [0, 1].map(|axis| SAMPLES.map(|t| low[axis] + t * (high[axis] - low[axis])));
        let rows = vs.map(|v| to_bezier(us.map(|u| sample(patch, u, v)).each_ref()));
        let columns = [0, 1, 2, 3].map(|i| to_bezier(rows.each_ref().map(|row| &row[i])));
        let points = std::array::from_fn(|k| {
            let weights = columns[k % 4][k / 4].iter().zip(&columns[0][0]);
            weights.map(|(&own, &first)| if k == 0 { own } else { own - first } as f32).collect()
        });
        Leaf { part: table.patch_param(patch).ptex_face as usize, within, points }
    };
    let parts = |patch| polynomial_parts(&refiner, &table, patch).into_iter().map(move |within| (patch, within));
    Ok((0..table.num_patches()).flat_map(parts).map(|(patch, within)| leaf(patch, within)).collect())
}
