//! Which patterns each kind of shape is diced with. Its bound on the error is made for them.

use crate::tessellator::{Patterns, mode_of};
use crate::world::roster::{Batch, Roster};
use crate::world::store::{Kind, Role};
use crate::{Config, Detail, Domain, MAX_FACTOR, Partition};

/// The settings that one encode dices by.
#[derive(Clone, Copy)]
pub struct Dicing {
    /// The tessellator's.
    pub config: Config,
    /// The user's own choice, if any.
    pub partition: Option<Partition>,
    pub detail: Detail,
}

impl Dicing {
    pub fn splits(&self) -> bool {
        self.detail.splits()
    }

    pub fn patterns(&self, batch: &Batch) -> Patterns {
        match (batch.kind, self.partition) {
            _ if !self.splits() || batch.is_rule() => Patterns::Usual,
            (_, Some(_)) if batch.role() == Some(Role::Ocean) => Patterns::Usual,
            // A spline's rule measures the partition's own triangles.
            (Kind::HeightGrid | Kind::PointGrid, _) => Patterns::Usual,
            // A height field's vertices must fall on samples.
            (Kind::HeightField | Kind::TiledField, None | Some(Partition::Pow2)) => Patterns::Usual,
            (Kind::HeightField | Kind::TiledField, _) | (_, Some(Partition::Pow2)) => Patterns::Even(Partition::Pow2),
            _ => Patterns::Even(Partition::Integer),
        }
    }

    pub fn mode(&self, batch: &Batch) -> u32 {
        match self.patterns(batch) {
            Patterns::Even(partition) => mode_of(batch.domain(), partition, true),
            _ => mode_of(batch.domain(), self.config.partition, false),
        }
    }

    /// What all of a world's batches have in common.
    pub fn common(&self, roster: &Roster) -> (Domain, Patterns) {
        let mut all = roster.divided().map(|batch| (batch.domain(), self.patterns(batch)));
        let first = all.next().unwrap_or((Domain::Tri, Patterns::Usual));
        if all.all(|other| other == first) { first } else { (Domain::Quad, Patterns::Mixed) }
    }

    /// An edge that needs more segments than this is cut in half.
    pub fn most_segments(&self, batch: &Batch) -> f32 {
        match batch.kind {
            _ if batch.is_rule() => self.config.max_factor,
            // Small pieces shrink toward poles and creases.
            Kind::Cage => 8.0,
            // 32 is 33 in `FractionalOdd`.
            Kind::HeightGrid | Kind::PointGrid => 33.0,
            Kind::HeightField => MAX_FACTOR,
            // A small piece has a tight bound, and follows a map closely.
            Kind::DisplacedMesh | Kind::DisplacedBezier | Kind::DisplacedCage
                if self.partition != Some(Partition::Pow2) =>
            {
                12.0
            }
            _ => 16.0,
        }
    }
}
