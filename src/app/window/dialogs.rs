//! The desktop's own Open and Save dialogs. The picture keeps moving while one is up.

use std::path::PathBuf;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use rfd::{AsyncFileDialog, FileHandle};
use winit::window::Window;

use super::keys::Action;
use super::saving::Saved;
use crate::settings::Setting;

/// A dialog that fails looks like one that was cancelled, but nobody cancels as fast as this.
const QUICKEST_CANCEL: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, Debug)]
#[expect(clippy::large_enum_variant, reason = "there is one at a time, and it must be Copy")]
pub enum Question {
    /// Any file that could be dropped on the window.
    Open,
    /// The file that a setting names.
    FileFor(Setting),
    Save(Saved),
}

#[derive(Default)]
pub struct Dialogs {
    asked: Option<(Question, Receiver<Result<Option<PathBuf>>>)>,
    /// Where the last file was chosen.
    folder: Option<PathBuf>,
}

impl Dialogs {
    /// Does nothing while another dialog is up.
    pub fn ask(&mut self, question: Question, scene: &str, window: &Arc<Window>) {
        if self.asked.is_some() {
            return;
        }
        let mut dialog = AsyncFileDialog::new().set_parent(window);
        if let Some(folder) = self.folder.clone().filter(|folder| folder.is_dir()).or(std::env::current_dir().ok()) {
            dialog = dialog.set_directory(folder);
        }
        // A Mac's dialog must be made on this thread; any thread can wait for it.
        let chosen: Pin<Box<dyn Future<Output = Option<FileHandle>> + Send>> = match question {
            Question::Open => {
                Box::pin(dialog.set_title("Open a height map, a model, a picture or settings").pick_file())
            }
            Question::FileFor(setting) => Box::pin(dialog.set_title(setting.label).pick_file()),
            Question::Save(saved) => {
                let named = dialog.set_title(saved.title()).set_file_name(saved.suggested_name(scene));
                let filter = |dialog: AsyncFileDialog, kind: &&str| dialog.add_filter(kind.to_uppercase(), &[kind]);
                Box::pin(saved.extensions().iter().fold(named, filter).save_file())
            }
        };
        let (sender, answer) = mpsc::channel();
        let (window, started) = (Arc::downgrade(window), Instant::now());
        std::thread::spawn(move || {
            _ = sender.send(told_from_failure(pollster::block_on(chosen), started));
            window.upgrade().inspect(|window| window.request_redraw());
        });
        self.asked = Some((question, answer));
    }

    /// What to do with the user's choice, once they have made it.
    pub fn answer(&mut self) -> Result<Option<Action>> {
        let Some((question, answer)) = &self.asked else { return Ok(None) };
        let (question, answer) = match answer.try_recv() {
            Err(TryRecvError::Empty) => return Ok(None),
            answer => (*question, answer.unwrap_or(Ok(None))),
        };
        self.asked = None;
        let Some(path) = answer? else { return Ok(None) };
        self.folder = path.parent().map(PathBuf::from);
        Ok(Some(match question {
            Question::Open => Action::Open(path),
            Question::FileFor(setting) => Action::SetPath(setting, path),
            Question::Save(saved) => Action::SaveChosen(saved, path),
        }))
    }
}

fn told_from_failure(chosen: Option<FileHandle>, started: Instant) -> Result<Option<PathBuf>> {
    ensure!(
        chosen.is_some() || started.elapsed() > QUICKEST_CANCEL,
        "no file dialog could open (on Linux it needs xdg-desktop-portal or zenity); type the path instead, in the \
         setting's field or under Save and share"
    );
    Ok(chosen.map(PathBuf::from))
}
