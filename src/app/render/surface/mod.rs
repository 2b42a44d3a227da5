//! A surface in a scene: one of the library's or one of the scene's own, with the shaders that all share.

mod control_points;
mod depth;
mod habits;
mod library;
mod own;
mod split;

pub use self::depth::CutOuts;
pub use control_points::ControlPoints;
pub use habits::Habits;
pub use own::Evaluated;

use anyhow::Result;
use patchwave::live::Module;
use patchwave::{Detail, Domain, Output, Shape, ShapeId, Statistics, View, ViewId, World};

use self::library::LibrarySurface;
use self::own::OwnSurface;
use self::split::SplitSurface;
use super::{Context, Drawing, Feed, Frame, Gpu, Group, RenderPass, Shader};
use crate::settings::Settings;
use crate::settings::common::{self, Colouring, Partitioning, Rule};

/// The bind group of a library surface, or of what a scene's own needs from its tessellator.
const GROUP: u32 = 2;

/// How a surface looks.
#[derive(Clone, Copy)]
pub struct Appearance {
    pub name: &'static str,
    /// The file that replaces `render/shading.wgsl`.
    pub shading: &'static str,
}

enum Source {
    Library(Box<LibrarySurface>),
    Own(Box<OwnSurface>),
    Split(Box<SplitSurface>),
}

pub struct Surface {
    appearance: Appearance,
    source: Source,
    /// Bind group 1: the scene's own resources.
    pub group: Group,
    /// Its part of the frame's triangle budget, for scenes with several surfaces.
    pub budget_share: f64,
    pub habits: Habits,
    /// The faces that the camera cannot see in this frame.
    pub hidden_faces: Option<wgpu::Face>,
    /// Whether no pass draws back faces, so that whole patches of them can go.
    pub drops_backs: bool,
    /// The file that replaces `render/holes.wgsl`, if parts of the surface are not to be drawn.
    pub holes: Option<&'static str>,
    /// Files with an `occluder_main` and an `occluder_fragment`, if its shading discards pixels: those hide nothing.
    pub cut_outs: Option<CutOuts>,
    /// See [`View::margin`].
    pub margin: f32,
    /// Whether this frame may have pieces. If not, vertices are spared the test for them.
    may_split: bool,
}

fn detail(settings: &Settings) -> Detail {
    match settings.choice() {
        Rule::Distance => Detail::Distance(settings.number(&common::FACTOR)),
        Rule::Error => Detail::Error(settings.number(&common::ERROR)),
        Rule::Uniform => Detail::Uniform(settings.number(&common::LEVEL)),
    }
}

impl Surface {
    pub fn of<'a>(
        context: &Context,
        settings: &Settings,
        shape: impl Into<Shape<'a>>,
        appearance: Appearance,
        group: Group,
    ) -> Result<Self> {
        let surface = LibrarySurface::of_one(context, settings, shape.into())?;
        Ok(Self::from_source(Source::Library(surface.into()), appearance, group))
    }

    /// Any number of shapes and instances, which `fill` adds.
    pub fn of_many(
        context: &Context,
        settings: &Settings,
        fill: impl FnOnce(&mut World) -> Result<Vec<ShapeId>>,
        appearance: Appearance,
        group: Group,
    ) -> Result<Self> {
        let surface = LibrarySurface::of_many(context, settings, fill)?;
        Ok(Self::from_source(Source::Library(surface.into()), appearance, group))
    }

    /// `shape` is the file that replaces `render/shape.wgsl`.
    pub fn own(
        context: &Context,
        settings: &Settings,
        (domain, shape, patches): (Domain, &'static str, u32),
        appearance: Appearance,
        group: Group,
    ) -> Result<Self> {
        let own = OwnSurface::new(context, settings, appearance.name, domain, shape, patches)?;
        Ok(Self::from_source(Source::Own(own.into()), appearance, group))
    }

    /// Quads of the scene's own, which are split by its `rule`.
    pub fn split(
        context: &Context,
        settings: &Settings,
        shape: (&'static str, u32),
        rule: &Module,
        appearance: Appearance,
        group: Group,
    ) -> Result<Self> {
        let split = SplitSurface::new(context, settings, shape, rule, &group)?;
        Ok(Self::from_source(Source::Split(split.into()), appearance, group))
    }

    /// A scene's own surface that lies over this one, and has it as bind group 1.
    pub fn overlay(
        &self,
        context: &Context,
        settings: &Settings,
        shape: (Domain, &'static str, u32),
        appearance: Appearance,
    ) -> Result<Self> {
        let mut overlay = Self::own(context, settings, shape, appearance, self.drawing_group())?;
        if let (Source::Own(own), Source::Library(below)) = (&mut overlay.source, &self.source) {
            own.below = Some(below.world.module(1));
        }
        Ok(overlay)
    }

    fn from_source(source: Source, appearance: Appearance, group: Group) -> Self {
        Self {
            appearance,
            source,
            group,
            budget_share: 1.0,
            habits: Habits::default(),
            hidden_faces: None,
            drops_backs: false,
            holes: None,
            cut_outs: None,
            margin: 0.0,
            may_split: true,
        }
    }

    /// Changes a world that has one shape. A failure shows at the end of the frame.
    pub fn change(&mut self, gpu: &Gpu, change: impl FnOnce(&mut World, ShapeId) -> Result<(), patchwave::Error>) {
        self.change_shape(gpu, 0, change);
    }

    /// The same for one shape of many, numbered as they were added.
    pub fn change_shape(
        &mut self,
        gpu: &Gpu,
        number: usize,
        change: impl FnOnce(&mut World, ShapeId) -> Result<(), patchwave::Error>,
    ) {
        if let Source::Library(surface) = &mut self.source
            && let Err(error) = change(&mut surface.world, surface.shapes[number])
        {
            gpu.fail(error.to_string());
        }
    }

    /// The numbers that shaders have for that shape's first instance and its first patch.
    pub fn first_copy(&self, number: usize) -> (u32, u32) {
        let Source::Library(surface) = &self.source else { return (0, 0) };
        surface.world.first_copy(surface.view, surface.shapes[number]).unwrap_or_default()
    }

    pub fn patches(&self) -> u32 {
        match &self.source {
            Source::Library(surface) => surface.world.patch_count(),
            Source::Own(own) => own.tessellator.config().max_patches,
            Source::Split(split) => split.config.max_patches,
        }
    }

    /// The most pieces that it was made for.
    pub fn max_pieces(&self) -> u32 {
        match &self.source {
            Source::Library(surface) => surface.max_pieces,
            Source::Own(_) => 0,
            Source::Split(split) => split.max_pieces,
        }
    }

    /// Whether [`patchwave::Culling`] applies to it.
    pub fn takes_views(&self) -> bool {
        matches!(self.source, Source::Library(_))
    }

    pub fn domain(&self) -> Domain {
        match &self.source {
            Source::Library(surface) => surface.domain,
            Source::Own(own) => own.tessellator.config().domain,
            Source::Split(split) => split.config.domain,
        }
    }

    /// The newest that have arrived. Never waits.
    pub fn statistics(&mut self) -> Option<Statistics> {
        match &mut self.source {
            Source::Library(surface) => surface.statistics(),
            Source::Own(own) => own.tessellator.statistics(),
            Source::Split(split) => split.splitter.statistics(),
        }
    }

    /// The last frame's. Waits for the GPU.
    pub fn read_statistics(&self) -> Result<Statistics, patchwave::Error> {
        match &self.source {
            Source::Library(surface) => surface.read_statistics(),
            Source::Own(own) => own.tessellator.read_statistics(),
            Source::Split(split) => split.splitter.tessellator().read_statistics(),
        }
    }

    /// Applies the settings that can change without new buffers.
    pub fn configure(&mut self, settings: &Settings) -> Result<()> {
        let partition = settings.choice::<Partitioning>().into();
        self.may_split = settings.is(Rule::Error);
        let budget = (settings.whole(&common::BUDGET) as f64 * self.budget_share).max(1.0) as u32;
        match &mut self.source {
            Source::Library(surface) => surface.configure(settings, self.habits, budget),
            Source::Own(own) => {
                let mut config = own.tessellator.config();
                (config.partition, config.budget) = (partition, budget);
                Ok(own.tessellator.reconfigure(config)?)
            }
            Source::Split(split) => {
                (split.config.partition, split.config.budget) = (partition, budget);
                Ok(split.splitter.reconfigure(split.config)?)
            }
        }
    }

    /// Records the frame's factors and tessellation, for a scene's surfaces.
    pub fn encode_all(surfaces: &mut [Self], frame: &mut Frame, view: &View) -> Result<()> {
        let mut below = None;
        for surface in surfaces {
            match (&surface.source, below.clone()) {
                // The surface below has another bind group once its buffers have grown.
                (Source::Own(own), Some(group)) if own.below.is_some() => surface.group = group,
                _ => {}
            }
            surface.encode(frame, view)?;
            below = Some(surface.drawing_group());
        }
        Ok(())
    }

    fn encode(&mut self, frame: &mut Frame, view: &View) -> Result<()> {
        match &mut self.source {
            Source::Library(surface) => {
                let (mut view, detail) = (*view, detail(frame.settings));
                (view.drops_backs, view.margin, surface.rest) = (self.drops_backs, self.margin, None);
                frame.timed(|encoder, timestamps| {
                    surface.world.encode_timed(encoder, &[(surface.view, view)], detail, timestamps)
                })?;
                if view.occlusion.is_some() { self.encode_rest(frame, &view) } else { Ok(()) }
            }
            Source::Own(own) => own.encode(frame, self.appearance.name, &self.group),
            Source::Split(split) => {
                split.encode(frame, &self.group);
                Ok(())
            }
        }
    }

    fn has_buffers(&self) -> bool {
        matches!(&self.source, Source::Library(surface) if surface.world.config().output == Output::Buffers)
    }

    /// Whether a frame with these statistics was coarsened only for a lack of room that the next will not have.
    pub fn will_have_room(&self, frame: &Statistics) -> bool {
        frame.is_growing || (frame.over_capacity && self.has_buffers() && !self.habits.is_scattered)
    }

    pub fn memory_bytes(&self) -> u64 {
        match &self.source {
            Source::Library(surface) => surface.world.view_bytes(),
            Source::Own(own) => own.tessellator.memory_bytes(),
            Source::Split(split) => split.splitter.tessellator().memory_bytes(),
        }
    }

    /// The last tessellation, as the vertex stage evaluates it. Waits for the GPU.
    pub fn read(&self, frame: &mut Frame) -> Result<(Vec<Evaluated>, Vec<u32>)> {
        let mesh = match &self.source {
            Source::Library(surface) => {
                let mesh = surface.world.read_mesh(surface.view)?;
                let plain = |vertex: patchwave::SurfaceVertex| Evaluated {
                    position: vertex.position.into(),
                    normal: vertex.normal.into(),
                };
                return Ok((mesh.vertices.into_iter().map(plain).collect(), mesh.indices));
            }
            Source::Own(own) => own.tessellator.read_mesh()?,
            Source::Split(split) => split.splitter.read_mesh()?,
        };
        Ok((self.evaluate(frame, &mesh.vertices)?, mesh.indices))
    }

    /// Runs a scene's own shape at these vertices.
    pub fn evaluate(&self, frame: &mut Frame, vertices: &[patchwave::MeshVertex]) -> Result<Vec<Evaluated>> {
        let kernel = match &self.source {
            Source::Library(_) => return Ok(Vec::new()),
            Source::Own(own) => own.complete(own::export_kernel(self.appearance.name)),
            Source::Split(split) => own::export_kernel(self.appearance.name).and(split.shape),
        };
        own::evaluate(frame, &kernel, &self.group, vertices)
    }

    /// An entry point in `file`, which can call the surface's shape.
    pub fn shader(&self, purpose: &str, file: &'static str, entry: &'static str) -> Shader {
        let shader = Shader::new(format!("{} {purpose}", self.appearance.name), file, entry);
        match &self.source {
            Source::Library(surface) => {
                let module = surface.world.module(GROUP);
                let module = if self.may_split { module } else { module.with("SPLITS", false) };
                Shader { surface: Some(module), ..shader.and("render/library_surface.wgsl") }
            }
            Source::Own(own) => own.complete(shader),
            Source::Split(split) => split.complete(shader),
        }
    }

    /// Bind group 2 for such a shader.
    pub fn drawing_group(&self) -> Group {
        match &self.source {
            Source::Library(surface) => surface.drawing_group(),
            Source::Own(own) => own.for_drawing.clone(),
            Source::Split(split) => split.drawing_group(),
        }
    }

    /// The pipeline that the settings ask for, for a scene to adjust and pass to `draw_with`.
    pub fn drawing(&self, settings: &Settings) -> Drawing {
        self.drawing_as(settings, settings.flag(&common::WIREFRAME) && self.domain() != Domain::Isoline)
    }

    pub fn drawing_as(&self, settings: &Settings, wireframe: bool) -> Drawing {
        let is_bare = settings.is_plain() && settings.is(Colouring::Material) && self.holes.is_none();
        let (vertex, fragment) = match (wireframe, is_bare) {
            (true, _) => ("corner_main", "wireframe_main"),
            (false, true) => ("plain_vertex_main", "plain_fragment_main"),
            (false, false) => ("vertex_main", "fragment_main"),
        };
        let shader = self
            .shader("surface", "render/surface_draw.wgsl", vertex)
            .and(self.appearance.shading)
            .with("PLAIN", settings.is_plain())
            .with("COLOURING", settings.choice::<Colouring>() as u32);
        let shader = self.holes.into_iter().fold(shader, Shader::and);
        let drawing =
            Drawing { topology: self.domain().topology(), cull: self.hidden_faces, ..Drawing::new(shader, fragment) };
        if wireframe { Drawing { feed: Feed::Corners, ..drawing } } else { self.fed(drawing) }
    }

    /// Gives `drawing` this frame's vertices.
    fn fed(&self, drawing: Drawing) -> Drawing {
        if !self.has_buffers() {
            return Drawing { feed: Feed::Patches, ..drawing };
        }
        let (feed, entry) = match drawing.vertex.entry {
            "depth_main" => (Feed::Positions, "evaluated_depth_main"),
            "plain_vertex_main" => (Feed::PositionsAndNormals, "evaluated_plain_main"),
            entry => (Feed::Evaluated, entry),
        };
        Drawing { feed, vertex: Shader { entry, ..drawing.vertex }, ..drawing }
    }

    pub fn draw(&self, pass: &mut RenderPass) {
        self.draw_with(pass, &self.drawing(pass.settings), &[]);
    }

    /// `more` are bind groups from 3 on.
    pub fn draw_with(&self, pass: &mut RenderPass, drawing: &Drawing, more: &[&Group]) {
        let views = if let Source::Library(surface) = &self.source { surface.views().collect() } else { Vec::new() };
        self.draw_views(pass, drawing, more, &views);
    }

    /// Only a world has `views`.
    fn draw_views(&self, pass: &mut RenderPass, drawing: &Drawing, more: &[&Group], views: &[ViewId]) {
        pass.raw.push_debug_group(self.appearance.name);
        pass.select(drawing, &[&[&self.group, &self.drawing_group()], more].concat());
        let (raw, by_corners) = (&mut pass.raw, drawing.feed == Feed::Corners);
        match &self.source {
            Source::Library(surface) => {
                let draw = if by_corners { World::draw_corners } else { World::draw };
                let drawn = views.iter().try_for_each(|&view| draw(&surface.world, raw, view, GROUP));
                drawn.unwrap_or_else(|error| pass.context.gpu.fail(error.to_string()));
            }
            Source::Own(own) if by_corners => own.tessellator.draw_corners(raw),
            Source::Own(own) => own.tessellator.draw(raw),
            Source::Split(split) if by_corners => split.splitter.draw_corners(raw, GROUP),
            Source::Split(split) => split.splitter.draw(raw, GROUP),
        }
        pass.raw.pop_debug_group();
    }
}
