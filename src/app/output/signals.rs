//! Holding Ctrl-C and SIGTERM back until a draft has been removed.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

#[derive(Default)]
struct State {
    ends_at_once: Arc<AtomicBool>,
    /// The signal's number, or zero.
    arrived: Arc<AtomicUsize>,
}

static STATE: LazyLock<State> = LazyLock::new(|| {
    let state = State::default();
    for signal in [SIGINT, SIGTERM] {
        // In this order, so that a second signal ends the program whatever it is doing.
        _ = flag::register_conditional_default(signal, state.ends_at_once.clone());
        _ = flag::register(signal, state.ends_at_once.clone());
        _ = flag::register_usize(signal, state.arrived.clone(), signal as usize);
    }
    state
});

/// A signal that arrives while this lives ends the program when it is dropped. The program writes one file at a time.
pub struct Postponed(&'static State);

impl Postponed {
    pub fn begin() -> Self {
        STATE.ends_at_once.store(false, SeqCst);
        Self(&STATE)
    }

    pub fn has_arrived(&self) -> bool {
        self.0.arrived.load(SeqCst) != 0
    }
}

impl Drop for Postponed {
    fn drop(&mut self) {
        self.0.ends_at_once.store(true, SeqCst);
        if self.has_arrived() {
            _ = low_level::emulate_default_handler(self.0.arrived.load(SeqCst) as i32);
        }
    }
}
