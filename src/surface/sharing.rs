//! A mesh's own vertices, for its undivided triangles: see `shaders/surface/mesh/share.wgsl`.

use wgpu::BufferUsages as Usage;
use wgpu::util::DrawIndexedIndirectArgs;

use super::SurfaceContext;
use super::backlog::Backlog;
use super::bindings::{Bind, Group};
use super::evaluation::{KEPT_BYTES, set_kept};
use super::input::{Job, Step};
use crate::linker::Module;
use crate::{Error, Tessellator};

const DRAW_BYTES: u64 = size_of::<DrawIndexedIndirectArgs>() as u64;

pub struct Sharing {
    corners: wgpu::Buffer,
    packed: wgpu::Buffer,
    vertices: wgpu::Buffer,
    /// The draw, and then its indices.
    triangles: wgpu::Buffer,
    for_vertices: Group,
    pub for_triangles: Group,
}

impl Sharing {
    pub fn new(
        context: &SurfaceContext,
        tessellator: &Tessellator,
        corners: &wgpu::Buffer,
        max_copies: u32,
    ) -> Result<Self, Error> {
        let count = corners.size() / 4 * u64::from(max_copies);
        let packed = context.storage("shared vertices' places", 8 * count, Usage::VERTEX)?;
        let vertices = context.storage("shared vertices", KEPT_BYTES * count, Usage::VERTEX)?;
        let size = DRAW_BYTES + 12 * u64::from(tessellator.config().max_patches);
        let triangles = context.storage("undivided triangles", size, Usage::INDEX | Usage::INDIRECT)?;
        let bindings = [Bind::Write(&vertices), Bind::Read(corners), Bind::Write(&packed)];
        Ok(Self {
            for_vertices: context.group("shared vertices", &bindings),
            for_triangles: triangle_group(context, tessellator, corners, &triangles),
            corners: corners.clone(),
            packed,
            vertices,
            triangles,
        })
    }

    pub fn rebind(&mut self, context: &SurfaceContext, tessellator: &Tessellator) {
        self.for_triangles = triangle_group(context, tessellator, &self.corners, &self.triangles);
    }

    /// Has the next encode evaluate the vertices again, if there are any.
    pub fn follow(sharing: Option<&Self>, shape: &Module, copies: u32, backlog: &mut Backlog) {
        backlog.cancel(Step::Share);
        backlog.add(sharing.map(|sharing| {
            let (module, threads) = (shape.clone().and("surface/mesh/share.wgsl"), sharing.corners.size() as u32 / 4);
            Job::on_surface(Step::Share, module, "share_vertices", &sharing.for_vertices, threads * copies)
        }));
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass) {
        pass.set_vertex_buffer(0, self.packed.slice(..));
        set_kept(pass, &self.vertices);
        pass.set_index_buffer(self.triangles.slice(..), wgpu::IndexFormat::Uint32);
        pass.draw_indexed_indirect(&self.triangles, 0);
    }

    pub fn bytes(&self) -> u64 {
        [&self.packed, &self.vertices, &self.triangles].map(wgpu::Buffer::size).iter().sum()
    }
}

fn triangle_group(
    context: &SurfaceContext,
    tessellator: &Tessellator,
    corners: &wgpu::Buffer,
    triangles: &wgpu::Buffer,
) -> Group {
    let [corners, commands, lists] = [corners, tessellator.commands(), tessellator.lists()].map(Bind::Read);
    context
        .group("undivided triangles", &[Bind::Nothing, corners, Bind::Nothing, commands, lists, Bind::Write(triangles)])
}
