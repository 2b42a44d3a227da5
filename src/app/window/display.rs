//! The swapchain, and every way that it can fail to give a texture.

use std::sync::Arc;

use anyhow::{Context, Result};
use wgpu::CurrentSurfaceTexture as Acquired;
use winit::window::Window;

use super::faults::Fault;
use crate::render::{Gpu, LossWatch, Presentable};

impl Presentable for Arc<Window> {
    fn describe(&self, descriptor: wgpu::InstanceDescriptor) -> wgpu::InstanceDescriptor {
        descriptor.with_display_handle(Box::new(Arc::clone(self)))
    }

    fn surface(&self, instance: &wgpu::Instance) -> Option<wgpu::Surface<'static>> {
        instance.create_surface(Arc::clone(self)).inspect_err(|error| log::debug!("{error}")).ok()
    }
}

pub struct Display {
    surface: Option<wgpu::Surface<'static>>,
    surface_format: wgpu::TextureFormat,
    /// The size and vsync that the surface is set up for.
    configured: Option<([u32; 2], bool)>,
    loss: LossWatch,
}

impl Drop for Display {
    fn drop(&mut self) {
        self.forget_surface();
    }
}

impl Display {
    pub fn open(window: &Arc<Window>) -> Result<(Gpu, Self)> {
        let (gpu, surface) = Gpu::open(Some(window))?;
        let formats = surface.iter().flat_map(|surface| surface.get_capabilities(&gpu.adapter).formats);
        let eight_bit = [wgpu::TextureFormat::Bgra8Unorm, wgpu::TextureFormat::Rgba8Unorm];
        let surface_format = formats
            .min_by_key(|format| (format.is_srgb(), !eight_bit.contains(format)))
            .context("the adapter cannot draw to this window")?;
        let loss = gpu.loss.clone();
        Ok((gpu, Self { surface, surface_format, configured: None, loss }))
    }

    fn forget_surface(&mut self) {
        self.configured = None;
        // A lost device cannot hand back the texture that it was drawing, and wgpu panics over that.
        _ = self.loss.survive(|| drop(self.surface.take()));
    }

    /// The format to draw in. Our pictures and the panel are sRGB already.
    pub fn format(&self) -> wgpu::TextureFormat {
        self.surface_format.remove_srgb_suffix()
    }

    /// `None` means that this frame should be skipped, and another tried shortly.
    pub fn acquire(
        &mut self,
        gpu: &Gpu,
        window: &Arc<Window>,
        size: [u32; 2],
        vsync: bool,
        fault: Option<Fault>,
    ) -> Option<(wgpu::SurfaceTexture, wgpu::TextureView)> {
        if self.surface.is_none() {
            self.surface = window.surface(&gpu.instance);
        }
        let surface = self.surface.as_ref()?;
        if self.configured != Some((size, vsync)) {
            surface.configure(&gpu.device, &self.configuration(size, vsync));
            // The window may have changed again already; the next frame will try its new size.
            gpu.check().inspect_err(|error| log::info!("{error}")).ok()?;
            self.configured = Some((size, vsync));
            log::debug!("configured the surface");
        }
        let acquired = Fault::staged(fault, || surface.get_current_texture());
        // Such a texture is still good for this frame.
        if matches!(acquired, Acquired::Suboptimal(_)) {
            self.configured = None;
        }
        match acquired {
            Acquired::Success(texture) | Acquired::Suboptimal(texture) => {
                let descriptor = wgpu::TextureViewDescriptor {
                    label: Some("window"),
                    format: Some(self.format()),
                    ..Default::default()
                };
                let view = texture.texture.create_view(&descriptor);
                return Some((texture, view));
            }
            Acquired::Timeout | Acquired::Occluded => {}
            Acquired::Outdated => self.configured = None,
            Acquired::Lost | Acquired::Validation => {
                _ = gpu.wait();
                self.forget_surface();
            }
        }
        None
    }

    fn configuration(&self, [width, height]: [u32; 2], vsync: bool) -> wgpu::SurfaceConfiguration {
        wgpu::SurfaceConfiguration {
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
            format: self.surface_format,
            color_space: wgpu::SurfaceColorSpace::Auto,
            width,
            height,
            present_mode: if vsync { wgpu::PresentMode::AutoVsync } else { wgpu::PresentMode::AutoNoVsync },
            desired_maximum_frame_latency: 2,
            alpha_mode: wgpu::CompositeAlphaMode::Auto,
            view_formats: self.surface_format.is_srgb().then(|| self.format()).into_iter().collect(),
        }
    }
}
