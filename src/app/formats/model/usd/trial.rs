//! A damaged file can make `openusd` loop for ever, or ask for more memory than there is. A process cannot survive
//! either, so another one reads the file first.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};

const IS_TRIAL: &str = "PATCHWAVE_USD_TRIAL";
const PATIENCE: Duration = Duration::from_secs(60);

pub fn check(path: &Path) -> Result<()> {
    // A unit test's or a fuzzer's program is not this one.
    if cfg!(any(test, fuzzing)) || std::env::var_os(IS_TRIAL).is_some() {
        return Ok(());
    }
    let run = |program| {
        let mut trial = Command::new(program);
        trial.args(["info", "--"]).arg(path).env(IS_TRIAL, "1");
        trial.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()
    };
    // Where no process can be started, a sound file should open all the same.
    let (Ok(mut trial), started) = (std::env::current_exe().and_then(run), Instant::now()) else { return Ok(()) };
    while started.elapsed() < PATIENCE {
        if let Some(status) = trial.try_wait()? {
            ensure!(matches!(status.code(), Some(0..=2)), "it is damaged, or a file that it refers to is");
            return Ok(());
        }
        std::thread::sleep(Duration::from_millis(2));
    }
    trial.kill()?;
    trial.wait()?;
    bail!("reading it takes more than the limit of {} seconds; it may be damaged", PATIENCE.as_secs())
}
