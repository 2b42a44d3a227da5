//! Reading a tessellation back to the CPU, waiting for the GPU.

use std::ops::Range;

use bytemuck::Pod;

use super::layout::{Commands, LEVELS, Plan};
use super::{Error, Statistics, Tessellator, buffers};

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
        Ok(Statistics::from_plan(&self.read::<Plan>(&self.buffers.plan, 0..1)?[0]))
    }

    /// The mesh of the last `encode` that was submitted. Waits for the GPU.
    ///
    /// # Errors
    /// [`Error::MeshTooLarge`] past 50 million primitives, and those of
    /// [`read_statistics`](Self::read_statistics).
    pub fn read_mesh(&self) -> Result<Mesh, Error> {
        let plan = self.read::<Plan>(&self.buffers.plan, 0..1)?[0];
        if plan.primitives > MAX_MESH_PRIMITIVES {
            return Err(Error::MeshTooLarge { primitives: plan.primitives, limit: MAX_MESH_PRIMITIVES });
        }
        let (params, corners) = (&self.params, self.config.domain.corners());
        let draws = self.read::<Commands>(&self.buffers.commands, 0..1)?[0].draws;
        let vertices = self.read(&self.buffers.vertices, 0..params.first_vertex + plan.generated_vertices)?;
        let indices =
            self.read(&self.buffers.indices, 0..corners * (params.first_primitive + plan.generated_primitives))?;
        let indices_of = |draw: usize| &indices[draws[draw].first_index as usize..][..draws[draw].index_count as usize];

        let mut mesh = Mesh::default();
        for (level, stored) in params.stored.iter().enumerate().rev() {
            let list = level as u32 * params.max_patches;
            let pattern = &vertices[stored.first_vertex as usize..][..stored.vertices as usize];
            for patch in self.read(&self.buffers.instances, list..list + draws[level].instance_count)? {
                mesh.append(pattern, indices_of(level), stored.first_vertex, patch);
            }
        }
        mesh.append(&vertices[params.first_vertex as usize..], indices_of(LEVELS), params.first_vertex, 0);
        Ok(mesh)
    }

    fn read<T: Pod>(&self, source: &wgpu::Buffer, items: Range<u32>) -> Result<Vec<T>, Error> {
        fn failed(error: impl ToString) -> Error {
            Error::Readback(error.to_string())
        }
        if items.is_empty() {
            return Ok(Vec::new());
        }
        let stride = size_of::<T>() as u64;
        let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
        let staging = buffers::create(&self.device, "readback", items.len() as u64 * stride, usage);
        let mut encoder =
            self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some("tessellator readback") });
        encoder.copy_buffer_to_buffer(source, u64::from(items.start) * stride, &staging, 0, staging.size());
        self.queue.submit([encoder.finish()]);

        let (sender, mapped) = std::sync::mpsc::channel();
        staging.map_async(wgpu::MapMode::Read, .., move |result| _ = sender.send(result));
        self.device.poll(wgpu::PollType::wait_indefinitely()).map_err(failed)?;
        // Another thread's poll may be the one that runs the callback, a moment from now.
        let result = if cfg!(target_family = "wasm") {
            mapped.try_recv().map_err(failed)
        } else {
            mapped.recv().map_err(failed)
        };
        result?.map_err(failed)?;
        Ok(bytemuck::pod_collect_to_vec(&staging.get_mapped_range(..).map_err(failed)?))
    }
}
