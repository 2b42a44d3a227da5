//! Saving settings, pictures, meshes and cages from the window.

use std::io::Write;
use std::path::Path;

use anyhow::{Result, ensure};
use image::RgbImage;

use super::Viewer;
use crate::formats::{mesh_writers, write_png};
use crate::output;
use crate::settings::file;
use crate::stage::{PictureTaker, cage, export};
use crate::window::saving::Saved;

impl Viewer {
    pub(super) fn save(&mut self, saved: Saved, path: &Path) -> Result<()> {
        output::check_not_input(path, &self.session.inputs)?;
        output::check_writable(path)?;
        let stage = &mut self.session.stage;
        match saved {
            Saved::Settings => {
                output::write_file(path, |into| Ok(into.write_all(file::to_toml(&self.session.settings).as_bytes())?))?;
            }
            Saved::Picture => {
                let picture = self.full_picture()?;
                output::write_file(path, |into| write_png(into, &picture))?;
            }
            Saved::Mesh => {
                let made = export::whole_mesh(stage, mesh_writers::is_dressed(path), None)?;
                mesh_writers::save(path, &made.content)?;
                made.notice.into_iter().for_each(|notice| self.tell(notice));
            }
            Saved::Cage => {
                ensure!(stage.scene.has_polygons(), "this scene has no subdivision cage to save");
                let saved = cage::read(stage)?;
                output::write_file(path, |into| saved.write(into, path))?;
                let backup = self.backup.take().filter(|backup| !output::is_same_place(backup, path));
                backup.into_iter().for_each(|backup| _ = std::fs::remove_file(backup));
            }
        }
        self.tell(format!("saved {}", std::path::absolute(path)?.display()));
        Ok(())
    }

    /// Writes a cage that has just been edited, so that no way of leaving the scene loses the work.
    pub(super) fn back_up_cage(&mut self) -> Result<()> {
        let is_dragging = self.interface.overlay.egui.input(|input| input.pointer.any_down());
        let stage = &mut self.session.stage;
        if is_dragging || !stage.scene.take_edited() {
            return Ok(());
        }
        let saved = cage::read(stage)?;
        let write = |into: &mut dyn Write, path: &Path| saved.write(into, path);
        if let Some(path) = &self.backup {
            return output::write_file(path, |into| write(into, path));
        }
        let in_folder = |folder: &Path| {
            output::write_new_file(folder, "patchwave-cage", "obj", |into| write(into, &folder.join("cage.obj")))
        };
        let here = std::env::current_dir().map_err(Into::into).and_then(|folder| in_folder(&folder));
        let path = here.or_else(|_| in_folder(&std::env::temp_dir()))?;
        self.tell(format!("your edits are kept in {} until you save the cage", path.display()));
        self.backup = Some(path);
        Ok(())
    }

    /// The scene alone, at the window's full size and quality.
    fn full_picture(&mut self) -> Result<RgbImage> {
        let (stage, mut taker) = (&mut self.session.stage, PictureTaker::default());
        self.screen.size_picture(stage, self.screen.window.inner_size().into(), 1.0, false)?;
        let shown = stage.settings.clone();
        stage.settings.lift(true);
        let made = stage.frame(0, 0.0, |_| ()).and_then(|()| taker.take_in_full(stage));
        stage.settings = shown;
        let (picture, notice) = match made {
            Ok(made) => (made.content, made.notice),
            // What the window shows can always be saved.
            Err(why) => {
                stage.frame(0, 0.0, |_| ())?;
                (taker.take(stage)?, Some(format!("the picture is as the window has it, since it {why:#}")))
            }
        };
        notice.into_iter().for_each(|notice| self.tell(notice));
        Ok(picture)
    }

    pub(super) fn screenshot(&mut self) -> Result<()> {
        let picture = self.full_picture()?;
        let path =
            output::write_new_file(&std::env::current_dir()?, "patchwave", "png", |file| write_png(file, &picture))?;
        self.tell(format!("saved {}", path.display()));
        Ok(())
    }
}
