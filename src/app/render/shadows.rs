//! Cascaded shadow maps for the sun.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec3, Vec4};
use patchwave::View;

use super::{Bind, Drawing, Frame, Gpu, Group, RenderPass, Shader, Slotted, Surface};
use crate::settings::{Kind, Section, Setting};

pub const CASCADES: Setting = Setting::new("cascades", "Show shadow cascades", Kind::Flag, "false")
    .help("Tint the three cascades, and show their maps")
    .section(Section::View);

/// `Cascades` in `shaders/render/shadows.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Uniform {
    view_projection: [Mat4; 3],
    texel: [f32; 3],
    tinted: u32,
}

pub struct Shadows {
    /// A box around everything that casts a shadow.
    pub bounds: [Vec3; 2],
    /// How much wider each cascade is than the one before.
    ratio: f32,
    /// How far ahead the cascades are centred, if not on the nearest of `bounds`.
    focus: Option<f32>,
    maps: wgpu::TextureView,
    uniform: wgpu::Buffer,
    views: wgpu::Buffer,
    casting: Group,
    /// The views that `cast_still` last drew.
    drawn: Option<[Mat4; 3]>,
    /// Bind group 3 for shaders that include `render/shadows.wgsl`.
    pub group: Group,
}

impl Shadows {
    pub fn new(gpu: &Gpu, bounds: [Vec3; 2], ratio: f32) -> Self {
        let side = gpu.map_side(1536);
        let maps = gpu.texture(
            "shadow cascades",
            [3 * side, side],
            super::DEPTH_FORMAT,
            wgpu::TextureUsages::RENDER_ATTACHMENT,
        );
        let (uniform, views) = (gpu.uniform::<Uniform>("cascades"), gpu.slots("cascade views", 3));
        let group = gpu
            .group("shadows", &[Bind::Uniform(&uniform), Bind::Texture(&maps), Bind::Compare(&gpu.shadow_sampler())]);
        Self {
            bounds,
            ratio,
            focus: None,
            drawn: None,
            casting: gpu.group("cascade view", &[Bind::Slot(&views)]),
            maps,
            uniform,
            views,
            group,
        }
    }

    /// Narrows the cascades to what lies `distance` ahead, for relief that is seen from close by. Their widths
    /// change in steps, and otherwise hold still.
    pub fn close_in(&mut self, distance: f32, least_ratio: f32) {
        let steps = (0.2 * self.bounds[0].distance(self.bounds[1]) / distance).log2().floor().clamp(0.0, 12.0);
        self.ratio = least_ratio.max((0.5 * steps).exp2());
        self.focus = Some(distance).filter(|_| self.ratio > least_ratio);
    }

    /// Narrows `bounds` to the part of a vast scene that is around the `eye`. The first cascade reaches `near` or more,
    /// and the last further than a shadow's length can be told. They change in steps, and otherwise hold still.
    pub fn surround(&mut self, eye: Vec3, near: f32) {
        let ([low, high], near) = (self.bounds, near.log2().ceil().exp2());
        let far = (2.0 * (near * (high - low).max_element()).sqrt()).log2().ceil().exp2();
        let middle = (eye.clamp(low, high) / (0.25 * far)).round() * 0.25 * far;
        self.bounds = [low.max(middle - far).with_y(low.y), high.min(middle + far).with_y(high.y)];
        self.ratio = (0.5 * self.bounds[0].distance(self.bounds[1]) / near).sqrt().max(2.0);
    }

    /// How far from a point its test can look: the lift off the surface, and the filter.
    pub fn reach(&self) -> f32 {
        4.0 * fit(self.bounds, 1.0, self.side(), Vec3::Y, Vec3::ZERO, Vec3::ZERO).1
    }

    fn side(&self) -> f32 {
        self.maps.texture().height() as f32
    }

    /// Writes the cascades' views for this frame, and returns them.
    fn aim(&self, frame: &Frame) -> [Mat4; 3] {
        let fitted = [0, 1, 2].map(|cascade| {
            let (eye, forward) = (frame.camera.eye, frame.camera.axes()[2]);
            let (eye, forward) = self.focus.map_or((eye, forward), |ahead| (eye + ahead * forward, Vec3::ZERO));
            fit(self.bounds, self.ratio.powi(cascade - 2), self.side(), frame.sun, eye, forward)
        });
        let (gpu, view_projection) = (&frame.context.gpu, fitted.map(|cascade| cascade.0));
        gpu.write_slots(&self.views, &view_projection);
        let tinted = frame.settings.flag(&CASCADES).into();
        gpu.write(&self.uniform, &Uniform { view_projection, texel: fitted.map(|cascade| cascade.1), tinted });
        view_projection
    }

    /// Returns bind group 3 for its view.
    fn enter(&self, pass: &mut RenderPass, cascade: u32) -> Group {
        pass.raw.set_viewport(cascade as f32 * self.side(), 0.0, self.side(), self.side(), 0.0, 1.0);
        self.casting.at_slot(cascade)
    }

    /// Draws the maps. `casters` is called for each cascade, with bind group 3 for its view.
    pub fn cast(&self, frame: &mut Frame, casters: impl Fn(&mut RenderPass, &Group)) {
        if frame.is_plain() {
            return;
        }
        self.aim(frame);
        frame.render_to("shadow cascades", &[], Some(&self.maps), |pass| {
            for cascade in 0..3 {
                let view = self.enter(pass, cascade);
                casters(pass, &view);
            }
        });
    }

    /// For a world that stands still. Each cascade has the detail of its own texels, and is drawn only when it moves.
    pub fn cast_still(&mut self, frame: &mut Frame, surface: &mut Surface) {
        if frame.is_plain() {
            return;
        }
        let views = self.aim(frame);
        let drawn = self.drawn.replace(views);
        for cascade in (0..3).filter(|&k| drawn.is_none_or(|drawn| drawn[k] != views[k])) {
            surface.encode_light(frame, &View::new(views[cascade].to_cols_array_2d(), [self.side() as u32; 2]));
            frame.render_depth_over("shadow cascade", &self.maps, |pass| {
                let view = self.enter(pass, cascade as u32);
                let blank = Drawing::depth_only(Shader::new("blank cascade", "render/screen.wgsl", "whole_screen"));
                pass.draw(&Drawing { depth_compare: wgpu::CompareFunction::Always, ..blank }, &[], 3, 1);
                surface.draw_light(pass, &view);
            });
        }
    }

    pub fn show_maps(&self, pass: &mut RenderPass) {
        if pass.settings.flag(&CASCADES) && !pass.is_plain() {
            let drawing =
                Drawing::new(Shader::new("shadow maps", "render/shadow_maps.wgsl", "map_vertex"), "map_fragment");
            pass.draw_with_last_group(&drawing, &self.group, 6);
        }
    }
}

/// The view and texel width of a cascade that is `share` as wide as the whole scene.
///
/// Its width never changes, and it moves only by whole texels, so shadows do not shimmer.
fn fit([low, high]: [Vec3; 2], share: f32, side: f32, sun: Vec3, eye: Vec3, forward: Vec3) -> (Mat4, f32) {
    let (middle, reach) = (low.midpoint(high), 0.52 * low.distance(high));
    let radius = share * reach;
    let ahead = eye + forward * (eye.distance(eye.clamp(low, high)) + 0.75 * radius);
    let across = Vec3::Y.cross(sun).normalize_or(Vec3::X);
    let texel = 2.0 * radius / side;
    let row = |axis: Vec3| {
        let offset = axis.dot(ahead - middle).max(radius - reach).min(reach - radius);
        axis.extend(-axis.dot(middle) - (offset / texel).round() * texel) / radius
    };
    let depth = sun.extend(reach - sun.dot(middle)) / (2.0 * reach);
    (Mat4::from_cols(row(across), row(sun.cross(across)), depth, Vec4::W).transpose(), texel)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_keeps_its_place_within_a_texel_as_the_camera_moves() {
        let (bounds, sun) = ([Vec3::ZERO, Vec3::new(90.0, 9.0, 70.0)], Vec3::new(0.6, 0.48, 0.64));
        let texels = [0.0, 0.37, 5.1].map(|moved: f32| {
            let view = fit(
                bounds,
                0.1,
                512.0,
                sun,
                Vec3::new(30.0 + moved, 5.0, 30.0),
                Vec3::new(moved.cos(), 0.0, moved.sin()),
            )
            .0;
            view.project_point3(Vec3::new(33.0, 2.0, 31.0)).truncate() * 256.0
        });
        for moved in [texels[1] - texels[0], texels[2] - texels[0]] {
            assert!(moved.length() > 1.0 && moved.distance(moved.round()) < 0.01, "{moved}");
        }
    }
}
