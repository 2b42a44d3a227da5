//! Drawing egui's output: the window's panel, and a scene's labels in any picture.

use super::{Frame, Gpu, RenderPass};

pub struct Overlay {
    pub egui: egui::Context,
    renderer: egui_wgpu::Renderer,
    shapes: Vec<egui::ClippedPrimitive>,
    screen: egui_wgpu::ScreenDescriptor,
}

impl Overlay {
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let egui = egui::Context::default();
        egui.set_theme(egui::Theme::Dark);
        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        Self {
            egui,
            renderer: egui_wgpu::Renderer::new(&gpu.device, format, options),
            shapes: Vec::new(),
            screen: egui_wgpu::ScreenDescriptor { size_in_pixels: [1, 1], pixels_per_point: 1.0 },
        }
    }

    /// Takes the shapes and textures out of `output`, to be drawn on a target of `size`.
    pub fn accept(&mut self, gpu: &Gpu, output: &mut egui::FullOutput, size: [u32; 2], pixels_per_point: f32) {
        for (id, deltas) in output.textures_delta.set.drain() {
            for delta in deltas {
                self.renderer.update_texture(&gpu.device, &gpu.queue, id, &delta);
            }
        }
        for id in output.textures_delta.free.drain() {
            self.renderer.free_texture(&id);
        }
        self.shapes = self.egui.tessellate(std::mem::take(&mut output.shapes), output.pixels_per_point);
        self.screen = egui_wgpu::ScreenDescriptor { size_in_pixels: size, pixels_per_point };
    }

    pub fn upload(&mut self, frame: &mut Frame) {
        let gpu = &frame.context.gpu;
        let upload =
            || self.renderer.update_buffers(&gpu.device, &gpu.queue, frame.encoder, &self.shapes, &self.screen);
        if gpu.loss.survive(upload).is_err() {
            self.shapes.clear();
        }
    }

    pub fn draw(&self, pass: &mut RenderPass) {
        self.renderer.render(&mut pass.raw, &self.shapes, &self.screen);
    }
}
