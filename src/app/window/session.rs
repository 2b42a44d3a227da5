//! The scene in the window: the one that runs, the settings being edited, and the one being prepared.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;

use super::loading::{Blank, Loading};
use super::navigation;
use crate::render::Context;
use crate::scenes::{Builder, Preview};
use crate::settings::{Settings, Value, common};
use crate::stage::{Stage, follow_eye};

pub struct Session {
    /// What the panel edits. It runs ahead of the stage's while a scene is being prepared.
    pub settings: Settings,
    pub stage: Stage,
    pub loading: Option<Loading>,
    /// The files that the running scene came from.
    pub inputs: Vec<PathBuf>,
    has_scene: bool,
    function_saved: Option<(PathBuf, std::time::SystemTime)>,
    /// Where the tour left the eye. Once it is anywhere else, the user has taken over.
    tour: Option<glam::DVec3>,
    has_told_of_failure: bool,
}

/// How a loading ended.
pub enum Arrival {
    /// `new_size` is the window's size that its settings ask for, if that is another.
    Scene { new_size: Option<[u32; 2]> },
    /// The old scene goes on. `tweaked` is what the panel had made of its settings, if that was the cause.
    Failure { error: anyhow::Error, tweaked: Option<Settings> },
}

impl Session {
    pub fn new(context: Context, loading: Loading) -> Result<Self> {
        let mut blank_settings = loading.settings.clone();
        blank_settings.set(&common::STEPS, Value::Number(0.0));
        let stage = Stage::new(context, blank_settings, Box::new(|_, _| Ok(Box::new(Blank))))?;
        Ok(Self {
            settings: loading.settings.clone(),
            stage,
            loading: Some(loading),
            inputs: Vec::new(),
            function_saved: None,
            has_scene: false,
            tour: None,
            has_told_of_failure: false,
        })
    }

    /// The same scene for another device. A file that is being read goes on being read.
    pub fn into_loading(self) -> Loading {
        self.loading.filter(|loading| !loading.is_tweak).unwrap_or_else(|| Loading::start(self.settings))
    }

    pub fn is_loading(&self) -> bool {
        self.loading.is_some()
    }

    /// Passes on the settings that the running scene can follow.
    pub fn pass_on_settings(&mut self) {
        follow_eye(self.stage.scene.as_ref(), &mut self.settings);
        self.stage.settings.origin = self.settings.origin;
        self.stage.settings.adopt(&self.settings, |setting| !setting.rebuilds);
    }

    pub fn apply_settings(&mut self) {
        self.pass_on_settings();
        if self.settings.needs_rebuild(&self.stage.settings) {
            self.rebuild();
        }
    }

    /// The WGSL that the scene was made from, if any.
    pub fn function_file(&self) -> Option<&Path> {
        self.stage.settings.paths().find(|path| crate::output::extension(path) == "wgsl")
    }

    /// Starts the scene afresh if that file has been saved since the last call.
    pub fn follow_function(&mut self) {
        let saved =
            self.function_file().and_then(|path| Some((path.to_owned(), path.metadata().ok()?.modified().ok()?)));
        if self.is_loading() || saved.is_none() {
            return;
        }
        let before = std::mem::replace(&mut self.function_saved, saved.clone());
        if before.zip(saved).is_some_and(|(before, now)| before.0 == now.0 && before.1 != now.1) {
            self.rebuild();
        }
    }

    /// Starts the scene afresh, unless another is on its way.
    pub fn rebuild(&mut self) {
        if !self.is_loading() {
            self.loading.insert(Loading::start(self.settings.clone())).is_tweak = true;
        }
    }

    /// Takes over a scene that has been prepared, with the notices that came of it. It fails only if there
    /// is nothing to go on with.
    pub fn finish_loading(&mut self) -> Result<Option<(Arrival, Vec<String>)>> {
        let prepared = self.loading.as_mut().and_then(|loading| loading.finish(Duration::ZERO));
        let Some((prepared, loading)) = prepared.and_then(|prepared| Some((prepared, self.loading.take()?))) else {
            return Ok(self.show_preview().map(|arrival| (arrival, Vec::new())));
        };
        let wanted = prepared.as_ref().map_or(loading.settings, |(settings, _)| settings.clone());
        let arrival = match prepared
            .and_then(|(settings, builder)| self.switch(settings, builder, loading.is_tweak, loading.is_shown))
        {
            Ok(arrival) => {
                self.inputs = loading.progress.inputs();
                arrival
            }
            Err(error) if !self.has_scene || self.stage.context.gpu.is_lost() => {
                // After a loss, the next device loads what this one was loading.
                self.settings = wanted;
                return Err(error);
            }
            Err(error) => {
                self.settings = self.stage.settings.clone();
                Arrival::Failure { error, tweaked: loading.is_tweak.then_some(wanted) }
            }
        };
        Ok(Some((arrival, loading.progress.take_notices())))
    }

    fn show_preview(&mut self) -> Option<Arrival> {
        let loading = self.loading.as_mut().filter(|loading| !loading.is_tweak)?;
        let Preview { settings, builder } = loading.progress.take_preview()?;
        let is_shown = std::mem::replace(&mut loading.is_shown, true);
        self.switch(settings, builder, false, is_shown).ok().filter(|_| !is_shown)
    }

    /// Once for each scene: why a part of it could not be loaded.
    pub fn new_failure(&mut self) -> Option<String> {
        self.stage.failed_tile().filter(|_| !std::mem::replace(&mut self.has_told_of_failure, true))
    }

    /// If a preview of it `is_shown`, what the user has done there stays.
    fn switch(&mut self, mut settings: Settings, builder: Builder, is_tweak: bool, is_shown: bool) -> Result<Arrival> {
        let home = |stage: &Stage| (stage.scene.home(), stage.scene.placement().origin);
        let (old_home, is_tweak) = (home(&self.stage), is_tweak || is_shown);
        let (size, starts_at_home) = (settings.size(&common::SIZE), settings.point(&common::EYE).is_none());
        let keeps_camera = is_shown && self.tour != self.eye();
        if is_tweak {
            settings.adopt(&self.settings, |setting| !setting.rebuilds);
        } else if self.stage.context.gpu.is_software() {
            settings.lighten();
        }
        self.stage.switch(settings, builder)?;
        let new_size = size.filter(|_| !is_tweak && self.has_scene && size != self.settings.size(&common::SIZE));
        (self.has_scene, self.settings.origin) = (true, self.stage.settings.origin);
        if !is_tweak {
            self.settings = self.stage.settings.clone();
            self.tour = self.eye().filter(|_| starts_at_home);
        } else if home(&self.stage) != old_home && !keeps_camera {
            self.go_home();
        }
        self.has_told_of_failure = false;
        Ok(Arrival::Scene { new_size })
    }

    fn eye(&self) -> Option<glam::DVec3> {
        self.settings.world_points(&common::EYE).pop()
    }

    pub fn go_home(&mut self) {
        let (eye, target) = self.stage.home();
        self.settings.set_points(&common::EYE, &[eye]);
        self.settings.set_points(&common::TARGET, &[target]);
        self.tour = self.eye();
    }

    /// Moves the camera on by so many seconds, if it is on a tour.
    pub fn tour(&mut self, seconds: f32) {
        if self.stage.scene.tours() && self.tour.is_some() && self.tour == self.eye() {
            navigation::tour(self.stage.camera(), seconds, &mut self.settings);
            self.tour = self.eye();
        }
    }
}
