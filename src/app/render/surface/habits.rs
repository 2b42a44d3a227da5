//! Choosing a world's output from how it is drawn.

use patchwave::{Output, Statistics};

use crate::settings::Settings;
use crate::settings::common::{self, Colouring};

/// What a scene knows of how its surface is drawn.
#[derive(Clone, Copy, Default)]
pub struct Habits {
    pub casts_shadows: bool,
    /// A mesh gains from ordinary buffers even in a single pass, since its triangles can share vertices.
    pub is_mesh: bool,
    /// Whether its material needs to know where a pixel is within its patch.
    pub shades_by_place: bool,
    /// Whether it must have ordinary buffers: for a function, or for very many far instances.
    pub needs_buffers: bool,
    /// Whether its encode is by error whatever the rule, which it then applies itself.
    pub always_splits: bool,
}

impl Habits {
    /// The best output for a frame like the `last`, and whether vertices can be shared. `has_room` remembers whether
    /// buffers would hold it: another output starts afresh, and its first frames are too coarse to tell.
    pub fn output(
        self,
        settings: &Settings,
        patches: u32,
        last: Option<Statistics>,
        has_room: &mut bool,
    ) -> (Output, bool) {
        let has_shadows = self.casts_shadows && !settings.is_plain();
        // The wireframe evaluates every corner for itself.
        let is_wired = settings.flag(&common::WIREFRAME);
        let needs_places = !settings.is(Colouring::Material) || (self.shades_by_place && !settings.is_plain());
        let shares = self.is_mesh && (is_wired || !needs_places);
        let pays = has_shadows || (self.is_mesh && !is_wired);
        // Past this, the evaluated vertices may be more than one of a device's buffers holds. A third of the capacity
        // is for vertices, of 8 bytes.
        let room = (settings.whole(&common::CAPACITY).min(56) << 20) / 24;
        *has_room = last.map_or(*has_room, |last| fits(&last, shares, room) && (*has_room || !last.is_growing));
        let fits = u64::from(patches) <= room / 2 && *has_room;
        (if self.needs_buffers || (pays && fits) { Output::Buffers } else { Output::Patterns }, shares)
    }
}

/// Whether such a frame is sure to fit with every vertex written out. If not, it is better drawn as patterns
/// than coarsened.
fn fits(frame: &Statistics, shares: bool, room: u64) -> bool {
    // A patch of n triangles has at most n + 2 vertices.
    let undivided = if shares { frame.levels[0].saturating_sub(frame.pieces) } else { 0 };
    let patches: u32 = frame.levels.iter().sum();
    let vertices = u64::from(frame.primitives) + 2 * u64::from(patches) - 3 * u64::from(undivided);
    (frame.is_growing || !frame.over_capacity) && vertices <= room
}
