//! The order that the kernels run in. A caller within the crate may record several tessellators together, under one
//! budget, and may have its own kernels count the patches.

use std::mem::offset_of;

use super::buffers::{BindGroups, Buffers};
use super::layout::{Commands, LEVELS, Notes, Params, Plan, Room, Stored, WORKGROUP_SIZE};
use super::{Budget, Config, Partition, PatchFactors, Patterns, Tessellator};
use crate::gpu::{Group, Kernel, SurfaceContext, Threads};
use crate::linker::Module;

/// How many patches there are.
#[derive(Clone, Copy)]
pub enum Workload<'a> {
    Patches(u32),
    /// The first four words of `Params`, at this offset of a buffer.
    Written(&'a wgpu::Buffer, u64),
}

/// One tessellator's part of a pass.
struct Turn<'a> {
    tessellator: &'a Tessellator,
    groups: &'a BindGroups,
}

/// How many workgroups a kernel gets.
enum Size<'a> {
    One,
    ForEachPatch,
    Indirect(&'a wgpu::Buffer, usize),
}

impl Turn<'_> {
    fn run(
        &self,
        pass: &mut wgpu::ComputePass,
        (file, entry): (&'static str, &'static str),
        group: &Group,
        size: Size,
    ) {
        let Tessellator { context, config, patterns, patch_count, buffers, .. } = self.tessellator;
        let (is_mixed, run_length) =
            (*patterns == Patterns::Mixed, if context.threads == Threads::Few { 32 } else { 1 });
        let module = Module::of(file)
            .with("DOMAIN", if is_mixed { 0 } else { config.domain as u32 })
            .with("EVEN", matches!(patterns, Patterns::Even(_)))
            .with("MIXED", is_mixed)
            .with("RUN_LENGTH", run_length);
        if !context.select(pass, &Kernel::new("tessellator", module, entry), &[group]) {
            return;
        }
        match (size, patch_count) {
            (Size::One, _) => pass.dispatch_workgroups(1, 1, 1),
            (Size::ForEachPatch, Some(count)) => {
                pass.dispatch_workgroups(count.div_ceil(run_length * WORKGROUP_SIZE).max(1), 1, 1)
            }
            (Size::ForEachPatch, None) => {
                pass.dispatch_workgroups_indirect(&buffers.commands, offset_of!(Commands, patch_workgroups) as u64)
            }
            (Size::Indirect(buffer, offset), _) => pass.dispatch_workgroups_indirect(buffer, offset as u64),
        }
    }
}

fn dispatch(pass: &mut wgpu::ComputePass, turns: &[Turn], before_coarsening: impl FnOnce(&mut wgpu::ComputePass)) {
    const CLASSIFY: (&str, &str) = ("tessellator/classify.wgsl", "classify");
    for turn in turns {
        if turn.tessellator.patch_count.is_none() {
            turn.run(pass, ("tessellator/plan.wgsl", "size_dispatches"), &turn.groups.plan, Size::One);
        }
        turn.run(pass, CLASSIFY, &turn.groups.classify[0], Size::ForEachPatch);
    }
    before_coarsening(pass);
    for (round, turn) in [1, 2].into_iter().flat_map(|round| turns.iter().map(move |turn| (round, turn))) {
        turn.run(
            pass,
            CLASSIFY,
            &turn.groups.classify[round],
            Size::Indirect(&turn.tessellator.budget.retries, 16 * (round - 1)),
        );
    }
    for turn in turns {
        let generating = Size::Indirect(turn.tessellator.commands(), offset_of!(Commands, generate_workgroups));
        turn.run(pass, ("tessellator/plan.wgsl", "plan"), &turn.groups.plan, Size::One);
        turn.run(pass, ("tessellator/place.wgsl", "place"), &turn.groups.place, Size::ForEachPatch);
        turn.run(pass, ("tessellator/generate.wgsl", "generate"), &turn.groups.generate, generating);
    }
}

impl Tessellator {
    /// The device must allow `room`.
    pub(crate) fn with_room(context: &SurfaceContext, config: Config, room: Room, budget: &Budget) -> Self {
        let buffers = Buffers::new(context, &config, &room);
        let mut tessellator = Self {
            context: context.clone(),
            config,
            room,
            growth: crate::gpu::Growth::new(),
            patterns: Patterns::Usual,
            patch_count: Some(0),
            has_stored_even: false,
            budget: budget.clone(),
            groups: buffers.bind(context, budget, &buffers.factors),
            buffers,
            mailbox: super::Mailbox::new(context),
        };
        tessellator.store_patterns(Patterns::Usual);
        tessellator
    }

    /// Returns whether a buffer was replaced. What is stored must stay the same.
    pub(crate) fn set_room(&mut self, room: Room) -> bool {
        let old = std::mem::replace(&mut self.room, room);
        let is_resized = (old.patches, old.output) != (room.patches, room.output);
        if is_resized {
            self.buffers.resize(&self.context, &self.config, &room);
            self.groups = self.buffers.bind(&self.context, &self.budget, &self.buffers.factors);
        }
        is_resized
    }

    /// Takes the settings that size no buffer.
    pub(crate) fn set_config(&mut self, config: Config) {
        let stored = |config: &Config| (Params::new(config, &self.room, Patterns::Usual).stored, config.winding);
        if stored(&std::mem::replace(&mut self.config, config)) != stored(&config) {
            self.has_stored_even = false;
            self.store_patterns(Patterns::Usual);
        }
    }

    pub(super) fn params(&self) -> Params {
        let mut params = Params::new(&self.config, &self.room, self.patterns);
        params.patch_count = self.patch_count.unwrap_or(0);
        params
    }

    /// What must come before the pass of [`dispatch_all`](Self::dispatch_all), as must [`Budget::reset`].
    pub(crate) fn begin(&mut self, encoder: &mut wgpu::CommandEncoder, patterns: Patterns, workload: Workload) {
        if matches!(patterns, Patterns::Even(_)) && !std::mem::replace(&mut self.has_stored_even, true) {
            self.store_patterns(Patterns::Even(Partition::Pow2));
        }
        self.patterns = patterns;
        self.patch_count = if let Workload::Patches(count) = workload { Some(count) } else { None };
        self.context.upload(encoder, &[(&self.buffers.params, bytemuck::bytes_of(&self.params()))]);
        if let Workload::Written(buffer, offset) = workload {
            encoder.copy_buffer_to_buffer(buffer, offset, &self.buffers.params, 0, 16);
        }
    }

    /// They must share a budget. The caller may still change factors `before_coarsening`, if the first attempt failed.
    pub(crate) fn dispatch_all(
        pass: &mut wgpu::ComputePass,
        all: &[&Self],
        before_coarsening: impl FnOnce(&mut wgpu::ComputePass),
    ) {
        let turns: Vec<_> = all.iter().map(|&tessellator| Turn { tessellator, groups: &tessellator.groups }).collect();
        dispatch(pass, &turns, before_coarsening);
    }

    /// Sends the statistics on their way, with the caller's `Notes` from this offset of a buffer.
    pub(crate) fn end(&mut self, encoder: &mut wgpu::CommandEncoder, notes: Option<(&wgpu::Buffer, u64)>) {
        let plan = &self.buffers.plan;
        if let Some((buffer, offset)) = notes {
            encoder.copy_buffer_to_buffer(
                buffer,
                offset,
                plan,
                offset_of!(Plan, notes) as u64,
                size_of::<Notes>() as u64,
            );
        }
        if self.mailbox.post(encoder, plan) && self.config.grows {
            encoder.clear_buffer(plan, offset_of!(Plan, wanted) as u64, Some(8));
        }
    }

    /// Runs the ordinary kernels on one patch a level, so there is one algorithm for all patterns.
    fn store_patterns(&mut self, patterns: Patterns) {
        if self.room.stored == Stored::None {
            return;
        }
        (self.patterns, self.patch_count) = (patterns, Some(LEVELS as u32));
        let (context, params, label) = (&self.context, self.params().storing(), "tessellator stored patterns");
        let factors = params.stored.map(|stored| PatchFactors::uniform(stored.raw_factor));
        let groups =
            self.buffers.bind(context, &self.budget, &context.filled(label, &factors, wgpu::BufferUsages::STORAGE));
        context.submit(label, |encoder| {
            context.upload(encoder, &[(&self.buffers.params, bytemuck::bytes_of(&params))]);
            self.budget.reset(encoder);
            let descriptor = wgpu::ComputePassDescriptor { label: Some(label), timestamp_writes: None };
            dispatch(
                &mut encoder.begin_compute_pass(&descriptor),
                &[Turn { tessellator: self, groups: &groups }],
                |_| (),
            );
            // There is nothing to draw until the first `encode`.
            encoder.clear_buffer(&self.buffers.commands, 0, None);
            encoder.clear_buffer(&self.buffers.plan, 0, None);
        });
    }

    pub(crate) fn commands(&self) -> &wgpu::Buffer {
        &self.buffers.commands
    }

    pub(crate) fn index_buffer(&self) -> &wgpu::Buffer {
        &self.buffers.indices
    }

    /// What has come back from the GPU since this was last called: the most output wanted, and the last notes.
    pub(crate) fn take_news(&mut self) -> Option<([u32; 2], Notes)> {
        self.mailbox.collect();
        self.mailbox.news.take()
    }
}
