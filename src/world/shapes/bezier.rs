//! Bicubic Bézier patches.

use super::map::{Given, MAP};
use super::{Body, Geometry, ShapeId, joints, patch_count, take};
use crate::Error;
use crate::world::store::{Data, Kind, Record, Step, Store, Writes, items_of};

/// Bicubic Bézier patches, such as the Utah teapot's.
///
/// Two patches that have the same four points along an edge meet to the bit, whichever way each one
/// runs. An edge may collapse to a point. Texture coordinates are each patch's own (u, v).
///
/// Patches made from a slice, in any pose where they meet, know their neighbours, and
/// [`set_points`](crate::World::set_points) can then move them. Made from a buffer or a texture they do
/// not, and detail by error treats every edge as the most curved of all.
#[derive(Clone, Copy, Debug)]
pub struct BezierPatches<'a> {
    points: Data<'a, [f32; 3]>,
    pub(super) displacement: Option<Given<'a>>,
}

impl<'a> BezierPatches<'a> {
    /// Sixteen control points for each patch, at `4j + i` with i along u and j along v. The front is
    /// where u turns counter-clockwise into v.
    pub fn new(points: impl Into<Data<'a, [f32; 3]>>) -> Self {
        Self { points: points.into(), displacement: None }
    }

    /// A map of `size` columns and rows that moves the surface along its normal, as
    /// [a mesh's](crate::TriangleMesh::with_displacement) does. Each patch bears the whole map. The patches must be
    /// made from a slice.
    #[must_use]
    pub fn with_displacement(self, size: [u32; 2], heights: impl Into<Data<'a, f32>>) -> Self {
        Self { displacement: Some(Given::Heights(size, heights.into())), ..self }
    }

    /// The displacement map of a shape that is in the same world, which then takes no more memory. New heights for
    /// either shape change both.
    #[must_use]
    pub const fn with_displacement_of(self, shape: ShapeId) -> Self {
        Self { displacement: Some(Given::Shared(shape)), ..self }
    }

    pub(super) fn lay_out(self, store: &mut Store) -> Result<Body, Error> {
        let count = self.points.count(POINTS)?;
        if count == 0 {
            return Err(Error::Empty { what: POINTS });
        } else if count % 16 != 0 {
            return Err(Error::WrongCount { what: POINTS, found: count, expected: count.next_multiple_of(16) });
        }
        let patches = patch_count(count / 16)?;
        store.context.check_storage(64 * u64::from(patches))?;
        let joints = match (self.points, self.displacement) {
            (Data::Slice(points), _) => joints::join(points.as_chunks().0),
            (_, None) => joints::unknown(count / 16),
            _ => return Err(Error::Unusable { what: MAP, problem: "the patches must be made from a slice" }),
        };
        let kind = if self.displacement.is_some() { Kind::DisplacedBezier } else { Kind::Bezier };
        let record = Record::new(kind, patches);
        let (block, [points, faces, curvature, clusters]) =
            store.allocate([count, items_of(&joints), count / 4, record.bounds_items()])?;
        store.pool.write(faces, &joints);
        let body =
            Body::new(kind, Record { points, faces, curvature, clusters, ..record }, vec![block], Geometry::Bezier);
        take_points(&body, store, self.points).map(|()| body)
    }
}

const POINTS: &str = "control points";

pub fn take_points(body: &Body, store: &mut Store, points: Data<[f32; 3]>) -> Result<(), Error> {
    points.check_count(POINTS, 16 * body.record.patches as usize)?;
    body.take_points(store, take("take_points"), points, 16 * body.record.patches, 1)
}

pub fn follow(body: &Body, store: &mut Store) {
    let Record { patches, curvature, .. } = body.record;
    let stage = body.stage(Step::Curvature, "world/shapes/bezier/update.wgsl", "measure_bends");
    store.updates.add(stage, body.job(patches, Writes::Maxima(4 * patches), curvature));
}
