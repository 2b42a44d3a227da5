//! A welded mesh within a tolerance, on the CPU.

use std::collections::HashMap;

use super::roster::Roster;
use super::{Culling, Detail, Memory, ShapeId, SurfaceMesh, View, ViewId, World};
use crate::Error;
use crate::gpu::{Waiting, finish_now};

/// A mesh for a physics engine or a printer: see [`World::read_collider`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Collider {
    /// In the world, less the view's origin. No two of one instance are equal.
    pub positions: Vec<[f32; 3]>,
    /// Counter-clockwise from the front. None has a vertex twice, and a closed shape's are closed.
    pub triangles: Vec<[u32; 3]>,
    /// For each triangle: its shape, and the number of its instance there.
    pub instances: Vec<(ShapeId, u32)>,
}

/// Far more than it takes: each step gives a buffer that is too small at least half as much again.
const MOST_GROWTH_STEPS: u32 = 60;

/// The GPU keeps whole pieces, which may reach far out of a box.
fn is_outside(corners: [[f32; 3]; 3], culling: Culling, margin: f32) -> bool {
    let Culling::OutsideBox { low, high } = culling else { return false };
    (0..3)
        .any(|k| corners.iter().all(|at| at[k] < low[k] - margin) || corners.iter().all(|at| at[k] > high[k] + margin))
}

fn welded(mesh: &SurfaceMesh, roster: &Roster, is_outside: impl Fn([[f32; 3]; 3]) -> bool) -> Collider {
    let (mut collider, mut known) = (Collider::default(), HashMap::new());
    for corners in mesh.indices.as_chunks::<3>().0 {
        // Adding zero turns -0 into 0.
        let [a, b, c] = corners.map(|index| mesh.vertices[index as usize].position.map(|x| x + 0.0));
        if a == b || b == c || c == a || is_outside([a, b, c]) {
            continue;
        }
        let copy = mesh.copies[corners[0] as usize];
        let number = |position: [f32; 3]| {
            *known.entry((copy, position.map(f32::to_bits))).or_insert_with(|| {
                collider.positions.push(position);
                collider.positions.len() as u32 - 1
            })
        };
        let triangle = [a, b, c].map(number);
        collider.triangles.push(triangle);
        collider.instances.push(roster.instance_of(copy));
    }
    collider
}

impl World {
    /// The world as triangles that stray from its true surface by at most `tolerance`, in its own units. `view` says
    /// which part: [`View::everywhere`] or [`View::within`] a box. It submits work of its own, and waits for the GPU.
    ///
    /// # Errors
    /// If that takes more triangles than the budget or the device's buffers allow, about four million; or if it needs
    /// tiles that a [`TiledField`](crate::TiledField) does not have yet. [`stream_tiles`](Self::stream_tiles) gets
    /// those, with the same view and [`Detail::Tolerance`].
    pub fn read_collider(&mut self, view: View, tolerance: f32) -> Result<Collider, Error> {
        finish_now(self.collider(view, tolerance, Waiting::Caller))
    }

    /// [`read_collider`](Self::read_collider) without blocking, so it works in a browser too.
    ///
    /// # Errors
    /// As for `read_collider`.
    pub async fn read_collider_async(&mut self, view: View, tolerance: f32) -> Result<Collider, Error> {
        self.collider(view, tolerance, Waiting::Background).await
    }

    async fn collider(&mut self, view: View, tolerance: f32, waiting: Waiting) -> Result<Collider, Error> {
        let id = self.add_view();
        let collider = self.refine_fully(id, view, Detail::Tolerance(tolerance), waiting).await;
        self.remove_view(id).and(collider)
    }

    async fn refine_fully(
        &mut self,
        id: ViewId,
        view: View,
        detail: Detail,
        waiting: Waiting,
    ) -> Result<Collider, Error> {
        let (context, view) = (self.store.context.clone(), View { occlusion: None, detail_of: None, ..view });
        for _ in 0..MOST_GROWTH_STEPS {
            let memory = std::mem::replace(&mut self.config.memory, Memory::ByPixels);
            let encoded = context.submit("collider", |encoder| self.encode(encoder, &[(id, view)], detail));
            self.config.memory = memory;
            encoded?;
            let lacks_tiles = |field: &super::shapes::Streaming| field.lacks_for_tolerance();
            if self.members.values().filter_map(|member| member.body.streaming()).any(lacks_tiles) {
                return Err(Error::Unusable {
                    what: "tolerance",
                    problem: "a TiledField lacks tiles for it; call stream_tiles first",
                });
            }
            let frame = self.frame(id)?;
            let counted = frame.tessellator.statistics_through(frame.tessellator.reader(waiting)).await?;
            if counted.is_growing {
                continue;
            } else if counted.scale < 1.0 || counted.at_split_limit || counted.is_incomplete {
                break;
            }
            let mesh = frame.read_mesh(waiting).await?;
            return Ok(welded(&mesh, &frame.roster, |corners| is_outside(corners, view.culling, detail.parts().1)));
        }
        let problem = "it takes more triangles than fit, or is finer than floats; ask for a larger one, or for a box";
        Err(Error::Unusable { what: "tolerance", problem })
    }
}
