//! A private X server with the real window on it, driven by `xdotool` and watched through its log.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

/// Far longer than anything should take; it only stops a hung test.
const PATIENCE: Duration = Duration::from_secs(240);

/// A process that ends with the test.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

pub fn start_x_server() -> (Running, String) {
    let mut server = Command::new("Xvfb");
    server
        .args(["-displayfd", "1", "-screen", "0", "1280x800x24", "-nolisten", "tcp", "-noreset"])
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    let mut server = Running(server.spawn().expect("Xvfb is installed"));
    let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    (server, format!(":{number}"))
}

pub struct Program {
    pub process: Running,
    lines: Receiver<String>,
    /// Every line so far but the frames'.
    pub messages: Vec<String>,
}

impl Program {
    pub fn start(mut command: Command) -> Self {
        // The validation layers write to standard output.
        let (reader, writer) = std::io::pipe().unwrap();
        command
            .env("RUST_LOG", "patchwave=debug,wgpu_hal::vulkan=warn")
            .stdout(writer.try_clone().unwrap())
            .stderr(writer);
        let process = Running(command.spawn().unwrap());
        let log = BufReader::new(reader);
        let (sender, lines) = mpsc::channel();
        std::thread::spawn(move || log.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
        Self { process, lines, messages: Vec::new() }
    }

    pub fn wait_until(&mut self, what: &str, mut wanted: impl FnMut(&str) -> bool) -> String {
        let deadline = Instant::now() + PATIENCE;
        let mut last = String::new();
        while let Some(line) =
            deadline.checked_duration_since(Instant::now()).and_then(|left| self.lines.recv_timeout(left).ok())
        {
            if !line.contains("] frame: ") {
                self.messages.push(line.clone());
            }
            if wanted(&line) {
                return line;
            }
            last = line;
        }
        panic!("never saw {what}; the log was {:#?} and ended with {last}", self.messages);
    }

    pub fn wait_for(&mut self, text: &str) -> String {
        self.wait_until(text, |line| line.contains(text))
    }

    /// Waits for `count` frames that begin after this call, and returns the last one's line.
    pub fn frames(&mut self, count: u32) -> String {
        self.messages.extend(self.lines.try_iter().filter(|line| !line.contains("] frame: ")));
        (0..count).map(|_| self.wait_for("] frame: ")).last().unwrap()
    }

    /// Waits until a whole second passes with nothing in the log.
    pub fn wait_for_silence(&mut self) {
        let deadline = Instant::now() + PATIENCE;
        while self.lines.recv_timeout(Duration::from_secs(1)).is_ok() {
            assert!(Instant::now() < deadline, "it keeps drawing");
        }
        assert!(self.process.0.try_wait().unwrap().is_none(), "it exited");
    }

    /// A field of `/proc/PID/stat`, counting from 1.
    pub fn stat(&self, field: usize) -> u64 {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", self.process.0.id())).unwrap();
        stat.split(' ').nth(field - 1).unwrap().parse().unwrap()
    }
}

pub fn triangles(frame: &str) -> u64 {
    frame.split("] frame: ").nth(1).and_then(|rest| rest.split(' ').next()?.parse().ok()).unwrap_or(0)
}

pub struct Desktop {
    pub program: Program,
    pub window: String,
    display: String,
    _server: Running,
}

impl Desktop {
    pub fn open(folder: &Path, arguments: &str) -> Self {
        Self::run(crate::run::command(folder, arguments))
    }

    pub fn run(mut command: Command) -> Self {
        let (server, display) = start_x_server();
        command.env("DISPLAY", &display);
        let mut desktop = Self { program: Program::start(command), window: String::new(), display, _server: server };
        desktop.program.wait_until("a frame with triangles", |line| triangles(line) > 0);
        desktop.window = {
            // A search fails if another window closes while it walks the tree.
            let search = |_| {
                Command::new("xdotool")
                    .args(["search", "--name", "patchwave"])
                    .env("DISPLAY", &desktop.display)
                    .output()
                    .unwrap()
            };
            let found = (0..5).map(search).find(|output| output.status.success()).expect("the window is found");
            String::from_utf8(found.stdout).unwrap().trim().to_owned()
        };
        desktop.xdotool("windowfocus WINDOW");
        desktop
    }

    pub fn xdotool(&self, words: &str) -> String {
        let words = words.replace("WINDOW", &self.window);
        let output = Command::new("xdotool")
            .args(words.split(' '))
            .env("DISPLAY", &self.display)
            .output()
            .expect("xdotool is installed");
        assert!(output.status.success(), "xdotool {words}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// Each part gets frames of its own, as with a real hand. Returns the last frame's line.
    pub fn drag(&mut self, button: u32, from: [u32; 2], to: [u32; 2]) -> String {
        let move_to = |[x, y]: [u32; 2]| format!("mousemove {x} {y}");
        let parts = [move_to(from), format!("mousedown {button}"), move_to(to), format!("mouseup {button}")];
        parts.iter().fold(String::new(), |_, part| {
            self.xdotool(part);
            self.program.frames(3)
        })
    }

    /// At once: on a busy machine, a press that lasts some frames is too long to count as a click.
    pub fn click(&mut self, [x, y]: [u32; 2]) {
        for part in [&format!("mousemove {x} {y}"), "click 1"] {
            self.xdotool(part);
            self.program.frames(3);
        }
    }
}
