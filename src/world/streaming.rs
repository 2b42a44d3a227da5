//! What a world does for its tiled fields.

use super::shapes::{Onlooker, Streaming};
use super::view::Request;
use super::{Detail, NO_SHAPE, ShapeId, TileStatistics, View, ViewId, World};
use crate::Error;

const NOT_TILED: Error = Error::Unusable { what: "shape", problem: "it is not a TiledField" };

/// The point of a shape that a transform with these `rows` takes to `point`.
fn in_shape(rows: [[f64; 4]; 3], point: [f64; 3]) -> [f64; 3] {
    let determinant = |[a, b, c]: [[f64; 3]; 3]| {
        (0..3).map(|k| a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3])).sum::<f64>()
    };
    // Cramer's rule.
    let with = |column: usize| {
        [0, 1, 2].map(|row| [0, 1, 2].map(|k| if k == column { point[row] - rows[row][3] } else { rows[row][k] }))
    };
    [0, 1, 2].map(|k| determinant(with(k)) / determinant(with(3))).map(|x| if x.is_finite() { x } else { 0.0 })
}

impl World {
    fn streaming(&self, shape: ShapeId) -> Result<&Streaming, Error> {
        self.members.get(&shape).ok_or(NO_SHAPE)?.body.streaming().ok_or(NOT_TILED)
    }

    /// The first half of an encode for [`TiledField`](crate::TiledField)s: takes the tiles that have come, and asks for
    /// those that `views` lack. It records nothing, so a picture that must be exact can call it until no tile is
    /// [wanted](TileStatistics::wanted).
    ///
    /// # Errors
    /// As for [`encode`](Self::encode).
    pub fn stream_tiles(&mut self, views: &[(ViewId, View)], detail: Detail) -> Result<(), Error> {
        let requests = self.requests(views, detail)?;
        self.stream(views, &requests, detail);
        self.store.context.flush();
        Ok(())
    }

    /// Views that are not among these keep what they last needed.
    pub(super) fn stream(&mut self, views: &[(ViewId, View)], requests: &[Request], detail: Detail) {
        for ((id, view), request) in views.iter().zip(requests) {
            self.views.entry(*id).or_default().needs = detail.splits().then_some((*request, view.origin));
        }
        for member in self.members.values_mut() {
            let Some(streaming) = member.body.streaming_mut() else { continue };
            let mut onlookers = Vec::new();
            for (request, origin) in self.views.values().filter_map(|view| view.needs) {
                let relative = |mut rows: [[f64; 4]; 3]| {
                    (0..3).for_each(|k| rows[k][3] -= origin[k]);
                    Onlooker { request, rows }
                };
                onlookers.extend(member.instances.rows().map(relative));
            }
            streaming.update(&self.store, &onlookers);
        }
    }

    /// Makes each tiled field precise around `origin`, in its first instance.
    pub(super) fn anchor_fields(&mut self, origin: [f64; 3]) {
        self.is_anchored = true;
        for member in self.members.values_mut() {
            let first = member.instances.rows().next();
            if let Some((streaming, rows)) = member.body.streaming().zip(first) {
                member.instances.shift_by(streaming.anchor(&self.store, &member.body.record, in_shape(rows, origin)));
            }
        }
    }

    /// As of the last encode, or [`stream_tiles`](Self::stream_tiles).
    ///
    /// # Errors
    /// If the shape is not a [`TiledField`](crate::TiledField), as in the methods that follow.
    pub fn tile_statistics(&self, shape: ShapeId) -> Result<TileStatistics, Error> {
        self.streaming(shape).map(Streaming::statistics)
    }

    /// Asks again for the tiles that [failed](TileStatistics::failed).
    ///
    /// # Errors
    /// As for [`tile_statistics`](Self::tile_statistics).
    pub fn retry_tiles(&mut self, shape: ShapeId) -> Result<(), Error> {
        self.members.get_mut(&shape).ok_or(NO_SHAPE)?.body.streaming_mut().map(Streaming::retry).ok_or(NOT_TILED)
    }

    /// A tiled field's height at its own x and z, by the finest tile that is resident. `None` where it has no land.
    ///
    /// # Errors
    /// As for [`tile_statistics`](Self::tile_statistics).
    pub fn tile_height(&self, shape: ShapeId, place: [f64; 2]) -> Result<Option<f32>, Error> {
        Ok(self.streaming(shape)?.height_at(place))
    }

    /// Gives a tiled field new `heights` for `size` columns and rows of its finest samples, from `first` on. The cost
    /// follows the region. The world keeps them, and lays them over tiles that arrive later; a region that a later one
    /// covers is forgotten.
    ///
    /// # Errors
    /// If the region is not within the field, or a height is not finite.
    pub fn edit_heights(
        &mut self,
        shape: ShapeId,
        first: [u32; 2],
        size: [u32; 2],
        heights: &[f32],
    ) -> Result<(), Error> {
        let streaming = self.members.get_mut(&shape).ok_or(NO_SHAPE)?.body.streaming_mut().ok_or(NOT_TILED)?;
        streaming.edit(&self.store, first, size, heights)
    }
}
