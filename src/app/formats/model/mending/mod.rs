//! What a file's mesh needs before it can be curved: a flat triangle forgives much that a curved one shows.

mod bulges;
mod fans;
mod normals;
mod seams;
mod tips;

pub use normals::settle_normals;
pub use seams::{close_seams, part_what_moves_apart};

use super::{QuickMap, Vertex};
use crate::formats::mesh::position_key;

/// For each vertex, the first one at its place. This is how the library joins them.
pub fn places(vertices: &[Vertex]) -> Vec<u32> {
    let mut first_at = QuickMap::with_capacity_and_hasher(vertices.len(), Default::default());
    let place = |(index, vertex): (u32, &Vertex)| {
        *first_at.entry((position_key(vertex.position), vertex.part)).or_insert(index)
    };
    (0..).zip(vertices).map(place).collect()
}
