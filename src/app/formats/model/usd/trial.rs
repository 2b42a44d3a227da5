//! A damaged file can make `openusd` loop for ever, or take all the memory there is. A process cannot survive
//! either, so another one reads the file first.

use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Result, bail};

use crate::formats::Progress;
use crate::formats::guard::guarded;
use crate::formats::model::{Subdividing, Wishes};

/// The variable that names a trial's file.
const FILE: &str = "PATCHWAVE_USD_TRIAL";
const PATIENCE: Duration = Duration::from_secs(60);
const TOO_MUCH_MEMORY: i32 = 77;

/// The bytes that a trial may take. It grows with what has been read, by several times what sound files need.
static ALLOWANCE: AtomicUsize = AtomicUsize::new(256 << 20);
pub const A_BYTE: usize = 64;
pub const A_PRIM: usize = 64 << 10;
pub const A_CORNER: usize = 1 << 10;

pub fn allow(bytes: usize) {
    ALLOWANCE.fetch_add(bytes, Ordering::Relaxed);
}

pub fn check(path: &Path) -> Result<()> {
    // A unit test's or a fuzzer's program is not this one.
    if cfg!(any(test, fuzzing)) {
        return Ok(());
    }
    let run = |program| {
        Command::new(program).env(FILE, path).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()
    };
    // Where no process can be started, a sound file should open all the same.
    let (Ok(mut trial), started) = (std::env::current_exe().and_then(run), Instant::now()) else { return Ok(()) };
    while started.elapsed() < PATIENCE {
        match trial.try_wait()?.map(|status| status.code()) {
            None => std::thread::sleep(Duration::from_millis(2)),
            Some(Some(0)) => return Ok(()),
            Some(Some(TOO_MUCH_MEMORY)) => bail!("it is damaged: it asks for far more memory than its size explains"),
            Some(_) => bail!("it is damaged, or a file that it refers to is"),
        }
    }
    trial.kill()?;
    trial.wait()?;
    bail!("reading it takes more than the limit of {} seconds; it may be damaged", PATIENCE.as_secs())
}

/// If this process is a trial, reads its file and exits.
pub fn run_if_asked() {
    let Some(path) = std::env::var_os(FILE) else { return };
    // The pipe closes when the parent ends, however it does.
    std::thread::spawn(|| {
        _ = std::io::copy(&mut std::io::stdin(), &mut std::io::sink());
        std::process::exit(1);
    });
    std::thread::spawn(|| {
        while memory_stats::memory_stats().is_none_or(|used| used.physical_mem <= ALLOWANCE.load(Ordering::Relaxed)) {
            std::thread::sleep(Duration::from_millis(5));
        }
        std::process::exit(TOO_MUCH_MEMORY);
    });
    // The parent will meet any ordinary error for itself.
    let wishes = Wishes { subdividing: Subdividing::Always, near: None };
    _ = guarded(|| super::read_stage(Path::new(&path), wishes, &Progress::default()));
    std::process::exit(0);
}
