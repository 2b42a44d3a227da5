//! The `patchwave` program: the library's first customer.
//!
//! Imports run one way: see the table in docs/architecture.md.

#![deny(unsafe_code)]
#![warn(clippy::disallowed_methods)]

#[cfg(test)]
mod audits;
mod cli;
mod commands;
mod formats;
mod options;
mod output;
mod render;
mod scenes;
mod settings;
mod stage;
mod window;

use std::process::ExitCode;

fn main() -> ExitCode {
    formats::model::run_usd_trial_if_asked();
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
