//! The kinds of shape. Each has a public description, which is checked and laid out in the pool as a `Body`.

mod bezier;
mod cage;
mod custom;
mod far;
mod height_field;
mod joints;
mod map;
mod mesh;
mod simplify;
mod spline_grid;
mod weld;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub use bezier::BezierPatches;
use bytemuck::Pod;
pub use cage::{Borders, LinearUvs, SubdivisionCage, SubdivisionRules};
pub use custom::{CustomShape, Program};
pub use height_field::HeightField;
pub use mesh::TriangleMesh;
pub use spline_grid::SplineGrid;

use self::far::{FarLevel, Unsimplified};
use self::map::{Given, MAP, Map};
use super::store::{Block, Data, Job, Kind, Record, Stage, Step, Store, Writes};
use crate::Error;

/// A shape of a [`World`](crate::World). No two shapes ever have the same, in any world.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ShapeId(u64);

impl ShapeId {
    pub(super) fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// What a [`World`](crate::World) holds, or a [`Surface`](crate::Surface) is made from. Each description converts into
/// it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's type says what it is")]
pub enum Shape<'a> {
    TriangleMesh(TriangleMesh<'a>),
    HeightField(HeightField<'a>),
    BezierPatches(BezierPatches<'a>),
    SplineGrid(SplineGrid<'a>),
    SubdivisionCage(SubdivisionCage<'a>),
    CustomShape(CustomShape<'a>),
}

macro_rules! shapes {
    ($($kind:ident),+) => {
        $(impl<'a> From<$kind<'a>> for Shape<'a> {
            fn from(shape: $kind<'a>) -> Self {
                Self::$kind(shape)
            }
        })+

        impl Shape<'_> {
            fn lay_out(self, store: &mut Store) -> Result<Body, Error> {
                match self {
                    $(Self::$kind(shape) => shape.lay_out(store),)+
                }
            }
        }
    };
}
shapes!(TriangleMesh, HeightField, BezierPatches, SplineGrid, SubdivisionCage, CustomShape);

/// What the CPU keeps of each kind.
enum Geometry {
    Mesh(mesh::Counts),
    Bezier,
    Cage(Box<cage::Kept>),
    SplineGrid,
    HeightField,
    Custom(Arc<Program>),
}

/// A shape in the pool. A setter that fails has changed nothing.
pub struct Body {
    pub kind: Kind,
    pub record: Record,
    blocks: Vec<Block>,
    map: Option<Arc<Map>>,
    geometry: Geometry,
    /// Whether its clusters are culled, and so need bounds.
    is_culled: bool,
    /// A mesh's, from the finest on.
    far_levels: Vec<FarLevel>,
    unsimplified: Option<Unsimplified>,
}

const fn take(entry: &'static str) -> Stage {
    Stage { step: Step::Take, file: "world/update/take.wgsl", entry, kinds: 0 }
}

/// Refuses too many patches before any time is spent on them.
fn patch_count(patches: usize) -> Result<u32, Error> {
    const LIMIT: u32 = 1 << 25;
    let patches = u32::try_from(patches).unwrap_or(u32::MAX);
    if patches > LIMIT { Err(Error::TooManyPatches { patches, limit: LIMIT }) } else { Ok(patches) }
}

impl Body {
    fn new(kind: Kind, record: Record, blocks: Vec<Block>, geometry: Geometry) -> Self {
        Self { kind, record, blocks, map: None, geometry, is_culled: true, far_levels: Vec::new(), unsimplified: None }
    }

    /// `find` gives the shape whose map this one shares, if it does.
    pub fn of<'a>(
        shape: Shape,
        store: &mut Store,
        is_lone: bool,
        simplifies: bool,
        find: impl Fn(ShapeId) -> Result<&'a Self, Error>,
    ) -> Result<Self, Error> {
        let mut body = shape.lay_out(store)?;
        let given = match shape {
            Shape::TriangleMesh(mesh) => mesh.displacement,
            Shape::BezierPatches(patches) => patches.displacement,
            Shape::SubdivisionCage(cage) => cage.displacement,
            _ => None,
        };
        let unshared = Error::Unusable { what: MAP, problem: "the shape to share it with has none" };
        body.map = match given {
            Some(Given::Heights(size, heights)) => Some(Arc::new(Map::new(store, size, heights)?)),
            Some(Given::Shared(other)) => Some(find(other)?.map.clone().ok_or(unshared)?),
            None => None,
        };
        if let Some(map) = &body.map {
            let Record { size, map, pyramid, squares, .. } = map.record;
            body.record = Record { size, map, pyramid, squares, displacement: 1.0, ..body.record };
        }
        body.is_culled = !is_lone || body.kind.is_plain_mesh();
        body.unsimplified.take_if(|_| !simplifies || !body.is_culled);
        if body.kind == Kind::DisplacedMesh && body.unsimplified.is_some() {
            body.far_levels.push(FarLevel::undivided(&body.record, body.cluster_vertices()));
        }
        body.follow(store);
        Ok(body)
    }

    /// Makes its far levels, if that is still to do. Returns whether it was.
    pub fn simplify(&mut self, store: &mut Store) -> bool {
        let Some(mesh) = self.unsimplified.take() else { return false };
        self.far_levels.extend(mesh.lay_out(store, self.record.points));
        true
    }

    pub fn far_levels(&self) -> &[FarLevel] {
        &self.far_levels
    }

    /// Its own, and that of any far levels that it has or will have.
    pub fn kinds(&self) -> u32 {
        let has_levels = self.unsimplified.is_some() || !self.far_levels.is_empty();
        self.kind.bit() | if has_levels { Kind::FlatMesh.bit() } else { 0 }
    }

    pub fn is_culled(&self) -> bool {
        self.is_culled
    }

    pub fn blocks(&self) -> impl Iterator<Item = Block> {
        let far = self.far_levels.last().and_then(|level| level.block.as_ref());
        self.blocks.iter().chain(self.map.iter().map(|map| &map.block)).chain(far).cloned()
    }

    pub fn program(&self) -> Option<&Arc<Program>> {
        if let Geometry::Custom(program) = &self.geometry { Some(program) } else { None }
    }

    /// The vertices of a mesh's clusters, if the triangles of each share theirs.
    pub fn cluster_vertices(&self) -> u32 {
        if let Geometry::Mesh(counts) = &self.geometry { counts.cluster_vertices } else { 0 }
    }

    fn job(&self, threads: u32, writes: Writes, destination: u32) -> Job {
        Job::new(self.record, &self.blocks, threads, writes, destination)
    }

    fn stage(&self, step: Step, file: &'static str, entry: &'static str) -> Stage {
        Stage { step, file, entry, kinds: self.kind.bit() }
    }

    /// Queues the job that takes in `count` points or heights, each as so many `items`.
    fn take_points<T: Pod>(
        &self,
        store: &mut Store,
        stage: Stage,
        data: Data<T>,
        count: u32,
        items: u32,
    ) -> Result<(), Error> {
        let job = self.job(count, Writes::Each(items), self.record.points);
        store.updates.add(stage, job.reading(&store.context, data, count as usize)?);
        Ok(())
    }

    /// Queues what follows from its points or its heights.
    fn follow(&self, store: &mut Store) {
        match &self.geometry {
            Geometry::Mesh(counts) => mesh::follow(self, counts, store),
            Geometry::Bezier => bezier::follow(self, store),
            Geometry::Cage(kept) => cage::follow(self, kept, store),
            Geometry::HeightField => height_field::follow(self, store),
            Geometry::SplineGrid => {}
            Geometry::Custom(_) => return,
        }
        if self.is_culled {
            let (file, record) = ("world/update/bounds.wgsl", &self.record);
            let clusters = self.job(record.cluster_count(), Writes::Each(2), record.clusters);
            store.updates.add(self.stage(Step::Clusters, file, "bound_clusters"), clusters);
            let groups = self.job(record.group_count(), Writes::Each(2), record.clusters + 2 * record.cluster_count());
            store.updates.add(Stage { step: Step::Groups, file, entry: "bound_groups", kinds: 0 }, groups);
            if record.group_count() > 1 && self.kinds() & Kind::FlatMesh.bit() != 0 {
                let whole = self.job(1, Writes::Each(2), record.clusters + record.bounds_items() as u32 - 2);
                store.updates.add(Stage { step: Step::Shapes, file, entry: "bound_shapes", kinds: 0 }, whole);
            }
        }
    }

    pub fn set_points(&mut self, store: &mut Store, points: Data<[f32; 3]>) -> Result<(), Error> {
        let refuse = |problem| Err(Error::Unusable { what: "points", problem });
        match &self.geometry {
            Geometry::Mesh(counts) => mesh::take(self, counts, store, "positions", points),
            Geometry::Bezier => bezier::take_points(self, store, points),
            Geometry::Cage(kept) => cage::take_points(self, kept, store, points),
            Geometry::SplineGrid => spline_grid::take_net(self, store, spline_grid::POINTS, points),
            Geometry::HeightField => refuse("this surface is made of heights"),
            Geometry::Custom(_) => refuse("this shape is made of WGSL"),
        }?;
        // Simplified levels hold only for the pose that they were measured in.
        self.unsimplified = None;
        self.far_levels.retain(|level| level.block.is_none());
        self.follow(store);
        Ok(())
    }

    pub fn set_normals(&mut self, store: &mut Store, normals: Data<[f32; 3]>) -> Result<(), Error> {
        let Geometry::Mesh(mut counts) = self.geometry else {
            return Err(Error::Unusable { what: "normals", problem: "only a mesh takes them" });
        };
        mesh::take(self, &counts, store, "normals", normals)?;
        counts.needs_directions |= matches!(normals, Data::Slice(normals) if normals.contains(&[0.0; 3]));
        self.geometry = Geometry::Mesh(counts);
        self.follow(store);
        Ok(())
    }

    pub fn set_heights(&mut self, store: &mut Store, heights: Data<f32>) -> Result<(), Error> {
        match (&self.geometry, &self.map) {
            (_, Some(map)) => return map.set(store, heights),
            (Geometry::SplineGrid, _) => spline_grid::take_net(self, store, spline_grid::HEIGHTS, heights),
            (Geometry::HeightField, _) => map::take_heights(store, &self.record, &self.blocks, "heights", heights),
            _ => Err(Error::Unusable { what: MAP, problem: "this surface was made without one" }),
        }?;
        self.follow(store);
        Ok(())
    }

    pub fn set_creases(&mut self, store: &mut Store, creases: &[([u32; 2], f32)]) -> Result<(), Error> {
        cage::set_creases(self, store, creases)?;
        self.follow(store);
        Ok(())
    }

    pub fn set_roundness(&mut self, store: &mut Store, roundness: f32) -> Result<(), Error> {
        mesh::check_roundness(roundness)?;
        if !matches!(self.kind, Kind::Mesh | Kind::DisplacedMesh) {
            return Err(Error::Unusable {
                what: "roundness",
                problem: "only a mesh that was made with_roundness has any",
            });
        }
        if std::mem::replace(&mut self.record.roundness, roundness) != roundness {
            self.follow(store);
        }
        Ok(())
    }

    pub fn is_displaced(&self) -> bool {
        self.map.is_some()
    }

    pub fn set_displacement(&mut self, scale: f32) -> Result<(), Error> {
        match &self.map {
            _ if !scale.is_finite() => {
                return Err(Error::Unusable { what: "displacement", problem: "it must be finite" });
            }
            None => return Err(Error::Unusable { what: MAP, problem: "this surface was made without one" }),
            Some(_) => self.record.displacement = scale,
        }
        Ok(())
    }
}
