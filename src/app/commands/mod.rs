//! One file a subcommand.

pub mod bench;
pub mod check;
pub mod export;
pub mod info;
pub mod list_scenes;
pub mod pattern;
pub mod render;

use serde_json::{Value, json};

use crate::stage::{Stage, Totals};

/// A frame's statistics, as every command prints them.
fn statistics(stage: &Stage, totals: &Totals) -> Value {
    let info = &stage.context.gpu.info;
    json!({
        "adapter": info.name,
        "backend": info.backend.to_str(),
        "scene": stage.settings.scene,
        "patches": totals.patches,
        "visible_patches": totals.visible_patches,
        "triangles": totals.triangles,
        "lines": totals.lines,
        "levels": totals.levels,
        "factor_scale": totals.scale,
        "over_budget": totals.over_budget,
        "over_capacity": totals.over_capacity,
        "pieces": totals.pieces,
        "at_split_limit": totals.at_split_limit,
        "outside_view": totals.culled[0],
        "facing_away": totals.culled[1],
        "occluded": totals.culled[2],
        "tessellator_bytes": totals.tessellator_bytes,
        "passes": totals.passes,
        "tiles": totals.tiles.map_or(0, |tiles| tiles.resident),
    })
}
