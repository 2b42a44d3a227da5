//! Bicubic Bézier patches.

use super::displacement::{Displacement, Given, displaceable};
use super::map::MAP;
use super::{Body, Geometry, joints, patch_count, take};
use crate::Error;
use crate::world::store::{Data, Kind, Record, Step, Store, Writes, items_of};

/// Bicubic Bézier patches, such as the Utah teapot's.
///
/// Two patches that have the same four points along an edge meet to the bit, whichever way each one
/// runs. An edge may collapse to a point. Texture coordinates are each patch's own (u, v), so each bears a whole map.
///
/// Patches made from a slice, in any pose where they meet, know their neighbours, and
/// [`set_points`](crate::World::set_points) can then move them. Made from a buffer or a texture they do
/// not, and cannot be displaced; detail by error then treats every edge as the most curved of all.
#[derive(Clone, Copy, Debug)]
pub struct BezierPatches<'a> {
    points: Data<'a, [f32; 3]>,
    face_materials: Option<&'a [u32]>,
    pub(super) displacement: Option<Given<'a>>,
}

displaceable!(BezierPatches, "patch");

impl<'a> BezierPatches<'a> {
    /// Sixteen control points for each patch, at `4j + i` with i along u and j along v. The front is
    /// where u turns counter-clockwise into v.
    pub fn new(points: impl Into<Data<'a, [f32; 3]>>) -> Self {
        Self { points: points.into(), face_materials: None, displacement: None }
    }

    pub(super) fn lay_out(self, store: &mut Store, displacement: Option<&Displacement>) -> Result<Body, Error> {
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
        let corners = |_| [[0.0; 2], [1.0; 2]].into_iter();
        let layers = displacement.map(|own| own.layers_of(count / 16, self.face_materials, corners)).transpose()?;
        let layers = layers.unwrap_or_default();
        let (block, [points, faces, twins, curvature, clusters]) =
            store.allocate([count, items_of(&joints), items_of(&layers), count / 4, record.bounds_items()])?;
        store.pool.write(twins, &layers);
        store.pool.write(faces, &joints);
        let body = Body::new(
            kind,
            Record { points, faces, twins, curvature, clusters, ..record },
            vec![block],
            Geometry::Bezier,
        );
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
