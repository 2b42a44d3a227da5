//! Our own subdivision cage: a chess rook, with creases from soft to infinitely sharp.

use std::f32::consts::TAU;

use glam::{Vec3, Vec4};

use crate::formats::model::{Cage, Material, Mesh, MeshModel, Vertex};

const SIDES: u32 = 12;
const GLAZE: u32 = 0;
const BRASS: u32 = 1;

/// From the foot up, over the rim and down into the turret: a ring's radius, height and sharpness, and the material
/// from it to the next.
const RINGS: [(f32, f32, f32, u32); 16] = [
    (0.74, 0.0, 10.0, BRASS),
    (0.74, 0.09, 10.0, BRASS),
    (0.66, 0.09, 10.0, GLAZE),
    (0.8, 0.26, 0.0, GLAZE),
    (0.56, 0.4, 10.0, BRASS),
    (0.6, 0.49, 1.0, BRASS),
    (0.49, 0.52, 10.0, GLAZE),
    (0.33, 0.82, 0.0, GLAZE),
    (0.33, 1.28, 10.0, BRASS),
    (0.49, 1.33, 0.5, BRASS),
    (0.38, 1.42, 10.0, GLAZE),
    (0.55, 1.52, 2.5, GLAZE),
    (0.56, 1.78, 0.0, GLAZE),
    (0.38, 1.78, 0.0, GLAZE),
    (0.38, 1.66, 1.0, GLAZE),
    (0.2, 1.66, 0.0, GLAZE),
];
/// The ring that the battlements stand on.
const RIM: u32 = 12;
const BATTLEMENT_HEIGHT: f32 = 0.2;

fn add_face(cage: &mut Cage, corners: &[u32], material: u32) {
    cage.face_sizes.push(corners.len() as u32);
    cage.face_materials.push(material);
    cage.indices.extend(corners);
}

/// Draws the face out upward. Each battlement is sharper than the last, to compare them by.
fn add_battlement(cage: &mut Cage, foot: [u32; 4], sharpness: f32) {
    let top = foot.map(|index| {
        cage.points.push(Vertex::at(cage.points[index as usize].position + BATTLEMENT_HEIGHT * Vec3::Y));
        cage.points.len() as u32 - 1
    });
    add_face(cage, &top, GLAZE);
    for (k, next) in [(0, 1), (1, 2), (2, 3), (3, 0)] {
        add_face(cage, &[foot[k], foot[next], top[next], top[k]], GLAZE);
        cage.creases.extend([[top[k], top[next]], [foot[k], top[k]]].map(|ends| (ends, sharpness)));
    }
}

/// For when it is not subdivided. A mesh's materials go by the vertex, so each has its own copy of the points.
pub fn as_triangles(cage: &Cage) -> (Vec<Vertex>, Vec<[u32; 3]>) {
    let copy = |material| cage.points.iter().map(move |&point| Vertex { material, ..point });
    let materials = cage.faces().zip(&cage.face_materials).flat_map(|(face, &material)| vec![material; face.len() - 2]);
    let painted =
        |(corners, material): ([u32; 3], u32)| corners.map(|index| index + material * cage.points.len() as u32);
    (copy(GLAZE).chain(copy(BRASS)).collect(), cage.triangles().into_iter().zip(materials).map(painted).collect())
}

pub fn model() -> MeshModel {
    let mut cage = Cage::default();
    let at = |ring: u32, side: u32| ring * SIDES + side % SIDES;
    for (ring, (radius, height, sharpness, _)) in (0..).zip(RINGS) {
        for side in 0..SIDES {
            // A battlement is wider than the gap beside it.
            let widening = if (RIM..RIM + 2).contains(&ring) { 0.3 * (side % 2) as f32 - 0.15 } else { 0.0 };
            let (sine, cosine) = (TAU * (side as f32 + widening) / SIDES as f32).sin_cos();
            cage.points.push(Vertex::at(Vec3::new(radius * sine, height, radius * cosine)));
            cage.creases.extend((sharpness > 0.0).then_some(([at(ring, side), at(ring, side + 1)], sharpness)));
        }
    }
    let last = RINGS.len() as u32 - 1;
    for (ring, side) in (0..last).flat_map(|ring| (0..SIDES).map(move |side| (ring, side))) {
        let quad = [at(ring, side), at(ring, side + 1), at(ring + 1, side + 1), at(ring + 1, side)];
        if ring == RIM && side % 2 == 0 {
            add_battlement(&mut cage, quad, [2.0, 3.5, 10.0, 0.0, 0.5, 1.2][side as usize / 2]);
        } else {
            add_face(&mut cage, &quad, RINGS[ring as usize].3);
        }
        if ring == RIM && side % 2 == 1 {
            cage.creases.extend((0..4).map(|k| ([quad[k], quad[(k + 1) % 4]], 1.5)));
        }
    }
    add_face(&mut cage, &(0..SIDES).rev().collect::<Vec<_>>(), BRASS);
    add_face(&mut cage, &(0..SIDES).map(|side| at(last, side)).collect::<Vec<_>>(), GLAZE);

    let glaze = Material { colour: Vec4::new(0.02, 0.1, 0.36, 1.0), roughness: 0.16, ..Material::default() };
    let brass = Material { colour: Vec4::new(0.95, 0.66, 0.26, 1.0), metallic: 1.0, roughness: 0.28, ..glaze };
    let (vertices, triangles) = as_triangles(&cage);
    let meshes = vec![Mesh { vertices, triangles, cage: Some(cage), ..Mesh::default() }];
    MeshModel { meshes, materials: vec![glaze, brass], ..MeshModel::default() }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_triangle_has_one_material() {
        let model = &super::model().meshes[0];
        let materials = |corners: &[u32; 3]| corners.map(|index| model.vertices[index as usize].material);
        assert!(model.triangles.iter().map(materials).all(|[a, b, c]| a == b && a == c));
        assert!(model.triangles.iter().map(materials).any(|[a, ..]| a == super::BRASS));
    }
}
