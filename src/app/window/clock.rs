//! Time in the window: simulation steps, and the resolution that a software adapter can keep up.

use crate::scenes::STEPS_PER_SECOND;

/// Turns the frames' uneven times into steps at a steady rate.
#[derive(Default)]
pub struct StepClock {
    /// The part of a step that is owed.
    owed: f32,
    last_frame: f32,
}

impl StepClock {
    pub fn steps(&mut self, seconds: f32) -> u32 {
        // Steadily slow frames still get all their steps, down to one frame a second. One frame
        // that is far slower than the last is a stall, and its time is let go.
        let allowed = (3.0 * self.last_frame).clamp(0.1, 1.0);
        self.last_frame = seconds.min(allowed);
        self.owed += self.last_frame * STEPS_PER_SECOND;
        let steps = self.owed.floor();
        self.owed -= steps;
        steps as u32
    }
}

/// Lowers the picture's resolution until frames are quick, and raises it when there is time to spare.
#[derive(Default)]
pub struct AutoResolution {
    /// How many rungs below the starting point.
    lowered: i32,
    recent: Vec<f32>,
}

impl AutoResolution {
    /// About what two cores shade in a thirtieth of a second.
    const STARTING_PIXELS: f32 = 280_000.0;
    const RUNG: f32 = 0.85;

    pub fn scale(&self, window_pixels: f32) -> f32 {
        ((Self::STARTING_PIXELS / window_pixels).sqrt() * Self::RUNG.powi(self.lowered)).min(1.0)
    }

    pub fn note_frame(&mut self, seconds: f32, window_pixels: f32) {
        self.recent.push(seconds);
        if self.recent.len() == 5 {
            self.recent.sort_by(f32::total_cmp);
            let median = self.recent[2];
            // Past a point the cost is in the triangles, and more blur would gain nothing.
            self.lowered += i32::from(median > 0.052 && self.lowered < 3);
            self.lowered -= i32::from(median < 0.036 && self.scale(window_pixels) < 1.0);
            self.recent.clear();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sixty_steps_a_second_at_any_frame_rate() {
        for rate in [2, 7, 15, 60, 144, 1000] {
            let mut clock = StepClock::default();
            let mut run = |seconds: u32| (0..rate * seconds).map(|_| clock.steps(1.0 / rate as f32)).sum::<u32>();
            run(2);
            assert!(run(10).abs_diff(600) <= 1, "at {rate} frames a second");
        }
    }

    #[test]
    fn a_stall_is_not_caught_up() {
        let mut clock = StepClock::default();
        clock.steps(1.0 / 60.0);
        assert!(clock.steps(30.0) <= 7);
        assert!(clock.steps(1.0 / 60.0) <= 2);
    }

    #[test]
    fn resolution_follows_the_frame_time() {
        let mut auto = AutoResolution::default();
        let start = auto.scale(1e6);
        (0..20).for_each(|_| auto.note_frame(0.2, 1e6));
        assert!(auto.scale(1e6) < start);
        (0..200).for_each(|_| auto.note_frame(0.01, 1e6));
        assert_eq!(auto.scale(1e6), 1.0);
    }
}
