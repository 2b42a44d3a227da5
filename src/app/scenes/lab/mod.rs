//! The lab: one patch's pattern, one patch's surface, and the basis functions behind it.

mod knots;
mod labels;
mod plots;
mod splitting;

use anyhow::Result;
use bytemuck::{Pod, Zeroable};
use glam::{Vec3, Vec4};
use patchwave::{Domain, PatchFactors};

use super::{Builder, Canvas, Content, Controls, Pointer, STEPS_PER_SECOND, SceneInfo, Viewpoint};
use crate::formats::Progress;
use crate::render::{Appearance, Bind, Context, Drawing, Frame, OwnShape, Surface};
use crate::settings::common::{self, INTENSITY, PARTITION, Partitioning, PatchDomain, Rule};
use crate::settings::{Condition, Kind, Section, Setting, Settings, Usage, choices};

pub const INFO: SceneInfo = SceneInfo {
    name: "lab",
    about: "Move one edge factor and watch only that edge change; then sweep in each partition. \
            Under Show, drag a patch's control points or a curve's, or see how a patch is split past 64.",
    passes: "The factor kernel, the tessellator, and one render pass; labels and plots are drawn with the panel.",
    hint: "Drag: a control point, or orbit",
    settings: &[
        SHOW,
        DOMAIN,
        PARTITION.default(Partitioning::FractionalOdd.word()).section(Section::Scene),
        E0,
        E1,
        E2,
        E3,
        I0,
        I1,
        SWEEP,
        BASIS,
        AT_U,
        AT_V,
        POINTS,
        SPACING,
        KNOTS,
        DEGREE,
        DERIVATIVES,
        HEIGHTS,
        common::FACTOR.help("In the surface view: how fast detail falls with distance").default("2"),
        common::DETAIL.default_when(&[(Show::Splitting.chosen(), Rule::Error.word())]),
        common::ERROR.default_when(&[(Show::Splitting.chosen(), "2")]),
        only_in(Show::Splitting, splitting::MOST_PIECES),
        INTENSITY.help("How fast the factors sweep"),
        common::WIREFRAME.help("Draw the triangles over the surface; the pattern always shows them"),
    ],
    picture: None,
    file: None,
    prepare,
};

const fn only_in(view: Show, setting: Setting) -> Setting {
    setting.shown_when(view.chosen())
}

const fn factor(name: &'static str, label: &'static str, default: &'static str) -> Setting {
    let kind = Kind::linear(0.0, 64.0);
    only_in(
        Show::Pattern,
        Setting::new(name, label, kind, default).help("Segments on this side; an edge of 0 drops the patch"),
    )
}

choices!(enum Show for "show" { Pattern = "pattern", Surface = "surface", Basis = "basis", Splitting = "splitting" });
const SHOW: Setting = Show::Pattern
    .setting("Show")
    .help("A flat pattern, a patch in 3D, plots of the basis functions, or a patch split into pieces")
    .rebuilds();
const DOMAIN: Setting = PatchDomain::Quad
    .setting("Domain")
    .help("The patch's parameter space; isolines are not split")
    .shown_when(Condition::Either(&[Show::Pattern.chosen(), Show::Splitting.chosen()]))
    .rebuilds();
const E0: Setting = factor("e0", "Edge e0", "3");
const E1: Setting = factor("e1", "Edge e1", "6.2");
const E2: Setting = factor("e2", "Edge e2", "13");
const E3: Setting = factor("e3", "Edge e3", "9");
const I0: Setting = factor("i0", "Inside i0", "8.4");
const I1: Setting = factor("i1", "Inside i1", "7");
choices!(enum Sweep for "sweep" {
    None = "none",
    All = "all",
    Edges = "edges",
    Inside = "inside",
    E0 = "e0",
    E1 = "e1",
    E2 = "e2",
    E3 = "e3",
    I0 = "i0",
    I1 = "i1",
});
const SWEEP: Setting = only_in(
    Show::Pattern,
    Sweep::None.setting("Sweep").help("Run these factors from 1 up to twice their setting and back"),
);

choices!(enum LabBasis for "basis" {
    Quadratic = "quadratic",
    Cubic = "cubic",
    Bezier = "bezier",
    Bilinear = "bilinear",
});
const BASIS: Setting = only_in(
    Show::Surface,
    LabBasis::Quadratic
        .setting("Basis")
        .help("The quadratic or cubic B-spline, the bicubic Bézier patch, or the flat middle cell"),
);
const AT_U: Setting = only_in(
    Show::Surface,
    Setting::new("u", "Arrows at u", Kind::linear(0.0, 1.0), "0.55").help("Where the tangents are drawn"),
);
const AT_V: Setting = only_in(
    Show::Surface,
    Setting::new("v", "Arrows at v", Kind::linear(0.0, 1.0), "0.45").help("Where the tangents are drawn"),
);
const POINTS: Setting = Setting::new(
    "points",
    "Points",
    Kind::Numbers { shape: "X,Y,Z for each of 16 points", count: (48, 48), limit: 100.0 },
    "-1.3,-0.5,1.3, -0.65,-0.2,1.3, 0.65,-0.55,1.3, 1.3,-0.4,1.3, \
     -1.3,-0.4,0.65, -0.65,0.45,0.65, 0.65,-0.3,0.65, 1.3,-0.1,0.65, \
     -1.3,-0.1,-0.65, -0.65,0.1,-0.65, 0.65,0.7,-0.65, 1.3,-0.2,-0.65, \
     -1.3,0,-1.3, -0.65,0.4,-1.3, 0.65,0.1,-1.3, 1.3,-0.1,-1.3",
)
.help("The surface's control points, at 4j + i")
.section(Section::Elsewhere);

choices!(enum KnotSpacing for "spacing" { Uneven = "uneven", Unit = "unit" });
const SPACING: Setting =
    only_in(Show::Basis, KnotSpacing::Uneven.setting("Knots").help("The knots below, or as many that are one apart"));
const KNOTS: Setting = only_in(
    Show::Basis,
    Setting::new(
        "knots",
        "Uneven knots",
        Kind::Numbers { shape: "6 to 32 rising numbers", count: (6, 32), limit: 1e6 },
        "-15,-13,-11.5,-7,-5,-1,3,4,4.5,5.5,7,9.5,13,15",
    )
    .help("Where the polynomial pieces join; a knot may repeat")
    .rebuilds(),
);
const DEGREE: Setting = only_in(
    Show::Basis,
    Setting::new("degree", "Curve degree", Kind::whole(0, 2), "2").help("The degree of the curve through the points"),
);
const DERIVATIVES: Setting = only_in(
    Show::Basis,
    Setting::new("derivatives", "Derivatives", Kind::Flag, "true").help("Plot each function's slope beside it"),
);
const HEIGHTS: Setting = Setting::new(
    "heights",
    "Heights",
    Kind::Numbers { shape: "up to 32 heights", count: (1, 32), limit: 1.0 },
    "-0.3,0.6,0.8,-0.6,-0.2,0.7,-0.5,0.3,0.9,-0.7,0.1,0.5,-0.4",
)
.help("The curve's control points; any that are missing are 0")
.section(Section::Elsewhere);

/// `Lab` in `shaders/scenes/lab/patch.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Uniform {
    points: [Vec4; 16],
    factors: PatchFactors,
    show: u32,
    basis: u32,
    is_tri: u32,
    padding: u32,
}

struct Lab {
    show: Show,
    uniform: wgpu::Buffer,
    surface: Surface,
    /// How far through its cycle the sweep is, in turns.
    sweep_phase: f32,
}

fn prepare(settings: &Settings, _: &Progress) -> Result<Builder> {
    let knots = settings.numbers(&KNOTS);
    if !knots.is_sorted() || knots.first() == knots.last() {
        return Err(Usage("knots must rise from the first to the last".to_owned()).into());
    }
    if settings.is(Show::Splitting) {
        return Ok(Box::new(|context, settings| Ok(Box::new(splitting::Splitting::new(context, settings)?))));
    }
    Ok(Box::new(|context, settings| Ok(Box::new(Lab::new(context, settings)?))))
}

fn points(settings: &Settings) -> [[f32; 3]; 16] {
    settings.numbers(&POINTS).as_chunks().0.try_into().unwrap_or_default()
}

impl Lab {
    fn new(context: &Context, settings: &Settings) -> Result<Self> {
        let show = settings.choice();
        let domain = if show == Show::Pattern { settings.choice::<PatchDomain>().into() } else { Domain::Quad };
        let appearance = Appearance { name: "lab", shading: "scenes/lab/shading.wgsl" };
        let uniform = context.gpu.uniform::<Uniform>("lab");
        let group = context.gpu.group("lab", &[Bind::Uniform(&uniform)]);
        Ok(Self {
            show,
            surface: Surface::own(
                context,
                settings,
                OwnShape::new(domain, "scenes/lab/patch.wgsl", 1),
                appearance,
                group,
            )?,
            uniform,
            sweep_phase: 0.0,
        })
    }

    /// The factors that were set, with the sweep applied.
    fn factors(&self, settings: &Settings) -> PatchFactors {
        let swept = 0.5 - 0.5 * (std::f32::consts::TAU * self.sweep_phase).cos();
        let value = |(setting, alone): (Setting, Sweep), family| {
            let set = settings.number(&setting);
            let is_swept = [Sweep::All, family, alone].contains(&settings.choice());
            if is_swept { 1.0 + swept * ((2.0 * set).clamp(1.0, 64.0) - 1.0) } else { set }
        };
        PatchFactors::new(
            [(E0, Sweep::E0), (E1, Sweep::E1), (E2, Sweep::E2), (E3, Sweep::E3)].map(|edge| value(edge, Sweep::Edges)),
            [(I0, Sweep::I0), (I1, Sweep::I1)].map(|inside| value(inside, Sweep::Inside)),
        )
    }

    /// wgpu's points and lines are one pixel wide, so they are drawn again a little to each side.
    fn draw_thick(&self, pass: &mut crate::render::RenderPass, size: [u32; 2], drawing: &Drawing, radius: f32) {
        let reach = radius as i32;
        for (x, y) in (-reach..=reach).flat_map(|x| (-reach..=reach).map(move |y| (x as f32, y as f32))) {
            if x.hypot(y) <= radius {
                pass.raw.set_viewport(x, y, size[0] as f32, size[1] as f32, 0.0, 1.0);
                self.surface.draw_with(pass, drawing, &[]);
            }
        }
    }
}

impl Content for Lab {
    fn simulate(&mut self, frame: &mut Frame, steps: u32) {
        let settings = frame.settings;
        self.sweep_phase =
            (self.sweep_phase + steps as f32 / STEPS_PER_SECOND * settings.number(&INTENSITY) / 256.0).fract();
        let uniform = Uniform {
            points: points(settings).map(|point| Vec3::from(point).extend(1.0)),
            factors: self.factors(settings),
            show: self.show as u32,
            basis: settings.choice::<LabBasis>() as u32,
            is_tri: (self.surface.domain() == Domain::Tri).into(),
            padding: 0,
        };
        frame.context.gpu.write(&self.uniform, &uniform);
    }

    fn surfaces(&mut self) -> &mut [Surface] {
        std::slice::from_mut(&mut self.surface)
    }

    fn draw(&mut self, frame: &mut Frame) {
        let size = frame.targets.size;
        let weight = (size[1] as f32 / 720.0).min(2.0);
        frame.render("lab", |pass| {
            if !pass.is_plain() {
                pass.draw(&Drawing::backdrop("lab backdrop", "scenes/lab/backdrop.wgsl", "backdrop"), &[], 3, 1);
            }
            if self.show != Show::Pattern {
                return self.surface.draw(pass);
            }
            let indexed = self.surface.drawing_as(pass.settings, false);
            if self.surface.domain() == Domain::Isoline {
                self.draw_thick(pass, size, &indexed, weight);
            } else {
                self.surface.draw_with(pass, &self.surface.drawing_as(pass.settings, true), &[]);
            }
            // Dots would hide a fine pattern.
            let finest = self
                .factors(pass.settings)
                .edge
                .into_iter()
                .chain(self.factors(pass.settings).inside)
                .fold(1.0, f32::max);
            if !pass.is_plain() {
                let dots = Drawing {
                    vertex: crate::render::Shader { entry: "vertex_main", ..indexed.vertex },
                    fragment: Some("dot_fragment"),
                    topology: wgpu::PrimitiveTopology::PointList,
                    depth_compare: wgpu::CompareFunction::Always,
                    ..indexed
                };
                self.draw_thick(pass, size, &dots, weight * if finest > 24.0 { 1.0 } else { 2.9 });
            }
        });
    }

    fn cage(&self, _: &Context, settings: &Settings) -> Result<Vec<Vec3>> {
        let corners = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]];
        let domain = self.surface.domain();
        Ok(match self.show {
            Show::Pattern => corners[..if domain == Domain::Tri { 3 } else { 4 }]
                .iter()
                .map(|&uv| labels::on_pattern(domain, uv))
                .collect(),
            _ => points(settings).map(Vec3::from).to_vec(),
        })
    }
}

impl Viewpoint for Lab {
    fn home(&self) -> (Vec3, Vec3) {
        match self.show {
            Show::Surface => (Vec3::new(0.75, 1.9, 3.05), Vec3::new(-0.3, -0.35, 0.15)),
            _ => (Vec3::new(0.0, -0.03, 2.35), Vec3::new(0.0, -0.03, 0.0)),
        }
    }
}

impl Pointer for Lab {}

impl Controls for Lab {
    fn has_overlay(&self, _: &Settings) -> bool {
        true
    }

    fn overlay(&mut self, canvas: &mut Canvas, settings: &mut Settings) {
        match self.show {
            Show::Pattern => {
                let primitives = self.surface.statistics().map_or(0, |statistics| statistics.primitives);
                labels::pattern(canvas, self.surface.domain(), &self.factors(settings), primitives);
            }
            Show::Surface => labels::surface(canvas, settings),
            Show::Basis => plots::show(canvas, settings),
            Show::Splitting => {}
        }
    }
}
