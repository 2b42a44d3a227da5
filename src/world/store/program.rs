//! Kernels that call the user's WGSL.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::Kind;
use crate::gpu::{Group, Kernel, SurfaceContext, finish_now, set_up};
use crate::linker::{FUNCTION_FILE, Module, built_in, join};
use crate::{Domain, Error};

/// The files that the user's text stands in for.
const USERS: [&str; 2] = ["world/shapes/custom/users.wgsl", FUNCTION_FILE];

/// What the user's WGSL gives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Shape,
    /// A `Splitter`'s, which has no points.
    Rule,
    Displacement,
    /// The library's own files stand in for the user's.
    Ocean,
}

/// The user's WGSL, and the kernels that have been made of it.
pub struct Program {
    pub source: String,
    bound: Mutex<Bound>,
    pub domain: Domain,
    pub role: Role,
    /// The first of the batches that are its own, one for each kind.
    pub first_batch: u32,
    pub has_bindings: bool,
    unbound: Group,
    pipelines: Mutex<HashMap<Kernel, wgpu::ComputePipeline>>,
}

struct Bound {
    /// The user's, which come before ours.
    groups: Vec<Group>,
    /// The demo's files, which stand in for the source.
    live: Option<Module>,
    /// The user's group when the frame began, if it was another.
    past: Option<wgpu::BindGroup>,
}

/// For reading a `Splitter`'s mesh back, each point is its own place and patch number.
const PLACES: &str = "fn patchwave_shape_point(number: u32, place: vec2f) -> PatchwaveShapePoint {
    return PatchwaveShapePoint(vec3f(place, f32(number)), vec3f(0.0, 0.0, 1.0), place);
}";

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Program {
    pub fn new(
        context: &SurfaceContext,
        source: &str,
        (role, domain): (Role, Domain),
        bindings: Option<(&wgpu::BindGroupLayout, Option<&wgpu::BindGroup>)>,
    ) -> Arc<Self> {
        static NEXT_BATCH: AtomicU32 = AtomicU32::new(2 * Kind::COUNT);
        let unbound = context.group("no bindings", &[]);
        let (layout, raw) = bindings.unwrap_or((&unbound.layout, None));
        let own = Group { layout: layout.clone(), raw: raw.unwrap_or(&unbound.raw).clone(), offset: None };
        #[cfg_attr(target_family = "wasm", allow(clippy::arc_with_non_send_sync))]
        Arc::new(Self {
            source: source.to_owned(),
            bound: Mutex::new(Bound { groups: vec![own], live: None, past: None }),
            domain,
            role,
            first_batch: NEXT_BATCH.fetch_add(Kind::COUNT, Ordering::Relaxed),
            has_bindings: bindings.is_some(),
            unbound,
            pipelines: Mutex::default(),
        })
    }

    pub fn set_group(&self, group: &wgpu::BindGroup, keeps_past: bool) {
        let mut bound = lock(&self.bound);
        let old = std::mem::replace(&mut bound.groups[0].raw, group.clone());
        bound.past = bound.past.take().or(Some(old).filter(|old| keeps_past && old != group));
    }

    pub fn has_past(&self) -> bool {
        lock(&self.bound).past.is_some()
    }

    pub fn forget_past(&self) {
        lock(&self.bound).past = None;
    }

    pub fn is_live(&self) -> bool {
        lock(&self.bound).live.is_some()
    }

    pub fn set_live(&self, rule: Module, groups: Vec<Group>) {
        *lock(&self.bound) = Bound { groups, live: Some(rule), past: None };
    }

    fn reads_places(&self, kernel: &Kernel) -> bool {
        self.role == Role::Rule && kernel.entry.starts_with("evaluate")
    }

    /// The user's bind groups, and then `ours`.
    fn groups(&self, kernel: &Kernel, ours: &[&Group]) -> Vec<Group> {
        let bound = lock(&self.bound);
        let mut own = if self.reads_places(kernel) { vec![self.unbound.clone()] } else { bound.groups.clone() };
        bound.past.iter().filter(|_| kernel.entry.starts_with("past")).for_each(|past| own[0].raw.clone_from(past));
        own.into_iter().chain(ours.iter().copied().cloned()).collect()
    }

    pub fn pipeline(&self, context: &SurfaceContext, kernel: &Kernel, ours: &[&Group]) -> wgpu::ComputePipeline {
        if let Some(pipeline) = lock(&self.pipelines).get(kernel) {
            return pipeline.clone();
        }
        let source = if self.reads_places(kernel) { PLACES } else { &self.source };
        let module = Module { prefixed: true, ..kernel.module.clone().with("GROUP", 1u32) };
        let pieces = module.pieces(&built_in, &|import| !USERS.contains(&import.file));
        // The user's text comes first, so that errors in it have its own line numbers.
        let source = format!("{source}\n{}", join(&pieces.expect("the library's files use only each other")));
        let groups = self.groups(kernel, ours);
        let layouts: Vec<_> = groups.iter().map(|group| &group.layout).collect();
        let pipeline = context.compile(&kernel.label, source, &module.function(kernel.entry), &layouts);
        lock(&self.pipelines).entry(kernel.clone()).or_insert(pipeline).clone()
    }

    /// As `SurfaceContext::select`.
    pub fn select(
        self: &Arc<Self>,
        context: &SurfaceContext,
        pass: &mut wgpu::ComputePass,
        kernel: &Kernel,
        ours: &[&Group],
    ) -> bool {
        let groups = self.groups(kernel, ours);
        let groups: Vec<_> = groups.iter().collect();
        if self.role == Role::Ocean {
            let module = kernel.module.clone().and("ocean/shape.wgsl").with("GROUP", 1u32).with("SEA_GROUP", 0u32);
            return context.select(pass, &Kernel { module, ..kernel.clone() }, &groups);
        }
        let rule = lock(&self.bound).live.clone().filter(|_| !self.reads_places(kernel));
        if rule.is_some() {
            let module = kernel.module.clone().with("GROUP", (groups.len() - ours.len()) as u32);
            let kernel = Kernel { module: Module { prefixed: true, ..module }, rule, ..kernel.clone() };
            return context.select(pass, &kernel, &groups);
        }
        let later = || {
            let (program, kernel, ours) = (self.clone(), kernel.clone(), Vec::from_iter(ours.iter().copied().cloned()));
            move |context: &SurfaceContext| _ = program.pipeline(context, &kernel, &Vec::from_iter(&ours))
        };
        let runs = !context.lists(self.first_batch, kernel, later);
        if runs {
            set_up(pass, &self.pipeline(context, kernel, ours), &groups);
        }
        runs
    }
}

/// Makes a mistake in what `compile` compiles an error of ours.
pub fn catching_mistakes(context: &SurfaceContext, compile: impl FnOnce()) -> Result<(), Error> {
    // A browser answers later, so there a scope would only swallow the report.
    let scope =
        cfg!(not(target_family = "wasm")).then(|| context.device.push_error_scope(wgpu::ErrorFilter::Validation));
    compile();
    match scope.map(|scope| finish_now(async { Ok(scope.pop().await) })).transpose()?.flatten() {
        Some(mistake) => Err(Error::InvalidRule(mistake.to_string().trim().to_owned())),
        None => Ok(()),
    }
}
