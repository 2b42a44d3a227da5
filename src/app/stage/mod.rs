//! The frame: simulate → factors → tessellate → draw. The window and every command run this one.

pub mod export;

use anyhow::{Result, bail};
use glam::{Vec2, Vec3};
use patchwave::Domain;

use crate::formats::Progress;
use crate::render::{
    Camera, Context, Frame, Gpu, Moment, Overlay, PICTURE_FORMAT, Phase, Sources, Surface, Targets, Timer,
};
use crate::scenes::{self, Builder, Canvas, MAX_STEPS, STEPS_PER_SECOND, Scene};
use crate::settings::{Settings, common};

/// The last frame's counts, over all of the scene's surfaces.
#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub patches: u32,
    pub visible_patches: u32,
    pub triangles: u64,
    pub lines: u64,
    /// The smallest scale that any surface's factors were coarsened by.
    pub scale: f32,
    pub over_budget: bool,
    pub over_capacity: bool,
    pub levels: [u32; 7],
    pub tessellator_bytes: u64,
}

pub struct Stage {
    pub context: Context,
    pub settings: Settings,
    pub scene: Box<dyn Scene>,
    pub targets: Targets,
    pub timer: Option<Timer>,
    /// The picture's pixels to a point of the interface.
    pub pixels_per_point: f32,
    steps_done: u64,
    /// Draws a scene's labels into saved pictures; made when first needed.
    labels: Option<Overlay>,
}

fn tessellated(scene: &mut dyn Scene) -> impl Iterator<Item = &mut Surface> {
    scene.surfaces().iter_mut().filter(|surface| !surface.is_bypassed)
}

impl Stage {
    /// For commands: reads the scene's files, opens a device, and runs the warm-up steps.
    pub fn headless(settings: Settings, shaders: Option<&std::path::Path>) -> Result<Self> {
        let progress = Progress::default();
        let builder = (scenes::info(&settings).prepare)(&settings, &progress)?;
        let sources = shaders.map(Sources::from_folder).transpose()?.unwrap_or_default();
        let warning = sources.warning();
        let size = settings.size(&common::SIZE).unwrap_or([1; 2]);
        let mut stage = Self::new(Context::new(Gpu::headless()?, sources), settings, builder)?;
        progress.take_notices().into_iter().chain(warning).for_each(crate::output::notice);
        stage.resize(size, false)?;
        Ok(stage)
    }

    pub fn new(context: Context, settings: Settings, builder: Builder) -> Result<Self> {
        let scene = builder(&context, &settings)?;
        let targets = Targets::new(&context.gpu, [1; 2], 1)?;
        let mut stage =
            Self { context, settings, scene, targets, timer: None, pixels_per_point: 1.0, steps_done: 0, labels: None };
        stage.warm_up()?;
        Ok(stage)
    }

    /// Replaces the scene. If that fails, the old one goes on.
    pub fn switch(&mut self, settings: Settings, builder: Builder) -> Result<()> {
        let scene = builder(&self.context, &settings)?;
        self.context.gpu.check()?;
        (self.scene, self.settings, self.steps_done) = (scene, settings, 0);
        self.warm_up()
    }

    fn warm_up(&mut self) -> Result<()> {
        let (eye, target) = self.scene.home();
        for (setting, home) in [(common::EYE, eye), (common::TARGET, target)] {
            if self.settings.point(&setting).is_none() {
                self.settings.set_numbers(&setting, &home.to_array());
            }
        }
        self.advance(self.settings.whole(&common::STEPS) as u32)
    }

    /// Runs the simulation alone.
    pub fn advance(&mut self, steps: u32) -> Result<()> {
        for done in (0..steps).step_by(MAX_STEPS as usize) {
            if done > 0 {
                self.context.gpu.wait()?;
            }
            let batch = MAX_STEPS.min(steps - done);
            self.write_globals(batch, f32::INFINITY);
            self.submit("warm-up", |scene, frame| scene.simulate(frame, batch));
        }
        self.context.gpu.check()
    }

    /// `economise` leaves multisampling off unless it was asked for by number.
    pub fn resize(&mut self, size: [u32; 2], economise: bool) -> Result<()> {
        let samples = match self.settings.text(&common::SAMPLES) {
            _ if self.settings.is_plain() => 1,
            "auto" if economise => 1,
            "1" => 1,
            _ => 4,
        };
        if (self.targets.size, self.targets.samples) != (size, samples) {
            self.targets = Targets::new(&self.context.gpu, size, samples)?;
        }
        Ok(())
    }

    pub fn camera(&self) -> Camera {
        let size = Vec2::from(self.targets.size.map(|side| side as f32));
        if let Some(camera) = self.scene.fixed_camera(&self.settings, size) {
            return camera;
        }
        let point = |setting| self.settings.point(setting);
        let (eye, target) = self.scene.home();
        Camera {
            eye: point(&common::EYE).unwrap_or(eye),
            target: point(&common::TARGET).unwrap_or(target),
            up: Vec3::Y,
            fov: self.settings.number(&common::FOV).to_radians(),
            size,
        }
    }

    pub fn detail_camera(&self) -> Camera {
        match self.settings.numbers(&common::DETAIL_CAMERA).split_at_checked(3) {
            Some((eye, target)) => {
                Camera { eye: Vec3::from_slice(eye), target: Vec3::from_slice(target), ..self.camera() }
            }
            None => self.camera(),
        }
    }

    fn sun(&self) -> Vec3 {
        self.scene.sun(&self.settings).unwrap_or(Vec3::Y)
    }

    fn write_globals(&mut self, steps: u32, elapsed: f32) {
        self.steps_done += u64::from(steps);
        let moment = Moment {
            camera: self.camera(),
            detail_camera: self.detail_camera(),
            sun: self.sun(),
            shadow_floor: self.scene.shadow_floor().filter(|_| !self.settings.is_plain()),
            time: self.steps_done as f32 / STEPS_PER_SECOND,
            elapsed,
            pixels_per_point: self.pixels_per_point,
        };
        self.context.globals.write(&self.context.gpu, &self.settings, &moment);
    }

    /// Records into one encoder and submits it.
    pub fn submit<T>(&mut self, label: &str, record: impl FnOnce(&mut dyn Scene, &mut Frame) -> T) -> T {
        let mut encoder = self.context.gpu.encoder(label);
        let mut frame = Frame {
            camera: self.camera(),
            sun: self.sun(),
            context: &self.context,
            settings: &self.settings,
            targets: &self.targets,
            encoder: &mut encoder,
            timer: self.timer.as_mut(),
            phase: Phase::Simulate,
        };
        let result = record(self.scene.as_mut(), &mut frame);
        self.context.gpu.queue.submit([encoder.finish()]);
        result
    }

    /// One whole frame of `steps` steps, `elapsed` seconds after the last, in one submission that
    /// `panel` may add to. Nothing waits for the GPU.
    pub fn frame(&mut self, steps: u32, elapsed: f32, panel: impl FnOnce(&mut Frame)) -> Result<()> {
        self.run(steps, elapsed, true, |scene, frame| {
            frame.phase(Phase::Draw, |frame| {
                if let Some(sun) = scene.sun(frame.settings).filter(|_| !frame.is_plain()) {
                    frame.context.globals.bake_sky(frame, sun);
                }
                scene.draw(frame);
            });
            frame.phase(Phase::Panel, panel);
        })
    }

    /// A frame up to and including the tessellator, and then `finish`.
    fn run(
        &mut self,
        steps: u32,
        elapsed: f32,
        may_bypass: bool,
        finish: impl FnOnce(&mut dyn Scene, &mut Frame),
    ) -> Result<()> {
        self.write_globals(steps, elapsed);
        self.scene.surfaces().iter_mut().try_for_each(|surface| surface.configure(&self.settings, may_bypass))?;
        self.timer.iter_mut().for_each(Timer::begin_frame);
        self.submit("frame", |scene, frame| -> Result<()> {
            let settings = frame.settings;
            frame.phase(Phase::Simulate, |frame| scene.simulate(frame, steps));
            frame.phase(Phase::Factors, |frame| {
                frame.compute("factor kernels", |pass| {
                    tessellated(scene).for_each(|surface| surface.write_factors(pass, settings))
                });
            });
            frame.phase(Phase::Tessellate, |frame| {
                tessellated(scene).try_for_each(|surface| surface.tessellate(frame))
            })?;
            finish(scene, frame);
            if let Some(timer) = &mut frame.timer {
                timer.end_frame(frame.encoder);
            }
            Ok(())
        })?;
        self.context.gpu.check()
    }

    /// Tessellates the present state without drawing it.
    pub fn tessellate(&mut self) -> Result<()> {
        self.run(0, f32::INFINITY, false, |_, _| ())?;
        self.check_shaders()
    }

    /// For commands, a mistake in `--shaders` is a failure; the window shows it and goes on.
    pub fn check_shaders(&self) -> Result<()> {
        match self.context.pipelines.mistake() {
            Some(mistake) => bail!(mistake),
            None => Ok(()),
        }
    }

    /// The last frame's picture with the scene's labels on it. Waits for the GPU.
    pub fn picture(&mut self) -> Result<image::RgbImage> {
        if self.scene.has_overlay(&self.settings) && !self.settings.is_plain() {
            // Labels quote the frame's own statistics.
            self.context.gpu.wait()?;
            self.draw_labels();
        }
        let [width, height] = self.targets.size;
        let texels = self.context.gpu.read_texture::<[u8; 4]>(&self.targets.picture)?;
        let bytes = texels.iter().flat_map(|&[red, green, blue, _]| [red, green, blue]).collect();
        Ok(image::RgbImage::from_raw(width, height, bytes).expect("three bytes a pixel"))
    }

    fn draw_labels(&mut self) {
        let mut labels = self.labels.take().unwrap_or_else(|| Overlay::new(&self.context.gpu, PICTURE_FORMAT));
        let camera = self.camera();
        let pixels_per_point = (camera.size.y / 720.0).clamp(0.25, 4.0);
        let picture =
            egui::Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(camera.size.x, camera.size.y) / pixels_per_point);
        let mut input = egui::RawInput { screen_rect: Some(picture), ..Default::default() };
        input.viewports.entry(egui::ViewportId::ROOT).or_default().native_pixels_per_point = Some(pixels_per_point);
        let mut output = labels.egui.run_ui(input, |ui| {
            self.scene.overlay(&mut Canvas { ui, camera, picture, free: picture }, &mut self.settings);
        });
        labels.accept(&self.context.gpu, &mut output, self.targets.size, pixels_per_point);
        self.submit("labels", |_, frame| {
            labels.upload(frame);
            frame.render_over("labels", &frame.targets.picture, |pass| labels.draw(pass));
        });
        self.labels = Some(labels);
    }

    /// The last frame's counts. Waits for the GPU.
    pub fn read_totals(&mut self) -> Result<Totals> {
        let statistics: Result<Vec<_>, _> =
            tessellated(self.scene.as_mut()).map(|surface| surface.tessellator.read_statistics()).collect();
        self.context.gpu.check()?;
        Ok(self.add_up(&statistics?))
    }

    /// The newest counts that have arrived. Never waits.
    pub fn totals(&mut self) -> Option<Totals> {
        let statistics: Option<Vec<_>> =
            tessellated(self.scene.as_mut()).map(|surface| surface.tessellator.statistics()).collect();
        Some(self.add_up(&statistics?))
    }

    fn add_up(&mut self, statistics: &[patchwave::Statistics]) -> Totals {
        let mut totals = Totals { scale: 1.0, ..Totals::default() };
        for surface in self.scene.surfaces().iter() {
            totals.patches += surface.patches;
            totals.tessellator_bytes += surface.tessellator.memory_bytes();
            if surface.is_bypassed {
                totals.visible_patches += surface.patches;
                totals.levels[0] += surface.patches;
                totals.triangles += u64::from(surface.patches);
            }
        }
        for (surface, counted) in tessellated(self.scene.as_mut()).zip(statistics) {
            let primitives =
                if surface.kind.domain == Domain::Isoline { &mut totals.lines } else { &mut totals.triangles };
            *primitives += u64::from(counted.primitives);
            totals.visible_patches += counted.visible_patches;
            totals.scale = totals.scale.min(counted.scale);
            totals.over_budget |= counted.over_budget;
            totals.over_capacity |= counted.over_capacity;
            totals.levels = std::array::from_fn(|level| totals.levels[level] + counted.levels[level]);
        }
        totals
    }
}
