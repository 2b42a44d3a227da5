//! Coarse closed meshes, for maps to carve.

use std::f32::consts::TAU;

use bytemuck::cast_slice;
use glam::{Vec2, Vec3, vec2, vec3};
use patchwave::{Instance, TriangleMesh, World};

/// Vertices that have no normal get smooth ones.
#[derive(Default)]
pub struct Solid {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub indices: Vec<u32>,
    pub roundness: f32,
    pub instances: Vec<Instance>,
}

impl Solid {
    /// Adds a sheet of `columns` by `rows` cells. `vertex` gives a position, a normal and texture coordinates.
    fn add_sheet(&mut self, [columns, rows]: [u32; 2], vertex: impl Fn(usize, usize) -> (Vec3, Vec3, Vec2)) {
        let (first, row) = (self.positions.len() as u32, columns + 1);
        for number in 0..row * (rows + 1) {
            let (position, normal, uv) = vertex((number % row) as usize, (number / row) as usize);
            self.positions.push(position);
            self.normals.push(normal);
            self.uvs.push(uv);
        }
        for corner in (0..columns * rows).map(|cell| first + cell / columns * row + cell % columns) {
            for triangle in [[0, 1, row + 1], [0, row + 1, row]].map(|half| half.map(|k| corner + k)) {
                let [a, b, c] = triangle.map(|index| self.positions[index as usize]);
                self.indices.extend(triangle.into_iter().filter(|_| a != b && b != c && c != a));
            }
        }
    }

    /// A block with eased edges, around the origin. Its map repeats every `tile` metres.
    pub fn block(size: Vec3, tile: f32) -> Self {
        const BEVEL: f32 = 0.03;
        let (mut block, inner) = (Self::default(), 0.5 * size - BEVEL);
        for face in 0..6 {
            block.add_sheet([3; 2], |column, row| {
                // Each way, the corner of the inner box that it belongs to, and whether it lies outside that.
                let side = if face < 3 { 1.0 } else { -1.0 };
                let (mut corner, mut outward) = (Vec3::ZERO, Vec3::ZERO);
                let [across, up] = [[2, 1], [0, 2], [0, 1]][face % 3];
                let turn = if face % 3 == 2 { side } else { -side };
                for (axis, step, way) in [(face % 3, 3, side), (across, column, turn), (up, row, 1.0)] {
                    (corner[axis], outward[axis]) = ([-way, -way, way, way][step], [-way, 0.0, 0.0, way][step]);
                }
                let position = corner * inner + BEVEL * outward.normalize();
                (position, outward, vec2(turn * position[across], position[up]) / tile + 0.5)
            });
        }
        block
    }

    /// A shape turned about y. Each ring of the `profile`, from the bottom up, has a radius, a height and a v.
    pub fn turned(profile: &[[f32; 3]]) -> Self {
        const SIDES: usize = 12;
        let mut turned = Self { roundness: 1.0, ..Self::default() };
        turned.add_sheet([SIDES as u32, profile.len() as u32 - 1], |column, row| {
            let around = Vec2::from_angle(-TAU * (column % SIDES) as f32 / SIDES as f32);
            let ([radius, height, v], ring) = (profile[row], |k: usize| Vec2::from_slice(&profile[k]));
            let along = ring((row + 1).min(profile.len() - 1)) - ring(row.saturating_sub(1));
            let spin = |out: f32, up: f32| vec3(out * around.x, up, out * around.y);
            (spin(radius, height), spin(along.y, -along.x), vec2(column as f32 / SIDES as f32, v))
        });
        turned
    }
}

/// Solids that share one displacement map.
pub struct Family {
    pub size: [usize; 2],
    pub map: Vec<f32>,
    pub solids: Vec<Solid>,
}

impl Family {
    pub fn add_to(&self, world: &mut World) -> Result<(), patchwave::Error> {
        let mut first = None;
        for solid in &self.solids {
            let mesh = TriangleMesh::new(cast_slice(&solid.positions), &solid.indices)
                .with_normals(cast_slice(&solid.normals))
                .with_uvs(cast_slice(&solid.uvs))
                .with_roundness(solid.roundness);
            let shape = world.add(match first {
                Some(first) => mesh.with_displacement_of(first),
                None => mesh.with_displacement(self.size.map(|side| side as u32), &self.map),
            })?;
            world.set_instances(shape, &solid.instances)?;
            first.get_or_insert(shape);
        }
        Ok(())
    }
}
