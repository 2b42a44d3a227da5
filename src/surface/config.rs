//! A surface's settings.

use crate::{Config, Domain, Error, Memory, Output, Partition, WorldConfig};

/// When a surface's vertices are worked out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Evaluation {
    /// In the vertex stage of every draw: [`Output::Patterns`]. It takes the least memory, and suits a surface that is
    /// drawn once.
    #[default]
    EachDraw,
    /// Also once in each encode, for [`draw_evaluated`](crate::Surface::draw_evaluated): [`Output::Buffers`]. It suits
    /// shadow maps and depth passes. Every triangle then counts toward the capacity, and each vertex takes 60 bytes
    /// more.
    Once,
    /// The same with [`shares_vertices`](WorldConfig::shares_vertices), which suits a dense mesh.
    OnceShared,
}

/// The settings of a [`Surface`](crate::Surface). Start from the default and change the fields you need.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfaceConfig {
    /// The most copies that [`set_transforms`](crate::Surface::set_transforms) will be given; 1 by
    /// default. All copies together may have up to [`MAX_PATCHES`](crate::MAX_PATCHES) patches.
    pub max_copies: u32,
    /// The most pieces that detail by error may split patches into, up to [`MAX_PIECES`](crate::MAX_PIECES);
    /// 16,384 by default. Each takes about 420 bytes. With none, no side gets more than 64 segments.
    pub max_pieces: u32,
    /// How factors become segments. [`Partition::Pow2`], the default, takes the least memory, and `Integer`
    /// the fewest triangles. In the fractional ones detail by distance changes without a pop.
    pub partition: Partition,
    /// The most triangles a frame, over all copies. See [`Config::budget`].
    pub budget: u32,
    /// The most bytes for generated patterns. See [`Config::capacity`].
    pub capacity: u64,
    /// Whether memory follows use, up to `capacity` and `max_pieces`. Off by default. See [`Config::grows`]; here
    /// it is [`bind_group`](crate::Surface::bind_group) that may be another after any `encode`.
    pub grows: bool,
    /// A mesh's triangles, from flat at 0 to fully curved at 1, the default.
    pub roundness: f32,
    /// What a displacement map is multiplied by, to give heights in the shape's units; 1 by default.
    pub displacement: f32,
    /// Whether the vertices that a height field gains in `Pow2` rise gradually from the coarser mesh,
    /// so that nothing pops. On by default. A mesh that is read back has true heights either way.
    pub morph: bool,
    /// When vertices are worked out: in each draw by default. With any other choice,
    /// [`bind_group`](crate::Surface::bind_group) may be another after an `encode`.
    pub evaluation: Evaluation,
}

impl Default for SurfaceConfig {
    fn default() -> Self {
        let Config { partition, budget, capacity, grows, .. } = Config::new(Domain::Quad, Partition::Pow2, 1);
        Self {
            max_copies: 1,
            max_pieces: 1 << 14,
            partition,
            budget,
            capacity,
            grows,
            roundness: 1.0,
            displacement: 1.0,
            morph: true,
            evaluation: Evaluation::EachDraw,
        }
    }
}

impl SurfaceConfig {
    /// The world's settings, if these are in range.
    pub(super) fn for_world(&self, is_baked: bool) -> Result<WorldConfig, Error> {
        let Self { max_pieces, partition, budget, capacity, grows, morph, evaluation, .. } = *self;
        let invalid = |field, range| Err(Error::InvalidConfig { field, range });
        if self.max_copies == 0 {
            invalid("max_copies", "1 to 2097152")
        } else if !(0.0..=1.0).contains(&self.roundness) {
            invalid("roundness", "0 to 1")
        } else if !self.displacement.is_finite() {
            Err(Error::Unusable { what: "displacement", problem: "it must be finite" })
        } else {
            Ok(WorldConfig {
                output: if evaluation == Evaluation::EachDraw && !is_baked {
                    Output::Patterns
                } else {
                    Output::Buffers
                },
                budget,
                partition: Some(partition),
                morph,
                shares_vertices: evaluation == Evaluation::OnceShared && !is_baked,
                simplifies: false,
                memory: Memory::Limited { capacity, max_pieces, grows },
            })
        }
    }
}
