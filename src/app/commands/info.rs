//! `patchwave info`

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::formats::Progress;
use crate::options::apply_assignments;
use crate::render::{self, Gpu};
use crate::{output, scenes};

#[derive(clap::Args)]
pub struct Options {
    /// A height map, a folder of them, or a model
    file: PathBuf,
    /// Change how the file is read; repeatable
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
}

pub fn run(options: &Options) -> Result<()> {
    let mut settings =
        scenes::open::settings_for(&options.file, &scenes::SCENES[0].defaults(), scenes::open::Pictures::Heights)?;
    apply_assignments(&mut settings, &options.set)?;
    let kind = scenes::info(&settings)
        .file
        .as_ref()
        .with_context(|| format!("{} is not a height map or a model", options.file.display()))?;
    let progress = Progress::default();
    let (description, builder) = output::with_bar(|| progress.current(), || (kind.describe)(&settings, &progress))?;
    // The scene is built on a device that does no work, so that whatever `render` would refuse is refused.
    let context = render::Context::new(Gpu::idle(Gpu::limits_here())?, Default::default());
    builder(&context, &settings)?;
    context.gpu.check()?;
    progress.take_notices().into_iter().for_each(output::notice);
    output::result(description)
}
