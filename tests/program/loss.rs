//! The driver resets the GPU, at seeded moments.

use crate::desktop::{Desktop, triangles};
use crate::folder;
use crate::reset::ResetLayer;
use crate::run::command;

#[test]
fn a_command_fails_with_one_line_and_leaves_no_file() {
    let (layer, mut random) = (ResetLayer::build(), fastrand::Rng::with_seed(3));
    let mut lost_in = std::collections::HashSet::new();
    for arguments in [
        "render --size 64x64 --steps 130 --out a.png",
        "render --scene lab --size 64x64 --frames 3 --out a.gif",
        "export --scene flag --steps 2 --out a.obj --cage b.obj",
        "export --scene model --steps 0 --out a.glb --cage b.obj",
        "bench --scene terrain --look plain --size 64x64 --frames 2 --floor",
        "pattern quad integer 1 2 3 4 5 6 --out a.svg",
    ] {
        let calls = layer.count_calls(command(folder().path(), arguments));
        for call in [random.u32(1..6), random.u32(1..calls / 3), random.u32(1..calls), random.u32(1..calls), calls - 2]
        {
            let folder = folder();
            let mut command = command(folder.path(), arguments);
            layer.arm(&mut command, &[call]);
            let output = command.output().unwrap();
            let (message, case) =
                (String::from_utf8_lossy(&output.stderr), format!("{arguments}, lost at call {call}"));
            let complaints: Vec<_> = message.lines().filter(|line| !line.starts_with("patchwave: frame ")).collect();
            // A loss can fall after the last result has been read.
            if output.status.success() {
                assert!(call > 6 && complaints.is_empty() && !output.stdout.is_empty(), "{case}: {message}");
                continue;
            }
            assert_eq!(output.status.code(), Some(1), "{case}: {message}");
            assert!(complaints.len() == 1 && complaints[0].contains("device was lost"), "{case}: {message}");
            assert_eq!(folder.path().read_dir().unwrap().count(), 0, "{case}");
            lost_in.extend(layer.losses());
        }
    }
    assert!(lost_in.len() >= 3, "{lost_in:?}");
}

#[test]
fn the_window_carries_on_with_its_settings() {
    let (layer, mut random) = (ResetLayer::build(), fastrand::Rng::with_seed(4));
    // During start-up, during the warm-up steps, and at each of the calls that a frame makes.
    let first = random.u32(100..200);
    for calls in [[1, 2, 3, 5], [8, 13, 21, 34], [0, 1, 2, 3].map(|k| first + k), [4, 5, 6, 7].map(|k| first + k)] {
        let folder = folder();
        let mut command = command(folder.path(), "--size 400x300 --look plain --factor 7 --eye 1,2,3");
        layer.arm(&mut command, &calls);
        let mut desktop = Desktop::run(command);
        let restarts =
            |desktop: &Desktop| desktop.program.messages.iter().filter(|line| line.contains("started again")).count();
        while restarts(&desktop) < calls.len() {
            desktop.program.wait_for("started again");
        }
        let frame = desktop.program.frames(10);
        assert!(triangles(&frame) > 0 && frame.contains("--factor 7") && frame.contains("--eye 1,2,3"), "{frame}");
        assert_eq!(layer.losses().len(), calls.len());
        assert!(!desktop.program.messages.iter().any(|line| line.contains("panicked")), "{calls:?}");
    }
}
