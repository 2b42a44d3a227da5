//! The tessellation stage that wgpu lacks, and smooth surfaces built on it.
//!
//! A [`World`] holds any number of [`TriangleMesh`]es, [`HeightField`]s, [`SubdivisionCage`]s, [`BezierPatches`],
//! [`SplineGrid`]s and [`CustomShape`]s, and gives each view as many triangles as it needs, with no cracks. It all runs
//! on the GPU, within WebGPU's default limits.
//!
//! ```no_run
//! use patchwave::{Detail, SurfaceContext, TriangleMesh, View, World, WorldConfig};
//!
//! # fn frame(device: &wgpu::Device, queue: &wgpu::Queue, encoder: &mut wgpu::CommandEncoder,
//! #     pipeline: &wgpu::RenderPipeline, target: &wgpu::RenderPassDescriptor, positions: &[[f32; 3]],
//! #     indices: &[u32], uvs: &[[f32; 2]], heights: &[f32], matrix: [[f32; 4]; 4], places: &[[[f32; 4]; 4]],
//! # ) -> Result<(), patchwave::Error> {
//! let mut world = World::new(&SurfaceContext::new(device, queue), WorldConfig::default())?;
//! let rock = world.add(TriangleMesh::new(positions, indices).with_uvs(uvs).with_displacement([512, 512], heights))?;
//! world.set_transforms(rock, places)?;
//! let camera = world.add_view();
//!
//! // Each frame: within half a pixel of the true surface.
//! world.encode(encoder, &[(camera, View::new(matrix, [1280, 720]))], Detail::Error(0.5))?;
//! let mut pass = encoder.begin_render_pass(target);
//! pass.set_pipeline(pipeline); // any that takes SurfaceVertex::LAYOUT
//! world.buffers(camera)?.draw(&mut pass);
//! # Ok(()) }
//! ```
//!
//! A [`Surface`] is a world of one shape and one view.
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
mod gpu;
mod linker;
mod splitter;
mod surface;
mod tessellator;
pub mod wgsl;
mod world;

pub use bases::{Basis, BasisWeights, SurfacePoint, distance_factor};
pub use error::Error;
pub use gpu::SurfaceContext;
pub use gpu::WarmUp;
pub use splitter::Splitter;
pub use surface::{Evaluation, Surface, SurfaceConfig};
pub use tessellator::{
    Config, Domain, MAX_FACTOR, MAX_PATCHES, Mesh, MeshVertex, Partition, PatchFactors, Statistics, Tessellator,
    Winding,
};
pub use world::{Answers, Collider, Hit, Ocean, Queries, Ray, Weather};
pub use world::{
    BakedBuffers, BezierPatches, Borders, Culling, CustomShape, Data, Detail, DisplacementFunction, DisplacementMap,
    HeightField, Instance, LinearUvs, MAX_PIECES, Memory, Output, Shape, ShapeId, Space, SplineGrid, SubdivisionCage,
    SubdivisionRules, SurfaceMesh, SurfaceVertex, Tile, TileId, TileLoader, TileSource, TileStatistics, TiledField,
    TriangleMesh, View, ViewId, World, WorldConfig,
};

/// How the demo reloads the library's shaders as they are edited. It is no part of the API, and may change.
#[doc(hidden)]
pub mod live {
    pub use crate::gpu::{Compiler, Group, Kernel, Threads};
    pub use crate::linker::{Import, Missing, Module, Piece, built_in, declared_name, imports, join};
}
