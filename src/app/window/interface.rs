//! The user's side of a frame: input goes in, and the panel, changed settings and actions come out.

use std::time::Duration;

use winit::window::Window;

use super::keys::{self, Action};
use super::navigation::Drag;
use super::panel::{Panel, Status};
use super::profiler::Profiler;
use super::screen::Screen;
use super::session::Session;
use super::widgets;
use crate::render::{Gpu, Overlay, Timer};
use crate::scenes::Canvas;
use crate::stage::Totals;

pub struct Interface {
    pub overlay: Overlay,
    pub input: egui_winit::State,
    pub panel: Panel,
    /// Asked for, and not yet carried out.
    pub actions: Vec<Action>,
    profiler: Profiler,
    drag: Drag,
}

impl Interface {
    pub fn new(gpu: &Gpu, screen: &Screen) -> Self {
        let overlay = Overlay::new(gpu, screen.display.format());
        let largest_texture = Some(gpu.device.limits().max_texture_dimension_2d as usize);
        let (egui, scale) = (overlay.egui.clone(), Some(screen.window.scale_factor() as f32));
        let input = egui_winit::State::new(egui, egui::ViewportId::ROOT, &screen.window, scale, None, largest_texture);
        let panel = Panel::new(&overlay.egui);
        Self { overlay, input, panel, actions: Vec::new(), profiler: Profiler::default(), drag: Drag::None }
    }

    /// Forgets what belonged to the last scene.
    pub fn start_afresh(&mut self) {
        self.drag = Drag::None;
        widgets::forget_refused_paths(&self.overlay.egui);
    }

    /// `size` is the surface's. Returns how long egui can go without another frame.
    pub fn run(&mut self, session: &mut Session, window: &Window, size: [u32; 2], offers_capture: bool) -> Duration {
        let gpu = &session.stage.context.gpu;
        let adapter = format!("{} on {}", gpu.info.name, gpu.info.backend);
        let adapter = if gpu.is_software() { format!("Software adapter: {adapter}") } else { adapter };
        let shrink = size[0] as f32 / window.inner_size().width.max(1) as f32;
        let mut output = self.overlay.egui.run_ui(self.input.take_egui_input(window), |ui| {
            let egui = ui.ctx().clone();
            let picture = egui.content_rect();
            let mut canvas =
                Canvas { ui, camera: session.stage.camera(), picture, free: self.panel.free_area(picture) };
            self.actions.extend(keys::pressed(&egui));
            self.drag.navigate(&mut canvas, session.stage.scene.as_mut(), &mut session.settings);
            // Labels must use the camera that this frame will be drawn with.
            session.pass_on_settings();
            canvas.camera = session.stage.camera();
            session.stage.scene.overlay(&mut canvas, &mut session.settings);
            let status = Status {
                scene: session.stage.scene.as_ref(),
                profiler: &self.profiler,
                adapter: &adapter,
                offers_capture,
                shader_mistake: session.stage.context.pipelines.mistake(),
                loading: session.loading.as_ref().map(|loading| &loading.progress),
            };
            self.panel.show(&egui, &mut session.settings, &status, &mut self.actions);
        });
        let pixels_per_point = output.pixels_per_point * shrink;
        self.overlay.accept(&session.stage.context.gpu, &mut output, size, pixels_per_point);
        self.input.handle_platform_output(window, output.platform_output);
        output.viewport_output.get(&egui::ViewportId::ROOT).map_or(Duration::MAX, |viewport| viewport.repaint_delay)
    }

    /// Gathers the figures of the frame that was just drawn.
    pub fn note_frame(&mut self, session: &mut Session, seconds: Option<f32>, steps: u32) {
        let (profiler, stage) = (&mut self.profiler, &mut session.stage);
        seconds.into_iter().for_each(|seconds| profiler.note_frame(seconds));
        stage.timer.iter_mut().filter_map(Timer::receive).for_each(|times| profiler.note_passes(times));
        profiler.totals = Totals::newest(stage).unwrap_or(profiler.totals);
        profiler.has_timestamps = stage.timer.is_some();
        (profiler.target_bytes, profiler.pixels) = (stage.targets.bytes(), stage.targets.size.iter().product());
        if self.panel.profiler_open || log::log_enabled!(log::Level::Debug) {
            let report = stage.context.gpu.device.generate_allocator_report();
            profiler.device_bytes = report.map(|report| report.total_allocated_bytes);
        }
        log::debug!(
            "frame: {} triangles, {steps} steps, {:.1} ms, {} bytes, {}",
            profiler.totals.triangles,
            1e3 * seconds.unwrap_or(0.0),
            profiler.device_bytes.unwrap_or(0),
            session.settings.command_line()
        );
    }
}
