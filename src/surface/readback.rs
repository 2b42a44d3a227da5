//! Reading a finished surface back to the CPU.

use super::bindings::Bind;
use super::{Surface, SurfaceVertex};
use crate::tessellator::{Waiting, finish_now};
use crate::{Error, MeshVertex};

/// Vertices are evaluated so many at a time, to stay within any device's buffers.
const BATCH: usize = 1 << 20;

/// The triangles that [`Surface::draw`] draws, in that order. Every vertex is on the true surface, even one that
/// [`morph`](crate::SurfaceConfig::morph) draws lower.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SurfaceMesh {
    /// Patches share none. Where they meet, positions have the same bits.
    pub vertices: Vec<SurfaceVertex>,
    /// Three for each triangle.
    pub indices: Vec<u32>,
}

impl Surface {
    /// The mesh of the last `encode` that was submitted, for saving or for physics. Waits for the GPU.
    ///
    /// # Errors
    /// As for [`Tessellator::read_mesh`](crate::Tessellator::read_mesh).
    pub fn read_mesh(&self) -> Result<SurfaceMesh, Error> {
        finish_now(self.read_through(Waiting::Caller))
    }

    /// [`read_mesh`](Self::read_mesh) without blocking, so it works in a browser too.
    ///
    /// # Errors
    /// As for [`Tessellator::read_mesh_async`](crate::Tessellator::read_mesh_async).
    pub async fn read_mesh_async(&self) -> Result<SurfaceMesh, Error> {
        self.read_through(Waiting::Background).await
    }

    async fn read_through(&self, waiting: Waiting) -> Result<SurfaceMesh, Error> {
        let reader = self.tessellator.reader(waiting);
        let mesh = self.tessellator.mesh_through(reader).await?;
        let mut vertices = Vec::with_capacity(mesh.vertices.len());
        for batch in mesh.vertices.chunks(BATCH) {
            let evaluated = self.submit_batch(batch)?;
            vertices.extend(reader.read::<SurfaceVertex>(&evaluated, 0..batch.len() as u32).await?);
        }
        Ok(SurfaceMesh { vertices, indices: mesh.indices })
    }

    fn submit_batch(&self, batch: &[MeshVertex]) -> Result<wgpu::Buffer, Error> {
        let context = &self.context;
        let counted = std::iter::once([batch.len() as u32, 0]).chain(batch.iter().map(MeshVertex::packed));
        let packed = context.storage_with("readback request", &counted.collect::<Vec<_>>())?;
        let size = (batch.len() * size_of::<SurfaceVertex>()) as u64;
        let evaluated = context.storage("readback vertices", size, wgpu::BufferUsages::COPY_SRC)?;
        let group = context.group("readback", &[Bind::Read(&packed), Bind::Write(&evaluated)]);
        let mut encoder =
            context.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some("surface readback") });
        self.evaluate(&mut encoder.begin_compute_pass(&Default::default()), &group, batch.len() as u32, false);
        context.queue.submit([encoder.finish()]);
        Ok(evaluated)
    }
}
