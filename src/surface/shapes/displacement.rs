//! A displacement map, for the kinds of surface that take one.

use super::map::Map;
use crate::Error;
use crate::linker::Module;
use crate::surface::backlog::Backlog;
use crate::surface::bindings::Bind;
use crate::surface::input::{Job, Step};
use crate::surface::table::Table;
use crate::surface::{Data, SurfaceContext};

pub const MAP: &str = "displacement map";

/// A map's columns and rows, and its heights.
pub type Given<'a> = Option<([u32; 2], Data<'a, f32>)>;

pub struct Displacement {
    /// A blank one if there is none, since the shaders name it all the same.
    pub map: Map,
    pub pyramid: Table,
    pub size: [u32; 2],
    pub exists: bool,
}

impl Displacement {
    pub fn new(context: &SurfaceContext, given: Given, backlog: &mut Backlog) -> Result<Self, Error> {
        given.map_or(Ok(()), |(size, heights)| heights.check_grid(context, MAP, size, 1))?;
        let size = given.map_or([1; 2], |map| map.0);
        let (pyramid, jobs) = pyramid(context, size)?;
        let mut map = Map::new(context, MAP, size, jobs);
        if let Some((_, heights)) = given {
            map.set(context, heights, backlog)?;
        }
        Ok(Self { map, pyramid, size, exists: given.is_some() })
    }

    pub fn specialise(&self, module: Module) -> Module {
        module.with("MAP_REPEATS", true).with("DISPLACED", self.exists)
    }

    /// As `Map::set`.
    pub fn set(&mut self, context: &SurfaceContext, heights: Data<f32>, backlog: &mut Backlog) -> Result<bool, Error> {
        if !self.exists {
            return Err(Error::Unusable { what: MAP, problem: "this surface was made without one" });
        }
        self.map.set(context, heights, backlog)
    }
}

/// `Pyramid` in `relief/blocks.wgsl`, and the jobs that fill it.
fn pyramid(context: &SurfaceContext, size: [u32; 2]) -> Result<(Table, Vec<Job>), Error> {
    const BLOCK_BYTES: u64 = 32;
    /// It keeps the largest map's pyramid under 12 MiB, and its table under twice that.
    const MOST_BLOCKS: u32 = 1 << 18;
    let blocks = |level: u32| (size[0] >> level).max(1).saturating_mul((size[1] >> level).max(1));
    let first_with = |most| (2..18).find(|&level| blocks(level) <= most).unwrap_or(17);
    let (base, top) = (first_with(MOST_BLOCKS), first_with(1));
    let start = |level: u32| (base..level).map(blocks).sum::<u32>();
    let head: Vec<_> = [base, top].into_iter().chain((0..18).map(start)).collect();

    let (head_bytes, block_bytes) = (size_of_val(&head[..]) as u64, BLOCK_BYTES * u64::from(start(top + 1)));
    let pyramid = context.storage("map pyramid", head_bytes + block_bytes, wgpu::BufferUsages::empty())?;
    context.write(&pyramid, 0, &head);
    let job = |level| {
        let number = context.uniform("pyramid level", 16);
        context.write(&number, 0, &[level; 4]);
        let group = context.group("map pyramid", &[Bind::Write(&pyramid), Bind::Uniform(&number)]);
        let module = Module::of("surface/relief/survey.wgsl").with("MAP_REPEATS", true);
        let entry = if level == base { "survey_cells" } else { "survey_blocks" };
        Job::on_surface(Step::Survey(level), module, entry, &group, blocks(level))
    };
    let table = Table::new(context, "map pyramid", 0, head_bytes + 2 * block_bytes)?;
    table.write(context, &head);
    let group = context.group("map pyramid's table", &[Bind::Read(&pyramid), Bind::Image(&table.view)]);
    let module = Module::of("surface/relief/squares.wgsl");
    let copy = Job::on_surface(Step::CopySurvey, module, "copy_pyramid", &group, start(top + 1));
    Ok((table, (base..=top).map(job).chain([copy]).collect()))
}
