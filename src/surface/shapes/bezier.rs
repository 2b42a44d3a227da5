//! Bicubic Bézier patches.

use super::{Body, Built, Form, Outline, patch_count};
use crate::linker::Module;
use crate::surface::backlog::Backlog;
use crate::surface::bindings::Bind;
use crate::surface::input::{Input, Step};
use crate::surface::{Data, SurfaceContext};
use crate::{Domain, Error};

/// Bicubic Bézier patches, such as the Utah teapot's.
///
/// Two patches that have the same four points along an edge meet to the bit, whichever way each one
/// runs. An edge may collapse to a point. Texture coordinates are each patch's own (u, v).
#[derive(Clone, Copy, Debug)]
pub struct BezierPatches<'a> {
    points: Data<'a, [f32; 3]>,
}

impl<'a> BezierPatches<'a> {
    /// Sixteen control points for each patch, at `4j + i` with i along u and j along v. The front is
    /// where u turns counter-clockwise into v.
    pub fn new(points: impl Into<Data<'a, [f32; 3]>>) -> Self {
        Self { points: points.into() }
    }

    pub(super) fn build(self, context: &SurfaceContext, _: &wgpu::Buffer, backlog: &mut Backlog) -> Built {
        let count = self.points.count(POINTS)?;
        if count == 0 {
            return Err(Error::Empty { what: POINTS });
        } else if count % 16 != 0 {
            return Err(Error::WrongCount { what: POINTS, found: count, expected: count.next_multiple_of(16) });
        }
        let patches = patch_count(count / 16)?;
        let points = context.storage("Bézier control points", 16 * count as u64, wgpu::BufferUsages::empty())?;
        let (module, target) =
            (Module::of("surface/input/take_vectors.wgsl"), context.group(POINTS, &[Bind::Write(&points)]));
        let input = Input::new(Step::Points, "take control points", module, "take_vectors", &target, count as u32);
        let mut body = Patches { points, count, input };
        body.set_points(context, self.points, backlog)?;
        let outline = Outline {
            name: "Bézier",
            domain: Domain::Quad,
            form: Form { patches, ..Form::default() },
            module: Module::of("surface/bezier/shape.wgsl"),
            factors: "surface/bezier/factors.wgsl",
            measures: false,
        };
        Ok((outline, Box::new(body)))
    }
}

const POINTS: &str = "control points";

struct Patches {
    points: wgpu::Buffer,
    count: usize,
    input: Input,
}

impl Body for Patches {
    fn resources(&self) -> Vec<Bind<'_>> {
        vec![Bind::Read(&self.points)]
    }

    fn set_points(
        &mut self,
        context: &SurfaceContext,
        points: Data<[f32; 3]>,
        backlog: &mut Backlog,
    ) -> Result<(), Error> {
        points.check_count(POINTS, self.count)?;
        backlog.add([self.input.take(context, points, self.count)?]);
        Ok(())
    }
}
