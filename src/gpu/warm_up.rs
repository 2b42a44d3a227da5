//! Pipelines that have been listed, to be compiled later or elsewhere.

use std::collections::{HashSet, VecDeque};
use std::sync::{Arc, Mutex, PoisonError};

use super::{Kernel, SurfaceContext};

pub trait Job: FnOnce(&SurfaceContext) + wgpu::WasmNotSend + 'static {}

impl<F: FnOnce(&SurfaceContext) + wgpu::WasmNotSend + 'static> Job for F {}

#[derive(Default)]
pub struct Listing {
    /// With the first batch of the user's WGSL that each calls, or zero.
    known: HashSet<(u32, Kernel)>,
    jobs: VecDeque<Box<dyn Job>>,
}

/// The pipelines that a world can need, from [`World::warm_up`](crate::World::warm_up).
///
/// It borrows nothing, so [`compile`](Self::compile) can run on another thread while the world is in use.
#[must_use = "nothing is compiled until you call compile"]
pub struct WarmUp {
    context: SurfaceContext,
    jobs: VecDeque<Box<dyn Job>>,
}

impl WarmUp {
    /// How many are left. Those of an encode come first, and those of queries last.
    pub fn remaining(&self) -> usize {
        self.jobs.len()
    }

    /// Compiles one, and returns false if none was left. It suits a loading screen, or a browser.
    pub fn compile_next(&mut self) -> bool {
        self.jobs.pop_front().map(|job| job(&self.context)).is_some()
    }

    /// Compiles them all.
    pub fn compile(mut self) {
        while self.compile_next() {}
    }
}

impl std::fmt::Debug for WarmUp {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("WarmUp").field("remaining", &self.remaining()).finish_non_exhaustive()
    }
}

impl SurfaceContext {
    /// The same, but it lists each kernel in place of running it.
    #[cfg_attr(target_family = "wasm", allow(clippy::arc_with_non_send_sync))]
    pub(crate) fn for_listing(&self) -> Self {
        let mut context = self.clone();
        context.listing = Some(Arc::new(Mutex::default()));
        context
    }

    /// Returns whether this context only lists. If so, it keeps what compiles the kernel.
    pub(crate) fn lists<J: Job>(&self, owner: u32, kernel: &Kernel, job: impl FnOnce() -> J) -> bool {
        let Some(listing) = &self.listing else { return false };
        let mut listing = listing.lock().unwrap_or_else(PoisonError::into_inner);
        if listing.known.insert((owner, kernel.clone())) {
            listing.jobs.push_back(Box::new(job()));
        }
        true
    }

    pub(crate) fn into_warm_up(mut self) -> WarmUp {
        let take = |listing: Arc<Mutex<Listing>>| {
            std::mem::take(&mut listing.lock().unwrap_or_else(PoisonError::into_inner).jobs)
        };
        WarmUp { jobs: self.listing.take().map(take).unwrap_or_default(), context: self }
    }
}
