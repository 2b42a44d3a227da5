//! A Catmull–Clark subdivision surface.
//!
//! Over each face it is a few bicubic Bézier *leaves*, which get smaller toward irregular vertices and creases. A
//! kernel blends their points from the cage's whenever that moves, and a vertex walks a small tree to its leaf.

mod cage;
mod joints;
mod records;
mod ring;
mod template;
mod topology;
mod tree;

pub use cage::{Borders, LinearUvs, SubdivisionCage, SubdivisionRules};

use self::cage::KeptCage;
use self::records::{Records, Templates};
use super::displacement::{Displacement, MAP};
use super::{Body, Built, Dicing, Form, Outline};
use crate::linker::Module;
use crate::surface::backlog::Backlog;
use crate::surface::bindings::Bind;
use crate::surface::input::{Input, Job, Step};
use crate::surface::table::Table;
use crate::surface::{Data, Kernel, SurfaceContext};
use crate::{Domain, Error};

const POINTS: &str = "cage points";

/// As in `leaf_texels.wgsl`.
const ITEMS_A_LEAF: u32 = 13;
const LEAVES_A_ROW: u32 = 128;

/// A module that reads Bézier patches, made to read leaves.
fn with_leaves(root: &'static str) -> Module {
    Module::of(root).and("surface/subdivision/rows.wgsl")
}

struct Limit {
    cage: KeptCage,
    templates: Templates,
    /// The cage's, and then its texture coordinates.
    points: Table,
    input: Input,
    displacement: Displacement,
    sheets: Sheets,
}

/// What depends on the creases.
struct Sheets {
    records: Table,
    leaves: Table,
    gauges: Table,
    /// What must follow each pose.
    posing: [Job; 2],
}

impl Sheets {
    fn new(
        context: &SurfaceContext,
        made: &Records,
        points: &Table,
        displacement: &Displacement,
        backlog: &mut Backlog,
    ) -> Result<Self, Error> {
        let records = Table::new(context, "cage records", 0, size_of_val(&made.texels[..]) as u64)?;
        records.write(context, &made.texels);
        let items = u64::from(ITEMS_A_LEAF) * u64::from(made.leaves[0] + made.leaves[1]);
        let leaves = Table::in_rows_of(context, "cage leaves", items, ITEMS_A_LEAF * LEAVES_A_ROW)?;
        let gauges = Table::new(context, "cage gauges", 0, 32 * u64::from(made.leaves[0]))?;
        let gauged = context.uniform("cage gauges", 16);
        context.write(&gauged, 0, &[made.leaves[0]; 4]);

        let blend = |step, first: u32, count: u32| {
            let range = context.uniform("cage leaves", 16);
            context.write(&range, 0, &[made.first_leaf, first, count, 0]);
            let mut bindings = [Bind::Nothing; 8];
            bindings[..2].copy_from_slice(&[Bind::Image(&leaves.view), Bind::Uniform(&range)]);
            bindings[6..].copy_from_slice(&[Bind::Table(&records), Bind::Table(points)]);
            let module = Module::of("surface/subdivision/pose.wgsl");
            let kernel = Kernel { label: "blend leaves".to_owned(), module, entry: "blend_leaves" };
            Job { step, kernel, target: Some(context.group("cage pose", &bindings)), source: None, threads: count }
        };
        let gauge = Job::on_surface(
            Step::Gauge,
            displacement.specialise(with_leaves("surface/subdivision/gauge.wgsl")),
            "gauge_leaves",
            &context.group("cage gauges", &[Bind::Image(&gauges.view), Bind::Uniform(&gauged)]),
            made.leaves[0],
        );
        let posing = [blend(Step::BlendPoints, 0, made.leaves[0]), gauge];
        backlog.add(posing.clone().into_iter().chain([blend(Step::BlendUvs, made.leaves[0], made.leaves[1])]));
        Ok(Self { records, leaves, gauges, posing })
    }
}

impl SubdivisionCage<'_> {
    pub(in crate::surface::shapes) fn build(
        self,
        context: &SurfaceContext,
        _: &wgpu::Buffer,
        backlog: &mut Backlog,
    ) -> Built {
        if self.displacement.is_some() && self.uvs.is_none() {
            return Err(Error::Unusable { what: MAP, problem: "the cage has no uvs to lay it by; call with_uvs" });
        }
        let mut templates = Templates::new();
        let made = Records::new(&self, &mut templates)?;
        let displacement = Displacement::new(context, self.displacement, backlog)?;
        let uvs = self.uvs.map_or(&[][..], |uvs| uvs.0).iter().map(|&[u, v]| [u, v, 0.0, 0.0]);
        let all: Vec<_> = self.positions.iter().map(|&[x, y, z]| [x, y, z, 0.0]).chain(uvs).collect();
        let points = Table::new(context, POINTS, 0, size_of_val(&all[..]) as u64)?;
        points.write(context, &all);
        let sheets = Sheets::new(context, &made, &points, &displacement, backlog)?;

        let module = displacement
            .specialise(with_leaves("surface/subdivision/shape.wgsl"))
            .with("BY_CORNERS", made.is_by_corners)
            .with("HAS_UVS", self.uvs.is_some())
            .with("HAS_POLES", true)
            .with("SMOOTH_EVEN_QUADS", !displacement.exists);
        let outline = Outline {
            name: "cage",
            domain: Domain::Quad,
            form: Form {
                size: displacement.size,
                patches: made.patches,
                first_leaf: made.first_leaf,
                ..Form::default()
            },
            module,
            factors: "surface/subdivision/factors.wgsl",
            error: "surface/subdivision/error.wgsl",
            measures: false,
            drops_backs: !displacement.exists,
            dicing: if displacement.exists { Dicing::Displaced } else { Dicing::Graded },
        };
        let input = points.input(context, self.positions.len());
        Ok((outline, Box::new(Limit { cage: KeptCage::new(&self), templates, points, input, displacement, sheets })))
    }
}

impl Body for Limit {
    fn resources(&self) -> Vec<Bind<'_>> {
        let tables = [&self.sheets.leaves, &self.sheets.records, &self.points].map(Bind::Table);
        [&[Bind::Texture(&self.displacement.map.view)][..], &tables].concat()
    }

    fn gauges(&self) -> Bind<'_> {
        Bind::Table(&self.sheets.gauges)
    }

    fn set_creases(
        &mut self,
        context: &SurfaceContext,
        creases: &[([u32; 2], f32)],
        form: &mut Form,
        backlog: &mut Backlog,
    ) -> Result<(), Error> {
        let made = Records::new(&self.cage.with_creases(creases), &mut self.templates)?;
        if made.patches != form.patches {
            return Err(Error::Unusable { what: "creases", problem: "they would change which faces are drawn" });
        }
        self.sheets = Sheets::new(context, &made, &self.points, &self.displacement, backlog)?;
        form.first_leaf = made.first_leaf;
        Ok(())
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
        points.check_count(POINTS, self.cage.positions.len())?;
        backlog.add([self.input.take(context, points, self.cage.positions.len())?]);
        backlog.add(self.sheets.posing.clone());
        Ok(())
    }
}
