//! Splitting for a surface of the user's own.

use wgpu::ErrorFilter::Validation;

use super::SurfaceContext;
use super::bindings::{Bind, Group};
use super::context::dispatch_threads;
use super::splitting::{Splitting, checked_pieces};
use crate::linker::{Module, built_in, join};
use crate::tessellator::{Patterns, Pieces, SplitFrame, Waiting, compute_pipeline, finish_now};
use crate::{Config, Domain, Error, Mesh, MeshVertex, Statistics, Tessellator};

/// A [`Tessellator`] without the ceiling of 64, for a surface of your own.
///
/// You give a *rule* that says how many segments a line within a patch needs. A patch that needs more
/// than [`Config::max_factor`] is split into *pieces*, and those again, all on the GPU, up to 131,072
/// pieces along a side. Your vertex shader still gets your own patch number and (u, v).
///
/// The rule is WGSL that declares these two functions. Its resources are in bind group 0.
///
/// ```wgsl
/// // The segments for the straight line from `a` to `b`, in a patch's (u, v).
/// fn patchwave_edge_segments(patch_number: u32, a: vec2f, b: vec2f) -> f32
/// // Whether to drop the piece with these corners. A triangle has one of them twice.
/// fn patchwave_is_hidden(patch_number: u32, corners: array<vec2f, 4>) -> bool
/// ```
///
/// No rule can open a crack inside a patch. Two patches meet without one if the rule gives both the same
/// bits for a line on their shared edge, whichever end comes first. `examples/planet.rs` is a whole program.
pub struct Splitter {
    context: SurfaceContext,
    tessellator: Tessellator,
    splitting: Splitting,
    for_kernels: Group,
    for_drawing: Group,
    /// The kernel for whole patches, and the one that splits.
    kernels: [wgpu::ComputePipeline; 2],
}

impl Splitter {
    /// A splitter for exactly [`Config::max_patches`] quads or tris, with room for `max_pieces` pieces, at about
    /// 340 bytes each. `layout` is that of the rule's bind group, which may have up to six storage buffers.
    ///
    /// # Errors
    /// As for [`Tessellator::new`]; also for isolines, past [`MAX_PIECES`](crate::MAX_PIECES), and for a mistake in
    /// `rule`. A browser cannot say that at once, and logs it to its console.
    pub fn new(
        context: &SurfaceContext,
        config: Config,
        max_pieces: u32,
        rule: &str,
        layout: &wgpu::BindGroupLayout,
    ) -> Result<Self, Error> {
        if config.domain == Domain::Isoline {
            return Err(Error::Unusable { what: "domain", problem: "only quads and tris can be split" });
        }
        let tessellator = context.splitting_tessellator(config, Pieces::Exactly(checked_pieces(max_pieces)?))?;
        let splitting = Splitting::new(context, &tessellator, max_pieces)?;
        let (factors, none) = (tessellator.factor_buffer(), Bind::Nothing);
        let for_kernels = context.group("splitter", &[none, Bind::Write(factors), none, none, splitting.binding()]);
        let for_drawing = drawing_group(context, &tessellator, &splitting);

        let kernels = [("surface/split/roots.wgsl", "choose_factors"), ("surface/split/split.wgsl", "split")];
        // A browser answers later, so there a scope would only swallow the report.
        let scope = cfg!(not(target_family = "wasm")).then(|| context.device.push_error_scope(Validation));
        let kernels = kernels.map(|(file, entry)| {
            let module = module(file, config.domain).and("surface/split/own_rule.wgsl");
            let ours = module.pieces(&built_in, &|import| import.file != "surface/split/users_rule.wgsl");
            // The rule comes first, so that errors in it have its own line numbers.
            let source = format!("{rule}\n{}", join(&ours.expect("the library's files use only each other")));
            let (label, layouts) = (format!("splitter {}", entry.replace('_', " ")), [layout, &for_kernels.layout]);
            compute_pipeline(&context.device, &label, source, &format!("patchwave_impl_{entry}"), &layouts)
        });
        if let Some(scope) = scope
            && let Some(mistake) = finish_now(async { Ok(scope.pop().await) })?
        {
            return Err(Error::InvalidRule(mistake.to_string().trim().to_owned()));
        }
        Ok(Self { context: context.clone(), tessellator, splitting, for_kernels, for_drawing, kernels })
    }

    /// The WGSL to put in front of your shader, for a splitter that is drawn in bind group `group`. Every
    /// name in it begins with `patchwave`, in one case or another.
    ///
    /// ```wgsl
    /// @vertex
    /// fn vertex_main(input: PatchwaveInput) -> @builtin(position) vec4f {
    ///     let at = patchwave_place(input);
    ///     return camera * vec4f(my_surface(at.patch_number, at.place), 1.0);
    /// }
    /// ```
    ///
    /// `place` is (u, v), in exact multiples of 2⁻²⁴. The `PatchwavePlace` also has `piece` and
    /// `place_in_piece`, to show the pieces by. For [`draw_corners`](Self::draw_corners), give a
    /// `PatchwaveCorner` to `patchwave_corner_place` and `patchwave_corner_weights`.
    /// `patchwave_inside_factors(piece)` says how finely a piece was cut.
    pub fn wgsl(&self, group: u32) -> String {
        self.module(group).text()
    }

    /// What [`wgsl`](Self::wgsl) is joined from, for the demo's live shaders.
    #[doc(hidden)]
    pub fn module(&self, group: u32) -> Module {
        let Config { domain, max_patches, .. } = self.tessellator.config();
        let module = module("surface/split/own_vertex.wgsl", domain).with("GROUP", group);
        self.context.specialise(module).with("FIRST_PIECE", max_patches)
    }

    /// The layout of the splitter's bind group, for your pipeline layout. The pipeline's vertex buffers are
    /// [`Tessellator::VERTEX_LAYOUT`].
    pub fn bind_group_layout(&self) -> &wgpu::BindGroupLayout {
        &self.for_drawing.layout
    }

    /// The bind group that [`draw`](Self::draw) sets. It may be another after an `encode`.
    pub fn bind_group(&self) -> &wgpu::BindGroup {
        &self.for_drawing.raw
    }

    /// Changes the settings, as [`Tessellator::reconfigure`] does.
    ///
    /// # Errors
    /// If a setting is out of range, or is `domain`, `max_patches`, `capacity` or `grows`, which are fixed.
    pub fn reconfigure(&mut self, config: Config) -> Result<(), Error> {
        if config.sizes() != self.tessellator.config().sizes() {
            let problem = "domain, max_patches, capacity and grows cannot change; make a new splitter";
            return Err(Error::Unusable { what: "config", problem });
        }
        self.tessellator.reconfigure(config)
    }

    /// Records two compute passes, which split and then tessellate. `rule` is the rule's bind group.
    pub fn encode(&mut self, encoder: &mut wgpu::CommandEncoder, rule: &wgpu::BindGroup) {
        self.encode_timed(encoder, rule, [None, None]);
    }

    /// [`encode`](Self::encode), with timestamp queries around each of those two passes.
    pub fn encode_timed(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        rule: &wgpu::BindGroup,
        [splitting, tessellating]: [Option<wgpu::ComputePassTimestampWrites>; 2],
    ) {
        if self.tessellator.follow_use() {
            self.for_drawing.raw = drawing_group(&self.context, &self.tessellator, &self.splitting).raw;
        }
        let Config { max_patches, max_factor, .. } = self.tessellator.config();
        self.splitting.upload(&self.context, &self.tessellator, max_patches, max_factor);
        let mut pass = encoder
            .begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some("split"), timestamp_writes: splitting });
        let select = |pass: &mut wgpu::ComputePass, kernel: usize| {
            pass.set_pipeline(&self.kernels[kernel]);
            pass.set_bind_group(0, rule, &[]);
            pass.set_bind_group(1, &self.for_kernels.raw, &[]);
            true
        };
        select(&mut pass, 0);
        dispatch_threads(&mut pass, max_patches);
        self.splitting.encode(&self.context, &self.tessellator, &mut pass, |pass| select(pass, 1));
        drop(pass);
        self.splitting.copy_outlines(encoder);
        self.tessellator.encode_pieces(
            encoder,
            max_patches,
            &self.splitting.work,
            SplitFrame { patterns: Patterns::Usual, is_rigid: false, may_reuse: false },
            tessellating,
        );
    }

    /// Draws the last encode with the pass's current pipeline, as [`Tessellator::draw`] does. It sets bind
    /// group `group`.
    pub fn draw(&self, pass: &mut wgpu::RenderPass, group: u32) {
        pass.set_bind_group(group, &self.for_drawing.raw, &[]);
        self.tessellator.draw(pass);
    }

    /// The same for a wireframe: see [`Tessellator::draw_corners`].
    pub fn draw_corners(&self, pass: &mut wgpu::RenderPass, group: u32) {
        pass.set_bind_group(group, &self.for_drawing.raw, &[]);
        self.tessellator.draw_corners(pass);
    }

    /// The newest statistics that have come back from the GPU. Never waits; `None` until the first arrive.
    pub fn statistics(&mut self) -> Option<Statistics> {
        self.tessellator.statistics()
    }

    /// The stage underneath, for its settings and [`read_statistics`](Tessellator::read_statistics). To it, each
    /// piece is a patch.
    pub fn tessellator(&self) -> &Tessellator {
        &self.tessellator
    }

    /// The mesh of the last `encode` that was submitted, by your own patch numbers and (u, v). Waits for the GPU.
    ///
    /// # Errors
    /// As for [`Tessellator::read_mesh`].
    pub fn read_mesh(&self) -> Result<Mesh, Error> {
        finish_now(self.read_through(Waiting::Caller))
    }

    /// [`read_mesh`](Self::read_mesh) without blocking, so it works in a browser too.
    ///
    /// # Errors
    /// As for [`Tessellator::read_mesh_async`].
    pub async fn read_mesh_async(&self) -> Result<Mesh, Error> {
        self.read_through(Waiting::Background).await
    }

    async fn read_through(&self, waiting: Waiting) -> Result<Mesh, Error> {
        let (reader, factors) = (self.tessellator.reader(waiting), self.tessellator.factor_buffer());
        let mut mesh = self.tessellator.mesh_through(reader).await?;
        let (Config { domain, max_patches, .. }, first) = (self.tessellator.config(), self.tessellator.first_outline());
        let pieces =
            mesh.vertices.iter().map(|vertex| (vertex.patch + 1).saturating_sub(max_patches)).max().unwrap_or(0);
        let outlines = reader.read::<Record>(factors, first..first + 2 * pieces).await?;
        for vertex in mesh.vertices.iter_mut().filter(|vertex| vertex.patch >= max_patches) {
            let [corners, number] = outlines.as_chunks().0[(vertex.patch - max_patches) as usize];
            *vertex = MeshVertex { patch: number[0][0] as u32, uv: in_patch(domain, corners, vertex.uv) };
        }
        Ok(mesh)
    }
}

fn drawing_group(context: &SurfaceContext, tessellator: &Tessellator, splitting: &Splitting) -> Group {
    let [factors, vertices] = [tessellator.factor_buffer(), tessellator.vertex_buffer()].map(Bind::Read);
    let stages = wgpu::ShaderStages::VERTEX_FRAGMENT | wgpu::ShaderStages::COMPUTE;
    context.group_for(stages, "splitter", &splitting.after(&[Bind::Nothing, Bind::Nothing, factors, vertices]))
}

/// `Record` in `piece.wgsl`.
type Record = [[f32; 4]; 2];

/// `place_in_patch` in `locate.wgsl`.
fn in_patch(domain: Domain, outline: Record, [s, t]: [f32; 2]) -> [f32; 2] {
    const GRAINS: f32 = 16_777_216.0;
    let in_quad = [(1.0 - s) * t, (1.0 - s) * (1.0 - t), s * (1.0 - t), s * t];
    let weights = if domain == Domain::Tri { [t, 1.0 - s - t, s, 0.0] } else { in_quad };
    let nearest = (1..4).fold(0, |best, k| if weights[k] > weights[best] { k } else { best });
    outline.map(|corners| {
        let offset: f32 = (0..4).map(|k| (corners[k] - corners[nearest]) * weights[k]).sum();
        corners[nearest] + (offset * GRAINS).round_ties_even() / GRAINS
    })
}

fn module(root: &'static str, domain: Domain) -> Module {
    Module { prefixed: true, ..Module::of(root).with("HAS_TRIANGLES", domain == Domain::Tri) }
}

impl std::fmt::Debug for Splitter {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Splitter").field("config", &self.tessellator.config()).finish_non_exhaustive()
    }
}
