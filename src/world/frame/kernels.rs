//! The order that a view's kernels run in.

use super::buffers::{Buffers, CLUSTER_DISPATCH, VERTEX_DISPATCH, evaluation_dispatch};
use super::rounds::{MOST_ROUNDS, Rounds};
use super::{FIRST_PASS, Frame, SECOND_PASS, culling_threads};
use crate::gpu::{Group, Kernel, dispatch_threads};
use crate::linker::Module;
use crate::world::roster::Batch;
use crate::world::shapes::Body;
use crate::world::store::{FUNCTION, KINDS, Kind, LAYERS, ONE_MAP, Role, Store, catching_mistakes};
use crate::{Error, Output};

/// What a kernel is compiled for, besides its kinds.
#[derive(Clone, Copy)]
struct Variant {
    pool_width: u32,
    is_lone: bool,
    rule: u32,
    occludes: bool,
}

const BY_ERROR: u32 = 1;

impl Variant {
    fn module(self, file: &'static str, kinds: u32) -> Module {
        Kind::module(file, kinds, self.pool_width).with("LONE", self.is_lone)
    }

    fn culling_module(self, file: &'static str, kinds: u32) -> Module {
        self.module(file, kinds).with("RULE", self.rule).with("OCCLUDES", self.occludes)
    }

    /// An entry of `factors.wgsl`, or of the kind's own `lod.wgsl`.
    fn factors(self, (kind, bits): (Kind, u32), role: Option<Role>, entry: &'static str) -> Kernel {
        let is_rule = role == Some(Role::Rule);
        let lod = match is_rule {
            true if self.rule != BY_ERROR => "world/shapes/custom/hull.wgsl",
            true => "world/shapes/custom/rule.wgsl",
            false => kind.lod(role),
        };
        let mut module = self.culling_module("world/factors.wgsl", bits).and(lod);
        if kind.bit() & Kind::CUSTOM != 0 && !is_rule {
            module = module.and("world/shapes/custom/shape.wgsl");
        }
        Kernel::new(
            kind.name(),
            module.with("WHOLE_PATCHES", entry == "judge_patches").with("HAS_BOUNDS", !is_rule),
            entry,
        )
    }

    /// The kernel that lowers a kind's factors by measuring, if it has one.
    fn measuring(self, Batch { kind, bits, .. }: &Batch) -> Option<Kernel> {
        let probe = Kind::probe_of(*bits)?;
        let module = Self { occludes: false, ..self }.culling_module("world/measure.wgsl", *bits).and(probe);
        Some(Kernel::new(kind.name(), module.with("DOMAIN", kind.domain() as u32).with("EVEN", true), "measure_slots"))
    }

    fn evaluation(self, (kind, bits): (Kind, u32), batch: u32, entry: &'static str) -> Kernel {
        let module = self.module("world/evaluate.wgsl", bits).with("BATCH", batch);
        Kernel::new(kind.name(), module.with("HAS_CLUSTERS", false), entry)
    }
}

/// Compiles a kernel or two of a shape that has the user's WGSL, so that a mistake in it is an error of ours.
pub fn compile_custom(store: &Store, body: &Body) -> Result<(), Error> {
    let Some(program) = body.program.as_ref().filter(|program| !program.is_live() && program.role != Role::Ocean)
    else {
        return Ok(());
    };
    let (context, groups) = (&store.context, Buffers::blank_groups(&store.context, &store.pool.view));
    let variant =
        Variant { pool_width: store.pool.width(), is_lone: !body.is_culled(), rule: BY_ERROR, occludes: false };
    let kind = (body.kind, body.record.kind);
    catching_mistakes(context, || {
        for entry in ["judge_patches", "split"].into_iter().filter(|_| program.role != Role::Displacement) {
            program.pipeline(context, &variant.factors(kind, Some(program.role), entry), &[&groups.working]);
        }
        if program.role != Role::Rule {
            let kernel = variant.evaluation(kind, body.record.batch, "evaluate");
            program.pipeline(context, &kernel, &[&groups.drawing, &groups.evaluating]);
        }
    })
}

impl Frame {
    fn variant(&self) -> Variant {
        Variant {
            pool_width: self.pool.texture().width(),
            is_lone: self.roster.is_lone,
            rule: self.dicing.detail.parts().0,
            occludes: self.pyramids.is_some(),
        }
    }

    /// One workgroup of `schedule.wgsl`, or a few.
    fn schedule(&self, pass: &mut wgpu::ComputePass, entry: &'static str, workgroups: u32) {
        let kernel =
            Kernel::new("view", self.variant().module("world/schedule.wgsl", 0).with("THREADS", 256u32), entry);
        if self.context.select(pass, &kernel, &[&self.groups.counting, &self.groups.scheduling]) {
            pass.dispatch_workgroups(workgroups, 1, 1);
        }
    }

    fn second_pass_kernel(&self, entry: &'static str) -> Kernel {
        Kernel::new("view", self.variant().module("world/second_pass.wgsl", 0), entry)
    }

    fn join_passes(&self, pass: &mut wgpu::ComputePass, entry: &'static str) {
        if self.context.select(pass, &self.second_pass_kernel(entry), &[&self.groups.working, &self.groups.scheduling])
        {
            pass.dispatch_workgroups(1, 1, 1);
        }
    }

    /// Culls, chooses factors and splits.
    pub fn choose_factors(&self, pass: &mut wgpu::ComputePass) {
        if self.pass == SECOND_PASS {
            self.join_passes(pass, "take_over");
        }
        if !self.roster.is_lone {
            let module = self.variant().culling_module("world/cull.wgsl", KINDS | ONE_MAP | LAYERS | FUNCTION);
            let walkers = culling_threads(&self.roster) / 64;
            for (entry, workgroups) in [("list_clusters", walkers), ("sum_tallies", 1), ("list_clusters", walkers)] {
                let kernel = Kernel::new("view", module.clone(), entry);
                if self.context.select(pass, &kernel, &[&self.groups.working, &self.groups.culling]) {
                    pass.dispatch_workgroups(workgroups, 1, 1);
                }
            }
        }
        self.roster.divided().for_each(|batch| self.refine(pass, batch));
        if !self.is_counted() {
            self.schedule(pass, "end_batches", 1);
        }
    }

    fn refine(&self, pass: &mut wgpu::ComputePass, batch: &Batch) {
        let (kind, splits, groups) = (batch.kind, self.dicing.splits(), [&self.groups.working, &self.groups.history]);
        let select = |pass: &mut wgpu::ComputePass, entry| {
            let mut kernel = self.variant().factors((kind, batch.bits), batch.role(), entry);
            kernel.module = kernel.module.with("DROPS_BACKS", self.drops_backs && kind == Kind::Cage);
            batch.select(&self.context, pass, &kernel, &groups[..1 + usize::from(kind.is_grid())])
        };
        let run = |pass: &mut wgpu::ComputePass, entry| match select(pass, entry) {
            true if self.is_counted() => pass.dispatch_workgroups(self.roster.patches.div_ceil(64), 1, 1),
            true => pass.dispatch_workgroups_indirect(&self.buffers.dispatches, 0),
            false => {}
        };
        if !self.is_counted() {
            self.schedule(pass, "begin_batch", 1);
        }
        if splits && kind.is_grid() && self.pass != SECOND_PASS && select(pass, "measure_patches") {
            dispatch_threads(pass, batch.patches.len() as u32);
        }
        run(pass, if splits && !kind.is_grid() { "judge_patches" } else { "choose_factors" });
        let rounds = (Rounds::usual(batch, self.roster.is_lone) + self.rounds.extra()).min(MOST_ROUNDS);
        for _ in (0..=rounds).filter(|_| splits) {
            self.schedule(pass, "begin_round", 1);
            run(pass, "split");
        }
        let measuring = self.variant().measuring(batch).filter(|_| splits);
        if self.pass == SECOND_PASS || measuring.is_some() {
            self.schedule(pass, "begin_finishing", 1);
        }
        if self.pass == SECOND_PASS
            && self.context.select(pass, &self.second_pass_kernel("drop_drawn"), &[&self.groups.working])
        {
            pass.dispatch_workgroups_indirect(&self.buffers.dispatches, 0);
        }
        if measuring.is_some_and(|kernel| {
            batch.select(&self.context, pass, &kernel, &[&self.groups.counting, &self.groups.measured])
        }) {
            pass.dispatch_workgroups_indirect(&self.buffers.dispatches, 0);
        }
    }

    /// After the tessellator's first attempt.
    pub fn before_coarsening(&self, pass: &mut wgpu::ComputePass) {
        if self.dicing.splits() && self.roster.batches.iter().any(|batch| batch.kind.is_field()) {
            self.schedule(pass, "unsplit", 16);
        }
    }

    /// After the tessellator. It fills the ordinary buffers.
    pub fn evaluate(&self, pass: &mut wgpu::ComputePass) {
        if self.pass == FIRST_PASS {
            self.join_passes(pass, "hand_over");
        }
        if self.output != Output::Buffers {
            return;
        }
        self.schedule(pass, "find_vertices", self.roster.batches.len().max(1).div_ceil(64) as u32);
        for (row, batch) in self.roster.divided().enumerate() {
            let kernel = self.variant().evaluation((batch.kind, batch.bits), batch.id, "evaluate");
            if batch.select(&self.context, pass, &kernel, &[&self.groups.drawing, &self.groups.evaluating]) {
                pass.dispatch_workgroups_indirect(&self.buffers.dispatches, evaluation_dispatch(row));
            }
        }
        let kernel =
            Kernel::new("mesh", self.variant().module("world/clusters.wgsl", Kind::FlatMesh.bit()), "write_clusters");
        if self.roster.demand.clusters > 0
            && self.context.select(pass, &kernel, &[&self.groups.counting, &self.groups.clustering])
        {
            pass.dispatch_workgroups_indirect(&self.buffers.dispatches, CLUSTER_DISPATCH);
        }
        self.find_motion(pass);
    }

    /// First that of the instances, and then that of each batch whose shapes have changed.
    fn find_motion(&self, pass: &mut wgpu::ComputePass) {
        let Some(past) = self.past.as_ref().filter(|past| past.address != 0) else { return };
        let groups = [&self.groups.drawing, &self.groups.moving];
        let module = |kinds| {
            self.variant().module("world/motion.wgsl", kinds).with("HAS_CLUSTERS", self.roster.demand.clusters > 0)
        };
        if self.context.select(pass, &Kernel::new("view", module(0), "rigid_motion"), &groups) {
            pass.dispatch_workgroups_indirect(&self.buffers.dispatches, VERTEX_DISPATCH);
        }
        for batch in self.roster.batches.iter().filter(|batch| past.deforming.contains(&batch.id)) {
            let kernel = Kernel::new(batch.kind.name(), module(batch.bits).with("BATCH", batch.id), "past_motion");
            if batch.select(&self.context, pass, &kernel, &groups) {
                pass.dispatch_workgroups_indirect(&self.buffers.dispatches, VERTEX_DISPATCH);
            }
        }
    }

    /// Evaluates the `count` vertices that `group` lists.
    pub(super) fn evaluate_listed(&self, pass: &mut wgpu::ComputePass, group: &Group, count: u32) {
        for batch in &self.roster.batches {
            let mut kernel = self.variant().evaluation((batch.kind, batch.bits), batch.id, "evaluate_listed");
            // Any batch's kernel must know another's whole clusters, to leave them alone.
            kernel.module = kernel.module.with("HAS_CLUSTERS", self.roster.demand.clusters > 0);
            if batch.select(&self.context, pass, &kernel, &[&self.groups.drawing, group]) {
                pass.dispatch_workgroups(count.div_ceil(64), 1, 1);
            }
        }
    }
}
