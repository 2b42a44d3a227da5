//! A mesh's own vertices and indices. At a uniform level of 1 the tessellator would make just these
//! triangles, but with three vertices each, so they are drawn as they are.

use anyhow::Result;
use glam::Mat4;
use patchwave::{Detail, View};

use crate::render::{Bind, Feed, Frame, Gpu, Group, Phase, Shader};

pub struct Undivided {
    /// Set it when the mesh has moved.
    pub is_stale: bool,
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    copying: Group,
}

impl Undivided {
    pub fn new(gpu: &Gpu, vertex_count: usize, indices: &[u32]) -> Self {
        let mut corners = vec![0u32; vertex_count];
        (0..).zip(indices).for_each(|(corner, &vertex)| corners[vertex as usize] = corner);
        let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::VERTEX;
        let vertices = gpu.buffer("coarse vertices", vertex_count * Feed::UNDIVIDED_BYTES, usage);
        let corners = gpu.storage_with("coarse corners", &corners);
        let copying = gpu.group("coarse vertices", &[Bind::Read(&corners), Bind::Write(&vertices)]);
        Self { is_stale: true, vertices, indices: gpu.storage_with("coarse indices", indices), copying }
    }

    pub(super) fn follow(&mut self, frame: &mut Frame, surface: &mut patchwave::Surface, view: &View) -> Result<()> {
        if !std::mem::take(&mut self.is_stale) {
            return Ok(());
        }
        // With no copies, an encode takes the new vertices in and tessellates nothing.
        surface.set_transforms(&[])?;
        surface.encode(frame.encoder, view, Detail::Uniform(1.0))?;
        surface.set_transforms(&[Mat4::IDENTITY.to_cols_array_2d()])?;
        let copy = Shader::new("coarse vertices", "render/undivided.wgsl", "copy_vertices");
        let copy = Shader { surface: Some(surface.module(super::GROUP)), ..copy };
        let count = (self.vertices.size() / Feed::UNDIVIDED_BYTES as u64) as u32;
        frame.phase(Phase::Tessellate, |frame| {
            frame.compute("coarse vertices", |pass| pass.run(&copy, &[&self.copying, &Group::of(surface)], count));
        });
        Ok(())
    }

    pub(super) fn draw(&self, pass: &mut wgpu::RenderPass) {
        pass.set_vertex_buffer(0, self.vertices.slice(..));
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        pass.draw_indexed(0..(self.indices.size() / 4) as u32, 0, 0..1);
    }
}
