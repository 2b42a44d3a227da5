//! Deciding which vertices are one point of the surface.

use std::hash::BuildHasher;

use glam::{Mat4, Vec3};

use super::places;
use crate::formats::bounds;
use crate::formats::model::rig::Rig;
use crate::formats::model::{Mesh, Placement, QuickMap};

/// How far apart rounding can have put two vertices.
#[derive(Clone, Copy)]
struct Tolerance {
    /// As our own floats, or as text with six decimals.
    sure: f32,
    /// As the floats of the program that wrote the file, or as its six digits. In a long, thin model that is as
    /// much as its real features, so it counts only where it is tiny beside the edges.
    likely: f32,
}

/// For each part.
fn tolerances(mesh: &Mesh, placement: &Placement) -> QuickMap<u32, Tolerance> {
    let mut boxes = QuickMap::default();
    for run in mesh.vertices.chunk_by(|a, b| a.part == b.part) {
        let known: &mut [Vec3; 2] = boxes.entry(run[0].part).or_insert([run[0].position; 2]);
        let all = run.iter().map(|vertex| vertex.position).chain(*known);
        let [low, high] = bounds(all.filter(|&point| placement.holds(point)));
        *known = if low.x <= high.x { [low, high] } else { *known };
    }
    // Nobody surveys in single precision.
    let offset = if placement.surveyed.is_some() { 0.0 } else { placement.origin.abs().max_element() as f32 };
    let tolerance = |[low, high]: [Vec3; 2]| {
        let (size, reach) = (low.distance(high), low.abs().max(high.abs()).max_element());
        let sure = (4e-7 * reach).max(1.8e-6);
        let likely = sure.max(2e-6 * size).max(4e-7 * (reach + offset));
        let [sure, likely] = [sure, likely].map(|gap| gap.min(1e-4 * size).max(1e-20));
        Tolerance { sure, likely }
    };
    boxes.into_iter().map(|(part, bounds)| (part, tolerance(bounds))).collect()
}

/// For each place, its shortest edge that is more than rounding.
fn shortest_edges(mesh: &Mesh, places: &[u32], tolerances: &QuickMap<u32, Tolerance>) -> Vec<f32> {
    let mut shortest = vec![f32::MAX; places.len()];
    for ends in mesh.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]) {
        let [from, to] = ends.map(|end| &mesh.vertices[end as usize]);
        let length = from.position.distance(to.position);
        if length > tolerances[&from.part].sure {
            ends.map(|end| places[end as usize] as usize)
                .into_iter()
                .for_each(|at| shortest[at] = shortest[at].min(length));
        }
    }
    shortest
}

/// Whether each place has an edge that is walked more often one way than the other.
fn on_border(places: &[u32], triangles: &[[u32; 3]]) -> Vec<bool> {
    let (mut balances, mark) = (vec![0u64; places.len()], foldhash::quality::FixedState::default());
    for triangle in triangles {
        let corners = triangle.map(|index| places[index as usize]);
        let marks = corners.map(|place| mark.hash_one(place));
        for (k, place) in corners.into_iter().enumerate() {
            let balance = &mut balances[place as usize];
            *balance = balance.wrapping_add(marks[(k + 1) % 3]).wrapping_sub(marks[(k + 2) % 3]);
        }
    }
    balances.into_iter().map(|balance| balance != 0).collect()
}

/// Moves vertices on open borders onto others that differ from them only by rounding.
pub fn close_seams(mesh: &mut Mesh, placement: &Placement) {
    let (places, tolerances) = (places(&mesh.vertices), tolerances(mesh, placement));
    let on_border = on_border(&places, &mesh.triangles);
    let shortest = shortest_edges(mesh, &places, &tolerances);
    let mut kept = QuickMap::<(u32, [i64; 3]), Vec<Vec3>>::default();
    for (index, place) in places.into_iter().map(|place| place as usize).enumerate().filter(|found| on_border[found.1])
    {
        if place != index {
            mesh.vertices[index].position = mesh.vertices[place].position;
            continue;
        }
        let vertex = &mut mesh.vertices[index];
        let (here, Tolerance { sure, likely }) = (vertex.position, tolerances[&vertex.part]);
        let tolerance = (2e-3 * shortest[place]).clamp(sure, likely);
        // Cells far wider than the tolerance, so that most searches stay within one.
        let cell = |offset: f32| {
            ((here.as_dvec3() + f64::from(offset)) / f64::from(16.0 * likely) + 0.37)
                .floor()
                .to_array()
                .map(|x| x as i64)
        };
        let (low, high) = (cell(-tolerance), cell(tolerance));
        let cells = (low[0]..=high[0])
            .flat_map(|x| (low[1]..=high[1]).flat_map(move |y| (low[2]..=high[2]).map(move |z| [x, y, z])));
        let mut near = cells.filter_map(|cell| kept.get(&(vertex.part, cell))).flatten().copied();
        match near.find(|other| other.distance(here) <= tolerance) {
            Some(other) => vertex.position = other,
            None => kept.entry((vertex.part, cell(0.0))).or_default().push(here),
        }
    }
}

/// Lips, or two pieces of armour, may touch at rest. Vertices that joints or morphs move differently are not joined.
pub fn part_what_moves_apart(mesh: &mut Mesh, rig: &Rig, placement: &Placement) {
    const MOST_AT_A_PLACE: usize = 64;
    if !mesh.deforms() || (rig.joints.len() < 2 && mesh.morphs.is_empty()) {
        return;
    }
    // One random pose stands for all: what stays together in it has the same weights, rounding aside.
    let mut random = fastrand::Rng::with_seed(1);
    let shifts = (0..=rig.joints.len()).map(|_| Mat4::from_translation(Vec3::from([(); 3].map(|()| random.f32()))));
    let joints = rig.with_blends(shifts.collect());
    let shift = |vertex: &super::Vertex| super::Vertex { position: Vec3::ZERO, ..*vertex }.posed(&joints);
    let mut trials: Vec<_> = mesh.vertices.iter().map(|vertex| [shift(vertex), Vec3::ZERO]).collect();
    let weights: Vec<_> = rig.morph_weights.iter().map(|_| 0.5 + random.f32()).collect();
    for morph in &mesh.morphs {
        morph.moves.iter().for_each(|&(index, [step, _])| trials[index as usize][1] += weights[morph.weight] * step);
    }

    let tolerances = tolerances(mesh, placement);
    let mut last_part = tolerances.keys().copied().max().unwrap_or(0);
    let mut parted = QuickMap::<u32, Vec<usize>>::default();
    for (index, place) in places(&mesh.vertices).into_iter().enumerate() {
        let ([skinned, morphed], tolerance) = (trials[index], 50.0 * tolerances[&mesh.vertices[index].part].likely);
        let is_alike = |&other: &usize| {
            trials[other][0].distance(skinned) < 0.01 && trials[other][1].distance(morphed) <= tolerance
        };
        if is_alike(&(place as usize)) {
            continue;
        }
        let others = parted.entry(place).or_default();
        mesh.vertices[index].part = match others.iter().take(MOST_AT_A_PLACE).copied().find(is_alike) {
            Some(other) => mesh.vertices[other].part,
            None => {
                others.push(index);
                last_part += 1;
                last_part
            }
        };
    }
}
