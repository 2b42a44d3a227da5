//! A Catmull–Clark subdivision surface.
//!
//! Over each face it is a few bicubic Bézier *leaves*, which get smaller toward extraordinary vertices and creases. A
//! kernel blends their points from the cage's whenever that moves, and a vertex walks a small tree to its leaf.

mod description;
mod joints;
mod records;
mod ring;
mod template;
mod topology;
mod tree;

pub use description::{Borders, LinearUvs, SubdivisionCage, SubdivisionRules};

use self::description::KeptCage;
use self::records::{Records, Templates};
use super::displacement::Displacement;
use super::map::MAP;
use super::{Body, Geometry, take};
use crate::Error;
use crate::world::store::{Data, Kind, Record, Stage, Step, Store, Writes, items_of};

const UPDATE: &str = "world/shapes/cage/update.wgsl";
const BLEND: Stage = Stage { step: Step::Derive(0), file: UPDATE, entry: "blend_leaves", kinds: Kind::Cage.bit() };
/// As in `bicubic.wgsl`.
const LEAF_ITEMS: u32 = 13;

/// What it takes to make the leaves again, with other creases.
pub struct Kept {
    cage: KeptCage,
    templates: Templates,
    /// Those of the positions.
    leaves: u32,
}

impl SubdivisionCage<'_> {
    pub(in crate::world::shapes) fn lay_out(
        self,
        store: &mut Store,
        displacement: Option<&Displacement>,
    ) -> Result<Body, Error> {
        if displacement.is_some_and(Displacement::needs_uvs) && self.uvs.is_none() {
            return Err(Error::Unusable { what: MAP, problem: "the cage has no uvs to lay it by; call with_uvs" });
        }
        let mut templates = Templates::new();
        let made = Records::new(&self, &mut templates)?;
        let uvs = self.uvs.map_or(&[][..], |uvs| uvs.0).iter().map(|&[u, v]| [u, v, 0.0, 0.0]);
        let all: Vec<_> = self.positions.iter().map(|&[x, y, z]| [x, y, z, 0.0]).chain(uvs).collect();
        let (uvs, mut rest) = self.uvs.unwrap_or_default();
        let corners = |face: usize| {
            let own = rest.split_off(..self.face_sizes[face] as usize).unwrap_or_default();
            own.iter().map(|&index| uvs[index as usize])
        };
        let layers = displacement.map(|own| own.layers_of(self.face_sizes.len(), self.face_materials, corners));
        let layers = layers.transpose()?.unwrap_or_default();
        let (block, [points, twins]) = store.allocate([all.len(), items_of(&layers)])?;
        store.pool.write(twins, &layers);
        store.pool.write(points, &all);

        let kind = if self.displacement.is_some() { Kind::DisplacedCage } else { Kind::Cage };
        let kept = Kept { cage: KeptCage::new(&self), templates, leaves: 0 };
        let record = Record { points, twins, ..Record::new(kind, made.patches) };
        let mut body = Body::new(kind, record, vec![block], Geometry::Cage(kept.into()));
        lay_out_leaves(&mut body, store, &made).map(|()| body)
    }
}

/// What depends on the creases is the body's second block.
fn lay_out_leaves(body: &mut Body, store: &mut Store, made: &Records) -> Result<(), Error> {
    let [own, of_uvs] = made.leaves;
    let sizes =
        [made.items.len(), (LEAF_ITEMS * (own + of_uvs)) as usize, 2 * own as usize, body.record.bounds_items()];
    let (block, [faces, leaves, curvature, clusters]) = store.allocate(sizes)?;
    store.pool.write(faces, &made.items);
    body.record = Record { faces, leaves, curvature, clusters, leaf_records: faces + made.first_leaf, ..body.record };
    body.blocks.splice(1.., [block]);
    if let Geometry::Cage(kept) = &mut body.geometry {
        kept.leaves = own;
    }
    if of_uvs > 0 {
        store
            .updates
            .add(BLEND, body.job(of_uvs, Writes::Each(LEAF_ITEMS), leaves + LEAF_ITEMS * own).with_parameter(own));
    }
    Ok(())
}

pub fn set_creases(body: &mut Body, store: &mut Store, creases: &[([u32; 2], f32)]) -> Result<(), Error> {
    let Geometry::Cage(kept) = &mut body.geometry else {
        return Err(Error::Unusable { what: "creases", problem: "only a subdivision cage has them" });
    };
    let made = Records::new(&kept.cage.with_creases(creases), &mut kept.templates)?;
    if made.patches != body.record.patches {
        return Err(Error::Unusable { what: "creases", problem: "they would change which faces are drawn" });
    }
    lay_out_leaves(body, store, &made)
}

pub fn take_points(body: &Body, kept: &Kept, store: &mut Store, points: Data<[f32; 3]>) -> Result<(), Error> {
    points.check_count("cage points", kept.cage.positions.len())?;
    body.take_points(store, take("take_points"), points, kept.cage.positions.len() as u32, 1)
}

pub fn follow(body: &Body, kept: &Kept, store: &mut Store) {
    store.updates.add(BLEND, body.job(kept.leaves, Writes::Each(LEAF_ITEMS), body.record.leaves));
    let stage = body.stage(Step::Curvature, UPDATE, "measure_leaves");
    store.updates.add(stage, body.job(kept.leaves, Writes::Each(2), body.record.curvature));
}
