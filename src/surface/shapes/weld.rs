//! Finding which of a mesh's vertices and edges are really one, however they were split for normals,
//! texture seams or materials. That is what keeps it watertight.

use std::collections::HashMap;

/// Ends a list of corners, as in `pose.wgsl`.
const NO_CORNER: u32 = u32::MAX;

pub struct Welded {
    /// For each vertex, the first one at its place.
    pub owners: Vec<u32>,
    /// The vertices at an edge's start and end on one side, then the same on the other.
    pub edges: Vec<[u32; 4]>,
    /// `Triangle` in `records.wgsl`: its corners, then its sides.
    pub triangles: Vec<[[u32; 4]; 2]>,
    /// The corners around each place, as lists that start at its owner.
    pub first_corners: Vec<u32>,
    pub next_corners: Vec<u32>,
    /// A corner at each vertex itself.
    pub own_corners: Vec<u32>,
}

pub fn weld(positions: &[[f32; 3]], parts: Option<&[u32]>, triangles: &[[u32; 3]]) -> Welded {
    let mut first_at = HashMap::with_capacity(positions.len());
    let owner = |(index, position): (u32, &[f32; 3])| {
        // Adding zero turns −0 into 0.
        let place = (position.map(|x| (x + 0.0).to_bits()), parts.map_or(0, |parts| parts[index as usize]));
        *first_at.entry(place).or_insert(index)
    };
    let owners: Vec<u32> = (0..).zip(positions).map(owner).collect();

    let (mut edges, mut edge_between) = (Vec::<[u32; 4]>::new(), HashMap::with_capacity(2 * triangles.len()));
    let mut side = |from: u32, to: u32| {
        let is_backward = owners[from as usize] > owners[to as usize];
        let [start, end] = if is_backward { [to, from] } else { [from, to] };
        let index = *edge_between.entry((owners[start as usize], owners[end as usize])).or_insert(edges.len());
        match edges.get_mut(index) {
            Some(edge) => edge[2..].copy_from_slice(&[start, end]),
            None => edges.push([start, end, start, end]),
        }
        2 * index as u32 + u32::from(is_backward)
    };
    let records = triangles.iter().map(|&[a, b, c]| [[a, b, c, 0], [side(b, c), side(c, a), side(a, b), 0]]).collect();

    let mut first_corners = vec![NO_CORNER; positions.len()];
    let link = |(corner, &vertex): (u32, &u32)| {
        std::mem::replace(&mut first_corners[owners[vertex as usize] as usize], corner)
    };
    let next_corners = (0..).zip(triangles.as_flattened()).map(link).collect();
    let mut own_corners = vec![0; positions.len()];
    (0..).zip(triangles.as_flattened()).for_each(|(corner, &vertex)| own_corners[vertex as usize] = corner);
    Welded { owners, edges, triangles: records, first_corners, next_corners, own_corners }
}
