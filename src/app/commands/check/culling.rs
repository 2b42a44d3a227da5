//! Culling changes no pixel.

use anyhow::{Result, ensure};

use super::Options;
use crate::stage::{PictureTaker, Totals};

/// A scene, the setting that culls it, and which of `Totals::culled` must then count something.
const CASES: [(&str, &str, usize); 3] = [
    ("--intensity 100 --factor 20 --eye 1,1,2", "cull", 0),
    // Not `cull`: that stops the rasteriser's own culling too, and then a back face can win a pixel of an outline.
    ("--scene model --set model=stone --set occlusion=false --error 1", "drop_backs", 1),
    ("--scene valley --set rocks=3000 --set start=ruin", "occlusion", 2),
];

pub fn run(options: &Options) -> Result<String> {
    let mut dropped = 0;
    for (scene, setting, kind) in CASES {
        let mut stage = options.stage(&format!("{scene} --look plain --size 320x180"))?;
        let mut picture = |value: &str| -> Result<_> {
            stage.settings.set_text(setting, value, setting).map_err(anyhow::Error::msg)?;
            // The second frame has the first's depth.
            (0..2).try_for_each(|_| stage.frame(0, f32::INFINITY, |_| ()).and_then(|()| stage.redraw_if_outgrown()))?;
            stage.check_shaders()?;
            Ok((PictureTaker::default().take(&mut stage)?, Totals::read(&mut stage)?.culled[kind]))
        };
        let ((culled, count), (whole, _)) = (picture("true")?, picture("false")?);
        let changed = culled.pixels().zip(whole.pixels()).filter(|(a, b)| a != b).count();
        ensure!(changed == 0, "{setting}=true changes {changed} pixels of `{scene}`");
        ensure!(count > 0, "{setting}=true drops nothing of `{scene}`");
        dropped += count;
    }
    Ok(format!("{dropped} patches out of view, facing away or hidden; no pixel changed"))
}
