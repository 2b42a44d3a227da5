//! A progress bar for a command's slow start.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

/// Runs `work`. If that takes long, a terminal gets a bar of what `current` says, and a log a line now and then.
pub fn with_bar<T>(current: impl Fn() -> (&'static str, f32) + Send, work: impl FnOnce() -> T) -> T {
    const TICK: Duration = Duration::from_millis(250);
    let (running, ended) = mpsc::channel::<()>();
    let show = move || {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%");
        let bar = ProgressBar::new(1000).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        for tick in (1u32..).take_while(|_| ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout)) {
            let (activity, fraction) = current();
            if activity.is_empty() || tick < 2 {
                continue;
            } else if !bar.is_hidden() {
                bar.set_message(activity);
                bar.set_position((1000.0 * fraction) as u64);
            } else if tick % 120 == 0 {
                super::notice(format_args!("{}: {:.0}%", activity.to_lowercase(), 100.0 * fraction));
            }
        }
        bar.finish_and_clear();
    };
    std::thread::scope(|scope| {
        scope.spawn(show);
        let _running = running;
        work()
    })
}
