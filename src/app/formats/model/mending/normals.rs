//! Normals for the corners that a file leaves without, so that hard edges stay hard.

use glam::Vec3;

use super::bulges;
use super::fans::{Corner, Meeting, renew_normals, shared_normals};
use crate::formats::Progress;
use crate::formats::model::{Mesh, MeshModel, Smoothing};

/// A ball or a tube of eight sides is round; one of seven is not.
const SHARP_DEGREES: f32 = 50.0;

/// A flat mesh needs a vertex for each corner. A larger one is shaded flat without them.
const MOST_SPLIT_FLAT: usize = 50_000;

pub fn is_shallow(meeting: &Meeting) -> bool {
    meeting.cosine > SHARP_DEGREES.to_radians().cos()
}

pub fn settle_normals(model: &mut MeshModel, progress: &Progress) {
    let (mut is_any_flat, mut has_guessed, mut bulging) = (false, false, 0);
    for mesh in model.meshes.iter_mut().filter(|mesh| mesh.cage.is_none()) {
        let smoothing = std::mem::take(&mut mesh.smoothing);
        let lacking: Vec<_> = mesh.vertices.iter().map(|vertex| vertex.normal == Vec3::ZERO).collect();
        if lacking.contains(&false) || smoothing.iter().any(|&smoothing| smoothing != Smoothing::Flat) {
            has_guessed |= lacking.contains(&true) && fill_in(mesh, &lacking, &smoothing);
            bulging += bulges::flatten(mesh);
            continue;
        }
        is_any_flat = true;
        // Normals that were found at rest would not stay at right angles to triangles that deform.
        let deforms = !mesh.morphs.is_empty() || (model.rig.joints.len() > 1 && mesh.deforms());
        mesh.is_faceted = deforms || mesh.triangles.len() > MOST_SPLIT_FLAT;
        if !mesh.is_faceted {
            renew_normals(mesh, &lacking, |fan| Some(shared_normals(fan, |_| false, Corner::angle)));
        }
    }
    if is_any_flat {
        progress.notice("it has no normals, so its faces are flat, as the file means; normals=smooth rounds them");
    }
    if has_guessed {
        progress.notice(format!(
            "it has no normals, so edges of over {SHARP_DEGREES}° are kept sharp; normals=smooth rounds them"
        ));
    }
    if bulging > 0 {
        progress.notice(format!(
            "replacing normals that would make long triangles bulge: {bulging}; normals=smooth rounds everything"
        ));
    }
}

/// Whether it had to guess that an edge is sharp.
fn fill_in(mesh: &mut Mesh, lacking: &[bool], smoothing: &[Smoothing]) -> bool {
    let has_guessed = std::cell::Cell::new(false);
    let is_smooth = |meeting: &Meeting| match meeting.corners.map(|corner| smoothing[corner.triangle]) {
        [Smoothing::ByAngle, Smoothing::ByAngle] => {
            has_guessed.set(has_guessed.get() || !is_shallow(meeting));
            is_shallow(meeting)
        }
        // The two sides of a sheet have no mean.
        [Smoothing::Group(one), Smoothing::Group(other)] => one == other && meeting.cosine > -0.99,
        _ => false,
    };
    let half_sharp = (0.5 * SHARP_DEGREES).to_radians().cos();
    renew_normals(mesh, lacking, |fan| {
        // Most points are plainly smooth. The surface finds their normals itself, in every pose.
        let kind = smoothing[fan[0].triangle];
        let is_alike =
            |corner: &Corner| smoothing[corner.triangle] == kind && corner.facing.dot(fan[0].facing) > half_sharp;
        if kind != Smoothing::Flat && fan.iter().all(is_alike) {
            return None;
        }
        let found = shared_normals(fan, is_smooth, Corner::angle);
        let chosen = |(corner, found): (&Corner, Vec3)| if corner.normal == Vec3::ZERO { found } else { corner.normal };
        Some(fan.iter().zip(found).map(chosen).collect())
    });
    has_guessed.get()
}
