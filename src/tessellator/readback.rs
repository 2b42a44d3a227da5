//! Reading a tessellation back to the CPU.

use bytemuck::Pod;

use super::layout::{Commands, Plan};
use super::{Statistics, Tessellator};
use crate::Error;
use crate::gpu::{Reader, Waiting, finish_now};

/// A little under a gigabyte of vertices and indices.
const MAX_MESH_PRIMITIVES: u32 = 50_000_000;

/// A point of a patch's domain: what the vertex shader is given.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, bytemuck::Zeroable)]
pub struct MeshVertex {
    /// The patch's index in the factor buffer.
    pub patch: u32,
    /// The point's coordinates, exact multiples of 2⁻¹⁶.
    pub uv: [f32; 2],
}

impl MeshVertex {
    /// As the vertex buffer holds it.
    pub(crate) fn packed(&self) -> [u32; 2] {
        let [u, v] = self.uv.map(|t| (t * 65536.0) as u32);
        [(u & 0xffff) | (v << 16), (self.patch << 2) | (v >> 16 << 1) | (u >> 16)]
    }
}

/// The primitives that [`Tessellator::draw`] draws, in that order. Patches share no vertices.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// The vertices of every visible patch.
    pub vertices: Vec<MeshVertex>,
    /// Indices into `vertices`: [`Domain::corners`](crate::Domain::corners) for each primitive.
    pub indices: Vec<u32>,
}

impl Mesh {
    /// `indices` count from `first_vertex`, where `packed` lies in the GPU's buffer.
    fn append(&mut self, packed: &[[u32; 2]], indices: &[u32], first_vertex: u32, instance_patch: u32) {
        let base = self.vertices.len() as u32;
        self.indices.extend(indices.iter().map(|index| index - first_vertex + base));
        self.vertices.extend(packed.iter().map(|&[fractions, rest]| MeshVertex {
            patch: (rest >> 2) + instance_patch,
            uv: [0, 1].map(|axis| ((rest >> axis) & 1) as f32 + ((fractions >> (16 * axis)) & 0xffff) as f32 / 65536.0),
        }));
    }
}

impl Tessellator {
    /// The statistics of the last `encode` that was submitted. Waits for the GPU, so it is for
    /// tools and tests; frames use [`statistics`](Self::statistics).
    ///
    /// # Errors
    /// [`Error::Readback`] if the device is lost, or cannot be waited for, as in a browser.
    pub fn read_statistics(&self) -> Result<Statistics, Error> {
        finish_now(self.statistics_through(self.reader(Waiting::Caller)))
    }

    /// [`read_statistics`](Self::read_statistics) without blocking, so it works in a browser too.
    /// Any executor will do, and the device needs no polling.
    ///
    /// # Errors
    /// [`Error::Readback`] if the device is lost.
    pub async fn read_statistics_async(&self) -> Result<Statistics, Error> {
        self.statistics_through(self.reader(Waiting::Background)).await
    }

    /// The mesh of the last `encode` that was submitted. Waits for the GPU.
    ///
    /// # Errors
    /// [`Error::MeshTooLarge`] past 50 million primitives, and those of
    /// [`read_statistics`](Self::read_statistics).
    pub fn read_mesh(&self) -> Result<Mesh, Error> {
        finish_now(self.mesh_through(self.reader(Waiting::Caller), [0; 2]))
    }

    /// [`read_mesh`](Self::read_mesh) without blocking, so it works in a browser too.
    ///
    /// # Errors
    /// [`Error::MeshTooLarge`] past 50 million primitives, and [`Error::Readback`] if the device is lost.
    pub async fn read_mesh_async(&self) -> Result<Mesh, Error> {
        self.mesh_through(self.reader(Waiting::Background), [0; 2]).await
    }

    pub(crate) fn reader(&self, waiting: Waiting) -> Reader<'_> {
        Reader { context: &self.context, waiting }
    }

    pub(crate) async fn statistics_through(&self, reader: Reader<'_>) -> Result<Statistics, Error> {
        Ok(Statistics::from_plan(&reader.read::<Plan>(&self.buffers.plan, 0..1).await?[0]))
    }

    /// It leaves out the vertices and primitives that the caller `reserved` for itself.
    pub(crate) async fn mesh_through(&self, reader: Reader<'_>, reserved: [u32; 2]) -> Result<Mesh, Error> {
        let plan = reader.read::<Plan>(&self.buffers.plan, 0..1).await?[0];
        if plan.primitives > MAX_MESH_PRIMITIVES {
            return Err(Error::MeshTooLarge { primitives: plan.primitives, limit: MAX_MESH_PRIMITIVES });
        }
        let (params, corners) = (self.params(), self.config.domain.corners());
        let draws = reader.read::<Commands>(&self.buffers.commands, 0..1).await?[0].stored;
        let vertices = reader.read(&self.buffers.vertices, 0..params.first_vertex + plan.generated_vertices).await?;
        let indices = 0..corners * (params.first_primitive + plan.generated_primitives);
        let indices = reader.read(&self.buffers.indices, indices).await?;

        let mut mesh = Mesh::default();
        for (level, (stored, draw)) in params.stored.iter().zip(draws).enumerate().rev() {
            let list = level as u32 * params.list_length;
            let pattern = &vertices[stored.first_vertex as usize..][..stored.vertices as usize];
            let own = &indices[draw.first_index as usize..][..draw.index_count as usize];
            for patch in reader.read(&self.buffers.instances, list..list + draw.instance_count).await? {
                mesh.append(pattern, own, stored.first_vertex, patch);
            }
        }
        let (first_vertex, first_index) =
            (params.first_vertex + reserved[0], corners * (params.first_primitive + reserved[1]));
        mesh.append(&vertices[first_vertex as usize..], &indices[first_index as usize..], first_vertex, 0);
        Ok(mesh)
    }
}
