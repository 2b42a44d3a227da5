//! Places for particles that spell a word, from the interface's own font.

use egui::{Color32, FontId};
use glam::Vec2;

const FONT_SIZE: f32 = 96.0;
/// The most that a word may take up, in metres.
const ROOM: Vec2 = Vec2::new(3.9, 1.6);

/// Fonts exist only during a pass of the interface.
fn in_a_pass(egui: &egui::Context, work: impl FnMut(&mut egui::Ui)) {
    egui.run_ui(egui::RawInput::default(), work).textures_delta.clear();
}

pub fn missing_from_font(text: &str) -> String {
    let mut missing = String::new();
    in_a_pass(&egui::Context::default(), |ui| {
        missing = text
            .chars()
            .filter(|&c| !c.is_ascii() && !ui.fonts_mut(|fonts| fonts.has_glyph(&FontId::proportional(FONT_SIZE), c)))
            .collect();
    });
    missing
}

/// The texels that the word's glyphs cover, with y up.
fn ink(egui: &egui::Context, word: &str) -> Vec<Vec2> {
    let mut texels = Vec::new();
    in_a_pass(egui, |ui| {
        let (galley, atlas) = ui.fonts_mut(|fonts| {
            (fonts.layout_no_wrap(word.to_owned(), FontId::proportional(FONT_SIZE), Color32::WHITE), fonts.image())
        });
        for glyph in galley.rows.iter().flat_map(|row| &row.glyphs) {
            let (corner, [left, top], [right, bottom]) =
                (glyph.pos + glyph.uv_rect.offset, glyph.uv_rect.min, glyph.uv_rect.max);
            let covered = (top..bottom)
                .flat_map(|y| (left..right).map(move |x| (x, y)))
                .filter(|&(x, y)| atlas[(x.into(), y.into())].a() > 127);
            texels.extend(
                covered.map(|(x, y)| Vec2::new(corner.x + f32::from(x - left), -corner.y - f32::from(y - top))),
            );
        }
    });
    texels
}

/// `count` places for each word, from left to right so that particles travel together between words.
/// A word with no ink is a ring.
pub fn places(words: &[&str], count: usize) -> Vec<Vec2> {
    let egui = egui::Context::default();
    let mut random = fastrand::Rng::with_seed(0);
    let mut spell = |word: &&str| {
        let mut ink = ink(&egui, word);
        if ink.is_empty() {
            ink = (0..360).map(|degrees| 40.0 * Vec2::from_angle((degrees as f32).to_radians())).collect();
        }
        let [low, high] =
            ink.iter().fold([Vec2::MAX, Vec2::MIN], |[low, high], &texel| [low.min(texel), high.max(texel)]);
        let scale = (ROOM / (high - low).max(Vec2::splat(0.5 * FONT_SIZE))).min_element();
        // The font is light, so each place strays a little to embolden it.
        let mut place = |k: usize| {
            ink[k * ink.len() / count]
                + 2.6 * random.f32().sqrt() * Vec2::from_angle(std::f32::consts::TAU * random.f32())
        };
        let mut places: Vec<_> = (0..count).map(|k| (place(k) - low.midpoint(high)) * scale).collect();
        places.sort_by(|a, b| a.x.total_cmp(&b.x));
        places
    };
    words.iter().flat_map(&mut spell).collect()
}
