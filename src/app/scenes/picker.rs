//! What lies under the pointer, by the world's ray queries.

use patchwave::{Hit, Queries, Ray};

use crate::render::{self, Context, Frame, Gpu, Surface};

/// It serves one surface.
pub struct Picker {
    pub queries: Queries,
    gpu: Gpu,
    dragged: Option<Ray>,
    /// The newest cast that has been answered. Zero before the first.
    answered: u64,
}

pub fn endless(ray: render::Ray) -> Ray {
    Ray::new(ray.origin.into(), ray.direction.normalize().into())
}

impl Picker {
    pub fn new(context: &Context) -> Self {
        Self { queries: Queries::new(&context.surfaces, 1), gpu: context.gpu.clone(), dragged: None, answered: 0 }
    }

    /// The first cast compiles its kernels, and the pointer's arrival is a better time for that than a press.
    pub fn hover(&mut self, surface: &mut Surface, ray: Option<Ray>) {
        if let Some(ray) = ray.filter(|_| self.answered == 0) {
            self.press(surface, ray);
        }
    }

    /// Waits for the GPU, since a press must know at once whose it is.
    pub fn press(&mut self, surface: &mut Surface, ray: Ray) -> Option<Hit> {
        let mut answers = surface.cast_and_wait(&self.gpu, &mut self.queries, &[ray])?;
        self.answered = answers.number;
        answers.hits.pop()?
    }

    pub fn drag(&mut self, ray: Option<Ray>) {
        self.dragged = ray;
    }

    /// Casts a drag's ray. If an earlier one has just come back, even after the release, it returns its hit or miss.
    pub fn follow(&mut self, surface: &mut Surface, frame: &mut Frame) -> Option<Option<Hit>> {
        if let Some(ray) = self.dragged {
            surface.cast(frame, &mut self.queries, &[ray]);
        }
        let answers = self.queries.answers().filter(|answers| answers.number > self.answered)?;
        self.answered = answers.number;
        answers.hits.first().copied()
    }

    /// The same, for what must stop at the release.
    pub fn follow_while_held(&mut self, surface: &mut Surface, frame: &mut Frame) -> Option<Option<Hit>> {
        self.follow(surface, frame).filter(|_| self.dragged.is_some())
    }
}
