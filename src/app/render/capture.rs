//! RenderDoc's in-application API.

use std::ptr::null;

use anyhow::{Result, bail};
use renderdoc::{InputButton, RenderDoc, V110};

pub fn is_attached() -> bool {
    RenderDoc::<V110>::new().is_ok()
}

/// Captures chosen frames when the program was started under RenderDoc, and does nothing otherwise.
pub struct Capture {
    api: Option<RenderDoc<V110>>,
    frame: u32,
    wanted: Option<u32>,
    requested: bool,
    capturing: bool,
}

impl Capture {
    /// `wanted` is `--capture-frame`, which counts from 1.
    pub fn new(wanted: Option<u32>) -> Result<Self> {
        let mut api = RenderDoc::<V110>::new().ok();
        match &mut api {
            // We take F12 ourselves; with RenderDoc's key too, one press would capture twice.
            Some(api) => api.set_capture_keys::<InputButton>(&[]),
            None if wanted.is_some() => bail!(
                "--capture-frame needs RenderDoc: start this command with `renderdoccmd capture -w -c frame patchwave ...`, \
                 or from RenderDoc's Launch Application tab"
            ),
            None => {}
        }
        Ok(Self { api, frame: 0, wanted, requested: false, capturing: false })
    }

    pub fn is_available(&self) -> bool {
        self.api.is_some()
    }

    pub fn request(&mut self) {
        self.requested = true;
    }

    pub fn is_waiting(&self) -> bool {
        self.is_available() && (self.requested || self.wanted.is_some_and(|wanted| self.frame < wanted))
    }

    pub fn begin_frame(&mut self) {
        self.frame = self.frame.saturating_add(1);
        self.capturing = std::mem::take(&mut self.requested) || self.wanted == Some(self.frame);
        if let Some(api) = self.api.as_mut().filter(|_| self.capturing) {
            api.start_frame_capture(null(), null());
        }
    }

    /// Says where the frame went, if it was captured.
    pub fn end_frame(&mut self) -> Option<String> {
        let api = self.api.as_mut().filter(|_| std::mem::take(&mut self.capturing))?;
        let before = api.get_num_captures();
        api.end_frame_capture(null(), null());
        Some(if api.get_num_captures() > before {
            format!("captured frame {} for RenderDoc", self.frame)
        } else {
            format!("RenderDoc could not capture frame {}; see its log", self.frame)
        })
    }
}
