//! The scenes. A new one needs its module, its shaders and a line in `SCENES`.

mod backdrop;
mod flag;
mod footing;
mod framing;
mod lab;
mod lanterns;
mod letters;
mod loft;
mod model;
mod ocean;
pub mod open;
mod picker;
mod pond;
mod printing;
mod roles;
mod swarm;
mod terrain;
mod texels;
#[cfg(test)]
mod trying;
mod valley;
mod water;

pub use roles::{Content, Controls, OwnChoice, Pointer, Scene, Viewpoint};

use std::path::Path;

use anyhow::Result;
use glam::{Vec2, Vec3};

use crate::formats::Progress;
use crate::render::{Camera, Context, Ray};
use crate::settings::{Kind, Setting, Settings, common};

/// The first is the one that the program starts in.
pub const SCENES: &[SceneInfo] = &[
    water::INFO,
    lab::INFO,
    pond::INFO,
    flag::INFO,
    terrain::INFO,
    model::INFO,
    lanterns::INFO,
    swarm::INFO,
    letters::INFO,
    ocean::INFO,
    valley::INFO,
];

pub const STEPS_PER_SECOND: f32 = 60.0;
/// The most steps that `Scene::simulate` is asked for at once.
pub const MAX_STEPS: u32 = 60;

/// The second half of making a scene, which needs the GPU.
pub type Builder = Box<dyn FnOnce(&Context, &Settings) -> Result<Box<dyn Scene>> + Send>;

/// A scene to show while the real one is being prepared.
pub struct Preview {
    pub settings: Settings,
    pub builder: Builder,
}

pub struct SceneInfo {
    pub name: &'static str,
    /// What to try.
    pub about: &'static str,
    /// The frame's passes, in a sentence.
    pub passes: &'static str,
    /// What is special to this scene, for the line of hints; it may be empty.
    pub hint: &'static str,
    pub settings: &'static [Setting],
    /// The setting that takes a picture dropped on this scene, if it has a use for one.
    pub picture: Option<Setting>,
    pub file: Option<FileKind>,
    /// Checks the settings and reads any files. The window runs this on another thread.
    prepare: fn(&Settings, &Progress) -> Result<Builder>,
}

/// The files that a scene opens.
pub struct FileKind {
    /// The setting that names the file.
    pub setting: Setting,
    /// From the file's name and first bytes.
    pub recognises: fn(&Path, &[u8]) -> bool,
    /// Prepares the scene, and says what it read, for `patchwave info`.
    pub describe: fn(&Settings, &Progress) -> Result<(serde_json::Value, Builder)>,
}

/// Where a scene's labels and handles go.
pub struct Canvas<'a> {
    pub ui: &'a mut egui::Ui,
    pub camera: Camera,
    /// The whole picture, and the part of it that the panel leaves free.
    pub picture: egui::Rect,
    pub free: egui::Rect,
}

impl SceneInfo {
    pub fn defaults(&self) -> Settings {
        Settings::new(self.name, self.settings)
    }
}

impl Canvas<'_> {
    pub fn project(&self, point: Vec3) -> Option<egui::Pos2> {
        self.camera.project(point).map(|place| self.picture.lerp_inside(place.to_array()))
    }

    pub fn ray(&self, pointer: egui::Pos2) -> Ray {
        let place = (pointer - self.picture.min) / self.picture.size();
        self.camera.ray(Vec2::new(place.x, place.y))
    }

    /// A dot that can be dragged. Returns the pointer's position while it is.
    pub fn handle(&mut self, id: (&str, usize), centre: egui::Pos2, colour: egui::Color32) -> Option<egui::Pos2> {
        let area = egui::Rect::from_center_size(centre, egui::Vec2::splat(20.0));
        let response =
            self.ui.interact(area, egui::Id::unique(id), egui::Sense::drag()).on_hover_cursor(egui::CursorIcon::Grab);
        let radius = if response.hovered() || response.dragged() { 7.5 } else { 5.5 };
        self.ui.painter().circle(centre, radius, colour, (1.5, egui::Color32::from_black_alpha(200)));
        response.interact_pointer_pos().filter(|_| response.dragged())
    }
}

pub fn info(settings: &Settings) -> &'static SceneInfo {
    SCENES.iter().find(|info| info.name == settings.scene).unwrap_or(&SCENES[0])
}

/// The first half of making a scene. `progress` learns of every file that it involves.
pub fn prepare(settings: &Settings, progress: &Progress) -> Result<Builder> {
    progress.note_inputs(settings.paths());
    (info(settings).prepare)(settings, progress)
}

/// The named scene's default settings. The error reads on from the word "scene".
pub fn defaults(name: Option<&str>) -> Result<Settings, String> {
    let name = name.unwrap_or(SCENES[0].name);
    SCENES.iter().find(|info| info.name.eq_ignore_ascii_case(name.trim())).map(SceneInfo::defaults).ok_or_else(|| {
        format!("must be one of {}, not {name:?}", SCENES.iter().map(|info| info.name).collect::<Vec<_>>().join(", "))
    })
}

/// Whether a setting is about the window or the viewer, and so stays when the scene changes.
pub fn outlives_scene(setting: &Setting) -> bool {
    use common::{BUDGET, FULLSCREEN, LOOK, RESOLUTION, SAMPLES, SIZE, VSYNC, WIREFRAME};
    [WIREFRAME, BUDGET, LOOK, SAMPLES, RESOLUTION, VSYNC, FULLSCREEN, SIZE].iter().any(|kept| kept.name == setting.name)
}

pub const SUN_AZIMUTH: Setting =
    Setting::new("sun_azimuth", "Sun's bearing", Kind::linear(0.0, 360.0), "230").help("Degrees clockwise from north");
pub const SUN_ELEVATION: Setting =
    Setting::new("sun_elevation", "Sun's height", Kind::linear(2.0, 90.0), "38").help("Degrees above the horizon");

pub fn movable_sun(settings: &Settings) -> Vec3 {
    sun_at(settings.number(&SUN_AZIMUTH), settings.number(&SUN_ELEVATION))
}

/// Toward a sun that stands `azimuth` degrees clockwise from north (−z) and `elevation` degrees up.
pub fn sun_at(azimuth: f32, elevation: f32) -> Vec3 {
    let ((east, north), (up, level)) = (azimuth.to_radians().sin_cos(), elevation.to_radians().sin_cos());
    Vec3::new(east * level, up, -north * level)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::{Value, file};

    #[test]
    fn every_scenes_settings_survive_saving_and_awkward_text_stays_text() {
        let awkward = "a \"b\" 'c' $(d) \\ \n# é";
        for info in SCENES {
            let mut settings = info.defaults();
            settings.set_numbers(&common::EYE, &[0.1, -2.5e-7, 3e8]);
            settings.set(&common::SEED, Value::Number(9_007_199_254_740_991.0));
            for setting in info.settings.iter().filter(|setting| matches!(setting.kind, Kind::Text { .. })) {
                settings.set_text(setting.name, awkward, setting.name).unwrap();
            }
            let loaded = file::from_toml(&file::to_toml(&settings), Path::new(""), defaults).unwrap();
            assert_eq!(loaded.arguments(), settings.arguments());
            if !cfg!(windows) {
                assert_eq!(shlex::split(&settings.command_line()).unwrap()[1..], settings.arguments());
            }
        }
    }

    #[test]
    fn a_default_that_follows_another_setting_survives_the_command_line() {
        let mut settings = defaults(Some("model")).unwrap();
        settings.set_text("displacement", "a.png", "").unwrap();
        assert!(settings.is(common::Rule::Error));
        assert_eq!(settings.arguments()[2..], ["--set", "displacement=a.png"]);
        settings.choose(common::Rule::Distance);
        assert_eq!(settings.arguments()[4..], ["--detail", "distance"]);
    }
}
