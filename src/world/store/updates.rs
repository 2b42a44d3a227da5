//! The work that follows a change of a shape, and waits for the next encode: see `shaders/world/update/job.wgsl`. The
//! jobs of one stage share a dispatch, however many shapes they are for.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Weak};

use bytemuck::{Pod, Zeroable};
use wgpu::BufferUsages as Usage;

use super::pool::Allocation;
use super::{Block, Data, Kind, Pool, Program, Record};
use crate::Error;
use crate::gpu::{Bind, Group, Kernel, Receipt, SurfaceContext, dispatch_threads};
use crate::linker::Module;

/// The most results of one dispatch, unless one job's maxima are more: 32 MiB.
const MOST_RESULTS: u32 = 1 << 21;
/// A slice up to this many bytes travels with the jobs. A larger one gets a buffer of its own.
const SMALL_SLICE: usize = 1 << 20;
/// Enough for a simulation's buffers to take turns without new bind groups.
const ENCODES_REMEMBERED: u64 = 4;
const LIST_STRIDE: usize = 256;
/// As in `revision_of`, in `measure/cache.wgsl`.
pub const REVISIONS: usize = 64;

/// Stages run in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    /// Copies what is about to change, for motion.
    Remember,
    Take,
    Directions,
    SharedDirections,
    /// What detail of every rule needs.
    Derive(u32),
    /// This waits for an encode that is by error.
    Curvature,
    /// A function's samples, a map's pyramid level by level, and the longest offset of all layers.
    Sample,
    Pyramid(u32),
    Reach,
    Clusters,
    Groups,
    Shapes,
}

/// A kernel, and the kinds that it is compiled for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stage {
    pub step: Step,
    pub file: &'static str,
    pub entry: &'static str,
    pub kinds: u32,
}

#[derive(Clone, Copy)]
pub enum Writes {
    /// Each thread so many items, in order.
    Each(u32),
    /// All threads together so many items, by `keep_most`.
    Maxima(u32),
}

/// Where the user's data is bound from.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Binding {
    Nothing,
    /// The jobs' own buffer.
    Slices,
    Buffer(wgpu::Buffer, std::ops::Range<u64>),
    Texture(wgpu::TextureView),
    /// The bindings of the job's program, by its first batch.
    Program(u32),
}

pub struct Job {
    record: Record,
    threads: u32,
    writes: Writes,
    /// Where the first result goes in the pool.
    destination: u32,
    parameter: u32,
    binding: Binding,
    program: Option<Arc<Program>>,
    /// In floats: where the data's first item is in the binding, and the distance between items.
    spread: [u32; 2],
    slice: Vec<u8>,
    /// What it reads and writes. The job goes with them.
    blocks: Vec<Weak<Allocation>>,
    recorded: Option<(Receipt, Vec<Block>)>,
}

impl Job {
    pub fn new(record: Record, blocks: &[Block], threads: u32, writes: Writes, destination: u32) -> Self {
        let (blocks, binding, slice) = (blocks.iter().map(Arc::downgrade).collect(), Binding::Nothing, Vec::new());
        Self {
            record,
            threads,
            writes,
            destination,
            parameter: 0,
            binding,
            program: None,
            spread: [0; 2],
            slice,
            blocks,
            recorded: None,
        }
    }

    pub fn with_parameter(self, parameter: u32) -> Self {
        Self { parameter, ..self }
    }

    /// Its kernel calls the user's WGSL.
    pub fn calling(self, program: &Arc<Program>) -> Self {
        Self { binding: Binding::Program(program.first_batch), program: Some(program.clone()), ..self }
    }

    /// It reads the first `count` items of `data`, which has been checked to hold them.
    pub fn reading<T: Pod>(self, context: &SurfaceContext, data: Data<T>, count: usize) -> Result<Self, Error> {
        let item = size_of::<T>() as u32;
        Ok(match data {
            Data::Slice(items) if size_of_val(items) <= SMALL_SLICE => Self {
                binding: Binding::Slices,
                spread: [0, item / 4],
                slice: bytemuck::cast_slice(items).to_vec(),
                ..self
            },
            Data::Slice(items) => {
                context.check_storage(size_of_val(items) as u64)?;
                let buffer = context.filled("given data", items, Usage::STORAGE);
                self.reading::<T>(context, Data::Buffer { slice: buffer.slice(..), stride: item }, count)?
            }
            Data::Buffer { slice, stride } => {
                // Shapes that lie in one buffer then share a dispatch.
                let (buffer, mut bound) = (slice.buffer().clone(), 0..slice.buffer().size() / 4 * 4);
                if bound.end > context.largest_storage() {
                    let alignment = u64::from(context.device.limits().min_storage_buffer_offset_alignment);
                    let end = slice.offset() + (count as u64 - 1) * u64::from(stride) + u64::from(item);
                    bound = slice.offset() / alignment * alignment..end;
                    context.check_storage(bound.end - bound.start)?;
                }
                let spread = [((slice.offset() - bound.start) / 4) as u32, stride / 4];
                Self { binding: Binding::Buffer(buffer, bound), spread, ..self }
            }
            Data::Texture(view) => Self { binding: Binding::Texture(view.clone()), ..self },
        })
    }
}

/// `Job` in `job.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Listed {
    first_thread: u32,
    first_result: u32,
    destination: u32,
    threads_before: u32,
    results_before: u32,
    spread: [u32; 2],
    parameter: u32,
    record: Record,
}

/// Its first four fields are `JobList`.
pub struct Dispatch {
    first: u32,
    count: u32,
    threads: u32,
    results: u32,
    stage: Stage,
    binding: Binding,
    program: Option<Arc<Program>>,
    keeps_maxima: bool,
}

#[derive(Default)]
struct Plan {
    dispatches: Vec<Dispatch>,
    jobs: Vec<Listed>,
    slices: Vec<u8>,
}

impl Plan {
    fn add(&mut self, stage: Stage, job: &Job) {
        let spread = [job.spread[0] + self.slices.len() as u32 / 4, job.spread[1]];
        let spread = if job.binding == Binding::Slices { spread } else { job.spread };
        self.slices.extend(&job.slice);
        let (each, keeps_maxima) = if let Writes::Each(each) = job.writes { (each, false) } else { (0, true) };
        let step = if keeps_maxima { job.threads } else { MOST_RESULTS / each };
        for threads_before in (0..job.threads).step_by(step as usize) {
            let threads = step.min(job.threads - threads_before);
            let results = if let Writes::Maxima(items) = job.writes { items } else { threads * each };
            let takes_it = |last: &Dispatch| {
                (last.stage, &last.binding) == (stage, &job.binding) && last.results + results <= MOST_RESULTS
            };
            if !self.dispatches.last().is_some_and(takes_it) {
                let (first, binding) = (self.jobs.len() as u32, job.binding.clone());
                self.dispatches.push(Dispatch {
                    first,
                    count: 0,
                    threads: 0,
                    results: 0,
                    stage,
                    binding,
                    program: job.program.clone(),
                    keeps_maxima,
                });
            }
            let last = self.dispatches.len() - 1;
            let dispatch = &mut self.dispatches[last];
            self.jobs.push(Listed {
                first_thread: dispatch.threads,
                first_result: dispatch.results,
                destination: job.destination + threads_before * each,
                threads_before,
                results_before: threads_before * each,
                spread,
                parameter: job.parameter,
                record: job.record,
            });
            (dispatch.count, dispatch.threads) = (dispatch.count + 1, dispatch.threads + threads);
            dispatch.results += results;
        }
    }
}

pub struct Updates {
    pub is_for_one_shape: bool,
    /// Each counts the jobs that have run for some shapes and maps.
    pub revisions: [u32; REVISIONS],
    /// The newest job for each stage and destination.
    jobs: BTreeMap<Stage, BTreeMap<u32, Job>>,
    /// The dispatches' lists, the jobs, the small slices, and the results.
    buffers: [wgpu::Buffer; 4],
    /// The groups for working and for scattering, and the pool that they bind.
    groups: Option<([Group; 2], wgpu::TextureView)>,
    /// Each with the last encode that used it.
    sources: HashMap<Binding, (Group, u64)>,
    pub encodes: u64,
}

const REMEMBER: Stage = Stage { step: Step::Remember, file: "world/update/take.wgsl", entry: "remember", kinds: 0 };
const BUFFERS: [&str; 4] = ["update lists", "update jobs", "update slices", "update results"];

impl Updates {
    pub fn new(context: &SurfaceContext) -> Self {
        let buffers = BUFFERS.map(|label| context.storage(label, LIST_STRIDE as u64, Usage::UNIFORM));
        Self {
            is_for_one_shape: false,
            revisions: [0; REVISIONS],
            jobs: BTreeMap::new(),
            buffers,
            groups: None,
            sources: HashMap::new(),
            encodes: 0,
        }
    }

    pub fn add(&mut self, stage: Stage, job: Job) {
        self.jobs.entry(stage).or_default().insert(job.destination, job);
    }

    pub fn cancel(&mut self, stage: Stage, destination: u32) {
        self.jobs.entry(stage).or_default().remove(&destination);
    }

    /// Makes due again what an encoder has yet to run.
    pub fn repeat_unfinished(&mut self) {
        let jobs = self.jobs.values_mut().flat_map(BTreeMap::values_mut);
        jobs.for_each(|job| _ = job.recorded.take_if(|(receipt, _)| !receipt.is_done()));
    }

    /// Queues a copy of so many of a block's `items`, as they are before the next encode's other jobs.
    pub fn remember(&mut self, record: Record, [from, to]: [&Block; 2], items: u32) {
        let job = Job::new(record, &[from.clone(), to.clone()], items, Writes::Each(1), to.start());
        self.add(REMEMBER, job.with_parameter(from.start()));
    }

    /// Whether such a copy is due.
    pub fn remembers(&self) -> bool {
        self.jobs.get(&REMEMBER).is_some_and(|jobs| jobs.values().any(|job| job.recorded.is_none()))
    }

    /// Whether any job reads a buffer or a texture.
    pub fn reads_the_gpu(&self) -> bool {
        let mut jobs = self.jobs.values().flat_map(BTreeMap::values);
        jobs.any(|job| matches!(job.binding, Binding::Buffer(..) | Binding::Texture(_)))
    }

    /// Makes every job due again.
    pub fn repeat_all(&mut self) {
        self.jobs.values_mut().flat_map(BTreeMap::values_mut).for_each(|job| job.recorded = None);
    }

    pub fn bytes(&self) -> u64 {
        self.buffers.iter().map(wgpu::Buffer::size).sum()
    }

    /// The jobs that are due. One whose encoder was dropped unsubmitted is due again.
    fn plan(&mut self, encoder: &wgpu::CommandEncoder, is_by_error: bool) -> Plan {
        let (mut plan, mut receipt) = (Plan::default(), None);
        for (&stage, jobs) in self.jobs.iter_mut().filter(|(stage, _)| is_by_error || stage.step != Step::Curvature) {
            jobs.retain(|_, job| {
                let is_wanted = job.blocks.iter().all(|block| block.strong_count() > 0);
                is_wanted && !job.recorded.as_ref().is_some_and(|(receipt, _)| receipt.is_done())
            });
            let is_due =
                |job: &&mut Job| job.recorded.as_ref().is_none_or(|(its, _)| !its.is_pending() && !its.is_done());
            #[allow(clippy::mutable_key_type, reason = "wgpu hashes a resource by its identity")]
            let mut by_binding = HashMap::<_, Vec<_>>::new();
            jobs.values_mut()
                .filter(is_due)
                .for_each(|job| by_binding.entry(job.binding.clone()).or_default().push(job));
            for job in by_binding.into_values().flatten() {
                plan.add(stage, job);
                let address = if job.record.patches == 0 { job.record.map } else { job.record.points };
                let revision = &mut self.revisions[(address.wrapping_mul(0x9e37_79b9) >> 26) as usize];
                *revision = revision.wrapping_add(1);
                let receipt = receipt.get_or_insert_with(|| Receipt::of(encoder)).clone();
                job.recorded = Some((receipt, job.blocks.iter().filter_map(Weak::upgrade).collect()));
            }
        }
        plan
    }

    /// Uploads the jobs that are due, and returns their dispatches for [`dispatch`](Self::dispatch).
    pub fn begin(
        &mut self,
        context: &SurfaceContext,
        pool: &Pool,
        encoder: &mut wgpu::CommandEncoder,
        is_by_error: bool,
    ) -> Result<Vec<Dispatch>, Error> {
        let Plan { dispatches, jobs, slices } = self.plan(encoder, is_by_error);
        let list = |dispatch: &Dispatch| {
            let mut words = [0; LIST_STRIDE / 4];
            words[..4].copy_from_slice(&[dispatch.first, dispatch.count, dispatch.threads, dispatch.results]);
            let first = bytemuck::cast_slice(std::slice::from_ref(&jobs[dispatch.first as usize]));
            words[4..][..first.len()].copy_from_slice(first);
            words
        };
        let lists: Vec<_> = dispatches.iter().flat_map(list).collect();
        let contents: [&[u8]; 3] = [bytemuck::cast_slice(&lists), bytemuck::cast_slice(&jobs), &slices];
        let results = dispatches.iter().map(|dispatch| 16 * dispatch.results as usize).max().unwrap_or(0);
        for (k, size) in contents.map(<[u8]>::len).into_iter().chain([results]).enumerate() {
            context.check_storage(size as u64).inspect_err(|_| self.repeat_unfinished())?;
            // What a first upload took is given back, though small changes go on.
            let (has, wants) = (self.buffers[k].size(), (size as u64).next_power_of_two().max(LIST_STRIDE as u64));
            if wants > has || has > (SMALL_SLICE as u64).max(16 * wants) {
                context.resize(&mut self.buffers[k], BUFFERS[k], wants.min(context.largest_storage()));
                self.groups = None;
                self.sources.remove(&Binding::Slices);
            }
        }
        self.encodes += 1;
        self.sources.retain(|_, (_, used)| *used + ENCODES_REMEMBERED > self.encodes);
        self.groups.take_if(|groups| groups.1 != pool.view);
        if !dispatches.is_empty() {
            context.upload(
                encoder,
                &self.buffers.iter().zip(contents).filter(|write| !write.1.is_empty()).collect::<Vec<_>>(),
            );
            self.bind(context, pool, &dispatches);
        }
        Ok(dispatches)
    }

    /// Dispatches that take every form of data, for a warm-up to list. `more` are the kinds' own.
    pub fn every_take(
        &mut self,
        context: &SurfaceContext,
        pool: &Pool,
        texture: &wgpu::TextureView,
        more: impl Iterator<Item = Stage>,
    ) -> Vec<Dispatch> {
        let take = |entry| Stage { step: Step::Take, entry, ..REMEMBER };
        let both = |stage| [Binding::Slices, Binding::Texture(texture.clone())].map(|binding| (stage, binding));
        let stages = ["take_points", "take_map", "take_heights", "take_transforms"]
            .map(take)
            .into_iter()
            .chain(more)
            .flat_map(both);
        let dispatch = |(stage, binding)| Dispatch {
            first: 0,
            count: 1,
            threads: 0,
            results: 0,
            stage,
            binding,
            program: None,
            keeps_maxima: true,
        };
        let dispatches: Vec<_> = stages.chain([(REMEMBER, Binding::Nothing)]).map(dispatch).collect();
        self.bind(context, pool, &dispatches);
        dispatches
    }

    fn bind(&mut self, context: &SurfaceContext, pool: &Pool, dispatches: &[Dispatch]) {
        let [lists, jobs, slices, results] = &self.buffers;
        self.groups.get_or_insert_with(|| {
            let group = |read, written| {
                context.group(
                    "update",
                    &[read, Bind::Dynamic(lists, LIST_STRIDE as _), Bind::Read(jobs), Bind::Write(results), written],
                )
            };
            let groups = [group(Bind::Words(&pool.view), Bind::Nothing), group(Bind::Nothing, Bind::Image(&pool.view))];
            (groups, pool.view.clone())
        });
        for Dispatch { binding, .. } in dispatches {
            let bound = match binding {
                Binding::Nothing | Binding::Program(_) => continue,
                Binding::Slices => Bind::Read(slices),
                Binding::Buffer(buffer, range) => Bind::ReadPart(buffer.slice(range.clone())),
                Binding::Texture(view) => Bind::Floats(view),
            };
            let known = self.sources.entry(binding.clone());
            known.or_insert_with(|| (context.group("given data", &[bound]), 0)).1 = self.encodes;
        }
    }

    pub fn dispatch(&self, context: &SurfaceContext, pass: &mut wgpu::ComputePass, dispatches: &[Dispatch]) {
        let Some((groups, pool)) = &self.groups else { return };
        for (number, Dispatch { stage, binding, program, threads, results, keeps_maxima, count, .. }) in
            dispatches.iter().enumerate()
        {
            let offset = Some((number * LIST_STRIDE) as u32);
            let [working, scattering] = groups.clone().map(|group| Group { offset, ..group });
            // Taking is so light that fetching the job would be most of it. A world of many shapes keeps to one
            // pipeline.
            let is_only = self.is_for_one_shape && *count == 1 && stage.step == Step::Take;
            let module = |file, kinds| Kind::module(file, kinds, pool.texture().width()).with("ONE_JOB", is_only);
            let mut run = |module, entry, groups: &[&Group], threads| {
                let kernel = Kernel::new("update", module, entry);
                let is_ready = match program.as_ref().filter(|_| entry == stage.entry) {
                    Some(program) => program.select(context, pass, &kernel, groups),
                    None => context.select(pass, &kernel, groups),
                };
                if is_ready {
                    dispatch_threads(pass, threads);
                }
            };
            let (own, scatter) = (module(stage.file, stage.kinds), module("world/update/scatter.wgsl", 0));
            if *keeps_maxima {
                run(scatter.clone(), "clear_results", &[&working], *results);
            }
            let own = if matches!(binding, Binding::Texture(_)) { own.and("world/update/texture.wgsl") } else { own };
            let own = Kind::probe_of(stage.kinds).filter(|_| program.is_some()).into_iter().fold(own, Module::and);
            let groups: Vec<_> =
                [&working].into_iter().chain(self.sources.get(binding).map(|source| &source.0)).collect();
            run(own, stage.entry, &groups, *threads);
            run(scatter, "scatter", &[&scattering], *results);
        }
    }
}
