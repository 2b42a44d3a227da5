use std::any::Any;
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

/// How a slow read tells another thread what it is doing, what the user should know, and which files it involves.
#[derive(Clone, Default)]
pub struct Progress(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    activity: &'static str,
    fraction: f32,
    notices: Vec<String>,
    inputs: BTreeSet<PathBuf>,
    wants_previews: bool,
    preview: Option<Box<dyn Any + Send>>,
}

impl Progress {
    fn with<T: Default>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        self.0.lock().map(|mut state| change(&mut state)).unwrap_or_default()
    }

    pub fn report(&self, activity: &'static str, fraction: f32) {
        self.with(|state| (state.activity, state.fraction) = (activity, fraction));
    }

    pub fn current(&self) -> (&'static str, f32) {
        self.with(|state| (state.activity, state.fraction))
    }

    pub fn notice(&self, notice: impl Into<String>) {
        self.with(|state| state.notices.push(notice.into()));
    }

    /// Files that are read, or that one of those names. No output may replace them.
    pub fn note_inputs(&self, paths: impl IntoIterator<Item = impl Into<PathBuf>>) {
        let paths: Vec<_> = paths.into_iter().map(Into::into).collect();
        self.with(|state| state.inputs.extend(paths));
    }

    pub fn inputs(&self) -> Vec<PathBuf> {
        self.with(|state| state.inputs.iter().cloned().collect())
    }

    /// For a reader whose early results someone will look at.
    pub fn with_previews() -> Self {
        Self(Arc::new(Mutex::new(State { wants_previews: true, ..State::default() })))
    }

    pub fn wants_previews(&self) -> bool {
        self.with(|state| state.wants_previews)
    }

    /// Something to show in the meantime. It takes the place of the last.
    pub fn offer_preview(&self, preview: impl Any + Send) {
        self.with(|state| state.preview = Some(Box::new(preview)));
    }

    pub fn take_preview<T: Any>(&self) -> Option<T> {
        self.with(|state| state.preview.take())?.downcast().ok().map(|preview| *preview)
    }

    /// Whether no other thread holds it any more, so that none waits for the result.
    pub fn is_abandoned(&self) -> bool {
        self.wants_previews() && Arc::strong_count(&self.0) == 1
    }

    pub fn take_notices(&self) -> Vec<String> {
        self.with(|state| std::mem::take(&mut state.notices))
    }
}
