//! Capturing chosen frames with RenderDoc's in-application API.

use anyhow::{Result, ensure};

#[cfg(not(target_vendor = "apple"))]
mod debugger {
    use std::ptr::null;

    use renderdoc::{InputButton, RenderDoc, V110};

    pub const HOW_TO_CAPTURE: &str = "capturing needs RenderDoc: start this command with `renderdoccmd capture -w -c \
        frame patchwave ...`, or from RenderDoc's Launch Application tab";

    pub struct Debugger(RenderDoc<V110>);

    impl Debugger {
        pub fn attached() -> Option<Self> {
            let mut api = RenderDoc::<V110>::new().ok()?;
            // We take F12 ourselves; with RenderDoc's key too, one press would capture twice.
            api.set_capture_keys::<InputButton>(&[]);
            Some(Self(api))
        }

        pub fn start(&mut self) {
            self.0.start_frame_capture(null(), null());
        }

        /// Whether the frame was captured.
        pub fn finish(&mut self) -> bool {
            let before = self.0.get_num_captures();
            self.0.end_frame_capture(null(), null());
            self.0.get_num_captures() > before
        }
    }
}

/// RenderDoc does not run on a Mac, where Xcode captures from outside the program.
#[cfg(target_vendor = "apple")]
mod debugger {
    pub const HOW_TO_CAPTURE: &str = "on a Mac, Xcode takes the capture: choose Debug > Debug Executable and this \
        program, set GPU Frame Capture to Metal under Options and WGPU_DEBUG=1 under Arguments, run it, and choose \
        Debug > Capture GPU Workload";

    pub enum Debugger {}

    impl Debugger {
        pub fn attached() -> Option<Self> {
            None
        }

        pub fn start(&mut self) {
            match *self {}
        }

        pub fn finish(&mut self) -> bool {
            match *self {}
        }
    }
}

use debugger::{Debugger, HOW_TO_CAPTURE};

pub fn is_attached() -> bool {
    Debugger::attached().is_some()
}

/// Captures chosen frames when the program was started under RenderDoc, and does nothing otherwise.
pub struct Capture {
    debugger: Option<Debugger>,
    frame: u32,
    wanted: Option<u32>,
    requested: bool,
    capturing: bool,
}

impl Capture {
    /// `wanted` is `--capture-frame`, which counts from 1.
    pub fn new(wanted: Option<u32>) -> Result<Self> {
        let debugger = Debugger::attached();
        ensure!(debugger.is_some() || wanted.is_none(), "--capture-frame: {HOW_TO_CAPTURE}");
        Ok(Self { debugger, frame: 0, wanted, requested: false, capturing: false })
    }

    pub fn is_available(&self) -> bool {
        self.debugger.is_some()
    }

    /// Whether the panel offers it. On a Mac the button says how to take one.
    pub fn has_button(&self) -> bool {
        self.is_available() || cfg!(target_vendor = "apple")
    }

    pub fn request(&mut self) -> Result<()> {
        ensure!(self.is_available(), HOW_TO_CAPTURE);
        self.requested = true;
        Ok(())
    }

    pub fn is_waiting(&self) -> bool {
        self.is_available() && (self.requested || self.wanted.is_some_and(|wanted| self.frame < wanted))
    }

    pub fn begin_frame(&mut self) {
        self.frame = self.frame.saturating_add(1);
        self.capturing = std::mem::take(&mut self.requested) || self.wanted == Some(self.frame);
        if let Some(debugger) = self.debugger.as_mut().filter(|_| self.capturing) {
            debugger.start();
        }
    }

    /// Says where the frame went, if it was captured.
    pub fn end_frame(&mut self) -> Option<String> {
        let debugger = self.debugger.as_mut().filter(|_| std::mem::take(&mut self.capturing))?;
        Some(if debugger.finish() {
            format!("captured frame {} for RenderDoc", self.frame)
        } else {
            format!("RenderDoc could not capture frame {}; see its log", self.frame)
        })
    }
}
