//! The depth pyramids of a view with occlusion culling: see `shaders/world/visibility.wgsl`.

use bytemuck::{Pod, Zeroable, bytes_of};
use wgpu::{BufferUsages as Usage, TextureFormat};

use crate::gpu::{Bind, Group, Kernel, SurfaceContext};
use crate::linker::Module;
use crate::{Error, View};

/// What `Occlusion` has before its depths.
const HEAD_BYTES: u64 = 4 * (32 + 256);
/// As many levels as `reduce_top` makes are enough for this many pixels a side.
const MOST_PIXELS: u32 = 1 << 15;

/// As in `depth_pyramid.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Pyramid {
    view_projection: [[f32; 4]; 4],
    size: [u32; 2],
    first: u32,
    sign: f32,
}

/// Two pyramids, which take turns.
pub struct Pyramids {
    pub buffer: wgpu::Buffer,
    /// The last frame's, and this one's.
    pub both: [Pyramid; 2],
    is_built: bool,
    uniform: wgpu::Buffer,
    /// The depth buffer that was last given.
    source: Option<(wgpu::TextureView, Group)>,
}

fn words_each(size: [u32; 2]) -> u32 {
    size[0].div_ceil(4) * (2 * size[1].div_ceil(4) + 16)
}

fn bytes_for(size: [u32; 2]) -> u64 {
    HEAD_BYTES + 8 * u64::from(words_each(size))
}

fn size_of_view(view: &View) -> [u32; 2] {
    view.size.map(|side| side.max(1))
}

impl Pyramids {
    /// To bind for a view that has none.
    pub fn blank(context: &SurfaceContext) -> wgpu::Buffer {
        context.storage("no depth pyramids", bytes_for([1; 2]), Usage::empty())
    }

    pub fn check(context: &SurfaceContext, view: &View) -> Result<(), Error> {
        if view.size.iter().any(|&side| side > MOST_PIXELS) {
            return Err(Error::InvalidConfig { field: "size", range: "0 to 32768 a side, with occlusion" });
        }
        context.check_storage(bytes_for(size_of_view(view)))
    }

    /// For a new frame. The `old` ones serve if they are of its size.
    pub fn begin(old: Option<Self>, context: &SurfaceContext, view: &View, sign: f32) -> Self {
        let size = size_of_view(view);
        let mut pyramids = old.filter(|old| old.both[1].size == size).unwrap_or_else(|| Self {
            buffer: context.storage("depth pyramids", bytes_for(size), Usage::empty()),
            both: Zeroable::zeroed(),
            is_built: false,
            uniform: context.buffer("depth pyramid", size_of::<Pyramid>() as u64, Usage::UNIFORM),
            source: None,
        });
        let last = if std::mem::take(&mut pyramids.is_built) { pyramids.both[1] } else { Zeroable::zeroed() };
        let first = words_each(size) - last.first;
        pyramids.both = [last, Pyramid { view_projection: view.view_projection, size, first, sign }];
        pyramids
    }

    /// Readies this frame's to be built from `depth`. If that fails, nothing has changed.
    pub fn take_depth(
        &mut self,
        context: &SurfaceContext,
        encoder: &mut wgpu::CommandEncoder,
        depth: &wgpu::TextureView,
    ) -> Result<(), Error> {
        let texture = depth.texture();
        let unusable = |problem| Err(Error::Unusable { what: "depth", problem });
        if self.is_built {
            return Err(Error::Unusable { what: "view", problem: "the rest of its last encode is encoded already" });
        } else if !texture.format().has_depth_aspect() {
            return unusable("its format has no depth");
        } else if !texture.usage().contains(wgpu::TextureUsages::TEXTURE_BINDING) {
            return unusable("its texture needs TEXTURE_BINDING usage");
        } else if [texture.width(), texture.height()] != self.both[1].size {
            return unusable("it must have the view's size");
        }
        if self.source.as_ref().is_none_or(|source| source.0 != *depth) {
            // The user's own view may have a stencil too, which a shader cannot read with the depth.
            let aspect = wgpu::TextureViewDescriptor { aspect: wgpu::TextureAspect::DepthOnly, ..Default::default() };
            let has_stencil = texture.format().has_stencil_aspect() && texture.depth_or_array_layers() == 1;
            let read = if has_stencil { texture.create_view(&aspect) } else { depth.clone() };
            let mut bindings = vec![Bind::Uniform(self.uniform.slice(..)), Bind::Write(&self.buffer)];
            bindings.extend((texture.sample_count() > 1).then_some(Bind::Nothing));
            bindings.push(Bind::Floats(&read));
            self.source = Some((depth.clone(), context.group("depth pyramid", &bindings)));
        }
        context.upload(encoder, &[(&self.uniform, bytes_of(&self.both[1]))]);
        self.is_built = true;
        Ok(())
    }

    pub fn build(&self, context: &SurfaceContext, pass: &mut wgpu::ComputePass) {
        let Some((depth, group)) = &self.source else { return };
        let samples = depth.texture().sample_count();
        let steps: u32 = match depth.texture().format() {
            TextureFormat::Depth16Unorm => 1 << 16,
            TextureFormat::Depth24Plus | TextureFormat::Depth24PlusStencil8 => 1 << 24,
            _ => 0,
        };
        let module = Module::of("world/reduce_depth.wgsl").with("SAMPLES", samples).with("DEPTH_STEPS", steps);
        let module = module.with("IS_PLAIN", samples == 1).with("IS_MULTISAMPLED", samples > 1);
        let blocks = self.both[1].size.map(|side| side.div_ceil(32));
        for (entry, [across, down]) in [("reduce_blocks", blocks), ("reduce_top", [1; 2])] {
            if context.select(pass, &Kernel::new("depth", module.clone(), entry), &[group]) {
                pass.dispatch_workgroups(across, down, 1);
            }
        }
    }
}
