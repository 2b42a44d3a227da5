//! Heights and rays against the true surface: see `shaders/world/queries/`.

mod records;
mod returns;
mod tree;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Weak};

use bytemuck::{Pod, Zeroable, bytes_of, cast_slice};
pub use records::{Answers, Hit, Ray};
use wgpu::BufferUsages as Usage;

use self::returns::Returns;
use self::tree::Node;
use super::frame::Uniforms;
use super::history::History;
use super::roster::{Batch, Roster};
use super::store::{FUNCTION, KINDS, Kind, LAYERS, ONE_MAP, Role};
use super::view::{Camera, Request};
use super::{Detail, NO_SHAPE, ShapeId, View, World};
use crate::Error;
use crate::gpu::Bind::{Nothing, Read, ReadDynamic, Words, Write};
use crate::gpu::{Group, Kernel, Reader, Receipt, SurfaceContext, Waiting, dispatch_threads, finish_now};

/// A ray goes on over so many dispatches, and all but the last stop after so many steps. Mesa's software device cuts
/// off a thread after 65,535 turns of all its loops together, and a cage's step can take 300.
const TURNS: u32 = 16;
const STEPS_A_TURN: u32 = 160;
/// The instances are sorted again after this many casts in which some had moved.
const CASTS_A_SORT: u32 = 64;
const CURSOR_BYTES: u64 = 48;

/// `Task` in `bindings.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Task {
    rays: u32,
    leaves: u32,
    span: [u32; 2],
    only: ShapeId,
    begins: u32,
    steps: u32,
    rate: f32,
    /// The cast's number, by which the CPU tells that it has run.
    stamp: u32,
    padding: [u32; 55],
}

/// A batch of [`Ray`]s and their [`Hit`]s, for [`World::cast`]. Keep one for each purpose, from frame to frame.
///
/// The hits stay on the GPU [for your kernels](Self::hits), and [reach the CPU](Self::answers) a frame or two later.
pub struct Queries {
    /// The point of the world that rays and hits count from, as a [view's](View::origin). Zero at first.
    pub origin: [f64; 3],
    /// The one shape to look at; by default, all.
    pub only: Option<ShapeId>,
    /// Whether hits are copied for [`answers`](Self::answers), as they are by default.
    pub reads_back: bool,
    context: SurfaceContext,
    uniforms: wgpu::Buffer,
    /// The tasks, the rays from slices, the hits, the nodes and the cursors.
    buffers: [wgpu::Buffer; 5],
    /// With the pool and the rays that they bind.
    groups: Option<([Group; 2], wgpu::TextureView, wgpu::Buffer)>,
    tree: Option<Tree>,
    returns: Returns,
    /// The last cast's number, and how many rays it had.
    last: (u64, usize),
}

/// What the nodes were made from.
struct Tree {
    roster: Weak<Roster>,
    runs: BTreeMap<u32, Range<u32>>,
    leaves: u32,
    /// The world's revision, and the origin.
    state: (u64, [f64; 3]),
    refits: u32,
    receipt: Receipt,
}

const BUFFERS: [&str; 5] = ["query tasks", "query rays", "query hits", "query tree", "query cursors"];

impl Queries {
    /// `PatchwaveRay` and `PatchwaveHit`, for a kernel that writes rays or reads hits. A miss has a `shape` of zero.
    pub const WGSL: &str = include_str!("../../../shaders/world/queries/records.wgsl");

    /// With room for `rays`. It grows when a cast has more, and [`hits`](Self::hits) is then another buffer.
    pub fn new(context: &SurfaceContext, rays: u32) -> Self {
        let hits = (u64::from(rays) * size_of::<Hit>() as u64).min(context.largest_storage());
        let size = |k: usize| if k == 2 { hits.max(256) } else { 256 };
        Self {
            origin: [0.0; 3],
            only: None,
            reads_back: true,
            context: context.clone(),
            uniforms: context.buffer("query uniforms", size_of::<Uniforms>() as u64, Usage::UNIFORM),
            buffers: std::array::from_fn(|k| context.storage(BUFFERS[k], size(k), Usage::VERTEX)),
            groups: None,
            tree: None,
            returns: Returns::default(),
            last: (0, 0),
        }
    }

    /// A [`Hit`] for each ray of the last cast, in order, for the passes that follow it. It has `STORAGE`, `VERTEX` and
    /// `COPY_SRC` usage.
    pub fn hits(&self) -> &wgpu::Buffer {
        &self.buffers[2]
    }

    /// The newest that have come back from the GPU, usually a frame or two old. It never waits, in a browser too, and
    /// is `None` until the first arrive.
    pub fn answers(&mut self) -> Option<&Answers> {
        self.returns.newest()
    }

    /// Those of the last cast, which must have been submitted. Waits for the GPU.
    ///
    /// # Errors
    /// If it has not been. [`Error::Readback`] if the device is lost, or cannot be waited for, as in a browser.
    pub fn read_answers(&self) -> Result<Answers, Error> {
        let reader = Reader { context: &self.context, waiting: Waiting::Caller };
        if finish_now(reader.read::<Task>(&self.buffers[0], 0..1))?.iter().any(|task| task.stamp != self.last.0 as u32)
        {
            return Err(Error::Unusable { what: "queries", problem: "their last cast has not been submitted" });
        }
        finish_now(reader.read(self.hits(), 0..self.last.1 as u32)).map(|hits| Answers::new(self.last.0, hits))
    }

    /// Returns whether that buffer is a new one.
    fn make_room(&mut self, which: usize, bytes: u64) -> Result<bool, Error> {
        self.context.check_storage(bytes)?;
        let is_short = bytes > self.buffers[which].size();
        if is_short {
            let size = bytes.next_power_of_two().min(self.context.largest_storage());
            self.context.resize(&mut self.buffers[which], BUFFERS[which], size);
            self.groups = None;
        }
        Ok(is_short)
    }

    fn bind(&mut self, pool: &wgpu::TextureView, rays: &wgpu::Buffer) -> [Group; 2] {
        self.groups.take_if(|groups| groups.1 != *pool || groups.2 != *rays);
        let ([tasks, _, hits, nodes, cursors], [header, instance, view]) =
            (&self.buffers, Uniforms::bindings(&self.uniforms));
        let made = || {
            // A height field names the slots, and reads none.
            let world = [Words(pool), view, header, Read(tasks), Nothing, instance];
            let own =
                [ReadDynamic(tasks, size_of::<Task>() as u64), Read(rays), Write(hits), Write(nodes), Write(cursors)];
            ([self.context.group("query world", &world), self.context.group("query", &own)], pool.clone(), rays.clone())
        };
        self.groups.get_or_insert_with(made).0.clone()
    }
}

impl std::fmt::Debug for Queries {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Queries").field("origin", &self.origin).field("only", &self.only).finish_non_exhaustive()
    }
}

/// A kernel, the batch that it is for, its threads, and its task.
type Step<'a> = (Kernel, Option<&'a Batch>, u32, Task);

impl World {
    /// Records the passes that find where each of `rays` first meets the true surface, displacement included, whatever
    /// is in view. A [`TiledField`](crate::TiledField) is met as its resident tiles have it. It returns the cast's
    /// number, counting from 1.
    ///
    /// # Errors
    /// If a ray is not finite or has no direction, or there are more than a buffer holds: over a million.
    pub fn cast(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        queries: &mut Queries,
        rays: &[Ray],
    ) -> Result<u64, Error> {
        let is_sound = |ray: &Ray| {
            ray.origin.iter().chain(&ray.direction).all(|x| x.is_finite()) && !ray.start.is_nan() && !ray.end.is_nan()
        };
        if let Some(item) = rays.iter().position(|ray| !is_sound(ray)) {
            return Err(Error::NotFinite { what: "rays", item });
        } else if let Some(item) = rays.iter().position(|ray| ray.direction == [0.0; 3]) {
            return Err(Error::NoDirection { item });
        }
        queries.make_room(1, size_of_val(rays) as u64)?;
        let buffer = queries.buffers[1].clone();
        // WGSL may assume that no number is infinite.
        let finite = |ray: &Ray| Ray { start: ray.start.max(-1e30), end: ray.end.min(1e30), ..*ray };
        self.store.context.upload(encoder, &[(&buffer, cast_slice(&rays.iter().map(finite).collect::<Vec<_>>()))]);
        self.cast_buffer(encoder, queries, &buffer, rays.len() as u32)
    }

    /// The same for the first `count` rays of a buffer that has `STORAGE` usage.
    ///
    /// # Errors
    /// If the buffer will not do.
    pub fn cast_buffer(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        queries: &mut Queries,
        rays: &wgpu::Buffer,
        count: u32,
    ) -> Result<u64, Error> {
        let (held, expected) = (rays.size() as usize / size_of::<Ray>(), count.max(1) as usize);
        if !rays.usage().contains(Usage::STORAGE) {
            return Err(Error::Unusable { what: "rays", problem: "their buffer needs STORAGE usage" });
        } else if held < expected {
            return Err(Error::WrongCount { what: "rays", found: held, expected });
        }
        self.store.context.check_storage(rays.size())?;
        queries.only.map_or(Some(()), |only| self.members.get(&only).map(drop)).ok_or(NO_SHAPE)?;
        let view = View::everywhere().with_origin(queries.origin);
        let request = Request::new(&view, Camera::of(&view)?, Detail::Tolerance(1.0))?;
        queries.make_room(2, u64::from(count) * size_of::<Hit>() as u64)?;
        queries.make_room(4, u64::from(count) * CURSOR_BYTES)?;
        let roster = self.current_roster()?;
        if roster.is_lone {
            self.members.values_mut().for_each(|member| member.body.bound(&mut self.store));
        }
        if !self.is_anchored {
            self.anchor_fields(queries.origin);
        }
        self.update(encoder, &roster, true, None)?;

        let steps = self.plan(encoder, queries, &roster, count)?;
        let tasks: Vec<_> = steps.iter().map(|step| step.3).collect();
        queries.make_room(0, size_of_val(&tasks[..]) as u64)?;
        let past = self.history.as_ref().and_then(History::past);
        let uniforms = Uniforms { request, ..Uniforms::of(&roster, past.map(Arc::as_ref), queries.origin) };
        let context = &self.store.context;
        context.upload(encoder, &[(&queries.uniforms, bytes_of(&uniforms)), (&queries.buffers[0], cast_slice(&tasks))]);

        let [world, own] = queries.bind(&self.store.pool.view, rays);
        let mut pass =
            encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some("queries"), timestamp_writes: None });
        for (number, (kernel, batch, threads, _)) in steps.iter().enumerate() {
            let groups = [&world, &Group { offset: Some((number * size_of::<Task>()) as u32), ..own.clone() }];
            let is_ready = match batch {
                Some(batch) => batch.select(context, &mut pass, kernel, &groups),
                None => context.select(&mut pass, kernel, &groups),
            };
            if is_ready && *threads > 0 {
                dispatch_threads(&mut pass, *threads);
            }
        }
        drop(pass);
        queries.last = (queries.last.0 + 1, count as usize);
        if queries.reads_back {
            queries.returns.send(context, encoder, &queries.buffers[2], queries.last);
        }
        Ok(queries.last.0)
    }

    /// Uploads the tree's leaves if they have changed. It returns whether its boxes must be found again.
    fn sort_instances(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        queries: &mut Queries,
        roster: &Arc<Roster>,
    ) -> Result<bool, Error> {
        let (state, receipt) = ((self.revision, queries.origin), Receipt::of(encoder));
        let holds = |tree: &Tree| {
            let was_run = tree.receipt.is_pending() || tree.receipt.is_done();
            tree.roster.ptr_eq(&Arc::downgrade(roster)) && tree.refits < CASTS_A_SORT && was_run
        };
        if let Some(tree) = queries.tree.as_mut().filter(|tree| holds(tree)) {
            let has_changed = std::mem::replace(&mut tree.state, state) != state;
            (tree.refits, tree.receipt) = (tree.refits + u32::from(has_changed), receipt);
            return Ok(has_changed);
        }
        let (nodes, runs) = tree::leaves(roster, &self.members);
        let leaves = nodes.len() as u32;
        queries.make_room(3, tree::node_count(leaves) * size_of::<Node>() as u64)?;
        self.store.context.upload(encoder, &[(&queries.buffers[3], cast_slice(&nodes))]);
        queries.tree = Some(Tree { roster: Arc::downgrade(roster), runs, leaves, state, refits: 0, receipt });
        Ok(true)
    }

    fn plan<'a>(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        queries: &mut Queries,
        roster: &'a Arc<Roster>,
        rays: u32,
    ) -> Result<Vec<Step<'a>>, Error> {
        let needs_boxes = self.sort_instances(encoder, queries, roster)?;
        let (runs, leaves) = queries.tree.as_ref().map(|tree| (tree.runs.clone(), tree.leaves)).unwrap_or_default();
        let rate = self.history.as_ref().map(|history| history.seconds.recip()).filter(|rate| rate.is_finite());
        let only = queries.only.unwrap_or(ShapeId::zeroed());
        let task = Task {
            rays,
            leaves,
            only,
            rate: rate.unwrap_or(0.0),
            stamp: (queries.last.0 + 1) as u32,
            ..Task::zeroed()
        };
        let module = |file, kinds| Kind::module(file, kinds, self.store.pool.width()).with("HAS_WORK", false);
        let tree =
            |entry| Kernel::new("query", module("world/queries/tree.wgsl", KINDS | ONE_MAP | LAYERS | FUNCTION), entry);

        let mut steps = vec![(tree("begin_rays"), None, rays, task)];
        if needs_boxes && leaves > 0 {
            steps.push((tree("bound_instances"), None, leaves, task));
            let level = |level: u32| {
                (tree("bound_nodes"), None, leaves.div_ceil(8u32.pow(level)), Task { span: [level; 2], ..task })
            };
            steps.extend((1..=tree::top_level(leaves)).map(level));
        }
        let is_asked =
            |batch: &&Batch| queries.only.is_none_or(|only| self.members[&only].body.record.batch == batch.id);
        let batches = roster.batches.iter().filter(is_asked).filter(|batch| !batch.is_rule());
        let batches: Vec<_> =
            batches.filter_map(|batch| Some((batch, runs.get(&batch.id).filter(|run| !run.is_empty())?))).collect();
        for &(batch, run) in &batches {
            let rule = module("world/queries/cast.wgsl", batch.bits).and(batch.kind.lod(batch.role()));
            let rule =
                rule.with("RULE", 1u32).with("OCCLUDES", false).with("WHOLE_PATCHES", false).with("DROPS_BACKS", false);
            let rule = rule.with("IS_OCEAN", batch.role() == Some(Role::Ocean)).with("IS_QUERY", true);
            let kernel = Kernel::new(batch.kind.name(), rule, "cast_rays");
            for turn in 0..TURNS {
                let most = if turn + 1 < TURNS { STEPS_A_TURN } else { 1 << 20 };
                let task = Task { span: [run.start, run.end], begins: (turn == 0).into(), steps: most, ..task };
                steps.push((kernel.clone(), Some(batch), rays, task));
            }
        }
        let past = self.history.as_ref().and_then(History::past);
        for (batch, _) in batches {
            let module = module("world/queries/describe.wgsl", batch.bits).with("BATCH", batch.id);
            let deforms = past.is_some_and(|past| past.deforming.contains(&batch.id));
            for entry in ["describe_hits", "past_hits"].into_iter().take(1 + usize::from(deforms)) {
                steps.push((Kernel::new(batch.kind.name(), module.clone(), entry), Some(batch), rays, task));
            }
        }
        Ok(steps)
    }
}
