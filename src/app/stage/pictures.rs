//! The last frame as a picture on the CPU, with the scene's labels on it.

use anyhow::Result;
use image::{GenericImage, GenericImageView, RgbImage};

use super::limits::{Made, Verdict, refusal, verdict};
use super::{Scope, Stage, Totals};
use crate::render::{Overlay, PICTURE_FORMAT, Tile};
use crate::scenes::Canvas;
use crate::settings::common;

/// The side below which a tile is not halved again.
const SMALLEST_TILE: u32 = 32;
/// Wires and multisampling reach a pixel or two past a tile's edge.
const MARGIN: u32 = 4;

#[derive(Default)]
pub struct PictureTaker {
    /// Made when first needed, and kept for the next frame of an animation.
    labels: Option<Overlay>,
}

impl PictureTaker {
    /// The last frame with all the detail asked for. If it lacked any, it is drawn again, in tiles if need be.
    pub fn take_in_full(&mut self, stage: &mut Stage) -> Result<Made<RgbImage>> {
        stage.redraw_if_outgrown()?;
        stage.check_shaders()?;
        let totals = Totals::read(stage)?;
        let notice = match verdict(stage, &totals) {
            Verdict::Met => None,
            Verdict::Limited(notice) => Some(notice),
            // A frozen camera's tiles are not the picture's.
            Verdict::Short(_) if stage.settings.points(&common::DETAIL_CAMERA).is_empty() => {
                let tiled = self.take_in_tiles(stage, totals.before_passes());
                stage.scope = Scope::Whole;
                return tiled;
            }
            Verdict::Short(why) | Verdict::Beyond(why) => return Err(refusal(&why)),
        };
        Ok(Made { content: self.take(stage)?, totals, notice })
    }

    fn take_in_tiles(&mut self, stage: &mut Stage, mut totals: Totals) -> Result<Made<RgbImage>> {
        let size = stage.targets.size;
        let (mut picture, mut waiting) = (RgbImage::new(size[0], size[1]), Vec::from(Tile::whole(size).halves()));
        while let Some(tile) = waiting.pop() {
            stage.scope = Scope::Tile(tile.grown(MARGIN, size));
            stage.tessellate()?;
            let pass = Totals::read(stage)?;
            match verdict(stage, &pass) {
                Verdict::Met => {
                    stage.frame(0, 0.0, |_| ())?;
                    stage.redraw_if_outgrown()?;
                    let ([x, y], [width, height]) = (tile.low.into(), tile.size().into());
                    picture.copy_from(&*self.take(stage)?.view(x, y, width, height), x, y)?;
                    totals.add_pass(&pass);
                }
                Verdict::Beyond(why) => return Err(refusal(&why)),
                _ if tile.size().max_element() > SMALLEST_TILE => waiting.extend(tile.halves()),
                Verdict::Short(why) | Verdict::Limited(why) => return Err(refusal(&why)),
            }
        }
        Ok(Made { content: picture, totals, notice: None })
    }

    /// The last frame as it is. Waits for the GPU.
    pub fn take(&mut self, stage: &mut Stage) -> Result<RgbImage> {
        if stage.scene.has_overlay(&stage.settings) && !stage.settings.is_plain() {
            // Labels quote the frame's own statistics.
            stage.context.gpu.wait()?;
            self.draw_labels(stage);
        }
        let [width, height] = stage.targets.size;
        let texels = stage.context.gpu.read_texture::<[u8; 4]>(&stage.targets.picture)?;
        let bytes = texels.iter().flat_map(|&[red, green, blue, _]| [red, green, blue]).collect();
        Ok(RgbImage::from_raw(width, height, bytes).expect("three bytes a pixel"))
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
