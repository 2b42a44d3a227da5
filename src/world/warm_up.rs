//! Finding every pipeline that a world can need, by recording frames that are never submitted.

use std::collections::BTreeSet;

use super::{Detail, Queries, Ray, View, ViewId, World};
use crate::Error;
use crate::gpu::WarmUp;

impl World {
    /// Lists the pipelines for the shapes that the world has now: those of an encode with these `views` and this rule of
    /// `detail`, of every setter, of queries and of motion. It compiles none.
    /// Once they are [compiled](WarmUp::compile), none of those calls waits for a compiler.
    ///
    /// Of a view only the options count, and not its matrix or its size. If one has occlusion, give its `depth` too.
    ///
    /// ```no_run
    /// # fn f(world: &mut patchwave::World, camera: patchwave::ViewId, view: patchwave::View) -> Result<(), patchwave::Error> {
    /// let warm_up = world.warm_up(&[(camera, view)], patchwave::Detail::Error(1.0), None)?;
    /// std::thread::spawn(|| warm_up.compile());
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    /// As for [`encode`](Self::encode) and [`encode_rest`](Self::encode_rest).
    pub fn warm_up(
        &mut self,
        views: &[(ViewId, View)],
        detail: Detail,
        depth: Option<&wgpu::TextureView>,
    ) -> Result<WarmUp, Error> {
        self.requests(views, detail)?;
        if depth.is_none() && views.iter().any(|(_, view)| view.occlusion.is_some()) {
            return Err(Error::Unusable { what: "depth", problem: "a view with occlusion needs it" });
        }
        let listing = self.store.context.for_listing();
        let context = std::mem::replace(&mut self.store.context, listing);
        let before: Vec<_> =
            self.members.values().map(|own| (own.body.is_in_pool, own.instances.has_one_sided)).collect();
        let size_of = |depth: &wgpu::TextureView| [depth.texture().width(), depth.texture().height()];
        let stand_in = |&(_, view): &(ViewId, View)| {
            (self.add_view(), View { detail_of: None, size: depth.map_or(view.size, size_of), ..view })
        };
        let stand_ins: Vec<_> = views.iter().map(stand_in).collect();
        let had_history = self.history.is_some();
        let rehearsed = self.rehearse(&stand_ins, detail, depth);

        stand_ins.iter().for_each(|(id, _)| _ = self.remove_view(*id));
        for (member, before) in self.members.values_mut().zip(before) {
            (member.body.is_in_pool, member.instances.has_one_sided) = before;
        }
        self.history.take_if(|_| !had_history);
        self.history.iter_mut().for_each(|history| history.note_change());
        let listing = std::mem::replace(&mut self.store.context, context);
        rehearsed.map(|()| listing.into_warm_up())
    }

    fn rehearse(
        &mut self,
        views: &[(ViewId, View)],
        detail: Detail,
        depth: Option<&wgpu::TextureView>,
    ) -> Result<(), Error> {
        let context = self.store.context.clone();
        let encoder = &mut context.device.create_command_encoder(&Default::default());
        self.frame_in_vain(encoder, views, detail, depth)?;

        // Once more as it may come to be: with every shape one-sided, and changing.
        let roster = self.current_roster()?;
        self.members.values_mut().for_each(|member| member.instances.has_one_sided = true);
        self.history.get_or_insert_default().pretend(&roster);
        self.frame_in_vain(encoder, views, detail, depth)?;

        let texture = context.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: Default::default(),
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Rgba32Float,
            usage: wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        });
        let own: BTreeSet<_> = self.members.values().flat_map(|member| member.body.own_takes()).collect();
        let takes = self.store.updates.every_take(
            &context,
            &self.store.pool,
            &texture.create_view(&Default::default()),
            own.into_iter(),
        );
        self.store.updates.dispatch(&context, &mut encoder.begin_compute_pass(&Default::default()), &takes);
        let mut queries = Queries::new(&context, 1);
        queries.reads_back = false;
        self.cast(encoder, &mut queries, &[Ray::height_at(0.0, 0.0)]).map(drop)
    }

    fn frame_in_vain(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        views: &[(ViewId, View)],
        detail: Detail,
        depth: Option<&wgpu::TextureView>,
    ) -> Result<(), Error> {
        let (mut frames, _) = self.prepare(encoder, views, detail, None, false)?;
        self.record(encoder, &mut frames, None, [None, None]);
        self.put_back(views, frames);
        let occluded = views.iter().filter(|(_, view)| view.occlusion.is_some());
        occluded
            .filter_map(|(id, _)| Some((*id, depth?)))
            .try_for_each(|(id, depth)| self.encode_rest(encoder, id, depth).map(drop))
    }
}
