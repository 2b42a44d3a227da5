//! Outliving a device that the driver has reset.
//!
//! wgpu panics if the loss shows in `Device::poll` or in the middle of a window's frame, and egui's
//! renderer panics if it shows in an upload. None can be asked beforehand, so those panics, and
//! only those, are caught.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Once};

#[derive(Debug, thiserror::Error)]
#[error("the graphics device was lost")]
pub struct DeviceLost;

#[derive(Clone)]
pub struct LossWatch(Arc<AtomicBool>);

thread_local! {
    /// The device that this thread is calling, inside `survive`.
    static GUARDED: RefCell<Option<LossWatch>> = const { RefCell::new(None) };
}

impl LossWatch {
    pub fn new(device: &wgpu::Device) -> Self {
        static QUIET_HOOK: Once = Once::new();
        QUIET_HOOK.call_once(|| {
            let report = panic::take_hook();
            panic::set_hook(Box::new(move |panic| {
                if !GUARDED.with_borrow(|watch| watch.as_ref().is_some_and(Self::is_lost)) {
                    report(panic);
                }
            }));
        });
        let watch = Self(Arc::default());
        let lost = Arc::clone(&watch.0);
        device.set_device_lost_callback(move |_, _| lost.store(true, Ordering::Relaxed));
        watch
    }

    pub fn is_lost(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Runs a call that panics on a lost device.
    pub fn survive<T>(&self, call: impl FnOnce() -> T) -> Result<T, DeviceLost> {
        let outer = GUARDED.replace(Some(self.clone()));
        let result = panic::catch_unwind(AssertUnwindSafe(call));
        GUARDED.set(outer);
        match result {
            _ if self.is_lost() => Err(DeviceLost),
            Ok(value) => Ok(value),
            Err(other) => panic::resume_unwind(other),
        }
    }
}
