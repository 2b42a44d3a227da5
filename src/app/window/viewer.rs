//! One window on one device: each frame's input, settings and drawing.

mod actions;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use winit::event::WindowEvent;
use winit::window::{Fullscreen, Window};

use super::clock::{AutoResolution, StepClock};
use super::dialogs::Dialogs;
use super::display::{Display, fit};
use super::faults::Faults;
use super::keys::{self, Action};
use super::loading::{Blank, Loading};
use super::navigation::{self, Drag};
use super::panel::{Panel, Status};
use super::profiler::Profiler;
use super::visibility::Visibility;
use super::widgets;
use crate::output;
use crate::render::capture::Capture;
use crate::render::{Bind, Context, Gpu, Group, Overlay, Sources, Timer};
use crate::scenes::{Builder, Canvas};
use crate::settings::{Settings, common};
use crate::stage::Stage;

/// How soon to look again while the window cannot be drawn in.
const RETRY: Duration = Duration::from_millis(200);
/// Editors save in several steps, so a reload waits for them to finish.
const SAVE_SETTLES: Duration = Duration::from_millis(80);
/// After the last input, a few more frames let the statistics catch up.
const SETTLING_FRAMES: u32 = 3;

/// What survives the loss of a device.
pub struct Belongings {
    pub shader_folder: Option<PathBuf>,
    pub sources: Sources,
    pub capture: Capture,
    pub faults: Faults,
    pub dialogs: Dialogs,
}

pub struct Viewer {
    /// What the panel edits. It runs ahead of the stage's while a scene is being prepared.
    settings: Settings,
    stage: Stage,
    loading: Option<Loading>,
    has_scene: bool,
    belongings: Belongings,
    display: Display,
    /// The picture as the present pass reads it, and which picture that was.
    presented: Option<(wgpu::TextureView, Group)>,
    overlay: Overlay,
    input: egui_winit::State,
    panel: Panel,
    profiler: Profiler,
    drag: Drag,
    /// Where the tour left the eye. Once it is anywhere else, the user has taken over.
    tour: Option<glam::Vec3>,
    actions: Vec<Action>,
    clock: StepClock,
    resolution: AutoResolution,
    /// When the last frame began, if this one follows straight on from it.
    last_frame: Option<Instant>,
    single_steps: u32,
    settling: u32,
    reload_at: Option<Instant>,
    told_mistake: Option<String>,
    visibility: Visibility,
    fullscreen: bool,
    window: Arc<Window>,
}

impl Viewer {
    pub fn new(window: Arc<Window>, loading: Loading, belongings: Belongings) -> Result<Self> {
        let (gpu, display) = Display::open(&window)?;
        let overlay = Overlay::new(&gpu, display.format());
        let largest_texture = gpu.device.limits().max_texture_dimension_2d as usize;
        let scale = Some(window.scale_factor() as f32);
        let input = egui_winit::State::new(
            overlay.egui.clone(),
            egui::ViewportId::ROOT,
            &window,
            scale,
            None,
            Some(largest_texture),
        );
        let mut blank_settings = loading.settings.clone();
        blank_settings.set(&common::STEPS, crate::settings::Value::Number(0.0));
        let context = Context::new(gpu, belongings.sources.clone());
        let mut viewer = Self {
            settings: loading.settings.clone(),
            stage: Stage::new(context, blank_settings, Box::new(|_, _| Ok(Box::new(Blank))))?,
            loading: Some(loading),
            has_scene: false,
            belongings,
            display,
            presented: None,
            panel: Panel::new(&overlay.egui),
            overlay,
            input,
            profiler: Profiler::default(),
            drag: Drag::None,
            tour: None,
            actions: Vec::new(),
            clock: StepClock::default(),
            resolution: AutoResolution::default(),
            last_frame: None,
            single_steps: 0,
            settling: SETTLING_FRAMES,
            reload_at: None,
            told_mistake: None,
            visibility: Visibility::new(&window),
            fullscreen: window.fullscreen().is_some(),
            window,
        };
        if viewer.gpu().is_software() {
            viewer.tell("no GPU found: drawing in software, at a lower resolution and without multisampling");
        }
        viewer.belongings.sources.warning().into_iter().for_each(|warning| viewer.tell(warning));
        viewer.request_redraw();
        Ok(viewer)
    }

    /// What a viewer on the next device starts with. A file that is being read goes on being read.
    pub fn into_parts(self) -> (Arc<Window>, Loading, Belongings) {
        let loading = self.loading.filter(|loading| !loading.is_tweak);
        (self.window, loading.unwrap_or_else(|| Loading::start(self.settings)), self.belongings)
    }

    pub fn gpu(&self) -> &Gpu {
        &self.stage.context.gpu
    }

    pub fn request_redraw(&self) {
        self.window.request_redraw();
    }

    /// Shows a message in the window and on standard error.
    pub fn tell(&mut self, message: impl Into<String>) {
        let message = message.into();
        output::notice(&message);
        self.panel.tell(message);
        self.settling = SETTLING_FRAMES;
    }

    pub fn shaders_changed(&mut self) {
        self.reload_at = Some(Instant::now() + SAVE_SETTLES);
        self.request_redraw();
    }

    pub fn handle(&mut self, event: &WindowEvent) {
        match event {
            WindowEvent::Occluded(occluded) => self.visibility.occluded = *occluded,
            WindowEvent::DroppedFile(path) => self.actions.push(Action::Open(path.clone())),
            WindowEvent::Resized(size) => {
                self.settings.set_numbers(&common::SIZE, &[size.width as f32, size.height as f32])
            }
            _ => {}
        }
        if self.input.on_window_event(&self.window, event).repaint {
            self.settling = SETTLING_FRAMES;
            self.request_redraw();
        }
    }

    /// Draws a frame if it can. Returns when to call again; `None` means only after an event.
    pub fn redraw(&mut self) -> Result<Option<Instant>> {
        let now = Instant::now();
        let since_last = self.last_frame.take().map(|last| (now - last).as_secs_f32());
        let size: [u32; 2] = self.window.inner_size().into();
        if self.visibility.is_hidden(&self.window) || size.contains(&0) {
            return Ok(Some(now + RETRY));
        }
        self.finish_loading()?;
        if self.reload_at.take_if(|due| *due <= now).is_some() {
            self.reload_shaders();
        }

        let gpu = self.gpu().clone();
        let surface_size = fit(size, 1.0, gpu.device.limits().max_texture_dimension_2d);
        let repaint_delay = self.run_interface(surface_size, surface_size[0] as f32 / size[0] as f32);
        let chosen = self.belongings.dialogs.answer().transpose();
        for action in std::mem::take(&mut self.actions).into_iter().map(Ok).chain(chosen) {
            if let Err(error) = action.and_then(|action| self.perform(action)) {
                self.tell(format!("{error:#}"));
            }
        }
        self.apply_settings();

        let fault = self.belongings.faults.strike();
        let vsync = self.settings.flag(&common::VSYNC);
        let Some((texture, view)) = self.display.acquire(&gpu, &self.window, surface_size, vsync, fault) else {
            return Ok(Some(now + RETRY / 4));
        };
        let paused = self.settings.flag(&common::PAUSED);
        let steps = if paused { 0 } else { self.clock.steps(since_last.unwrap_or(0.0)) };
        let steps = (steps + std::mem::take(&mut self.single_steps)).min(crate::scenes::MAX_STEPS);
        self.belongings.capture.begin_frame();
        let drawn = self.draw(&view, steps, since_last);
        self.window.pre_present_notify();
        gpu.queue.present(texture);
        self.belongings.capture.end_frame().into_iter().for_each(|message| self.tell(message));
        drawn?;
        self.collect_figures(since_last, steps);
        if self.stage.scene.tours() && self.tour.is_some() && self.tour == self.settings.point(&common::EYE) {
            navigation::tour(
                self.stage.camera(),
                if paused { 0.0 } else { since_last.unwrap_or(0.0) },
                &mut self.settings,
            );
            self.tour = self.settings.point(&common::EYE);
        }

        self.settling = self.settling.saturating_sub(1);
        let busy = self.loading.is_some() || self.reload_at.is_some() || self.belongings.capture.is_waiting();
        if !paused || busy || self.settling > 0 || repaint_delay.is_zero() {
            self.last_frame = Some(now);
            self.request_redraw();
            return Ok(None);
        }
        Ok(now.checked_add(repaint_delay))
    }

    /// Returns how long egui can go without another frame.
    fn run_interface(&mut self, surface_size: [u32; 2], shrink: f32) -> Duration {
        let gpu = &self.stage.context.gpu;
        let adapter = format!("{} on {}", gpu.info.name, gpu.info.backend);
        let adapter = if gpu.is_software() { format!("Software adapter: {adapter}") } else { adapter };
        let mut output = self.overlay.egui.run_ui(self.input.take_egui_input(&self.window), |ui| {
            let egui = ui.ctx().clone();
            let picture = egui.content_rect();
            let mut canvas = Canvas { ui, camera: self.stage.camera(), picture, free: self.panel.free_area(picture) };
            self.actions.extend(keys::pressed(&egui));
            self.drag.navigate(&mut canvas, self.stage.scene.as_mut(), &mut self.settings);
            // Labels must use the camera that this frame will be drawn with.
            self.stage.settings.adopt(&self.settings, |setting| !setting.rebuilds);
            canvas.camera = self.stage.camera();
            self.stage.scene.overlay(&mut canvas, &mut self.settings);
            let status = Status {
                scene: self.stage.scene.as_ref(),
                profiler: &self.profiler,
                adapter: &adapter,
                offers_capture: self.belongings.capture.has_button(),
                shader_mistake: self.stage.context.pipelines.mistake(),
                loading: self.loading.as_ref().map(|loading| &loading.progress),
            };
            self.panel.show(&egui, &mut self.settings, &status, &mut self.actions);
        });
        let pixels_per_point = output.pixels_per_point * shrink;
        self.overlay.accept(&self.stage.context.gpu, &mut output, surface_size, pixels_per_point);
        self.input.handle_platform_output(&self.window, output.platform_output);
        output.viewport_output.get(&egui::ViewportId::ROOT).map_or(Duration::MAX, |viewport| viewport.repaint_delay)
    }

    fn apply_settings(&mut self) {
        self.stage.settings.adopt(&self.settings, |setting| !setting.rebuilds);
        if self.loading.is_none() && self.settings.needs_rebuild(&self.stage.settings) {
            self.rebuild();
        }
        let fullscreen = self.settings.flag(&common::FULLSCREEN);
        if std::mem::replace(&mut self.fullscreen, fullscreen) != fullscreen {
            self.window.set_fullscreen(fullscreen.then_some(Fullscreen::Borderless(None)));
        }
        if !self.panel.profiler_open || self.panel.hidden {
            self.stage.timer = None;
        } else if self.stage.timer.is_none() {
            self.stage.timer = Timer::new(self.gpu());
        }
    }

    fn rebuild(&mut self) {
        self.loading.insert(Loading::start(self.settings.clone())).is_tweak = true;
    }

    fn finish_loading(&mut self) -> Result<()> {
        let Some(prepared) = self.loading.as_mut().and_then(|loading| loading.finish(Duration::ZERO)) else {
            return Ok(());
        };
        let Some(loading) = self.loading.take() else { return Ok(()) };
        let wanted = prepared.as_ref().ok().map(|(settings, _)| settings.clone());
        let switched = prepared.and_then(|(settings, builder)| self.switch(settings, builder, loading.is_tweak));
        loading.progress.take_notices().into_iter().for_each(|notice| self.tell(notice));
        match switched {
            // After a loss, the next device loads whatever this one was loading.
            Err(error) if !self.has_scene || self.gpu().is_lost() => {
                self.settings = wanted.unwrap_or(loading.settings);
                return Err(error);
            }
            Err(error) => {
                self.tell(format!("{error:#}"));
                if loading.is_tweak {
                    widgets::keep_refused_paths(&self.overlay.egui, &loading.settings, &self.stage.settings);
                }
                self.settings = self.stage.settings.clone();
            }
            Ok(()) => {
                widgets::forget_refused_paths(&self.overlay.egui);
                self.has_scene = true;
            }
        }
        self.settling = SETTLING_FRAMES;
        Ok(())
    }

    fn switch(&mut self, mut settings: Settings, builder: Builder, is_tweak: bool) -> Result<()> {
        let old_home = self.stage.scene.home();
        let (size, starts_at_home) = (settings.size(&common::SIZE), settings.point(&common::EYE).is_none());
        if is_tweak {
            settings.adopt(&self.settings, |setting| !setting.rebuilds);
        } else if self.gpu().is_software() {
            settings.lighten();
        }
        self.stage.switch(settings, builder)?;
        if !is_tweak {
            if let Some([width, height]) = size.filter(|_| self.has_scene && size != self.settings.size(&common::SIZE))
            {
                _ = self.window.request_inner_size(winit::dpi::PhysicalSize::new(width, height));
            }
            self.settings = self.stage.settings.clone();
            self.tour = self.settings.point(&common::EYE).filter(|_| starts_at_home);
        } else if self.stage.scene.home() != old_home {
            self.actions.push(Action::Home);
        }
        self.drag = Drag::None;
        Ok(())
    }

    fn reload_shaders(&mut self) {
        match self.belongings.shader_folder.as_deref().map(Sources::from_folder) {
            Some(Ok(sources)) if sources != self.belongings.sources => {
                let warning = sources.warning();
                self.belongings.sources = sources.clone();
                self.stage.context.pipelines.reload(sources);
                if self.stage.context.pipelines.mistake().is_none() {
                    self.stage.context.globals.forget_sky();
                    self.tell(warning.unwrap_or_else(|| "reloaded the shaders".to_owned()));
                }
            }
            Some(Err(error)) => self.tell(format!("{error:#}")),
            _ => {}
        }
    }

    fn draw(&mut self, view: &wgpu::TextureView, steps: u32, since_last: Option<f32>) -> Result<()> {
        let size = [view.texture().width(), view.texture().height()];
        let pixels = size[0] as f32 * size[1] as f32;
        let software = self.gpu().is_software();
        let scale = match self.settings.text(&common::RESOLUTION).parse::<f32>() {
            Ok(percent) => percent / 100.0,
            // The last frame before a pause goes idle can take its time.
            Err(_) if self.settings.flag(&common::PAUSED) && self.settling <= 1 => 1.0,
            Err(_) if software => {
                since_last.into_iter().for_each(|seconds| self.resolution.note_frame(seconds, pixels));
                self.resolution.scale(pixels)
            }
            Err(_) => 1.0,
        };
        self.size_picture(size, scale, software)?;

        let picture = &self.stage.targets.picture;
        self.presented.take_if(|presented| presented.0 != *picture);
        let gpu = &self.stage.context.gpu;
        let (_, group) =
            self.presented.get_or_insert_with(|| (picture.clone(), gpu.group("picture", &[Bind::Texture(picture)])));
        self.stage.frame(steps, since_last.unwrap_or(0.0), |frame| {
            self.overlay.upload(frame);
            frame.render_to("window", &[view], None, |pass| {
                pass.draw(&super::present_drawing(), &[group], 3, 1);
                self.overlay.draw(pass);
            });
        })
    }

    fn size_picture(&mut self, window: [u32; 2], scale: f32, economise: bool) -> Result<()> {
        let size = fit(window, scale, self.gpu().device.limits().max_texture_dimension_2d.min(8192));
        self.stage.pixels_per_point = (self.window.scale_factor() as f32 * size[1] as f32 / window[1] as f32).max(0.7);
        self.stage.resize(size, economise)
    }

    fn collect_figures(&mut self, since_last: Option<f32>, steps: u32) {
        since_last.into_iter().for_each(|seconds| self.profiler.note_frame(seconds));
        self.stage.timer.iter_mut().filter_map(Timer::receive).for_each(|times| self.profiler.note_passes(times));
        self.profiler.totals = self.stage.totals().unwrap_or(self.profiler.totals);
        self.profiler.has_timestamps = self.stage.timer.is_some();
        self.profiler.target_bytes = self.stage.targets.bytes();
        if self.panel.profiler_open || log::log_enabled!(log::Level::Debug) {
            self.profiler.device_bytes =
                self.gpu().device.generate_allocator_report().map(|report| report.total_allocated_bytes);
        }
        let mistake = self.stage.context.pipelines.mistake();
        if self.told_mistake != mistake {
            mistake.iter().for_each(output::notice);
            self.told_mistake = mistake;
            self.settling = SETTLING_FRAMES;
        }
        let milliseconds = 1e3 * since_last.unwrap_or(0.0);
        log::debug!(
            "frame: {} triangles, {steps} steps, {milliseconds:.1} ms, {} bytes, {}",
            self.profiler.totals.triangles,
            self.profiler.device_bytes.unwrap_or(0),
            self.settings.command_line()
        );
    }
}
