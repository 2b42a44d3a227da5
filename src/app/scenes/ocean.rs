//! The open sea: the library's ocean, with a buoy on it, a look, and splashes under the pointer.

use anyhow::Result;
use glam::{DVec2, Vec2, Vec3, Vec3Swizzles, Vec4};
use patchwave::{Detail, Hit, Output, Queries, Weather, World};

use super::picker::Picker;
use super::{
    Builder, Content, Controls, MAX_STEPS, Pointer, STEPS_PER_SECOND, SUN_AZIMUTH, SUN_ELEVATION, SceneInfo, Viewpoint,
    movable_sun,
};
use crate::formats::{Mesh, Progress};
use crate::render::{Appearance, Bind, Context, Drawing, Frame, Gpu, Group, Habits, Ray, Shader, Surface, detail};
use crate::settings::common::{self, Partitioning, Rule};
use crate::settings::{Condition, Kind, Section, Setting, Settings};

pub const INFO: SceneInfo = SceneInfo {
    name: "ocean",
    about: "Four patches reach the horizon. Turn Intensity up to a gale, show the Wireframe, and scroll from the crests to the clouds.",
    passes: "An FFT of three cascades of waves; their slopes and foam; height queries for the buoy; splitting and tessellation; one render pass.",
    hint: "Drag on near water: ripples",
    settings: &[
        WIND_DIRECTION,
        FETCH,
        SWELL,
        CHOPPINESS,
        SUN_AZIMUTH.default("14"),
        SUN_ELEVATION.default("15"),
        START_TIME,
        SPLASH,
        common::INTENSITY.help("The wind, from a calm to a gale: 2.25 m/s times the square root of this"),
        common::FACTOR.help("How fast detail falls with distance; moving it turns from detail by error to that"),
        common::DETAIL
            .default(Rule::Error.word())
            .default_when(&[(Condition::Moved(common::FACTOR.name), Rule::Distance.word())]),
        common::ERROR.default("1").in_software("6"),
        common::PARTITION.default(Partitioning::Integer.word()),
        common::MAX_PIECES.help("The most pieces to split the four patches into").default("32768"),
    ],
    picture: None,
    file: None,
    prepare,
};

const WIND_DIRECTION: Setting =
    Setting::new("wind_direction", "Wind from", Kind::linear(0.0, 360.0), "330").help("Degrees clockwise from north");
const FETCH: Setting = Setting::new("fetch", "Fetch (km)", Kind::logarithmic(0.1, 1000.0), "100")
    .help("How much open water the wind has crossed; more gives longer, higher waves");
const SWELL: Setting =
    Setting::new("swell", "Swell (m)", Kind::linear(0.0, 6.0), "0.8").help("The height of long waves from a far storm");
const CHOPPINESS: Setting = Setting::new("choppiness", "Choppiness", Kind::linear(0.0, 2.0), "1")
    .help("How far the water shifts sideways to sharpen the crests");
const START_TIME: Setting = Setting::new("start_time", "Start time (s)", Kind::whole(0, 10_000_000), "0")
    .help("Simulated seconds before the first step")
    .section(Section::Start)
    .rebuilds();
const SPLASH: Setting = Setting::new("splash", "Splash", Kind::Numbers { shape: "X,Z", count: (2, 2), limit: 1e6 }, "")
    .help("Splash at (X, Z) as a press does, up to a second before the first picture")
    .section(Section::Start)
    .rebuilds();

const APPEARANCE: Appearance = Appearance { name: "ocean", shading: "scenes/ocean/shading.wgsl" };

/// The origin moves in steps of this, so the near pieces stay where they are.
const ORIGIN_STEP: f32 = 256.0;
/// Older foam than this has faded.
const FOAM_MEMORY_STEPS: u64 = 480;
/// As in `buoy.wgsl`.
const BUOY_PARTS: u32 = 26;
const BUOY_VERTICES: u32 = 6 * 24 * 3;

/// As in `lookout.wgsl`.
const UNDER_BUOY: u32 = 24;
/// Foam needs to see the crests this often. The waves themselves have no memory.
const LONGEST_STRIDE: u32 = 12;
/// Further off than so many metres, a drag orbits.
const REACH: f32 = 45.0;

struct Ocean {
    gpu: Gpu,
    surface: Surface,
    sea: patchwave::Ocean,
    /// Under the buoy and the eye, for the GPU alone.
    heights: Queries,
    picker: Picker,
    mooring: wgpu::Buffer,
    looking_out: Group,
    sighted: Group,
    steps: u64,
    /// How many come before the first picture. The setting may change later, and then means the next start.
    warm_up: u64,
    seconds: f64,
    first_splash: Option<DVec2>,
    /// The last splash's rest, and when it began.
    last_splash: Option<(DVec2, f64)>,
}

fn prepare(_: &Settings, _: &Progress) -> Result<Builder> {
    Ok(Box::new(|context, settings| Ok(Box::new(Ocean::new(context, settings)?))))
}

fn weather(settings: &Settings) -> Weather {
    let (mut weather, number) = (Weather::default(), |setting| f64::from(settings.number(setting)));
    (weather.wind, weather.heading) =
        (2.25 * number(&common::INTENSITY).sqrt(), (number(&WIND_DIRECTION) + 90.0).to_radians());
    (weather.fetch, weather.swell) = (1000.0 * number(&FETCH), number(&SWELL));
    (weather.choppiness, weather.seed) = (settings.number(&CHOPPINESS), settings.whole(&common::SEED));
    weather
}

impl Ocean {
    fn new(context: &Context, settings: &Settings) -> Result<Self> {
        let (gpu, sea) = (&context.gpu, patchwave::Ocean::new(&context.surfaces, weather(settings))?);
        let group = Group { layout: sea.bind_group_layout().clone(), raw: sea.bind_group().clone(), offset: None };
        let fill = |world: &mut World| {
            let mut config = world.config();
            config.output = Output::Buffers;
            world.reconfigure(config)?;
            Ok(vec![world.add(&sea)?])
        };
        let mut surface = Surface::of_many(context, settings, fill, APPEARANCE, group)?;
        surface.habits = Habits { needs_buffers: true, always_splits: true, ..Habits::default() };
        let mut heights = Queries::new(&context.surfaces, UNDER_BUOY + 1);
        heights.reads_back = false;
        // `Lookout` in `sighted.wgsl`.
        let (lookout, mooring) = (gpu.storage::<Vec4>("lookout", 5), gpu.uniform::<Vec4>("mooring"));
        let splash = Some(settings.numbers(&SPLASH)).filter(|at| at.len() == 2);
        Ok(Self {
            gpu: gpu.clone(),
            looking_out: gpu
                .group("lookout", &[Bind::Read(heights.hits()), Bind::Write(&lookout), Bind::Uniform(&mooring)]),
            sighted: gpu.group("sighted", &[Bind::Read(&lookout)]),
            surface,
            sea,
            heights,
            picker: Picker::new(context),
            mooring,
            steps: 0,
            warm_up: settings.whole(&common::STEPS),
            seconds: 0.0,
            first_splash: splash.map(|at| Vec2::from_slice(&at).into()),
            last_splash: None,
        })
    }

    fn centre(&self) -> Vec3 {
        Vec3::new(self.sea.centre[0] as f32, 0.0, self.sea.centre[1] as f32)
    }

    fn advance(&mut self, frame: &mut Frame, steps: u32) -> Result<(), patchwave::Error> {
        let first = self.steps + frame.settings.whole(&START_TIME) * STEPS_PER_SECOND as u64;
        let seconds_at = |steps: u32| (first + u64::from(steps)) as f64 / f64::from(STEPS_PER_SECOND);
        (self.steps, self.seconds) = (self.steps + u64::from(steps), seconds_at(steps));
        if let Some(rest) = self.first_splash.take_if(|_| self.steps >= self.warm_up) {
            self.sea.splash(
                rest.into(),
                2.0,
                self.seconds - f64::from(self.steps as f32 / STEPS_PER_SECOND).min(1.0),
            )?;
        }
        if steps > 0 && self.steps + FOAM_MEMORY_STEPS < self.warm_up {
            return Ok(());
        }
        self.sea.set_weather(weather(frame.settings))?;
        (self.sea.centre, self.sea.shades) = (frame.origin.xz().as_dvec2().into(), !frame.is_plain());
        self.sea.rule = Some(detail(frame.settings)).filter(|rule| !matches!(rule, Detail::Error(_)));
        [self.heights.origin, self.picker.queries.origin] = [frame.origin.as_dvec3().into(); 2];
        // A slow window would only get slower by catching up in several strides.
        let longest = if self.steps <= self.warm_up { LONGEST_STRIDE } else { MAX_STEPS };
        let mut ends = (0..steps.max(1)).step_by(longest as usize).map(|before| steps.min(before + longest));
        ends.try_for_each(|end| {
            let queries = frame.queries(frame.phase);
            self.sea.advance_to_timed(frame.encoder, seconds_at(end), queries.as_ref().map(|own| own.for_compute()))
        })
    }

    /// The buoy floats on heights that never leave the GPU.
    fn look_out(&mut self, frame: &mut Frame) {
        let (mooring, eye) = (-self.centre(), frame.camera.eye - self.centre());
        let in_disc = |k: u32| Vec2::from_angle(2.4 * k as f32) * 1.6 * ((k as f32 + 0.5) / UNDER_BUOY as f32).sqrt();
        let places = (0..UNDER_BUOY).map(|k| mooring.xz() + in_disc(k)).chain([eye.xz()]);
        let rays: Vec<_> = places.map(|place| patchwave::Ray::height_at(place.x, place.y)).collect();
        self.surface.cast(frame, &mut self.heights, &rays);
        self.gpu.write(&self.mooring, &mooring.extend(0.0));
        let look_out = Shader::new("lookout", "scenes/ocean/lookout.wgsl", "look_out");
        frame.compute("lookout", |pass| pass.run(&look_out, &[&self.looking_out], 1));
    }

    fn near_ray(&self, Ray { origin, direction }: Ray) -> patchwave::Ray {
        patchwave::Ray {
            end: REACH,
            ..patchwave::Ray::new((origin - self.centre()).into(), direction.normalize().into())
        }
    }

    /// Of a size that shows well from there. A drag leaves one only when it has moved on from the last, or that one has
    /// spread.
    fn splash(&mut self, hit: Hit) {
        let (rest, size) =
            (DVec2::from(self.sea.centre) + Vec2::from(hit.uv).as_dvec2(), (hit.distance / 9.0).clamp(0.6, 5.0));
        let is_apart =
            |(last, began): (DVec2, f64)| last.distance(rest) > 0.35 * f64::from(size) || self.seconds - began > 0.5;
        if self.last_splash.is_none_or(is_apart) && self.sea.splash(rest.into(), size, self.seconds).is_ok() {
            self.last_splash = Some((rest, self.seconds));
        }
    }
}

impl Content for Ocean {
    fn sun(&self, settings: &Settings) -> Option<Vec3> {
        Some(movable_sun(settings))
    }

    fn simulate(&mut self, frame: &mut Frame, steps: u32) {
        self.advance(frame, steps).unwrap_or_else(|error| self.gpu.fail(error.to_string()));
        if let Some(hit) = self.picker.follow(&mut self.surface, frame).flatten() {
            self.splash(hit);
        }
    }

    fn surfaces(&mut self) -> &mut [Surface] {
        std::slice::from_mut(&mut self.surface)
    }

    fn draw(&mut self, frame: &mut Frame) {
        if !frame.is_plain() {
            self.look_out(frame);
        }
        frame.render("ocean", |pass| {
            self.surface.draw_with(pass, &self.surface.drawing(pass.settings), &[&self.sighted]);
            if !pass.is_plain() {
                let groups = &[&self.surface.group, &self.surface.drawing_group(), &self.sighted];
                let buoy = Drawing::new(Shader::new("buoy", "scenes/ocean/buoy.wgsl", "buoy_vertex"), "buoy_fragment");
                let beyond = Drawing::backdrop("sky and far sea", "scenes/ocean/beyond.wgsl", "beyond_the_patches");
                for (drawing, vertices, instances) in [(buoy, BUOY_VERTICES, BUOY_PARTS), (beyond, 3, 1)] {
                    let vertex = self.surface.with_world(drawing.vertex);
                    pass.draw(&Drawing { vertex, ..drawing }, groups, vertices, instances);
                }
            }
        });
    }

    fn cage(&self, context: &Context, _: &Settings) -> Result<Vec<Vec3>> {
        let (texture, points) = self.sea.control_points();
        Ok(points(&context.gpu.read_texture(texture)?).into_iter().map(Vec3::from).collect())
    }

    fn finish_export(&self, mesh: &mut Mesh, _: &Settings) -> Result<()> {
        mesh.positions.iter_mut().for_each(|position| *position += self.centre());
        Ok(())
    }
}

impl Viewpoint for Ocean {
    fn home(&self) -> (Vec3, Vec3) {
        (Vec3::new(3.5, 4.2, 15.0), Vec3::new(4.5, 1.6, 0.0))
    }

    fn origin(&self, eye: Vec3) -> Vec3 {
        (eye.with_y(0.0) / ORIGIN_STEP).round() * ORIGIN_STEP
    }
}

impl Pointer for Ocean {
    fn grab(&mut self, ray: Ray) -> bool {
        let ray = self.near_ray(ray);
        let hit = self.picker.press(&mut self.surface, ray);
        self.last_splash = None;
        hit.map(|hit| self.splash(hit)).is_some()
    }

    fn drag(&mut self, ray: Option<Ray>) {
        self.picker.drag(ray.map(|ray| self.near_ray(ray)));
    }
}

impl Controls for Ocean {}
