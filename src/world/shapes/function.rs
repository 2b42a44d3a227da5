//! Displacement by the user's WGSL: see `shaders/world/update/sample.wgsl`.

use std::sync::Arc;

use super::Body;
use super::layers::{Entry, HAS_VECTORS, IN_OBJECT_SPACE, measure_reach};
use super::map::Pyramid;
use crate::world::store::{Block, FUNCTION, Job, Program, Role, Stage, Step, Store, Writes};
use crate::{Domain, Error};

/// WGSL of your own that displaces a mesh, a cage or Bézier patches. It declares this function:
///
/// ```wgsl
/// // The offset of a point of the undisplaced surface, all in the shape's own space. The normal is of unit length.
/// fn patchwave_displacement(position: vec3f, normal: vec3f, uv: vec2f) -> vec3f
/// ```
///
/// The world finds its bounds from a grid of samples over each patch, and the normals follow it. Detail by error holds
/// for what those samples see: a feature that is three samples wide or more. The shape needs no texture coordinates.
///
/// Each text has kernels of its own, so share one by `with_displacement_of`. The world's output must be
/// [`Buffers`](crate::Output::Buffers), and the functions of [`World::wgsl`](crate::World::wgsl) that evaluate a point
/// anew do not reach it.
#[derive(Clone, Copy, Debug)]
pub struct DisplacementFunction<'a> {
    wgsl: &'a str,
    bindings: Option<(&'a wgpu::BindGroupLayout, &'a wgpu::BindGroup)>,
    is_still: bool,
    samples: u32,
}

impl<'a> DisplacementFunction<'a> {
    /// With no resources.
    pub const fn new(wgsl: &'a str) -> Self {
        Self { wgsl, bindings: None, is_still: false, samples: 1 << 21 }
    }

    /// The WGSL's resources, as bind group 0. They need `COMPUTE` visibility, and may have three storage buffers. They
    /// may change at any time, so the function is sampled anew in every encode.
    #[must_use]
    pub const fn with_bindings(self, layout: &'a wgpu::BindGroupLayout, group: &'a wgpu::BindGroup) -> Self {
        Self { bindings: Some((layout, group)), ..self }
    }

    /// Promises that what is bound changes only along with [`set_bindings`](crate::World::set_bindings).
    #[must_use]
    pub const fn still(self) -> Self {
        Self { is_still: true, ..self }
    }

    /// About the most samples for a shape, at 22 bytes each; 2²¹ by default. A patch gets from 5 to 1,025 a side.
    #[must_use]
    pub const fn with_samples(self, samples: u32) -> Self {
        Self { samples, ..self }
    }

    pub(super) fn compile(self, store: &Store) -> Function {
        let bindings = self.bindings.map(|(layout, group)| (layout, Some(group)));
        let program = Program::new(&store.context, self.wgsl, (Role::Displacement, Domain::Quad), bindings);
        Function { program, changes: self.bindings.is_some() && !self.is_still, samples: self.samples }
    }
}

/// What the shapes that share a function share.
pub struct Function {
    pub program: Arc<Program>,
    pub changes: bool,
    samples: u32,
}

impl Function {
    /// Gives `body` room for its samples. Its record then has their size and their addresses.
    pub fn lay_out(&self, body: &mut Body, store: &mut Store) -> Result<Block, Error> {
        let patches = body.record.patches;
        let side = (1 << ((self.samples / patches).max(1).ilog2() / 2).clamp(2, 10)) + 1;
        let pyramid = Pyramid { size: [side; 2], stacked: patches };
        let [for_blocks, for_squares] = pyramid.items();
        let (block, [table, map, blocks, squares]) =
            store.allocate([4, patches as usize * side.pow(2) as usize, for_blocks, for_squares])?;
        // The first sample and the last lie on the patch's sides.
        let [scale, shift] = [side as f32 - 1.0, 0.5].map(|samples| [samples / side as f32; 2]);
        let (size, addresses, flags) = (pyramid.size, [map, blocks, squares], HAS_VECTORS | IN_OBJECT_SPACE);
        store.pool.write(table + 1, &[Entry { size, addresses, flags, range: 0.0, padding: 0, scale, shift }]);
        pyramid.write_head(store, blocks);
        let record = &mut body.record;
        (record.size, record.patches_across, [record.map, record.pyramid, record.squares]) = (size, table, addresses);
        Ok(block)
    }

    /// Queues the jobs that sample it over `body`, and bound those samples.
    pub fn sample(&self, body: &Body, store: &mut Store) {
        let (record, blocks) = (body.record, body.blocks().collect::<Vec<_>>());
        let (file, kinds) = ("world/update/sample.wgsl", body.kind.bit() | FUNCTION);
        let job = Job::new(record, &blocks, record.patches * record.size[0].pow(2), Writes::Each(1), record.map);
        store
            .updates
            .add(Stage { step: Step::Sample, file, entry: "sample_function", kinds }, job.calling(&self.program));
        Pyramid { size: record.size, stacked: record.patches }.build(store, record, &blocks, 0);
        measure_reach(store, record, &blocks, record.patches);
    }
}
