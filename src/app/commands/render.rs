//! `patchwave render`

use std::path::{Path, PathBuf};

use anyhow::Result;
use image::buffer::ConvertBuffer;
use image::codecs::gif::{GifEncoder, Repeat};

use crate::formats::write_png;
use crate::options::{SceneOptions, whole_number};
use crate::output;
use crate::render::capture::Capture;
use crate::scenes::{MAX_STEPS, STEPS_PER_SECOND};
use crate::settings::Usage;
use crate::stage::{Made, PictureTaker, Stage};

#[derive(clap::Args)]
pub struct Options {
    /// The picture to write: .png, or .gif for an animation
    #[arg(long, value_name = "X.png")]
    out: PathBuf,
    /// Draw an animation: one GIF, or X-0001.png, X-0002.png, ...
    #[arg(long, value_name = "N", value_parser = whole_number(1, 100_000), allow_hyphen_values = true)]
    frames: Option<u32>,
    /// Simulation steps between frames, at 60 a second [default: 1, or 3 for a GIF]
    #[arg(long, value_name = "N", value_parser = whole_number(1, MAX_STEPS.into()), allow_hyphen_values = true)]
    frame_steps: Option<u32>,
    /// Under RenderDoc, capture this frame; the first is 1
    #[arg(long, value_name = "N", value_parser = whole_number(1, 100_000), allow_hyphen_values = true)]
    capture_frame: Option<u32>,
    #[command(flatten)]
    scene: SceneOptions,
}

pub fn run(options: &Options) -> Result<()> {
    let mut settings = options.scene.settings()?;
    let is_gif = match output::extension(&options.out).as_str() {
        "png" => false,
        "gif" => true,
        _ => return Err(Usage(format!("--out must end in .png or .gif, not {:?}", options.out)).into()),
    };
    output::check_writable(&options.out)?;
    let mut capture = Capture::new(options.capture_frame)?;
    let frames = options.frames.unwrap_or(1);
    let paths = match options.frames.filter(|_| !is_gif) {
        Some(_) => (1..=frames).map(|number| numbered(&options.out, number, frames)).collect(),
        None => vec![options.out.clone()],
    };
    settings.lift(false);
    let mut stage = options.scene.stage(settings, &paths)?;
    stage.tessellate()?;

    let steps = options.frame_steps.unwrap_or(if is_gif { 3 } else { 1 });
    let bar = if frames > 1 { indicatif::ProgressBar::new(frames.into()) } else { indicatif::ProgressBar::hidden() };
    let mut statistics = serde_json::Value::Null;
    let (mut taker, mut has_told) = (PictureTaker::default(), false);
    let mut draw = |stage: &mut Stage, number: u32| {
        let (steps, elapsed) = if number == 1 { (0, f32::INFINITY) } else { (steps, steps as f32 / STEPS_PER_SECOND) };
        capture.begin_frame();
        let drawn = stage.frame(steps, elapsed, |_| ());
        capture.end_frame().into_iter().for_each(output::notice);
        drawn?;
        let Made { content: picture, totals, notice } = taker.take_in_full(stage)?;
        notice.filter(|_| !std::mem::replace(&mut has_told, true)).into_iter().for_each(output::notice);
        bar.inc(1);
        // The bar shows only on a terminal; a log gets a line for each tenth.
        if frames > 1 && bar.is_hidden() && number * 10 / frames > (number - 1) * 10 / frames {
            output::notice(format_args!("frame {number} of {frames}"));
        }
        if number == frames {
            statistics = super::statistics(stage, &totals);
        }
        anyhow::Ok(picture)
    };

    if is_gif {
        output::write_file(&options.out, |file| {
            let mut encoder = GifEncoder::new_with_speed(file, 10);
            encoder.set_repeat(Repeat::Infinite)?;
            // Players slow down any delay under 20 ms.
            let delay = image::Delay::from_numer_denom_ms((1000 * steps).max(1200), STEPS_PER_SECOND as u32);
            (1..=frames).try_for_each(|number| {
                Ok(encoder.encode_frame(image::Frame::from_parts(draw(&mut stage, number)?.convert(), 0, 0, delay))?)
            })
        })?;
    } else {
        for (number, path) in (1..).zip(&paths) {
            let picture = draw(&mut stage, number)?;
            output::write_file(path, |file| write_png(file, &picture))?;
        }
    }
    bar.finish_and_clear();
    for number in frames + 1..=options.capture_frame.unwrap_or(0) {
        draw(&mut stage, number)?;
    }
    output::result(statistics)
}

/// Padded so that the names sort in order.
fn numbered(path: &Path, number: u32, frames: u32) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number:0width$}.", width = frames.to_string().len().max(4)));
    name.push(path.extension().unwrap_or_default());
    path.with_file_name(name)
}
