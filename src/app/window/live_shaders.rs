//! Reloading `--shaders DIR` when a file in it is saved.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::render::{Context, Sources};

/// Editors save in several steps, so a reload waits for them to finish.
const SAVE_SETTLES: Duration = Duration::from_millis(80);

pub struct LiveShaders {
    pub sources: Sources,
    folder: Option<PathBuf>,
    reload_at: Option<Instant>,
    told_mistake: Option<String>,
}

impl LiveShaders {
    pub fn new(folder: Option<PathBuf>) -> Result<Self> {
        let sources = folder.as_deref().map(Sources::from_folder).transpose()?.unwrap_or_default();
        Ok(Self { sources, folder, reload_at: None, told_mistake: None })
    }

    pub fn note_change(&mut self) {
        self.reload_at = Some(Instant::now() + SAVE_SETTLES);
    }

    pub fn is_waiting(&self) -> bool {
        self.reload_at.is_some()
    }

    /// Returns what to tell the user.
    pub fn reload_if_due(&mut self, context: &Context) -> Option<String> {
        self.reload_at.take_if(|due| *due <= Instant::now())?;
        match Sources::from_folder(self.folder.as_deref()?) {
            Err(error) => Some(format!("{error:#}")),
            Ok(sources) if sources == self.sources => None,
            Ok(sources) => {
                self.sources = sources.clone();
                context.pipelines.reload(sources);
                context.pipelines.mistake().is_none().then(|| {
                    context.globals.forget_sky();
                    self.sources.warning().unwrap_or_else(|| "reloaded the shaders".to_owned())
                })
            }
        }
    }

    /// The panel shows a mistake while it lasts; standard error gets it once. Returns whether it has changed.
    pub fn tell_new_mistake(&mut self, context: &Context) -> bool {
        let mistake = context.pipelines.mistake();
        let is_new = self.told_mistake != mistake;
        mistake.iter().filter(|_| is_new).for_each(crate::output::notice);
        self.told_mistake = mistake;
        is_new
    }
}
