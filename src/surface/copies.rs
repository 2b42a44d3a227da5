//! The transforms of a surface's copies.

use bytemuck::{Pod, Zeroable};

use super::backlog::Backlog;
use super::bindings::Bind;
use super::input::{Input, Step};
use super::{Data, SurfaceContext};
use crate::Error;
use crate::linker::Module;

pub type Transform = [[f32; 4]; 4];

const IDENTITY: Transform = [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]];

/// `Placement` in `placement.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Placement {
    mirrors: [u32; 4],
    transform: Transform,
}

impl Placement {
    /// What `take_transforms.wgsl` does for a buffer.
    fn new(&transform: &Transform) -> Self {
        let [a, b, c, _] = transform;
        let volume: f32 =
            [[0, 1, 2], [1, 2, 0], [2, 0, 1]].map(|[i, j, k]| a[i] * (b[j] * c[k] - b[k] * c[j])).iter().sum();
        Self { mirrors: [u32::from(volume < 0.0); 4], transform }
    }
}

pub struct Copies {
    pub count: u32,
    most: u32,
    transforms: wgpu::Buffer,
    input: Input,
}

impl Copies {
    /// Room for `most`, and one copy where the shape stands.
    pub fn new(context: &SurfaceContext, most: u32) -> Result<Self, Error> {
        let size = u64::from(most) * size_of::<Placement>() as u64;
        let transforms = context.storage("surface transforms", size, wgpu::BufferUsages::UNIFORM)?;
        context.write(&transforms, 0, &[Placement::new(&IDENTITY)]);
        let module = Module::of("surface/input/take_transforms.wgsl");
        let target = context.group("surface transforms", &[Bind::Write(&transforms)]);
        let input = Input::new(Step::Transforms, "take transforms", module, "take_transforms", &target, most);
        Ok(Self { count: 1, most, transforms, input })
    }

    /// A lone transform is a uniform, which is quicker to read and leaves the user a storage buffer.
    pub fn binding(&self) -> Bind<'_> {
        if self.most == 1 { Bind::Uniform(&self.transforms) } else { Bind::Read(&self.transforms) }
    }

    pub fn specialise(&self, module: Module) -> Module {
        if self.most == 1 { module } else { module.and("surface/many_copies.wgsl") }
    }

    pub fn set(&mut self, context: &SurfaceContext, data: Data<Transform>, backlog: &mut Backlog) -> Result<(), Error> {
        let count = data.count("transforms")?;
        if count > self.most as usize {
            return Err(Error::TooManyCopies { copies: count, limit: self.most });
        }
        if let Data::Slice(transforms) = data {
            let is_affine = |matrix: &Transform| (0..4).all(|k| (matrix[k][3] - IDENTITY[k][3]).abs() < 1e-5);
            if let Some(copy) = transforms.iter().position(|matrix| !is_affine(matrix)) {
                return Err(Error::NotAffine { copy });
            }
            context.write(&self.transforms, 0, &transforms.iter().map(Placement::new).collect::<Vec<_>>()[..]);
            backlog.cancel(Step::Transforms);
        } else if count > 0 {
            backlog.add([self.input.take(context, data, count)?]);
        }
        self.count = count as u32;
        Ok(())
    }
}
