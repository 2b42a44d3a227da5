//! Showing an example in a window.

use std::sync::Arc;
use std::time::Instant;

use glam::{Vec2, vec2};
use wgpu::CurrentSurfaceTexture as Next;
use winit::application::ApplicationHandler;
use winit::event::{ElementState, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::keyboard::NamedKey;
use winit::window::{Window, WindowId};

use super::Outcome;
use super::picture::Target;
use super::stage::{Frame, SAMPLES, SIZE, Stage};

type Draw<'a> = &'a mut dyn FnMut(&mut Frame) -> Outcome;

pub fn run<'a>(events: EventLoop<()>, stage: &'a Stage, draw: Draw<'a>) -> Outcome {
    let mut show =
        Show { stage, draw, start: Instant::now(), pointer: Vec2::ZERO, click: None, screen: None, outcome: Ok(()) };
    events.run_app(&mut show)?;
    show.outcome
}

struct Show<'a> {
    stage: &'a Stage,
    draw: Draw<'a>,
    start: Instant,
    /// In pixels.
    pointer: Vec2,
    click: Option<Vec2>,
    screen: Option<Screen>,
    outcome: Outcome,
}

struct Screen {
    window: Arc<Window>,
    surface: wgpu::Surface<'static>,
    /// Dropped when it no longer fits the window.
    fitted: Option<(Target, wgpu::util::TextureBlitter)>,
}

impl Show<'_> {
    fn open(&mut self, events: &ActiveEventLoop) -> Outcome {
        let size = winit::dpi::LogicalSize::<u32>::from(SIZE);
        let window = Arc::new(
            events.create_window(Window::default_attributes().with_title(self.stage.name).with_inner_size(size))?,
        );
        self.screen =
            Some(Screen { surface: self.stage.instance.create_surface(window.clone())?, window, fitted: None });
        Ok(())
    }

    fn redraw(&mut self) -> Outcome {
        let (Stage { device, queue, adapter, .. }, Some(screen)) = (self.stage, &mut self.screen) else {
            return Ok(());
        };
        screen.window.request_redraw();
        let most = device.limits().max_texture_dimension_2d;
        let size = <[u32; 2]>::from(screen.window.inner_size()).map(|side| side.clamp(1, most));
        let (target, blitter) = match &screen.fitted {
            Some(fitted) if fitted.0.size == size => fitted,
            _ => {
                let mut config = screen
                    .surface
                    .get_default_config(adapter, size[0], size[1])
                    .ok_or("the GPU cannot draw to this window")?;
                let formats = screen.surface.get_capabilities(adapter).formats;
                config.format = formats.into_iter().find(wgpu::TextureFormat::is_srgb).unwrap_or(config.format);
                config.present_mode = wgpu::PresentMode::AutoVsync;
                screen.surface.configure(device, &config);
                screen.fitted.insert((
                    Target::new(device, size, SAMPLES),
                    wgpu::util::TextureBlitter::new(device, config.format),
                ))
            }
        };
        let next = screen.surface.get_current_texture();
        let is_suboptimal = matches!(next, Next::Suboptimal(_));
        let (Next::Success(next) | Next::Suboptimal(next)) = next else {
            screen.fitted = None;
            return Ok(());
        };
        let mut frame = self.stage.frame(target, self.start.elapsed().as_secs_f32());
        frame.click =
            self.click.take().map(|at| (2.0 * at / vec2(size[0] as f32, size[1] as f32) - 1.0) * vec2(1.0, -1.0));
        (self.draw)(&mut frame)?;
        blitter.copy(device, &mut frame.encoder, &target.colour, &next.texture.create_view(&Default::default()));
        queue.submit([frame.encoder.finish()]);
        queue.present(next);
        if is_suboptimal {
            screen.fitted = None;
        }
        Ok(())
    }

    fn stop_on_error(&mut self, events: &ActiveEventLoop, outcome: Outcome) {
        if outcome.is_err() {
            self.outcome = outcome;
            events.exit();
        }
    }
}

impl ApplicationHandler for Show<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let outcome = self.open(events);
        self.stop_on_error(events, outcome);
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::KeyboardInput { event, .. } if event.logical_key == NamedKey::Escape => events.exit(),
            WindowEvent::CursorMoved { position, .. } => self.pointer = vec2(position.x as f32, position.y as f32),
            WindowEvent::MouseInput { state: ElementState::Pressed, .. } => self.click = Some(self.pointer),
            WindowEvent::RedrawRequested => {
                let outcome = self.redraw();
                self.stop_on_error(events, outcome);
            }
            _ => {}
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.screen = None;
    }
}
