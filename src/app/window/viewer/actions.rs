//! Carrying out what the keys and the buttons ask for.

use std::path::Path;

use anyhow::{Context, Result};

use super::{Action, Loading, Viewer};
use crate::formats::{mesh_writers, write_png};
use crate::output;
use crate::scenes::{self, SCENES};
use crate::settings::{Value, common, file};
use crate::stage::export;
use crate::window::saving::Saved;

impl Viewer {
    pub(super) fn perform(&mut self, action: Action) -> Result<()> {
        match action {
            Action::Toggle(setting) => self.settings.toggle(setting),
            Action::ColourByLevel => {
                let colour = if self.settings.text(&common::COLOUR) == "level" { "material" } else { "level" };
                self.settings.set(&common::COLOUR, Value::Text(colour.to_owned()));
            }
            Action::FreezeDetail => {
                let camera = self.stage.camera();
                let here = [camera.eye.to_array(), camera.target.to_array()].concat();
                let is_frozen = !self.settings.numbers(&common::DETAIL_CAMERA).is_empty();
                self.settings.set_numbers(&common::DETAIL_CAMERA, if is_frozen { &[] } else { &here });
            }
            Action::Step => {
                self.settings.set(&common::PAUSED, Value::Flag(true));
                self.single_steps += 1;
            }
            Action::Reset if self.loading.is_none() => self.rebuild(),
            Action::Reset => {}
            Action::Home => {
                let (eye, target) = self.stage.scene.home();
                self.settings.set_numbers(&common::EYE, &eye.to_array());
                self.settings.set_numbers(&common::TARGET, &target.to_array());
                self.tour = Some(eye);
            }
            Action::Screenshot => self.screenshot()?,
            Action::Capture => self.belongings.capture.request()?,
            Action::CopyCommand => {
                let command = self.settings.command_line();
                self.input.set_clipboard_text(command.clone());
                self.tell(format!("copied: {command}"));
            }
            Action::Gallery => self.panel.gallery.open ^= true,
            Action::Help => self.panel.help ^= true,
            Action::HidePanel => self.panel.hidden ^= true,
            Action::Escape if self.panel.help || self.panel.gallery.open => {
                (self.panel.help, self.panel.gallery.open) = (false, false)
            }
            Action::Escape => self.settings.set(&common::FULLSCREEN, Value::Flag(false)),
            Action::NextScene => {
                let current = self.loading.as_ref().map_or(self.settings.scene, |loading| loading.settings.scene);
                let position = SCENES.iter().position(|info| info.name == current).unwrap_or(0);
                self.perform(Action::Scene(SCENES[(position + 1) % SCENES.len()].name))?;
            }
            Action::Scene(name) => {
                let mut settings = scenes::defaults(Some(name)).map_err(anyhow::Error::msg)?;
                settings.adopt(&self.settings, scenes::outlives_scene);
                self.loading = Some(Loading::start(settings));
            }
            Action::Open(path) => self.loading = Some(Loading::open(path, self.settings.clone())),
            Action::Ask(question) => self.belongings.dialogs.ask(question, self.settings.scene, &self.window),
            Action::SetPath(setting, path) => self.settings.set_path(&setting, &path)?,
            Action::SaveTyped(path) => self.save(Saved::typed(&path)?, &path)?,
            Action::SaveChosen(saved, path) => self.save(saved, &saved.complete(path)?)?,
        }
        Ok(())
    }

    fn save(&mut self, saved: Saved, path: &Path) -> Result<()> {
        output::write_file(path, |into| match saved {
            Saved::Settings => Ok(into.write_all(file::to_toml(&self.settings).as_bytes())?),
            Saved::Picture => write_png(into, &self.full_picture()?),
            Saved::Mesh => {
                let writer = mesh_writers::for_extension(&output::extension(path)).context("it is not a mesh file")?;
                writer(into, &export::whole_mesh(&mut self.stage)?)
            }
        })?;
        self.tell(format!("saved {}", std::path::absolute(path)?.display()));
        Ok(())
    }

    /// The scene alone, at the window's full size and quality.
    fn full_picture(&mut self) -> Result<image::RgbImage> {
        self.size_picture(self.window.inner_size().into(), 1.0, false)?;
        self.stage.frame(0, 0.0, |_| ())?;
        self.stage.picture()
    }

    fn screenshot(&mut self) -> Result<()> {
        let picture = self.full_picture()?;
        let path =
            output::write_new_file(&std::env::current_dir()?, "patchwave", "png", |file| write_png(file, &picture))?;
        self.tell(format!("saved {}", path.display()));
        Ok(())
    }
}
