//! Other crates' decoders may panic on a damaged file. That must not take the program down.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use anyhow::Result;

thread_local!(static IS_GUARDED: Cell<bool> = const { Cell::new(false) });

#[derive(Debug, thiserror::Error)]
#[error("it is damaged in a way that its decoder did not expect")]
pub struct Panicked;

/// Turns a panic in `decode` into an error.
pub fn guarded<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
    static QUIETEN: Once = Once::new();
    QUIETEN.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if IS_GUARDED.get() {
                log::debug!("a decoder {panic}");
            } else {
                report(panic);
            }
        }));
    });
    let was_guarded = IS_GUARDED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(decode));
    IS_GUARDED.set(was_guarded);
    result.unwrap_or_else(|_| Err(Panicked.into()))
}

#[test]
fn a_panic_becomes_an_error() {
    let error = guarded::<()>(|| panic!("out of range")).unwrap_err();
    assert!(error.to_string().contains("damaged") && !IS_GUARDED.get());
}
