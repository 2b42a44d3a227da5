//! Finding which Bézier patches share an edge or a corner.

use std::collections::HashMap;

use bytemuck::{Pod, Zeroable};

/// As in `bezier/shape.wgsl`; `quads.wgsl` says how sides and corners are named.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Joints {
    first: [u32; 4],
    last: [u32; 4],
    corners: [u32; 4],
}

const COLLAPSED: u32 = u32::MAX;
const SIDES: [[usize; 4]; 4] = [[0, 4, 8, 12], [0, 1, 2, 3], [3, 7, 11, 15], [12, 13, 14, 15]];
const CORNERS: [usize; 4] = [0, 3, 12, 15];

pub fn join(patches: &[[[f32; 3]; 16]]) -> Vec<Joints> {
    // Adding zero turns −0 into 0.
    let bits = |patch: usize, point: usize| patches[patch][point].map(|x| (x + 0.0).to_bits());
    let side_of = |patch: usize, side: usize| {
        let forward = SIDES[side].map(|point| bits(patch, point));
        let backward = [3, 2, 1, 0].map(|k| forward[k]);
        (forward.min(backward), (8 * patch + 2 * side) as u32 + u32::from(backward < forward))
    };
    let mut edges = HashMap::new();
    for (curve, name) in (0..4 * patches.len()).map(|side| side_of(side / 4, side % 4)) {
        let is_collapsed = curve == [curve[0]; 4];
        edges.entry(curve).or_insert([name; 2])[1] = name;
        if is_collapsed {
            edges.insert(curve, [COLLAPSED; 2]);
        }
    }
    let mut corners = HashMap::new();
    let joints = |patch: usize| {
        let sides = [0, 1, 2, 3].map(|side| side_of(patch, side));
        // A name's last bit becomes whether that side runs against this one.
        let seen_from = |own: u32, name: u32| if name == COLLAPSED { name } else { name ^ (own & 1) };
        Joints {
            first: sides.map(|side| seen_from(side.1, edges[&side.0][0])),
            last: sides.map(|side| seen_from(side.1, edges[&side.0][1])),
            corners: [0, 1, 2, 3].map(|k| *corners.entry(bits(patch, CORNERS[k])).or_insert((4 * patch + k) as u32)),
        }
    };
    (0..patches.len()).map(joints).collect()
}

/// For points that the CPU cannot see: any side may meet any other, so all count as one edge.
pub fn unknown(patches: usize) -> Vec<Joints> {
    vec![Joints::zeroed(); patches]
}
