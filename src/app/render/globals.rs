//! Bind group 0, which every shader has: the camera, the detail rule and the sky.

use std::cell::Cell;

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec2, Vec3, Vec4};
use wgpu::{TextureFormat, TextureUsages};

use super::{Bind, Camera, Drawing, Frame, Gpu, Group, Tile};
use crate::settings::{Settings, common};

/// `Frame` in `shaders/render/frame.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct FrameUniform {
    view_projection: Mat4,
    ray_axes: [Vec4; 3],
    eye: Vec3,
    time: f32,
    sun: Vec3,
    line_width: f32,
    sunlight: Vec3,
    intensity: f32,
    skylight: Vec3,
    partition: u32,
    size: Vec2,
    factor: f32,
    level: f32,
    error: f32,
    cull: u32,
    padding: Vec2,
    detail_view_projection: Mat4,
    detail_eye: Vec3,
    detail_near: f32,
    detail_size: Vec2,
    detail_padding: Vec2,
}

/// What the shared uniform needs to know of one frame, beyond the settings.
pub struct Moment {
    pub camera: Camera,
    pub detail_camera: Camera,
    /// The part of its picture that detail and culling are for.
    pub tile: Tile,
    /// Toward the sun.
    pub sun: Vec3,
    /// Simulated seconds.
    pub time: f32,
    pub pixels_per_point: f32,
}

pub struct Globals {
    uniform: wgpu::Buffer,
    sky: wgpu::TextureView,
    baked_sun: Cell<Option<Vec3>>,
    pub group: Group,
    /// The same with a blank sky, for the pass that draws the sky.
    without_sky: Group,
}

impl Globals {
    pub fn new(gpu: &Gpu) -> Self {
        let uniform = gpu.uniform::<FrameUniform>("frame");
        let side = if gpu.is_software() { 1024 } else { 2048 };
        let sky = gpu.texture("sky", [side; 2], TextureFormat::Rgb10a2Unorm, TextureUsages::RENDER_ATTACHMENT);
        let blank = gpu.texture("blank", [1; 2], TextureFormat::Rgb10a2Unorm, TextureUsages::empty());
        let sampler = gpu.sampler("bilinear", wgpu::AddressMode::ClampToEdge, None);
        let group = |sky| gpu.group("frame", &[Bind::Uniform(&uniform), Bind::Texture(sky), Bind::Sampler(&sampler)]);
        Self { group: group(&sky), without_sky: group(&blank), uniform, sky, baked_sun: Cell::new(None) }
    }

    pub fn write(&self, gpu: &Gpu, settings: &Settings, moment: &Moment) {
        let Moment { camera, detail_camera, sun, .. } = *moment;
        // Light that crosses more air loses its blue.
        let air = 1.0 / (sun.y.max(0.0) + 0.08);
        let daylight = ((sun.y + 0.1) / 0.5).clamp(0.1, 1.0).sqrt();
        let uniform = FrameUniform {
            view_projection: camera.view_projection(),
            ray_axes: camera.ray_axes().map(|axis| axis.extend(0.0)),
            eye: camera.eye,
            time: moment.time,
            sun,
            line_width: moment.pixels_per_point,
            sunlight: 2.6 * (Vec3::new(0.035, 0.11, 0.24) * -air).exp(),
            intensity: settings.number(&common::INTENSITY),
            skylight: Vec3::new(0.26, 0.37, 0.56) * daylight,
            size: camera.size,
            partition: settings.choice::<common::Partitioning>() as u32,
            factor: settings.number(&common::FACTOR),
            level: settings.number(&common::LEVEL),
            error: settings.number(&common::ERROR),
            cull: settings.flag(&common::CULL).into(),
            detail_view_projection: moment.tile.crop(detail_camera.size) * detail_camera.view_projection(),
            detail_eye: detail_camera.eye,
            detail_near: detail_camera.near(),
            detail_size: moment.tile.size().as_vec2(),
            padding: Vec2::ZERO,
            detail_padding: Vec2::ZERO,
        };
        gpu.write(&self.uniform, &uniform);
    }

    /// Makes the next frame draw the sky again, as after its shader changed.
    pub fn forget_sky(&self) {
        self.baked_sun.set(None);
    }

    /// Clouds are costly, so the sky is drawn into a texture, and only when the sun has moved.
    pub fn bake_sky(&self, frame: &mut Frame, sun: Vec3) {
        if self.baked_sun.replace(Some(sun)) != Some(sun) {
            frame.render_to("sky", &[&self.sky], None, |pass| {
                pass.globals = self.without_sky.clone();
                pass.draw(&Drawing::backdrop("sky", "render/sky.wgsl", "bake_sky"), &[], 3, 1);
            });
        }
    }
}
