//! A flag: cloth of points and springs in a gusting wind.

use anyhow::Result;
use bytemuck::{Pod, Zeroable};
use glam::{Vec3, Vec4};
use image::RgbaImage;
use patchwave::SplineGrid;

use super::{Builder, Content, Controls, MAX_STEPS, Pointer, STEPS_PER_SECOND, SceneInfo, Viewpoint, sun_at};
use crate::formats::{Progress, picture};
use crate::render::{
    Appearance, Bind, CASCADES, Context, ControlPoints, Courier, Drawing, Frame, Group, Ray, Shader, Shadows, Slotted,
    Surface,
};
use crate::settings::common::{CONTROL_POINTS, FACTOR, INTENSITY, PARTITION, Partitioning, SEED};
use crate::settings::{Kind, Setting, Settings};

pub const INFO: SceneInfo = SceneInfo {
    name: "flag",
    about: "Raise Intensity for a gale, or grab the cloth and pull. Drop a picture on the window to fly it. Orbit round to see the sun through it.",
    passes: "One dispatch of cloth for each step; factors and tessellation; three shadow cascades and the picture, all from that one tessellation.",
    hint: "Drag the cloth: pull it",
    settings: &[
        IMAGE,
        CONTROL_POINTS,
        CASCADES,
        INTENSITY.help("How hard the wind blows"),
        FACTOR.default("6").in_software("12"),
        PARTITION.default(Partitioning::Integer.word()),
    ],
    picture: Some(IMAGE),
    file: None,
    prepare,
};

const IMAGE: Setting = Setting::new("image", "Picture", Kind::Path, "").help("A picture to put on the flag").rebuilds();

// As in `sizes.wgsl`.
const COLUMNS: u32 = 22;
const ROWS: u32 = 18;
const SPACING: f32 = 0.075;
const HOIST_FOOT: Vec3 = Vec3::new(0.036, 1.44, 0.0);
const POLE_VERTICES: u32 = 14 * 20 * 6;

const APPEARANCE: Appearance = Appearance { name: "flag", shading: "scenes/flag/shading.wgsl" };
const SURROUNDINGS: &str = "scenes/flag/surroundings.wgsl";

/// `Step` in `cloth.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Step {
    hand: Vec3,
    grabbed: u32,
    time: f32,
    wind_speed: f32,
}

struct Grip {
    index: u32,
    hand: Vec3,
    /// The hand moves in the plane that faced the pointer.
    facing: Vec3,
}

struct Flag {
    /// A position and a velocity each.
    points: wgpu::Buffer,
    steps: wgpu::Buffer,
    step_group: Group,
    /// The points, and a ring of mirrored ones that takes the surface out to the cloth's border.
    net: wgpu::TextureView,
    surface: Surface,
    control_points: ControlPoints,
    shadows: Shadows,
    /// Counts from a point in the wind's pattern that the seed picks.
    step_number: u32,
    courier: Courier,
    positions: Vec<Vec3>,
    grip: Option<Grip>,
}

fn prepare(settings: &Settings, _: &Progress) -> Result<Builder> {
    let image = settings.path(&IMAGE).map(picture::read).transpose()?;
    Ok(Box::new(|context, settings| Ok(Box::new(Flag::new(context, settings, image.unwrap_or(RgbaImage::new(1, 1)))?))))
}

fn positions(points: Vec<[Vec4; 2]>) -> Vec<Vec3> {
    points.iter().map(|point| point[0].truncate()).collect()
}

impl Flag {
    fn new(context: &Context, settings: &Settings, image: RgbaImage) -> Result<Self> {
        let gpu = &context.gpu;
        // A perfectly flat sheet would stand up in still air, with no side to buckle to.
        let at_rest = |index: u32| {
            let (i, j) = ((index % COLUMNS) as f32, (index / COLUMNS) as f32);
            [(HOIST_FOOT + SPACING * Vec3::new(i, j, 0.008 * i * (0.6 * i + 0.3 * j).sin())).extend(1.0), Vec4::ZERO]
        };
        let points = gpu.storage_with("cloth points", &(0..COLUMNS * ROWS).map(at_rest).collect::<Vec<_>>());
        let steps = gpu.slots("cloth steps", MAX_STEPS);
        let net = gpu.texture(
            "flag control net",
            [COLUMNS + 2, ROWS + 2],
            wgpu::TextureFormat::Rgba32Float,
            wgpu::TextureUsages::STORAGE_BINDING,
        );
        let group = gpu.group("flag", &[Bind::Texture(&gpu.picture("flag picture", &image, true))]);
        Ok(Self {
            step_group: gpu.group("cloth step", &[Bind::Slot(&steps), Bind::Write(&points), Bind::Image(&net)]),
            courier: Courier::new(gpu, "cloth readback", points.size()),
            points,
            steps,
            surface: Surface::of(
                context,
                settings,
                SplineGrid::of_points([COLUMNS + 2, ROWS + 2], &net),
                APPEARANCE,
                group,
            )?,
            control_points: ControlPoints::new(gpu, (COLUMNS + 2) * (ROWS + 2), SPACING),
            net,
            shadows: Shadows::new(gpu, [Vec3::new(-1.2, 0.0, -1.2), Vec3::new(1.8, 3.0, 1.2)], 1.3),
            step_number: (settings.whole(&SEED) % 997) as u32 * 31,
            positions: Vec::new(),
            grip: None,
        })
    }
}

impl Content for Flag {
    fn sun(&self, _: &Settings) -> Option<Vec3> {
        Some(sun_at(240.0, 36.0))
    }

    fn shadow_floor(&self) -> Option<f32> {
        Some(0.0)
    }

    fn simulate(&mut self, frame: &mut Frame, steps: u32) {
        let wind_speed = 2.3 * frame.settings.number(&INTENSITY).sqrt();
        let (grabbed, hand) = self.grip.as_ref().map_or((u32::MAX, Vec3::ZERO), |grip| (grip.index, grip.hand));
        // The pattern repeats after half an hour, before floats get too coarse for it.
        let time = |step| ((self.step_number + step) % 108_000) as f32 / STEPS_PER_SECOND;
        let plan: Vec<_> = (0..steps).map(|step| Step { hand, grabbed, time: time(step), wind_speed }).collect();
        self.step_number = (self.step_number + steps) % 108_000;
        frame.context.gpu.write_slots(&self.steps, &plan);

        let [cloth, publish] = ["step_cloth", "publish"]
            .map(|entry| Shader::new(format!("flag {entry}"), "scenes/flag/cloth.wgsl", entry));
        frame.compute("cloth", |pass| {
            (0..steps).for_each(|step| pass.run(&cloth, &[&self.step_group.at_slot(step)], 1));
            pass.run_grid(&publish, &[&self.step_group], [COLUMNS + 2, ROWS + 2]);
        });
        self.surface.change(&frame.context.gpu, |world, shape| world.set_points(shape, &self.net));
        if let Some(points) = self.courier.receive() {
            self.positions = positions(points);
        }
        self.courier.send(frame.encoder, &self.points);
    }

    fn surfaces(&mut self) -> &mut [Surface] {
        std::slice::from_mut(&mut self.surface)
    }

    fn draw(&mut self, frame: &mut Frame) {
        self.shadows.cast(frame, |pass, view| {
            self.surface.draw_depth(pass, view, None);
            let pole = Shader::new("pole depth", "scenes/flag/pole_depth.wgsl", "pole_depth");
            pass.draw_with_last_group(&Drawing::depth_only(pole), view, POLE_VERTICES);
        });
        frame.render("flag", |pass| {
            self.surface.draw_with(pass, &self.surface.drawing(pass.settings), &[&self.shadows.group]);
            if !pass.is_plain() {
                let pole = Drawing::new(Shader::new("pole", SURROUNDINGS, "pole_vertex"), "pole_fragment");
                pass.draw_with_last_group(&pole, &self.shadows.group, POLE_VERTICES);
                pass.draw_with_last_group(
                    &Drawing::backdrop("meadow and sky", SURROUNDINGS, "meadow_and_sky"),
                    &self.shadows.group,
                    3,
                );
            }
            self.control_points.draw(pass, &self.surface);
            self.shadows.show_maps(pass);
        });
    }

    fn cage(&self, context: &Context, _: &Settings) -> Result<Vec<Vec3>> {
        Ok(positions(context.gpu.read_buffer(&self.points)?))
    }
}

impl Viewpoint for Flag {
    fn home(&self) -> (Vec3, Vec3) {
        (Vec3::new(0.0, 1.7, 2.1), Vec3::new(0.85, 1.72, 0.0))
    }
}

impl Pointer for Flag {
    fn grab(&mut self, ray: Ray) -> bool {
        let near_ray = (0..)
            .zip(&self.positions)
            .filter(|&(index, &point)| index % COLUMNS > 0 && ray.distance_to(point) < SPACING);
        let nearest = near_ray.min_by(|a, b| a.1.distance(ray.origin).total_cmp(&b.1.distance(ray.origin)));
        self.grip = nearest.map(|(index, &hand)| Grip { index, hand, facing: ray.direction });
        self.grip.is_some()
    }

    fn drag(&mut self, ray: Option<Ray>) {
        match (ray, &mut self.grip) {
            (Some(ray), Some(grip)) => grip.hand = ray.hit_plane(grip.hand, grip.facing).unwrap_or(grip.hand),
            _ => self.grip = None,
        }
    }
}

impl Controls for Flag {}
