//! Finding which of a mesh's vertices and edges are really one, however they were split for normals,
//! texture seams or materials. That is what keeps it watertight.

use std::collections::HashMap;

use crate::world::store::CLUSTER_SIZE;

/// For each vertex, the first one at its place.
pub fn owners(positions: &[[f32; 3]], parts: Option<&[u32]>) -> Vec<u32> {
    let mut first_at = HashMap::with_capacity(positions.len());
    let owner = |(index, position): (u32, &[f32; 3])| {
        // Adding zero turns −0 into 0.
        let place = (position.map(|x| (x + 0.0).to_bits()), parts.map_or(0, |parts| parts[index as usize]));
        *first_at.entry(place).or_insert(index)
    };
    (0..).zip(positions).map(owner).collect()
}

pub const NO_CORNER: u32 = u32::MAX;

/// The corners around each place, as linked lists: each corner's next, and then each owner's first.
pub fn fans(owners: &[u32], indices: &[u32]) -> Vec<u32> {
    let mut firsts = vec![NO_CORNER; owners.len()];
    let link =
        |(corner, &vertex): (u32, &u32)| std::mem::replace(&mut firsts[owners[vertex as usize] as usize], corner);
    let mut links: Vec<_> = (0..).zip(indices).map(link).collect();
    links.extend(firsts);
    links
}

#[derive(Default)]
pub struct Edges {
    /// `Edge`, with only the vertices at its start and its end.
    pub ends: Vec<[[u32; 4]; 2]>,
    /// Those vertices on its other side.
    pub twins: Vec<[u32; 2]>,
    /// For each triangle, as in `Triangle`.
    pub sides: Vec<[u32; 4]>,
}

impl Edges {
    pub fn new(owners: &[u32], triangles: &[[u32; 3]]) -> Self {
        let (mut ends, mut twins, mut between) = (Vec::new(), Vec::new(), HashMap::with_capacity(2 * triangles.len()));
        let mut side = |from: u32, to: u32| {
            let is_backward = owners[from as usize] > owners[to as usize];
            let [start, end] = if is_backward { [to, from] } else { [from, to] };
            let index = *between.entry((owners[start as usize], owners[end as usize])).or_insert(ends.len());
            if index == ends.len() {
                ends.push([[0, 0, 0, start], [0, 0, 0, end]]);
                twins.push([start, end]);
            }
            twins[index] = [start, end];
            2 * index as u32 + u32::from(is_backward)
        };
        let sides = triangles.iter().map(|&[a, b, c]| [side(b, c), side(c, a), side(a, b), 0]).collect();
        Self { ends, twins, sides }
    }
}

/// The triangles, in clusters that number their own vertices, as meshlets do.
pub struct Clusters {
    /// Three corners, and then those within the cluster, a byte each.
    pub triangles: Vec<[u32; 4]>,
    /// As `cluster_byte` reads them.
    pub vertices: Vec<u8>,
    pub vertex_count: u32,
}

impl Clusters {
    pub fn new(vertices: usize, triangles: &[[u32; 3]]) -> Self {
        const BYTES: usize = 13 * 16;
        let mut made = Self { triangles: Vec::with_capacity(triangles.len()), vertices: Vec::new(), vertex_count: 0 };
        // For each vertex, the last cluster that had it and its number there.
        let mut seen = vec![(u32::MAX, 0); vertices];
        for (cluster, triangles) in (0..).zip(triangles.chunks(CLUSTER_SIZE as usize)) {
            let mut list = [0u8; BYTES];
            for (triangle, &[a, b, c]) in (0..).zip(triangles) {
                let mut within = [0; 4];
                for (corner, vertex) in [a, b, c].into_iter().enumerate() {
                    if seen[vertex as usize].0 != cluster {
                        seen[vertex as usize] = (cluster, list[0]);
                        list[0] += 1;
                        list[usize::from(list[0])] = 3 * triangle + corner as u8;
                    }
                    within[corner] = seen[vertex as usize].1;
                }
                made.triangles.push([a, b, c, u32::from_le_bytes(within)]);
            }
            made.vertices.extend(list);
            made.vertex_count += u32::from(list[0]);
        }
        made
    }
}
