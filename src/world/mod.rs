//! A world: any number of shapes, instances and views, at one cost. It knows no file format, material or light.
//!
//! Imports run one way: `store`, `view`, `shapes`, `roster`, `frame`, and then the files of `World` itself.

mod collider;
mod config;
mod encode;
mod frame;
mod history;
mod output;
mod queries;
mod roster;
mod shapes;
mod store;
mod streaming;
mod view;
mod warm_up;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub use collider::Collider;
pub use config::{MAX_PIECES, Memory, Output, WorldConfig};
pub use frame::{BakedBuffers, SurfaceMesh, SurfaceVertex};
pub use queries::{Answers, Hit, Queries, Ray};
pub use shapes::{
    BezierPatches, Borders, CustomShape, DisplacementFunction, DisplacementMap, HeightField, LinearUvs, Shape, ShapeId,
    Space, SplineGrid, SubdivisionCage, SubdivisionRules, Tile, TileId, TileLoader, TileSource, TileStatistics,
    TiledField, TriangleMesh,
};
pub use shapes::{Ocean, Weather};
pub use store::{Data, Instance};
pub use view::{Culling, Detail, View, ViewId};

use self::frame::{ClusterPattern, Frame, Pyramids};
use self::history::History;
use self::roster::{MOST_BATCHES, Member, Roster};
use self::shapes::Body;
use self::store::{Instances, Kind, Role, Store};
use self::view::{Camera, Request};
use crate::gpu::{Group, Receipt, SurfaceContext};
use crate::linker::Module;
use crate::tessellator::Budget;
use crate::{Domain, Error, MAX_FACTOR, MAX_PATCHES, Winding};

/// Shapes with as many triangles as each view needs, and no cracks.
///
/// [`add`](Self::add) any mix of shapes, and give each its [instances](Self::set_instances). Each frame,
/// [`encode`](Self::encode) the views, and [`draw`](Self::draw) each with one pipeline of your own. Nothing waits for
/// the GPU. Dispatches, draws and pipelines depend on the kinds of shape and on the views, and never on how many shapes
/// or instances there are.
///
/// A method that fails has changed nothing. Changes show from the next encode on; those made with a slice act on its
/// whole submission, as `Queue::write_buffer` does.
pub struct World {
    store: Store,
    config: WorldConfig,
    members: BTreeMap<ShapeId, Member>,
    views: BTreeMap<ViewId, ViewState>,
    /// `None` after a change that it does not show.
    roster: Option<Arc<Roster>>,
    /// What encoders that have yet to run refer to.
    in_flight: Vec<(Receipt, Arc<Roster>)>,
    budget: Budget,
    layout: wgpu::BindGroupLayout,
    cluster_pattern: ClusterPattern,
    /// See `Encoding`.
    no_pyramids: Option<wgpu::Buffer>,
    pub(crate) fixed: Fixed,
    /// `None` until a frame is begun.
    history: Option<History>,
    /// It changes whenever an instance or its bounds may have.
    revision: u64,
    is_anchored: bool,
}

#[derive(Default)]
struct ViewState {
    /// The one that last chose its detail.
    camera: Option<Camera>,
    origin: [f64; 3],
    /// Its claim on the memory that the views share.
    pixels: f64,
    /// What it last asked for tiles with, and its origin then.
    needs: Option<(Request, [f64; 3])>,
    frame: Option<Frame>,
    occlusion: Option<Occlusion>,
    /// Whether it is another's second pass.
    is_rest: bool,
}

/// What a setter is about to change.
enum Change {
    Record,
    Points,
    Heights,
    /// Its blocks are made anew.
    Layout,
    Instances(std::ops::Range<usize>),
}

const ALL_INSTANCES: Change = Change::Instances(0..usize::MAX);

struct Occlusion {
    /// The view that holds the second pass.
    rest: ViewId,
    pyramids: Pyramids,
}

/// What only a `Surface` or a `Splitter` sets.
pub(crate) struct Fixed {
    /// The most instances of a world that has one shape for good.
    copies: Option<u32>,
    pub baked: Option<u32>,
    pub winding: Winding,
    pub max_factor: f32,
}

/// Eleven kinds, and three of them in layers.
const BUILT_IN_BATCHES: usize = 14;
const NO_SHAPE: Error = Error::Unknown { what: "shape" };
const NO_VIEW: Error = Error::Unknown { what: "view" };

impl World {
    /// An empty world with no view.
    ///
    /// # Errors
    /// If a setting is out of range, or the device's limits are below WebGPU's defaults.
    pub fn new(context: &SurfaceContext, config: WorldConfig) -> Result<Self, Error> {
        config.validate()?;
        context.check_limits()?;
        let store = Store::new(context);
        Ok(Self {
            config,
            members: BTreeMap::new(),
            views: BTreeMap::new(),
            roster: None,
            in_flight: Vec::new(),
            budget: Budget::new(context),
            layout: frame::drawing_layout(&store),
            cluster_pattern: ClusterPattern::new(context),
            no_pyramids: None,
            history: None,
            revision: 0,
            is_anchored: false,
            fixed: Fixed { copies: None, baked: None, winding: Winding::CounterClockwise, max_factor: MAX_FACTOR },
            store,
        })
    }

    /// A world that has this shape for good, with room for so many `copies`. With one, it skips the culling of
    /// clusters.
    #[doc(hidden)]
    pub fn of_one_shape(
        context: &SurfaceContext,
        config: WorldConfig,
        shape: Shape,
        copies: u32,
    ) -> Result<(Self, ShapeId), Error> {
        let mut world = Self::new(context, config)?;
        (world.fixed.copies, world.store.updates.is_for_one_shape) = (Some(copies), true);
        let id = world.add(shape)?;
        world.check_fixed(&config, None)?;
        // Room for the rosters of frames in flight, so that the pool is never replaced.
        world.store.allocate([4096])?;
        Ok((world, id))
    }

    /// A world of the demo's own patches, whose places its vertex shader evaluates, as a `Splitter`'s does.
    #[doc(hidden)]
    pub fn of_live_rule(
        context: &SurfaceContext,
        config: WorldConfig,
        domain: Domain,
        patches: u32,
    ) -> Result<(Self, ShapeId), Error> {
        Self::of_one_shape(context, config, CustomShape::of_live_rule(domain, patches).into(), 1)
    }

    /// Gives that its rule, and the rule's bind groups. It has the function of `shapes/custom/hull.wgsl`.
    #[doc(hidden)]
    pub fn set_live_rule(&mut self, rule: Module, groups: Vec<Group>) {
        if let Some(program) = self.members.values().find_map(|member| member.body.program.as_ref()) {
            program.set_live(rule, groups);
        }
    }

    /// The current settings.
    pub fn config(&self) -> WorldConfig {
        self.config
    }

    /// Changes the settings, from the next encode on. Another `output` needs another pipeline.
    ///
    /// # Errors
    /// If a setting is out of range, or does not suit a shape.
    pub fn reconfigure(&mut self, config: WorldConfig) -> Result<(), Error> {
        config.validate()?;
        self.members.values().try_for_each(|member| check_output(&config, &member.body))?;
        self.check_fixed(&config, self.fixed.baked)?;
        self.config = config;
        Ok(())
    }

    /// Checks `shape` and puts it on the GPU. Until it is given instances, it stands once at the origin.
    ///
    /// # Errors
    /// If its data is bad or past a limit. The error says which item.
    pub fn add<'a>(&mut self, shape: impl Into<Shape<'a>>) -> Result<ShapeId, Error> {
        let (shape, copies) = (shape.into(), self.fixed.copies);
        if copies.is_some() && !self.members.is_empty() {
            return Err(Error::Unusable { what: "shape", problem: "this world has its one shape" });
        }
        let find = |id| self.members.get(&id).map(|member| &member.body).ok_or(NO_SHAPE);
        let body = Body::of(shape, &mut self.store, copies == Some(1), self.config.simplifies, find)?;
        let patches = body.record.patches.saturating_mul(copies.unwrap_or(0));
        if patches > MAX_PATCHES {
            return Err(Error::TooManyPatches { patches, limit: MAX_PATCHES });
        }
        if body.program.is_some() {
            let bodies = self.members.values().map(|member| &member.body).chain([&body]);
            let own: BTreeSet<_> = bodies.filter(|body| body.program.is_some()).map(|body| body.record.batch).collect();
            if own.len() > MOST_BATCHES - BUILT_IN_BATCHES {
                return Err(Error::Unusable {
                    what: "shape",
                    problem: "a world holds at most 242 that have WGSL of their own",
                });
            }
        }
        check_output(&self.config, &body)?;
        frame::compile_custom(&self.store, &body)?;
        let (id, instances) = (ShapeId::new(), Instances::new(&mut self.store, copies.unwrap_or(1) as usize)?);
        self.members.insert(id, Member { body, instances });
        self.roster = None;
        Ok(id)
    }

    /// Removes a shape with its instances. A view goes on drawing it until that view's next encode.
    ///
    /// # Errors
    /// If the shape is not in this world, as in every method that takes one.
    pub fn remove(&mut self, shape: ShapeId) -> Result<(), Error> {
        self.members.remove(&shape).ok_or(NO_SHAPE)?;
        self.roster = None;
        Ok(())
    }

    /// Begins a frame that comes so many `seconds` after the last. What changes from here on is its *motion*, which
    /// vertices and [hits](Hit::velocity) then tell of. Call it once a frame, before any setter.
    ///
    /// A world that never calls it pays nothing, and one that does keeps a second copy only of what changes.
    ///
    /// # Errors
    /// If `seconds` is negative or not finite.
    pub fn begin_frame(&mut self, seconds: f32) -> Result<(), Error> {
        if !(seconds.is_finite() && seconds >= 0.0) {
            return Err(Error::Unusable { what: "seconds", problem: "they must be finite, and zero or more" });
        }
        self.history.get_or_insert_default().begin_frame(seconds);
        for Member { body, instances } in self.members.values_mut() {
            instances.begin_frame();
            body.program.iter().for_each(|program| program.forget_past());
        }
        Ok(())
    }

    /// Runs `change`, and drops the roster if that no longer shows the shape as it is.
    fn change<T>(
        &mut self,
        shape: ShapeId,
        what: Change,
        change: impl FnOnce(&mut Member, &mut Store) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let member = self.members.get_mut(&shape).ok_or(NO_SHAPE)?;
        let listed = |Member { body, instances }: &Member| {
            (
                bytemuck::cast::<_, [u32; 24]>(body.record),
                body.far_levels().len(),
                instances.all.len(),
                instances.block.start(),
            )
        };
        if let Some(history) = &mut self.history {
            let (store, body) = (&mut self.store, &member.body);
            history.note_change();
            match what {
                Change::Record => history.remember(store, (shape, body), &[])?,
                Change::Points => history.remember(store, (shape, body), body.changing_blocks(false))?,
                Change::Heights => history.remember(store, (shape, body), body.changing_blocks(true))?,
                Change::Layout => history.forget(shape, body),
                Change::Instances(some) if body.is_in_pool => member.instances.remember(store, some)?,
                Change::Instances(_) => {}
            }
        }
        let before = listed(member);
        let result = change(member, &mut self.store);
        self.roster.take_if(|_| listed(member) != before);
        result
    }

    /// Moves a mesh's or a cage's vertices, or the control points of Bézier patches or of a spline grid. Their number
    /// stays the same. Call it whenever they have changed, even within the same buffer.
    ///
    /// # Errors
    /// If the data is bad, or the shape has no points.
    pub fn set_points<'a>(&mut self, shape: ShapeId, points: impl Into<Data<'a, [f32; 3]>>) -> Result<(), Error> {
        self.change(shape, Change::Points, |member, store| member.body.set_points(store, points.into()))
    }

    /// Gives a mesh a new normal for each vertex. They need not be of unit length.
    ///
    /// # Errors
    /// If the data is bad, or the shape is not a mesh.
    pub fn set_normals<'a>(&mut self, shape: ShapeId, normals: impl Into<Data<'a, [f32; 3]>>) -> Result<(), Error> {
        self.change(shape, Change::Points, |member, store| member.body.set_normals(store, normals.into()))
    }

    /// Changes the heights of a height field, of a spline grid, or of a displacement map. Their size stays the same.
    /// Call it whenever they have changed, even within the same buffer or texture.
    ///
    /// # Errors
    /// If the data is bad, or the shape has no heights.
    pub fn set_heights<'a>(&mut self, shape: ShapeId, heights: impl Into<Data<'a, f32>>) -> Result<(), Error> {
        self.change(shape, Change::Heights, |member, store| member.body.set_heights(store, heights.into()))
    }

    /// Replaces all of a cage's creases. It is work for the CPU, in proportion to the cage's size: fit for a slider,
    /// but not for every frame.
    ///
    /// # Errors
    /// If a crease is bad, or the shape is not a [`SubdivisionCage`].
    pub fn set_creases(&mut self, shape: ShapeId, creases: &[([u32; 2], f32)]) -> Result<(), Error> {
        self.change(shape, Change::Layout, |member, store| member.body.set_creases(store, creases))
    }

    /// Changes a mesh's [roundness](TriangleMesh::with_roundness).
    ///
    /// # Errors
    /// If it is not from 0 to 1, or the shape is not a curved or a displaced mesh.
    pub fn set_roundness(&mut self, shape: ShapeId, roundness: f32) -> Result<(), Error> {
        self.change(shape, Change::Points, |member, store| member.body.set_roundness(store, roundness))
    }

    /// Sets what a shape's displacement map is multiplied by, to give heights in the shape's units. It is 1 at first.
    ///
    /// # Errors
    /// If it is not finite, or the shape has no such map.
    pub fn set_displacement(&mut self, shape: ShapeId, scale: f32) -> Result<(), Error> {
        self.change(shape, Change::Record, |member, _| member.body.set_displacement(scale))
    }

    /// Gives a [`CustomShape`] or a [`DisplacementFunction`] another bind group, of the same layout. For
    /// [motion](Self::begin_frame), take turns with two: the last frame's then says where the shape was.
    ///
    /// # Errors
    /// If the shape has neither.
    pub fn set_bindings(&mut self, shape: ShapeId, group: &wgpu::BindGroup) -> Result<(), Error> {
        let problem = "only a custom shape or a function has any";
        let program = self.members.get(&shape).ok_or(NO_SHAPE)?.body.program.as_ref();
        let program = program
            .filter(|program| program.role != Role::Ocean)
            .ok_or(Error::Unusable { what: "bindings", problem })?;
        program.set_group(group, self.history.is_some());
        self.history.iter_mut().for_each(History::note_change);
        let shares_it = |body: &&Body| body.program.as_ref().is_some_and(|own| Arc::ptr_eq(own, program));
        self.members
            .values()
            .map(|member| &member.body)
            .filter(shares_it)
            .for_each(|body| body.resample(&mut self.store, false));
        Ok(())
    }

    fn check_copies(&self, copies: usize) -> Result<(), Error> {
        match self.fixed.copies {
            Some(limit) if copies > limit as usize => Err(Error::TooManyCopies { copies, limit }),
            _ => Ok(()),
        }
    }

    /// Replaces all of a shape's instances. They are numbered from 0, in this order.
    ///
    /// # Errors
    /// If a transform is not finite, or has perspective in it.
    pub fn set_instances(&mut self, shape: ShapeId, instances: &[Instance]) -> Result<(), Error> {
        self.check_copies(instances.len())?;
        self.change(shape, ALL_INSTANCES, |member, store| member.instances.set_all(store, instances.iter().copied()))
    }

    /// The same with only their transforms, which may lie in a buffer: the slice's length then says how many there are.
    /// Each instance that there was keeps its material and its sidedness.
    ///
    /// # Errors
    /// If the data is bad.
    pub fn set_transforms<'a>(
        &mut self,
        shape: ShapeId,
        transforms: impl Into<Data<'a, [[f32; 4]; 4]>>,
    ) -> Result<(), Error> {
        let transforms = transforms.into();
        let count = transforms.count("transforms")?;
        self.check_copies(count)?;
        if !matches!(transforms, Data::Slice(_))
            && self.members.get(&shape).is_some_and(|own| own.body.streaming().is_some())
        {
            return Err(Error::Unusable { what: "transforms", problem: "those of a TiledField must be a slice" });
        }
        self.change(shape, ALL_INSTANCES, |member, store| member.instances.set_transforms(store, transforms, count))
    }

    /// Adds one instance, and returns its number. A shape's first takes the place of the one at the origin.
    ///
    /// # Errors
    /// If the transform is bad, or the shape's transforms are in a buffer.
    pub fn add_instance(&mut self, shape: ShapeId, instance: Instance) -> Result<usize, Error> {
        self.check_copies(usize::MAX)?;
        self.change(shape, Change::Instances(0..0), |member, store| member.instances.add(store, &instance))
    }

    /// Changes one instance.
    ///
    /// # Errors
    /// As for [`add_instance`](Self::add_instance), and if there is none with that number.
    pub fn set_instance(&mut self, shape: ShapeId, number: usize, instance: Instance) -> Result<(), Error> {
        self.change(shape, Change::Instances(number..number.saturating_add(1)), |member, _| {
            member.instances.set(number, Some(&instance))
        })
    }

    /// Removes one instance. The others keep their numbers, and one that is added later may get this one's.
    ///
    /// # Errors
    /// As for [`set_instance`](Self::set_instance).
    pub fn remove_instance(&mut self, shape: ShapeId, number: usize) -> Result<(), Error> {
        self.change(shape, Change::Instances(number..number.saturating_add(1)), |member, _| {
            member.instances.set(number, None)
        })
    }

    /// A new view: a camera, a shadow cascade, a cube's face or an eye. It takes no memory until it is encoded.
    pub fn add_view(&mut self) -> ViewId {
        let id = ViewId::new();
        self.views.insert(id, ViewState::default());
        id
    }

    /// Removes a view, and frees its output.
    ///
    /// # Errors
    /// If the view is not in this world, as in every method that takes one.
    pub fn remove_view(&mut self, view: ViewId) -> Result<(), Error> {
        if self.views.get(&view).ok_or(NO_VIEW)?.is_rest {
            return Err(Error::Unusable { what: "view", problem: "the rest of a view goes with that view" });
        }
        let occlusion = self.views.remove(&view).and_then(|state| state.occlusion);
        occlusion.iter().for_each(|own| _ = self.views.remove(&own.rest));
        Ok(())
    }

    /// The patches of all its instances together.
    pub fn patch_count(&self) -> u32 {
        let of = |member: &Member| member.body.record.patches.saturating_mul(member.instances.all.len() as u32);
        self.members.values().map(of).fold(0, u32::saturating_add)
    }

    /// The bytes of GPU memory that it holds: its shapes, and its views' output.
    pub fn memory_bytes(&self) -> u64 {
        self.store.pool.bytes() + self.store.updates.bytes() + self.view_bytes()
    }

    /// Only the views' part, which follows the detail.
    #[doc(hidden)]
    pub fn view_bytes(&self) -> u64 {
        let pyramids = self.views.values().flat_map(|view| &view.occlusion).map(|own| own.pyramids.buffer.size());
        self.views.values().flat_map(|view| &view.frame).map(Frame::bytes).chain(pyramids).sum()
    }

    /// Sets a shape's roundness and its displacement, if it has them.
    #[doc(hidden)]
    pub fn adjust(&mut self, shape: ShapeId, roundness: f32, displacement: f32) -> Result<(), Error> {
        self.change(shape, Change::Record, |Member { body, .. }, store| {
            if matches!(body.kind, Kind::Mesh | Kind::DisplacedMesh) {
                body.set_roundness(store, roundness)?;
            }
            if body.is_displaced() { body.set_displacement(displacement) } else { Ok(()) }
        })
    }
}

fn check_output(config: &WorldConfig, body: &Body) -> Result<(), Error> {
    if config.output == Output::Patterns && body.program.as_ref().is_some_and(|program| program.role != Role::Rule) {
        return Err(Error::Unusable {
            what: "output",
            problem: "a custom shape, an ocean or a function needs Output::Buffers",
        });
    }
    Ok(())
}

impl std::fmt::Debug for World {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (shapes, views) = (self.members.len(), self.views.len());
        f.debug_struct("World")
            .field("shapes", &shapes)
            .field("views", &views)
            .field("config", &self.config)
            .finish_non_exhaustive()
    }
}
