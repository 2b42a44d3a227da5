//! The last frame as a picture on the CPU, with the scene's labels on it.

use anyhow::Result;

use super::Stage;
use crate::render::{Overlay, PICTURE_FORMAT};
use crate::scenes::Canvas;

#[derive(Default)]
pub struct PictureTaker {
    /// Made when first needed, and kept for the next frame of an animation.
    labels: Option<Overlay>,
}

impl PictureTaker {
    /// Waits for the GPU.
    pub fn take(&mut self, stage: &mut Stage) -> Result<image::RgbImage> {
        if stage.scene.has_overlay(&stage.settings) && !stage.settings.is_plain() {
            // Labels quote the frame's own statistics.
            stage.context.gpu.wait()?;
            self.draw_labels(stage);
        }
        let [width, height] = stage.targets.size;
        let texels = stage.context.gpu.read_texture::<[u8; 4]>(&stage.targets.picture)?;
        let bytes = texels.iter().flat_map(|&[red, green, blue, _]| [red, green, blue]).collect();
        Ok(image::RgbImage::from_raw(width, height, bytes).expect("three bytes a pixel"))
    }

    fn draw_labels(&mut self, stage: &mut Stage) {
        let labels = self.labels.get_or_insert_with(|| Overlay::new(&stage.context.gpu, PICTURE_FORMAT));
        let camera = stage.camera();
        let pixels_per_point = (camera.size.y / 720.0).clamp(0.25, 4.0);
        let picture =
            egui::Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(camera.size.x, camera.size.y) / pixels_per_point);
        let mut input = egui::RawInput { screen_rect: Some(picture), ..Default::default() };
        input.viewports.entry(egui::ViewportId::ROOT).or_default().native_pixels_per_point = Some(pixels_per_point);
        let mut output = labels.egui.run_ui(input, |ui| {
            stage.scene.overlay(&mut Canvas { ui, camera, picture, free: picture }, &mut stage.settings);
        });
        labels.accept(&stage.context.gpu, &mut output, stage.targets.size, pixels_per_point);
        stage.submit("labels", |_, frame| {
            labels.upload(frame);
            frame.render_over("labels", &frame.targets.picture, |pass| labels.draw(pass));
        });
    }
}
