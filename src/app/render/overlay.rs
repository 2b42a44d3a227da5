//! Drawing egui's output: the window's panel, and a scene's labels in any picture.

use super::{Drawing, Frame, Gpu, RenderPass};

/// Tinted glass for widgets to stand on. On Mesa's software device egui's own shader would take a sixth of a frame
/// to fill it.
pub struct Pane;

/// What draws one, and its bind group.
struct PanePainter(wgpu::RenderPipeline, wgpu::BindGroup);

impl Pane {
    pub const CORNER_RADIUS: u8 = 8;

    pub fn over(rect: egui::Rect) -> egui::Shape {
        egui_wgpu::Callback::new_paint_callback(rect, Self).into()
    }

    pub fn drawing(pixels_per_point: f32) -> Drawing {
        let drawing = Drawing::backdrop("pane", "window/pane.wgsl", "pane").translucent();
        let radius = (f32::from(Self::CORNER_RADIUS) * pixels_per_point).round() as u32;
        Drawing { vertex: drawing.vertex.with("CORNER_RADIUS", radius), ..drawing }
    }
}

impl egui_wgpu::CallbackTrait for Pane {
    fn paint(&self, _: egui::PaintCallbackInfo, pass: &mut wgpu::RenderPass, kept: &egui_wgpu::CallbackResources) {
        if let Some(PanePainter(pipeline, globals)) = kept.get() {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, globals, &[]);
            pass.draw(0..3, 0..1);
        }
    }
}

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

    /// Lets `draw` paint `Pane`s in this pass.
    pub fn allow_panes(&mut self, pass: &RenderPass) {
        if let Some(pipeline) = pass.pipeline(&Pane::drawing(self.screen.pixels_per_point), &[&pass.globals]) {
            self.renderer.callback_resources.insert(PanePainter(pipeline, pass.globals.raw.clone()));
        }
    }

    pub fn draw(&self, pass: &mut RenderPass) {
        self.renderer.render(&mut pass.raw, &self.shapes, &self.screen);
    }
}
