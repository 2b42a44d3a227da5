//! A damaged binary file can make `openusd` panic, or ask for more memory than there is. A process cannot survive
//! the second, so another one reads the file first.

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};

const IS_TRIAL: &str = "PATCHWAVE_USD_TRIAL";

pub fn check(path: &Path) -> Result<()> {
    // A unit test's or a fuzzer's program is not this one.
    if cfg!(any(test, fuzzing)) || std::env::var_os(IS_TRIAL).is_some() {
        return Ok(());
    }
    let run = |program| {
        let mut trial = Command::new(program);
        trial.args(["info", "--"]).arg(path).env(IS_TRIAL, "1");
        trial.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).status()
    };
    // Where no process can be started, a sound file should open all the same.
    let ended_well = std::env::current_exe().and_then(run).map_or(true, |status| matches!(status.code(), Some(0..=2)));
    ensure!(ended_well, "it is damaged, or a file that it refers to is");
    Ok(())
}
