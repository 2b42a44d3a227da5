//! A world's frame: bring the pool up to date, and then take every view through each step together.

use std::sync::Arc;

use super::frame::{Dicing, Encoding, Frame, Pass, Pyramids, Sizing};
use super::history::History;
use super::roster::{Demand, Member, Roster};
use super::store::Kind;
use super::view::{Camera, Request};
use super::{Detail, Memory, NO_VIEW, Occlusion, Output, View, ViewId, World, WorldConfig};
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
        let (mut frames, choosing) = self.prepare(encoder, views, detail, choosing, true)?;
        self.record(encoder, &mut frames, None, [choosing, tessellating]);
        self.put_back(views, frames);
        Ok(())
    }

    /// The second pass of [occlusion culling](View::occlusion). Call it once you have drawn `view` into `depth`, with
    /// anything of your own that hides things. It returns a view that holds the rest: what the first pass left out and
    /// that depth does not hide. Draw that too, and the picture is the one that you would get with no occlusion.
    ///
    /// `depth` has the view's size and `TEXTURE_BINDING` usage, and may be multisampled. The rest keeps its number for
    /// as long as the view has occlusion, and serves every method that reads a view's output.
    ///
    /// # Errors
    /// If the view's last encode had no occlusion or has had its second pass, or `depth` will not do.
    pub fn encode_rest(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        view: ViewId,
        depth: &wgpu::TextureView,
    ) -> Result<ViewId, Error> {
        self.encode_rest_timed(encoder, view, depth, [None, None])
    }

    /// [`encode_rest`](Self::encode_rest), with timestamp queries as for [`encode_timed`](Self::encode_timed).
    ///
    /// # Errors
    /// As for `encode_rest`.
    pub fn encode_rest_timed(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        view: ViewId,
        depth: &wgpu::TextureView,
        timestamps: [Option<wgpu::ComputePassTimestampWrites>; 2],
    ) -> Result<ViewId, Error> {
        let problem = "its last encode had no occlusion; call View::with_occlusion";
        let occlusion = self.views.get_mut(&view).ok_or(NO_VIEW)?.occlusion.as_mut();
        let Occlusion { rest, pyramids } = occlusion.ok_or(Error::Unusable { what: "view", problem })?;
        pyramids.take_depth(&self.store.context, encoder, depth)?;
        let rest = *rest;
        let mut frames = Vec::from_iter(self.views.get_mut(&rest).ok_or(NO_VIEW)?.frame.take());
        self.in_flight.extend(frames.iter().map(|frame| (Receipt::of(encoder), frame.roster.clone())));
        self.record(encoder, &mut frames, self.views[&view].occlusion.as_ref().map(|own| &own.pyramids), timestamps);
        self.views.entry(rest).or_default().frame = frames.pop();
        Ok(rest)
    }

    pub(super) fn record(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        frames: &mut [Frame],
        unbuilt: Option<&Pyramids>,
        [choosing, tessellating]: [Timestamps; 2],
    ) {
        self.budget.reset(encoder);
        let mut pass = begin(encoder, "factors", choosing);
        unbuilt.iter().for_each(|pyramids| pyramids.build(&self.store.context, &mut pass));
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
    }

    /// Gives a view its buffers and submits what its shapes need, so that its WGSL works before its first encode.
    #[doc(hidden)]
    pub fn prime(&mut self, view: ViewId) -> Result<(), Error> {
        let views = [(view, View::ANY)];
        // A surface's buffers may never change. Any other's can wait for a camera.
        let makes_room = self.fixed.copies.is_some();
        let (mut frames, _) =
            self.store.context.clone().submit("prime a world", |encoder| {
                self.prepare(encoder, &views, Detail::Uniform(1.0), None, makes_room)
            })?;
        frames.iter_mut().filter(|_| !makes_room).for_each(Frame::forget_growth);
        self.put_back(&views, frames);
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

    pub(super) fn put_back(&mut self, views: &[(ViewId, View)], frames: Vec<Frame>) {
        for ((id, _), frame) in views.iter().zip(frames) {
            self.views.entry(*id).or_default().frame = Some(frame);
        }
    }

    pub(super) fn requests(&self, views: &[(ViewId, View)], detail: Detail) -> Result<Vec<Request>, Error> {
        let unusable = |what, problem| Error::Unusable { what, problem };
        let camera_of = |(id, view): &(ViewId, View)| {
            let (camera, state) = (Camera::of(view)?, self.views.get(id).ok_or(NO_VIEW)?);
            let last = state.camera.filter(|_| state.origin == view.origin);
            let remembers = matches!(detail, Detail::Error(_)) && view.hysteresis() > 0.0;
            Ok::<_, Error>(if remembers { camera.steadied(last) } else { camera })
        };
        let request = |(at, (id, view)): (usize, &(ViewId, View))| {
            if self.views.get(id).ok_or(NO_VIEW)?.is_rest {
                return Err(unusable("views", "the rest of a view is encoded by encode_rest alone"));
            } else if views[..at].iter().any(|other| other.0 == *id) {
                return Err(unusable("views", "one is named twice"));
            } else if view.occlusion.is_some() {
                Pyramids::check(&self.store.context, view)?;
            }
            let camera = match view.detail_of.map(|id| (id, views.iter().find(|other| other.0 == id))) {
                None => camera_of(&views[at])?,
                Some((_, Some(lender))) if lender.1.detail_of.is_none() => {
                    camera_of(lender)?.moved(lender.1.origin, view.origin)
                }
                Some((_, Some(_))) => return Err(unusable("detail_of", "that view has no detail of its own")),
                Some((id, None)) => {
                    let lender = self.views.get(&id).ok_or(NO_VIEW)?;
                    lender.camera.ok_or(Error::NotEncoded)?.moved(lender.origin, view.origin)
                }
            };
            Request::new(view, camera, detail)
        };
        views.iter().enumerate().map(request).collect()
    }

    /// All that comes before the pass that chooses factors. It takes the views' frames out of the world, and returns
    /// what is left of that pass's timestamps.
    pub(super) fn prepare<'a>(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        views: &[(ViewId, View)],
        detail: Detail,
        mut timestamps: Timestamps<'a>,
        makes_room: bool,
    ) -> Result<(Vec<Frame>, Timestamps<'a>), Error> {
        let requests = self.requests(views, detail)?;
        if self.config.simplifies && detail.splits() {
            self.simplify();
        }
        let roster = self.current_roster()?;
        Frame::check(&self.store.context, &roster)?;
        self.stream(views, &requests, detail);
        views.first().into_iter().for_each(|(_, view)| self.anchor_fields(view.origin));
        timestamps = self.update(encoder, &roster, detail.splits(), timestamps)?;
        let is_one_sided_cage = |member: &Member| member.body.kind == Kind::Cage && member.instances.has_one_sided;
        let has_one_sided_cage = self.members.values().any(is_one_sided_cage);

        for ((id, view), request) in views.iter().zip(&requests) {
            self.begin_view(*id, view, request.camera)?;
        }
        let all_pixels = self.views.values().map(|view| view.pixels).sum();
        let mut states = std::mem::take(&mut self.views);
        let mut sizing = self.sizing(&self.config, &roster, self.fixed.baked, detail);
        if !makes_room {
            sizing.demand = Demand::default();
        }
        let encoding = Encoding {
            store: &self.store,
            roster: &roster,
            budget: &self.budget,
            sizing,
            dicing: self.dicing(&self.config, &roster, detail),
            lone: self.members.values().next().filter(|_| roster.is_lone),
            has_one_sided_cage,
            frame_number: self.store.updates.encodes as u32,
            no_pyramids: self.no_pyramids.as_ref(),
            past: self.history.as_ref().and_then(History::past),
        };
        let mut frames = Vec::new();
        for ((id, view), request) in views.iter().zip(requests) {
            let mut state = states.remove(id).unwrap_or_default();
            let mut ready = |old, pass| {
                let mut frame = Frame::fitted(old, &encoding, [state.pixels, all_pixels], pass);
                frame.upload(encoder, &encoding, (request, view.origin), pass);
                frame
            };
            let occlusion = state.occlusion.as_ref();
            let first = ready(state.frame.take(), occlusion.map_or(Pass::Only, |own| Pass::First(&own.pyramids)));
            // The second pass is readied now, so that it sees the same world.
            if let Some(Occlusion { rest, pyramids }) = occlusion {
                let rest = states.entry(*rest).or_default();
                (rest.frame, rest.is_rest) = (Some(ready(rest.frame.take(), Pass::Second(pyramids, &first))), true);
            }
            frames.push(first);
            states.insert(*id, state);
        }
        self.views = states;
        Ok((frames, timestamps))
    }

    /// Gives far levels to the meshes that lack them.
    fn simplify(&mut self) {
        let pool_bytes = self.store.pool.bytes();
        for member in self.members.values_mut() {
            if member.body.simplify(&mut self.store) {
                self.roster = None;
            }
        }
        // A submission frees the pool that was outgrown, before the views take their memory.
        if self.store.pool.bytes() > pool_bytes {
            self.store.context.queue.submit([]);
        }
    }

    /// Records what brings the pool up to date, and returns what is left of the `timestamps`.
    pub(super) fn update<'a>(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        roster: &Arc<Roster>,
        splits: bool,
        mut timestamps: Timestamps<'a>,
    ) -> Result<Timestamps<'a>, Error> {
        let store = &mut self.store;
        if let Some(history) = &mut self.history {
            history.list(store, roster, &mut self.members, encoder)?;
        }
        for member in self.members.values_mut() {
            member.follow_ocean();
            self.revision += u64::from(member.instances.write(store));
            member.body.resample(store, true);
        }
        let updates = store.updates.begin(&store.context, &store.pool, encoder, splits)?;
        self.members.values_mut().for_each(|member| member.body.is_in_pool = true);
        if !updates.is_empty() {
            let beginning;
            (beginning, timestamps) = halves(timestamps);
            store.updates.dispatch(&store.context, &mut begin(encoder, "update", beginning), &updates);
            self.revision += 1;
        }
        self.in_flight.retain(|(receipt, _)| receipt.is_pending());
        self.in_flight.push((Receipt::of(encoder), roster.clone()));
        Ok(timestamps)
    }

    /// Notes a view's camera, and gives it what occlusion needs or takes that away.
    fn begin_view(&mut self, id: ViewId, view: &View, camera: Camera) -> Result<(), Error> {
        let (context, state) = (&self.store.context, self.views.entry(id).or_default());
        let (rest, old) = state.occlusion.take().map(|old| (old.rest, old.pyramids)).unzip();
        (state.camera, state.origin) = (Some(camera), view.origin);
        // With another's detail, a view holds what lies around that camera as well as what lies before it.
        let weight = if view.detail_of.is_some() { 1.5 } else { 1.0 };
        state.pixels = weight * f64::from(camera.size[0]) * f64::from(camera.size[1]);
        if let Some(sign) = view.depth_sign()? {
            let pyramids = Pyramids::begin(old, context, view, sign);
            state.occlusion = Some(Occlusion { rest: rest.unwrap_or_else(ViewId::new), pyramids });
            self.no_pyramids.get_or_insert_with(|| Pyramids::blank(context));
        } else if let Some(rest) = rest {
            self.views.remove(&rest);
        }
        Ok(())
    }

    #[cfg_attr(target_family = "wasm", allow(clippy::arc_with_non_send_sync))]
    pub(super) fn current_roster(&mut self) -> Result<Arc<Roster>, Error> {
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

    fn sizing<'a>(
        &'a self,
        config: &'a WorldConfig,
        roster: &Roster,
        baked: Option<u32>,
        detail: Detail,
    ) -> Sizing<'a> {
        // Detail by error has the most different patterns.
        let (domain, patterns) = self.dicing(config, roster, Detail::Error(1.0)).common(roster);
        let is_instanced = config.output == Output::Patterns && patterns != Patterns::Mixed;
        let simplifies = config.simplifies && detail.splits();
        let demand = if simplifies { roster.simplified_demand } else { roster.demand };
        Sizing { context: &self.store.context, config, demand, domain, is_instanced, baked }
    }

    /// A world of one shape loses no patch, so the device must hold them all at their coarsest.
    pub(crate) fn check_fixed(&mut self, config: &WorldConfig, baked: Option<u32>) -> Result<(), Error> {
        let Memory::Limited { max_pieces, .. } = config.memory else { return Ok(()) };
        if self.fixed.copies.is_none() {
            return Ok(());
        }
        let roster = self.current_roster()?;
        let sizing = self.sizing(config, &roster, baked, Detail::Uniform(1.0));
        let output =
            baked.map_or(sizing.floor(), |triangles| sizing.baked_output(triangles, max_pieces).map(u64::from));
        self.store.context.check_storage((output[0] * sizing.vertex_bytes()).max(12 * output[1]))
    }
}
