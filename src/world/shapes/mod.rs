//! The kinds of shape. Each has a public description, which is checked and laid out in the pool as a `Body`.

mod bezier;
mod cage;
mod custom;
mod displacement;
mod far;
mod function;
mod height_field;
mod joints;
mod layering;
mod layers;
mod map;
mod mesh;
mod ocean;
mod simplify;
mod spline_grid;
mod tiled;
mod vectors;
mod weld;

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

pub use bezier::BezierPatches;
use bytemuck::{Pod, Zeroable};
pub use cage::{Borders, LinearUvs, SubdivisionCage, SubdivisionRules};
pub use custom::CustomShape;
pub use function::DisplacementFunction;
pub use height_field::HeightField;
pub use layers::{DisplacementMap, Space};
pub use mesh::TriangleMesh;
pub use ocean::{Ocean, Weather};
pub use spline_grid::SplineGrid;
pub use tiled::{Onlooker, Streaming, Tile, TileId, TileLoader, TileSource, TileStatistics, TiledField};

use self::displacement::Displacement;
use self::far::{FarLevel, Unsimplified};
use self::map::MAP;
use super::store::{Block, Data, Job, Kind, Program, Record, Stage, Step, Store, Writes};
use crate::Error;

/// A shape of a [`World`](crate::World). No two shapes ever have the same, in any world.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Pod, Zeroable)]
pub struct ShapeId(u32);

impl ShapeId {
    pub(super) fn new() -> Self {
        // Zero is no shape.
        static NEXT: AtomicU32 = AtomicU32::new(1);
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
    TiledField(TiledField<'a>),
    BezierPatches(BezierPatches<'a>),
    SplineGrid(SplineGrid<'a>),
    SubdivisionCage(SubdivisionCage<'a>),
    CustomShape(CustomShape<'a>),
    Ocean(&'a Ocean),
}

impl<'a> From<&'a Ocean> for Shape<'a> {
    fn from(ocean: &'a Ocean) -> Self {
        Self::Ocean(ocean)
    }
}

macro_rules! shapes {
    ($($kind:ident),+) => {
        $(impl<'a> From<$kind<'a>> for Shape<'a> {
            fn from(shape: $kind<'a>) -> Self {
                Self::$kind(shape)
            }
        })+
    };
}
shapes!(TriangleMesh, HeightField, TiledField, BezierPatches, SplineGrid, SubdivisionCage, CustomShape);

/// What the CPU keeps of each kind.
enum Geometry {
    Mesh(mesh::Counts),
    Bezier,
    Cage(Box<cage::Kept>),
    SplineGrid,
    HeightField,
    Tiled(Box<Streaming>),
    Ocean(Arc<ocean::Link>),
    Custom,
}

/// A shape in the pool. A setter that fails has changed nothing.
pub struct Body {
    pub kind: Kind,
    pub record: Record,
    blocks: Vec<Block>,
    displacement: Option<Arc<Displacement>>,
    /// The block of its maps, or of its function's samples.
    relief: Option<Block>,
    /// The user's WGSL, if it has any.
    pub program: Option<Arc<Program>>,
    geometry: Geometry,
    /// Whether its clusters are culled, and so need bounds.
    is_culled: bool,
    has_bounds: bool,
    /// A mesh's, from the finest on.
    far_levels: Vec<FarLevel>,
    unsimplified: Option<Unsimplified>,
    /// Whether an encode has filled its blocks.
    pub is_in_pool: bool,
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
        Self {
            kind,
            record,
            blocks,
            displacement: None,
            relief: None,
            program: None,
            geometry,
            is_culled: true,
            has_bounds: true,
            far_levels: Vec::new(),
            unsimplified: None,
            is_in_pool: false,
        }
    }

    /// `find` gives the shape whose map this one shares, if it does.
    pub fn of<'a>(
        shape: Shape,
        store: &mut Store,
        is_lone: bool,
        simplifies: bool,
        find: impl Fn(ShapeId) -> Result<&'a Self, Error>,
    ) -> Result<Self, Error> {
        let given = match shape {
            Shape::TriangleMesh(mesh) => mesh.displacement,
            Shape::BezierPatches(patches) => patches.displacement,
            Shape::SubdivisionCage(cage) => cage.displacement,
            _ => None,
        };
        let displacement = given.map(|given| Displacement::of(given, store, find)).transpose()?;
        let mut body = match shape {
            Shape::TriangleMesh(mesh) => mesh.lay_out(store, displacement.as_deref()),
            Shape::BezierPatches(patches) => patches.lay_out(store, displacement.as_deref()),
            Shape::SubdivisionCage(cage) => cage.lay_out(store, displacement.as_deref()),
            Shape::HeightField(field) => field.lay_out(store),
            Shape::TiledField(field) => field.lay_out(store),
            Shape::SplineGrid(grid) => grid.lay_out(store),
            Shape::CustomShape(custom) => custom.lay_out(store),
            Shape::Ocean(ocean) => ocean.lay_out(store),
        }?;
        body.relief = displacement.as_ref().map(|own| own.attach(&mut body, store)).transpose()?;
        body.displacement = displacement;
        body.is_culled = !is_lone || body.kind.is_plain_mesh() || body.kind == Kind::TiledField;
        body.unsimplified.take_if(|_| !simplifies || !body.is_culled);
        if body.kind == Kind::DisplacedMesh && body.unsimplified.as_ref().is_some_and(|mesh| !mesh.keeps_its_own) {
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

    pub fn streaming(&self) -> Option<&Streaming> {
        if let Geometry::Tiled(streaming) = &self.geometry { Some(streaming) } else { None }
    }

    pub fn streaming_mut(&mut self) -> Option<&mut Streaming> {
        if let Geometry::Tiled(streaming) = &mut self.geometry { Some(streaming) } else { None }
    }

    pub fn far_levels(&self) -> &[FarLevel] {
        &self.far_levels
    }

    /// Its own, and that of any far levels that it has or will have.
    pub fn kinds(&self) -> u32 {
        let has_levels = self.unsimplified.is_some() || !self.far_levels.is_empty();
        self.record.kind | if has_levels { Record::new(Kind::FlatMesh, 0).kind } else { 0 }
    }

    pub fn is_culled(&self) -> bool {
        self.is_culled
    }

    pub fn blocks(&self) -> impl Iterator<Item = Block> {
        let far = self.far_levels.last().and_then(|level| level.block.as_ref());
        self.blocks.iter().chain(&self.relief).chain(far).cloned()
    }

    /// Those that new points rewrite; or new heights, if they are `for_heights`.
    pub fn changing_blocks(&self, for_heights: bool) -> &[Block] {
        match self.displacement.as_deref() {
            Some(Displacement::Map(map)) if for_heights => std::slice::from_ref(&map.block),
            _ if matches!(self.geometry, Geometry::Tiled(_) | Geometry::Ocean(_) | Geometry::Custom) => &[],
            _ => &self.blocks,
        }
    }

    pub fn ocean(&self) -> Option<&ocean::Link> {
        if let Geometry::Ocean(link) = &self.geometry { Some(link) } else { None }
    }

    /// The vertices of a mesh's clusters, if the triangles of each share theirs.
    pub fn cluster_vertices(&self) -> u32 {
        if let Geometry::Mesh(counts) = &self.geometry { counts.cluster_vertices } else { 0 }
    }

    fn job(&self, threads: u32, writes: Writes, destination: u32) -> Job {
        Job::new(self.record, &self.blocks, threads, writes, destination)
    }

    /// The kernels of its setters that only its kind has.
    pub fn own_takes(&self) -> Vec<Stage> {
        if let Geometry::Mesh(counts) = &self.geometry { mesh::takes(counts).into() } else { Vec::new() }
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
    fn follow(&mut self, store: &mut Store) {
        match &self.geometry {
            Geometry::Mesh(counts) => mesh::follow(self, counts, store),
            Geometry::Bezier => bezier::follow(self, store),
            Geometry::Cage(kept) => cage::follow(self, kept, store),
            Geometry::HeightField => height_field::follow(self, store),
            Geometry::SplineGrid => {}
            Geometry::Tiled(_) | Geometry::Ocean(_) | Geometry::Custom => return,
        }
        self.resample(store, false);
        self.has_bounds = false;
        if self.is_culled {
            self.bound(store);
        }
    }

    /// Queues its clusters' bounds, if they are out of date. A lone shape needs them only for queries.
    pub fn bound(&mut self, store: &mut Store) {
        if std::mem::replace(&mut self.has_bounds, true) {
            return;
        }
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

    /// Queues the sampling of its function, if it has one; or else only if that `may_have_changed` by itself.
    pub fn resample(&self, store: &mut Store, may_have_changed: bool) {
        if let Some(Displacement::Function(function)) = self.displacement.as_deref()
            && (function.changes || !may_have_changed)
        {
            function.sample(self, store);
        }
    }

    pub fn set_points(&mut self, store: &mut Store, points: Data<[f32; 3]>) -> Result<(), Error> {
        let refuse = |problem| Err(Error::Unusable { what: "points", problem });
        match &self.geometry {
            Geometry::Mesh(counts) => mesh::take(self, counts, store, "positions", points),
            Geometry::Bezier => bezier::take_points(self, store, points),
            Geometry::Cage(kept) => cage::take_points(self, kept, store, points),
            Geometry::SplineGrid => spline_grid::take_net(self, store, spline_grid::POINTS, points),
            Geometry::HeightField | Geometry::Tiled(_) => refuse("this surface is made of heights"),
            Geometry::Ocean(_) => refuse("an ocean makes its own"),
            Geometry::Custom => refuse("this shape is made of WGSL"),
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
        match (&self.geometry, self.displacement.as_deref()) {
            (_, Some(Displacement::Map(map))) => return map.set(store, heights),
            (_, Some(_)) => Err(Error::Unusable { what: MAP, problem: "only the one of with_displacement can change" }),
            (Geometry::SplineGrid, _) => spline_grid::take_net(self, store, spline_grid::HEIGHTS, heights),
            (Geometry::HeightField, _) => map::take_heights(store, &self.record, &self.blocks, "heights", heights),
            (Geometry::Tiled(_), _) => {
                Err(Error::Unusable { what: "heights", problem: "a TiledField takes edit_heights" })
            }
            _ => Err(Error::Unusable { what: MAP, problem: "this surface was made without one" }),
        }?;
        self.follow(store);
        Ok(())
    }

    pub fn set_creases(&mut self, store: &mut Store, creases: &[([u32; 2], f32)]) -> Result<(), Error> {
        cage::set_creases(self, store, creases)?;
        self.is_in_pool = false;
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
        self.displacement.is_some()
    }

    pub fn set_displacement(&mut self, scale: f32) -> Result<(), Error> {
        match &self.displacement {
            _ if !scale.is_finite() => {
                return Err(Error::Unusable { what: "displacement", problem: "it must be finite" });
            }
            None => return Err(Error::Unusable { what: MAP, problem: "this surface was made without one" }),
            Some(_) => self.record.displacement = scale,
        }
        Ok(())
    }
}
