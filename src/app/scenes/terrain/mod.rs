//! Terrain: a height map of any size, whole or streamed, under the sun.

mod continent;
mod exporting;
mod land;
mod mountains;
mod reading;
#[cfg(test)]
mod reading_tests;
mod starting;
mod streamed;
mod whole;

use anyhow::Result;
use bytemuck::{Pod, Zeroable};
use glam::{DVec3, Mat4, Vec2, Vec3, Vec3Swizzles};
use patchwave::Ray;
use wgpu::Face;

use super::footing::Footing;
use super::{
    Content, Controls, FileKind, Pointer, SUN_AZIMUTH, SUN_ELEVATION, SceneInfo, Viewpoint, framing, movable_sun,
    printing,
};
use crate::formats::model::Placement;
use crate::formats::{Mesh, height_map};
use crate::render::{CASCADES, Context, Drawing, Frame, Shadows, Surface};
use crate::settings::common::{self, MORPH, Steering};
use crate::settings::{Kind, Setting, Settings, choices};
use land::Land;
use reading::FILE;
use starting::{Generated, LAND};
use whole::Whole;

pub const INFO: SceneInfo = SceneInfo {
    name: "terrain",
    about: "Drop your own height map on the window. Fly with W A S D, colour by level, and compare detail by distance and by error. \
            Under View, show the shadow cascades. Land has a continent, a thousand kilometres across.",
    passes: "A Sobel pass, once; factors and tessellation; three shadow cascades and the picture, all from that one tessellation.",
    hint: "W A S D: fly  ·  Home: back",
    settings: &[
        FILE,
        LAND,
        EXAGGERATION,
        SURFACE_BY,
        SNOW_LINE,
        CONTOUR_INTERVAL,
        SHADED_RELIEF,
        SUN_AZIMUTH.default("215"),
        SUN_ELEVATION.default("22"),
        HAZE,
        MORPH,
        CASCADES,
        common::OCCLUSION,
        reading::SPACING,
        reading::GROUND_UNIT,
        reading::HEIGHT_UNIT,
        reading::ENCODING,
        reading::CHANNEL,
        reading::RAW_SIZE,
        reading::BITS,
        reading::BYTE_ORDER,
        reading::SIGN,
        reading::NO_DATA,
        reading::VOIDS,
        reading::MAX_SIZE,
        reading::REGION,
        reading::STREAM,
        streamed::TILE_POOL,
        exporting::SOLID,
        printing::PRINT_SIZE,
        printing::PRINT_TOLERANCE,
        exporting::PRINT_BASE,
        common::INTENSITY.help("How fast the camera tours the land, until you take it over"),
        common::FACTOR.in_software("25"),
        common::ERROR.default_when(&[(Generated::Continent.chosen(), "1.5")]).in_software("3"),
        common::CAMERA.default_when(&[(Generated::Continent.chosen(), Steering::Fly.word())]),
        common::CAPACITY.default("32"),
        common::STEPS.default("0"),
    ],
    picture: None,
    file: Some(FileKind { setting: FILE, recognises: height_map::is_height_map, describe: starting::describe }),
    prepare: starting::prepare,
};

const EXAGGERATION: Setting =
    Setting::new("exaggeration", "Exaggeration", Kind::logarithmic(0.1, 20.0), "1").help("Multiplies every height");
choices!(enum Cover for "cover" { Auto = "auto", Slope = "slope", Height = "height", Contours = "contours" });
const SURFACE_BY: Setting = Cover::Auto
    .setting("Cover by")
    .help("Grass, cliff and snow by slope or by height; or a map's tints and contours, which auto gives to low land");
const CONTOUR_INTERVAL: Setting = Setting::new("contour_interval", "Interval", Kind::logarithmic(0.0, 100_000.0), "0")
    .help("Between contours, in the heights' unit; 0 picks a round number");
const SHADED_RELIEF: Setting = Setting::new("shaded_relief", "Shaded relief", Kind::Flag, "true")
    .help("Light a file's gentle slopes as if they were steeper, so that they can be read");
const SNOW_LINE: Setting = Setting::new("snow_line", "Snow line", Kind::linear(0.0, 1.2), "0.52")
    .help("As a share of the way from the lowest point to the highest");
const HAZE: Setting = Setting::new("haze", "Haze", Kind::linear(0.0, 4.0), "1").help("How thick the air is");

/// `Land` in `land.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Uniform {
    cells: Vec2,
    spacing: Vec2,
    lowest: f32,
    highest: f32,
    exaggeration: f32,
    cover: u32,
    snow_line: f32,
    haze: f32,
    lake_level: f32,
    contour_interval: f32,
    slope_gain: f32,
    shading_gain: f32,
    east: Vec2,
    origin: Vec3,
    grain: f32,
}

enum Ground {
    Whole(Whole),
    Streamed,
    /// With its first view.
    Continent((Vec3, Vec3)),
}

struct Terrain {
    land: Land,
    ground: Ground,
    exaggeration: f32,
    /// The point that the last frame took for zero, from the land's centre.
    origin: DVec3,
    is_from_file: bool,
    uniform: wgpu::Buffer,
    surface: Surface,
    shadows: Shadows,
    footing: Footing,
}

impl Terrain {
    /// `lay_out` is given the land's uniform.
    fn new(
        context: &Context,
        settings: &Settings,
        land: Land,
        lay_out: impl FnOnce(&Land, &wgpu::Buffer) -> Result<(Ground, Surface)>,
    ) -> Result<Self> {
        let (uniform, exaggeration) = (context.gpu.uniform::<Uniform>("land"), settings.number(&EXAGGERATION));
        let (ground, surface) = lay_out(&land, &uniform)?;
        let shadows = Shadows::new(&context.gpu, land.bounds(exaggeration), 2.6);
        let (is_from_file, footing) = (settings.path(&FILE).is_some(), Footing::new(context));
        Ok(Self { land, ground, exaggeration, origin: DVec3::ZERO, is_from_file, uniform, surface, shadows, footing })
    }

    /// A height that is sure to clear the land at (x, z). Unlike a query's answer, it is known at once.
    fn clearance(&self, place: Vec2) -> Option<f32> {
        let place = self.land.on_map(self.origin + DVec3::new(place.x.into(), 0.0, place.y.into()));
        let height = match &self.ground {
            Ground::Whole(whole) => whole.clearance(&self.land, place.as_vec2()),
            _ => self.surface.tile_height(place),
        };
        height.map(|height| height * self.exaggeration + self.land.spacing.max_element() - self.origin.y as f32)
    }

    /// Over the whole of a small map, and around the eye on a large one.
    fn fit_shadows(&mut self, eye: Vec3) {
        let bounds = self.land.bounds(self.exaggeration).map(|corner| corner - self.origin.as_vec3());
        self.shadows.bounds = bounds;
        if self.origin_step().is_some() {
            let above = eye.y - self.clearance(eye.xz()).unwrap_or(bounds[0].y);
            let away = above.max(eye.distance(eye.clamp(bounds[0], bounds[1])));
            self.shadows.surround(eye, (4.0 * away).max(256.0 * self.land.spacing.max_element()));
        }
    }

    fn culls_faces(&self, settings: &Settings) -> bool {
        settings.flag(&common::CULL) && self.surface.holes.is_none()
    }

    fn cover(&self, settings: &Settings) -> Cover {
        let asks_for_snow = SNOW_LINE.default.parse() != Ok(settings.number(&SNOW_LINE));
        match settings.choice() {
            Cover::Auto if self.land.is_gentle && !asks_for_snow => Cover::Contours,
            Cover::Auto => Cover::Slope,
            chosen => chosen,
        }
    }

    /// What makes the land's slopes, at this `exaggeration`, steep enough to read.
    fn gain(&self, exaggeration: f32) -> f32 {
        let is_wanted = self.is_from_file && self.land.typical_slope > 0.0;
        if is_wanted { (0.25 / (self.land.typical_slope * exaggeration)).clamp(1.0, 300.0) } else { 1.0 }
    }
}

/// The first of 1, 2, 5, 10, 20, … or of their tenths that is at least `least`.
fn round_number(least: f32) -> f32 {
    let power = 10f32.powf(least.max(1e-20).log10().floor());
    [1.0, 2.0, 5.0].into_iter().find(|digit| digit * power >= least).unwrap_or(10.0) * power
}

impl Content for Terrain {
    fn sun(&self, settings: &Settings) -> Option<Vec3> {
        Some(movable_sun(settings))
    }

    fn shadow_floor(&self) -> Option<f32> {
        Some(self.land.lowest * self.exaggeration)
    }

    fn simulate(&mut self, frame: &mut Frame, _: u32) {
        let settings = frame.settings;
        if self.exaggeration != settings.number(&EXAGGERATION) {
            self.footing.forget();
        }
        (self.exaggeration, self.origin) = (settings.number(&EXAGGERATION), settings.origin - self.land.centre);
        self.fit_shadows(frame.camera.eye);
        let (land, length) = (&self.land, (self.land.cells() * self.land.spacing).max_element());
        let uniform = Uniform {
            cells: land.cells(),
            spacing: land.spacing,
            lowest: land.lowest,
            highest: land.highest,
            exaggeration: self.exaggeration,
            cover: self.cover(settings) as u32,
            snow_line: settings.number(&SNOW_LINE),
            haze: settings.number(&HAZE),
            lake_level: land.lake_level,
            contour_interval: match settings.number(&CONTOUR_INTERVAL) {
                0.0 => round_number((land.highest - land.lowest) / 24.0),
                given => given,
            },
            slope_gain: self.gain(1.0),
            shading_gain: if settings.flag(&SHADED_RELIEF) { self.gain(self.exaggeration) } else { 1.0 },
            east: (land.turn * DVec3::X).as_vec3().xz(),
            origin: self.origin.as_vec3(),
            grain: if self.origin_step().is_some() { length.min(2048.0 * land.spacing.max_element()) } else { length },
        };
        frame.context.gpu.write(&self.uniform, &uniform);
        let stretch = Mat4::from_quat(land.turn.as_quat()) * Mat4::from_scale(Vec3::ONE.with_y(self.exaggeration));
        self.surface
            .change(&frame.context.gpu, |world, shape| world.set_transforms(shape, &[stretch.to_cols_array_2d()]));
        // The library keeps a streamed map's heights on the CPU too, and answers for those at once.
        if matches!(self.ground, Ground::Whole(_)) {
            self.footing.follow(&mut self.surface, frame, |eye| Ray::height_at(eye.x, eye.z));
        }
        // Only from beside the map or from under it can the land's back be seen.
        let eye = frame.camera.eye;
        let is_above = self.clearance(eye.xz()).is_some_and(|lowest| eye.y >= lowest);
        self.surface.hidden_faces = (self.culls_faces(settings) && is_above).then_some(Face::Back);
        self.surface.margin = if settings.is_plain() { 0.0 } else { self.shadows.reach() };
    }

    fn surfaces(&mut self) -> &mut [Surface] {
        std::slice::from_mut(&mut self.surface)
    }

    fn draw(&mut self, frame: &mut Frame) {
        if let Ground::Whole(whole) = &mut self.ground
            && !frame.is_plain()
        {
            whole.make_slopes(frame);
        }
        // A ray that is stopped on its way to a point above the land has come out through a slope that faces away
        // from the sun. Those slopes are the fewer by far, and cast all the shadows, unless the land has holes.
        let culls = self.culls_faces(frame.settings);
        self.shadows.cast(frame, |pass, view| self.surface.draw_depth(pass, view, culls.then_some(Face::Front)));
        frame.render("terrain", |pass| {
            self.surface.draw_with(pass, &self.surface.drawing(pass.settings), &[&self.shadows.group]);
            if !pass.is_plain() {
                let beyond = match self.ground {
                    Ground::Continent(_) => Drawing::backdrop("open sea", "scenes/terrain/air.wgsl", "sea_and_sky"),
                    // A pipeline is kept by its label too, and a whole map has another bind group than a streamed one.
                    Ground::Whole(_) => {
                        Drawing::backdrop("beyond the map", "scenes/terrain/distance.wgsl", "beyond_the_map")
                    }
                    _ => Drawing::backdrop("beyond the tiles", "scenes/terrain/distance.wgsl", "beyond_the_map"),
                };
                pass.draw(&beyond, &[&self.surface.group], 3, 1);
            }
            self.shadows.show_maps(pass);
        });
    }

    /// A streamed map has only its own corners.
    fn cage(&self, _: &Context, _: &Settings) -> Result<Vec<Vec3>> {
        let corners = match &self.ground {
            Ground::Whole(whole) => whole.corners.clone(),
            _ => Vec::from([Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(|share| {
                let corner = self.land.point(share * self.land.cells(), self.land.lowest);
                corner.with_y(self.surface.tile_height(self.land.on_map(corner.into())).unwrap_or(corner.y))
            })),
        };
        Ok(corners.iter().map(|corner| corner.with_y(corner.y * self.exaggeration)).collect())
    }

    fn placement(&self) -> Placement {
        Placement { origin: self.land.centre, ..Placement::default() }
    }

    fn unit(&self, settings: &Settings) -> f64 {
        if settings.number(&printing::PRINT_SIZE) > 0.0 { 0.001 } else { self.land.unit.unwrap_or(1.0) }
    }

    fn export_tolerance(&self, settings: &Settings) -> Option<f32> {
        let scale = exporting::print_scale(&self.land, settings)?;
        Some(printing::tolerance(settings, scale, settings.number(&EXAGGERATION)))
    }

    fn finish_export(&self, mesh: &mut Mesh, settings: &Settings) -> Result<()> {
        let land = &self.land;
        match &self.ground {
            Ground::Whole(whole) => {
                whole.emptiness.iter().for_each(|empty| exporting::cut_to_outline(mesh, land, empty))
            }
            _ => exporting::keep_land(mesh, land, |place| !land.has_holes || self.surface.tile_height(place).is_some()),
        }
        let is_centred = !land.has_holes && mesh.origin == land.centre;
        exporting::finish(mesh, (land, is_centred), self.exaggeration, settings)
    }
}

impl Viewpoint for Terrain {
    fn home(&self) -> (Vec3, Vec3) {
        let [low, high] = self.land.bounds(self.exaggeration);
        if let Ground::Continent((eye, target)) = self.ground {
            return (eye.with_y(eye.y * self.exaggeration), target.with_y(target.y * self.exaggeration));
        } else if self.is_from_file {
            let bounds = self.land.turned(self.land.bounds_of_land(self.exaggeration));
            return framing::whole(bounds, Vec3::new(0.0, 0.8, 0.6));
        }
        let length = (high - low).max_element();
        // South of the middle and above every peak, so north is up the screen and the tour hits nothing.
        (Vec3::new(0.0, high.y + 0.03 * length, 0.5 * length), Vec3::new(0.0, low.y + 0.3 * (high.y - low.y), 0.0))
    }

    fn origin_step(&self) -> Option<f64> {
        let step = (512.0 * f64::from(self.land.spacing.max_element())).log2().ceil().exp2();
        (!matches!(self.ground, Ground::Whole(_))).then_some(step)
    }

    fn lowest_flight(&self, place: Vec2) -> Option<f32> {
        let spacing = self.land.spacing.max_element();
        self.footing.height_near(place, spacing).map(|ground| ground + spacing).or_else(|| self.clearance(place))
    }

    fn tours(&self) -> bool {
        !matches!(self.ground, Ground::Continent(_))
    }
}

impl Pointer for Terrain {}

impl Controls for Terrain {
    fn unused_settings(&self) -> &'static [Setting] {
        use common::{DETAIL, FACTOR, INTENSITY, PARTITION};
        match self.ground {
            Ground::Whole(_) => &[streamed::TILE_POOL],
            Ground::Streamed => &[DETAIL, FACTOR, PARTITION, MORPH],
            Ground::Continent(_) => {
                &[DETAIL, FACTOR, PARTITION, MORPH, INTENSITY, SURFACE_BY, CONTOUR_INTERVAL, SHADED_RELIEF]
            }
        }
    }
}
