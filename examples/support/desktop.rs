//! Running an example on a desktop: in a window, or into a PNG.

use winit::event_loop::EventLoop;

use super::Outcome;
use super::picture::Target;
use super::stage::{Frame, SAMPLES, SIZE, Stage};

pub type Host = Option<EventLoop<()>>;

impl Stage {
    /// Opens a device, and calls `example` with it. Unlike `open`, this works in a browser too.
    pub fn start(name: &'static str, example: fn(Self) -> Outcome) -> Outcome {
        example(Self::open(name)?)
    }

    pub fn open(name: &'static str) -> Outcome<Self> {
        let wants_png = std::env::args().any(|argument| argument == "--png");
        let events = if wants_png { None } else { EventLoop::new().ok() };
        let instance = wgpu::Instance::new(match &events {
            Some(events) => {
                wgpu::InstanceDescriptor::new_with_display_handle_from_env(Box::new(events.owned_display_handle()))
            }
            None => wgpu::InstanceDescriptor::new_without_display_handle_from_env(),
        });
        pollster::block_on(Self::on(instance, name, events))
    }

    /// Calls `draw` for each frame of a window. With no display, or with `--png`, it saves one frame instead.
    pub fn run(self, draw: impl FnMut(&mut Frame) -> Outcome) -> Outcome {
        self.run_for(1, draw)
    }

    /// The same, but what is saved is the last of so many `frames`.
    pub fn run_for(mut self, frames: u32, mut draw: impl FnMut(&mut Frame) -> Outcome) -> Outcome {
        if let Some(events) = self.host.take() {
            return super::window::run(events, &self, &mut draw);
        }
        let (target, path) = (Target::new(&self.device, SIZE, SAMPLES), format!("{}.png", self.name));
        let mut frame = self.frame(&target, 0.0);
        draw(&mut frame)?;
        let held = || self.device.generate_allocator_report().map(|report| report.total_allocated_bytes);
        let mut most_held = held();
        for number in 1..frames {
            let before = std::mem::replace(&mut frame, self.frame(&target, number as f32 / 60.0));
            self.queue.submit([before.encoder.finish()]);
            self.device.poll(wgpu::PollType::wait_indefinitely())?;
            draw(&mut frame)?;
            most_held = most_held.max(held());
        }
        target.save(&self.device, &self.queue, frame.encoder, &path)?;
        println!("wrote {path}");
        most_held.inspect(|bytes| println!("held at most {} MiB on the GPU", bytes.div_ceil(1 << 20)));
        Ok(())
    }
}
