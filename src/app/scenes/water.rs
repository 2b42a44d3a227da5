//! A pool of water: the wave equation on a grid, whose points shape a B-spline surface.

use anyhow::Result;
use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec2, Vec3};
use patchwave::{Data, Hit, SplineGrid};
use wgpu::{TextureFormat, TextureUsages};

use super::backdrop::{self, Backdrop, Photo};
use super::picker::{Picker, endless};
use super::{Builder, Canvas, Content, Controls, MAX_STEPS, Pointer, SceneInfo, Viewpoint, sun_at};
use crate::formats::Progress;
use crate::render::{
    Appearance, Bind, Camera, Context, ControlPoints, Drawing, Frame, Group, Ray, Shader, Slotted, Surface,
};
use crate::settings::common::{CONTROL_POINTS, DROP, GRID, INTENSITY, SEED};
use crate::settings::{Settings, Usage};

pub const INFO: SceneInfo = SceneInfo {
    name: "water",
    about: "Rain on a B-spline surface. Turn on Wireframe and move Factor, then try detail by error.",
    passes: "The wave step, the factor kernel, the tessellator, and one render pass.",
    hint: "Drag on the water: ripples",
    settings: &[
        GRID,
        CONTROL_POINTS,
        DROP,
        backdrop::PHOTO,
        backdrop::CORNERS,
        INTENSITY.help("How often and how hard it rains"),
    ],
    picture: Some(backdrop::PHOTO),
    file: None,
    prepare,
};

/// Metres between neighbouring points, as in `grid.wgsl`.
const EDGE: f32 = 0.2;

const APPEARANCE: Appearance = Appearance { name: "water", shading: "scenes/water/shading.wgsl" };

/// `Step` in `wave.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Step {
    rain: Vec3,
    side: u32,
    drop: [f32; 4],
    touch: [f32; 4],
}

struct Water {
    side: u32,
    heights: [wgpu::Buffer; 3],
    /// Which of `heights` is the present; the one before it is the past.
    now: usize,
    steps: wgpu::Buffer,
    /// For each value of `now`.
    step_groups: [Group; 3],
    curvature_groups: [Group; 3],
    has_deep_trough: wgpu::Buffer,
    surface: Surface,
    control_points: ControlPoints,
    backdrop: Option<Backdrop>,
    random: fastrand::Rng,
    first_drop: Option<Vec3>,
    picker: Picker,
    /// Where the pointer is and where the last step left it, in grid points.
    pointer: Option<Vec2>,
    last_touch: Option<Vec2>,
    /// A press that no step has seen yet, so that the shortest click still splashes.
    splash: Option<Vec2>,
}

fn prepare(settings: &Settings, _: &Progress) -> Result<Builder> {
    check_drop(settings)?;
    let photo = Photo::read(settings)?;
    Ok(Box::new(|context, settings| Ok(Box::new(Water::new(context, settings, photo)?))))
}

pub(super) fn check_drop(settings: &Settings) -> Result<()> {
    let last = settings.number(&GRID) - 1.0;
    let on_grid = |x: f32| x.fract() == 0.0 && (0.0..=last).contains(&x);
    if settings.point(&DROP).is_some_and(|drop| !on_grid(drop.x) || !on_grid(drop.y)) {
        return Err(Usage(format!("--drop must be I,J,H with I and J whole numbers from 0 to {last}")).into());
    }
    Ok(())
}

fn packed(heights: &wgpu::Buffer) -> Data<'_, f32> {
    Data::Buffer { slice: heights.slice(..), stride: 4 }
}

impl Water {
    fn new(context: &Context, settings: &Settings, photo: Option<Photo>) -> Result<Self> {
        let gpu = &context.gpu;
        let side = settings.whole(&GRID) as u32;
        let heights =
            ["A", "B", "C"].map(|name| gpu.storage::<f32>(&format!("water heights {name}"), (side * side) as usize));
        let steps = gpu.slots("water steps", MAX_STEPS);
        let curvature =
            gpu.texture("water curvature", [side; 2], TextureFormat::Rgba16Float, TextureUsages::STORAGE_BINDING);
        let size = gpu.uniform::<[u32; 4]>("water size");
        gpu.write(&size, &[side; 4]);
        let has_deep_trough = gpu.storage::<u32>("water has deep trough", 1);
        let group =
            gpu.group("water", &[Bind::Uniform(&size), Bind::Texture(&curvature), Bind::Read(&has_deep_trough)]);
        let backdrop = photo
            .map(|photo| Backdrop::new(gpu, photo, Vec2::splat(-0.5 * EDGE), 0.5 * EDGE * (side - 3) as f32, side - 3));
        let grid = SplineGrid::of_heights([side; 2], [EDGE; 2], packed(&heights[0]));
        let mut surface = Surface::of(context, settings, grid, backdrop::appearance(&backdrop, APPEARANCE), group)?;
        // Point N / 2 is at the origin, which is half a cell from the grid's middle.
        let offset = Mat4::from_translation(Vec3::new(-0.5 * EDGE, 0.0, -0.5 * EDGE));
        surface.change(gpu, |world, shape| world.set_transforms(shape, &[offset.to_cols_array_2d()]));
        Ok(Self {
            side,
            step_groups: [0, 1, 2].map(|now| {
                let [before, now, next] = [2, 0, 1].map(|turn| &heights[(now + turn) % 3]);
                gpu.group("wave step", &[Bind::Slot(&steps), Bind::Read(before), Bind::Read(now), Bind::Write(next)])
            }),
            curvature_groups: heights.each_ref().map(|now| {
                gpu.group("water curvature", &[Bind::Read(now), Bind::Image(&curvature), Bind::Write(&has_deep_trough)])
            }),
            has_deep_trough,
            heights,
            now: 0,
            steps,
            surface,
            control_points: ControlPoints::new(gpu, side * side, EDGE),
            backdrop,
            random: fastrand::Rng::with_seed(settings.whole(&SEED)),
            first_drop: settings.point(&DROP),
            picker: Picker::new(context),
            pointer: None,
            last_touch: None,
            splash: None,
        })
    }

    /// `remaining` counts this step and the rest of the frame's, which share the pointer's path.
    fn next_step(&mut self, intensity: f32, remaining: u32) -> Step {
        let mut step = Step { side: self.side, ..Step::zeroed() };
        if self.random.f32() < intensity / 200.0 {
            let [i, j] = [(); 2].map(|()| self.random.u32(..self.side) as f32);
            step.rain = Vec3::new(i, j, (2.0 * self.random.f32() - 1.0) * intensity * 0.1 * EDGE);
        }
        if let Some(drop) = self.first_drop.take() {
            step.drop = drop.extend(0.0).into();
        }
        if let Some(at) = self.splash.take() {
            step.touch = [at.x, at.y, -0.12, 0.0];
        } else if let Some((from, to)) = self.last_touch.zip(self.pointer) {
            let at = from.lerp(to, 1.0 / remaining as f32);
            step.touch = [at.x, at.y, -0.05 * at.distance(from).min(1.0), 0.0];
            self.last_touch = Some(at);
        }
        step
    }

    /// Moves the pointer to a hit's grid coordinates, or off the water.
    fn touch(&mut self, hit: Option<Hit>) {
        self.pointer = hit.map(|Hit { position: [x, _, z], .. }| Vec2::new(z, x) / EDGE + 0.5 * self.side as f32);
        self.last_touch = self.pointer.and(self.last_touch.or(self.pointer));
    }
}

impl Content for Water {
    fn sun(&self, _: &Settings) -> Option<Vec3> {
        // A sunset would look out of place in most photos.
        Some(sun_at(19.0, if self.backdrop.is_some() { 45.0 } else { 8.5 }))
    }

    fn simulate(&mut self, frame: &mut Frame, steps: u32) {
        if let Some(backdrop) = &mut self.backdrop {
            backdrop.update(frame);
        }
        if let Some(hit) = self.picker.follow_while_held(&mut self.surface, frame) {
            self.touch(hit);
        }
        let intensity = frame.settings.number(&INTENSITY);
        let plan: Vec<_> = (0..steps).map(|step| self.next_step(intensity, steps - step)).collect();
        frame.context.gpu.write_slots(&self.steps, &plan);
        let wave = Shader::new("wave step", "scenes/water/wave.wgsl", "step_wave");
        let curvature = Shader::new("water curvature", "scenes/water/curvature.wgsl", "find_curvature");
        let has_caustics = !frame.is_plain();
        if has_caustics {
            frame.context.gpu.write(&self.has_deep_trough, &0u32);
        }
        frame.compute("wave step", |pass| {
            for step in 0..steps {
                pass.run_grid(&wave, &[&self.step_groups[self.now].at_slot(step)], [self.side; 2]);
                self.now = (self.now + 1) % 3;
            }
            if has_caustics {
                pass.run_grid(&curvature, &[&self.curvature_groups[self.now]], [self.side; 2]);
            }
        });
        self.surface
            .change(&frame.context.gpu, |world, shape| world.set_heights(shape, packed(&self.heights[self.now])));
    }

    fn surfaces(&mut self) -> &mut [Surface] {
        std::slice::from_mut(&mut self.surface)
    }

    fn draw(&mut self, frame: &mut Frame) {
        frame.render("pool", |pass| {
            match &self.backdrop {
                Some(backdrop) => backdrop.draw(pass, &self.surface),
                None => self.surface.draw(pass),
            }
            if !pass.is_plain() && self.backdrop.is_none() {
                let groups = &[&self.surface.group];
                let masonry = Shader::new("masonry", "scenes/water/masonry.wgsl", "masonry_vertex");
                let masonry = Drawing::new(masonry, "masonry_fragment");
                pass.draw(&Drawing { cull: Some(wgpu::Face::Back), ..masonry }, groups, 6 * 4 * 6, 1);
                pass.draw(&Drawing::backdrop("sea and sky", "scenes/water/sea.wgsl", "sea_and_sky"), groups, 3, 1);
            }
            self.control_points.draw(pass, &self.surface);
        });
    }

    fn cage(&self, context: &Context, _: &Settings) -> Result<Vec<Vec3>> {
        let at_rest = |index: u32| (index as f32 - 0.5 * self.side as f32) * EDGE;
        let heights = context.gpu.read_buffer::<f32>(&self.heights[self.now])?;
        let point = |[i, j]: [u32; 2]| Vec3::new(at_rest(j), heights[(i * self.side + j) as usize], at_rest(i));
        Ok((0..self.side * self.side).map(|index| point([index % self.side, index / self.side])).collect())
    }
}

impl Viewpoint for Water {
    fn home(&self) -> (Vec3, Vec3) {
        (Vec3::new(0.0, 1.5, 4.5), Vec3::ZERO)
    }

    fn fixed_camera(&self, settings: &Settings, size: Vec2) -> Option<Camera> {
        self.backdrop.as_ref().map(|backdrop| backdrop.camera(settings, size))
    }
}

impl Pointer for Water {
    fn hover(&mut self, ray: Option<Ray>) {
        self.picker.hover(&mut self.surface, ray.map(endless));
    }

    fn grab(&mut self, ray: Ray) -> bool {
        let hit = self.picker.press(&mut self.surface, endless(ray));
        self.touch(hit);
        self.splash = self.pointer;
        self.splash.is_some()
    }

    fn drag(&mut self, ray: Option<Ray>) {
        self.picker.drag(ray.map(endless));
        if ray.is_none() {
            self.touch(None);
        }
    }
}

impl Controls for Water {
    fn overlay(&mut self, canvas: &mut Canvas, settings: &mut Settings) {
        self.backdrop.iter().for_each(|backdrop| backdrop.handles(canvas, settings));
    }
}
