//! What the library does not know of a vertex or a face: its colour, its material and its second coordinates.

use glam::Vec4;

use crate::formats::model::{Cage, Mesh, Vertex};

/// As in `painted.wgsl`.
const BY_FACE: u32 = 1 << 31;
const ALL_ALIKE: u32 = 1 << 30;
const IS_FACETED: u32 = 1 << 29;

fn packed(colour: Vec4) -> u32 {
    u32::from_le_bytes(colour.to_array().map(|linear| (linear.max(0.0).sqrt() * 255.0).round() as u8))
}

fn of_vertex(vertex: &Vertex) -> [u32; 4] {
    [packed(vertex.colour), vertex.material, vertex.second_uv.x.to_bits(), vertex.second_uv.y.to_bits()]
}

/// All but the colours then go by face. Any colours of corners follow, each with its point.
fn add_faces(paintings: &mut Vec<[u32; 4]>, cage: &Cage) {
    let mut end = paintings.len() as u32;
    for (face, painting) in paintings.iter_mut().enumerate() {
        let size = cage.face_sizes.get(face).filter(|_| !cage.corner_colours.is_empty());
        let [from, to] = size.map_or([0; 2], |size| [end, end + size]);
        end = end.max(to);
        *painting = [painting[0], *cage.face_materials.get(face).unwrap_or(&cage.face_materials[0]), from, to];
    }
    paintings.extend(cage.corner_colours.iter().zip(&cage.indices).map(|(&own, &point)| [packed(own), point, 0, 0]));
}

/// Adds a mesh's to the `table`. It returns the number for its instances' `material`: where they start, and those
/// flags.
pub fn add(table: &mut Vec<[u32; 4]>, mesh: &Mesh) -> u32 {
    let count = mesh.vertices.len().max(mesh.cage.as_ref().map_or(0, |cage| cage.face_sizes.len()));
    let vertex = |k: usize| mesh.vertices.get(k).unwrap_or(&mesh.vertices[0]);
    let mut own: Vec<_> = (0..count).map(vertex).map(of_vertex).collect();
    mesh.cage.iter().for_each(|cage| add_faces(&mut own, cage));
    let (first, are_alike) = (table.len() as u32, own.iter().all(|painting| *painting == own[0]));
    table.extend(&own[..if are_alike { 1 } else { own.len() }]);
    let flags = [(mesh.cage.is_some(), BY_FACE), (are_alike, ALL_ALIKE), (mesh.is_faceted, IS_FACETED)];
    flags.into_iter().filter(|flag| flag.0).fold(first, |number, flag| number | flag.1)
}
