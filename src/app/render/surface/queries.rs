//! Rays against a surface's world.

use patchwave::{Detail, Hit, Queries, Ray};

use super::Surface;
use crate::render::{Frame, Gpu};

impl Surface {
    /// A failure shows at the end of the frame.
    pub fn cast(&mut self, frame: &mut Frame, queries: &mut Queries, rays: &[Ray]) {
        if let Err(error) = self.views.world.cast(frame.encoder, queries, rays) {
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

    /// For a press, which must know at once whose it is. Waits for the GPU.
    pub fn pick(&mut self, gpu: &Gpu, queries: &mut Queries, ray: Ray) -> Option<Hit> {
        let mut encoder = gpu.encoder("pick");
        self.views.world.cast(&mut encoder, queries, &[ray]).ok()?;
        gpu.queue.submit([encoder.finish()]);
        queries.read_answers().ok()?.hits.pop()?
    }
}
