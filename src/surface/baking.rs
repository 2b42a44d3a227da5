//! A surface as ordinary buffers, for a renderer whose vertex shader cannot change.

use bytemuck::{Pod, Zeroable};
use wgpu::BufferUsages as Usage;
use wgpu::util::DrawIndexedIndirectArgs;

use super::bindings::{Bind, Group};
use super::{Kernel, Surface, SurfaceConfig, SurfaceContext, splitting};
use crate::linker::Module;
use crate::{Config, Domain, Error, Tessellator};

/// A finished vertex, in the world. The fields are those of `PatchwaveVertex`: see [`Surface::wgsl`].
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub struct SurfaceVertex {
    /// Where it is.
    pub position: [f32; 3],
    /// The unit normal, after displacement.
    pub normal: [f32; 3],
    /// The texture coordinates.
    pub uv: [f32; 2],
    /// The unit way that `uv[0]` grows, and 1 or −1 for the side on which `uv[1]` does.
    pub tangent: [f32; 4],
}

impl SurfaceVertex {
    /// Its fields at locations 0 to 3, in order.
    pub const LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
        array_stride: size_of::<Self>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x2, 3 => Float32x4],
    };
}

/// What [`Surface::bake`] writes: one `draw_indexed_indirect(&indirect, 0)` draws it all. Each buffer also
/// has `STORAGE` and `COPY_SRC` usage.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BakedBuffers {
    /// [`SurfaceVertex`]es. Patches share none.
    pub vertices: wgpu::Buffer,
    /// A triangle list, as `IndexFormat::Uint32`.
    pub indices: wgpu::Buffer,
    /// One `DrawIndexedIndirectArgs`.
    pub indirect: wgpu::Buffer,
}

pub struct Baking {
    max_triangles: u32,
    tessellation: Group,
    flattened: Group,
    baked: Group,
}

/// The kernels step through their work, so any number of threads will do. These fill a large GPU.
const MOST_THREADS: u32 = 1 << 17;

impl Surface {
    /// Makes every later [`encode`](Self::encode) also write the surface into ordinary buffers, on the GPU,
    /// with no readback. They serve a renderer whose vertex shader cannot change.
    ///
    /// From then on `max_triangles` caps the budget, so a frame that would not fit is coarsened and never
    /// cut short. The buffers take about 70 bytes a triangle. Calling this again replaces them.
    ///
    /// # Errors
    /// If `max_triangles` is zero, or the buffers are past the device's limits.
    pub fn bake(&mut self, max_triangles: u32) -> Result<BakedBuffers, Error> {
        let Config { domain, max_patches, .. } = self.tessellator.config();
        if max_triangles == 0 {
            return Err(Error::InvalidConfig { field: "max_triangles", range: "1 to 4294967295" });
        }
        // No patch is ever lost, so there must be room for all at their coarsest: in fractional_even,
        // 9 vertices and 8 triangles for a quad, and 7 and 6 for a tri. A disc of n triangles has at most
        // n + 2 vertices.
        let patches = u64::from(max_patches + splitting::room(self.config.max_pieces, max_triangles));
        let (coarsest, finest) = if domain == Domain::Tri { (6, 6144) } else { (8, 8192) };
        let triangles = u64::from(max_triangles).clamp(coarsest * patches, finest * patches);
        let vertex_count = (u64::from(max_triangles).min(triangles) + 2 * patches).max((coarsest + 1) * patches);

        let context = &self.context;
        let buffer = |label, size, usage| context.storage(label, size, usage | Usage::COPY_SRC);
        let vertices = buffer("baked vertices", vertex_count * size_of::<SurfaceVertex>() as u64, Usage::VERTEX)?;
        let indices = buffer("baked indices", 12 * triangles, Usage::INDEX)?;
        let indirect = buffer("baked draw", size_of::<DrawIndexedIndirectArgs>() as u64, Usage::INDIRECT)?;
        let packed = buffer("flattened vertices", 8 * (1 + vertex_count), Usage::empty())?;
        let baking = Baking {
            max_triangles,
            tessellation: tessellation_group(context, &self.tessellator),
            flattened: context
                .group("flattened", &[Bind::Write(&indirect), Bind::Write(&packed), Bind::Write(&indices)]),
            baked: context.group("baked", &[Bind::Read(&packed), Bind::Write(&vertices)]),
        };
        self.limit_tessellator(self.config, Some(baking.max_triangles))?;
        self.baking = Some(baking);
        Ok(BakedBuffers { vertices, indices, indirect })
    }

    /// Gives the tessellator `config`, with a budget that also fits any baked buffers.
    pub(super) fn limit_tessellator(&mut self, config: SurfaceConfig, baked: Option<u32>) -> Result<(), Error> {
        let (own, mut config) = (config, config.for_tessellator(self.outline.domain, self.outline.form.patches)?);
        self.check_evaluation(own, &config)?;
        let room = baked.or(self.baking.as_ref().map(|baking| baking.max_triangles));
        config.budget = config.budget.min(room.unwrap_or(u32::MAX));
        self.tessellator.reconfigure(config)
    }

    /// Evaluates the vertices that `group` asks for: see `bake.wgsl`.
    pub(super) fn evaluate(&self, pass: &mut wgpu::ComputePass, group: &Group, about: u32, morphs: bool) {
        let kernel = self.kernel(self.specialised("surface/bake.wgsl").with("MORPHS", morphs), "bake");
        self.context.dispatch(pass, &kernel, &[&self.wiring.for_drawing, group], about.min(MOST_THREADS));
    }
}

/// Bind group 0 of `flatten.wgsl`.
fn tessellation_group(context: &SurfaceContext, tessellator: &Tessellator) -> Group {
    let (parameters, [plan, rest @ ..]) = tessellator.output();
    let first = [Bind::Slot(parameters.buffer, parameters.size), Bind::Write(plan)];
    context.group("tessellation", &[&first[..], &rest.map(Bind::Read)].concat())
}

impl Baking {
    pub fn rebind(&mut self, context: &SurfaceContext, tessellator: &Tessellator) {
        self.tessellation = tessellation_group(context, tessellator);
    }

    pub fn encode(&self, surface: &Surface, encoder: &mut wgpu::CommandEncoder) {
        let mut pass =
            encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some("bake"), timestamp_writes: None });
        let threads = self.max_triangles.max(surface.tessellator.config().max_patches).min(MOST_THREADS);
        let kernel =
            Kernel { label: "flatten".to_owned(), module: Module::of("tessellator/flatten.wgsl"), entry: "flatten" };
        let tessellation = Group { offset: Some(surface.tessellator.output().0.offset), ..self.tessellation.clone() };
        surface.context.dispatch(&mut pass, &kernel, &[&tessellation, &self.flattened], threads);
        surface.evaluate(&mut pass, &self.baked, threads, true);
    }
}
