//! The frame: simulate → factors → tessellate → draw. The window and every command run this one.

pub mod cage;
pub mod export;
mod limits;
mod pictures;
mod scope;
mod totals;

pub use limits::Made;
pub use pictures::PictureTaker;
pub use totals::Totals;

use anyhow::{Result, bail};
use glam::{DVec3, Vec2, Vec3};
use patchwave::{Culling, View};

use self::scope::Scope;
use crate::render::{Camera, Context, Frame, Moment, Phase, Surface, Targets, Tile, Timer};
use crate::scenes::{Builder, Content, MAX_STEPS, STEPS_PER_SECOND, Scene};
use crate::settings::common::{self, Samples};
use crate::settings::{Settings, Value};

/// Far more than it takes: each step gives a buffer that is too small at least half as much again.
const MOST_GROWTH_STEPS: u32 = 40;

pub struct Stage {
    pub context: Context,
    pub settings: Settings,
    pub scene: Box<dyn Scene>,
    pub targets: Targets,
    pub timer: Option<Timer>,
    /// The picture's pixels to a point of the interface.
    pub pixels_per_point: f32,
    steps_done: u64,
    /// While an export is made, it may stand in for the camera and the rule.
    tolerance: Option<f32>,
    scope: Scope,
}

/// For streamed land: keeps zero near the eye, where floats are fine, and the detail by the one rule that it has.
pub fn follow_eye(scene: &dyn Scene, settings: &mut Settings) {
    let Some(step) = scene.origin_step() else { return };
    let centre = scene.placement().origin;
    settings.choose(common::Rule::Error);
    if let [eye] = settings.world_points(&common::EYE)[..] {
        settings.origin = centre + ((eye - centre) / step).round() * step;
    }
}

impl Stage {
    pub fn new(context: Context, settings: Settings, builder: Builder) -> Result<Self> {
        let scene = builder(&context, &settings)?;
        let targets = Targets::new(&context.gpu, [1; 2], 1)?;
        let mut stage = Self {
            context,
            settings,
            scene,
            targets,
            timer: None,
            pixels_per_point: 1.0,
            steps_done: 0,
            tolerance: None,
            scope: Scope::Whole,
        };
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
        let ((eye, target), placement) = (self.scene.home(), self.scene.placement());
        self.settings.origin = placement.origin;
        if self.scene.is_displaced()
            && !self.settings.is_chosen(&common::DETAIL)
            && !self.settings.is(common::Rule::Error)
        {
            self.settings.choose(common::Rule::Error);
        }
        for (setting, home) in [(common::EYE, Some(eye)), (common::TARGET, Some(target)), (common::DETAIL_CAMERA, None)]
        {
            let given = self.settings.world_points(&setting).into_iter().map(|point| placement.camera_point(point));
            match given.collect::<Vec<_>>() {
                given if given.is_empty() => self.settings.set_points(&setting, home.as_slice()),
                given => self.settings.set_world_points(&setting, given),
            }
        }
        // Land that reaches the horizon has several triangles a pixel at less.
        if self.scene.origin_step().is_some() && !self.settings.is_chosen(&common::ERROR) {
            self.settings.set(&common::ERROR, Value::Number(self.settings.number(&common::ERROR).max(1.0).into()));
        }
        follow_eye(self.scene.as_ref(), &mut self.settings);
        self.advance(self.settings.whole(&common::STEPS) as u32)
    }

    /// The point that is taken for zero, from the scene's own.
    fn drift(&self) -> DVec3 {
        self.scene.origin_step().map_or(DVec3::ZERO, |_| self.settings.origin - self.scene.placement().origin)
    }

    /// The scene's first eye and target, counted as the camera's are.
    pub fn home(&self) -> (Vec3, Vec3) {
        let ((eye, target), drift) = (self.scene.home(), self.drift().as_vec3());
        (eye - drift, target - drift)
    }

    /// Runs the simulation alone.
    pub fn advance(&mut self, steps: u32) -> Result<()> {
        // A world knows only the motion between two of its frames, so the last step gets those.
        let shows_motion = steps > 0 && self.settings.is(common::Colouring::Motion);
        let steps = steps - u32::from(shows_motion);
        for done in (0..steps).step_by(MAX_STEPS as usize) {
            if done > 0 {
                self.context.gpu.wait()?;
            }
            let batch = MAX_STEPS.min(steps - done);
            self.write_globals(batch);
            self.submit("warm-up", |scene, frame| scene.simulate(frame, batch));
        }
        if shows_motion {
            [0, 1].into_iter().try_for_each(|steps| self.run(steps, f32::INFINITY, |_, _| ()))?;
        }
        self.context.gpu.check()
    }

    /// `economise` leaves multisampling off unless it was asked for by number.
    pub fn resize(&mut self, size: [u32; 2], economise: bool) -> Result<()> {
        let samples = match self.settings.choice() {
            _ if self.settings.is_plain() => 1,
            Samples::Auto if economise => 1,
            // With more, a small triangle is shaded at a pixel's centre outside it, where its error means nothing.
            Samples::Auto if self.settings.is(common::Colouring::Error) => 1,
            Samples::One => 1,
            Samples::Auto | Samples::Four => 4,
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
        Camera {
            eye: point(&common::EYE).unwrap_or_else(|| self.home().0),
            target: point(&common::TARGET).unwrap_or_else(|| self.home().1),
            up: Vec3::Y,
            fov: self.settings.number(&common::FOV).to_radians(),
            size,
        }
    }

    fn detail_camera(&self) -> Camera {
        match self.settings.points(&common::DETAIL_CAMERA)[..] {
            [eye, target] => Camera { eye, target, ..self.camera() },
            _ => self.camera(),
        }
    }

    fn detail_tile(&self) -> Tile {
        if let Scope::Tile(tile) = self.scope { tile } else { Tile::whole(self.targets.size) }
    }

    /// What the library's surfaces are refined and culled for.
    fn detail_view(&self, elapsed: f32) -> View {
        let (camera, tile) = (self.detail_camera().relative_to(self.origin()), self.detail_tile());
        let mut view =
            View::new((tile.crop(camera.size) * camera.view_projection()).to_cols_array_2d(), tile.size().into());
        // To a world, an infinite time is one that is not known.
        (view.elapsed, view.origin) = (elapsed.min(f32::MAX), (self.drift() + self.origin().as_dvec3()).into());
        view.culling = match self.scene.shadow_floor().filter(|_| !self.settings.is_plain()) {
            _ if !self.settings.flag(&common::CULL) => Culling::Off,
            Some(floor) => {
                let ground = [0.0, 1.0, 0.0, view.origin[1] as f32 - floor];
                Culling::OutsideViewAndShadow { light: (-self.sun()).into(), ground }
            }
            None => Culling::OutsideView,
        };
        let occludes = [common::OCCLUSION, common::CULL].iter().all(|flag| self.settings.flag(flag));
        let can_occlude = self.scope == Scope::Whole && self.targets.has_readable_depth();
        view.occlusion = (occludes && can_occlude).then_some(wgpu::CompareFunction::GreaterEqual);
        if let Scope::Box(part) = self.scope {
            view.culling = Culling::OutsideBox { low: part.low.into(), high: part.high.into() };
        }
        view
    }

    fn origin(&self) -> Vec3 {
        self.scene.origin(self.detail_camera().eye)
    }

    fn sun(&self) -> Vec3 {
        self.scene.sun(&self.settings).unwrap_or(Vec3::Y)
    }

    fn write_globals(&mut self, steps: u32) {
        self.steps_done += u64::from(steps);
        let moment = Moment {
            camera: self.camera().relative_to(self.origin()),
            detail_camera: self.detail_camera().relative_to(self.origin()),
            tile: self.detail_tile(),
            sun: self.sun(),
            time: self.steps_done as f32 / STEPS_PER_SECOND,
            pixels_per_point: self.pixels_per_point,
        };
        self.context.globals.write(&self.context.gpu, &self.settings, &moment);
    }

    /// Records into one encoder and submits it.
    pub fn submit<T>(&mut self, label: &str, record: impl FnOnce(&mut dyn Content, &mut Frame) -> T) -> T {
        let mut encoder = self.context.gpu.encoder(label);
        let mut frame = Frame {
            camera: self.camera(),
            origin: self.origin(),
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
        self.run(steps, elapsed, |scene, frame| {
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
    fn run(&mut self, steps: u32, elapsed: f32, finish: impl FnOnce(&mut dyn Content, &mut Frame)) -> Result<()> {
        self.write_globals(steps);
        let seconds = steps as f32 / STEPS_PER_SECOND;
        self.scene.surfaces().iter_mut().try_for_each(|surface| surface.configure(&self.settings, seconds))?;
        self.timer.iter_mut().for_each(Timer::begin_frame);
        let (view, tolerance) = (self.detail_view(elapsed), self.tolerance);
        self.submit("frame", |scene, frame| -> Result<()> {
            frame.phase(Phase::Simulate, |frame| scene.simulate(frame, steps));
            Surface::encode_all(scene.surfaces(), frame, &view, tolerance)?;
            finish(scene, frame);
            if let Some(timer) = &mut frame.timer {
                timer.end_frame(frame.encoder);
            }
            Ok(())
        })?;
        self.context.gpu.check()
    }

    /// Tessellates the present state without drawing it, until the buffers have grown to hold it.
    pub fn tessellate(&mut self) -> Result<()> {
        self.settle(f32::INFINITY)
    }

    fn settle(&mut self, elapsed: f32) -> Result<()> {
        for _ in 0..MOST_GROWTH_STEPS {
            self.run(0, elapsed, |_, _| ())?;
            self.check_shaders()?;
            if !Totals::read(self)?.is_growing {
                break;
            }
            self.scene.surfaces().iter_mut().try_for_each(Surface::wait_for_tiles)?;
        }
        self.failed_tile().map_or(Ok(()), |why| bail!(why))
    }

    /// Why a part of a streamed map could not be loaded, if any could not.
    pub fn failed_tile(&mut self) -> Option<String> {
        let failed = self.scene.surfaces().iter().find_map(|surface| surface.tiles()?.failed.pop());
        failed.map(|(_, why)| format!("cannot read a part of the map: {why}"))
    }

    /// If the last frame outgrew the buffers, lets them grow and draws it again. Waits for the GPU.
    pub fn redraw_if_outgrown(&mut self) -> Result<()> {
        if Totals::read(self)?.is_growing {
            self.settle(0.0)?;
            self.frame(0, 0.0, |_| ())?;
        }
        Ok(())
    }

    /// For commands, a mistake in `--shaders` is a failure; the window shows it and goes on.
    pub fn check_shaders(&self) -> Result<()> {
        match self.context.pipelines.mistake() {
            Some(mistake) => bail!(mistake),
            None => Ok(()),
        }
    }
}
