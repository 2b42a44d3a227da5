//! What a world gives back: WGSL, draws, buffers, statistics and meshes.

use super::frame::{EVALUATED_LAYOUT, Frame, MOTION_LAYOUT};
use super::store::{Kind, LAYERS, ONE_MAP, Role};
use super::{BakedBuffers, NO_SHAPE, NO_VIEW, Output, ShapeId, SurfaceMesh, ViewId, World};
use crate::gpu::{Waiting, finish_now, require};
use crate::linker::Module;
use crate::{Error, Statistics, Tessellator};

impl World {
    /// The `buffers` of a pipeline for [`Output::Buffers`]. A shader of your own needs only the first, which is a
    /// [`SurfaceVertex`](crate::SurfaceVertex), and for the material [the second](BakedBuffers::extras).
    pub const BUFFER_LAYOUT: &[Option<wgpu::VertexBufferLayout<'static>>] = EVALUATED_LAYOUT;

    /// The first two of those, and [the motion](BakedBuffers::motion) as a `vec3f` at location 7.
    pub const MOTION_LAYOUT: &[Option<wgpu::VertexBufferLayout<'static>>] = MOTION_LAYOUT;

    /// The `buffers` of a pipeline for [`draw`](Self::draw), whose vertex shader takes a `PatchwaveInput`.
    pub fn vertex_layout(&self) -> &'static [Option<wgpu::VertexBufferLayout<'static>>] {
        if self.config.output == Output::Buffers { Self::BUFFER_LAYOUT } else { Tessellator::VERTEX_LAYOUT }
    }

    /// The WGSL to put in front of your shader, for a world that is drawn in bind group `group`. It serves every shape
    /// that the world has or will have.
    ///
    /// Every name in it begins with `patchwave`, in one case or another, so it can stand beside your own
    /// and beside [`wgsl::ALL`](crate::wgsl::ALL).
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
    /// | `material: u32`, `is_two_sided: bool` | those of its instance |
    /// | `sources: vec4u`, `weights: vec4f` | four of your vertices, points or samples, and how much of each to blend for an attribute of your own |
    /// | `copy: u32` | which instance it is on, counted through the world: see [`first_copy`](Self::first_copy) |
    /// | `patch_number: u32`, `place: vec2f` | where it is, for `patchwave_vertex_at` |
    /// | `piece: u32`, `place_in_piece: vec2f` | the same within the piece, if the patch was split |
    ///
    /// `docs/surfaces.md` has the other functions.
    pub fn wgsl(&self, group: u32) -> String {
        self.module_for(Kind::BUILT_IN | ONE_MAP | LAYERS, self.input_file(), group).text()
    }

    /// The same, for a shader that has two worlds. With the `name` "sky" it has `patchwave_sky_vertex`,
    /// `PatchwaveSkyInput` and so on.
    ///
    /// # Errors
    /// If `name` is not one word of lower-case letters and digits, or is "impl".
    pub fn wgsl_named(&self, group: u32, name: &str) -> Result<String, Error> {
        let is_word = name.starts_with(|first: char| first.is_ascii_lowercase())
            && name.chars().all(|letter| letter.is_ascii_lowercase() || letter.is_ascii_digit());
        if !is_word || name == "impl" {
            return Err(Error::Unusable {
                what: "name",
                problem: "it must be one word of lower-case letters and digits",
            });
        }
        let capitals = name.to_uppercase();
        Ok(self
            .wgsl(group)
            .replace("patchwave_", &format!("patchwave_{name}_"))
            .replace("Patchwave", &format!("Patchwave{}{}", &capitals[..1], &name[1..]))
            .replace("PATCHWAVE_", &format!("PATCHWAVE_{capitals}_")))
    }

    /// What [`wgsl`](Self::wgsl) is joined from, but only for the shapes that there are now. It is for the demo's live
    /// shaders.
    #[doc(hidden)]
    pub fn module(&self, group: u32) -> Module {
        self.own_module(self.input_file(), group)
    }

    pub(crate) fn own_module(&self, input: &'static str, group: u32) -> Module {
        let kinds = self.members.values().fold(0, |kinds, member| kinds | member.body.kinds());
        let is_lone = self.members.values().any(|member| !member.body.is_culled());
        let programs = self.members.values().flat_map(|member| &member.body.program);
        let function = programs.filter(|program| program.role == Role::Displacement && !program.has_bindings);
        let function = function.map(|program| program.source.as_str().into()).next();
        let module = self.module_for(kinds, input, group).with("LONE", is_lone);
        // The demo has an ocean's bind group as group 1.
        let has_ocean = self.members.values().any(|member| member.body.ocean().is_some());
        let module = if has_ocean {
            module.and("ocean/shape.wgsl").and("ocean/waves.wgsl").with("HAS_CUSTOM", true)
        } else {
            module
        };
        Module { function, ..module }
    }

    fn input_file(&self) -> &'static str {
        match self.config.output {
            Output::Buffers => "world/inputs/buffers.wgsl",
            // Only a rule may have this output.
            _ if self.members.values().any(|member| member.body.program.is_some()) => "world/inputs/places.wgsl",
            _ => "world/inputs/patterns.wgsl",
        }
    }

    fn module_for(&self, kinds: u32, input: &'static str, group: u32) -> Module {
        let has_clusters = kinds & (Kind::Mesh.bit() | Kind::FlatMesh.bit()) != 0;
        let module = Kind::module(input, kinds, self.store.pool.width()).with("HAS_CUSTOM", false);
        let module = if kinds & Kind::BUILT_IN != 0 { module.and("world/shapes/bumps.wgsl") } else { module };
        let module =
            if kinds & Kind::TiledField.bit() != 0 { module.and("world/shapes/tiled/land.wgsl") } else { module };
        Module { prefixed: true, ..module.with("HAS_CLUSTERS", has_clusters).with("GROUP", group) }
    }

    /// The layout of every view's bind group. Your pipeline layout must name it: `layout: None` will not do.
    pub fn bind_group_layout(&self) -> &wgpu::BindGroupLayout {
        &self.layout
    }

    pub(crate) fn frame(&self, view: ViewId) -> Result<&Frame, Error> {
        self.views.get(&view).ok_or(NO_VIEW)?.frame.as_ref().ok_or(Error::NotEncoded)
    }

    /// The bind group that [`draw`](Self::draw) sets, for other shaders that call the world's WGSL. It may be another
    /// after any encode.
    ///
    /// # Errors
    /// [`Error::NotEncoded`] before the view's first encode, as in every method that reads its output.
    pub fn bind_group(&self, view: ViewId) -> Result<&wgpu::BindGroup, Error> {
        Ok(&self.frame(view)?.drawing_group().raw)
    }

    fn bind(&self, pass: &mut wgpu::RenderPass, view: ViewId, group: u32) -> Result<&Frame, Error> {
        require("max_bind_groups", u64::from(group) + 1, self.store.context.device.limits().max_bind_groups)?;
        pass.set_bind_group(group, self.bind_group(view)?, &[]);
        self.frame(view)
    }

    /// Draws all that a view holds with the pass's current pipeline: a triangle list that is counter-clockwise from the
    /// front. It sets bind group `group`, the index buffer, and the vertex buffers of
    /// [`vertex_layout`](Self::vertex_layout). That is one indirect draw, or at most nine of [`Output::Patterns`].
    ///
    /// # Errors
    /// If the view has not been encoded, or the device has no such group.
    pub fn draw(&self, pass: &mut wgpu::RenderPass, view: ViewId, group: u32) -> Result<(), Error> {
        let frame = self.bind(pass, view, group)?;
        match self.config.output {
            output if output != frame.output => return Err(Error::NotEncoded),
            Output::Buffers => frame.draw_buffers(pass),
            Output::Patterns => frame.draw_patterns(pass, &self.cluster_pattern, false),
        }
        Ok(())
    }

    /// For a `Surface` or a `Splitter`, whose draws return nothing: a group past the limit is wgpu's to report.
    pub(crate) fn draw_patterns(&self, pass: &mut wgpu::RenderPass, view: ViewId, group: u32, by_corners: bool) {
        if let Ok(frame) = self.frame(view) {
            pass.set_bind_group(group, &frame.drawing_group().raw, &[]);
            frame.draw_patterns(pass, &self.cluster_pattern, by_corners);
        }
    }

    /// Like [`draw`](Self::draw), but runs the vertex shader for each corner of each triangle, for a wireframe that
    /// works on every adapter. The pipeline has [`Tessellator::CORNER_LAYOUT`], and its vertex shader takes a
    /// `PatchwaveCorner`.
    ///
    /// # Errors
    /// As for `draw`.
    pub fn draw_corners(&self, pass: &mut wgpu::RenderPass, view: ViewId, group: u32) -> Result<(), Error> {
        self.bind(pass, view, group).map(|frame| frame.draw_patterns(pass, &self.cluster_pattern, true))
    }

    /// A view's ordinary buffers, for a vertex shader that knows nothing of this crate. They may be others after any
    /// encode.
    ///
    /// # Errors
    /// If the view has not been encoded with [`Output::Buffers`].
    pub fn buffers(&self, view: ViewId) -> Result<BakedBuffers, Error> {
        let frame = self.frame(view)?;
        let problem = "the last encode wrote no ordinary buffers";
        (frame.output == Output::Buffers)
            .then(|| frame.ordinary_buffers())
            .ok_or(Error::Unusable { what: "output", problem })
    }

    /// The `copy` that the WGSL has for a shape's instance 0, and the `patch_number` of that one's first patch. The
    /// rest follow in order. They hold for a view's last encode, and change when shapes or instances come and go.
    ///
    /// # Errors
    /// If the view's last encode did not have the shape.
    pub fn first_copy(&self, view: ViewId, shape: ShapeId) -> Result<(u32, u32), Error> {
        let roster = &self.frame(view)?.roster;
        let entry = roster.shapes.iter().position(|&id| id == shape).map(|at| &roster.entries[at]);
        entry.map(|entry| (entry.first_copy, entry.first_patch)).ok_or(NO_SHAPE)
    }

    /// The newest statistics of a view that have come back from the GPU, usually a frame or two old. Never waits;
    /// `None` until the first arrive.
    pub fn statistics(&mut self, view: ViewId) -> Option<Statistics> {
        self.views.get_mut(&view)?.frame.as_mut()?.tessellator.statistics()
    }

    /// Those of its last encode that was submitted. Waits for the GPU.
    ///
    /// # Errors
    /// As for [`Tessellator::read_statistics`].
    pub fn read_statistics(&self, view: ViewId) -> Result<Statistics, Error> {
        self.frame(view)?.tessellator.read_statistics()
    }

    /// The mesh of a view's last encode that was submitted, for saving or for physics. Waits for the GPU.
    ///
    /// # Errors
    /// As for [`Tessellator::read_mesh`].
    pub fn read_mesh(&self, view: ViewId) -> Result<SurfaceMesh, Error> {
        finish_now(self.frame(view)?.read_mesh(Waiting::Caller))
    }

    /// [`read_mesh`](Self::read_mesh) without blocking, so it works in a browser too.
    ///
    /// # Errors
    /// As for [`Tessellator::read_mesh_async`].
    pub async fn read_mesh_async(&self, view: ViewId) -> Result<SurfaceMesh, Error> {
        self.frame(view)?.read_mesh(Waiting::Background).await
    }
}
