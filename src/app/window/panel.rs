//! The layout of everything drawn over the picture: the panel, hints, messages and help.

use std::time::{Duration, Instant};

use egui::{Align2, Color32, RichText, Ui};

use super::dialogs::Question;
use super::gallery::Gallery;
use super::keys::{Action, KEYS, POINTER};
use super::profiler::Profiler;
use super::saving::Saved;
use super::widgets;
use crate::formats::Progress;
use crate::scenes::{self, SCENES, Scene};
use crate::settings::{Section, Settings, common};

const WIDTH: f32 = 280.0;
const MARGIN: f32 = 12.0;
const SOLID: Color32 = Color32::from_rgb(14, 20, 30);
const MESSAGE_TIME: Duration = Duration::from_secs(8);

/// What the panel shows but does not own.
pub struct Status<'a> {
    pub scene: &'a dyn Scene,
    pub profiler: &'a Profiler,
    pub adapter: &'a str,
    pub offers_capture: bool,
    pub shader_mistake: Option<String>,
    pub loading: Option<&'a Progress>,
}

pub struct Panel {
    pub hidden: bool,
    pub help: bool,
    pub gallery: Gallery,
    pub profiler_open: bool,
    file_name: String,
    messages: Vec<(String, Instant)>,
}

fn glass() -> egui::Frame {
    egui::Frame::new().fill(egui::Color32::from_rgba_unmultiplied(14, 20, 30, 226)).corner_radius(8).inner_margin(10)
}

fn floating(egui: &egui::Context, name: &str, anchor: Align2, offset: [f32; 2], contents: impl FnOnce(&mut Ui)) {
    egui::Area::new(egui::Id::unique(name))
        .anchor(anchor, offset)
        .fade_in(false)
        .show(egui, |ui| glass().show(ui, contents));
}

impl Panel {
    pub fn new(egui: &egui::Context) -> Self {
        egui.all_styles_mut(|style| {
            style.spacing.slider_width = 120.0;
            style.spacing.indent = 12.0;
            style.spacing.scroll = egui::style::ScrollStyle::thin();
            style.spacing.item_spacing.y = 5.0;
            style.interaction.selectable_labels = false;
            style.visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(205);
            style.visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(215);
            style.visuals.error_fg_color = Color32::from_rgb(255, 130, 120);
            style.visuals.selection.bg_fill = Color32::from_rgb(24, 128, 176);
            style.visuals.selection.stroke.color = Color32::WHITE;
        });
        Self {
            hidden: false,
            help: false,
            gallery: Gallery::default(),
            profiler_open: false,
            file_name: "patchwave.toml".to_owned(),
            messages: Vec::new(),
        }
    }

    pub fn tell(&mut self, message: String) {
        self.messages.retain(|shown| shown.0 != message);
        self.messages.push((message, Instant::now()));
    }

    /// The part of the picture beside the panel.
    pub fn free_area(&self, picture: egui::Rect) -> egui::Rect {
        if self.hidden {
            picture
        } else {
            picture.with_min_x((WIDTH + 20.0 + MARGIN).min(0.5 * picture.right())).with_max_y(picture.bottom() - 30.0)
        }
    }

    pub fn show(&mut self, egui: &egui::Context, settings: &mut Settings, status: &Status, actions: &mut Vec<Action>) {
        if !self.hidden {
            floating(egui, "panel", Align2::LEFT_TOP, [MARGIN; 2], |ui| {
                ui.set_width(WIDTH);
                let height = (egui.content_rect().height() - 2.0 * MARGIN - 20.0).max(20.0);
                ui.set_max_height(height);
                egui::ScrollArea::vertical()
                    .max_height(height)
                    .show(ui, |ui| self.controls(ui, settings, status, actions));
            });
            floating(egui, "hints", Align2::RIGHT_BOTTOM, [-MARGIN; 2], |ui| {
                let turn =
                    if settings.is(common::Steering::Fly) { "Right-drag: look around" } else { "Right-drag: orbit" };
                let camera = if status.scene.fixed_camera(settings, glam::Vec2::ONE).is_some() {
                    ["Drag the four dots onto a rectangle", "U: hide the panel", ""]
                } else {
                    [turn, "Shift-drag: pan", "Scroll: zoom"]
                };
                let own = status.scene.hint(settings).unwrap_or(scenes::info(settings).hint);
                let mut hints = [&[own][..], &camera, &["G: gallery", "H: help"]].concat();
                hints.retain(|hint| !hint.is_empty());
                // In a narrow window, only the last few fit beside the panel.
                let room = self.free_area(egui.content_rect()).width() - 50.0;
                let lines = (0..hints.len()).map(|first| {
                    ui.painter().layout_no_wrap(
                        hints[first..].join("  ·  "),
                        egui::TextStyle::Body.resolve(ui.style()),
                        ui.visuals().text_color(),
                    )
                });
                if let Some(line) =
                    lines.reduce(|longer, shorter| if longer.size().x <= room { longer } else { shorter })
                {
                    ui.label(line);
                }
            });
        }
        self.notices(egui, status);
        self.gallery.show(egui, scenes::info(settings), glass().fill(SOLID), actions);
        if self.help {
            let modal = egui::Modal::new(egui::Id::unique("help")).frame(glass().fill(SOLID)).show(egui, |ui| {
                let height = egui.content_rect().height() - 4.0 * MARGIN;
                egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, help);
            });
            self.help &= !modal.backdrop_response.clicked();
        }
    }

    fn controls(&mut self, ui: &mut Ui, settings: &mut Settings, status: &Status, actions: &mut Vec<Action>) {
        let mut browse = None;
        let mut section = |ui: &mut Ui, settings: &mut Settings, section| {
            browse = widgets::section(ui, settings, status.scene, section).or(browse);
        };
        let mut button = |ui: &mut Ui, text: &str, selected: bool, action: Action| {
            if ui.add(egui::Button::new(text).selected(selected)).clicked() {
                actions.push(action);
            }
        };
        ui.horizontal(|ui| {
            egui::ComboBox::from_id_salt("scene").selected_text(settings.scene).width(130.0).height(400.0).show_ui(
                ui,
                |ui| {
                    SCENES
                        .iter()
                        .for_each(|info| button(ui, info.name, info.name == settings.scene, Action::Scene(info.name)));
                },
            );
            button(ui, "Gallery", false, Action::Gallery);
            button(ui, "Open…", false, Action::Ask(Question::Open));
        });
        ui.separator();
        section(ui, settings, Section::Lead);
        ui.separator();
        section(ui, settings, Section::Scene);
        ui.horizontal(|ui| {
            button(ui, "Pause", settings.flag(&common::PAUSED), Action::Toggle(&common::PAUSED));
            button(ui, "Step", false, Action::Step);
            button(ui, "Reset", false, Action::Reset);
            button(ui, "Screenshot", false, Action::Screenshot);
        });
        if status.offers_capture {
            button(ui, "Capture (F12)", false, Action::Capture);
        }
        ui.separator();
        status.profiler.summary(ui);
        ui.separator();
        if scenes::info(settings).file.is_some() {
            ui.collapsing("File", |ui| section(ui, settings, Section::File));
        }
        ui.collapsing("Detail", |ui| {
            section(ui, settings, Section::Detail);
            button(
                ui,
                common::DETAIL_CAMERA.label,
                !settings.numbers(&common::DETAIL_CAMERA).is_empty(),
                Action::FreezeDetail,
            );
        });
        ui.collapsing("View", |ui| {
            section(ui, settings, Section::View);
            button(ui, "Reset the camera", false, Action::Home);
        });
        self.profiler_open = ui.collapsing("Profiler", |ui| status.profiler.details(ui)).body_response.is_some();
        ui.collapsing("Save and share", |ui| {
            ui.horizontal(|ui| {
                ui.add(egui::TextEdit::singleline(&mut self.file_name).desired_width(160.0)).on_hover_text(
                    "A path to load, or to save to: .toml for settings, .png for a picture, .obj, .glb, .ply or .stl for a mesh, .cage.obj for a cage",
                );
                button(ui, "Save", false, Action::SaveTyped(self.file_name.trim().into()));
                button(ui, "Load", false, Action::Open(self.file_name.trim().into()));
            });
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 4.0;
                for (text, saved) in [("Save as…", Saved::Settings), ("Picture…", Saved::Picture), ("Export mesh…", Saved::Mesh)] {
                    button(ui, text, false, Action::Ask(Question::Save(saved)));
                }
            });
            if status.scene.has_polygons() {
                button(ui, "Save cage…", false, Action::Ask(Question::Save(Saved::Cage)));
            }
            button(ui, "Copy the command line", false, Action::CopyCommand);
        });
        ui.collapsing("How the scene starts", |ui| section(ui, settings, Section::Start));
        ui.collapsing("About this scene", |ui| {
            ui.label(scenes::info(settings).about);
            ui.weak(scenes::info(settings).passes);
        });
        ui.label(RichText::new(status.adapter).small());
        actions.extend(browse.map(|setting| Action::Ask(Question::FileFor(setting))));
    }

    fn notices(&mut self, egui: &egui::Context, status: &Status) {
        self.messages.retain(|(_, since)| since.elapsed() < MESSAGE_TIME);
        if let Some((_, oldest)) = self.messages.first() {
            egui.request_repaint_after(MESSAGE_TIME.saturating_sub(oldest.elapsed()));
        }
        let loading = status.loading.map(Progress::current).filter(|(activity, _)| !activity.is_empty());
        if self.messages.is_empty() && loading.is_none() && status.shader_mistake.is_none() {
            return;
        }
        floating(egui, "notices", Align2::RIGHT_TOP, [-MARGIN, MARGIN], |ui| {
            ui.set_max_width(520.0);
            if let Some((activity, fraction)) = loading {
                ui.add(egui::ProgressBar::new(fraction).text(activity).desired_width(320.0));
            }
            if let Some(mistake) = &status.shader_mistake {
                ui.label(RichText::new(mistake).monospace().color(ui.visuals().error_fg_color));
            }
            for (message, _) in self.messages.iter().rev().take(4).rev() {
                ui.label(message);
            }
        });
    }
}

fn help(ui: &mut Ui) {
    let keys =
        KEYS.iter().map(|(keys, does, _)| (keys.iter().map(|key| key.name()).collect::<Vec<_>>().join(" or "), *does));
    egui::Grid::new("keys").spacing([24.0, 4.0]).show(ui, |ui| {
        for (input, does) in POINTER.iter().map(|&(input, does)| (input.to_owned(), does)).chain(keys) {
            ui.strong(input);
            ui.label(does);
            ui.end_row();
        }
    });
}
