//! Whether a tessellation has the detail that was asked for. Only a limit that the user chose may cost any.

use super::{Stage, Totals};
use crate::settings::Setting;
use crate::settings::common::{BUDGET, CAPACITY, MAX_PIECES};

/// A picture or a mesh.
pub struct Made<T> {
    pub content: T,
    /// Of all its passes.
    pub totals: Totals,
    /// Which of the user's limits coarsened it, if one did.
    pub notice: Option<String>,
}

pub(super) enum Verdict {
    Met,
    /// By the user's own limit, or by the precision of floats. It holds the notice.
    Limited(String),
    /// Of room, which a smaller part of the scene may not be. It holds what ran out.
    Short(String),
    /// No number of passes would help. It holds why.
    Beyond(String),
}

pub(super) fn verdict(stage: &Stage, totals: &Totals) -> Verdict {
    let settings = &stage.settings;
    let with_value = |limit: &Setting| format!("{}={}", limit.name, settings.whole(limit));
    // Splitting stops before a round that would not fit, and a round makes at most four pieces of each.
    let is_full = |room: u64| totals.at_split_limit && 4 * u64::from(totals.pieces.max(totals.visible_patches)) > room;
    let is_out_of_pieces = is_full(settings.whole(&MAX_PIECES));
    let reached = [
        (BUDGET, totals.over_budget || is_full(settings.whole(&BUDGET) / 32)),
        (CAPACITY, totals.over_capacity),
        (MAX_PIECES, is_out_of_pieces),
    ];
    let reached = reached.iter().filter(|limit| limit.1).map(|limit| &limit.0);
    if let Some(limit) = reached.clone().find(|limit| settings.is_chosen(limit)) {
        return Verdict::Limited(format!("the detail is coarser than asked for, to fit {}", with_value(limit)));
    }
    if let Some(pool) = settings.find("tile_pool").filter(|_| totals.tiles.is_some_and(|tiles| tiles.is_pool_full)) {
        return match settings.is_chosen(&pool.0) {
            true => Verdict::Limited(format!("the detail is coarser than asked for, to fit {}", with_value(&pool.0))),
            false => Verdict::Short(format!("its tiles do not fit {}", with_value(&pool.0))),
        };
    }
    match () {
        () if totals.over_budget => {
            Verdict::Beyond(format!("it needs more than {} triangles", settings.whole(&BUDGET)))
        }
        () if totals.over_capacity => Verdict::Short(format!("it does not fit {}", with_value(&CAPACITY))),
        // A scene that takes no pieces wants nothing finer than its patches can be.
        () if !totals.at_split_limit || totals.max_pieces == 0 => Verdict::Met,
        () if is_out_of_pieces => Verdict::Short(format!("it does not fit {}", with_value(&MAX_PIECES))),
        // No finer mesh exists in floats, so this one is the most that can be asked for.
        () => Verdict::Limited("the detail stops short where the eye is so near that floats are too coarse".to_owned()),
    }
}

/// The message for detail that cannot be met.
pub(super) fn refusal(why: &str) -> anyhow::Error {
    anyhow::anyhow!("cannot reach the detail asked for: {why}; ask for less, or set --budget to accept what fits")
}
