//! One window on one device: the order of things in each of its frames.

mod actions;
mod files;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use winit::event::WindowEvent;
use winit::window::Window;

use super::dialogs::Dialogs;
use super::faults::Faults;
use super::interface::Interface;
use super::keys::Action;
use super::live_shaders::LiveShaders;
use super::loading::Loading;
use super::pacing::Pacing;
use super::screen::Screen;
use super::session::{Arrival, Session};
use super::widgets;
use crate::render::capture::Capture;
use crate::render::{Context, Gpu, Surface, Timer};
use crate::settings::common;

/// How soon to look again while the window cannot be drawn in.
const RETRY: Duration = Duration::from_millis(200);

/// What survives the loss of a device.
pub struct Belongings {
    pub shaders: LiveShaders,
    pub capture: Capture,
    pub faults: Faults,
    pub dialogs: Dialogs,
}

/// The fields are dropped in order, and the window must be the last to go.
pub struct Viewer {
    session: Session,
    interface: Interface,
    pacing: Pacing,
    /// The file that holds this scene's edited cage, until the user saves that.
    backup: Option<PathBuf>,
    belongings: Belongings,
    screen: Screen,
}

impl Viewer {
    pub fn new(window: Arc<Window>, loading: Loading, belongings: Belongings) -> Result<Self> {
        let (gpu, screen) = Screen::open(window)?;
        let mut viewer = Self {
            interface: Interface::new(&gpu, &screen),
            session: Session::new(Context::new(gpu, belongings.shaders.sources.clone()), loading)?,
            pacing: Pacing::default(),
            backup: None,
            belongings,
            screen,
        };
        if viewer.gpu().is_software() {
            viewer.tell("no GPU found: drawing in software, at a lower resolution and without multisampling");
        }
        viewer.request_redraw();
        Ok(viewer)
    }

    /// What a viewer on the next device starts with.
    pub fn into_parts(self) -> (Arc<Window>, Loading, Belongings) {
        (Arc::clone(&self.screen.window), self.session.into_loading(), self.belongings)
    }

    pub fn gpu(&self) -> &Gpu {
        &self.session.stage.context.gpu
    }

    pub fn request_redraw(&self) {
        self.screen.window.request_redraw();
    }

    /// Shows a message in the window and on standard error.
    pub fn tell(&mut self, message: impl Into<String>) {
        let message = message.into();
        crate::output::notice(&message);
        self.interface.panel.tell(message);
        self.pacing.wake();
    }

    pub fn shaders_changed(&mut self) {
        self.belongings.shaders.note_change();
        self.request_redraw();
    }

    pub fn handle(&mut self, event: &WindowEvent) {
        match event {
            WindowEvent::Occluded(occluded) => self.screen.visibility.occluded = *occluded,
            WindowEvent::DroppedFile(path) => self.interface.actions.push(Action::Open(path.clone())),
            WindowEvent::Resized(size) => {
                self.session.settings.set_numbers(&common::SIZE, &[size.width as f32, size.height as f32])
            }
            _ => {}
        }
        if self.interface.input.on_window_event(&self.screen.window, event).repaint {
            self.pacing.wake();
            self.request_redraw();
        }
    }

    pub fn function_file(&self) -> Option<&std::path::Path> {
        self.session.function_file()
    }

    /// Draws a frame if it can. Returns when to call again; `None` means only after an event.
    pub fn redraw(&mut self) -> Result<Option<Instant>> {
        let (now, gpu) = (self.pacing.begin_frame(), self.gpu().clone());
        let Some(size) = self.screen.drawable_size(&gpu) else { return Ok(Some(now + RETRY)) };
        self.finish_loading()?;
        let reloaded = self.belongings.shaders.reload_if_due(&self.session.stage.context);
        reloaded.into_iter().for_each(|message| self.tell(message));
        if !self.belongings.shaders.is_waiting() {
            self.session.follow_function();
        }

        let offers_capture = self.belongings.capture.has_button();
        let repaint_delay = self.interface.run(&mut self.session, &self.screen.window, size, offers_capture);
        let chosen = self.belongings.dialogs.answer().transpose();
        for action in std::mem::take(&mut self.interface.actions).into_iter().map(Ok).chain(chosen) {
            if let Err(error) = action.and_then(|action| self.perform(action)) {
                self.tell(format!("{error:#}"));
            }
        }
        self.apply_settings();

        let fault = self.belongings.faults.strike();
        let Some((texture, view)) = self.screen.acquire(&gpu, size, self.session.settings.flag(&common::VSYNC), fault)
        else {
            return Ok(Some(now + RETRY / 4));
        };
        let paused = self.session.settings.flag(&common::PAUSED);
        let steps = self.pacing.steps(paused);
        self.belongings.capture.begin_frame();
        let drawn = self.draw(&view, steps);
        self.screen.window.pre_present_notify();
        gpu.queue.present(texture);
        self.belongings.capture.end_frame().into_iter().for_each(|message| self.tell(message));
        drawn?;
        if let Err(error) = self.back_up_cage() {
            self.tell(format!("your edits to the cage are not saved: {error:#}"));
        }

        self.interface.note_frame(&mut self.session, self.pacing.since_last, steps);
        if self.belongings.shaders.tell_new_mistake(&self.session.stage.context) {
            self.pacing.wake();
        }
        self.session.tour(if paused { 0.0 } else { self.pacing.since_last.unwrap_or(0.0) });
        self.session.new_failure().into_iter().for_each(|why| self.tell(why));
        let is_streaming =
            self.session.stage.scene.surfaces().iter().filter_map(Surface::tiles).any(|tiles| tiles.wanted > 0);
        let is_loading = is_streaming || self.session.is_loading();
        let busy = is_loading || self.belongings.shaders.is_waiting() || self.belongings.capture.is_waiting();
        if self.pacing.end_frame(now, !paused || busy || repaint_delay.is_zero()) {
            self.request_redraw();
            return Ok(None);
        }
        Ok(now.checked_add(repaint_delay))
    }

    fn finish_loading(&mut self) -> Result<()> {
        let Some((arrival, notices)) = self.session.finish_loading()? else { return Ok(()) };
        notices.into_iter().for_each(|notice| self.tell(notice));
        match arrival {
            Arrival::Scene { new_size } => {
                self.interface.start_afresh();
                if let Some(path) = self.backup.take() {
                    self.tell(format!("the cage that you edited is in {}", path.display()));
                }
                if let Some([width, height]) = new_size {
                    _ = self.screen.window.request_inner_size(winit::dpi::PhysicalSize::new(width, height));
                }
            }
            Arrival::Failure { error, tweaked } => {
                if let Some(tried) = tweaked {
                    widgets::keep_refused_paths(&self.interface.overlay.egui, &tried, &self.session.settings);
                }
                self.tell(format!("{error:#}"));
            }
        }
        self.pacing.wake();
        Ok(())
    }

    fn apply_settings(&mut self) {
        self.session.apply_settings();
        self.screen.set_fullscreen(self.session.settings.flag(&common::FULLSCREEN));
        let stage = &mut self.session.stage;
        if !self.interface.panel.profiler_open || self.interface.panel.hidden {
            stage.timer = None;
        } else if stage.timer.is_none() {
            stage.timer = Timer::new(&stage.context.gpu);
        }
    }

    fn draw(&mut self, view: &wgpu::TextureView, steps: u32) -> Result<()> {
        let (size, software) = ([view.texture().width(), view.texture().height()], self.gpu().is_software());
        let scale = self.pacing.picture_scale(&self.session.settings, size, software);
        let (stage, overlay) = (&mut self.session.stage, &mut self.interface.overlay);
        self.screen.size_picture(stage, size, scale, software)?;
        let picture = self.screen.picture_group(stage);
        stage.frame(steps, self.pacing.since_last.unwrap_or(0.0), |frame| {
            overlay.upload(frame);
            frame.render_to("window", &[view], None, |pass| {
                pass.draw(&super::present_drawing(), &[picture], 3, 1);
                overlay.draw(pass);
            });
        })
    }
}
