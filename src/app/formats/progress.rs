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

    pub fn take_notices(&self) -> Vec<String> {
        self.with(|state| std::mem::take(&mut state.notices))
    }
}
