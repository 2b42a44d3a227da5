//! A grid of control points as a B-spline.

use bytemuck::Pod;

use super::{Body, Geometry, patch_count, take};
use crate::Error;
use crate::world::store::{Data, Kind, Record, Store, check_spacing};

/// A smooth sheet over a coarse grid of *control points*: water, cloth, a soft body's skin.
///
/// It is a uniform quadratic B-spline, which passes near its points and not through them. The outermost
/// ring only shapes it, so a grid of C columns and R rows has (C − 3) × (R − 3) patches. Texture
/// coordinates run from 0 to 1 over those, the first along a row.
#[derive(Clone, Copy, Debug)]
pub struct SplineGrid<'a> {
    size: [u32; 2],
    net: Net<'a>,
}

#[derive(Clone, Copy, Debug)]
enum Net<'a> {
    Points(Data<'a, [f32; 3]>),
    Heights { spacing: [f32; 2], heights: Data<'a, f32> },
}

impl<'a> SplineGrid<'a> {
    /// Points that move freely. `size` is the columns and the rows, at least 4 of each. Seen from the
    /// front, a row runs to the right and each next row is above the last.
    pub fn of_points(size: [u32; 2], points: impl Into<Data<'a, [f32; 3]>>) -> Self {
        Self { size, net: Net::Points(points.into()) }
    }

    /// Points that only rise and fall, which is quicker. They lie as a [`HeightField`](crate::HeightField)'s
    /// samples do: columns along x and rows along z, `spacing` apart, around x = z = 0. The front is up.
    pub fn of_heights(size: [u32; 2], spacing: [f32; 2], heights: impl Into<Data<'a, f32>>) -> Self {
        Self { size, net: Net::Heights { spacing, heights: heights.into() } }
    }

    pub(super) fn lay_out(self, store: &mut Store) -> Result<Body, Error> {
        let size = self.size;
        let (kind, along_u, spacing) = match self.net {
            Net::Points(points) => {
                points.check_grid(&store.context, POINTS, size, 4)?;
                (Kind::PointGrid, size[0], [0.0; 2])
            }
            Net::Heights { spacing, heights } => {
                check_spacing(spacing)?;
                heights.check_grid(&store.context, HEIGHTS, size, 4)?;
                (Kind::HeightGrid, size[1], spacing)
            }
        };
        let patches = patch_count((size[0] as usize - 3) * (size[1] as usize - 3))?;
        let record = Record { size, spacing, patches_across: along_u - 3, ..Record::new(kind, patches) };
        let (block, [points, clusters]) = store.allocate([(size[0] * size[1]) as usize, record.bounds_items()])?;
        let body = Body::new(kind, Record { points, clusters, ..record }, vec![block], Geometry::SplineGrid);
        match self.net {
            Net::Points(points) => take_net(&body, store, POINTS, points)?,
            Net::Heights { heights, .. } => take_net(&body, store, HEIGHTS, heights)?,
        }
        Ok(body)
    }
}

pub const POINTS: &str = "control points";
pub const HEIGHTS: &str = "heights";

pub fn take_net<T: Pod>(body: &Body, store: &mut Store, what: &'static str, data: Data<T>) -> Result<(), Error> {
    let (size, has_points) = (body.record.size, body.kind == Kind::PointGrid);
    if has_points != (what == POINTS) {
        let problem = if has_points { "this grid is made of points" } else { "this grid is made of heights" };
        return Err(Error::Unusable { what, problem });
    }
    data.check_grid(&store.context, what, size, 4)?;
    body.take_points(store, take(if has_points { "take_points" } else { "take_heights" }), data, size[0] * size[1], 1)
}
