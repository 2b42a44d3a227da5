//! Whether a mesh is solid. If it is, its back faces are hidden from every eye and light outside it.

use std::hash::{BuildHasher, RandomState};

use glam::DVec3;

use crate::formats::model::Vertex;
use crate::formats::model::mending::places;

/// Whether every shell of the mesh is closed and faces outward.
pub fn is_solid(vertices: &[Vertex], triangles: &[[u32; 3]]) -> bool {
    let places = places(vertices);
    let joined = || triangles.iter().map(|corners| corners.map(|index| places[index as usize] as usize));
    is_closed(vertices.len(), joined()) && faces_outward(vertices, joined)
}

/// Each edge must be walked as often one way as the other. With a random weight for each end, the walks then
/// cancel, and no table of edges is needed.
fn is_closed(vertices: usize, triangles: impl Iterator<Item = [usize; 3]>) -> bool {
    let weights: Vec<_> = {
        let random = RandomState::new();
        (0..vertices).map(|index| [0, 1].map(|end| random.hash_one((index, end)))).collect()
    };
    let walk = |from: usize, to: usize| weights[from][0].wrapping_mul(weights[to][1]);
    let edges = triangles.flat_map(|[a, b, c]| [(a, b), (b, c), (c, a)]);
    edges.fold(0u64, |sum, (from, to)| sum.wrapping_add(walk(from, to)).wrapping_sub(walk(to, from))) == 0
}

fn faces_outward<T: Iterator<Item = [usize; 3]>>(vertices: &[Vertex], triangles: impl Fn() -> T) -> bool {
    let mut parents: Vec<_> = (0..vertices.len()).collect();
    for corners in triangles() {
        let roots = corners.map(|corner| root(&mut parents, corner));
        roots.into_iter().for_each(|root| parents[root] = roots[0]);
    }
    let mut volumes = vec![0.0; vertices.len()];
    for corners in triangles() {
        let shell = root(&mut parents, corners[0]);
        let [a, b, c]: [DVec3; 3] = corners.map(|corner| (vertices[corner].position - vertices[shell].position).into());
        volumes[shell] += a.dot(b.cross(c));
    }
    volumes.iter().all(|&volume| volume >= 0.0)
}

/// The vertex that stands for the whole shell.
fn root(parents: &mut [usize], mut vertex: usize) -> usize {
    while parents[vertex] != vertex {
        parents[vertex] = parents[parents[vertex]];
        vertex = parents[vertex];
    }
    vertex
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use super::*;

    #[test]
    fn one_hole_or_one_shell_inside_out_is_enough_to_refuse() {
        // Two tetrahedra, with vertices of their own for each face.
        let corners = [Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::Z];
        let faces = [0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3];
        let shell = |size: f32| faces.map(|corner| Vertex::at(size * (corners[corner] + 2.0)));
        let vertices = [shell(5.0), shell(1.0)].concat();
        let whole: Vec<_> = (0..8).map(|face| [0, 1, 2].map(|k| 3 * face + k)).collect();
        let turned_from = |first| {
            let turn = |(face, &[a, b, c]): (usize, &[u32; 3])| if face < first { [a, b, c] } else { [a, c, b] };
            whole.iter().enumerate().map(turn).collect::<Vec<_>>()
        };
        assert!(is_solid(&vertices, &whole));
        for faulty in [whole[..7].to_vec(), turned_from(7), turned_from(4), turned_from(0)] {
            assert!(!is_solid(&vertices, &faulty), "{faulty:?}");
        }
    }
}
