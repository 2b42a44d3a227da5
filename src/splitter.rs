//! Splitting for a surface of the user's own.

use crate::surface::PRIMED;
use crate::{
    Config, CustomShape, Detail, Error, Memory, Mesh, MeshVertex, Output, ShapeId, Statistics, SurfaceContext,
    SurfaceMesh, Tessellator, View, ViewId, World, WorldConfig,
};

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
#[derive(Debug)]
pub struct Splitter {
    world: World,
    shape: ShapeId,
    view: ViewId,
    config: Config,
    max_pieces: u32,
}

fn for_world(config: &Config, max_pieces: u32) -> Result<WorldConfig, Error> {
    config.validate()?;
    let Config { partition, budget, capacity, grows, .. } = *config;
    let memory = Memory::Limited { capacity, max_pieces, grows };
    Ok(WorldConfig { output: Output::Patterns, budget, partition: Some(partition), memory, ..WorldConfig::default() })
}

/// The splitter's shape gives each point's (u, v) as its texture coordinates, and its patch's number as its z.
fn places_of(mesh: SurfaceMesh) -> Mesh {
    let vertices = mesh.vertices.iter().map(|vertex| MeshVertex { patch: vertex.position[2] as u32, uv: vertex.uv });
    Mesh { vertices: vertices.collect(), indices: mesh.indices }
}

impl Splitter {
    /// A splitter for exactly [`Config::max_patches`] quads or tris, with room for `max_pieces` pieces, at about
    /// 420 bytes each. `layout` is that of the rule's bind group, which may have up to six storage buffers.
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
        let shape = CustomShape::of_rule(config.domain, config.max_patches, rule, layout);
        let (mut world, shape) = World::of_one_shape(context, for_world(&config, max_pieces)?, shape.into(), 1)?;
        let mut splitter = Self { view: world.add_view(), world, shape, config, max_pieces };
        splitter.reconfigure(config)?;
        splitter.world.prime(splitter.view).map(|()| splitter)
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
    /// `patchwave_inside_factors(piece)` and `patchwave_edge_factors(piece)` say how finely a piece was cut.
    pub fn wgsl(&self, group: u32) -> String {
        self.world.module(group).text()
    }

    /// The layout of the splitter's bind group, for your pipeline layout. The pipeline's vertex buffers are
    /// [`Tessellator::VERTEX_LAYOUT`].
    pub fn bind_group_layout(&self) -> &wgpu::BindGroupLayout {
        self.world.bind_group_layout()
    }

    /// The bind group that [`draw`](Self::draw) sets. It may be another after an `encode`.
    pub fn bind_group(&self) -> &wgpu::BindGroup {
        self.world.bind_group(self.view).expect(PRIMED)
    }

    /// Changes the settings, as [`Tessellator::reconfigure`] does.
    ///
    /// # Errors
    /// If a setting is out of range, or is `domain`, `max_patches`, `capacity` or `grows`, which are fixed.
    pub fn reconfigure(&mut self, config: Config) -> Result<(), Error> {
        if config.sizes() != self.config.sizes() {
            let problem = "domain, max_patches, capacity and grows cannot change; make a new splitter";
            return Err(Error::Unusable { what: "config", problem });
        }
        self.world.reconfigure(for_world(&config, self.max_pieces)?)?;
        (self.config, self.world.fixed.winding, self.world.fixed.max_factor) =
            (config, config.winding, config.max_factor);
        Ok(())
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
        timestamps: [Option<wgpu::ComputePassTimestampWrites>; 2],
    ) {
        let encoded = self
            .world
            .set_bindings(self.shape, rule)
            .and_then(|()| self.world.encode_timed(encoder, &[(self.view, View::ANY)], Detail::Error(1.0), timestamps));
        encoded.expect("the shape, the view and the detail are the splitter's own");
    }

    /// Draws the last encode with the pass's current pipeline, as [`Tessellator::draw`] does. It sets bind
    /// group `group`.
    pub fn draw(&self, pass: &mut wgpu::RenderPass, group: u32) {
        self.world.draw_patterns(pass, self.view, group, false);
    }

    /// The same for a wireframe: see [`Tessellator::draw_corners`].
    pub fn draw_corners(&self, pass: &mut wgpu::RenderPass, group: u32) {
        self.world.draw_patterns(pass, self.view, group, true);
    }

    /// The newest statistics that have come back from the GPU. Never waits; `None` until the first arrive.
    pub fn statistics(&mut self) -> Option<Statistics> {
        self.world.statistics(self.view)
    }

    /// The stage underneath, for its settings and [`read_statistics`](Tessellator::read_statistics). To it, each
    /// piece is a patch.
    pub fn tessellator(&self) -> &Tessellator {
        &self.world.frame(self.view).expect(PRIMED).tessellator
    }

    /// The mesh of the last `encode` that was submitted, by your own patch numbers and (u, v). Waits for the GPU.
    ///
    /// # Errors
    /// As for [`Tessellator::read_mesh`].
    pub fn read_mesh(&self) -> Result<Mesh, Error> {
        self.world.read_mesh(self.view).map(places_of)
    }

    /// [`read_mesh`](Self::read_mesh) without blocking, so it works in a browser too.
    ///
    /// # Errors
    /// As for [`Tessellator::read_mesh_async`].
    pub async fn read_mesh_async(&self) -> Result<Mesh, Error> {
        self.world.read_mesh_async(self.view).await.map(places_of)
    }
}
