//! A few frames of three scenes, and the driver's own tessellator beside ours.

use std::time::Instant;

use anyhow::Result;
use serde_json::{Value, json};

use super::Options;
use crate::commands::bench;
use crate::settings::common::Look;
use crate::stage::Stage;

/// A camera that moves outdates what has been measured, as a game's does.
const SCENES: [(&str, f32); 3] = [("--scene water --factor 2", 0.0), ("--scene valley", 0.1), ("--scene ocean", 0.1)];

fn frames(stage: &Stage) -> u32 {
    if stage.context.gpu.is_software() { 2 } else { 60 }
}

fn number(run: &Value, key: &str) -> f64 {
    run[key].as_f64().unwrap_or(f64::NAN)
}

pub fn scenes(options: &Options) -> Result<Vec<Value>> {
    let time = |(scene, orbit)| {
        let mut stage = options.stage(scene)?;
        let frames = frames(&stage);
        let full = bench::measure(&mut stage, Instant::now(), frames, false, orbit)?;
        // The static mesh has the plain look.
        stage.settings.choose(Look::Plain);
        stage.resize(stage.targets.size, false)?;
        let plain = bench::measure(&mut stage, Instant::now(), frames.min(9), true, orbit)?;
        Ok(json!({
            "scene": full["scene"],
            "triangles": full["triangles"],
            "frame_ms": full["frame_ms"],
            "triangles_a_second": (1e3 * number(&full, "triangles") / number(&full, "frame_ms")).round(),
            "pass_ms": full["pass_ms"],
            "plain_ms": plain["frame_ms"],
            "over_static_mesh": number(&plain, "frame_ms") / number(&plain, "floor_ms"),
        }))
    };
    SCENES.into_iter().map(time).collect()
}

/// The plain water. A driver that cannot be reached is no failure, and the result says why.
pub fn driver(options: &Options) -> Result<Value> {
    let mut stage = options.stage(&format!("{} --look plain", SCENES[0].0))?;
    let frames = frames(&stage).max(9);
    let ours = number(&bench::measure(&mut stage, Instant::now(), frames, false, 0.0)?, "frame_ms");
    let (adapter, cage) = (&stage.context.gpu.info.name, stage.scene.cage(&stage.context, &stage.settings)?);
    // On a thread of its own, since wgpu's OpenGL back end takes over this one's context.
    let theirs = std::thread::scope(|scope| scope.spawn(|| time_driver(adapter, &cage)).join());
    Ok(match theirs.unwrap_or_else(|_| Err("the driver failed".to_owned())) {
        Ok((name, [textbook, tuned])) => {
            json!({"name": name, "ours_ms": ours, "textbook_ms": textbook, "tuned_ms": tuned})
        }
        Err(why) => json!({"missing": why}),
    })
}

#[cfg(target_os = "linux")]
fn time_driver(adapter: &str, cage: &[glam::Vec3]) -> Result<(String, [f64; 2]), String> {
    let (name, [mut textbook, mut tuned]) = super::driver::water::peers(adapter, cage, 2.0, "pow2")?;
    Ok((name, [textbook(500.0)?, tuned(500.0)?]))
}

#[cfg(not(target_os = "linux"))]
fn time_driver(_: &str, _: &[glam::Vec3]) -> Result<(String, [f64; 2]), String> {
    Err("it is reached through EGL, on Linux".to_owned())
}
