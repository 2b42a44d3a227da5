//! Rays against a surface's world.

use patchwave::{Answers, Detail, Queries, Ray};

use super::Surface;
use crate::render::{Frame, Gpu};

impl Surface {
    /// A failure shows at the end of the frame.
    pub fn cast(&mut self, frame: &mut Frame, queries: &mut Queries, rays: &[Ray]) {
        if let Err(error) = self.views.world.cast(frame.encoder, queries, rays) {
            frame.context.gpu.fail(error.to_string());
        }
    }

    /// The same for the first `count` rays that a kernel wrote.
    pub fn cast_buffer(&mut self, frame: &mut Frame, queries: &mut Queries, rays: &wgpu::Buffer, count: u32) {
        if let Err(error) = self.views.world.cast_buffer(frame.encoder, queries, rays, count) {
            frame.context.gpu.fail(error.to_string());
        }
    }

    /// Compiles what a cast needs, so that the first is no hitch.
    pub fn warm_up_queries(&mut self, gpu: &Gpu) {
        match self.views.world.warm_up(&[], Detail::Error(1.0), None) {
            Ok(warm_up) => warm_up.compile(),
            Err(error) => gpu.fail(error.to_string()),
        }
    }

    pub fn cast_and_wait(&mut self, gpu: &Gpu, queries: &mut Queries, rays: &[Ray]) -> Option<Answers> {
        let mut encoder = gpu.encoder("pick");
        self.views.world.cast(&mut encoder, queries, rays).ok()?;
        gpu.queue.submit([encoder.finish()]);
        queries.read_answers().ok()
    }
}
