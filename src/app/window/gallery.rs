//! The grid of every scene, with thumbnails that the program drew.

use std::collections::HashMap;

use egui::{Color32, RichText, TextureHandle, vec2};
use include_dir::{Dir, include_dir};

use super::keys::Action;
use crate::formats::picture;
use crate::scenes::{SCENES, SceneInfo};

/// These are also the tests' snapshots, so they cannot go stale.
static THUMBNAILS: Dir = include_dir!("$CARGO_MANIFEST_DIR/assets/thumbnails");

const COLUMNS: usize = 4;

#[derive(Default)]
pub struct Gallery {
    pub open: bool,
    thumbnails: HashMap<&'static str, Option<TextureHandle>>,
}

fn load_thumbnail(egui: &egui::Context, name: &str) -> Option<TextureHandle> {
    let picture = picture::decode(THUMBNAILS.get_file(format!("{name}.png"))?.contents()).ok()?;
    let image =
        egui::ColorImage::from_rgba_unmultiplied([picture.width() as usize, picture.height() as usize], &picture);
    Some(egui.load_texture(name, image, egui::TextureOptions::LINEAR))
}

impl Gallery {
    pub fn show(
        &mut self,
        egui: &egui::Context,
        current: &'static SceneInfo,
        frame: egui::Frame,
        actions: &mut Vec<Action>,
    ) {
        if !self.open {
            return;
        }
        let room = egui.content_rect().size() - vec2(90.0, 170.0);
        let width = (room.x / COLUMNS as f32)
            .min(room.y / SCENES.len().div_ceil(COLUMNS) as f32 * 16.0 / 9.0)
            .clamp(40.0, 320.0);
        let modal = egui::Modal::new(egui::Id::unique("gallery")).frame(frame).show(egui, |ui| {
            ui.spacing_mut().item_spacing = vec2(8.0, 8.0);
            ui.set_width(COLUMNS as f32 * (width + 8.0) - 8.0);
            let mut described = current;
            for row in SCENES.chunks(COLUMNS) {
                ui.horizontal(|ui| {
                    for info in row {
                        let tile = self.tile(ui, info, width, info.name == current.name);
                        described = if tile.hovered() || tile.has_focus() { info } else { described };
                        if tile.clicked() {
                            actions.push(Action::Scene(info.name));
                            self.open = false;
                        }
                    }
                });
            }
            // A fixed height keeps the grid still as the note changes.
            ui.allocate_ui(vec2(ui.available_width(), 76.0), |ui| {
                ui.set_min_height(76.0);
                ui.label(RichText::new(described.about).color(Color32::WHITE));
                ui.label(format!("Each frame: {}", described.passes));
            });
        });
        self.open &= !modal.should_close();
    }

    fn tile(&mut self, ui: &mut egui::Ui, info: &'static SceneInfo, width: f32, is_current: bool) -> egui::Response {
        let (area, response) = ui.allocate_exact_size(vec2(width, width * 9.0 / 16.0), egui::Sense::click());
        if let Some(thumbnail) = self.thumbnails.entry(info.name).or_insert_with(|| load_thumbnail(ui.ctx(), info.name))
        {
            egui::Image::new(&*thumbnail).corner_radius(5).paint_at(ui, area);
        }
        let name = ui.painter().layout_no_wrap(info.name.to_owned(), egui::FontId::proportional(15.0), Color32::WHITE);
        let label = egui::Align2::LEFT_BOTTOM.align_size_within_rect(name.size(), area.shrink2(vec2(11.0, 8.0)));
        ui.painter().rect_filled(label.expand2(vec2(6.0, 3.0)), 4.0, Color32::from_black_alpha(180));
        ui.painter().galley(label.min, name, Color32::WHITE);
        if response.hovered() || response.has_focus() || is_current {
            let colour = if is_current { ui.visuals().selection.bg_fill } else { Color32::WHITE };
            ui.painter().rect_stroke(area, 5.0, (2.5, colour), egui::StrokeKind::Outside);
        }
        response
    }
}
