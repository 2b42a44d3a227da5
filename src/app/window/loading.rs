//! Preparing a scene on another thread, so that reading a file never freezes the window.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use anyhow::{Result, anyhow};
use glam::Vec3;

use crate::formats::Progress;
use crate::render::{Context, Frame, Surface};
use crate::scenes::{self, Builder, Scene};
use crate::settings::Settings;

pub struct Loading {
    pub settings: Settings,
    pub progress: Progress,
    /// Whether this is the running scene with a setting changed, rather than a new start.
    pub is_tweak: bool,
    ready: Option<Builder>,
    prepared: Receiver<Result<Builder>>,
}

impl Loading {
    pub fn start(settings: Settings) -> Self {
        let (sender, prepared) = mpsc::channel();
        let progress = Progress::default();
        let (their_settings, their_progress) = (settings.clone(), progress.clone());
        std::thread::spawn(move || {
            sender.send((scenes::info(&their_settings).prepare)(&their_settings, &their_progress)).is_ok()
        });
        Self { settings, progress, is_tweak: false, ready: None, prepared }
    }

    /// Fails if the preparation does within `patience`.
    pub fn fail_fast(&mut self, patience: Duration) -> Result<()> {
        self.ready = self.finish(patience).transpose()?;
        Ok(())
    }

    /// `None` while it is still at work.
    pub fn finish(&mut self, patience: Duration) -> Option<Result<Builder>> {
        self.ready.take().map(Ok).or_else(|| match self.prepared.recv_timeout(patience) {
            Ok(prepared) => Some(prepared),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => Some(Err(anyhow!("the scene could not be prepared"))),
        })
    }
}

/// What the window shows until its first scene is ready.
pub struct Blank;

impl Scene for Blank {
    fn home(&self) -> (Vec3, Vec3) {
        (Vec3::Z, Vec3::ZERO)
    }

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
