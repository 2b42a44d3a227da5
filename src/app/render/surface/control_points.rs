//! Dots at the control points of one of the library's surfaces.

use super::Surface;
use crate::render::{Bind, Drawing, Gpu, Group, RenderPass};
use crate::settings::common::CONTROL_POINTS;

pub struct ControlPoints {
    count: u32,
    group: Group,
}

impl ControlPoints {
    /// `spacing` is about how far apart they are.
    pub fn new(gpu: &Gpu, count: u32, spacing: f32) -> Self {
        let uniform = gpu.uniform::<[f32; 4]>("control spacing");
        gpu.write(&uniform, &[spacing; 4]);
        Self { count, group: gpu.group("control points", &[Bind::Uniform(&uniform)]) }
    }

    pub fn draw(&self, pass: &mut RenderPass, surface: &Surface) {
        self.draw_of(pass, surface, self.count, 0..1);
    }

    /// For these `copies` of a shape that has `count` points.
    pub fn draw_of(&self, pass: &mut RenderPass, surface: &Surface, count: u32, copies: std::ops::Range<u32>) {
        if pass.settings.flag(&CONTROL_POINTS) {
            let shader = surface.shader("control points", "render/control_points.wgsl", "point_vertex");
            let groups = [&self.group, &surface.drawing_group()];
            pass.select(&Drawing::new(shader, "point_fragment").translucent(), &groups);
            pass.raw.draw(0..6 * count, copies);
        }
    }
}
