//! The window: the event loop, and starting again after the device is lost.

mod clock;
mod dialogs;
mod display;
mod faults;
mod gallery;
mod interface;
mod keys;
mod live_shaders;
mod loading;
mod navigation;
mod pacing;
mod panel;
mod profiler;
mod saving;
mod screen;
mod session;
mod viewer;
mod visibility;
mod widgets;

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};
use notify::{RecommendedWatcher, RecursiveMode, Watcher};
use winit::application::ApplicationHandler;
use winit::event::{StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::window::{Window, WindowId};

use crate::options::{SceneOptions, whole_number};
use crate::render::Drawing;
use crate::render::capture::Capture;
use crate::settings::common;
use faults::Faults;
use live_shaders::LiveShaders;
use loading::Loading;
use viewer::{Belongings, Viewer};

#[derive(clap::Args)]
pub struct Options {
    /// Under RenderDoc, capture this frame; the first is 1
    #[arg(long, value_name = "N", value_parser = whole_number(1, 100_000), allow_hyphen_values = true)]
    capture_frame: Option<u32>,
    #[command(flatten)]
    scene: SceneOptions,
}

/// The only event of our own: something in the shader folder changed.
struct ShadersChanged;

struct App {
    proxy: EventLoopProxy<ShadersChanged>,
    /// The folder of the displacement's WGSL, and what watches it.
    function: Option<(std::path::PathBuf, Option<RecommendedWatcher>)>,
    /// What the first viewer starts with.
    waiting: Option<(Loading, Belongings)>,
    viewer: Option<Viewer>,
    /// When the device was lost, within the last few seconds.
    losses: Vec<Instant>,
    outcome: Result<()>,
}

pub fn run(options: &Options) -> Result<()> {
    let mut loading = Loading::start(options.scene.settings()?);
    let shaders = LiveShaders::new(options.scene.shaders.clone())?;
    let capture = Capture::new(options.capture_frame)?;
    // Most mistakes show at once, and are better told without a window flashing up.
    loading.fail_fast(Duration::from_millis(100))?;

    let event_loop = open_event_loop(capture.is_available())?;
    let _watcher = options
        .scene
        .shaders
        .as_deref()
        .map(|folder| watch(folder, RecursiveMode::Recursive, event_loop.create_proxy()))
        .transpose()?;
    let belongings = Belongings { shaders, capture, faults: Faults::from_env(), dialogs: Default::default() };
    let mut app = App {
        waiting: Some((loading, belongings)),
        viewer: None,
        losses: Vec::new(),
        outcome: Ok(()),
        proxy: event_loop.create_proxy(),
        function: None,
    };
    event_loop.run_app(&mut app).context("the connection to the display was lost")?;
    app.outcome
}

/// Copies the picture to the window, which may be larger.
pub fn present_drawing() -> Drawing {
    Drawing::backdrop("present", "window/present.wgsl", "present")
}

fn open_event_loop(under_renderdoc: bool) -> Result<EventLoop<ShadersChanged>> {
    let mut builder = EventLoop::with_user_event();
    #[cfg(target_os = "linux")]
    {
        use winit::platform::x11::EventLoopBuilderExtX11;
        let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        let on_wayland = is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET");
        if on_wayland && under_renderdoc {
            ensure!(is_set("DISPLAY"), "RenderDoc cannot capture on Wayland; enable Xwayland so that DISPLAY is set");
            log::info!("using X11, since RenderDoc cannot capture on Wayland");
            builder.with_x11();
        }
        // winit panics without this library.
        ensure!(
            (on_wayland && !under_renderdoc)
                || !is_set("DISPLAY")
                || xkbcommon_dl::x11::xkbcommon_x11_option().is_some(),
            "libxkbcommon-x11 is missing; install it (Debian and Ubuntu: sudo apt-get install libxkbcommon-x11-0)"
        );
    }
    #[cfg(not(target_os = "linux"))]
    let _ = under_renderdoc;
    builder.build().map_err(|error| {
        log::debug!("{error}");
        anyhow!(
            "cannot open a display; run this in a desktop session (check DISPLAY or WAYLAND_DISPLAY, and that \
             libxcursor1 and libxi6 are installed), or draw without one: patchwave render --out water.png"
        )
    })
}

fn watch(folder: &Path, depth: RecursiveMode, proxy: EventLoopProxy<ShadersChanged>) -> Result<RecommendedWatcher> {
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
        // Our own reading is reported too.
        if event.is_ok_and(|event| !event.kind.is_access()) {
            _ = proxy.send_event(ShadersChanged);
        }
    })?;
    watcher.watch(folder, depth).with_context(|| format!("cannot watch {}", folder.display()))?;
    Ok(watcher)
}

impl App {
    fn open(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let Some((loading, belongings)) = self.waiting.take() else { return Ok(()) };
        let [width, height] = loading.settings.size(&common::SIZE).unwrap_or([1; 2]);
        let attributes = Window::default_attributes().with_title("patchwave");
        // The default size is in points, so that it is not tiny on a dense display.
        let attributes = if format!("{width}x{height}") == common::SIZE.default {
            attributes.with_inner_size(winit::dpi::LogicalSize::new(width, height))
        } else {
            attributes.with_inner_size(winit::dpi::PhysicalSize::new(width, height))
        };
        let window = event_loop.create_window(attributes).context("cannot open a window")?;
        self.viewer = Some(Viewer::new(Arc::new(window), loading, belongings)?);
        Ok(())
    }

    fn redraw(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let Some(viewer) = &mut self.viewer else { return Ok(()) };
        let drawn = viewer.redraw();
        if viewer.gpu().is_lost() {
            return self.recover();
        }
        // Editors replace a file when they save it, so its folder is watched.
        let folder = viewer.function_file().and_then(|file| Some(std::path::absolute(file).ok()?.parent()?.to_owned()));
        if folder.as_ref() != self.function.as_ref().map(|watched| &watched.0) {
            let watcher = |folder: &Path| {
                watch(folder, RecursiveMode::NonRecursive, self.proxy.clone())
                    .inspect_err(|error| viewer.tell(format!("{error:#}")))
            };
            self.function = folder.map(|folder| (folder.clone(), { watcher }(&folder).ok()));
        }
        event_loop.set_control_flow(drawn?.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
        Ok(())
    }

    /// Builds everything again on a new device, keeping the window and the settings.
    fn recover(&mut self) -> Result<()> {
        self.losses.retain(|lost| lost.elapsed() < Duration::from_secs(10));
        self.losses.push(Instant::now());
        ensure!(
            self.losses.len() <= 5,
            "the graphics device keeps being lost; try a lower --budget, or update the driver"
        );
        if let Some(viewer) = self.viewer.take() {
            let (window, loading, belongings) = viewer.into_parts();
            let viewer = self.viewer.insert(Viewer::new(window, loading, belongings)?);
            viewer.tell("the graphics device was lost, and has been started again");
        }
        Ok(())
    }

    fn exit_on_failure(&mut self, event_loop: &ActiveEventLoop, result: Result<()>) {
        if result.is_err() && self.outcome.is_ok() {
            self.outcome = result;
            event_loop.exit();
        }
    }
}

impl ApplicationHandler<ShadersChanged> for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let opened = self.open(event_loop);
        self.exit_on_failure(event_loop, opened);
    }

    fn new_events(&mut self, event_loop: &ActiveEventLoop, cause: StartCause) {
        if let (StartCause::ResumeTimeReached { .. }, Some(viewer)) = (cause, &self.viewer) {
            event_loop.set_control_flow(ControlFlow::Wait);
            viewer.request_redraw();
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, _: ShadersChanged) {
        self.viewer.iter_mut().for_each(Viewer::shaders_changed);
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::RedrawRequested if !event_loop.exiting() => {
                let drawn = self.redraw(event_loop);
                self.exit_on_failure(event_loop, drawn);
            }
            event => self.viewer.iter_mut().for_each(|viewer| viewer.handle(&event)),
        }
    }

    /// The clipboard and the surface must go before the display that they use.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.viewer = None;
    }
}
