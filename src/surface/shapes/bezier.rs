//! Bicubic Bézier patches.

use super::displacement::{Displacement, Given, MAP};
use super::{Body, Built, Dicing, Form, Outline, joints, patch_count};
use crate::linker::Module;
use crate::surface::backlog::Backlog;
use crate::surface::bindings::Bind;
use crate::surface::input::{Input, Job, Step};
use crate::surface::table::Table;
use crate::surface::{Data, SurfaceContext};
use crate::{Domain, Error};

/// Bicubic Bézier patches, such as the Utah teapot's.
///
/// Two patches that have the same four points along an edge meet to the bit, whichever way each one
/// runs. An edge may collapse to a point. Texture coordinates are each patch's own (u, v).
///
/// Patches made from a slice, in any pose where they meet, know their neighbours, and
/// [`set_points`](crate::Surface::set_points) can then move them. Made from a buffer or a texture they do
/// not, and detail by error treats every edge as the most curved of all.
#[derive(Clone, Copy, Debug)]
pub struct BezierPatches<'a> {
    points: Data<'a, [f32; 3]>,
    displacement: Given<'a>,
}

impl<'a> BezierPatches<'a> {
    /// Sixteen control points for each patch, at `4j + i` with i along u and j along v. The front is
    /// where u turns counter-clockwise into v.
    pub fn new(points: impl Into<Data<'a, [f32; 3]>>) -> Self {
        Self { points: points.into(), displacement: None }
    }

    /// A map of `size` columns and rows that moves the surface along its normal, by its heights times
    /// [`SurfaceConfig::displacement`](crate::SurfaceConfig::displacement). Each patch bears the whole map. The
    /// patches must be made from a slice. A texture is not copied: the surface draws from it.
    #[must_use]
    pub fn with_displacement(self, size: [u32; 2], heights: impl Into<Data<'a, f32>>) -> Self {
        Self { displacement: Some((size, heights.into())), ..self }
    }

    pub(super) fn build(self, context: &SurfaceContext, _: &wgpu::Buffer, backlog: &mut Backlog) -> Built {
        let count = self.points.count(POINTS)?;
        if count == 0 {
            return Err(Error::Empty { what: POINTS });
        } else if count % 16 != 0 {
            return Err(Error::WrongCount { what: POINTS, found: count, expected: count.next_multiple_of(16) });
        }
        let patches = patch_count(count / 16)?;
        let points = Table::new(context, "Bézier control points", 0, 16 * count as u64)?;
        let joints = match (self.points, self.displacement) {
            (Data::Slice(points), _) => joints::join(points.as_chunks().0),
            (_, None) => joints::unknown(count / 16),
            _ => return Err(Error::Unusable { what: MAP, problem: "the patches must be made from a slice" }),
        };
        let joints = context.storage_with("Bézier joints", &joints)?;
        let displacement = Displacement::new(context, self.displacement, backlog)?;
        let gauges = context.storage("Bézier gauges", 64 * u64::from(patches), wgpu::BufferUsages::empty())?;
        let group = context.group("Bézier gauges", &[Bind::Write(&gauges)]);
        let job = |step, entry, threads| {
            let module = displacement.specialise(Module::of("surface/bezier/gauge.wgsl"));
            Job::on_surface(step, module, entry, &group, threads)
        };
        let gauging =
            [job(Step::ClearGauges, "clear_gauges", 16 * patches), job(Step::Gauge, "gauge_patches", patches)];
        let input = points.input(context, count);
        let shape = displacement.specialise(Module::of("surface/bezier/shape.wgsl"));
        let outline = Outline {
            name: "Bézier",
            domain: Domain::Quad,
            form: Form { size: displacement.size, patches, ..Form::default() },
            module: shape.with("SMOOTH_EVEN_QUADS", !displacement.exists),
            factors: "surface/bezier/factors.wgsl",
            error: "surface/bezier/error.wgsl",
            measures: false,
            drops_backs: false,
            dicing: if displacement.exists { Dicing::Displaced } else { Dicing::Smooth },
        };
        let mut body = Patches { points, count, input, joints, displacement, gauges, gauging };
        body.set_points(context, self.points, backlog)?;
        Ok((outline, Box::new(body)))
    }
}

const POINTS: &str = "control points";

struct Patches {
    points: Table,
    count: usize,
    input: Input,
    joints: wgpu::Buffer,
    displacement: Displacement,
    gauges: wgpu::Buffer,
    gauging: [Job; 2],
}

impl Body for Patches {
    fn resources(&self) -> Vec<Bind<'_>> {
        vec![Bind::Texture(&self.displacement.map.view), Bind::Table(&self.points), Bind::Read(&self.joints)]
    }

    fn gauges(&self) -> Bind<'_> {
        Bind::Read(&self.gauges)
    }

    fn survey(&self) -> Bind<'_> {
        Bind::Table(&self.displacement.pyramid)
    }

    fn set_heights(
        &mut self,
        context: &SurfaceContext,
        heights: Data<f32>,
        backlog: &mut Backlog,
    ) -> Result<bool, Error> {
        self.displacement.set(context, heights, backlog)
    }

    fn set_points(
        &mut self,
        context: &SurfaceContext,
        points: Data<[f32; 3]>,
        backlog: &mut Backlog,
    ) -> Result<(), Error> {
        points.check_count(POINTS, self.count)?;
        backlog.add([self.input.take(context, points, self.count)?]);
        backlog.add(self.gauging.clone());
        Ok(())
    }
}
