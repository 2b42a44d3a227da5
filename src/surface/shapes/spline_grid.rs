//! A grid of control points as a B-spline.

use bytemuck::Pod;

use super::{Body, Built, Dicing, Form, Outline, patch_count};
use crate::linker::Module;
use crate::surface::backlog::Backlog;
use crate::surface::bindings::Bind;
use crate::surface::data::check_spacing;
use crate::surface::input::{Input, Step};
use crate::surface::{Data, SurfaceContext};
use crate::{Domain, Error};

/// A smooth sheet over a coarse grid of *control points*: water, cloth, a soft body's skin.
///
/// It is a uniform quadratic B-spline, which passes near its points and not through them. The outermost
/// ring only shapes it, so a grid of C columns and R rows has (C − 3) × (R − 3) patches. Texture
/// coordinates run from 0 to 1 over those, the first along a row.
#[derive(Clone, Copy, Debug)]
pub struct SplineGrid<'a> {
    size: [u32; 2],
    net: Net<'a>,
}

#[derive(Clone, Copy, Debug)]
enum Net<'a> {
    Points(Data<'a, [f32; 3]>),
    Heights { spacing: [f32; 2], heights: Data<'a, f32> },
}

impl<'a> SplineGrid<'a> {
    /// Points that move freely. `size` is the columns and the rows, at least 4 of each. Seen from the
    /// front, a row runs to the right and each next row is above the last.
    pub fn of_points(size: [u32; 2], points: impl Into<Data<'a, [f32; 3]>>) -> Self {
        Self { size, net: Net::Points(points.into()) }
    }

    /// Points that only rise and fall, which is quicker. They lie as a [`HeightField`](crate::HeightField)'s
    /// samples do: columns along x and rows along z, `spacing` apart, around x = z = 0. The front is up.
    pub fn of_heights(size: [u32; 2], spacing: [f32; 2], heights: impl Into<Data<'a, f32>>) -> Self {
        Self { size, net: Net::Heights { spacing, heights: heights.into() } }
    }

    pub(super) fn build(self, context: &SurfaceContext, _: &wgpu::Buffer, backlog: &mut Backlog) -> Built {
        let (size, mut module) = (self.size, Module::of("surface/spline_grid/shape.wgsl"));
        let (along_uv, spacing, entry) = match self.net {
            Net::Points(points) => {
                points.check_grid(context, POINTS, size, 4)?;
                (size, [0.0; 2], "take_points")
            }
            Net::Heights { spacing, heights } => {
                check_spacing(spacing)?;
                heights.check_grid(context, HEIGHTS, size, 4)?;
                module = module.and("surface/spline_grid/heights.wgsl");
                ([size[1], size[0]], spacing, "take_heights")
            }
        };
        let patches = patch_count((size[0] as usize - 3) * (size[1] as usize - 3))?;
        let texture = context.texture("spline control net", along_uv, wgpu::TextureFormat::Rgba32Float);
        let (take, target) =
            (Module::of("surface/spline_grid/take.wgsl"), context.group(POINTS, &[Bind::Image(&texture)]));
        let input = Input::new(Step::Points, &entry.replace('_', " "), take, entry, &target, size[0] * size[1]);
        let mut grid = Grid { size, texture, input, has_points: matches!(self.net, Net::Points(_)) };
        match self.net {
            Net::Points(points) => grid.take(context, POINTS, points, backlog)?,
            Net::Heights { heights, .. } => grid.take(context, HEIGHTS, heights, backlog)?,
        }
        let outline = Outline {
            name: "spline",
            domain: Domain::Quad,
            form: Form { size, spacing, patches, patches_across: along_uv[0] - 3, ..Form::default() },
            module,
            factors: "surface/spline_grid/factors.wgsl",
            error: "surface/spline_grid/error.wgsl",
            measures: true,
            drops_backs: false,
            dicing: Dicing::Measured,
        };
        Ok((outline, Box::new(grid)))
    }
}

const POINTS: &str = "control points";
const HEIGHTS: &str = "heights";

struct Grid {
    size: [u32; 2],
    texture: wgpu::TextureView,
    input: Input,
    has_points: bool,
}

impl Grid {
    fn take<T: Pod>(
        &mut self,
        context: &SurfaceContext,
        what: &'static str,
        data: Data<T>,
        backlog: &mut Backlog,
    ) -> Result<(), Error> {
        if self.has_points != (what == POINTS) {
            let problem = if self.has_points { "this grid is made of points" } else { "this grid is made of heights" };
            return Err(Error::Unusable { what, problem });
        }
        data.check_grid(context, what, self.size, 4)?;
        backlog.add([self.input.take(context, data, (self.size[0] * self.size[1]) as usize)?]);
        Ok(())
    }
}

impl Body for Grid {
    fn resources(&self) -> Vec<Bind<'_>> {
        vec![Bind::Texture(&self.texture)]
    }

    fn set_points(
        &mut self,
        context: &SurfaceContext,
        points: Data<[f32; 3]>,
        backlog: &mut Backlog,
    ) -> Result<(), Error> {
        self.take(context, POINTS, points, backlog)
    }

    fn set_heights(
        &mut self,
        context: &SurfaceContext,
        heights: Data<f32>,
        backlog: &mut Backlog,
    ) -> Result<bool, Error> {
        self.take(context, HEIGHTS, heights, backlog).map(|()| false)
    }
}
