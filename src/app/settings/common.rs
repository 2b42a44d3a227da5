//! The settings that every scene has.

use patchwave::{Domain, Partition};

use super::{Kind, Section, Setting, choices};

pub const FACTOR: Setting = Setting::new("factor", "Factor", Kind::logarithmic(0.1, 100.0), "10")
    .help("How fast detail falls with distance; larger is coarser")
    .section(Section::Lead);
pub const INTENSITY: Setting = Setting::new("intensity", "Intensity", Kind::linear(0.0, 100.0), "16")
    .help("How hard the scene is stirred")
    .section(Section::Lead);
pub const WIREFRAME: Setting = Setting::new("wireframe", "Wireframe", Kind::Flag, "false")
    .help("Draw the triangles over the surface, and in orange the pieces of a patch that was split")
    .section(Section::Lead);

choices!(pub enum Colouring for "colour" { Material = "material", Level = "level", Error = "error", Motion = "motion" });
pub const COLOUR: Setting = Colouring::Material
    .setting("Colour by")
    .help("Colour each patch by its level of detail, or each pixel by how far it is from the true surface, or by how it moves");
pub const PAUSED: Setting = Setting::new("paused", "Pause", Kind::Flag, "false")
    .help("Hold the window's simulation")
    .section(Section::Elsewhere);

choices!(pub enum Partitioning for "partition" {
    Pow2 = "pow2",
    Integer = "integer",
    FractionalEven = "fractional_even",
    FractionalOdd = "fractional_odd",
});
pub const PARTITION: Setting =
    Partitioning::Pow2.setting("Partition").help("How a factor becomes segments").section(Section::Detail);
choices!(pub enum Rule for "detail" { Distance = "distance", Error = "error", Uniform = "uniform" });
pub const DETAIL: Setting =
    Rule::Distance.setting("Detail by").help("The rule that picks the factors").section(Section::Detail);
pub const ERROR: Setting = Setting::new("error", "Error (px)", Kind::logarithmic(0.05, 50.0), "0.5")
    .help("With detail by error: how many pixels the mesh may stray from the true surface")
    .section(Section::Detail);
pub const LEVEL: Setting = Setting::new("level", "Level", Kind::logarithmic(1.0, 64.0), "8")
    .help("With uniform detail: the factor of every side")
    .section(Section::Detail)
    .shown_when(Rule::Uniform.chosen());
pub const BUDGET: Setting = Setting::new("budget", "Budget", Kind::whole(1, 2_000_000_000), "16000000")
    .help("The most triangles a frame; past it, everything coarsens evenly")
    .lifted("256000000")
    .section(Section::Detail);
pub const CAPACITY: Setting = Setting::new("capacity", "Capacity (MiB)", Kind::whole(1, 180), "56")
    .help("Memory for generated patterns; past it, everything coarsens evenly")
    .lifted("180")
    .section(Section::Detail)
    .rebuilds();
pub const GROW: Setting = Setting::new("grow", "Memory follows use", Kind::Flag, "true")
    .help("Take memory as frames need it, up to the capacity, rather than all at once")
    .section(Section::Detail)
    .rebuilds();
pub const MAX_PIECES: Setting = Setting::new("max_pieces", "Most pieces", Kind::whole(0, 65_536), "16384")
    .help("With detail by error: the most pieces to split patches into, where 64 segments are too few")
    .lifted("65536")
    .section(Section::Detail)
    .shown_when(Rule::Error.chosen())
    .rebuilds();
pub const CULL: Setting = Setting::new("cull", "Drop hidden patches", Kind::Flag, "true")
    .help("Drop the patches that are outside the view, and the backs of solid models and of land")
    .section(Section::Detail);
pub const DETAIL_CAMERA: Setting = Setting::new(
    "detail_camera",
    "Freeze detail camera",
    Kind::Numbers { shape: "the eye's X,Y,Z and the target's X,Y,Z", count: (6, 6), limit: 1e13 },
    "",
)
.help("Refine and cull for this camera, wherever the picture is taken from")
.section(Section::Elsewhere);

choices!(pub enum Look for "look" { Full = "full", Plain = "plain" });
pub const LOOK: Setting =
    Look::Full.setting("Look").help("Plain is one colour lit from above, on black").section(Section::View);
choices!(pub enum Samples for "samples" { Auto = "auto", One = "1", Four = "4" });
pub const SAMPLES: Setting = Samples::Auto
    .setting("Multisampling")
    .help("Samples a pixel in the full look; auto is 4, but 1 when colouring by error, or in a window on a software adapter")
    .section(Section::View);
choices!(pub enum Resolution for "resolution" { Auto = "auto", Full = "100", ThreeQuarters = "75", Half = "50" });
pub const RESOLUTION: Setting = Resolution::Auto
    .setting("Resolution")
    .help("The window's picture, as a percentage of its size; auto lowers it on a software adapter")
    .section(Section::View);
pub const VSYNC: Setting =
    Setting::new("vsync", "Vsync", Kind::Flag, "true").help("Wait for the display's refresh").section(Section::View);
pub const FULLSCREEN: Setting =
    Setting::new("fullscreen", "Full screen", Kind::Flag, "false").help("Fill the display").section(Section::View);
choices!(pub enum Steering for "camera" { Orbit = "orbit", Fly = "fly" });
pub const CAMERA: Setting = Steering::Orbit
    .setting("Camera")
    .help("Whether dragging circles the target or turns the head")
    .section(Section::View);
pub const FOV: Setting = Setting::new("fov", "Field of view", Kind::linear(1.0, 170.0), "60")
    .help("Vertical, in degrees")
    .section(Section::View);
pub const EYE: Setting = Setting::new("eye", "Eye", Kind::POINT, "")
    .help("Where the camera is, with y up; the scene chooses by default")
    .section(Section::View);
pub const TARGET: Setting = Setting::new("target", "Target", Kind::POINT, "")
    .help("What the camera looks at; the scene chooses by default")
    .section(Section::View);

pub const SIZE: Setting = Setting::new("size", "Size", Kind::Size { max: 8192.0 }, "1280x720")
    .help("The picture's size in pixels")
    .section(Section::Elsewhere);
pub const STEPS: Setting = Setting::new("steps", "Steps", Kind::whole(0, 100_000), "240")
    .help("Simulation steps before the first picture")
    .section(Section::Start);
pub const SEED: Setting = Setting::new("seed", "Seed", Kind::whole(0, (1 << 53) - 1), "0")
    .help("The same seed and options give the same picture")
    .section(Section::Start)
    .rebuilds();

pub const ALL: &[Setting] = &[
    FACTOR,
    INTENSITY,
    WIREFRAME,
    COLOUR,
    PAUSED,
    PARTITION,
    DETAIL,
    ERROR,
    LEVEL,
    BUDGET,
    CAPACITY,
    GROW,
    MAX_PIECES,
    CULL,
    DETAIL_CAMERA,
    LOOK,
    SAMPLES,
    RESOLUTION,
    VSYNC,
    FULLSCREEN,
    CAMERA,
    FOV,
    EYE,
    TARGET,
    SIZE,
    STEPS,
    SEED,
];

// Scenes that have these list them among their own.

pub const OCCLUSION: Setting = Setting::new("occlusion", "Occlusion culling", Kind::Flag, "true")
    .help("Drop what is hidden behind other things, before it is split")
    .section(Section::Detail);
pub const GRID: Setting =
    Setting::new("grid", "Grid", Kind::whole(4, 1024), "40").help("Control points a side").rebuilds();
pub const CONTROL_POINTS: Setting = Setting::new("control_points", "Show control points", Kind::Flag, "false")
    .help("Draw the points that shape the surface");
pub const MORPH: Setting = Setting::new("morph", "Morph between levels", Kind::Flag, "true")
    .help("In pow2, raise new vertices gradually so that nothing pops; an export always has true heights")
    .section(Section::Detail);
pub const DROP: Setting =
    Setting::new("drop", "First drop", Kind::Numbers { shape: "I,J,H", count: (3, 3), limit: 1024.0 }, "")
        .help("Agitate point (I, J) of the water by H metres in the first step")
        .section(Section::Start)
        .rebuilds();

/// The settings that have an option of their own on the command line, with their values' names.
pub const OPTIONS: &[(Setting, &str)] = &[
    (FACTOR, "F"),
    (INTENSITY, "I"),
    (WIREFRAME, ""),
    (GRID, "N"),
    (PARTITION, "P"),
    (DETAIL, "D"),
    (ERROR, "PIXELS"),
    (LEVEL, "L"),
    (BUDGET, "N"),
    (LOOK, "L"),
    (STEPS, "N"),
    (SEED, "S"),
    (DROP, "I,J,H"),
    (EYE, "X,Y,Z"),
    (TARGET, "X,Y,Z"),
    (FOV, "DEGREES"),
    (SIZE, "WxH"),
];

impl From<Partitioning> for Partition {
    fn from(chosen: Partitioning) -> Self {
        match chosen {
            Partitioning::Pow2 => Self::Pow2,
            Partitioning::Integer => Self::Integer,
            Partitioning::FractionalEven => Self::FractionalEven,
            Partitioning::FractionalOdd => Self::FractionalOdd,
        }
    }
}

choices!(pub enum PatchDomain for "domain" { Quad = "quad", Tri = "tri", Isoline = "isoline" });

impl From<PatchDomain> for Domain {
    fn from(chosen: PatchDomain) -> Self {
        match chosen {
            PatchDomain::Quad => Self::Quad,
            PatchDomain::Tri => Self::Tri,
            PatchDomain::Isoline => Self::Isoline,
        }
    }
}
