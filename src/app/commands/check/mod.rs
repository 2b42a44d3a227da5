//! `patchwave check`

mod bound;
mod closed;
mod culling;
mod digests;
mod drawn;
#[cfg(target_os = "linux")]
mod driver;
mod patterns;
mod report;
mod speed;

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use clap::{Parser, ValueEnum};
use serde_json::json;

use crate::options::SceneOptions;
use crate::output;
use crate::render::{Context, Gpu, Sources};
use crate::stage::Stage;

#[derive(clap::Args)]
pub struct Options {
    /// Run only these
    #[arg(value_name = "CHECK")]
    only: Vec<Check>,
    /// Print one line of JSON in place of the tables
    #[arg(long)]
    json: bool,
    /// Load the WGSL from this folder
    #[arg(long, value_name = "DIR")]
    shaders: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Check {
    /// The tessellator's patterns, against digests of a driver's
    Patterns,
    /// Every kind of shape has no crack
    Closed,
    /// Detail by error stays within its pixels
    Bound,
    /// Culling changes no pixel
    Culling,
    /// Times three scenes, and the driver's own tessellator
    Speed,
}

impl Options {
    /// The scene that these options of `render` would draw.
    fn stage(&self, words: &str) -> Result<Stage> {
        #[derive(Parser)]
        #[command(no_binary_name = true)]
        struct Words {
            #[command(flatten)]
            scene: SceneOptions,
        }
        let mut scene = Words::try_parse_from(words.split(' '))?.scene;
        scene.shaders.clone_from(&self.shaders);
        scene.stage(scene.settings()?, &[])
    }
}

/// A mistake that the device reports is the cause of whatever else went wrong.
fn with_library(context: &Context, check: fn(&Context) -> Result<String>) -> Result<String> {
    let found = check(context);
    context.gpu.check()?;
    context.pipelines.mistake().map_or(found, |mistake| bail!(mistake))
}

pub fn run(options: &Options) -> Result<()> {
    let sources = options.shaders.as_deref().map(Sources::from_folder).transpose()?.unwrap_or_default();
    let context = Context::new(Gpu::headless()?, sources);
    let info = &context.gpu.info;
    let mut report = json!({
        "version": env!("CARGO_PKG_VERSION"),
        "adapter": info.name,
        "backend": info.backend.to_str(),
        "driver": format!("{} {}", info.driver, info.driver_info).trim(),
        "system": std::env::consts::OS,
    });
    let (mut checks, mut failed) = (Vec::new(), Vec::new());
    for check in Check::value_variants().iter().filter(|check| options.only.is_empty() || options.only.contains(check))
    {
        let (name, started) = (format!("{check:?}").to_lowercase(), std::time::Instant::now());
        output::notice(format_args!("checking: {name}"));
        let found = match check {
            Check::Patterns => with_library(&context, patterns::run),
            Check::Closed => with_library(&context, closed::run),
            Check::Bound => with_library(&context, bound::run),
            Check::Culling => culling::run(options),
            Check::Speed => speed::scenes(options).and_then(|scenes| {
                (report["scenes"], report["drivers_tessellator"]) = (scenes.into(), speed::driver(options)?);
                Ok("at 1280 × 720".to_owned())
            }),
        };
        let (passed, seconds) = (found.is_ok(), started.elapsed().as_secs());
        let found = found.unwrap_or_else(|error| format!("{error:#}"));
        checks.push(json!({"check": name, "passed": passed, "found": found, "seconds": seconds}));
        failed.extend((!passed).then_some(name));
    }
    report["checks"] = checks.into();
    let printed = output::result(if options.json { report.to_string() } else { report::tables(&report) });
    ensure!(failed.is_empty(), "failed: {}", failed.join(", "));
    printed
}
