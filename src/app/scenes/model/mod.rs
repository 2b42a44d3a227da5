//! Models: Bézier patches, or meshes as curved and animated triangles.

mod animation;
mod charts;
mod creature;
mod displacement;
mod editor;
mod layers;
mod materials;
mod mesh;
mod morphing;
mod opening;
mod paintings;
mod prepared;
mod reading;
#[cfg(test)]
mod reading_tests;
mod rook;
mod sculpt;
mod skin;
mod solidity;
mod stone;
mod vessel;

use anyhow::{Result, ensure};
use glam::{Vec3, Vec4};
use patchwave::Domain;
use wgpu::PrimitiveTopology::LineList;

use self::displacement::{DISPLACEMENT, Scaling};
use self::opening::{describe, prepare};
use self::reading::read;
use super::{
    Canvas, Content, Controls, FileKind, OwnChoice, Pointer, SUN_AZIMUTH, SUN_ELEVATION, SceneInfo, Viewpoint, framing,
    movable_sun,
};
use crate::formats::mesh_writers::Dressing;
use crate::formats::model::{self, Cage, Model, Placement};
use crate::formats::{Mesh, Progress, bounds};
use crate::render::{
    Bind, CASCADES, Context, ControlPoints, Drawing, Feed, Frame, Group, RenderPass, Shadows, Surface,
};
use crate::scenes::printing::{self, PRINT_SIZE};
use crate::settings::common::{self, CONTROL_POINTS, Partitioning, Rule};
use crate::settings::{Condition, Kind, Section, Setting, Settings, choices};

pub const INFO: SceneInfo = SceneInfo {
    name: "model",
    about: "Slide Roundness to 0 to see the coarse mesh, and blend the two clips. The vessel is Bézier patches, with their cage \
            and isolines. On the stone, scroll in until you see the chisel marks. The rook is a subdivision surface: show its control points to edit it. \
            The sculpt is a plain ball of a cage, and its toadstools are vectors in six tiles. \
            Drop your own .obj, .glb, .usd or .bpt on the window.",
    passes: "Skinning of the points and bending of the edges; factors and tessellation; three shadow cascades and the picture.",
    hint: "",
    settings: &[
        BUILT_IN,
        ROUNDNESS,
        CLIP,
        BLEND_CLIP,
        BLEND,
        SPEED,
        ISOLINES,
        DROP_BACKS,
        CONTROL_POINTS.help("Draw the control points and the cage that joins them. On a subdivision cage, drag a point or click the middle of an edge"),
        FILE,
        UP,
        SURFACE,
        NORMALS,
        DISPLACEMENT,
        displacement::HEIGHT,
        displacement::SCALE,
        displacement::MIDLEVEL,
        displacement::SPACE,
        PRINT_SIZE,
        printing::PRINT_TOLERANCE,
        SUN_AZIMUTH.section(Section::View),
        SUN_ELEVATION.section(Section::View),
        CASCADES,
        common::OCCLUSION,
        common::INTENSITY.help("How lively the animation is; 16 is its own speed"),
        common::FACTOR.in_software("25"),
        common::DETAIL.default_when(&[
            (Condition::Given(DISPLACEMENT.name), Rule::Error.word()),
            (BuiltIn::Stone.chosen(), Rule::Error.word()),
            (BuiltIn::Rook.chosen(), Rule::Error.word()),
            (BuiltIn::Sculpt.chosen(), Rule::Error.word()),
        ]),
        common::ERROR.default_when(&[(BuiltIn::Stone.chosen(), "1"), (BuiltIn::Sculpt.chosen(), "1")]).in_software("2"),
        common::PARTITION.default(Partitioning::Integer.word()),
    ],
    picture: None,
    file: Some(FileKind { setting: FILE, recognises: model::is_model, describe }),
    prepare,
};

choices!(enum BuiltIn for "model" { Creature = "creature", Vessel = "vessel", Stone = "stone", Rook = "rook", Sculpt = "sculpt" });
const BUILT_IN: Setting = BuiltIn::Creature
    .setting("Model")
    .help("Which of our own models to show")
    .rebuilds()
    .shown_when(Condition::Is(FILE.name, ""));
const FILE: Setting = Setting::new("file", "Model file", Kind::Path, "")
    .help("An OBJ, glTF, GLB, USD or Bézier patch file")
    .section(Section::File)
    .rebuilds();
choices!(enum Up for "up" { Auto = "auto", Y = "y", Z = "z" });
const UP: Setting = Up::Auto.setting("Up").help("Which of the file's axes is up").section(Section::File).rebuilds();
choices!(enum Smoothing for "surface" { Auto = "auto", Flat = "flat", Pn = "pn", CatmullClark = "catmull_clark" });
const SURFACE: Setting = Smoothing::Auto
    .setting("Surface")
    .help("A mesh as flat triangles, curved ones, or the cage of a subdivision surface; auto goes by the file")
    .section(Section::File)
    .rebuilds();
choices!(enum Normals for "normals" { File = "file", Smooth = "smooth" });
const NORMALS: Setting = Normals::File
    .setting("Normals")
    .help("File keeps a mesh's hard edges, by its normals or else by its angles; smooth rounds them all")
    .section(Section::File)
    .rebuilds();
const ROUNDNESS: Setting = Setting::new("roundness", "Roundness", Kind::linear(0.0, 1.0), "1")
    .help("A mesh's triangles, from flat to fully curved");
const CLIP: Setting = Setting::new("clip", "Clip", Kind::Text { max_length: 200 }, "")
    .help("An animation's name or number, or none; the first by default")
    .section(Section::Elsewhere);
const BLEND_CLIP: Setting =
    Setting { name: "blend_clip", label: "Blend with", ..CLIP.help("The clip to blend in; the second by default") };
const BLEND: Setting =
    Setting::new("blend", "Blend", Kind::linear(0.0, 1.0), "0").help("How much of the second clip to mix in");
const SPEED: Setting =
    Setting::new("speed", "Speed", Kind::linear(-4.0, 4.0), "1").help("Multiplies the animation's speed");
const ISOLINES: Setting = Setting::new("isolines", "Isolines", Kind::Flag, "false")
    .help("Draw lines of constant u and v over Bézier patches")
    .rebuilds();
const DROP_BACKS: Setting = Setting::new("drop_backs", "Drop patches that face away", Kind::Flag, "true")
    .help("Of a solid model, leave out the far side; otherwise it is drawn, and culled by the triangle")
    .section(Section::Elsewhere);

const LINES_SHAPE: &str = "scenes/model/isolines.wgsl";

const CASCADE_RATIO: f32 = 1.6;

enum Body {
    /// Their control points.
    Patches(Vec<Vec3>),
    Mesh(Box<mesh::Meshes>),
}

struct ModelScene {
    body: Body,
    /// The model, then any isolines.
    surfaces: Vec<Surface>,
    control_points: ControlPoints,
    bounds: [Vec3; 2],
    /// If it is displaced.
    scaling: Option<Scaling>,
    is_from_file: bool,
    /// The eye and the target, for one of our models that has its own.
    home: Option<(Vec3, Vec3)>,
    placement: Placement,
    /// In metres.
    unit: f64,
    shadows: Shadows,
    ground: Group,
}

fn is_stone(settings: &Settings) -> bool {
    settings.path(&FILE).is_none() && settings.is(BuiltIn::Stone)
}

impl ModelScene {
    fn new(
        context: &Context,
        settings: &Settings,
        body: Body,
        surfaces: Vec<Surface>,
        [low, high]: [Vec3; 2],
        scaling: Option<Scaling>,
    ) -> Self {
        let (gpu, size) = (&context.gpu, low.distance(high));
        let ground = gpu.uniform::<Vec4>("ground");
        gpu.write(&ground, &low.midpoint(high).with_y(low.y).extend(size));
        // Room for an animation to move in.
        let shadows = Shadows::new(gpu, [low - 0.22 * size, high + 0.22 * size], CASCADE_RATIO);
        let points = match &body {
            Body::Patches(points) => points.len() as u32,
            Body::Mesh(_) => 0,
        };
        Self {
            control_points: ControlPoints::new(gpu, points, 0.03 * size),
            body,
            surfaces,
            bounds: [low, high],
            scaling,
            is_from_file: settings.path(&FILE).is_some(),
            home: None,
            placement: Placement::default(),
            unit: 1.0,
            shadows,
            ground: gpu.group("ground", &[Bind::Uniform(&ground)]),
        }
    }

    fn draw_cage(&self, pass: &mut RenderPass) {
        let model = &self.surfaces[0];
        match &self.body {
            Body::Mesh(meshes) => meshes.draw_cages(pass, model, &self.control_points),
            Body::Patches(_) => {
                let groups = [&model.group, &model.drawing_group()];
                pass.draw(&mesh::cage_lines(model, "patch_cage"), &groups, 48 * model.patches(), 1);
                self.control_points.draw(pass, model);
            }
        }
    }
}

impl Content for ModelScene {
    fn sun(&self, settings: &Settings) -> Option<Vec3> {
        Some(movable_sun(settings))
    }

    fn shadow_floor(&self) -> Option<f32> {
        Some(self.bounds[0].y)
    }

    fn simulate(&mut self, frame: &mut Frame, steps: u32) {
        let (settings, surface) = (frame.settings, &mut self.surfaces[0]);
        let height = self.scaling.map_or(0.0, |own| own.scale(settings, self.bounds[0].distance(self.bounds[1])));
        surface.margin = if settings.is_plain() { 0.0 } else { self.shadows.reach() };
        let Body::Mesh(meshes) = &mut self.body else {
            return surface.change(&frame.context.gpu, |world, shape| world.adjust(shape, 0.0, height));
        };
        let roundness = if settings.is(Smoothing::Flat) { 0.0 } else { settings.number(&ROUNDNESS) };
        meshes.animate(frame, steps, surface, roundness, height);
        surface.hidden_faces = meshes.hides_all_backs(settings).then_some(wgpu::Face::Back);
        surface.cut_outs = meshes.cut_outs(settings);
        surface.drops_backs = surface.hidden_faces.is_some() && settings.flag(&DROP_BACKS);
    }

    fn surfaces(&mut self) -> &mut [Surface] {
        &mut self.surfaces
    }

    fn draw(&mut self, frame: &mut Frame) {
        let model = &self.surfaces[0];
        if self.scaling.is_some() {
            self.shadows.close_in(frame.camera.eye.distance(frame.camera.target), CASCADE_RATIO);
        }
        self.shadows.cast(frame, |pass, view| model.draw_depth(pass, view, model.hidden_faces));
        frame.render("model", |pass| {
            let drawing = match &self.body {
                Body::Mesh(mesh) => mesh.specialise(model.drawing(pass.settings), pass.settings),
                Body::Patches(_) => model.drawing(pass.settings),
            };
            let drawing = self.scaling.into_iter().fold(drawing, |drawing, own| own.bumped(drawing, pass.settings));
            model.draw_with(pass, &drawing, &[&self.shadows.group]);
            if !pass.is_plain() {
                let ground = Drawing::backdrop("ground and sky", "scenes/model/ground.wgsl", "ground_and_sky");
                pass.draw(&ground, &[&self.ground, &pass.context.no_group, &self.shadows.group], 3, 1);
            }
            if let Body::Mesh(meshes) = &self.body {
                meshes.draw_blended(pass, model, &drawing, &[&self.shadows.group]);
            }
            for lines in &self.surfaces[1..] {
                let drawing = Drawing::new(lines.shader("lines", LINES_SHAPE, "lifted_line"), "line_ink").translucent();
                lines.draw_with(pass, &Drawing { feed: Feed::Patches, topology: LineList, ..drawing }, &[]);
            }
            if pass.settings.flag(&CONTROL_POINTS) {
                self.draw_cage(pass);
            }
            self.shadows.show_maps(pass);
        });
    }

    fn cage(&self, context: &Context, _: &Settings) -> Result<Vec<Vec3>> {
        match &self.body {
            Body::Patches(points) => Ok(points.clone()),
            Body::Mesh(mesh) => mesh.read_points(context),
        }
    }

    fn is_displaced(&self) -> bool {
        self.scaling.is_some()
    }

    /// Only the GPU has kept the pictures, so they are read again.
    fn dressing(&self, settings: &Settings) -> Result<Option<Dressing>> {
        let (Body::Mesh(meshes), 0.0) = (&self.body, settings.number(&PRINT_SIZE)) else { return Ok(None) };
        let mut dressing = meshes.dressing(&self.surfaces[0]);
        if dressing.materials.iter().any(|material| material.textures.iter().any(Option::is_some))
            && let Model::Mesh(model) = read(settings, &Progress::default())?
        {
            ensure!(model.materials.len() == dressing.materials.len(), "the model's file has changed; open it again");
            (dressing.materials, dressing.pictures) = (model.materials, model.pictures);
        }
        Ok(Some(dressing))
    }

    fn has_polygons(&self) -> bool {
        matches!(&self.body, Body::Mesh(meshes) if meshes.has(Domain::Quad))
    }

    fn polygons(&self) -> Option<Cage> {
        if let Body::Mesh(meshes) = &self.body { meshes.joined_cage() } else { None }
    }

    fn take_edited(&mut self) -> bool {
        if let Body::Mesh(meshes) = &mut self.body { meshes.take_edited() } else { false }
    }

    fn placement(&self) -> Placement {
        self.placement.clone()
    }

    fn unit(&self, settings: &Settings) -> f64 {
        if settings.number(&PRINT_SIZE) > 0.0 { 0.001 } else { self.unit }
    }

    fn export_tolerance(&self, settings: &Settings) -> Option<f32> {
        let scale = settings.number(&PRINT_SIZE) / (self.bounds[1] - self.bounds[0]).max_element();
        (scale > 0.0).then(|| printing::tolerance(settings, scale, 1.0))
    }

    fn finish_export(&self, mesh: &mut Mesh, settings: &Settings) -> Result<()> {
        if settings.number(&PRINT_SIZE) > 0.0 {
            ensure!(self.placement.islands.is_empty(), "the model's parts lie too far apart to print as one");
            let [low, high] = bounds(mesh.positions.iter().copied());
            printing::stand_up(mesh, low.with_z(high.z), settings.number(&PRINT_SIZE) / (high - low).max_element());
            if !mesh.is_closed() {
                crate::output::notice("the model is not closed, so a slicer may not take it for a solid");
            }
        }
        Ok(())
    }
}

impl Viewpoint for ModelScene {
    fn home(&self) -> (Vec3, Vec3) {
        if let Some(home) = self.home {
            return home;
        }
        let [low, high] = self.bounds;
        let size = high - low;
        // A long model is seen mostly from its side.
        let is_long = size.z > 1.3 * size.x;
        if self.is_from_file {
            let toward_eye = if is_long { Vec3::new(-0.75, 0.4, 0.53) } else { Vec3::new(0.5, 0.4, 0.77) };
            return framing::whole(self.bounds, toward_eye);
        }
        let toward_eye = if is_long { Vec3::new(-0.8, 0.25, 0.55) } else { Vec3::new(0.3, 0.25, 0.92) };
        let distance = (0.9 * size.length()).max(1.25 * size.y + 0.3 * size.x.min(size.z));
        (low.midpoint(high) + distance * toward_eye, low.midpoint(high))
    }
}

impl Pointer for ModelScene {}

impl Controls for ModelScene {
    fn own_choices(&self, settings: &Settings) -> Vec<OwnChoice> {
        if let Body::Mesh(mesh) = &self.body { mesh.animation.choices(settings) } else { Vec::new() }
    }

    fn hint(&self, settings: &Settings) -> Option<&'static str> {
        let is_edited = self.has_polygons() && settings.flag(&CONTROL_POINTS);
        is_edited.then_some("Drag a point, or click an edge's middle")
    }

    fn overlay(&mut self, canvas: &mut Canvas, settings: &mut Settings) {
        if let (Body::Mesh(mesh), true) = (&mut self.body, settings.flag(&CONTROL_POINTS)) {
            mesh.show_editor(canvas);
        }
    }

    fn unused_settings(&self) -> &'static [Setting] {
        match &self.body {
            Body::Patches(_) => &[ROUNDNESS, BLEND, SPEED, NORMALS, SURFACE],
            Body::Mesh(mesh) => match (!mesh.has(Domain::Tri), mesh.animation.has_clips()) {
                (true, true) => &[ISOLINES, ROUNDNESS, NORMALS],
                (true, false) => &[ISOLINES, ROUNDNESS, NORMALS, BLEND, SPEED],
                (false, true) => &[ISOLINES],
                (false, false) => &[ISOLINES, BLEND, SPEED],
            },
        }
    }
}
