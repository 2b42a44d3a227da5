//! Preparing a scene on another thread, so that reading a file never freezes the window.

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use anyhow::{Result, anyhow};
use glam::Vec3;

use crate::formats::Progress;
use crate::render::{Context, Frame, Surface};
use crate::scenes::open::{self, Pictures};
use crate::scenes::{self, Builder, Content, Controls, Pointer, Viewpoint};
use crate::settings::Settings;

type Prepared = Result<(Settings, Builder)>;

pub struct Loading {
    /// What was asked for; for a file, the settings at the time.
    pub settings: Settings,
    pub progress: Progress,
    /// Whether this is the running scene with a setting changed, rather than a new start.
    pub is_tweak: bool,
    /// Whether the scene that runs is a preview of this one.
    pub is_shown: bool,
    ready: Option<(Settings, Builder)>,
    prepared: Receiver<Prepared>,
}

impl Loading {
    pub fn start(settings: Settings) -> Self {
        Self::spawn(settings, Ok)
    }

    pub fn open(path: PathBuf, current: Settings) -> Self {
        Self::spawn(current, move |current| open::settings_for(&path, &current, Pictures::ByContent))
    }

    fn spawn(settings: Settings, choose: impl FnOnce(Settings) -> Result<Settings> + Send + 'static) -> Self {
        let (sender, prepared) = mpsc::channel();
        let progress = Progress::with_previews();
        let (given, their_progress) = (settings.clone(), progress.clone());
        std::thread::spawn(move || {
            let prepare =
                |settings: Settings| scenes::prepare(&settings, &their_progress).map(|builder| (settings, builder));
            _ = sender.send(choose(given).and_then(prepare));
        });
        Self { settings, progress, is_tweak: false, is_shown: false, ready: None, prepared }
    }

    /// Fails if the preparation does within `patience`.
    pub fn fail_fast(&mut self, patience: Duration) -> Result<()> {
        self.ready = self.finish(patience).transpose()?;
        Ok(())
    }

    /// `None` while it is still at work.
    pub fn finish(&mut self, patience: Duration) -> Option<Prepared> {
        self.ready.take().map(Ok).or_else(|| match self.prepared.recv_timeout(patience) {
            Ok(prepared) => Some(prepared),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => Some(Err(anyhow!("the scene could not be prepared"))),
        })
    }
}

/// What the window shows until its first scene is ready.
pub struct Blank;

impl Content for Blank {
    fn simulate(&mut self, _: &mut Frame, _: u32) {}

    fn surfaces(&mut self) -> &mut [Surface] {
        &mut []
    }

    fn draw(&mut self, frame: &mut Frame) {
        frame.render("blank", |_| ());
    }

    fn cage(&self, _: &Context, _: &Settings) -> Result<Vec<Vec3>> {
        Ok(Vec::new())
    }
}

impl Viewpoint for Blank {
    fn home(&self) -> (Vec3, Vec3) {
        (Vec3::Z, Vec3::ZERO)
    }
}

impl Pointer for Blank {}

impl Controls for Blank {}
