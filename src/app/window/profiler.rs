//! The panel's figures: frame time, counts, and the GPU time of each pass.

use std::collections::VecDeque;

use egui::{Align2, Color32, FontId, Rect, RichText, Ui, pos2, vec2};

use super::widgets::label;
use crate::render::{Phase, PhaseTimes};
use crate::stage::Totals;

const HISTORY: usize = 120;

/// The stops of `heat` in `shaders/render/colour.wgsl`.
const HEAT: [[u8; 3]; 7] =
    [[61, 69, 168], [41, 140, 230], [33, 199, 176], [135, 217, 74], [250, 209, 56], [250, 130, 41], [219, 46, 64]];

#[derive(Default)]
pub struct Profiler {
    pub totals: Totals,
    pub target_bytes: u64,
    pub pixels: u32,
    /// All that the device's allocator has handed out, where it can say.
    pub device_bytes: Option<u64>,
    pub has_timestamps: bool,
    frames: VecDeque<f32>,
    passes: VecDeque<PhaseTimes>,
}

fn remember<T>(history: &mut VecDeque<T>, length: usize, item: T) {
    history.push_back(item);
    if history.len() > length {
        history.pop_front();
    }
}

fn heat(level: usize) -> Color32 {
    Color32::from_rgb(HEAT[level][0], HEAT[level][1], HEAT[level][2])
}

fn row(ui: &mut Ui, name: &str, value: String) {
    ui.horizontal(|ui| {
        label(ui, name);
        ui.label(RichText::new(value).monospace().strong());
    });
}

fn with_commas(number: impl Into<u64>) -> String {
    let digits = number.into().to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

impl Profiler {
    pub fn note_frame(&mut self, seconds: f32) {
        remember(&mut self.frames, 20, seconds);
    }

    pub fn note_passes(&mut self, times: PhaseTimes) {
        remember(&mut self.passes, HISTORY, times);
    }

    pub fn summary(&self, ui: &mut Ui) {
        let totals = &self.totals;
        let seconds = self.frames.iter().sum::<f32>() / self.frames.len() as f32;
        row(
            ui,
            "Frame",
            if seconds > 0.0 { format!("{:.1} ms  {:.0} fps", 1e3 * seconds, 1.0 / seconds) } else { "-".to_owned() },
        );
        row(ui, "Patches", format!("{} of {}", with_commas(totals.visible_patches), with_commas(totals.patches)));
        if totals.pieces > 0 {
            row(ui, "Pieces", with_commas(totals.pieces));
        }
        row(ui, "Triangles", with_commas(totals.triangles));
        if totals.lines > 0 {
            row(ui, "Segments", with_commas(totals.lines));
        }
        if let Some(tiles) = totals.tiles {
            row(ui, "Tiles", format!("{} of {}", with_commas(tiles.resident), with_commas(tiles.capacity)));
            let cause = match () {
                () if tiles.is_pool_full => "The tile pool is full".to_owned(),
                () if tiles.wanted == 0 => format!("{} tiles failed", tiles.failed),
                () => format!("Loading {}", tiles.wanted),
            };
            if tiles.error > 0.0 {
                ui.colored_label(
                    ui.visuals().warn_fg_color,
                    format!("{cause}: {:.0} px off", tiles.error.ceil().min(999.0)),
                );
            }
        }
        if totals.over_budget || totals.over_capacity {
            let limit = if totals.over_budget { "budget" } else { "capacity" };
            ui.colored_label(ui.visuals().warn_fg_color, format!("Over the {limit}: factors × {:.2}", totals.scale));
        } else if totals.at_split_limit {
            ui.colored_label(ui.visuals().warn_fg_color, "Splitting has reached its limit");
        }
    }

    pub fn details(&self, ui: &mut Ui) {
        if self.has_timestamps {
            self.pass_times(ui);
        } else {
            ui.weak("This adapter has no timestamp queries.");
        }
        row(ui, "Triangles a pixel", format!("{:.2}", self.totals.triangles as f64 / self.pixels.max(1) as f64));
        if self.totals.culled != [0; 3] {
            ui.weak("Patches and pieces dropped");
            for (reason, count) in ["Outside the view", "Facing away", "Occluded"].into_iter().zip(self.totals.culled) {
                row(ui, reason, with_commas(count));
            }
        }
        ui.weak("Patches by segments a side");
        self.histogram(ui);
        let memory = [
            ("Tessellator", Some(self.totals.tessellator_bytes)),
            ("Targets", Some(self.target_bytes)),
            ("All on GPU", self.device_bytes),
        ];
        for (name, bytes) in memory.into_iter().filter_map(|(name, bytes)| Some((name, bytes?))) {
            row(ui, name, format!("{:.1} MiB", bytes as f64 / f64::from(1 << 20)));
        }
    }

    fn pass_times(&self, ui: &mut Ui) {
        let colour = |phase: usize| heat([2, 3, 5, 1, 0][phase]);
        let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), 56.0), egui::Sense::hover());
        ui.painter().rect_filled(area, 3.0, Color32::from_black_alpha(120));
        let tallest = self.passes.iter().map(|times| times.iter().sum()).fold(1e-3, f32::max);
        let width = area.width() / HISTORY as f32;
        for (age, times) in self.passes.iter().rev().enumerate() {
            let mut corner = pos2(area.right() - age as f32 * width, area.bottom());
            for (phase, time) in times.iter().enumerate() {
                let height = time / tallest * area.height();
                ui.painter().rect_filled(Rect::from_two_pos(corner, corner - vec2(width, height)), 0.0, colour(phase));
                corner.y -= height;
            }
        }
        for (phase, name) in Phase::NAMES.into_iter().enumerate() {
            let recent = self.passes.iter().rev().take(20);
            let mean = recent.clone().map(|times| times[phase]).sum::<f32>() / recent.len().max(1) as f32;
            ui.horizontal(|ui| {
                label(ui, name);
                ui.label(
                    RichText::new(format!("■ {mean:7.3} ms"))
                        .monospace()
                        .color(colour(phase).lerp_to_gamma(Color32::WHITE, 0.3)),
                );
            });
        }
    }

    fn histogram(&self, ui: &mut Ui) {
        let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), 62.0), egui::Sense::hover());
        let most = self.totals.levels.into_iter().max().unwrap_or(0).max(1);
        let (width, floor) = (area.width() / 7.0, area.bottom() - 13.0);
        for (level, count) in self.totals.levels.into_iter().enumerate() {
            let x = area.left() + (level as f32 + 0.5) * width;
            let top = floor - 1.0 - count as f32 / most as f32 * (area.height() - 27.0);
            ui.painter().rect_filled(
                Rect::from_x_y_ranges(x - 0.4 * width..=x + 0.4 * width, top..=floor),
                1.0,
                heat(level),
            );
            for (y, anchor, number) in
                [(top, Align2::CENTER_BOTTOM, count), (floor + 1.0, Align2::CENTER_TOP, 1 << level)]
            {
                ui.painter().text(pos2(x, y), anchor, number, FontId::proportional(10.0), ui.visuals().text_color());
            }
        }
    }
}
