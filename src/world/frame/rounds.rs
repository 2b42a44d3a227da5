//! How many rounds of splitting get a dispatch of their own. One workgroup runs the rest: see `factors.wgsl`.

use crate::tessellator::Notes;
use crate::world::roster::Batch;
use crate::world::store::{Kind, Role};
use crate::world::view::{Cuts, Request};

pub const MOST_ROUNDS: u32 = 28;
/// The pieces that one workgroup may judge in a frame, where later frames can make up for what it leaves.
pub const MOST_LEFT_OVER: u32 = 8192;
/// As in `work.wgsl`.
const LACKS_ROUNDS: u32 = 16;

#[derive(Clone, Copy, Default)]
pub struct Rounds {
    cuts: Cuts,
    /// The number of the latest cut. A frame carries it in its flags, above the first eight.
    cut: u16,
    /// How far crowded rounds went past the usual ones. None until a frame since the latest cut has come back.
    reported: Option<u32>,
}

impl Rounds {
    /// Those that get a dispatch whatever is in view. A lone world's frame may be too light to pay for idle ones, but
    /// displacement makes any frame heavy.
    pub fn usual(batch: &Batch, is_lone: bool) -> u32 {
        match batch.kind {
            Kind::DisplacedMesh | Kind::DisplacedBezier | Kind::DisplacedCage => 8,
            _ if is_lone => 0,
            Kind::HeightGrid | Kind::PointGrid | Kind::HeightField => 2,
            Kind::Mesh | Kind::Bezier => 4,
            // From the widest patch down to one cell.
            Kind::TiledField => 16,
            _ if batch.role() == Some(Role::Ocean) => 20,
            _ => 8,
        }
    }

    pub fn extra(&self) -> u32 {
        self.reported.unwrap_or(MOST_ROUNDS)
    }

    /// Takes in a frame, and returns the flags that it starts with.
    pub fn begin(&mut self, request: &Request, origin: [f64; 3], patches: u32) -> u32 {
        if self.cuts.is_cut(request, origin, patches) {
            self.forget();
        }
        u32::from(self.cut) << 8
    }

    pub fn report(&mut self, notes: &Notes) {
        if notes.flags >> 8 == u32::from(self.cut) {
            self.reported = Some(notes.rest[8]);
            if notes.flags & LACKS_ROUNDS != 0 {
                self.forget();
            }
        }
    }

    fn forget(&mut self) {
        (self.cut, self.reported) = (self.cut.wrapping_add(1), None);
    }
}
