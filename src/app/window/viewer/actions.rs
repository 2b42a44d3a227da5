//! Carrying out what the keys and the buttons ask for.

use anyhow::Result;

use super::{Action, Loading, Viewer};
use crate::scenes::{self, SCENES};
use crate::settings::common::Colouring;
use crate::settings::{Value, common};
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
                let here = [camera.eye, camera.target];
                let is_frozen = !settings.numbers(&common::DETAIL_CAMERA).is_empty();
                settings.set_points(&common::DETAIL_CAMERA, if is_frozen { &[] } else { &here });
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
}
