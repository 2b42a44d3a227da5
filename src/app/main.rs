//! The `patchwave` program: the library's first customer.
//!
//! Imports run one way: commands and window → stage → scenes → render and formats → settings.

#![forbid(unsafe_code)]
#![warn(clippy::disallowed_methods)]

mod cli;
mod commands;
mod formats;
mod output;
#[cfg(test)]
mod portability;
mod render;
mod scenes;
mod settings;
mod stage;
mod window;

use std::process::ExitCode;

fn main() -> ExitCode {
    // Drivers warn freely while wgpu probes them; our own messages say what matters.
    env_logger::Builder::from_env(env_logger::Env::default().default_filter_or("patchwave=warn"))
        .format_target(false)
        .init();
    match cli::run() {
        Ok(()) => ExitCode::SUCCESS,
        // The reader has all it wants, as in `patchwave scenes | head`.
        Err(error) if error.is::<output::ClosedPipe>() => ExitCode::SUCCESS,
        Err(error) => {
            output::notice(format_args!("{error:#}"));
            ExitCode::from(if error.is::<settings::Usage>() { 2 } else { 1 })
        }
    }
}
