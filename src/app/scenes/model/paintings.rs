//! What the library does not know of a vertex or a face: its colour, its material and its second coordinates.

use crate::formats::model::Mesh;

/// As in `painted.wgsl`.
const BY_FACE: u32 = 1 << 31;
const ALL_ALIKE: u32 = 1 << 30;
const IS_FACETED: u32 = 1 << 29;

/// Adds a mesh's to the `table`. It returns the number for its instances' `material`: where they start, and those
/// flags.
pub fn add(table: &mut Vec<[u32; 4]>, mesh: &Mesh) -> u32 {
    let root = |linear: f32| (linear.max(0.0).sqrt() * 255.0).round() as u8;
    let painting = |k: usize| {
        let vertex = mesh.vertices.get(k).unwrap_or(&mesh.vertices[0]);
        let material = mesh
            .cage
            .as_ref()
            .map_or(vertex.material, |cage| *cage.face_materials.get(k).unwrap_or(&cage.face_materials[0]));
        let [u, v] = vertex.second_uv.to_array().map(f32::to_bits);
        [u32::from_le_bytes(vertex.colour.to_array().map(root)), material, u, v]
    };
    let count = mesh.vertices.len().max(mesh.cage.as_ref().map_or(0, |cage| cage.face_materials.len()));
    let (first, are_alike) = (table.len() as u32, (1..count).all(|k| painting(k) == painting(0)));
    table.extend((0..if are_alike { 1 } else { count }).map(painting));
    let flags = [(mesh.cage.is_some(), BY_FACE), (are_alike, ALL_ALIKE), (mesh.is_faceted, IS_FACETED)];
    flags.into_iter().filter(|flag| flag.0).fold(first, |number, flag| number | flag.1)
}
