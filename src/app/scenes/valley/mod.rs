//! A whole level in one world: land, a lake, a carved ruin, and a hundred thousand rocks.

mod land;
mod rocks;
mod ruin;
mod solids;

use anyhow::Result;
use glam::{Vec2, Vec3, vec3};
use patchwave::{HeightField, Instance, Memory, Ray, ShapeId, TriangleMesh, World};

use self::land::Land;
use self::solids::Family;
use super::footing::Footing;
use super::{Builder, Content, Controls, Pointer, SUN_AZIMUTH, SUN_ELEVATION, SceneInfo, Viewpoint, movable_sun};
use crate::formats::Progress;
use crate::render::{Appearance, Bind, CASCADES, Context, Drawing, Frame, Habits, Shadows, Surface, describe_texture};
use crate::settings::common::{self, Colouring, Partitioning, Rule, Steering};
use crate::settings::{Kind, Setting, Settings, choices};

pub const INFO: SceneInfo = SceneInfo {
    name: "valley",
    about: "Walk down from the ridge to the ruin, and up to a column until you see the chisel marks. The profiler counts what \
            each kind of culling drops. Press F to freeze the detail camera, and step aside to see what was left out.",
    passes: "Culling by the last frame's depth, factors and tessellation; the depth of all that; the same steps for what it \
             does not hide; any shadow cascade that has moved; and the picture.",
    hint: "W A S D: walk  ·  F: freeze  ·  Home: back",
    settings: &[
        START,
        ROCKS,
        common::OCCLUSION,
        SUN_AZIMUTH.default("264"),
        SUN_ELEVATION.default("18"),
        common::MORPH,
        CASCADES,
        common::DETAIL.default(Rule::Error.word()),
        common::ERROR.default("1").in_software("3"),
        common::PARTITION.default(Partitioning::Integer.word()),
        common::CAMERA.default(Steering::Fly.word()),
        common::FOV.default("50"),
        common::STEPS.default("0"),
    ],
    picture: None,
    file: None,
    prepare,
};

choices!(enum Start for "start" { Shore = "shore", Ridge = "ridge", Ruin = "ruin", Column = "column" });
const START: Setting = Start::Shore.setting("Start at").help("Where the camera begins, and where Home goes").rebuilds();
const ROCKS: Setting =
    Setting::new("rocks", "Rocks", Kind::whole(0, 1_000_000), "100000").help("How many lie in the valley").rebuilds();

const APPEARANCE: Appearance = Appearance { name: "valley", shading: "scenes/valley/shading.wgsl" };
/// How far above the eye a walker can still step up to.
const STEP: f32 = 0.3;
const CASCADE_RATIO: f32 = 4.5;

/// As in `shading.wgsl`.
#[derive(Clone, Copy)]
enum Material {
    Land,
    Lake,
    Rock,
    Limestone,
}

fn placed(transform: glam::Mat4, material: Material) -> Instance {
    Instance::new(transform.to_cols_array_2d()).with_material(material as u32)
}

struct Valley {
    land: Land,
    start: Start,
    surface: Surface,
    shadows: Shadows,
    footing: Footing,
    has_begun: bool,
}

fn prepare(settings: &Settings, progress: &Progress) -> Result<Builder> {
    progress.report("Shaping the valley", 0.0);
    let land = Land::new();
    let mut random = fastrand::Rng::with_seed(settings.whole(&common::SEED));
    progress.report("Carving stone", 0.5);
    let mut families = ruin::families(&mut random);
    families.push(rocks::family(&land, settings.whole(&ROCKS) as usize, &mut random));
    Ok(Box::new(move |context, settings| Ok(Box::new(Valley::new(context, settings, land, &families)?))))
}

fn fill(world: &mut World, land: &Land, families: &[Family]) -> Result<Vec<ShapeId>> {
    let mut config = world.config();
    config.memory = Memory::ByPixels;
    world.reconfigure(config)?;
    let ground = world.add(HeightField::new([land::SIDE as u32; 2], [land::SPACING; 2], &land.heights))?;
    let corners =
        [[-1.0, -1.0], [-1.0, 1.0], [1.0, 1.0], [1.0, -1.0]].map(|[x, z]| [x, 0.0, z].map(|t| t * land::REACH));
    let lake = world.add(TriangleMesh::new(&corners, &[0, 1, 2, 0, 2, 3]))?;
    for (shape, material) in [(ground, Material::Land), (lake, Material::Lake)] {
        world.set_instances(shape, &[placed(glam::Mat4::IDENTITY, material)])?;
    }
    families.iter().try_for_each(|family| family.add_to(world))?;
    Ok(vec![ground, lake])
}

impl Valley {
    fn new(context: &Context, settings: &Settings, land: Land, families: &[Family]) -> Result<Self> {
        let (gpu, usage) = (&context.gpu, wgpu::TextureUsages::TEXTURE_BINDING);
        let chart = describe_texture("valley chart", [land::SIDE as u32; 2], wgpu::TextureFormat::Rgba8Unorm, usage);
        let group = gpu.group("valley", &[Bind::Texture(&gpu.filled_texture(&chart, land.chart().as_flattened()))]);
        let mut surface = Surface::of_many(context, settings, |world| fill(world, &land, families), APPEARANCE, group)?;
        surface.habits = Habits { is_mesh: true, needs_buffers: true, ..Habits::default() };
        let bounds = [vec3(-land::REACH, -8.0, -land::REACH), vec3(land::REACH, land.highest() + 4.0, land::REACH)];
        let (shadows, footing) = (Shadows::new(gpu, bounds, CASCADE_RATIO), Footing::new(context));
        Ok(Self { land, start: settings.choice(), surface, shadows, footing, has_begun: false })
    }

    /// So far above the ground, or the water.
    fn over(&self, x: f32, z: f32, height: f32) -> Vec3 {
        vec3(x, self.land.height_at(Vec2::new(x, z)).max(0.0) + height, z)
    }
}

impl Content for Valley {
    fn sun(&self, settings: &Settings) -> Option<Vec3> {
        Some(movable_sun(settings))
    }

    fn simulate(&mut self, frame: &mut Frame, _: u32) {
        self.surface.drops_backs = frame.settings.flag(&common::CULL);
        self.surface.hidden_faces = self.surface.drops_backs.then_some(wgpu::Face::Back);
        if !std::mem::replace(&mut self.has_begun, true) {
            self.surface.warm_up_queries(&frame.context.gpu);
        }
        self.footing.follow(&mut self.surface, frame, |eye| Ray::under((eye + STEP * Vec3::Y).into()));
    }

    fn surfaces(&mut self) -> &mut [Surface] {
        std::slice::from_mut(&mut self.surface)
    }

    fn draw(&mut self, frame: &mut Frame) {
        self.shadows.close_in(frame.camera.eye.distance(frame.camera.target), CASCADE_RATIO);
        self.shadows.cast_still(frame, &mut self.surface);
        frame.render("valley", |pass| {
            let drawing = self.surface.drawing(pass.settings);
            let is_shaded = !pass.is_plain() && pass.settings.is(Colouring::Material);
            let drawing = Drawing { vertex: drawing.vertex.with("BUMPED_BY_PIXEL", is_shaded), ..drawing };
            self.surface.draw_with(pass, &drawing, &[&self.shadows.group]);
            if !pass.is_plain() {
                pass.draw(&Drawing::backdrop("far ranges", "scenes/valley/distance.wgsl", "far_ranges"), &[], 3, 1);
            }
            self.shadows.show_maps(pass);
        });
    }

    /// The corners of the land's tiles.
    fn cage(&self, _: &Context, _: &Settings) -> Result<Vec<Vec3>> {
        let along = || (0..land::SIDE).step_by(64).map(|sample| sample as f32 * land::SPACING - land::REACH);
        Ok(along().flat_map(|z| along().map(move |x| vec3(x, self.land.height_at(Vec2::new(x, z)), z))).collect())
    }
}

impl Viewpoint for Valley {
    fn home(&self) -> (Vec3, Vec3) {
        match self.start {
            Start::Shore => (self.over(-26.0, 26.0, 2.7), vec3(-2.0, ruin::FLOOR + 2.2, -8.0)),
            Start::Ridge => {
                let crest = self.land.crest_toward(Vec2::from_angle(2.2));
                (self.over(0.9 * crest.x, 0.9 * crest.y, 14.0), vec3(10.0, 12.0, -30.0))
            }
            Start::Ruin => (vec3(-11.5, ruin::FLOOR + 1.2, 13.5), vec3(-1.0, ruin::FLOOR + 3.2, 2.0)),
            Start::Column => (ruin::CORNER + vec3(-0.62, 1.42, 0.88), ruin::CORNER + vec3(-0.1, 1.25, 0.42)),
        }
    }

    /// A query is a frame or two late, so the land itself stops a camera that is fast.
    fn lowest_flight(&self, place: Vec2) -> Option<f32> {
        let found = self.footing.height_near(place, 2.0).unwrap_or(f32::MIN);
        Some(self.over(place.x, place.y, 0.0).y.max(found) + 0.4)
    }
}

impl Pointer for Valley {}

impl Controls for Valley {
    fn unused_settings(&self) -> &'static [Setting] {
        &[common::INTENSITY, common::CAPACITY, common::GROW, common::MAX_PIECES]
    }
}
