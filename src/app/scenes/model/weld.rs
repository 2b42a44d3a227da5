//! A mesh as the GPU needs it to stay watertight: every point and every edge exists once, however
//! the file split its vertices for normals, texture seams or materials.

use std::collections::HashMap;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec4};

use crate::formats::model::MeshModel;
use crate::formats::position_key;

/// `MeshPoint` in `shaders/scenes/model/mesh_data.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct MeshPoint {
    pub position: Vec3,
    triangle: u32,
    pub normal: Vec3,
    colour: u32,
    direction: Vec3,
    owner: u32,
    uv: Vec2,
    material: u32,
    padding: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Binding {
    pub weights: Vec4,
    pub joints: [u32; 4],
}

pub struct Welded {
    pub points: Vec<MeshPoint>,
    pub bindings: Vec<Binding>,
    /// The vertices at an edge's start and end on one side, then the same on the other.
    pub edges: Vec<[u32; 4]>,
    /// For the side opposite each corner: twice its edge's index, plus one if it runs against it.
    pub triangle_edges: Vec<[u32; 3]>,
}

pub fn weld(model: &MeshModel, smooth: bool) -> Welded {
    let mut first_at = HashMap::with_capacity(model.vertices.len());
    let owners: Vec<u32> = (0..)
        .zip(&model.vertices)
        .map(|(index, v)| *first_at.entry((position_key(v.position), v.part)).or_insert(index))
        .collect();

    let mut directions = vec![Vec3::ZERO; owners.len()];
    let mut a_triangle = vec![0; owners.len()];
    let (mut edges, mut edge_between) = (Vec::<[u32; 4]>::new(), HashMap::with_capacity(2 * model.triangles.len()));
    let mut triangle_edges = Vec::with_capacity(model.triangles.len());
    for (number, triangle) in (0..).zip(&model.triangles) {
        triangle_edges.push([0, 1, 2].map(|corner| {
            let [here, from, to] = [0, 1, 2].map(|step| triangle[(corner + step) % 3]);
            let [a, b] = [from, to].map(|end| {
                (model.vertices[end as usize].position - model.vertices[here as usize].position).normalize_or_zero()
            });
            // Weighted by angle, so that it does not matter how a face was cut into triangles.
            directions[owners[here as usize] as usize] +=
                a.cross(b).normalize_or_zero() * a.dot(b).clamp(-1.0, 1.0).acos();
            a_triangle[here as usize] = number;

            let is_backward = owners[from as usize] > owners[to as usize];
            let [start, end] = if is_backward { [to, from] } else { [from, to] };
            let index = *edge_between.entry((owners[start as usize], owners[end as usize])).or_insert(edges.len());
            match edges.get_mut(index) {
                Some(edge) => edge[2..].copy_from_slice(&[start, end]),
                None => edges.push([start, end, start, end]),
            }
            2 * index as u32 + u32::from(is_backward)
        }));
    }

    let points = model.vertices.iter().zip(&owners).zip(a_triangle).map(|((vertex, &owner), triangle)| {
        let direction = directions[owner as usize].normalize_or(Vec3::Y);
        MeshPoint {
            position: model.vertices[owner as usize].position,
            triangle,
            normal: if smooth { direction } else { vertex.normal.normalize_or(direction) },
            colour: u32::from_le_bytes(
                vertex.colour.to_array().map(|linear| (linear.max(0.0).sqrt() * 255.0).round() as u8),
            ),
            direction,
            owner,
            uv: vertex.uv,
            material: vertex.material,
            padding: 0,
        }
    });
    let bindings = owners
        .iter()
        .map(|&owner| &model.vertices[owner as usize])
        .map(|owner| Binding { weights: owner.weights, joints: owner.joints });
    Welded { points: points.collect(), bindings: bindings.collect(), edges, triangle_edges }
}
