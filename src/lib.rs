//! The tessellation stage that wgpu lacks, and smooth surfaces built on it.
//!
//! A [`Surface`] takes a [`TriangleMesh`], a [`HeightField`], [`BezierPatches`] or a [`SplineGrid`], and
//! gives your own pipeline as many triangles as the camera needs, with no cracks. It all runs on the
//! GPU, within WebGPU's default limits.
//!
//! ```no_run
//! use patchwave::{Detail, Surface, SurfaceConfig, SurfaceContext, TriangleMesh, View};
//!
//! # fn frame(device: &wgpu::Device, queue: &wgpu::Queue, encoder: &mut wgpu::CommandEncoder,
//! #     pipeline: &wgpu::RenderPipeline, target: &wgpu::RenderPassDescriptor, positions: &[[f32; 3]],
//! #     indices: &[u32], uvs: &[[f32; 2]], heights: &[f32], camera: [[f32; 4]; 4], my_shader: &str,
//! # ) -> Result<(), patchwave::Error> {
//! let context = SurfaceContext::new(device, queue);
//! let mesh = TriangleMesh::new(positions, indices).with_uvs(uvs).with_displacement([512, 512], heights);
//! let mut surface = Surface::new(&context, mesh, SurfaceConfig::default())?;
//! // Your pipeline has this shader, Surface::VERTEX_LAYOUT, and surface.bind_group_layout() as group 1.
//! let shader = surface.wgsl(1) + my_shader;
//!
//! // Each frame: within half a pixel of the true surface.
//! surface.encode(encoder, &View::new(camera, [1280, 720]), Detail::Error(0.5))?;
//! let mut pass = encoder.begin_render_pass(target);
//! pass.set_pipeline(pipeline);
//! surface.draw(&mut pass, 1);
//! # Ok(()) }
//! ```
//!
//! Underneath is the [`Tessellator`], for surfaces of your own. Your compute shader writes six factors
//! a patch, and it makes the triangles or lines that a Direct3D, Vulkan or Metal tessellator would. Your
//! ordinary vertex shader is then given a patch number and (u, v), and evaluates the surface there.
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
//! A [`Splitter`] lifts the tessellator's ceiling of 64 segments a side, by a rule of yours.
//!
//! [`wgsl`] has the tessellator's shader side, and `examples/` has whole programs. Depend on this crate with
//! `default-features = false` to leave out the desktop demo.

#![forbid(unsafe_code)]
#![warn(missing_docs, clippy::disallowed_methods)]

mod bases;
mod error;
mod linker;
mod surface;
mod tessellator;
pub mod wgsl;

pub use bases::{Basis, BasisWeights, SurfacePoint, distance_factor};
pub use error::Error;
pub use surface::{
    BakedBuffers, BezierPatches, Borders, Culling, Data, Detail, Evaluation, HeightField, LinearUvs, MAX_PIECES, Shape,
    SplineGrid, Splitter, SubdivisionCage, SubdivisionRules, Surface, SurfaceConfig, SurfaceContext, SurfaceMesh,
    SurfaceVertex, TriangleMesh, View,
};
pub use tessellator::{
    Config, Domain, MAX_FACTOR, MAX_PATCHES, Mesh, MeshVertex, Partition, PatchFactors, Statistics, Tessellator,
    Winding,
};

/// How the demo reloads the library's shaders as they are edited. It is no part of the API, and may change.
#[doc(hidden)]
pub mod live {
    pub use crate::linker::{Import, Missing, Module, Piece, built_in, declared_name, imports, join};
    pub use crate::surface::{Compiler, Kernel};
    pub use crate::tessellator::Threads;
}
