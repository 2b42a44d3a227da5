//! How much the tessellator's buffers hold, and how that follows their use.

use super::Config;
use super::layout::{VERTEX_BYTES, finest_pattern};

/// Counts of generated vertices, generated primitives, and pieces.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Room {
    pub vertices: u32,
    pub primitives: u32,
    pub pieces: u32,
}

/// What buffers that grow begin with, and never go below.
const LEAST: Room = Room { vertices: 1 << 14, primitives: 1 << 14, pieces: 256 };

/// Buffers shrink once so many reports in a row have left most of them unused: about four seconds.
const PATIENCE: u32 = 256;

impl Room {
    /// All that `config` allows.
    fn full(config: &Config, pieces: u32) -> Self {
        // Lines have about as many vertices as segments; triangles have half as many and a border.
        let corners = u64::from(config.domain.corners());
        let vertex_bytes = config.capacity / corners;
        let [vertices, primitives] = finest_pattern(config.domain);
        let at_most_needed = |room: u64, per_patch: u32| {
            room.min(u64::from(per_patch) * u64::from(config.max_patches + pieces)).min(1 << 30) as u32
        };
        Self {
            vertices: at_most_needed(vertex_bytes / VERTEX_BYTES, vertices),
            primitives: at_most_needed((config.capacity - vertex_bytes) / (4 * corners), primitives),
            pieces,
        }
    }

    pub fn zip(self, other: Self, each: impl Fn(u32, u32) -> u32) -> Self {
        Self {
            vertices: each(self.vertices, other.vertices),
            primitives: each(self.primitives, other.primitives),
            pieces: each(self.pieces, other.pieces),
        }
    }
}

/// The room that a tessellator has now, between the least and the most that it may have.
#[derive(Clone, Copy)]
pub struct Growth {
    pub room: Room,
    most: Room,
    least: Room,
    /// A lower limit on the vertices than the settings give.
    pub most_vertices: u32,
    /// The most that was wanted over the last few reports, and how many those were.
    recent: (Room, u32),
}

/// The pieces that a tessellator has room for, after its patches.
#[derive(Clone, Copy)]
pub enum Pieces {
    Exactly(u32),
    UpTo(u32),
}

impl Growth {
    pub fn new(config: &Config, pieces: Pieces) -> Self {
        let (most, least) = match pieces {
            Pieces::Exactly(pieces) => (Room::full(config, pieces), Room { pieces, ..LEAST }),
            Pieces::UpTo(pieces) => (Room::full(config, pieces), LEAST),
        };
        let least = if config.grows { least.zip(most, u32::min) } else { most };
        Self { room: least, most, least, most_vertices: u32::MAX, recent: Default::default() }
    }

    pub fn most(&self) -> Room {
        Room { vertices: self.most.vertices.min(self.most_vertices), ..self.most }
    }

    pub fn at_its_most(self) -> Self {
        Self { room: self.most, ..self }
    }

    pub fn with_no_room(self) -> Self {
        Self { room: Room::default(), ..self }
    }

    /// Takes in what the GPU has reported. Call `clamp` next.
    pub fn follow(&mut self, wanted: Room) {
        let old = self.room;
        self.recent = (self.recent.0.zip(wanted, u32::max), self.recent.1 + 1);
        let with_spare = |count: u32| count + count / 2;
        // Splitting stops at the first round that does not fit, so it has yet to learn all that it needs.
        let pieces = wanted.pieces * if wanted.pieces > old.pieces { 2 } else { 1 };
        let mut room =
            old.zip(Room { pieces, ..wanted }, |has, wants| if wants > has { with_spare(wants) } else { has });
        if self.recent.1 == PATIENCE {
            let peak = std::mem::take(&mut self.recent).0;
            room = room.zip(peak, |has, used| if used < has / 4 { with_spare(used) } else { has });
        }
        self.room = room;
    }

    /// Keeps the room within its limits, but at least what `floor` gives for its pieces.
    pub fn clamp(&mut self, floor: impl Fn(u32) -> Room) {
        let room = self.room.zip(self.least, u32::max).zip(self.most(), u32::min);
        self.room = room.zip(floor(room.pieces), u32::max);
    }
}
