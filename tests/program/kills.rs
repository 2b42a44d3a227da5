//! A program that is stopped leaves nothing behind, and a damaged file cannot take the machine's memory.

use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::desktop::Running;
use crate::run::command;
use crate::{AWKWARD, folder, refused};

fn wait_for<T>(what: &str, mut found: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        match found() {
            Some(found) => return found,
            None => assert!(started.elapsed() < Duration::from_secs(60), "never saw {what}"),
        }
        std::thread::sleep(Duration::from_millis(2));
    }
}

fn signal(name: &str, process: &mut Running) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{name} {}", process.0.id())]).status().unwrap().success());
    assert_eq!(process.0.wait().unwrap().code(), None, "it had finished");
}

#[test]
fn a_killed_export_leaves_the_old_file_and_no_draft() {
    for name in ["TERM", "INT", "KILL"] {
        let folder = folder();
        let real = folder.path().canonicalize().unwrap();
        std::fs::write(real.join("a.obj"), "old").unwrap();
        let mut export =
            Running(command(&real, "export --grid 16 --detail uniform --level 64 --out a.obj").spawn().unwrap());
        let is_draft = |open: &PathBuf| {
            open.read_link().is_ok_and(|file| file.starts_with(&real))
                && open.metadata().is_ok_and(|file| file.len() > 0)
        };
        let open_files = PathBuf::from(format!("/proc/{}/fd", export.0.id()));
        wait_for("a draft", || open_files.read_dir().ok()?.flatten().map(|entry| entry.path()).find(is_draft));
        signal(name, &mut export);
        assert_eq!(real.read_dir().unwrap().count(), 1, "{name}");
        assert_eq!(std::fs::read(real.join("a.obj")).unwrap(), b"old");
    }
}

#[test]
fn a_usd_trial_ends_with_its_parent() {
    let folder = folder();
    let mut info = command(folder.path(), &format!("info {AWKWARD}/nested_inst.usda"));
    let mut info = Running(info.stdout(Stdio::null()).spawn().unwrap());
    let children = format!("/proc/{0}/task/{0}/children", info.0.id());
    let trial: u32 = wait_for("a trial", || std::fs::read_to_string(&children).ok()?.trim().parse().ok());
    signal("KILL", &mut info);
    // It has ended once it is gone or a zombie. Left alone it would use a minute of the processor.
    wait_for("its end", || {
        let Ok(stat) = std::fs::read_to_string(format!("/proc/{trial}/stat")) else { return Some(()) };
        let fields: Vec<_> = stat.split(' ').collect();
        assert!(fields[13].parse::<u32>().unwrap() < 300, "it works on");
        (fields[2] == "Z").then_some(())
    });
}

#[test]
fn a_usd_file_that_asks_for_gigabytes_is_refused() {
    refused(folder().path(), &format!("info {AWKWARD}/one_bit.usdc"), 1, &["damaged", "memory"]);
}
