//! A surface in a scene: a world of the library's shapes or of the scene's own, with the shaders that all share.

mod control_points;
mod depth;
mod habits;
mod own;
mod queries;
mod tiles;
mod views;

pub use self::depth::CutOuts;
pub use control_points::ControlPoints;
pub use habits::Habits;
pub use own::{Evaluated, OwnShape};

use anyhow::Result;
use patchwave::{
    Culling, Detail, Domain, Memory, MeshVertex, Output, Shape, ShapeId, Statistics, SurfaceVertex, View, ViewId, World,
};

use self::views::Views;
use super::{Context, Drawing, Feed, Frame, Gpu, Group, RenderPass, Shader};
use crate::formats::Label;
use crate::settings::Settings;
use crate::settings::common::{self, Colouring, Rule};

/// The world's bind group.
const GROUP: u32 = 2;

/// How a surface looks.
#[derive(Clone, Copy)]
pub struct Appearance {
    pub name: &'static str,
    /// The file that replaces `render/shading.wgsl`.
    pub shading: &'static str,
}

pub struct Surface {
    appearance: Appearance,
    views: Views,
    own: Option<OwnShape>,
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

pub fn detail(settings: &Settings) -> Detail {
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
        Ok(Self::new(Views::of_one(context, settings, shape.into())?, None, appearance, group))
    }

    /// Any number of shapes and instances, which `fill` adds.
    pub fn of_many(
        context: &Context,
        settings: &Settings,
        fill: impl FnOnce(&mut World) -> Result<Vec<ShapeId>>,
        appearance: Appearance,
        group: Group,
    ) -> Result<Self> {
        Ok(Self::new(Views::of_many(context, settings, fill)?, None, appearance, group))
    }

    pub fn own(
        context: &Context,
        settings: &Settings,
        own: OwnShape,
        appearance: Appearance,
        group: Group,
    ) -> Result<Self> {
        Ok(Self::new(Views::of_own(context, settings, &own)?, Some(own), appearance, group))
    }

    /// A scene's own surface that lies over this one, and has it as bind group 1.
    pub fn overlay(
        &self,
        context: &Context,
        settings: &Settings,
        mut own: OwnShape,
        appearance: Appearance,
    ) -> Result<Self> {
        own.below = Some(self.views.world.module(1));
        Self::own(context, settings, own, appearance, self.drawing_group())
    }

    fn new(views: Views, own: Option<OwnShape>, appearance: Appearance, group: Group) -> Self {
        Self {
            appearance,
            views,
            own,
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
        if let Err(error) = change(&mut self.views.world, self.views.shapes[number]) {
            gpu.fail(error.to_string());
        }
    }

    /// The numbers that shaders have for that shape's first instance and its first patch.
    pub fn first_copy(&self, number: usize) -> (u32, u32) {
        self.views.world.first_copy(self.views.view, self.views.shapes[number]).unwrap_or_default()
    }

    pub fn patches(&self) -> u32 {
        self.views.world.patch_count()
    }

    /// The most pieces that it was made for.
    pub fn max_pieces(&self) -> u32 {
        if let Memory::Limited { max_pieces, .. } = self.views.world.config().memory { max_pieces } else { 0 }
    }

    /// Whether [`patchwave::Culling`] applies to it. A scene's own shape culls for itself.
    pub fn takes_views(&self) -> bool {
        self.own.is_none()
    }

    pub fn domain(&self) -> Domain {
        self.views.domain
    }

    /// The newest that have arrived. Never waits.
    pub fn statistics(&mut self) -> Option<Statistics> {
        self.views.statistics()
    }

    /// The last frame's. Waits for the GPU.
    pub fn read_statistics(&self) -> Result<Statistics, patchwave::Error> {
        self.views.read_statistics()
    }

    /// Applies the settings that can change without new buffers, for a frame that simulates so many `seconds`.
    pub fn configure(&mut self, settings: &Settings, seconds: f32) -> Result<()> {
        self.may_split = self.own.is_none() && (settings.is(Rule::Error) || self.habits.always_splits);
        // A frame that stands still goes on showing the last motion.
        if settings.is(Colouring::Motion) && seconds > 0.0 {
            self.views.world.begin_frame(seconds)?;
        }
        let budget = (settings.whole(&common::BUDGET) as f64 * self.budget_share).max(1.0) as u32;
        self.views.configure(settings, if self.own.is_some() { Habits::default() } else { self.habits }, budget)
    }

    /// Records the frame's factors and tessellation, for a scene's surfaces. A `tolerance` takes the place of the rule.
    pub fn encode_all(surfaces: &mut [Self], frame: &mut Frame, view: &View, tolerance: Option<f32>) -> Result<()> {
        let mut last = None;
        for surface in surfaces {
            // The surface below has another bind group once its buffers have grown.
            if let Some(below) = last.filter(|_| surface.own.as_ref().is_some_and(|own| own.below.is_some())) {
                surface.group = below;
            }
            surface.encode(frame, view, tolerance)?;
            last = Some(surface.drawing_group());
        }
        Ok(())
    }

    fn encode(&mut self, frame: &mut Frame, camera: &View, tolerance: Option<f32>) -> Result<()> {
        let by_error = Some(Detail::Error(frame.settings.number(&common::ERROR))).filter(|_| self.habits.always_splits);
        let mut detail = tolerance.map(Detail::Tolerance).or(by_error).unwrap_or(detail(frame.settings));
        let (mut view, views) = (*camera, &mut self.views);
        (view.drops_backs, view.margin, views.rest) = (self.drops_backs, self.margin, None);
        if let Some(own) = &self.own {
            (detail, view.culling, view.occlusion) = (Detail::Uniform(1.0), Culling::Off, None);
            views
                .world
                .set_live_rule(own.rule(frame.settings), vec![frame.context.globals.group.clone(), self.group.clone()]);
        }
        views.last = Some((view, detail));
        frame.timed(|encoder, timestamps| {
            views.world.encode_timed(encoder, &[(views.view, view)], detail, timestamps)
        })?;
        if view.occlusion.is_some() { self.encode_rest(frame, &view) } else { Ok(()) }
    }

    fn has_buffers(&self) -> bool {
        self.views.world.config().output == Output::Buffers
    }

    /// Whether a frame with these statistics was coarsened only for a lack of room that the next will not have.
    pub fn will_have_room(&self, frame: &Statistics) -> bool {
        frame.is_growing || (frame.over_capacity && self.has_buffers() && !self.habits.needs_buffers)
    }

    pub fn memory_bytes(&self) -> u64 {
        self.views.world.view_bytes()
    }

    /// The last tessellation, as the vertex stage evaluates it. Waits for the GPU.
    pub fn read(&self, frame: &mut Frame) -> Result<(Vec<Evaluated>, Vec<Label>, Vec<u32>)> {
        let mesh = self.views.world.read_mesh(self.views.view)?;
        let vertices = mesh.vertices.iter();
        let evaluated = if self.own.is_some() {
            // A rule's mesh has each vertex's place and patch for a position.
            let places = vertices.map(|vertex| MeshVertex { patch: vertex.position[2] as u32, uv: vertex.uv });
            self.evaluate(frame, &places.collect::<Vec<_>>())?
        } else {
            vertices
                .map(|vertex| Evaluated { position: vertex.position.into(), normal: vertex.normal.into() })
                .collect()
        };
        let label = |((vertex, &copy), &face): ((&SurfaceVertex, _), _)| Label { uv: vertex.uv.into(), copy, face };
        Ok((evaluated, mesh.vertices.iter().zip(&mesh.copies).zip(&mesh.faces).map(label).collect(), mesh.indices))
    }

    /// Runs a scene's own shape at these vertices.
    pub fn evaluate(&self, frame: &mut Frame, vertices: &[MeshVertex]) -> Result<Vec<Evaluated>> {
        self.own.as_ref().map_or(Ok(Vec::new()), |own| own.evaluate(frame, &self.group, vertices))
    }

    /// An entry point in `file`, which can call the surface's shape.
    pub fn shader(&self, purpose: &str, file: &'static str, entry: &'static str) -> Shader {
        let shader = self.with_world(Shader::new(format!("{} {purpose}", self.appearance.name), file, entry));
        match &self.own {
            Some(own) => own.complete(shader.clone(), shader.surface),
            None => shader.and("render/library_surface.wgsl"),
        }
    }

    /// Gives a shader the WGSL of its world.
    pub fn with_world(&self, shader: Shader) -> Shader {
        Shader { surface: Some(self.views.world.module(GROUP).with("SPLITS", self.may_split)), ..shader }
    }

    /// Bind group 2 for such a shader.
    pub fn drawing_group(&self) -> Group {
        self.views.drawing_group()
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
        let motion = (settings.is(Colouring::Motion) && self.own.is_none()).then_some("render/library_motion.wgsl");
        let shader = self.holes.into_iter().chain(motion).fold(shader, Shader::and);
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
        self.draw_views(pass, drawing, more, self.views.views());
    }

    fn draw_views(
        &self,
        pass: &mut RenderPass,
        drawing: &Drawing,
        more: &[&Group],
        views: impl IntoIterator<Item = ViewId>,
    ) {
        pass.raw.push_debug_group(self.appearance.name);
        pass.select(drawing, &[&[&self.group, &self.drawing_group()], more].concat());
        let draw = if drawing.feed == Feed::Corners { World::draw_corners } else { World::draw };
        let drawn = views.into_iter().try_for_each(|view| draw(&self.views.world, &mut pass.raw, view, GROUP));
        drawn.unwrap_or_else(|error| pass.context.gpu.fail(error.to_string()));
        pass.raw.pop_debug_group();
    }
}
