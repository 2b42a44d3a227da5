//! Choosing when one of the library's surfaces evaluates its vertices.

use patchwave::{Evaluation, Statistics};

use crate::settings::Settings;
use crate::settings::common::{self, Colouring};

/// What a scene knows of how its surface is drawn.
#[derive(Clone, Copy, Default)]
pub struct Habits {
    pub casts_shadows: bool,
    /// A mesh gains from evaluating once even in a single pass, since its triangles can share vertices.
    pub is_mesh: bool,
    /// So does any model once it is split, since its pieces' vertices last from frame to frame.
    pub reuses_pieces: bool,
    /// Whether its material needs to know where a pixel is within its patch.
    pub shades_by_place: bool,
}

impl Habits {
    /// The best for a frame like the `last`.
    pub fn evaluation(self, settings: &Settings, last: Option<Statistics>) -> Evaluation {
        let has_shadows = self.casts_shadows && !settings.is_plain();
        // The wireframe evaluates every corner for itself.
        let is_wired = settings.flag(&common::WIREFRAME);
        let needs_places = !settings.is(Colouring::Material) || (self.shades_by_place && !settings.is_plain());
        let best = if self.is_mesh && (is_wired || !needs_places) { Evaluation::OnceShared } else { Evaluation::Once };
        let reuses = self.reuses_pieces && last.is_some_and(|last| last.pieces > 0);
        let pays = has_shadows || ((self.is_mesh || reuses) && !is_wired);
        // Past this, the evaluated vertices may be more than one of a device's buffers holds.
        let capacity = settings.whole(&common::CAPACITY).min(56) << 20;
        if pays && last.is_none_or(|last| fits(&last, best, capacity)) { best } else { Evaluation::EachDraw }
    }
}

/// Whether such a frame is sure to fit with every vertex written out. If not, it is better drawn as instances
/// than coarsened.
fn fits(frame: &Statistics, evaluation: Evaluation, capacity: u64) -> bool {
    // A third of the capacity is for vertices, of 8 bytes. A patch of n triangles has at most n + 2.
    let undivided = if evaluation == Evaluation::OnceShared { frame.levels[0].saturating_sub(frame.pieces) } else { 0 };
    let patches: u32 = frame.levels.iter().sum();
    let vertices = u64::from(frame.primitives) + 2 * u64::from(patches) - 3 * u64::from(undivided);
    (frame.is_growing || !frame.over_capacity) && 24 * vertices <= capacity
}
