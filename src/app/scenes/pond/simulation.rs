//! The pond's water and its floating duckling, on the GPU.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec2, Vec3};
use patchwave::{Queries, Ray};
use wgpu::{TextureFormat, TextureUsages};

use super::{DAM, DEPTH, DRAG, DUCK, UNEVENNESS, WIDTH};
use crate::render::{Bind, Context, Frame, Group, Shader, Slotted, Surface};
use crate::scenes::{MAX_STEPS, STEPS_PER_SECOND};
use crate::settings::Settings;
use crate::settings::common::{DROP, GRID, INTENSITY, SEED};

/// Where `Duck` in `state.wgsl` has its transform, which is its last field.
pub const DUCK_TRANSFORM: u64 = 48;

/// As in `float.wgsl`.
const SOUNDINGS: u32 = 4;

/// `Pond` in `state.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Pond {
    side: u32,
    unevenness: f32,
    depth: f32,
    has_duck: u32,
}

/// `Step` in `shallow_water.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Step {
    rain: Vec3,
    seconds: f32,
    stir: Vec3,
    drag: f32,
    leash: [f32; 4],
    bounds: Vec2,
}

/// What the pointer has hold of, and its x and z.
#[derive(Clone, Copy)]
pub enum Hand {
    Water(Vec2),
    Duck(Vec2),
}

pub struct Simulation {
    pub side: u32,
    pub uniform: wgpu::Buffer,
    pub cells: wgpu::TextureView,
    pub levels: wgpu::TextureView,
    pub duck: wgpu::Buffer,
    pub hand: Option<Hand>,
    /// A press that no step has seen yet.
    pub splash: Option<Vec2>,
    /// How far from the centre the duckling may go.
    pub bounds: Vec2,
    last_stir: Option<Vec2>,
    substeps: u32,
    steps: wgpu::Buffer,
    start: Option<Group>,
    velocity_group: Group,
    depth_group: Group,
    publish_group: Group,
    /// The rays around the duckling, and their hits. Neither leaves the GPU.
    rays: wgpu::Buffer,
    soundings: Queries,
    sounding_group: Group,
    random: fastrand::Rng,
}

impl Simulation {
    pub fn new(context: &Context, settings: &Settings) -> Self {
        let (gpu, side, depth) = (&context.gpu, settings.whole(&GRID) as u32, settings.number(&DEPTH));
        let uniform = gpu.uniform::<Pond>("pond");
        gpu.write(
            &uniform,
            &Pond { side, unevenness: settings.number(&UNEVENNESS), depth, has_duck: settings.flag(&DUCK).into() },
        );
        let drop = settings.point(&DROP).unwrap_or_default();
        let start = gpu.uniform::<[f32; 4]>("pond start");
        gpu.write(&start, &drop.extend(settings.number(&DAM)));
        let duck = gpu.buffer(
            "duckling",
            DUCK_TRANSFORM as usize + size_of::<Mat4>(),
            wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::UNIFORM,
        );
        gpu.write(&duck, &[0.25f32, 0.0, 0.35, 2.5]);

        let texture = |label, side| {
            gpu.texture(
                label,
                [side; 2],
                TextureFormat::Rgba32Float,
                TextureUsages::STORAGE_BINDING | TextureUsages::COPY_SRC,
            )
        };
        let (cells, halfway, levels) =
            (texture("pond cells", side), texture("pond cells, mid-step", side), texture("pond levels", side + 2));
        let steps = gpu.slots("pond steps", MAX_STEPS);
        let group = |from, to| {
            gpu.group(
                "pond step",
                &[
                    Bind::Uniform(&uniform),
                    Bind::Slot(&steps),
                    Bind::Texture(from),
                    Bind::Image(to),
                    Bind::Write(&duck),
                ],
            )
        };

        let rays = gpu.storage::<Ray>("duckling rays", SOUNDINGS as usize);
        let mut soundings = Queries::new(&context.surfaces, SOUNDINGS);
        soundings.reads_back = false;

        // The scheme is stable while the fastest wave, on the highest crest, crosses under half a cell a substep.
        let fastest = (9.81 * (1.3 * depth + drop.z.abs())).sqrt();
        Self {
            substeps: (fastest / STEPS_PER_SECOND / (WIDTH / side as f32) / 0.47).ceil() as u32,
            start: Some(
                gpu.group("pond start", &[Bind::Uniform(&uniform), Bind::Uniform(&start), Bind::Image(&cells)]),
            ),
            velocity_group: group(&cells, &halfway),
            depth_group: group(&halfway, &cells),
            publish_group: group(&cells, &levels),
            sounding_group: gpu.group("soundings", &[Bind::Write(&rays), Bind::Read(soundings.hits())]),
            rays,
            soundings,
            side,
            uniform,
            cells,
            levels,
            duck,
            hand: None,
            splash: None,
            bounds: Vec2::splat(0.5 * WIDTH),
            last_stir: None,
            steps,
            random: fastrand::Rng::with_seed(settings.whole(&SEED)),
        }
    }

    /// `remaining` counts this step and the rest of the frame's, which share the pointer's path.
    fn next_step(&mut self, settings: &Settings, remaining: u32) -> Step {
        let (intensity, depth) = (settings.number(&INTENSITY), settings.number(&DEPTH));
        let seconds = 1.0 / (STEPS_PER_SECOND * self.substeps as f32);
        let mut step = Step {
            seconds,
            drag: settings.number(&DRAG),
            bounds: (self.bounds - 0.3).max(Vec2::ZERO),
            ..Step::zeroed()
        };
        if self.random.f32() < intensity / 90.0 {
            let [x, z, size] = [(); 3].map(|()| self.random.f32());
            step.rain = Vec3::new((x - 0.5) * WIDTH, (z - 0.5) * WIDTH, (0.1 + 0.1 * size) * (1.0 + intensity / 100.0));
        }
        let stirring = if let Some(Hand::Water(to)) = self.hand { Some(to) } else { None };
        self.last_stir = stirring.map(|to| self.last_stir.unwrap_or(to).lerp(to, 1.0 / remaining as f32));
        if let Some((at, push)) = self.splash.take().map(|at| (at, 0.8)).or(self.last_stir.map(|at| (at, 0.13))) {
            step.stir = at.extend(push * depth);
        }
        if let Some(Hand::Duck(to)) = self.hand {
            step.leash = [to.x, to.y, 1.0, 0.0];
        }
        step
    }

    /// It gives the `water` its new heights.
    pub fn run(&mut self, frame: &mut Frame, water: &mut Surface, steps: u32) {
        let plan: Vec<_> = (0..steps).map(|step| self.next_step(frame.settings, steps - step)).collect();
        frame.context.gpu.write_slots(&self.steps, &plan);
        if frame.settings.flag(&DUCK) && steps > 0 {
            for step in 0..steps {
                self.flow(frame, water, step..step + 1);
                self.float_duck(frame, water, step);
            }
        } else {
            self.flow(frame, water, 0..steps);
        }
    }

    fn flow(&mut self, frame: &mut Frame, water: &mut Surface, steps: Range<u32>) {
        let [velocities, depths, publish] = ["step_velocities", "step_depths", "publish"].map(kernel);
        frame.compute("shallow water", |pass| {
            if let Some(start) = self.start.take() {
                pass.run_grid(&Shader::new("pond start", "scenes/pond/start.wgsl", "fill"), &[&start], [self.side; 2]);
            }
            for step in steps {
                for _ in 0..self.substeps {
                    pass.run_grid(&velocities, &[&self.velocity_group.at_slot(step)], [self.side; 2]);
                    pass.run_grid(&depths, &[&self.depth_group.at_slot(step)], [self.side; 2]);
                }
            }
            pass.run_grid(&publish, &[&self.publish_group, &self.sounding_group], [self.side + 2; 2]);
        });
        water.change(&frame.context.gpu, |world, shape| world.set_heights(shape, &self.levels));
    }

    fn float_duck(&mut self, frame: &mut Frame, water: &mut Surface, step: u32) {
        water.cast_buffer(frame, &mut self.soundings, &self.rays, SOUNDINGS);
        let groups = [&self.velocity_group.at_slot(step), &self.sounding_group];
        frame.compute("duckling", |pass| pass.run(&kernel("float_duck"), &groups, 1));
    }
}

fn kernel(entry: &'static str) -> Shader {
    Shader::new(format!("pond {entry}"), "scenes/pond/float.wgsl", entry)
}
