//! The control for a setting, chosen by its declaration.

use egui::Ui;

use crate::scenes::Controls;
use crate::settings::{Kind, Section, Setting, Settings, Value};

const LABEL_WIDTH: f32 = 84.0;
const CONTROL_WIDTH: f32 = 166.0;
const BROWSE_WIDTH: f32 = 28.0;

/// A path that could not be opened. It stays in its field, to be mended.
#[derive(Clone)]
struct Refused(String);

/// Puts back in their fields the paths that were `tried`, where the scene is `running` with others.
pub fn keep_refused_paths(egui: &egui::Context, tried: &Settings, running: &Settings) {
    for (setting, _) in tried.entries().iter().filter(|(setting, _)| matches!(setting.kind, Kind::Path)) {
        if tried.text(setting) != running.text(setting) {
            egui.data_mut(|data| data.insert_temp(typing_id(setting), Refused(tried.text(setting).to_owned())));
        }
    }
}

pub fn forget_refused_paths(egui: &egui::Context) {
    egui.data_mut(|data| data.remove_by_type::<Refused>());
}

/// Returns the setting whose file the user wants to choose in a dialog, if any.
pub fn section(ui: &mut Ui, settings: &mut Settings, scene: &dyn Controls, section: Section) -> Option<Setting> {
    let mut browse = None;
    let is_shown = |setting: &Setting| {
        setting.section == section
            && scene.unused_settings().iter().all(|unused| unused.name != setting.name)
            && settings.meets(setting.shown_when)
    };
    let shown: Vec<_> = settings.entries().iter().filter(|entry| is_shown(&entry.0)).cloned().collect();
    for (setting, mut value) in shown {
        ui.horizontal(|ui| {
            control(ui, &setting, &mut value);
            if matches!(setting.kind, Kind::Path) && ui.button("…").on_hover_text("Choose a file").clicked() {
                browse = Some(setting);
            }
        });
        settings.set(&setting, value);
        if let Some(Err(problem)) =
            ui.data(|data| data.get_temp::<String>(typing_id(&setting))).map(|typed| setting.parse(&typed))
        {
            ui.colored_label(ui.visuals().error_fg_color, format!("It {problem}"));
        } else if ui.data(|data| data.get_temp::<Refused>(typing_id(&setting))).is_some() {
            ui.colored_label(ui.visuals().error_fg_color, "It could not be opened");
        }
    }
    for (setting, mut chosen, choices) in scene.own_choices(settings).into_iter().filter(|_| section == Section::Scene)
    {
        ui.horizontal(|ui| {
            label(ui, setting.label).on_hover_text(setting.help);
            if choose(ui, &setting, &mut chosen, choices.iter().map(String::as_str)) {
                settings.set(&setting, Value::Text(chosen));
            }
        });
    }
    browse
}

/// Returns whether the user chose.
fn choose<'a>(ui: &mut Ui, setting: &Setting, chosen: &mut String, choices: impl Iterator<Item = &'a str>) -> bool {
    let list =
        egui::ComboBox::from_id_salt(setting.name).selected_text(chosen.as_str()).width(CONTROL_WIDTH).truncate();
    list.show_ui(ui, |ui| {
        choices.filter(|&choice| ui.selectable_value(chosen, choice.to_owned(), choice).clicked()).count() > 0
    })
    .inner
        == Some(true)
}

pub fn label(ui: &mut Ui, text: &str) -> egui::Response {
    let layout = egui::Layout::left_to_right(egui::Align::Center);
    let row = ui.allocate_ui_with_layout(egui::vec2(LABEL_WIDTH, ui.spacing().interact_size.y), layout, |ui| {
        ui.set_min_width(LABEL_WIDTH);
        ui.label(text)
    });
    row.inner
}

fn control(ui: &mut Ui, setting: &Setting, value: &mut Value) {
    let help = format!("{}\n--set {}=…", setting.help, setting.name);
    if let Value::Flag(on) = value {
        ui.checkbox(on, setting.label).on_hover_text(help);
        return;
    }
    label(ui, setting.label).on_hover_text(help);
    match (setting.kind, value) {
        (Kind::Number { min, max, whole, logarithmic }, Value::Number(number)) => {
            // Merely showing a slider must not round a value that came from the command line.
            let mut edited = *number;
            let slider = egui::Slider::new(&mut edited, min..=max)
                .logarithmic(logarithmic)
                .clamping(egui::SliderClamping::Edits);
            let slider = if whole { slider.integer() } else { slider.max_decimals(3) };
            if ui.add(slider.trailing_fill(true)).changed() {
                *number = edited;
            }
        }
        (Kind::Choice(choices), Value::Text(chosen)) => _ = choose(ui, setting, chosen, choices.iter().copied()),
        (_, value) => text_field(ui, setting, value),
    }
}

fn typing_id(setting: &Setting) -> egui::Id {
    egui::Id::unique(("typing", setting.name))
}

/// Keeps what is being typed apart, and takes it once the field is left. A mistake stays to be mended.
fn text_field(ui: &mut Ui, setting: &Setting, value: &mut Value) {
    let id = typing_id(setting);
    let typed = ui.data(|data| data.get_temp(id).or_else(|| data.get_temp(id).map(|Refused(path)| path)));
    let mut text = typed.unwrap_or_else(|| setting.print(value));
    let width = CONTROL_WIDTH - if matches!(setting.kind, Kind::Path) { BROWSE_WIDTH } else { 0.0 };
    let response =
        ui.add(egui::TextEdit::singleline(&mut text).desired_width(width)).on_hover_text(setting.kind.to_string());
    match setting.parse(&text) {
        Ok(typed) if !response.has_focus() => {
            if ui.data_mut(|data| data.remove_temp::<String>(id)).is_some() && response.lost_focus() {
                ui.data_mut(|data| data.remove::<Refused>(id));
                *value = typed;
            }
        }
        _ => ui.data_mut(|data| _ = data.insert_temp(id, text)),
    }
}
