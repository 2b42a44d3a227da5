//! The ground under a moving camera, by the world's height queries.

use std::cell::Cell;

use glam::{Vec2, Vec3, Vec3Swizzles};
use patchwave::{Queries, Ray};

use crate::render::{Context, Frame, Surface};

/// An answer comes a frame or two late, so the rays are cast from where the eye will be after up to so many steps.
const STEPS_AHEAD: u32 = 3;

pub struct Footing {
    queries: Queries,
    /// Nothing is cast until a camera has asked.
    is_wanted: Cell<bool>,
    stood: Option<Vec3>,
    /// The length of the eye's last step over the ground.
    stride: f32,
    ground: Vec<Vec3>,
}

impl Footing {
    pub fn new(context: &Context) -> Self {
        let queries = Queries::new(&context.surfaces, STEPS_AHEAD + 1);
        Self { queries, is_wanted: Cell::new(false), stood: None, stride: 0.0, ground: Vec::new() }
    }

    /// `ray_at` gives the ray that finds the ground for an eye.
    pub fn follow(&mut self, surface: &mut Surface, frame: &mut Frame, ray_at: impl Fn(Vec3) -> Ray) {
        let hits = self.queries.answers().into_iter().flat_map(|answers| answers.hits.iter().flatten());
        self.ground = hits.map(|hit| hit.position.into()).collect();
        let eye = frame.camera.eye;
        if self.is_wanted.get() && self.stood != Some(eye) {
            let step = (eye - self.stood.replace(eye).unwrap_or(eye)).with_y(0.0);
            let rays: Vec<_> = (0..=STEPS_AHEAD).map(|steps| ray_at(eye + steps as f32 * step)).collect();
            surface.cast(frame, &mut self.queries, &rays);
            self.stride = step.length();
        }
    }

    /// Makes the next frame cast again, once the ground has changed.
    pub fn forget(&mut self) {
        self.stood = None;
    }

    /// The ground's height, if it is known within `reach` of (x, z), or within a step.
    pub fn height_near(&self, place: Vec2, reach: f32) -> Option<f32> {
        self.is_wanted.set(true);
        let away = |ground: &Vec3| ground.xz().distance(place);
        let nearest = self.ground.iter().min_by(|a, b| away(a).total_cmp(&away(b)))?;
        (away(nearest) <= reach.max(self.stride)).then_some(nearest.y)
    }
}
