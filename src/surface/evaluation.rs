//! Evaluating each vertex once in a kernel, for a surface that is drawn many times.

use wgpu::BufferUsages as Usage;

use super::bindings::{Bind, Group};
use super::context::set_up;
use super::sharing::Sharing;
use super::{Surface, SurfaceConfig};
use crate::tessellator::Output;
use crate::{Config, Error, Tessellator};

/// When a surface's vertices are worked out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Evaluation {
    /// In the vertex stage of every draw. It takes the least memory, and suits a surface that is drawn once.
    #[default]
    EachDraw,
    /// Also once in each encode, for [`Surface::draw_evaluated`]. It suits shadow maps and depth passes. Every
    /// triangle then counts toward the capacity, and each vertex takes 36 bytes more.
    ///
    /// In a split frame, a piece that is cut as in the last encode is not evaluated again, unless a setter was called.
    Once,
    /// The same, and a mesh's triangles that need no dividing share the mesh's own vertices, which are evaluated only
    /// when it moves. A dense mesh then costs little more than a static one.
    ///
    /// A shared vertex has the `patch_number`, `place` and `tangent` of any one of its triangles. So those cannot be
    /// interpolated, as a fragment shader's `patchwave_vertex_at` needs. Other kinds of surface share nothing.
    OnceShared,
}

/// A vertex's bytes in each of the two parts of `kept`, in `evaluated.wgsl`.
const FRONT_BYTES: u64 = 20;
const BACK_BYTES: u64 = 16;
pub const KEPT_BYTES: u64 = FRONT_BYTES + BACK_BYTES;

pub fn set_kept(pass: &mut wgpu::RenderPass, kept: &wgpu::Buffer) {
    let back = kept.size() / KEPT_BYTES * FRONT_BYTES;
    pass.set_vertex_buffer(1, kept.slice(..back));
    pass.set_vertex_buffer(2, kept.slice(back..));
}

pub struct Evaluated {
    vertices: wgpu::Buffer,
    group: Group,
    pipeline: Option<wgpu::ComputePipeline>,
}

impl Surface {
    /// The `buffers` of a pipeline for [`draw_evaluated`](Self::draw_evaluated), whose vertex shader takes a
    /// `PatchwaveEvaluated`.
    pub const EVALUATED_LAYOUT: &[Option<wgpu::VertexBufferLayout<'static>>] = &[
        Some(wgpu::VertexBufferLayout {
            array_stride: 8,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &wgpu::vertex_attr_array![0 => Uint32x2],
        }),
        Some(wgpu::VertexBufferLayout {
            array_stride: FRONT_BYTES,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &wgpu::vertex_attr_array![1 => Float32x3, 2 => Snorm16x4],
        }),
        Some(wgpu::VertexBufferLayout {
            array_stride: BACK_BYTES,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &wgpu::vertex_attr_array![3 => Float32x2, 4 => Snorm16x4],
        }),
    ];

    /// Like [`draw`](Self::draw), from vertices that the last `encode` has already evaluated. The vertex shader
    /// calls `patchwave_evaluated_vertex`, and pays nothing for `position`, `normal`, `base_normal` and `uv`.
    /// It sets vertex buffers 0 to 2.
    ///
    /// # Errors
    /// If the last `encode` had [`Evaluation::EachDraw`], or there was none. Nothing is drawn then.
    pub fn draw_evaluated(&self, pass: &mut wgpu::RenderPass, group: u32) -> Result<(), Error> {
        let problem = "the last encode evaluated no vertices; set SurfaceConfig::evaluation first";
        let evaluated = self.evaluated.as_ref().ok_or(Error::Unusable { what: "evaluation", problem })?;
        pass.set_bind_group(group, self.bind_group(), &[]);
        set_kept(pass, &evaluated.vertices);
        self.tessellator.draw_written(pass);
        self.sharing.iter().for_each(|sharing| sharing.draw(pass));
        Ok(())
    }

    fn output_for(&self, evaluation: Evaluation) -> Output {
        match (evaluation, self.body.corners()) {
            (Evaluation::EachDraw, _) => Output::Instanced,
            (Evaluation::OnceShared, Some(_)) => Output::WrittenButUndivided,
            _ => Output::Written,
        }
    }

    /// Whether the device's buffers can hold the coarsest frame. `for_tessellator` follows from `config`.
    pub(super) fn check_evaluation(&self, config: SurfaceConfig, for_tessellator: &Config) -> Result<(), Error> {
        let output = self.output_for(config.evaluation);
        let corners = self.body.corners().filter(|_| output == Output::WrittenButUndivided);
        let shared = corners.map_or(0, |corners| corners.size() / 4 * u64::from(config.max_copies));
        let own = self.tessellator.least_vertices(for_tessellator, output);
        self.context.check_storage(KEPT_BYTES * shared.max(own.into()))
    }

    /// Tells the tessellator what to write, before it fits its buffers to that.
    pub(super) fn choose_output(&mut self) {
        let (output, limits) = (self.output_for(self.config.evaluation), self.context.device.limits());
        let fit = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size) / KEPT_BYTES;
        let most_vertices = u32::try_from(fit).ok().filter(|_| output != Output::Instanced);
        self.tessellator.set_output(output, most_vertices.unwrap_or(u32::MAX));
    }

    /// Makes or frees the buffers that the settings call for. Returns whether the vertices that were last evaluated
    /// still hold.
    pub(super) fn prepare_evaluation(&mut self) -> Result<bool, Error> {
        let (output, context) = (self.output_for(self.config.evaluation), &self.context);
        let size = self.tessellator.vertex_buffer().size() / 8 * KEPT_BYTES;
        if output == Output::Instanced {
            self.evaluated = None;
        } else if self.evaluated.as_ref().is_none_or(|evaluated| evaluated.vertices.size() != size) {
            let vertices = context.storage("evaluated vertices", size, Usage::VERTEX)?;
            let group = context.group("evaluation", &[Bind::Write(&vertices), Bind::Read(self.tessellator.commands())]);
            self.evaluated = Some(Evaluated { vertices, group, pipeline: None });
        }
        let corners = self.body.corners().filter(|_| output == Output::WrittenButUndivided);
        if corners.is_some() != self.sharing.is_some() {
            let new = |corners| Sharing::new(context, &self.tessellator, corners, self.config.max_copies);
            (self.sharing, self.has_moved) = (corners.map(new).transpose()?, true);
        }
        // Another pipeline comes of editing a live shader.
        let kernel = self.kernel(self.specialised("surface/evaluate.wgsl"), "evaluate");
        if let Some(evaluated) = &mut self.evaluated {
            let pipeline = self.context.pipeline(&kernel, &[&self.wiring.for_drawing, &evaluated.group]);
            self.has_moved |= std::mem::replace(&mut evaluated.pipeline, pipeline) != evaluated.pipeline;
        }
        let has_moved = std::mem::take(&mut self.has_moved);
        if has_moved {
            Sharing::follow(self.sharing.as_ref(), &self.outline.module, self.copies.count, &mut self.backlog);
        }
        Ok(self.evaluated.is_some() && !has_moved)
    }

    pub(super) fn encode_evaluation(&self, pass: &mut wgpu::ComputePass) {
        let (own, commands) = (&self.wiring.for_drawing, self.tessellator.commands());
        if let Some(Evaluated { group, pipeline: Some(pipeline), .. }) = &self.evaluated {
            set_up(pass, pipeline, &[own, group]);
            pass.dispatch_workgroups_indirect(commands, Tessellator::EACH_VERTEX);
        }
        if let Some(sharing) = &self.sharing {
            let kernel = self.kernel(self.specialised("surface/mesh/share.wgsl"), "share_triangles");
            if self.context.select(pass, &kernel, &[own, &sharing.for_triangles]) {
                pass.dispatch_workgroups_indirect(commands, Tessellator::EACH_LISTED);
            }
        }
    }

    /// The bytes of GPU memory that follow the detail: the tessellator's, the splitter's, and evaluated vertices.
    pub fn memory_bytes(&self) -> u64 {
        let evaluated = self.evaluated.as_ref().map_or(0, |evaluated| evaluated.vertices.size());
        let shared = self.sharing.as_ref().map_or(0, Sharing::bytes);
        self.tessellator.memory_bytes() + self.splitting.bytes() + evaluated + shared
    }
}
