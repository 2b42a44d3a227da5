//! A world's settings.

use crate::{Config, Domain, Error, Partition};

/// The settings of a [`World`](crate::World). The defaults suit nearly every world.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct WorldConfig {
    /// What a view makes for you to draw. Ordinary buffers by default.
    pub output: Output,
    /// The most triangles in one encode, over all its views; 16 million by default. A frame that would pass it is
    /// coarsened evenly, with no crack. Since no patch is lost, a budget below the cost of each at its coarsest is
    /// overrun.
    pub budget: u32,
    /// How factors become segments. By default, whatever takes the fewest triangles for each kind of shape.
    pub partition: Option<Partition>,
    /// Whether the vertices that a height field gains in `Pow2` rise gradually, so that nothing pops. On by default.
    /// A mesh that is read back has true heights either way.
    pub morph: bool,
    /// Whether a mesh's undivided triangles share their vertices in ordinary buffers, which takes a third of the
    /// memory. On by default. A shared vertex has the `patch_number` and `place` of just one of its triangles, so turn
    /// this off to interpolate those.
    pub shares_vertices: bool,
    /// Whether a far mesh may take fewer triangles than it has, by error. Those are flat, with patch numbers of their
    /// own, and their vertices are not displaced. It is on by default, and must be on when the mesh is added.
    pub simplifies: bool,
    /// How much memory the views take.
    pub memory: Memory,
}

/// What a view of a [`World`](crate::World) makes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Output {
    /// Ordinary vertex and index buffers, at about 55 bytes a triangle. Any vertex shader can draw them, in one draw.
    #[default]
    Buffers,
    /// The tessellator's patterns, which your vertex shader evaluates in every pass by calling `patchwave_vertex`. They
    /// take 18 bytes a triangle at most, and next to none for an undivided mesh. It suits tens of millions of
    /// triangles.
    Patterns,
}

/// How much memory the views of a [`World`](crate::World) take.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Memory {
    /// The views share up to 144 MiB by their pixels, and a sixth more for work lists. It is taken ahead, so that the
    /// first frame after a cut has all its detail. They take more only for what does not fit even at its coarsest, or
    /// once a frame has needed it.
    #[default]
    ByPixels,
    /// Limits of your own for each view, with the meaning that they have in [`SurfaceConfig`](crate::SurfaceConfig).
    #[allow(missing_docs, reason = "said above")]
    Limited { capacity: u64, max_pieces: u32, grows: bool },
}

/// The most pieces that [`Memory::Limited`], a [`Surface`](crate::Surface) or a [`Splitter`](crate::Splitter) can have
/// room for.
pub const MAX_PIECES: u32 = 1 << 16;

impl Default for WorldConfig {
    fn default() -> Self {
        let budget = Config::new(Domain::Quad, Partition::Pow2, 1).budget;
        Self {
            output: Output::Buffers,
            budget,
            partition: None,
            morph: true,
            shares_vertices: true,
            simplifies: true,
            memory: Memory::ByPixels,
        }
    }
}

impl WorldConfig {
    pub(super) fn validate(&self) -> Result<(), Error> {
        if matches!(self.memory, Memory::Limited { max_pieces, .. } if max_pieces > MAX_PIECES) {
            return Err(Error::InvalidConfig { field: "max_pieces", range: "0 to 65536" });
        }
        Config { budget: self.budget, ..Config::new(Domain::Quad, Partition::Pow2, 1) }.validate()
    }
}
