//! When the window draws, how many steps each frame takes, and how large its picture is.

use std::time::Instant;

use super::clock::{AutoResolution, StepClock};
use crate::scenes::MAX_STEPS;
use crate::settings::Settings;
use crate::settings::common::{PAUSED, Resolution};

/// After the last input, a few more frames let the statistics catch up.
const SETTLING_FRAMES: u32 = 3;

#[derive(Default)]
pub struct Pacing {
    /// The seconds from the last frame to this one, if it follows straight on.
    pub since_last: Option<f32>,
    /// Steps that were asked for one by one.
    pub single_steps: u32,
    last_frame: Option<Instant>,
    /// The frames drawn since anything last happened.
    quiet_frames: u32,
    clock: StepClock,
    resolution: AutoResolution,
}

impl Pacing {
    /// Something happened that a paused window must show.
    pub fn wake(&mut self) {
        self.quiet_frames = 0;
    }

    pub fn begin_frame(&mut self) -> Instant {
        let now = Instant::now();
        self.since_last = self.last_frame.take().map(|last| (now - last).as_secs_f32());
        now
    }

    pub fn steps(&mut self, paused: bool) -> u32 {
        let steps = if paused { 0 } else { self.clock.steps(self.since_last.unwrap_or(0.0)) };
        (steps + std::mem::take(&mut self.single_steps)).min(MAX_STEPS)
    }

    /// The picture's size, as a share of the window's `size`.
    pub fn picture_scale(&mut self, settings: &Settings, size: [u32; 2], software: bool) -> f32 {
        let pixels = size[0] as f32 * size[1] as f32;
        match settings.choice() {
            Resolution::Half => 0.5,
            Resolution::ThreeQuarters => 0.75,
            // The last frame before a pause goes idle can take its time.
            Resolution::Auto if software && !(settings.flag(&PAUSED) && self.quiet_frames >= SETTLING_FRAMES - 1) => {
                self.since_last.into_iter().for_each(|seconds| self.resolution.note_frame(seconds, pixels));
                self.resolution.scale(pixels)
            }
            Resolution::Auto | Resolution::Full => 1.0,
        }
    }

    /// Returns whether the next frame should follow straight on from this one, which `began` then.
    pub fn end_frame(&mut self, began: Instant, is_moving: bool) -> bool {
        self.quiet_frames = self.quiet_frames.saturating_add(1);
        self.last_frame = Some(began).filter(|_| is_moving || self.quiet_frames < SETTLING_FRAMES);
        self.last_frame.is_some()
    }
}
