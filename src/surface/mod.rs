//! A world of one shape and one view.

mod config;

pub use config::{Evaluation, SurfaceConfig};

use crate::{
    BakedBuffers, Data, Detail, Error, Shape, ShapeId, Statistics, SurfaceContext, SurfaceMesh, Tessellator, View,
    ViewId, World,
};

/// A [`World`] of one shape and one view, whose memory and output you choose.
///
/// Put [`wgsl`](Self::wgsl) in front of your shader, whose vertex stage calls `patchwave_vertex`. Each frame, call
/// [`encode`](Self::encode), and then [`draw`](Self::draw) with your own pipeline, in as many passes as you like. Its
/// methods are the world's of the same names, with the same errors, and its instances are called *copies*.
#[derive(Debug)]
pub struct Surface {
    world: World,
    shape: ShapeId,
    view: ViewId,
    config: SurfaceConfig,
    /// Whether the last encode had an `Evaluation` other than `EachDraw`.
    is_evaluated: bool,
}

pub(crate) const PRIMED: &str = "the view was primed when it was made";

impl Surface {
    /// The `buffers` of a pipeline for [`draw`](Self::draw), whose vertex shader takes a `PatchwaveInput`.
    pub const VERTEX_LAYOUT: &[Option<wgpu::VertexBufferLayout<'static>>] = Tessellator::VERTEX_LAYOUT;

    /// The same for [`draw_corners`](Self::draw_corners) and a `PatchwaveCorner`.
    pub const CORNER_LAYOUT: &[Option<wgpu::VertexBufferLayout<'static>>] = Tessellator::CORNER_LAYOUT;

    /// The same for [`draw_evaluated`](Self::draw_evaluated) and a `PatchwaveEvaluated`.
    pub const EVALUATED_LAYOUT: &[Option<wgpu::VertexBufferLayout<'static>>] = World::BUFFER_LAYOUT;

    /// Checks `shape` and puts it on the GPU, as one copy with no transform.
    pub fn new<'a>(
        context: &SurfaceContext,
        shape: impl Into<Shape<'a>>,
        config: SurfaceConfig,
    ) -> Result<Self, Error> {
        let for_world = config.for_world(false)?;
        let shape = match shape.into() {
            Shape::TriangleMesh(mesh) => mesh.with_roundness(config.roundness).into(),
            Shape::CustomShape(_) => {
                return Err(Error::Unusable { what: "shape", problem: "a custom one needs a World" });
            }
            other => other,
        };
        let (mut world, shape) = World::of_one_shape(context, for_world, shape, config.max_copies)?;
        let mut surface = Self { view: world.add_view(), world, shape, config, is_evaluated: false };
        surface.reconfigure(config)?;
        surface.world.prime(surface.view).map(|()| surface)
    }

    /// See [`World::wgsl`]. It has only this kind of shape's code. Surfaces with equal text can share a pipeline.
    pub fn wgsl(&self, group: u32) -> String {
        self.world.own_module("world/inputs/patterns.wgsl", group).with("SPLITS", self.config.max_pieces > 0).text()
    }

    /// The layout of the surface's bind group. Your pipeline layout must name it: `layout: None` will not do.
    pub fn bind_group_layout(&self) -> &wgpu::BindGroupLayout {
        self.world.bind_group_layout()
    }

    /// The bind group that [`draw`](Self::draw) sets, for other shaders that call the surface's WGSL. It may be another
    /// after [`bake`](Self::bake), or after an `encode` if the surface [`grows`](SurfaceConfig::grows), is evaluated
    /// once or has new creases.
    pub fn bind_group(&self) -> &wgpu::BindGroup {
        self.world.bind_group(self.view).expect(PRIMED)
    }

    /// See [`World::set_points`].
    pub fn set_points<'a>(&mut self, points: impl Into<Data<'a, [f32; 3]>>) -> Result<(), Error> {
        self.world.set_points(self.shape, points)
    }

    /// See [`World::set_normals`].
    pub fn set_normals<'a>(&mut self, normals: impl Into<Data<'a, [f32; 3]>>) -> Result<(), Error> {
        self.world.set_normals(self.shape, normals)
    }

    /// See [`World::set_heights`].
    pub fn set_heights<'a>(&mut self, heights: impl Into<Data<'a, f32>>) -> Result<(), Error> {
        self.world.set_heights(self.shape, heights)
    }

    /// See [`World::set_creases`].
    pub fn set_creases(&mut self, creases: &[([u32; 2], f32)]) -> Result<(), Error> {
        self.world.set_creases(self.shape, creases)
    }

    /// See [`World::set_transforms`]. There may be up to [`SurfaceConfig::max_copies`].
    pub fn set_transforms<'a>(&mut self, transforms: impl Into<Data<'a, [[f32; 4]; 4]>>) -> Result<(), Error> {
        self.world.set_transforms(self.shape, transforms)
    }

    /// The current settings.
    pub fn config(&self) -> SurfaceConfig {
        self.config
    }

    /// Changes the settings. Submit any earlier `encode` first, and `encode` again before drawing.
    ///
    /// # Errors
    /// If a setting is out of range, or is `max_copies`, `max_pieces`, `capacity` or `grows`, which are fixed
    /// when the surface is made. The surface is then unchanged.
    pub fn reconfigure(&mut self, config: SurfaceConfig) -> Result<(), Error> {
        let fixed = |config: SurfaceConfig| (config.max_copies, config.max_pieces, config.capacity, config.grows);
        if fixed(config) != fixed(self.config) {
            let problem = "max_copies, max_pieces, capacity and grows cannot change; make a new surface";
            return Err(Error::Unusable { what: "config", problem });
        }
        self.world.reconfigure(config.for_world(self.world.fixed.baked.is_some())?)?;
        self.config = config;
        self.world.adjust(self.shape, config.roundness, config.displacement)
    }

    /// Records the compute passes that choose each patch's detail for `view` and tessellate it: see [`World::encode`].
    /// Each call replaces the last one's output.
    pub fn encode(&mut self, encoder: &mut wgpu::CommandEncoder, view: &View, detail: Detail) -> Result<(), Error> {
        self.encode_timed(encoder, view, detail, [None, None])
    }

    /// [`encode`](Self::encode), with timestamp queries around each of those two steps.
    pub fn encode_timed(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        view: &View,
        detail: Detail,
        timestamps: [Option<wgpu::ComputePassTimestampWrites>; 2],
    ) -> Result<(), Error> {
        if view.occlusion.is_some() {
            return Err(Error::Unusable { what: "occlusion", problem: "it takes a World" });
        }
        let view = View { elapsed: if view.elapsed == f32::INFINITY { f32::MAX } else { view.elapsed }, ..*view };
        self.world.encode_timed(encoder, &[(self.view, view)], detail, timestamps)?;
        self.is_evaluated = self.config.evaluation != Evaluation::EachDraw;
        Ok(())
    }

    /// Draws the last `encode`, every copy of it, with the pass's current pipeline: a triangle list that is
    /// counter-clockwise from the front. It sets bind group `group`, the index buffer, and vertex buffers 0 and 1.
    pub fn draw(&self, pass: &mut wgpu::RenderPass, group: u32) {
        self.world.draw_patterns(pass, self.view, group, false);
    }

    /// See [`World::draw_corners`].
    pub fn draw_corners(&self, pass: &mut wgpu::RenderPass, group: u32) {
        self.world.draw_patterns(pass, self.view, group, true);
    }

    /// Like [`draw`](Self::draw), from vertices that the last `encode` has already evaluated. The vertex shader
    /// calls `patchwave_evaluated_vertex`. It sets vertex buffers 0 to 2.
    ///
    /// # Errors
    /// If the last `encode` had [`Evaluation::EachDraw`], or there was none. Nothing is drawn then.
    pub fn draw_evaluated(&self, pass: &mut wgpu::RenderPass, group: u32) -> Result<(), Error> {
        let problem = "the last encode evaluated no vertices; set SurfaceConfig::evaluation first";
        if !self.is_evaluated {
            return Err(Error::Unusable { what: "evaluation", problem });
        }
        self.world.draw(pass, self.view, group)
    }

    /// Makes every later [`encode`](Self::encode) also write the surface into ordinary buffers that never change, with
    /// no vertex shared between patches.
    ///
    /// From then on `max_triangles` caps the budget, so a frame that would not fit is coarsened and never
    /// cut short. The buffers take about 80 bytes a triangle. Calling this again replaces them.
    ///
    /// # Errors
    /// If `max_triangles` is zero, or the buffers are past the device's limits.
    pub fn bake(&mut self, max_triangles: u32) -> Result<BakedBuffers, Error> {
        if max_triangles == 0 {
            return Err(Error::InvalidConfig { field: "max_triangles", range: "1 to 4294967295" });
        }
        let config = self.config.for_world(true)?;
        self.world.check_fixed(&config, Some(max_triangles))?;
        self.world.fixed.baked = Some(max_triangles);
        self.world.reconfigure(config)?;
        self.world.prime_anew(self.view)?;
        self.world.buffers(self.view)
    }

    /// See [`World::statistics`].
    pub fn statistics(&mut self) -> Option<Statistics> {
        self.world.statistics(self.view)
    }

    /// The stage underneath: for [`read_statistics`](Tessellator::read_statistics), its memory, and in its
    /// settings the number of patches.
    pub fn tessellator(&self) -> &Tessellator {
        &self.world.frame(self.view).expect(PRIMED).tessellator
    }

    /// The bytes of GPU memory that follow the detail: the tessellator's, the splitter's, and evaluated vertices.
    pub fn memory_bytes(&self) -> u64 {
        self.world.view_bytes()
    }

    /// See [`World::read_mesh`].
    pub fn read_mesh(&self) -> Result<SurfaceMesh, Error> {
        self.world.read_mesh(self.view)
    }

    /// See [`World::read_mesh_async`].
    pub async fn read_mesh_async(&self) -> Result<SurfaceMesh, Error> {
        self.world.read_mesh_async(self.view).await
    }
}
