//! Finished surfaces: control data in; positions and normals out. They are the tessellator's first
//! customer, and know no file format, material or light.

mod backlog;
mod baking;
mod bindings;
mod config;
mod context;
mod copies;
mod data;
mod input;
mod readback;
mod shapes;
mod view;
mod wiring;

pub use baking::{BakedBuffers, SurfaceVertex};
pub use config::SurfaceConfig;
pub use context::{Compiler, Kernel, SurfaceContext};
pub use data::Data;
pub use readback::SurfaceMesh;
pub use shapes::{BezierPatches, HeightField, Shape, SplineGrid, TriangleMesh};
pub use view::{Culling, Detail, View};

use self::backlog::Backlog;
use self::baking::Baking;
use self::copies::Copies;
use self::shapes::{Body, Form, Outline};
use self::view::Request;
use self::wiring::Wiring;
use crate::linker::Module;
use crate::{Error, Partition, Statistics, Tessellator};

/// A smooth surface with as many triangles as the camera needs, and no cracks.
///
/// Make one from a [`TriangleMesh`], a [`HeightField`], [`BezierPatches`] or a [`SplineGrid`]. Put
/// [`wgsl`](Self::wgsl) in front of your shader, whose vertex stage calls `patchwave_vertex`. Each
/// frame, call [`encode`](Self::encode), and then [`draw`](Self::draw) with your own pipeline, in as
/// many passes as you like. Nothing waits for the GPU.
///
/// A surface is cut into *patches*, each with its own detail. It may stand in several places at once,
/// as *copies*.
pub struct Surface {
    context: SurfaceContext,
    config: SurfaceConfig,
    outline: Outline,
    body: Box<dyn Body>,
    copies: Copies,
    backlog: Backlog,
    tessellator: Tessellator,
    wiring: Wiring,
    baking: Option<Baking>,
}

impl Surface {
    /// The `buffers` of a pipeline for [`draw`](Self::draw), whose vertex shader takes a `PatchwaveInput`.
    pub const VERTEX_LAYOUT: &[Option<wgpu::VertexBufferLayout<'static>>] = Tessellator::VERTEX_LAYOUT;

    /// The `buffers` of a pipeline for [`draw_corners`](Self::draw_corners), whose vertex shader takes a
    /// `PatchwaveCorner`.
    pub const CORNER_LAYOUT: &[Option<wgpu::VertexBufferLayout<'static>>] = Tessellator::CORNER_LAYOUT;

    /// Checks `shape` and puts it on the GPU, as one copy with no transform.
    ///
    /// # Errors
    /// If the shape's data is bad, a setting is out of range, or either is past a limit. The error says
    /// which item.
    pub fn new<'a>(
        context: &SurfaceContext,
        shape: impl Into<Shape<'a>>,
        config: SurfaceConfig,
    ) -> Result<Self, Error> {
        let (form, mut backlog) = (context.uniform("surface form", size_of::<Form>()), Backlog::default());
        let (outline, body) = shape.into().build(context, &form, &mut backlog)?;
        let tessellator = context.tessellator(config.for_tessellator(outline.domain, outline.form.patches)?)?;
        let copies = Copies::new(context, config.max_copies)?;
        let wiring = Wiring::new(context, &outline, form, body.as_ref(), &copies, &tessellator)?;
        Ok(Self { context: context.clone(), config, outline, body, copies, backlog, tessellator, wiring, baking: None })
    }

    /// The WGSL to put in front of your shader, for a surface that is drawn in bind group `group`.
    ///
    /// Every name in it begins with `patchwave`, in one case or another, so it can stand beside your own
    /// and beside [`wgsl::ALL`](crate::wgsl::ALL). Surfaces with equal text can share a pipeline.
    ///
    /// ```wgsl
    /// @vertex
    /// fn vertex_main(input: PatchwaveInput) -> @builtin(position) vec4f {
    ///     return camera * vec4f(patchwave_vertex(input).position, 1.0);
    /// }
    /// ```
    ///
    /// `patchwave_vertex` returns a `PatchwaveVertex`. What a shader does not use costs nothing.
    ///
    /// | field | holds |
    /// | --- | --- |
    /// | `position: vec3f` | the point, in the world |
    /// | `normal: vec3f` | the unit normal there, after displacement; `base_normal` is the one before |
    /// | `tangent: vec4f` | the unit way that `uv.x` grows; `uv.y` grows toward `w * cross(normal, tangent.xyz)` |
    /// | `uv: vec2f` | the texture coordinates |
    /// | `sources: vec4u`, `weights: vec4f` | four of your vertices, points or samples, and how much of each to blend for an attribute of your own |
    /// | `copy: u32` | which copy it is on |
    /// | `patch_number: u32`, `place: vec2f` | where it is, for `patchwave_vertex_at` |
    ///
    /// `docs/surfaces.md` has the other functions.
    pub fn wgsl(&self, group: u32) -> String {
        self.module(group).text()
    }

    /// What [`wgsl`](Self::wgsl) is joined from, for the demo's live shaders.
    #[doc(hidden)]
    pub fn module(&self, group: u32) -> Module {
        Module { prefixed: true, ..self.specialised("surface/vertex.wgsl").with("GROUP", group) }
    }

    /// The layout of the surface's bind group. Your pipeline layout must name it: `layout: None` will not do.
    pub fn bind_group_layout(&self) -> &wgpu::BindGroupLayout {
        &self.wiring.for_drawing.layout
    }

    /// The bind group that [`draw`](Self::draw) sets, for other shaders that call the surface's WGSL. It may
    /// be another after [`set_heights`](Self::set_heights).
    pub fn bind_group(&self) -> &wgpu::BindGroup {
        &self.wiring.for_drawing.raw
    }

    /// Moves a mesh's vertices, or the control points of Bézier patches or of a spline grid. Their number
    /// stays the same. Call it whenever they have changed, even within the same buffer.
    ///
    /// # Errors
    /// If the data is bad, or the surface has no points. The surface is then unchanged.
    pub fn set_points<'a>(&mut self, points: impl Into<Data<'a, [f32; 3]>>) -> Result<(), Error> {
        self.body.set_points(&self.context, points.into(), &mut self.backlog)
    }

    /// Gives a mesh a new normal for each vertex. They need not be of unit length.
    ///
    /// # Errors
    /// If the data is bad, or the surface is not a mesh. The surface is then unchanged.
    pub fn set_normals<'a>(&mut self, normals: impl Into<Data<'a, [f32; 3]>>) -> Result<(), Error> {
        self.body.set_normals(&self.context, normals.into(), &mut self.backlog)
    }

    /// Changes the heights of a height field, of a spline grid, or of a mesh's displacement map. Their size
    /// stays the same. Call it whenever they have changed, even within the same buffer or texture.
    ///
    /// # Errors
    /// If the data is bad, or the surface has no heights. The surface is then unchanged.
    pub fn set_heights<'a>(&mut self, heights: impl Into<Data<'a, f32>>) -> Result<(), Error> {
        if self.body.set_heights(&self.context, heights.into(), &mut self.backlog)? {
            self.wiring.rebind(&self.context, &self.outline, self.body.as_ref(), &self.copies, &self.tessellator);
        }
        Ok(())
    }

    /// Places the surface in the world: one copy for each matrix, each with its own detail and culling, and
    /// all in the same few draws. A matrix is by columns, and may move, turn, stretch and mirror. With a
    /// buffer, the slice's length says how many there are.
    ///
    /// # Errors
    /// If the data is bad, or there are more than [`SurfaceConfig::max_copies`]. The surface is then unchanged.
    pub fn set_transforms<'a>(&mut self, transforms: impl Into<Data<'a, [[f32; 4]; 4]>>) -> Result<(), Error> {
        self.copies.set(&self.context, transforms.into(), &mut self.backlog)
    }

    /// The current settings.
    pub fn config(&self) -> SurfaceConfig {
        self.config
    }

    /// Changes the settings. Submit any earlier `encode` first, and `encode` again before drawing.
    ///
    /// # Errors
    /// If a setting is out of range, or is `max_copies` or `capacity`, which are fixed when the surface is
    /// made. The surface is then unchanged.
    pub fn reconfigure(&mut self, config: SurfaceConfig) -> Result<(), Error> {
        if (config.max_copies, config.capacity) != (self.config.max_copies, self.config.capacity) {
            return Err(Error::Unusable {
                what: "config",
                problem: "max_copies and capacity cannot change; make a new surface",
            });
        }
        self.limit_tessellator(config, None)?;
        if config.roundness != self.config.roundness {
            self.body.roundness_changed(&mut self.backlog);
        }
        self.config = config;
        Ok(())
    }

    /// Records two compute passes, which choose each patch's detail for `view` and tessellate it.
    ///
    /// One submission may hold up to 63 calls with different views, each followed by its draws. Slices and
    /// settings act on the whole submission, as `Queue::write_buffer` does.
    ///
    /// # Errors
    /// If `view` or `detail` has a number that makes no sense; nothing is recorded then.
    pub fn encode(&mut self, encoder: &mut wgpu::CommandEncoder, view: &View, detail: Detail) -> Result<(), Error> {
        self.encode_timed(encoder, view, detail, [None, None])
    }

    /// [`encode`](Self::encode), with timestamp queries around each of the two passes.
    ///
    /// # Errors
    /// As for `encode`.
    pub fn encode_timed(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        view: &View,
        detail: Detail,
        [choosing, tessellating]: [Option<wgpu::ComputePassTimestampWrites>; 2],
    ) -> Result<(), Error> {
        let patch_count = self.copies.count * self.outline.form.patches;
        let request = Request::new(view, detail, self.config.partition, patch_count)?;
        let SurfaceConfig { roundness, displacement, morph, partition, .. } = self.config;
        let morphs = morph && partition == Partition::Pow2 && !matches!(detail, Detail::Uniform(_));
        let form = Form { roundness, displacement, morphs: [morphs.into(); 2], ..self.outline.form };
        self.wiring.upload(&self.context, form, request);

        let jobs = self.backlog.take(encoder);
        let descriptor = wgpu::ComputePassDescriptor { label: Some("factors"), timestamp_writes: choosing };
        let mut pass = encoder.begin_compute_pass(&descriptor);
        for job in jobs {
            let groups = [Some(job.target.as_ref().unwrap_or(&self.wiring.for_kernels)), job.source.as_ref()];
            // The surface's own bind group has another layout when there are copies.
            let mut kernel = job.kernel.clone();
            if job.target.is_none() {
                kernel.module = self.copies.specialise(kernel.module);
            }
            self.context.dispatch(&mut pass, &kernel, &groups.into_iter().flatten().collect::<Vec<_>>(), job.threads);
        }
        let measures = self.outline.measures && matches!(detail, Detail::Error(_));
        for entry in measures.then_some("measure_patches").into_iter().chain(["choose_factors"]) {
            let module = self.specialised(self.outline.factors).with("RULE", detail.parts().0);
            let kernel = Kernel { label: format!("{} {}", self.outline.name, entry.replace('_', " ")), module, entry };
            self.context.dispatch(&mut pass, &kernel, &[&self.wiring.for_kernels, &self.wiring.request], patch_count);
        }
        drop(pass);

        self.tessellator.encode_timed(encoder, patch_count, tessellating)?;
        self.baking.iter().for_each(|baking| baking.encode(self, encoder));
        Ok(())
    }

    /// Draws the last `encode`, every copy of it, with the pass's current pipeline: a triangle list that is
    /// counter-clockwise from the front. It sets bind group `group`, the index buffer, and vertex buffers
    /// 0 and 1, and issues at most eight indirect draws.
    pub fn draw(&self, pass: &mut wgpu::RenderPass, group: u32) {
        pass.set_bind_group(group, self.bind_group(), &[]);
        self.tessellator.draw(pass);
    }

    /// Like [`draw`](Self::draw), but runs the vertex shader for each corner of each triangle, for a
    /// wireframe that works on every adapter. See [`Tessellator::draw_corners`].
    pub fn draw_corners(&self, pass: &mut wgpu::RenderPass, group: u32) {
        pass.set_bind_group(group, self.bind_group(), &[]);
        self.tessellator.draw_corners(pass);
    }

    /// The newest statistics that have come back from the GPU, usually a frame or two old. Never waits;
    /// `None` until the first arrive.
    pub fn statistics(&mut self) -> Option<Statistics> {
        self.tessellator.statistics()
    }

    /// The stage underneath: for [`read_statistics`](Tessellator::read_statistics), its memory, and in its
    /// settings the number of patches.
    pub fn tessellator(&self) -> &Tessellator {
        &self.tessellator
    }

    fn specialised(&self, root: &'static str) -> Module {
        self.copies.specialise(self.outline.module.clone().and(root))
    }
}

impl std::fmt::Debug for Surface {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Surface")
            .field("kind", &self.outline.name)
            .field("config", &self.config)
            .finish_non_exhaustive()
    }
}
