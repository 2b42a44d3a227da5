//! Running a process on a GPU that its driver resets: see `reset_layer.c`.

use std::process::Command;

const MANIFEST: &str = r#"{"file_format_version": "1.1.0", "layer": {"name": "VK_LAYER_PATCHWAVE_reset", "type": "GLOBAL",
    "library_path": "./reset.so", "api_version": "1.3.0", "implementation_version": "1", "description": "Resets the GPU"}}"#;

pub struct ResetLayer(tempfile::TempDir);

impl ResetLayer {
    pub fn build() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/support/reset_layer.c");
        // It stays loaded between instances, to remember which device is next.
        let arguments = ["-shared", "-fPIC", "-Wall", "-Werror", "-Wl,-z,nodelete", "-o", "reset.so", source];
        assert!(Command::new("cc").args(arguments).current_dir(&folder).status().unwrap().success());
        std::fs::write(folder.path().join("reset.json"), MANIFEST).unwrap();
        Self(folder)
    }

    /// The nth device that `command` opens is lost at the nth of `calls` into the driver.
    pub fn arm(&self, command: &mut Command, calls: &[u32]) {
        let log = self.0.path().join("log");
        std::fs::write(&log, "").unwrap();
        command
            .env("WGPU_BACKEND", "vulkan")
            .env("VK_LAYER_PATH", self.0.path())
            .env("VK_INSTANCE_LAYERS", "VK_LAYER_PATCHWAVE_reset")
            .env("RESET_LOG", log)
            .env("RESET_AT", calls.iter().map(u32::to_string).collect::<Vec<_>>().join(","));
    }

    fn log(&self) -> String {
        std::fs::read_to_string(self.0.path().join("log")).unwrap()
    }

    /// The Vulkan functions in which devices have been lost since `arm`.
    pub fn losses(&self) -> Vec<String> {
        self.log().split_whitespace().filter(|word| word.starts_with("vk")).map(str::to_owned).collect()
    }

    /// How many calls `command` makes when nothing is lost.
    pub fn count_calls(&self, mut command: Command) -> u32 {
        self.arm(&mut command, &[]);
        assert!(command.output().unwrap().status.success(), "{command:?}");
        self.log().trim().strip_prefix("calls ").unwrap().parse().unwrap()
    }
}
