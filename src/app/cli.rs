//! The command line's grammar, and which command it asks for.

use anyhow::Result;
use clap::{Parser, Subcommand, error::ErrorKind};

use crate::commands::{bench, check, export, info, list_scenes, pattern, render};
use crate::settings::Usage;
use crate::{output, window};

/// GPU tessellation for wgpu. With no command, opens a window on live B-spline water.
#[derive(Parser)]
#[command(name = "patchwave", version, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    window: window::Options,
}

#[derive(Subcommand)]
enum Command {
    /// Draw a picture or an animation, with no window
    Render(render::Options),
    /// Write the triangles that the GPU made to a mesh file
    Export(export::Options),
    /// Time whole frames
    Bench(bench::Options),
    /// Test this GPU, and time it
    Check(check::Options),
    /// Tessellate one patch and print or draw its pattern
    Pattern(pattern::Options),
    /// Say how a height map or a model is read
    Info(info::Options),
    /// List the scenes and their settings as JSON
    Scenes,
}

pub fn run() -> Result<()> {
    // Clap takes only digits after a minus sign for a number, so respell the two that are words.
    let respell = |word: std::ffi::OsString| match word.to_str().map(str::to_lowercase).as_deref() {
        Some("-inf" | "-infinity") => "-1e99".into(),
        Some("-nan") => "nan".into(),
        _ => word,
    };
    let cli = match Cli::try_parse_from(std::env::args_os().map(respell)) {
        Ok(cli) => cli,
        Err(shown) if matches!(shown.kind(), ErrorKind::DisplayHelp | ErrorKind::DisplayVersion) => {
            return output::result(shown.to_string().trim_end());
        }
        Err(error) => return Err(Usage(one_line(&error)).into()),
    };
    match cli.command {
        None => window::run(&cli.window),
        Some(Command::Render(options)) => render::run(&options),
        Some(Command::Export(options)) => export::run(&options),
        Some(Command::Bench(options)) => bench::run(&options),
        Some(Command::Check(options)) => check::run(&options),
        Some(Command::Pattern(options)) => pattern::run(&options),
        Some(Command::Info(options)) => info::run(&options),
        Some(Command::Scenes) => list_scenes::run(),
    }
}

/// Clap's message and suggestion, without the usage summary.
fn one_line(error: &clap::Error) -> String {
    let text = error.to_string();
    let lines =
        text.lines().map(str::trim).take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
    let kept: Vec<_> = lines.filter(|line| !line.is_empty() && !line.starts_with("tip: to pass")).collect();
    format!("{} (see --help)", kept.join(" ").trim_start_matches("error: ").replace(" tip:", ";"))
}
