//! The window itself, and the picture that is stretched over it.

use std::sync::Arc;

use anyhow::Result;
use winit::window::{Fullscreen, Window};

use super::display::Display;
use super::faults::Fault;
use super::visibility::Visibility;
use crate::render::{Bind, Gpu, Group};
use crate::stage::Stage;

pub struct Screen {
    pub display: Display,
    pub visibility: Visibility,
    /// The picture as the present pass reads it, and which picture that was.
    presented: Option<(wgpu::TextureView, Group)>,
    fullscreen: bool,
    pub window: Arc<Window>,
}

impl Screen {
    pub fn open(window: Arc<Window>) -> Result<(Gpu, Self)> {
        let (gpu, display) = Display::open(&window)?;
        let (visibility, fullscreen) = (Visibility::new(&window), window.fullscreen().is_some());
        Ok((gpu, Self { display, visibility, presented: None, fullscreen, window }))
    }

    /// The size to draw at; `None` while nobody can see the window.
    pub fn drawable_size(&self, gpu: &Gpu) -> Option<[u32; 2]> {
        let size: [u32; 2] = self.window.inner_size().into();
        let is_seen = !self.visibility.is_hidden(&self.window) && !size.contains(&0);
        is_seen.then(|| fit(size, 1.0, gpu.device.limits().max_texture_dimension_2d))
    }

    pub fn set_fullscreen(&mut self, fullscreen: bool) {
        if std::mem::replace(&mut self.fullscreen, fullscreen) != fullscreen {
            self.window.set_fullscreen(fullscreen.then_some(Fullscreen::Borderless(None)));
        }
    }

    /// `None` means that this frame should be skipped, and another tried shortly.
    pub fn acquire(
        &mut self,
        gpu: &Gpu,
        size: [u32; 2],
        vsync: bool,
        fault: Option<Fault>,
    ) -> Option<(wgpu::SurfaceTexture, wgpu::TextureView)> {
        self.display.acquire(gpu, &self.window, size, vsync, fault)
    }

    /// Makes the stage's picture `scale` times `full_size`.
    pub fn size_picture(&self, stage: &mut Stage, full_size: [u32; 2], scale: f32, economise: bool) -> Result<()> {
        let size = fit(full_size, scale, stage.context.gpu.device.limits().max_texture_dimension_2d.min(8192));
        stage.pixels_per_point = (self.window.scale_factor() as f32 * size[1] as f32 / full_size[1] as f32).max(0.7);
        stage.resize(size, economise)
    }

    pub fn picture_group(&mut self, stage: &Stage) -> &Group {
        let (gpu, picture) = (&stage.context.gpu, &stage.targets.picture);
        self.presented.take_if(|presented| presented.0 != *picture);
        &self.presented.get_or_insert_with(|| (picture.clone(), gpu.group("picture", &[Bind::Texture(picture)]))).1
    }
}

/// `size` shrunk, in proportion, to fit `limit` a side.
fn fit(size: [u32; 2], scale: f32, limit: u32) -> [u32; 2] {
    let scale = scale.min(limit as f32 / size[0].max(size[1]) as f32);
    size.map(|side| ((side as f32 * scale).round() as u32).clamp(1, limit))
}
