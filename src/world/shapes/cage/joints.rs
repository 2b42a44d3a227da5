//! Cutting a cage into patches, and finding which of those share an edge or a corner.

use std::collections::HashMap;

use super::topology::Topology;

/// In a name, says that the patch has a normal or texture coordinates of its own there.
const SPLIT: u32 = 1 << 31;

/// A vertex of the cage, or the middle of an edge or a face.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Point {
    Vertex(u32),
    Edge([u32; 2]),
    Face(u32),
}

pub struct Patch {
    pub face: usize,
    /// Which corner of the face it is at, unless it is the whole.
    pub corner: Option<usize>,
}

/// As in `records.wgsl`.
pub struct Joints {
    pub first: [u32; 4],
    pub last: [u32; 4],
    pub corners: [u32; 4],
}

/// Faces meet edge to edge only if all are cut into corners, or none.
pub fn patches(topology: &Topology) -> Vec<Patch> {
    let drawn = || topology.faces.iter().enumerate().filter(|(_, face)| face.is_drawn);
    if drawn().all(|(_, face)| face.corners.len() == 4) {
        return drawn().map(|(face, _)| Patch { face, corner: None }).collect();
    }
    let corners = |(face, sides)| (0..sides).map(move |corner| Patch { face, corner: Some(corner) });
    drawn().map(|(index, face)| (index, face.corners.len())).flat_map(corners).collect()
}

/// A patch's corners counter-clockwise from (0, 0), and for each side that leaves one, the cage's corner whose
/// edge it lies on.
fn outline(topology: &Topology, patch: &Patch) -> [(Point, Option<usize>); 4] {
    let corners = &topology.faces[patch.face].corners;
    let at = |corner: usize| (Point::Vertex(topology.corners[corner].vertex), Some(corner));
    let Some(turn) = patch.corner else { return [0, 1, 2, 3].map(|k| at(corners.start + k)) };
    let (own, before) = (corners.start + turn, topology.previous(corners.start + turn));
    let middle = |[a, b]: [u32; 2]| Point::Edge([a.min(b), a.max(b)]);
    let centre = Point::Face(patch.face as u32);
    let mut outline =
        [at(own), (middle(topology.ends(own)), None), (centre, None), (middle(topology.ends(before)), Some(before))];
    // A quad's quarters keep its u and v.
    outline.rotate_right(if corners.len() == 4 { turn } else { 0 });
    outline
}

pub fn join(topology: &Topology, patches: &[Patch]) -> Vec<Joints> {
    // Each of the tessellator's sides: its start and end in an outline, and which of those it leaves there.
    const SIDES: [[usize; 3]; 4] = [[0, 3, 3], [0, 1, 0], [1, 2, 1], [3, 2, 2]];
    const CORNERS: [usize; 4] = [0, 1, 3, 2];
    let outlines: Vec<_> = patches.iter().map(|patch| outline(topology, patch)).collect();
    let side_of = |patch: usize, side: usize| {
        let [start, end] = [0, 1].map(|k| outlines[patch][SIDES[side][k]].0);
        ([start.min(end), start.max(end)], (8 * patch + 2 * side) as u32 + u32::from(end < start))
    };
    let mut edges = HashMap::with_capacity(2 * patches.len());
    for (ends, name) in (0..4 * patches.len()).map(|side| side_of(side / 4, side % 4)) {
        edges.entry(ends).or_insert([name; 2])[1] = name;
    }

    let is_split = |point| match point {
        Point::Vertex(vertex) => topology.is_split_at(vertex),
        Point::Edge([a, b]) => topology.along(a, b).any(|corner| topology.is_split(corner)),
        Point::Face(_) => false,
    };
    let mut corners = HashMap::with_capacity(patches.len());
    let joints = |(patch, outline): (usize, &[(Point, Option<usize>); 4])| {
        let named = |which: usize| {
            [0, 1, 2, 3].map(|side| {
                let (ends, own) = side_of(patch, side);
                let is_split = outline[SIDES[side][2]].1.is_some_and(|corner| topology.is_split(corner));
                edges[&ends][which] ^ (own % 2) | if is_split { SPLIT } else { 0 }
            })
        };
        let corner = |k: usize| {
            let point = outline[CORNERS[k]].0;
            *corners.entry(point).or_insert_with(|| (4 * patch + k) as u32 | if is_split(point) { SPLIT } else { 0 })
        };
        Joints { first: named(0), last: named(1), corners: [0, 1, 2, 3].map(corner) }
    };
    outlines.iter().enumerate().map(joints).collect()
}
