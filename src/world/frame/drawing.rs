//! Drawing a view's output.

use bytemuck::{Pod, Zeroable};
use wgpu::BufferUsages as Usage;

use super::Frame;
use super::buffers::{CLUSTER_DRAW, EXTRA_BYTES, MOTION_BYTES};
use crate::Output;
use crate::gpu::SurfaceContext;
use crate::world::store::CLUSTER_SIZE;

/// A finished vertex, in the world. The fields are those of `PatchwaveVertex`: see [`World::wgsl`](crate::World::wgsl).
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub struct SurfaceVertex {
    /// Where it is.
    pub position: [f32; 3],
    /// The unit normal, after displacement.
    pub normal: [f32; 3],
    /// The texture coordinates.
    pub uv: [f32; 2],
    /// The unit way that `uv[0]` grows, and 1 or −1 for the side on which `uv[1]` does.
    pub tangent: [f32; 4],
}

impl SurfaceVertex {
    /// Its fields at locations 0 to 3, in order.
    pub const LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
        array_stride: size_of::<Self>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x2, 3 => Float32x4],
    };
}

pub const EVALUATED_LAYOUT: &[Option<wgpu::VertexBufferLayout<'static>>] = &[
    Some(SurfaceVertex::LAYOUT),
    Some(EXTRAS_LAYOUT),
    Some(wgpu::VertexBufferLayout {
        array_stride: 8,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![6 => Uint32x2],
    }),
];

const EXTRAS_LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
    array_stride: EXTRA_BYTES,
    step_mode: wgpu::VertexStepMode::Vertex,
    attributes: &wgpu::vertex_attr_array![4 => Snorm16x4, 5 => Uint32],
};

pub const MOTION_LAYOUT: &[Option<wgpu::VertexBufferLayout<'static>>] = &[
    Some(SurfaceVertex::LAYOUT),
    Some(EXTRAS_LAYOUT),
    None,
    Some(wgpu::VertexBufferLayout {
        array_stride: MOTION_BYTES,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![7 => Float32x3],
    }),
];

/// A view's ordinary buffers: one `draw_indexed_indirect(&indirect, 0)` draws it all. Each also has `STORAGE` and
/// `COPY_SRC` usage.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BakedBuffers {
    /// [`SurfaceVertex`]es.
    pub vertices: wgpu::Buffer,
    /// A triangle list, as `IndexFormat::Uint32`.
    pub indices: wgpu::Buffer,
    /// It begins with one `DrawIndexedIndirectArgs`.
    pub indirect: wgpu::Buffer,
    /// Twelve bytes more for each vertex, with [the second layout](crate::World::BUFFER_LAYOUT). At location 4, a
    /// `vec4f` of the normal before displacement, and 1 if the instance is two-sided. At location 5, its material as a
    /// `u32`.
    pub extras: wgpu::Buffer,
    /// How far each vertex has come [in this frame](crate::World::begin_frame), with
    /// [its own layout](crate::World::MOTION_LAYOUT). Its position less this is where the same point of the surface
    /// was. `None` in a world that has begun no frame.
    pub motion: Option<wgpu::Buffer>,
}

impl BakedBuffers {
    /// Sets the index buffer and vertex buffers 0 and 1, and 3 if there is motion; and draws with the pass's current pipeline.
    pub fn draw(&self, pass: &mut wgpu::RenderPass) {
        pass.set_vertex_buffer(0, self.vertices.slice(..));
        pass.set_vertex_buffer(1, self.extras.slice(..));
        self.motion.iter().for_each(|motion| pass.set_vertex_buffer(3, motion.slice(..)));
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        pass.draw_indexed_indirect(&self.indirect, 0);
    }
}

/// The triangles of one whole cluster, as a pattern: see `IN_CLUSTER` in `slots.wgsl`.
pub struct ClusterPattern {
    vertices: wgpu::Buffer,
    corners: wgpu::Buffer,
}

const IN_CLUSTER: u32 = 1 << 31;

/// Corner `k` of a cluster's triangles, in the tessellator's order.
pub(super) fn cluster_vertex(first_patch: u32, k: u32) -> [u32; 2] {
    [first_patch, IN_CLUSTER | (k / 3) << 2 | ((k + 2) % 3)]
}

impl ClusterPattern {
    pub fn new(context: &SurfaceContext) -> Self {
        let (vertices, corners): (Vec<_>, Vec<_>) =
            (0..3 * CLUSTER_SIZE).map(|k| (cluster_vertex(0, k), IN_CLUSTER + k)).unzip();
        Self {
            vertices: context.filled("cluster pattern", &vertices, Usage::VERTEX),
            corners: context.filled("cluster corners", &corners, Usage::VERTEX),
        }
    }
}

impl Frame {
    pub fn ordinary_buffers(&self) -> BakedBuffers {
        BakedBuffers {
            vertices: self.buffers.vertices.clone(),
            indices: self.tessellator.index_buffer().clone(),
            indirect: self.tessellator.commands().clone(),
            extras: self.buffers.extras.clone(),
            motion: self.past.as_ref().map(|_| self.buffers.motion.clone()),
        }
    }

    pub fn draw_buffers(&self, pass: &mut wgpu::RenderPass) {
        pass.set_vertex_buffer(2, self.tessellator.vertex_buffer().slice(..));
        self.ordinary_buffers().draw(pass);
    }

    /// It serves either output.
    pub fn draw_patterns(&self, pass: &mut wgpu::RenderPass, clusters: &ClusterPattern, by_corners: bool) {
        if self.output == Output::Patterns && self.roster.demand.clusters > 0 {
            pass.set_vertex_buffer(0, if by_corners { &clusters.corners } else { &clusters.vertices }.slice(..));
            pass.set_vertex_buffer(1, self.buffers.clusters.slice(..));
            pass.draw_indirect(&self.buffers.dispatches, CLUSTER_DRAW);
        }
        if by_corners { self.tessellator.draw_corners(pass) } else { self.tessellator.draw(pass) }
    }
}
