//! How much a view's buffers hold.

use bytemuck::{Pod, Zeroable};

use crate::gpu::SurfaceContext;
use crate::tessellator::{LEAST_OUTPUT, coarsest_pattern, full_output};
use crate::world::roster::Demand;
use crate::{Config, Detail, Domain, MAX_PATCHES, Memory, Output, Partition, WorldConfig};

/// What all the views of a world take ahead of need, at most.
const SHARED_BYTES: f64 = (144 << 20) as f64;
/// A piece is worth making only if the budget leaves it this many triangles.
pub const TRIANGLES_A_PIECE: u32 = 32;
/// As in `gather.wgsl`.
pub const SLOTS_A_PIECE: u32 = 3;
const MOST_PIECES: u64 = 1 << 18;
/// One row of workgroups.
const MOST_SLOTS: u64 = 65_535 * 64;
const LEAST_PIECES: u64 = 256;

/// `Room` in `view.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Default, PartialEq, Pod, Zeroable)]
pub struct Room {
    pub roots: u32,
    pub pieces: u32,
    pub clusters: u32,
    unused: u32,
    /// Vertices and triangles.
    pub output: [u32; 2],
    padding: [u32; 2],
}

impl Room {
    fn of([roots, pieces, clusters, vertices, triangles]: [u64; 5]) -> Self {
        let [roots, pieces, clusters, vertices, triangles] =
            [roots, pieces, clusters, vertices, triangles].map(|count| count.min(1 << 30) as u32);
        Self { roots, pieces, clusters, output: [vertices, triangles], ..Self::default() }
    }

    pub fn slots(&self) -> u32 {
        self.roots + SLOTS_A_PIECE * self.pieces
    }

    pub fn at_least(self, other: Self) -> Self {
        let [own, other] = [self, other].map(bytemuck::cast::<_, [u32; 8]>);
        bytemuck::cast::<[u32; 8], _>(std::array::from_fn(|k| own[k].max(other[k])))
    }

    pub fn with_pieces_up_to(self, most: u32) -> Self {
        Self { pieces: self.pieces.min(most), ..self }
    }
}

/// All that a view's room depends on, but for its use.
pub struct Sizing<'a> {
    pub context: &'a SurfaceContext,
    pub config: &'a WorldConfig,
    pub demand: Demand,
    pub domain: Domain,
    /// Whether the coarsest patterns are instances, which take no room.
    pub is_instanced: bool,
    /// The triangles of `Surface::bake`, whose buffers never change.
    pub baked: Option<u32>,
}

impl Sizing<'_> {
    /// The vertices and triangles that a slot takes at least.
    pub fn coarsest(&self) -> [u32; 2] {
        if self.is_instanced {
            [0; 2]
        } else {
            coarsest_pattern(self.domain, self.config.partition.unwrap_or(Partition::Pow2))
        }
    }

    /// The output with everything in view, at its coarsest. A mesh's clusters can always stay whole.
    pub fn floor(&self) -> [u64; 2] {
        let Demand { slotted, triangles, vertices, .. } = self.demand;
        let whole = [if self.config.shares_vertices { vertices } else { 3 * triangles }, triangles];
        let written = u64::from(self.config.output == Output::Buffers);
        [0, 1].map(|k| slotted * u64::from(self.coarsest()[k]) + written * whole[k])
    }

    pub fn vertex_bytes(&self) -> u64 {
        if self.config.output == Output::Buffers { size_of::<crate::SurfaceVertex>() as u64 } else { 8 }
    }

    /// The triangles that a picture of so many `pixels` may ask for. Rough relief takes a few for each square of the
    /// error's width, and what is hidden or just outside the view takes more.
    pub fn triangles_for(&self, pixels: f64, detail: Detail) -> f64 {
        let patches = (self.demand.slotted + self.demand.curved) as f64;
        let (asked, each) = match detail {
            Detail::Error(error) => (1e6 + 4.0 * pixels / f64::from(error).powi(2), f64::MAX),
            Detail::Tolerance(_) => (2e5, f64::MAX),
            Detail::Distance(_) => (1e6 + 6.0 * pixels, 8192.0),
            Detail::Uniform(level) => (f64::MAX, 2.0 * f64::from(level.min(64.0) as u32 + 2).powi(2)),
        };
        asked.min(patches * each)
    }

    /// The least room and the most. `triangles` are what the view may ask for, and `share` is its part of all the
    /// pixels.
    pub fn limits(&self, triangles: f64, share: f64) -> [Room; 2] {
        let (Demand { slotted, curved, clusters, .. }, floor) = (self.demand, self.floor());
        let (patches, budget) = (slotted + curved, u64::from(self.config.budget));
        let (some_roots, some_clusters) = (slotted.min(MAX_PATCHES.into()), clusters.min(MAX_PATCHES.into()));
        let [least, most] = match self.config.memory {
            Memory::ByPixels => {
                let bytes_each = if self.config.output == Output::Buffers { 72.0 } else { 24.0 };
                let ahead = (triangles.min(share * SHARED_BYTES / bytes_each) as u64).min(budget);
                let [vertices, triangles] = floor.map(|floor| floor.min(budget));
                let (roots, pieces) =
                    (some_roots + curved.min((ahead / 4).max(1 << 14)), (ahead / 32).max(LEAST_PIECES));
                let output = [(vertices, ahead * 3 / 4), (triangles, ahead)]
                    .map(|(floor, ahead)| ahead.max(floor + ahead / 2).max(LEAST_OUTPUT.into()));
                [
                    [roots, pieces, some_clusters, output[0], output[1]],
                    [patches, MOST_PIECES, clusters, u64::MAX, u64::MAX],
                ]
            }
            Memory::Limited { capacity, max_pieces, grows } => {
                let all = (patches + u64::from(max_pieces)).min(1 << 30) as u32;
                let mut config = Config::new(self.domain, Partition::Pow2, 1);
                config.capacity = capacity;
                let full = full_output(&config, all).map(u64::from);
                let most = [patches, max_pieces.into(), clusters, full[0].max(floor[0]), full[1].max(floor[1])];
                let [vertices, triangles] = floor.map(|floor| floor.max(LEAST_OUTPUT.into()));
                let small = [some_roots + curved.min(1 << 16), LEAST_PIECES, some_clusters, vertices, triangles];
                let whole = [patches.min(MAX_PATCHES.into()), most[1], some_clusters, most[3], most[4]];
                if grows { [small, most] } else { [whole; 2] }
            }
        };
        let (mut least, mut most) = (Room::of(least), Room::of(most));
        if let Some(output) = self.baked.map(|triangles| self.baked_output(triangles, most.pieces)) {
            (least.output, most.output) = (output, output);
        }
        [least, self.within_device(most)]
    }

    /// No patch is ever lost, so there must be room for all at their coarsest: in fractional_even, 9 vertices and 8
    /// triangles for a quad, and 7 and 6 for a tri. A disc of n triangles has at most n + 2 vertices.
    pub fn baked_output(&self, most_triangles: u32, pieces: u32) -> [u32; 2] {
        let patches =
            self.demand.slotted + self.demand.triangles + u64::from(pieces.min(most_triangles / TRIANGLES_A_PIECE));
        let (coarsest, finest) = if self.domain == Domain::Tri { (6, 6144) } else { (8, 8192) };
        let triangles = u64::from(most_triangles).clamp(coarsest * patches, finest * patches);
        let vertices = (u64::from(most_triangles).min(triangles) + 2 * patches).max((coarsest + 1) * patches);
        [vertices, triangles].map(|count| count.min(u32::MAX.into()) as u32)
    }

    fn within_device(&self, room: Room) -> Room {
        // The work list's head, or the stored patterns, come first in their buffers.
        let bytes = self.context.largest_storage();
        let spare = bytes.saturating_sub(1 << 20);
        let for_output = if self.is_instanced { spare } else { bytes };
        let pieces = u64::from(room.pieces).min(spare / 64 / 2 / u64::from(SLOTS_A_PIECE));
        let piece_slots = pieces * u64::from(SLOTS_A_PIECE);
        let most = [
            (spare / 32 - 2 * piece_slots).min(MOST_SLOTS - piece_slots),
            pieces,
            bytes / 12,
            for_output / self.vertex_bytes(),
            for_output / 12,
        ];
        let own = [room.roots, room.pieces, room.clusters, room.output[0], room.output[1]];
        Room::of(std::array::from_fn(|k| most[k].min(own[k].into())))
    }
}
