//! A layered mesh's vertices: see `frame_of_vertex` in `shaders/world/shapes/mesh/shape.wgsl`.

use std::collections::HashMap;

use bytemuck::{Pod, Zeroable};

use super::vectors::{Point, cross, dot, minus};

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct LayeredVertex {
    frame: [f32; 4],
    angle: f32,
    triangle: u32,
    layer: u32,
    pub source: u32,
}

/// The mesh with each vertex in one layer. Those that were in several have copies, after the user's own.
pub struct Layered {
    pub vertices: Vec<LayeredVertex>,
    pub indices: Vec<u32>,
}

impl Layered {
    /// `layer_of` gives a triangle's.
    pub fn new(vertices: usize, indices: &[u32], layer_of: impl Fn(usize) -> u32) -> Self {
        const UNUSED: u32 = u32::MAX;
        let unused = |source| LayeredVertex { source, layer: UNUSED, ..Zeroable::zeroed() };
        let (mut vertices, mut copies) = ((0..vertices as u32).map(unused).collect::<Vec<_>>(), HashMap::new());
        let place = |(corner, &source): (usize, &u32)| {
            let (triangle, layer) = ((corner / 3) as u32, layer_of(corner / 3));
            // Under a function, this is the corner's place in its triangle.
            let frame = [f32::from(corner % 3 == 0), f32::from(corner % 3 == 1), 0.0, 1.0];
            let vertex = LayeredVertex { frame, angle: 0.0, triangle, layer, source };
            let own = &mut vertices[source as usize];
            if own.layer == UNUSED {
                *own = vertex;
            }
            if own.layer == layer {
                return source;
            }
            *copies.entry((source, layer)).or_insert_with(|| {
                vertices.push(vertex);
                vertices.len() as u32 - 1
            })
        };
        let indices = indices.iter().enumerate().map(place).collect();
        vertices.iter_mut().filter(|vertex| vertex.layer == UNUSED).for_each(|vertex| vertex.layer = 0);
        Self { vertices, indices }
    }

    /// Finds the blend of two sides of each vertex's triangle that gives its tangent, once that is laid at right angles
    /// to the normal. It is the one that is also at right angles to the bitangent.
    pub fn take_tangents(&mut self, positions: &[Point], normals: &[Point], tangents: &[[f32; 4]]) {
        let sources: Vec<_> = self.indices.iter().map(|&index| self.vertices[index as usize].source).collect();
        for vertex in &mut self.vertices {
            let [a, b, c] = [0, 1, 2].map(|k| positions[sources[3 * vertex.triangle as usize + k] as usize]);
            let ([x, y, z, w], normal) = (tangents[vertex.source as usize], normals[vertex.source as usize]);
            let (sides, across) = ([minus(a, c), minus(b, c)], cross(normal, [x, y, z]));
            let blend = [dot(sides[1], across), -dot(sides[0], across)];
            let tangent = cross(across, normal);
            let way = (blend[0] * dot(sides[0], tangent) + blend[1] * dot(sides[1], tangent)).signum();
            (vertex.angle, vertex.frame[3]) = ((way * blend[1]).atan2(way * blend[0]), w.signum());
        }
    }
}
