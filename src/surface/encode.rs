//! A surface's frame: take in new data, choose factors, split, tessellate.

use super::backlog::Chore;
use super::input::Job;
use super::shapes::{Dicing, Form};
use super::splitting::Splitting;
use super::view::Request;
use super::{Detail, Surface, SurfaceConfig, View};
use crate::linker::Module;
use crate::tessellator::{Patterns, SplitFrame};
use crate::{Error, Partition};

type Timestamps<'a> = Option<wgpu::ComputePassTimestampWrites<'a>>;

/// For timing two passes as one: the first's beginning, and the second's end.
fn halves(both: Timestamps) -> (Timestamps, Timestamps) {
    use wgpu::ComputePassTimestampWrites as Writes;
    let first = both.clone().filter(|both| both.beginning_of_pass_write_index.is_some());
    let second = both.filter(|both| both.end_of_pass_write_index.is_some());
    (
        first.map(|both| Writes { end_of_pass_write_index: None, ..both }),
        second.map(|both| Writes { beginning_of_pass_write_index: None, ..both }),
    )
}

impl Surface {
    /// Records the compute passes that choose each patch's detail for `view` and tessellate it.
    ///
    /// One submission may hold up to 63 calls with different views, each followed by its draws. Slices and
    /// settings act on the whole submission, as `Queue::write_buffer` does.
    ///
    /// # Errors
    /// If `view` or `detail` has a number that makes no sense; nothing is recorded then.
    pub fn encode(&mut self, encoder: &mut wgpu::CommandEncoder, view: &View, detail: Detail) -> Result<(), Error> {
        self.encode_timed(encoder, view, detail, [None, None])
    }

    /// [`encode`](Self::encode), with timestamp queries around each of those two steps.
    ///
    /// # Errors
    /// As for `encode`.
    pub fn encode_timed(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        view: &View,
        detail: Detail,
        [choosing, tessellating]: [Option<wgpu::ComputePassTimestampWrites>; 2],
    ) -> Result<(), Error> {
        let patch_count = self.copies.count * self.outline.form.patches;
        let SurfaceConfig { roundness, displacement, morph, partition, .. } = self.config;
        let request = Request::new(view, detail, partition, patch_count)?;
        let splits = matches!(detail, Detail::Error(_));
        let patterns = if splits { self.outline.dicing.patterns(partition) } else { Patterns::Usual };
        if patterns != Patterns::Usual {
            self.tessellator.prepare_even(|| self.context.kernels(self.outline.domain, true))?;
        }
        self.choose_output();
        if self.tessellator.follow_use() {
            self.splitting = Splitting::new(&self.context, &self.tessellator, self.config.max_pieces)?;
            self.rebind();
        }
        let still_holds = self.prepare_evaluation()?;
        let morphs = morph && partition == Partition::Pow2 && !matches!(detail, Detail::Uniform(_));
        let form =
            Form { roundness, displacement, morphs: [morphs.into(); 2], first_piece: patch_count, ..self.outline.form };
        self.wiring.upload(&self.context, form, request);
        self.splitting.upload(&self.context, &self.tessellator, patch_count, self.outline.dicing.limit());

        self.body.sieve().inspect(|sieve| encoder.clear_buffer(&sieve.busy, 0, Some(4)));
        let chores = self.backlog.take(encoder, splits);
        let mut pass = self.catch_up(encoder, &chores, choosing);
        self.choose_factors(&mut pass, detail, patch_count, request.drops_backs(view));
        drop(pass);

        let (tessellating, evaluating) =
            if self.evaluated.is_some() { halves(tessellating) } else { (tessellating, None) };
        if splits {
            self.splitting.copy_outlines(encoder);
            // A height field's vertices rise with its factors, and baking takes the vertices in order.
            let is_rigid = self.outline.dicing == Dicing::Sampled;
            let frame = SplitFrame { patterns, is_rigid, may_reuse: still_holds && !is_rigid && self.baking.is_none() };
            self.tessellator.encode_pieces(encoder, patch_count, &self.splitting.work, frame, tessellating);
        } else {
            self.tessellator.encode_whole(encoder, patch_count, tessellating);
        }
        if self.evaluated.is_some() {
            let descriptor = wgpu::ComputePassDescriptor { label: Some("tessellate"), timestamp_writes: evaluating };
            self.encode_evaluation(&mut encoder.begin_compute_pass(&descriptor));
        }
        self.baking.iter().for_each(|baking| baking.encode(self, encoder));
        Ok(())
    }

    /// Records `chores`, and returns the pass that the last of them are in. A copy cannot be in a pass, so the
    /// jobs before one get a pass of their own. The timestamps span it all.
    fn catch_up<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        chores: &[&Chore],
        mut timestamps: Timestamps,
    ) -> wgpu::ComputePass<'a> {
        let run = |pass: &mut wgpu::ComputePass, chores: &[&Chore]| {
            chores.iter().for_each(|chore| {
                if let Chore::Run(job) = chore {
                    self.run_job(pass, job)
                }
            });
        };
        let describe = |timestamp_writes| wgpu::ComputePassDescriptor { label: Some("factors"), timestamp_writes };
        let copied = chores.iter().rposition(|chore| matches!(chore, Chore::Copy(..))).map_or(0, |last| last + 1);
        let (early, late) = chores.split_at(copied);
        if !early.is_empty() {
            let beginning;
            (beginning, timestamps) = halves(timestamps);
            run(&mut encoder.begin_compute_pass(&describe(beginning)), early);
            for chore in early {
                if let Chore::Copy(_, copy) = chore {
                    copy.record(encoder);
                }
            }
        }
        let mut pass = encoder.begin_compute_pass(&describe(timestamps));
        run(&mut pass, late);
        pass
    }

    fn run_job(&self, pass: &mut wgpu::ComputePass, job: &Job) {
        let groups = [Some(job.target.as_ref().unwrap_or(&self.wiring.for_kernels)), job.source.as_ref()];
        // The surface's own bind group has another layout for each kind, and when there are copies.
        let mut kernel = job.kernel.clone();
        if job.target.is_none() {
            kernel.label = format!("{} {}", self.outline.name, kernel.label);
            kernel.module = self.copies.specialise(kernel.module);
        }
        self.context.dispatch(pass, &kernel, &groups.into_iter().flatten().collect::<Vec<_>>(), job.threads);
    }

    fn choose_factors(&self, pass: &mut wgpu::ComputePass, detail: Detail, patch_count: u32, drops_backs: bool) {
        let kernel = |module: Module, entry| self.kernel(module.with("RULE", detail.parts().0), entry);
        let (context, [own, request]) = (&self.context, [&self.wiring.for_kernels, &self.wiring.request]);
        let splits = matches!(detail, Detail::Error(_));
        let by_error = |root| self.specialised(root).and(self.outline.error);
        let rule = if splits && !self.outline.measures {
            by_error("surface/split/roots.wgsl").with("WHOLE_PATCHES", true)
        } else {
            self.specialised(self.outline.factors)
        };
        let rule = rule.with("DROPS_BACKS", drops_backs && self.outline.drops_backs);

        if splits && self.outline.measures {
            context.dispatch(pass, &kernel(rule.clone(), "measure_patches"), &[own, request], patch_count);
        }
        if let Some(sieve) = self.body.sieve() {
            let sifting = kernel(self.specialised("surface/mesh/sieve.wgsl"), "sieve");
            context.dispatch(pass, &sifting, &[own, request, &sieve.for_sieve], sieve.clusters * self.copies.count);
            let rule = kernel(rule.and("surface/mesh/sieved.wgsl"), "choose_factors");
            if context.select(pass, &rule, &[own, request, &sieve.for_rule]) {
                pass.dispatch_workgroups_indirect(&sieve.busy, 0);
            }
        } else {
            context.dispatch(pass, &kernel(rule, "choose_factors"), &[own, request], patch_count);
        }
        if splits {
            let split = kernel(by_error("surface/split/split.wgsl"), "split");
            let select = |pass: &mut wgpu::ComputePass| context.select(pass, &split, &[own, request]);
            self.splitting.encode(context, &self.tessellator, pass, select);
        }
    }
}
