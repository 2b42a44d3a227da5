//! The tessellation stage that wgpu lacks.
//!
//! Your compute shader writes six factors a patch. A [`Tessellator`] turns them into the triangles
//! or lines that a Direct3D, Vulkan or Metal tessellator would make. Your ordinary vertex shader
//! is then given a patch number and (u, v), and evaluates the surface there. It all runs on the
//! GPU, within WebGPU's default limits.
//!
//! ```no_run
//! use patchwave::{Config, Domain, Partition, PatchFactors, Tessellator};
//!
//! # fn frame(device: &wgpu::Device, queue: &wgpu::Queue, encoder: &mut wgpu::CommandEncoder,
//! #     pipeline: &wgpu::RenderPipeline, target: &wgpu::RenderPassDescriptor) -> Result<(), patchwave::Error> {
//! let config = Config::new(Domain::Quad, Partition::FractionalOdd, 1);
//! let mut tessellator = Tessellator::new(device, queue, config)?;
//!
//! // Each frame: write factors, here from the CPU; tessellate; draw.
//! let factors = [PatchFactors::uniform(7.5)];
//! queue.write_buffer(tessellator.factor_buffer(), 0, bytemuck::cast_slice(&factors));
//! tessellator.encode(encoder, 1)?;
//!
//! let mut pass = encoder.begin_render_pass(target);
//! pass.set_pipeline(pipeline); // made with Tessellator::VERTEX_LAYOUT
//! tessellator.draw(&mut pass);
//! # Ok(()) }
//! ```
//!
//! [`wgsl`] has the shader side, and `examples/` has whole programs. Depend on this crate with
//! `default-features = false` to leave out the desktop demo.

#![forbid(unsafe_code)]
#![warn(missing_docs, clippy::disallowed_methods)]

mod surface;
mod tessellator;
pub mod wgsl;

pub use surface::{Basis, BasisWeights, SurfacePoint, distance_factor};
pub use tessellator::{
    Config, Domain, Error, MAX_FACTOR, MAX_PATCHES, Mesh, MeshVertex, Partition, PatchFactors, Statistics, Tessellator,
    Winding,
};
