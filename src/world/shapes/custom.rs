//! A shape that is written in the user's WGSL: see `shaders/world/shapes/custom/`.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Body, Geometry, patch_count};
use crate::gpu::{Group, Kernel, SurfaceContext, set_up};
use crate::linker::{Module, built_in, join};
use crate::world::store::{Kind, Record, Store, check_finite};
use crate::{Domain, Error};

/// Patches whose points your own WGSL works out. It declares these two functions:
///
/// ```wgsl
/// // The point at (u, v), as a struct of `position`, `normal` and `uv`. The front is where u turns counter-clockwise into v.
/// fn patchwave_shape_point(patch_number: u32, place: vec2f) -> PatchwaveShapePoint
/// // The most that a flat triangle `width` across strays from the surface, anywhere within `radius` of `middle`.
/// // On a sphere of radius r that is width² / 8r.
/// fn patchwave_shape_error(middle: vec3f, radius: f32, width: f32) -> f32
/// ```
///
/// Two patches meet without a crack if they give the same bits for a point of their shared edge. `place` is a multiple
/// of 2⁻²⁴, so `1 - u` is exact. A patch should turn by less than half a circle.
///
/// Each such shape has kernels of its own, so use instances for more of one. Its world's output must be
/// [`Buffers`](crate::Output::Buffers), and the functions of [`World::wgsl`](crate::World::wgsl) that evaluate a point
/// anew do not reach it.
#[derive(Clone, Copy, Debug)]
pub struct CustomShape<'a> {
    domain: Domain,
    patches: u32,
    wgsl: &'a str,
    bounds: [[f32; 3]; 2],
    layout: Option<&'a wgpu::BindGroupLayout>,
    group: Option<&'a wgpu::BindGroup>,
    is_rule: bool,
    is_live: bool,
}

impl<'a> CustomShape<'a> {
    /// So many quads or tris, which all lie within `bounds`: a box's least corner and its greatest.
    pub const fn new(domain: Domain, patches: u32, bounds: [[f32; 3]; 2], wgsl: &'a str) -> Self {
        Self { domain, patches, wgsl, bounds, layout: None, group: None, is_rule: false, is_live: false }
    }

    /// The WGSL's resources, as bind group 0. They need `COMPUTE` visibility, and may have three storage buffers.
    #[must_use]
    pub const fn with_bindings(self, layout: &'a wgpu::BindGroupLayout, group: &'a wgpu::BindGroup) -> Self {
        Self { layout: Some(layout), group: Some(group), ..self }
    }

    /// A `Splitter`'s shape, which has a rule and no points. Its bind group comes with each encode.
    pub(crate) const fn of_rule(
        domain: Domain,
        patches: u32,
        rule: &'a str,
        layout: &'a wgpu::BindGroupLayout,
    ) -> Self {
        Self { layout: Some(layout), is_rule: true, ..Self::new(domain, patches, [[0.0; 3]; 2], rule) }
    }

    /// One whose rule is in the demo's own files: see `World::set_live_rule`.
    pub(crate) const fn of_live_rule(domain: Domain, patches: u32) -> Self {
        Self { is_rule: true, is_live: true, ..Self::new(domain, patches, [[0.0; 3]; 2], "") }
    }

    pub(super) fn lay_out(self, store: &mut Store) -> Result<Body, Error> {
        static NEXT_BATCH: AtomicU32 = AtomicU32::new(Kind::COUNT);
        let kind = match self.domain {
            Domain::Quad => Kind::CustomQuads,
            Domain::Tri => Kind::CustomTris,
            Domain::Isoline if self.is_live => Kind::CustomQuads,
            Domain::Isoline => {
                return Err(Error::Unusable { what: "domain", problem: "only quads and tris can be split" });
            }
        };
        let [low, high] = self.bounds;
        check_finite("bounds", &self.bounds)?;
        if (0..3).any(|axis| low[axis] > high[axis]) {
            return Err(Error::Unusable { what: "bounds", problem: "the least corner must come first" });
        } else if self.patches == 0 {
            return Err(Error::Empty { what: "patches" });
        }
        let record = Record::new(kind, patch_count(self.patches as usize)?);
        let (block, [clusters]) = store.allocate([record.bounds_items()])?;
        store.pool.write(clusters, &self.bounds.map(|[x, y, z]| [x, y, z, 0.0]).repeat(record.bounds_items() / 2));

        let unbound = store.context.group("custom shape", &[]);
        let (layout, raw) =
            (self.layout.unwrap_or(&unbound.layout).clone(), self.group.unwrap_or(&unbound.raw).clone());
        let program = Program {
            source: self.wgsl.to_owned(),
            bound: Mutex::new(Bound {
                groups: vec![Group { layout, raw, offset: None }],
                live: self.is_live.then(Module::default),
            }),
            domain: self.domain,
            is_rule: self.is_rule,
            unbound,
            pipelines: Mutex::default(),
        };
        let record = Record { clusters, batch: NEXT_BATCH.fetch_add(1, Ordering::Relaxed), ..record };
        #[cfg_attr(target_family = "wasm", allow(clippy::arc_with_non_send_sync))]
        Ok(Body::new(kind, record, vec![block], Geometry::Custom(Arc::new(program))))
    }
}

/// The user's WGSL, and the kernels that have been made of it.
pub struct Program {
    source: String,
    bound: Mutex<Bound>,
    pub domain: Domain,
    pub is_rule: bool,
    unbound: Group,
    pipelines: Mutex<HashMap<Kernel, wgpu::ComputePipeline>>,
}

struct Bound {
    /// The user's, which come before ours.
    groups: Vec<Group>,
    /// The demo's files, which stand in for the source.
    live: Option<Module>,
}

/// For reading a `Splitter`'s mesh back, each point is its own place and patch number.
const PLACES: &str = "fn patchwave_shape_point(number: u32, place: vec2f) -> PatchwaveShapePoint {
    return PatchwaveShapePoint(vec3f(place, f32(number)), vec3f(0.0, 0.0, 1.0), place);
}";

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Program {
    pub fn set_group(&self, group: &wgpu::BindGroup) {
        lock(&self.bound).groups[0].raw.clone_from(group);
    }

    pub fn is_live(&self) -> bool {
        lock(&self.bound).live.is_some()
    }

    pub fn set_live(&self, rule: Module, groups: Vec<Group>) {
        *lock(&self.bound) = Bound { groups, live: Some(rule) };
    }

    fn reads_places(&self, kernel: &Kernel) -> bool {
        self.is_rule && kernel.entry.starts_with("evaluate")
    }

    /// The user's bind groups, and then `ours`.
    fn groups(&self, kernel: &Kernel, ours: &[&Group]) -> Vec<Group> {
        let own = if self.reads_places(kernel) { vec![self.unbound.clone()] } else { lock(&self.bound).groups.clone() };
        own.into_iter().chain(ours.iter().copied().cloned()).collect()
    }

    pub fn pipeline(&self, context: &SurfaceContext, kernel: &Kernel, ours: &[&Group]) -> wgpu::ComputePipeline {
        let compile = || {
            let source = if self.reads_places(kernel) { PLACES } else { &self.source };
            let module = Module { prefixed: true, ..kernel.module.clone().with("GROUP", 1u32) };
            let pieces = module.pieces(&built_in, &|import| import.file != "world/shapes/custom/users.wgsl");
            // The user's text comes first, so that errors in it have its own line numbers.
            let source = format!("{source}\n{}", join(&pieces.expect("the library's files use only each other")));
            let groups = self.groups(kernel, ours);
            let layouts: Vec<_> = groups.iter().map(|group| &group.layout).collect();
            context.compile(&kernel.label, source, &module.function(kernel.entry), &layouts)
        };
        lock(&self.pipelines).entry(kernel.clone()).or_insert_with(compile).clone()
    }

    /// As `SurfaceContext::select`.
    pub fn select(
        &self,
        context: &SurfaceContext,
        pass: &mut wgpu::ComputePass,
        kernel: &Kernel,
        ours: &[&Group],
    ) -> bool {
        let groups = self.groups(kernel, ours);
        let groups: Vec<_> = groups.iter().collect();
        let rule = lock(&self.bound).live.clone().filter(|_| !self.reads_places(kernel));
        if rule.is_some() {
            let module = kernel.module.clone().with("GROUP", (groups.len() - ours.len()) as u32);
            let kernel = Kernel { module: Module { prefixed: true, ..module }, rule, ..kernel.clone() };
            return context.select(pass, &kernel, &groups);
        }
        set_up(pass, &self.pipeline(context, kernel, ours), &groups);
        true
    }
}
