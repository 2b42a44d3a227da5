//! A world's frame: bring the pool up to date, and then take every view through each step together.

use std::sync::Arc;

use super::frame::{Dicing, Encoding, Frame, Sizing};
use super::roster::Roster;
use super::store::Kind;
use super::view::{Camera, Request};
use super::{Detail, Memory, NO_VIEW, Output, View, ViewId, World, WorldConfig};
use crate::gpu::Receipt;
use crate::tessellator::Patterns;
use crate::{Config, Domain, Error, Partition, Tessellator};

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

fn begin<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    label: &str,
    timestamp_writes: Timestamps,
) -> wgpu::ComputePass<'a> {
    encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some(label), timestamp_writes })
}

impl World {
    /// Records the compute passes that cull, refine and tessellate the world for each of `views`. They share the
    /// budget, and are coarsened alike if they pass it. A view that is left out keeps the output that it has.
    ///
    /// One submission may hold any number of calls, each followed by its draws.
    ///
    /// # Errors
    /// If a view is named twice, or it or `detail` has a number that makes no sense. Nothing is recorded then.
    pub fn encode(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        views: &[(ViewId, View)],
        detail: Detail,
    ) -> Result<(), Error> {
        self.encode_timed(encoder, views, detail, [None, None])
    }

    /// [`encode`](Self::encode), with timestamp queries around choosing the factors, and around tessellating.
    ///
    /// # Errors
    /// As for `encode`.
    pub fn encode_timed(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        views: &[(ViewId, View)],
        detail: Detail,
        [choosing, tessellating]: [Option<wgpu::ComputePassTimestampWrites>; 2],
    ) -> Result<(), Error> {
        let (mut frames, choosing) = self.prepare(encoder, views, detail, choosing)?;
        let mut pass = begin(encoder, "factors", choosing);
        frames.iter().for_each(|frame| frame.choose_factors(&mut pass));
        drop(pass);

        frames.iter_mut().for_each(|frame| frame.begin_tessellating(encoder));
        let mut pass = begin(encoder, "tessellate", tessellating);
        let tessellators: Vec<_> = frames.iter().map(|frame| &frame.tessellator).collect();
        Tessellator::dispatch_all(&mut pass, &tessellators, |pass| {
            frames.iter().for_each(|frame| frame.before_coarsening(pass))
        });
        frames.iter().for_each(|frame| frame.evaluate(&mut pass));
        drop(pass);

        frames.iter_mut().for_each(|frame| frame.end(encoder));
        self.put_back(views, frames);
        Ok(())
    }

    /// Gives a view its buffers and submits what its shapes need, so that its WGSL works before its first encode.
    #[doc(hidden)]
    pub fn prime(&mut self, view: ViewId) -> Result<(), Error> {
        let views = [(view, View::ANY)];
        self.store.context.clone().submit("prime a world", |encoder| {
            self.prepare(encoder, &views, Detail::Uniform(1.0), None).map(|(frames, _)| self.put_back(&views, frames))
        })?;
        // The user may have yet to fill those buffers.
        if self.store.updates.reads_the_gpu() {
            self.store.updates.repeat_all();
        }
        Ok(())
    }

    /// The same with buffers that are all new.
    pub(crate) fn prime_anew(&mut self, view: ViewId) -> Result<(), Error> {
        self.views.get_mut(&view).ok_or(NO_VIEW)?.frame = None;
        self.prime(view)
    }

    fn put_back(&mut self, views: &[(ViewId, View)], frames: Vec<Frame>) {
        for ((id, _), frame) in views.iter().zip(frames) {
            self.views.entry(*id).or_default().frame = Some(frame);
        }
    }

    fn requests(&self, views: &[(ViewId, View)], detail: Detail) -> Result<Vec<Request>, Error> {
        let unusable = |what, problem| Error::Unusable { what, problem };
        let camera_of = |(id, view): &(ViewId, View)| {
            let (camera, last) = (Camera::of(view)?, self.views.get(id).ok_or(NO_VIEW)?.camera);
            let remembers = matches!(detail, Detail::Error(_)) && view.hysteresis() > 0.0;
            Ok::<_, Error>(if remembers { camera.steadied(last) } else { camera })
        };
        let request = |(at, (id, view)): (usize, &(ViewId, View))| {
            self.views.get(id).ok_or(NO_VIEW)?;
            if views[..at].iter().any(|other| other.0 == *id) {
                return Err(unusable("views", "one is named twice"));
            }
            let camera = match view.detail_of.map(|id| (id, views.iter().find(|other| other.0 == id))) {
                None => camera_of(&views[at])?,
                Some((_, Some(lender))) if lender.1.detail_of.is_none() => camera_of(lender)?,
                Some((_, Some(_))) => return Err(unusable("detail_of", "that view has no detail of its own")),
                Some((id, None)) => self.views.get(&id).ok_or(NO_VIEW)?.camera.ok_or(Error::NotEncoded)?,
            };
            Request::new(view, camera, detail)
        };
        views.iter().enumerate().map(request).collect()
    }

    /// All that comes before the pass that chooses factors. It takes the views' frames out of the world, and returns
    /// what is left of that pass's timestamps.
    fn prepare<'a>(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        views: &[(ViewId, View)],
        detail: Detail,
        mut timestamps: Timestamps<'a>,
    ) -> Result<(Vec<Frame>, Timestamps<'a>), Error> {
        let requests = self.requests(views, detail)?;
        let roster = self.current_roster()?;
        Frame::check(&self.store.context, &roster)?;
        let store = &mut self.store;
        let mut has_one_sided = false;
        for member in self.members.values_mut() {
            member.instances.write(store);
            has_one_sided |= member.body.kind == Kind::Cage && member.instances.has_one_sided;
        }
        let updates = store.updates.begin(&store.context, &store.pool, encoder, matches!(detail, Detail::Error(_)))?;
        if !updates.is_empty() {
            let beginning;
            (beginning, timestamps) = halves(timestamps);
            store.updates.dispatch(&store.context, &mut begin(encoder, "update", beginning), &updates);
        }
        self.in_flight.retain(|(receipt, _)| receipt.is_pending());
        self.in_flight.push((Receipt::of(encoder), roster.clone()));

        let old: Vec<_> = views
            .iter()
            .zip(&requests)
            .map(|((id, _), request)| {
                let state = self.views.entry(*id).or_default();
                state.camera = Some(request.camera);
                state.frame.take()
            })
            .collect();
        let pixels = |camera: &Camera| f64::from(camera.size[0]) * f64::from(camera.size[1]);
        let all_pixels = self.views.values().flat_map(|view| &view.camera).map(pixels).sum();
        let encoding = Encoding {
            store: &self.store,
            roster: &roster,
            budget: &self.budget,
            sizing: self.sizing(&self.config, &roster, self.fixed.baked),
            dicing: self.dicing(&self.config, &roster, detail),
            lone: self.members.values().next().filter(|_| roster.is_lone),
        };
        let ready = |(old, request): (_, Request)| {
            let mut frame = Frame::fitted(old, &encoding, [pixels(&request.camera), all_pixels]);
            frame.upload(encoder, &encoding, request, has_one_sided);
            frame
        };
        Ok((old.into_iter().zip(requests).map(ready).collect(), timestamps))
    }

    #[cfg_attr(target_family = "wasm", allow(clippy::arc_with_non_send_sync))]
    fn current_roster(&mut self) -> Result<Arc<Roster>, Error> {
        match &self.roster {
            Some(roster) => Ok(roster.clone()),
            None => Ok(self.roster.insert(Arc::new(Roster::new(&mut self.store, self.members.iter())?)).clone()),
        }
    }

    fn dicing(&self, own: &WorldConfig, roster: &Roster, detail: Detail) -> Dicing {
        // With whole numbers, a uniform level is just what was asked for.
        let best = if matches!(detail, Detail::Uniform(_)) { Partition::Integer } else { Partition::Pow2 };
        let patches = (roster.demand.slotted + roster.demand.triangles) as u32;
        let mut config = Config::new(Domain::Quad, own.partition.unwrap_or(best), patches);
        (config.winding, config.max_factor) = (self.fixed.winding, self.fixed.max_factor);
        (config.budget, config.grows) = (own.budget.min(self.fixed.baked.unwrap_or(u32::MAX)), true);
        if let Memory::Limited { capacity, grows, .. } = own.memory {
            (config.capacity, config.grows) = (capacity, grows);
        }
        let mut dicing = Dicing { config, partition: own.partition, detail };
        dicing.config.domain = dicing.common(roster).0;
        dicing
    }

    fn sizing<'a>(&'a self, config: &'a WorldConfig, roster: &Roster, baked: Option<u32>) -> Sizing<'a> {
        // Detail by error has the most different patterns.
        let (domain, patterns) = self.dicing(config, roster, Detail::Error(1.0)).common(roster);
        let is_instanced = config.output == Output::Patterns && patterns != Patterns::Mixed;
        Sizing { context: &self.store.context, config, demand: roster.demand, domain, is_instanced, baked }
    }

    /// A world of one shape loses no patch, so the device must hold them all at their coarsest.
    pub(crate) fn check_fixed(&mut self, config: &WorldConfig, baked: Option<u32>) -> Result<(), Error> {
        let Memory::Limited { max_pieces, .. } = config.memory else { return Ok(()) };
        if self.fixed.copies.is_none() {
            return Ok(());
        }
        let roster = self.current_roster()?;
        let sizing = self.sizing(config, &roster, baked);
        let output =
            baked.map_or(sizing.floor(), |triangles| sizing.baked_output(triangles, max_pieces).map(u64::from));
        self.store.context.check_storage((output[0] * sizing.vertex_bytes()).max(12 * output[1]))
    }
}
