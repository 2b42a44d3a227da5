//! `patchwave bench`

use std::time::Instant;

use anyhow::Result;
use serde_json::{Value, json};

use crate::options::{SceneOptions, whole_number};
use crate::render::{Camera, Drawing, Evaluated, Feed, Phase, PhaseTimes, Shader, Timer};
use crate::scenes::STEPS_PER_SECOND;
use crate::settings::common;
use crate::stage::{Stage, Totals, export};

const WARM_UP_FRAMES: u32 = 2;
const TIMED_FRAMES: u32 = 9;

#[derive(clap::Args)]
pub struct Options {
    /// How many frames to time
    #[arg(long, value_name = "N", default_value = "60", value_parser = whole_number(1, 1_000_000), allow_hyphen_values = true)]
    frames: u32,
    /// Between frames, also time the same triangles as a static mesh in the plain look
    #[arg(long)]
    floor: bool,
    /// Before each timed frame, move the eye by this many degrees around its target
    #[arg(long, value_name = "DEGREES", default_value = "0", value_parser = degrees, allow_hyphen_values = true)]
    orbit: f32,
    #[command(flatten)]
    scene: SceneOptions,
}

fn degrees(text: &str) -> Result<f32, &'static str> {
    text.parse().ok().filter(|degrees: &f32| degrees.abs() <= 180.0).ok_or("it must be a number from -180 to 180")
}

pub fn run(options: &Options) -> Result<()> {
    let started = Instant::now();
    let mut stage = options.scene.stage(options.scene.settings()?, &[])?;
    crate::output::result(measure(&mut stage, started, options.frames, options.floor, options.orbit)?)
}

/// The statistics of so many frames, with the eye moved by `degrees` before each.
pub fn measure(stage: &mut Stage, started: Instant, count: u32, has_floor: bool, degrees: f32) -> Result<Value> {
    let frame = |stage: &mut Stage| timed(stage, |stage| stage.frame(1, 1.0 / STEPS_PER_SECOND, |_| ()));
    frame(stage)?;
    timed(stage, Stage::redraw_if_outgrown)?;
    let first_frame_ms = started.elapsed().as_secs_f64() * 1e3;
    stage.check_shaders()?;
    (1..WARM_UP_FRAMES).try_for_each(|_| frame(stage).map(drop))?;

    let settled = |stage: &mut Stage| stage.tessellate().and_then(|()| StaticMesh::of_last_frame(stage));
    let mut floor = has_floor.then(|| settled(stage)).transpose()?;
    let (mut frames, mut floors) = (Vec::new(), Vec::new());
    for _ in 0..count {
        orbit(stage, degrees);
        frames.push(frame(stage)?);
        if has_floor && degrees != 0.0 {
            floor = Some(StaticMesh::of_last_frame(stage)?);
        }
        floors.extend(floor.as_ref().map(|floor| floor.time(stage)).transpose()?);
    }

    stage.redraw_if_outgrown()?;
    stage.check_shaders()?;
    let totals = Totals::read(stage)?;
    let mut statistics = super::statistics(stage, &totals);
    statistics["frames"] = json!(count);
    statistics["frame_ms"] = json!(median(frames));
    statistics["first_frame_ms"] = json!(first_frame_ms.round());
    statistics["target_bytes"] = json!(stage.targets.bytes());
    if has_floor {
        statistics["floor_ms"] = json!(median(floors));
    }

    // Queries cost time themselves, so they get frames of their own.
    stage.timer = Timer::new(&stage.context.gpu);
    let mut passes: Vec<PhaseTimes> = Vec::new();
    // One frame is timed, and the next fetches its times.
    for _ in 0..2 * count.min(TIMED_FRAMES) * u32::from(stage.timer.is_some()) {
        orbit(stage, degrees);
        frame(stage)?;
        passes.extend(stage.timer.as_mut().and_then(Timer::receive));
    }
    for phase in (0..Phase::Panel as usize).filter(|_| !passes.is_empty()) {
        statistics["pass_ms"][Phase::NAMES[phase]] =
            json!(median(passes.iter().map(|times| times[phase].into()).collect()));
    }
    stage.timer = None;
    Ok(statistics)
}

fn orbit(stage: &mut Stage, degrees: f32) {
    if degrees != 0.0 {
        let Camera { eye, target, up, .. } = stage.camera();
        let eye = target + (eye - target).rotate_axis(up, degrees.to_radians());
        stage.settings.set_points(&common::EYE, &[eye]);
    }
}

fn timed(stage: &mut Stage, work: impl FnOnce(&mut Stage) -> Result<()>) -> Result<f64> {
    let started = Instant::now();
    work(stage)?;
    stage.context.gpu.wait()?;
    Ok(started.elapsed().as_secs_f64() * 1e3)
}

/// To the microsecond.
fn median(mut milliseconds: Vec<f64>) -> f64 {
    milliseconds.sort_by(f64::total_cmp);
    (milliseconds[milliseconds.len() / 2] * 1e3).round() / 1e3
}

/// The frame's triangles, already evaluated: the least that drawing them could cost.
pub struct StaticMesh {
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    index_count: u32,
}

impl StaticMesh {
    fn of_last_frame(stage: &mut Stage) -> Result<Self> {
        let mesh = export::unwelded_mesh(stage)?.welded(false);
        anyhow::ensure!(!mesh.triangles.is_empty(), "--floor needs triangles in view");
        let vertices: Vec<_> = mesh
            .positions
            .iter()
            .zip(&mesh.normals)
            .map(|(&position, &normal)| Evaluated { position, normal })
            .collect();
        let gpu = &stage.context.gpu;
        let floor = Self {
            vertices: gpu.storage_with("static vertices", &vertices),
            indices: gpu.storage_with("static indices", &mesh.triangles),
            index_count: mesh.triangles.len() as u32,
        };
        floor.time(stage)?;
        Ok(floor)
    }

    pub fn drawing() -> Drawing {
        let shader = Shader::new("static mesh", "render/plain.wgsl", "static_vertex_main");
        Drawing { feed: Feed::Static, ..Drawing::new(shader, "plain_fragment_main") }
    }

    fn time(&self, stage: &mut Stage) -> Result<f64> {
        let drawing = Drawing { cull: stage.scene.surfaces()[0].hidden_faces, ..Self::drawing() };
        timed(stage, |stage| {
            stage.submit("static mesh", |_, frame| {
                frame.render("static mesh", |pass| {
                    pass.select(&drawing, &[]);
                    pass.raw.set_vertex_buffer(0, self.vertices.slice(..));
                    pass.raw.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
                    pass.raw.draw_indexed(0..self.index_count, 0, 0..1);
                });
            });
            Ok(())
        })
    }
}
