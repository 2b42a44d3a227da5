//! Reading a view's mesh back to the CPU.

use std::mem::offset_of;

use wgpu::BufferUsages as Usage;

use super::buffers::{Buffers, EXTRA_BYTES, WorkHead};
use super::drawing::cluster_vertex;
use super::{Frame, SurfaceVertex};
use crate::gpu::Waiting;
use crate::world::store::CLUSTER_SIZE;
use crate::{Error, MeshVertex, Output};

/// Vertices are evaluated so many at a time, to stay within any device's buffers.
const AT_A_TIME: usize = 1 << 20;

/// The triangles that a view draws, in that order. Every vertex is on the true surface, even one that
/// [`morph`](crate::WorldConfig::morph) draws lower.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SurfaceMesh {
    /// Patches share none. Where they meet, positions have the same bits.
    pub vertices: Vec<SurfaceVertex>,
    /// Three for each triangle.
    pub indices: Vec<u32>,
    /// For each vertex, its instance's material.
    pub materials: Vec<u32>,
    /// For each vertex, its instance, counted as by [`first_copy`](crate::World::first_copy).
    pub copies: Vec<u32>,
    /// For each vertex, which of its shape's triangles, faces or patches it lies on. A far level has its own triangles.
    pub faces: Vec<u32>,
}

impl Frame {
    pub async fn read_mesh(&self, waiting: Waiting) -> Result<SurfaceMesh, Error> {
        let (context, reader) = (&self.context, self.tessellator.reader(waiting));
        let listed = offset_of!(WorkHead, listed) as u32 / 16;
        let [_, clusters, vertices, triangles] =
            reader.read::<[u32; 4]>(&self.buffers.work, listed..listed + 1).await?[0];
        let (words, reserved) = if self.output == Output::Buffers { (3, [vertices, triangles]) } else { (1, [0; 2]) };
        let tessellated = self.tessellator.mesh_through(reader, reserved).await?;

        let firsts = reader.read::<u32>(&self.buffers.clusters, 0..words * clusters).await?;
        let corners =
            |first| (0..3 * self.roster.patches_from(first).min(CLUSTER_SIZE)).map(move |k| cluster_vertex(first, k));
        let mut packed: Vec<_> = firsts.into_iter().step_by(words as usize).flat_map(corners).collect();
        let whole = packed.len() as u32;
        packed.extend(tessellated.vertices.iter().map(MeshVertex::packed));
        let indices = (0..whole).chain(tessellated.indices.into_iter().map(|index| whole + index)).collect();

        let mut mesh = SurfaceMesh { indices, ..SurfaceMesh::default() };
        for some in packed.chunks(AT_A_TIME) {
            let count = some.len() as u32;
            let [vertices, extras] = [size_of::<SurfaceVertex>() as u64, EXTRA_BYTES]
                .map(|bytes| context.storage("readback vertices", bytes * u64::from(count), Usage::empty()));
            let listed = context.filled("readback request", some, Usage::STORAGE);
            let group = Buffers::listing_group(context, [&vertices, &extras, &listed]);
            context.submit("readback", |encoder| {
                self.evaluate_listed(&mut encoder.begin_compute_pass(&Default::default()), &group, count);
            });
            mesh.vertices.extend(reader.read::<SurfaceVertex>(&vertices, 0..count).await?);
            let extras = reader.read::<[u32; 3]>(&extras, 0..count).await?;
            for (k, list) in [&mut mesh.copies, &mut mesh.faces, &mut mesh.materials].into_iter().enumerate() {
                list.extend(extras.iter().map(|extra| extra[k]));
            }
        }
        Ok(mesh)
    }
}
