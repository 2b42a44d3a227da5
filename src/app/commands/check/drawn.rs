//! The very triangles that a world would draw, on the CPU.

use anyhow::{Context as _, Result, ensure};
use glam::camera::rh::{proj::directx::perspective, view::look_at_mat4};
use glam::{Mat4, Vec3};
use patchwave::{Detail, Partition, Shape, SurfaceVertex, View, World, WorldConfig};

use crate::render::Context;

pub const SIZE: [u32; 2] = [480, 270];

pub fn camera(eye: Vec3) -> Mat4 {
    perspective(0.9, 16.0 / 9.0, 0.05, 100.0) * look_at_mat4(eye, Vec3::ZERO, Vec3::Y)
}

pub fn triangles(
    context: &Context,
    (shape, transform): (Shape, Mat4),
    view: View,
    detail: Detail,
    partition: Option<Partition>,
) -> Result<Vec<[SurfaceVertex; 3]>> {
    let (gpu, mut config) = (&context.gpu, WorldConfig::default());
    config.partition = partition;
    let mut world = World::new(&context.surfaces, config)?;
    let (shape, id) = (world.add(shape)?, world.add_view());
    world.set_transforms(shape, &[transform.to_cols_array_2d()])?;
    for _ in 0..200 {
        let mut encoder = gpu.encoder("check");
        world.encode(&mut encoder, &[(id, view)], detail)?;
        gpu.queue.submit([encoder.finish()]);
        let lacks_tiles = world.tile_statistics(shape).is_ok_and(|tiles| tiles.wanted > 0);
        if !world.read_statistics(id)?.is_growing && !lacks_tiles {
            break;
        }
    }
    let buffers = world.buffers(id)?;
    let count = gpu.read_start::<u32>(&buffers.indirect, 1)?[0];
    ensure!(count > 0, "nothing was drawn");
    let indices = gpu.read_start::<[u32; 3]>(&buffers.indices, count as usize / 3)?;
    let vertices =
        gpu.read_start(&buffers.vertices, indices.iter().flatten().max().map_or(0, |&last| last as usize + 1))?;
    let corner = |index: u32| vertices.get(index as usize).copied().context("an index is past the vertices");
    indices.iter().map(|&[a, b, c]| Ok([corner(a)?, corner(b)?, corner(c)?])).collect()
}
