//! Recording a frame: passes that name themselves, time themselves and find their own pipelines.

use std::num::NonZeroU32;

use glam::Vec3;

use super::timer::Queries;
use super::{Attachments, Camera, Context, Drawing, Group, Phase, Shader, Targets, Timer};
use crate::settings::Settings;

pub struct Frame<'a> {
    pub context: &'a Context,
    pub settings: &'a Settings,
    pub camera: Camera,
    /// The point of the world that shaders take for zero.
    pub origin: Vec3,
    /// Toward the sun.
    pub sun: Vec3,
    pub targets: &'a Targets,
    pub encoder: &'a mut wgpu::CommandEncoder,
    pub timer: Option<&'a mut Timer>,
    pub phase: Phase,
}

pub struct ComputePass<'a> {
    raw: wgpu::ComputePass<'a>,
    context: &'a Context,
}

pub struct RenderPass<'a> {
    pub raw: wgpu::RenderPass<'static>,
    pub context: &'a Context,
    pub settings: &'a Settings,
    /// Bind group 0.
    pub globals: Group,
    attachments: Attachments,
}

impl Frame<'_> {
    pub fn is_plain(&self) -> bool {
        self.settings.is_plain()
    }

    /// Names the passes that `record` makes after the phase. Each pass's own label is a group inside
    /// it, since a debug group around passes crashes Mesa 22's Vulkan drivers.
    pub fn phase<T>(&mut self, phase: Phase, record: impl FnOnce(&mut Self) -> T) -> T {
        self.phase = phase;
        record(self)
    }

    /// The timestamps for the next pass, if the frame is being timed.
    pub fn queries(&mut self, phase: Phase) -> Option<Queries> {
        self.timer.as_mut()?.next_pass(phase)
    }

    /// Gives one of the library's encodes the timestamps for its two passes.
    pub fn timed<T>(
        &mut self,
        encode: impl FnOnce(&mut wgpu::CommandEncoder, [Option<wgpu::ComputePassTimestampWrites>; 2]) -> T,
    ) -> T {
        let queries = [Phase::Factors, Phase::Tessellate].map(|phase| self.queries(phase));
        encode(self.encoder, queries.each_ref().map(|queries| queries.as_ref().map(Queries::for_compute)))
    }

    pub fn compute(&mut self, label: &str, record: impl FnOnce(&mut ComputePass)) {
        let (context, queries) = (self.context, self.queries(self.phase));
        let raw = self.encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
            label: Some(Phase::NAMES[self.phase as usize]),
            timestamp_writes: queries.as_ref().map(Queries::for_compute),
        });
        let mut pass = ComputePass { raw, context };
        pass.raw.push_debug_group(label);
        record(&mut pass);
        pass.raw.pop_debug_group();
    }

    /// The pass that draws the picture: cleared to black, with depth, and multisampled if it is on.
    pub fn render(&mut self, label: &str, record: impl FnOnce(&mut RenderPass)) {
        let Targets { picture, multisampled, depth, .. } = self.targets;
        let mut colour = cleared(picture);
        if let Some(view) = multisampled {
            colour = wgpu::RenderPassColorAttachment { resolve_target: Some(picture), ..cleared(view) };
            colour.ops.store = wgpu::StoreOp::Discard;
        }
        self.pass(
            label,
            &[Some(colour)],
            Some((depth, wgpu::Operations { store: wgpu::StoreOp::Discard, ..cleared_depth(depth).1 })),
            None,
            record,
        );
    }

    /// A pass that clears and fills other textures.
    pub fn render_to(
        &mut self,
        label: &str,
        colours: &[&wgpu::TextureView],
        depth: Option<&wgpu::TextureView>,
        record: impl FnOnce(&mut RenderPass),
    ) {
        let colours: Vec<_> = colours.iter().map(|view| Some(cleared(view))).collect();
        self.pass(label, &colours, depth.map(cleared_depth), None, record);
    }

    /// A pass that draws over the depth that `view` already holds.
    pub fn render_depth_over(&mut self, label: &str, view: &wgpu::TextureView, record: impl FnOnce(&mut RenderPass)) {
        let kept = wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store };
        self.pass(label, &[], Some((view, kept)), None, record);
    }

    /// A multiview pass that fills every layer of a depth texture at once.
    pub fn render_views(&mut self, label: &str, depth: &wgpu::TextureView, record: impl FnOnce(&mut RenderPass)) {
        self.pass(
            label,
            &[],
            Some(cleared_depth(depth)),
            NonZeroU32::new((1 << depth.texture().depth_or_array_layers()) - 1),
            record,
        );
    }

    /// A pass that draws over what `view` already holds.
    pub fn render_over(&mut self, label: &str, view: &wgpu::TextureView, record: impl FnOnce(&mut RenderPass)) {
        let mut colour = cleared(view);
        colour.ops.load = wgpu::LoadOp::Load;
        self.pass(label, &[Some(colour)], None, None, record);
    }

    fn pass(
        &mut self,
        label: &str,
        colours: &[Option<wgpu::RenderPassColorAttachment>],
        depth: Option<Depth>,
        views: Option<NonZeroU32>,
        record: impl FnOnce(&mut RenderPass),
    ) {
        let textures = || colours.iter().flatten().map(|colour| colour.view.texture());
        let all = || textures().chain(depth.map(|depth| depth.0.texture()));
        // An Apple GPU keeps a transient attachment on its chip, and silently aborts a pass that has too
        // many triangles for that.
        let is_transient =
            |texture: &wgpu::Texture| texture.usage().contains(wgpu::TextureUsages::TRANSIENT_ATTACHMENT);
        debug_assert!(!all().any(is_transient), "{label}");
        let attachments = Attachments {
            // The window's texture may be an sRGB one, which is always viewed as plain bytes.
            colour: textures().map(|texture| texture.format().remove_srgb_suffix()).collect(),
            depth: depth.map(|depth| depth.0.texture().format()),
            views,
            samples: all().next().map_or(1, wgpu::Texture::sample_count),
        };
        let queries = self.queries(self.phase);
        let raw = self.encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(Phase::NAMES[self.phase as usize]),
            color_attachments: colours,
            depth_stencil_attachment: depth.map(|(view, operations)| wgpu::RenderPassDepthStencilAttachment {
                view,
                depth_ops: Some(operations),
                stencil_ops: None,
            }),
            timestamp_writes: queries.as_ref().map(Queries::for_render),
            multiview_mask: views,
            occlusion_query_set: None,
        });
        let (context, settings) = (self.context, self.settings);
        let mut pass = RenderPass {
            raw: raw.forget_lifetime(),
            context,
            settings,
            globals: context.globals.group.clone(),
            attachments,
        };
        pass.raw.push_debug_group(label);
        record(&mut pass);
        pass.raw.pop_debug_group();
    }
}

type Depth<'a> = (&'a wgpu::TextureView, wgpu::Operations<f32>);

/// What no later pass or copy can read is not worth storing.
fn cleared_depth(view: &wgpu::TextureView) -> Depth<'_> {
    let is_read = view.texture().usage() != wgpu::TextureUsages::RENDER_ATTACHMENT;
    let store = if is_read { wgpu::StoreOp::Store } else { wgpu::StoreOp::Discard };
    (view, wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store })
}

fn layouts<'a>(groups: &[&'a Group]) -> Vec<&'a wgpu::BindGroupLayout> {
    groups.iter().map(|group| &group.layout).collect()
}

fn cleared(view: &wgpu::TextureView) -> wgpu::RenderPassColorAttachment<'_> {
    let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::BLACK), store: wgpu::StoreOp::Store };
    wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops }
}

impl ComputePass<'_> {
    /// Runs a kernel of 64 threads a workgroup on at least `threads`. `groups` count from 1.
    pub fn run(&mut self, shader: &Shader, groups: &[&Group], threads: u32) {
        self.dispatch(shader, groups, [threads.div_ceil(64), 1]);
    }

    /// The same for a kernel of 8 × 8 threads.
    pub fn run_grid(&mut self, shader: &Shader, groups: &[&Group], threads: [u32; 2]) {
        self.dispatch(shader, groups, threads.map(|side| side.div_ceil(8)));
    }

    fn dispatch(&mut self, shader: &Shader, groups: &[&Group], workgroups: [u32; 2]) {
        let groups = [&[&self.context.globals.group], groups].concat();
        let Some(pipeline) = self.context.pipelines.compute(shader, &layouts(&groups)) else { return };
        self.raw.set_pipeline(&pipeline);
        for (index, group) in (0..).zip(groups) {
            self.raw.set_bind_group(index, &group.raw, group.offset.as_slice());
        }
        self.raw.dispatch_workgroups(workgroups[0], workgroups[1], 1);
    }
}

impl RenderPass<'_> {
    pub fn is_plain(&self) -> bool {
        self.settings.is_plain()
    }

    pub(super) fn pipeline(&self, drawing: &Drawing, groups: &[&Group]) -> Option<wgpu::RenderPipeline> {
        self.context.pipelines.render(drawing, &self.attachments, &layouts(groups))
    }

    /// Sets the pipeline and the bind groups, which count from 1.
    pub fn select(&mut self, drawing: &Drawing, groups: &[&Group]) {
        let groups = [&[&self.globals], groups].concat();
        let Some(pipeline) = self.pipeline(drawing, &groups) else { return };
        self.raw.set_pipeline(&pipeline);
        for (index, group) in (0..).zip(groups) {
            self.raw.set_bind_group(index, &group.raw, group.offset.as_slice());
        }
    }

    /// For a shader whose only resources are in bind group 3, as those of shadows are.
    pub fn draw_with_last_group(&mut self, drawing: &Drawing, group: &Group, vertices: u32) {
        self.draw(drawing, &[&self.context.no_group, &self.context.no_group, group], vertices, 1);
    }

    pub fn draw(&mut self, drawing: &Drawing, groups: &[&Group], vertices: u32, instances: u32) {
        self.select(drawing, groups);
        self.raw.draw(0..vertices, 0..instances);
    }
}
