//! What the user can ask for beyond changing a setting, and the keys that ask.

use std::path::PathBuf;

use egui::Key;

use super::dialogs::Question;
use super::saving::Saved;
use crate::settings::{Setting, common};

#[derive(Clone, Debug)]
pub enum Action {
    Toggle(&'static Setting),
    ColourByLevel,
    FreezeDetail,
    Step,
    Reset,
    Home,
    Screenshot,
    Capture,
    CopyCommand,
    Gallery,
    Help,
    HidePanel,
    Escape,
    NextScene,
    Scene(&'static str),
    Open(PathBuf),
    Ask(Question),
    SetPath(Setting, PathBuf),
    SaveTyped(PathBuf),
    SaveChosen(Saved, PathBuf),
}

pub const KEYS: &[(&[Key], &str, Action)] = &[
    (&[Key::T], "Wireframe", Action::Toggle(&common::WIREFRAME)),
    (&[Key::L], "Colour by level", Action::ColourByLevel),
    (&[Key::F], "Freeze the detail camera", Action::FreezeDetail),
    (&[Key::Space], "Pause", Action::Toggle(&common::PAUSED)),
    (&[Key::N], "Single step", Action::Step),
    (&[Key::R], "Reset the scene", Action::Reset),
    (&[Key::Home], "Reset the camera", Action::Home),
    (&[Key::G], "Gallery of scenes", Action::Gallery),
    (&[Key::PageDown], "Next scene", Action::NextScene),
    (&[Key::O], "Open a file", Action::Ask(Question::Open)),
    (&[Key::P], "Screenshot", Action::Screenshot),
    (&[Key::C], "Copy the command line", Action::CopyCommand),
    (&[Key::F12], "Capture a frame, under RenderDoc", Action::Capture),
    (&[Key::F11], "Full screen", Action::Toggle(&common::FULLSCREEN)),
    (&[Key::V], "Vsync", Action::Toggle(&common::VSYNC)),
    (&[Key::U], "Hide the panel", Action::HidePanel),
    (&[Key::H, Key::F1], "This help", Action::Help),
    (&[Key::Escape], "Close this, or leave full screen", Action::Escape),
];

pub const POINTER: &[(&str, &str)] = &[
    ("Drag", "Touch the scene; elsewhere, orbit"),
    ("Right or Alt drag", "Orbit"),
    ("Middle or Shift drag", "Pan"),
    ("Scroll or pinch", "Zoom"),
    ("W A S D Q E", "Move; with Shift, faster"),
    ("Ctrl + and Ctrl -", "Scale the panel"),
];

/// The actions of the keys pressed since the last frame, unless a text field has the keyboard.
pub fn pressed(egui: &egui::Context) -> Vec<Action> {
    if egui.text_edit_focused() {
        return Vec::new();
    }
    let action_of = |event: &egui::Event| match event {
        egui::Event::Key { key, pressed: true, repeat, modifiers, .. }
            if (!modifiers.command || *key == Key::O) && (!repeat || *key == Key::N) =>
        {
            KEYS.iter().find(|binding| binding.0.contains(key)).map(|binding| binding.2.clone())
        }
        _ => None,
    };
    egui.input(|input| input.events.iter().filter_map(action_of).collect())
}
