//! Finished surfaces: control data in; positions and normals out. They are the tessellator's first
//! customer, and know no file format, material or light.

mod backlog;
mod baking;
mod bindings;
mod config;
mod context;
mod copies;
mod data;
mod encode;
mod evaluation;
mod input;
mod readback;
mod shapes;
mod sharing;
mod sieve;
mod splitter;
mod splitting;
mod table;
mod view;
mod wiring;

pub use baking::{BakedBuffers, SurfaceVertex};
pub use config::SurfaceConfig;
pub use context::{Compiler, Kernel, SurfaceContext};
pub use data::Data;
pub use evaluation::Evaluation;
pub use readback::SurfaceMesh;
pub use shapes::{
    BezierPatches, Borders, HeightField, LinearUvs, Shape, SplineGrid, SubdivisionCage, SubdivisionRules, TriangleMesh,
};
pub use splitter::Splitter;
pub use splitting::MAX_PIECES;
pub use view::{Culling, Detail, View};

use self::backlog::Backlog;
use self::baking::Baking;
use self::copies::Copies;
use self::evaluation::Evaluated;
use self::shapes::{Body, Form, Outline};
use self::sharing::Sharing;
use self::splitting::{Splitting, checked_pieces};
use self::wiring::{Parts, Wiring};
use crate::linker::Module;
use crate::tessellator::Pieces;
use crate::{Error, Statistics, Tessellator};

/// A smooth surface with as many triangles as the camera needs, and no cracks.
///
/// Make one from a [`TriangleMesh`], a [`HeightField`], [`BezierPatches`], a [`SplineGrid`] or a
/// [`SubdivisionCage`]. Put
/// [`wgsl`](Self::wgsl) in front of your shader, whose vertex stage calls `patchwave_vertex`. Each
/// frame, call [`encode`](Self::encode), and then [`draw`](Self::draw) with your own pipeline, in as
/// many passes as you like. Nothing waits for the GPU.
///
/// A surface is cut into *patches*, each with its own detail. A patch that needs more than the tessellator
/// can give is split into *pieces*. A surface may stand in several places at once, as *copies*.
pub struct Surface {
    context: SurfaceContext,
    config: SurfaceConfig,
    outline: Outline,
    body: Box<dyn Body>,
    copies: Copies,
    backlog: Backlog,
    tessellator: Tessellator,
    splitting: Splitting,
    wiring: Wiring,
    baking: Option<Baking>,
    evaluated: Option<Evaluated>,
    sharing: Option<Sharing>,
    /// Whether any vertex may have moved since the last encode.
    has_moved: bool,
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
        let for_tessellator = config.for_tessellator(outline.domain, outline.form.patches)?;
        let pieces = Pieces::UpTo(checked_pieces(config.max_pieces)?);
        let tessellator = context.splitting_tessellator(for_tessellator, pieces)?;
        let splitting = Splitting::new(context, &tessellator, config.max_pieces)?;
        let copies = Copies::new(context, config.max_copies)?;
        let parts = Parts {
            outline: &outline,
            body: body.as_ref(),
            copies: &copies,
            tessellator: &tessellator,
            splitting: &splitting,
        };
        let wiring = Wiring::new(context, form, &parts)?;
        let surface = Self {
            context: context.clone(),
            config,
            outline,
            body,
            copies,
            backlog,
            tessellator,
            splitting,
            wiring,
            baking: None,
            evaluated: None,
            sharing: None,
            has_moved: true,
        };
        surface.check_evaluation(config, &for_tessellator).map(|()| surface)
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
    /// | `piece: u32`, `place_in_piece: vec2f` | the same within the piece, if the patch was split |
    ///
    /// `docs/surfaces.md` has the other functions.
    pub fn wgsl(&self, group: u32) -> String {
        self.module(group).text()
    }

    /// What [`wgsl`](Self::wgsl) is joined from, for the demo's live shaders.
    #[doc(hidden)]
    pub fn module(&self, group: u32) -> Module {
        Module {
            prefixed: true,
            ..self.context.specialise(self.specialised("surface/vertex.wgsl")).with("GROUP", group)
        }
    }

    /// The layout of the surface's bind group. Your pipeline layout must name it: `layout: None` will not do.
    pub fn bind_group_layout(&self) -> &wgpu::BindGroupLayout {
        &self.wiring.for_drawing.layout
    }

    /// The bind group that [`draw`](Self::draw) sets, for other shaders that call the surface's WGSL. It may
    /// be another after [`set_heights`](Self::set_heights), or after an `encode` if the surface
    /// [`grows`](SurfaceConfig::grows).
    pub fn bind_group(&self) -> &wgpu::BindGroup {
        &self.wiring.for_drawing.raw
    }

    /// Moves a mesh's or a cage's vertices, or the control points of Bézier patches or of a spline grid. Their number
    /// stays the same. Call it whenever they have changed, even within the same buffer.
    ///
    /// # Errors
    /// If the data is bad, or the surface has no points. The surface is then unchanged.
    pub fn set_points<'a>(&mut self, points: impl Into<Data<'a, [f32; 3]>>) -> Result<(), Error> {
        self.has_moved = true;
        self.body.set_points(&self.context, points.into(), &mut self.backlog)
    }

    /// Gives a mesh a new normal for each vertex. They need not be of unit length.
    ///
    /// # Errors
    /// If the data is bad, or the surface is not a mesh. The surface is then unchanged.
    pub fn set_normals<'a>(&mut self, normals: impl Into<Data<'a, [f32; 3]>>) -> Result<(), Error> {
        self.has_moved = true;
        self.body.set_normals(&self.context, normals.into(), &mut self.backlog)
    }

    /// Changes the heights of a height field, of a spline grid, or of a displacement map. Their size
    /// stays the same. Call it whenever they have changed, even within the same buffer or texture.
    ///
    /// # Errors
    /// If the data is bad, or the surface has no heights. The surface is then unchanged.
    pub fn set_heights<'a>(&mut self, heights: impl Into<Data<'a, f32>>) -> Result<(), Error> {
        self.has_moved = true;
        if self.body.set_heights(&self.context, heights.into(), &mut self.backlog)? {
            self.rebind();
        }
        Ok(())
    }

    /// Replaces all of a cage's creases. It is work for the CPU, in proportion to the cage's size: fit for a
    /// slider, but not for every frame. [`bind_group`](Self::bind_group) is then another; `encode` again before drawing.
    ///
    /// # Errors
    /// If a crease is bad, or the surface is not a [`SubdivisionCage`]. The surface is then unchanged.
    pub fn set_creases(&mut self, creases: &[([u32; 2], f32)]) -> Result<(), Error> {
        self.has_moved = true;
        self.body.set_creases(&self.context, creases, &mut self.outline.form, &mut self.backlog)?;
        self.rebind();
        Ok(())
    }

    /// Places the surface in the world: one copy for each matrix, each with its own detail and culling, and
    /// all in the same few draws. A matrix is by columns, and may move, turn, stretch and mirror. With a
    /// buffer, the slice's length says how many there are.
    ///
    /// # Errors
    /// If the data is bad, or there are more than [`SurfaceConfig::max_copies`]. The surface is then unchanged.
    pub fn set_transforms<'a>(&mut self, transforms: impl Into<Data<'a, [[f32; 4]; 4]>>) -> Result<(), Error> {
        self.has_moved = true;
        self.copies.set(&self.context, transforms.into(), &mut self.backlog)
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
            return Err(Error::Unusable {
                what: "config",
                problem: "max_copies, max_pieces, capacity and grows cannot change; make a new surface",
            });
        }
        self.limit_tessellator(config, None)?;
        if config.roundness != self.config.roundness {
            self.body.roundness_changed(&mut self.backlog);
        }
        self.has_moved |= (config.roundness, config.displacement) != (self.config.roundness, self.config.displacement);
        self.config = config;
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

    /// After a buffer or a texture has been replaced.
    fn rebind(&mut self) {
        let Self { context, outline, body, copies, tessellator, splitting, .. } = self;
        self.wiring.rebind(context, &Parts { outline, body: body.as_ref(), copies, tessellator, splitting });
        self.sharing.iter_mut().for_each(|sharing| sharing.rebind(context, tessellator));
        self.baking.iter_mut().for_each(|baking| baking.rebind(context, tessellator));
    }

    fn kernel(&self, module: Module, entry: &'static str) -> Kernel {
        Kernel { label: format!("{} {}", self.outline.name, entry.replace('_', " ")), module, entry }
    }

    fn specialised(&self, root: &'static str) -> Module {
        self.copies.specialise(self.outline.module.clone().and(root)).with("SPLITS", self.config.max_pieces > 0)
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
