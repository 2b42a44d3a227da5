//! Terrain from a map of heights.

use super::map::Map;
use super::{Body, Built, Dicing, Form, Outline, patch_count};
use crate::linker::Module;
use crate::surface::backlog::Backlog;
use crate::surface::bindings::Bind;
use crate::surface::data::check_spacing;
use crate::surface::input::{Job, Step};
use crate::surface::table::Table;
use crate::surface::{Data, SurfaceContext};
use crate::{Domain, Error};

/// Terrain: a grid of *samples* of height, joined bilinearly.
///
/// Columns run along x, rows along z, and heights along y. The grid's middle is at x = z = 0. A patch
/// covers up to 64 × 64 cells, so the finest detail reaches every sample. Texture coordinates run
/// from (0, 0) at the first sample to (1, 1) at the last.
#[derive(Clone, Copy, Debug)]
pub struct HeightField<'a> {
    size: [u32; 2],
    spacing: [f32; 2],
    heights: Data<'a, f32>,
}

impl<'a> HeightField<'a> {
    /// `size` is the columns and the rows, from 2 to the device's largest texture, and `spacing` the
    /// distance between them. A texture is not copied: the surface draws from it.
    pub fn new(size: [u32; 2], spacing: [f32; 2], heights: impl Into<Data<'a, f32>>) -> Self {
        Self { size, spacing, heights: heights.into() }
    }

    pub(super) fn build(self, context: &SurfaceContext, _: &wgpu::Buffer, backlog: &mut Backlog) -> Built {
        check_spacing(self.spacing)?;
        self.heights.check_grid(context, "heights", self.size, 2)?;
        let [columns, rows] = self.size.map(|samples| spans(samples - 1));
        let patches = patch_count(columns.len() * rows.len())?;
        // `Tile` in `tiles.wgsl`.
        let tiles: Vec<_> =
            rows.iter().flat_map(|row| columns.iter().map(|column| [column.0, row.0, column.1, row.1])).collect();
        let keys = KEYS_A_TILE * patches;
        let survey = context.storage("map survey", 4 * u64::from(keys), wgpu::BufferUsages::empty())?;
        let group = context.group("map survey", &[Bind::Write(&survey)]);
        let job = |step, entry, threads| {
            Job::on_surface(Step::Survey(step), Module::of("surface/height_field/survey.wgsl"), entry, &group, threads)
        };
        let jobs = vec![job(0, "clear_surveys", keys), job(1, "survey", 65 * patches)];
        let mut map = Map::new(context, "heights", self.size, jobs);
        map.set(context, self.heights, backlog)?;
        let outline = Outline {
            name: "height field",
            domain: Domain::Quad,
            form: Form {
                size: self.size,
                spacing: self.spacing,
                patches,
                patches_across: columns.len() as u32,
                ..Form::default()
            },
            module: Module::of("surface/height_field/shape.wgsl").with("STAYS_SQUARE", true),
            factors: "surface/height_field/factors.wgsl",
            error: "surface/height_field/error.wgsl",
            measures: true,
            drops_backs: false,
            dicing: Dicing::Sampled,
        };
        let table = Table::new(context, "height field tiles", 0, size_of_val(&tiles[..]) as u64)?;
        table.write(context, &tiles);
        Ok((outline, Box::new(Land { map, survey, tiles: table })))
    }
}

/// As in `keys.wgsl`.
const KEYS_A_TILE: u32 = 10;

/// Starts and lengths that cover `cells`. Every length is a power of two up to 64, so that at each
/// power-of-two level the vertices fall on samples, and at the finest they reach them all.
fn spans(cells: u32) -> Vec<(u32, u32)> {
    let span_at = |start: u32| (start < cells).then(|| (start, 1 << (cells - start).min(64).ilog2()));
    std::iter::successors(span_at(0), |&(start, length)| span_at(start + length)).collect()
}

struct Land {
    map: Map,
    survey: wgpu::Buffer,
    tiles: Table,
}

impl Body for Land {
    fn resources(&self) -> Vec<Bind<'_>> {
        vec![Bind::Texture(&self.map.view), Bind::Table(&self.tiles)]
    }

    fn survey(&self) -> Bind<'_> {
        Bind::Read(&self.survey)
    }

    fn set_heights(
        &mut self,
        context: &SurfaceContext,
        heights: Data<f32>,
        backlog: &mut Backlog,
    ) -> Result<bool, Error> {
        self.map.set(context, heights, backlog)
    }
}
