//! Carrying out what the keys and the buttons ask for.

use std::path::Path;

use anyhow::{Context, Result};

use super::{Action, Loading, Viewer};
use crate::formats::{mesh_writers, write_png};
use crate::output;
use crate::scenes::{self, SCENES};
use crate::settings::common::Colouring;
use crate::settings::{Value, common, file};
use crate::stage::{PictureTaker, export};
use crate::window::saving::Saved;
use crate::window::session::Session;

impl Viewer {
    pub(super) fn perform(&mut self, action: Action) -> Result<()> {
        let (Session { settings, stage, loading, .. }, panel) = (&mut self.session, &mut self.interface.panel);
        match action {
            Action::Toggle(setting) => settings.toggle(setting),
            Action::ColourByLevel => {
                settings.choose(if settings.is(Colouring::Level) { Colouring::Material } else { Colouring::Level });
            }
            Action::FreezeDetail => {
                let camera = stage.camera();
                let here = [camera.eye.to_array(), camera.target.to_array()].concat();
                let is_frozen = !settings.numbers(&common::DETAIL_CAMERA).is_empty();
                settings.set_numbers(&common::DETAIL_CAMERA, if is_frozen { &[] } else { &here });
            }
            Action::Step => {
                settings.set(&common::PAUSED, Value::Flag(true));
                self.pacing.single_steps += 1;
            }
            Action::Reset => self.session.rebuild(),
            Action::Home => self.session.go_home(),
            Action::Screenshot => self.screenshot()?,
            Action::Capture => self.belongings.capture.request()?,
            Action::CopyCommand => {
                let command = settings.command_line();
                self.interface.input.set_clipboard_text(command.clone());
                self.tell(format!("copied: {command}"));
            }
            Action::Gallery => panel.gallery.open ^= true,
            Action::Help => panel.help ^= true,
            Action::HidePanel => panel.hidden ^= true,
            Action::Escape if panel.help || panel.gallery.open => (panel.help, panel.gallery.open) = (false, false),
            Action::Escape => settings.set(&common::FULLSCREEN, Value::Flag(false)),
            Action::NextScene => {
                let current = loading.as_ref().map_or(settings.scene, |loading| loading.settings.scene);
                let position = SCENES.iter().position(|info| info.name == current).unwrap_or(0);
                self.perform(Action::Scene(SCENES[(position + 1) % SCENES.len()].name))?;
            }
            Action::Scene(name) => {
                let mut next = scenes::defaults(Some(name)).map_err(anyhow::Error::msg)?;
                next.adopt(settings, scenes::outlives_scene);
                *loading = Some(Loading::start(next));
            }
            Action::Open(path) => *loading = Some(Loading::open(path, settings.clone())),
            Action::Ask(question) => self.belongings.dialogs.ask(question, settings.scene, &self.screen.window),
            Action::SetPath(setting, path) => settings.set_path(&setting, &path)?,
            Action::SaveTyped(path) => self.save(Saved::typed(&path)?, &path)?,
            Action::SaveChosen(saved, path) => self.save(saved, &saved.complete(path)?)?,
        }
        Ok(())
    }

    fn save(&mut self, saved: Saved, path: &Path) -> Result<()> {
        output::write_file(path, |into| match saved {
            Saved::Settings => Ok(into.write_all(file::to_toml(&self.session.settings).as_bytes())?),
            Saved::Picture => write_png(into, &self.full_picture()?),
            Saved::Mesh => {
                let writer = mesh_writers::for_extension(&output::extension(path)).context("it is not a mesh file")?;
                writer(into, &export::whole_mesh(&mut self.session.stage)?)
            }
        })?;
        self.tell(format!("saved {}", std::path::absolute(path)?.display()));
        Ok(())
    }

    /// The scene alone, at the window's full size and quality.
    fn full_picture(&mut self) -> Result<image::RgbImage> {
        self.screen.size_picture(&mut self.session.stage, self.screen.window.inner_size().into(), 1.0, false)?;
        self.session.stage.frame(0, 0.0, |_| ())?;
        PictureTaker::default().take(&mut self.session.stage)
    }

    fn screenshot(&mut self) -> Result<()> {
        let picture = self.full_picture()?;
        let path =
            output::write_new_file(&std::env::current_dir()?, "patchwave", "png", |file| write_png(file, &picture))?;
        self.tell(format!("saved {}", path.display()));
        Ok(())
    }
}
