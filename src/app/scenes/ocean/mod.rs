//! The open sea: four patches that reach the horizon, split until the waves are within the error asked for.

mod spectrum;
mod splashes;
mod state;
mod waves;

use anyhow::Result;
use glam::{Vec2, Vec3, Vec3Swizzles, Vec4};
use patchwave::Domain;

use self::spectrum::Weather;
use self::splashes::{RoughSea, Splashes};
use self::state::Sea;
use self::waves::{LONGEST_STRIDE, Moment, Waves};
use super::{
    Builder, Content, Controls, MAX_STEPS, Pointer, STEPS_PER_SECOND, SUN_AZIMUTH, SUN_ELEVATION, SceneInfo, Viewpoint,
    movable_sun,
};
use crate::formats::{Mesh, Progress};
use crate::render::{Appearance, Bind, Context, Drawing, Frame, Group, OwnShape, Ray, Shader, Surface};
use crate::settings::common::{self, Partitioning, Rule};
use crate::settings::{Condition, Kind, Section, Setting, Settings};

pub const INFO: SceneInfo = SceneInfo {
    name: "ocean",
    about: "Four patches reach the horizon. Turn Intensity up to a gale, show the Wireframe, and scroll from the crests to the clouds.",
    passes: "An FFT of three cascades of waves; their slopes and foam; splitting and tessellation; one render pass.",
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

struct Ocean {
    surface: Surface,
    waves: Waves,
    sea: Sea,
    uniform: wgpu::Buffer,
    looking_out: Group,
    /// What `sea` was made from.
    made_for: Option<(Weather, f32)>,
    steps: u64,
    /// How many come before the first picture. The setting may change later, and then means the next start.
    warm_up: u64,
    origin: Vec3,
    first_splash: Option<Vec2>,
    splashes: Splashes,
    rough: RoughSea,
}

fn prepare(_: &Settings, _: &Progress) -> Result<Builder> {
    Ok(Box::new(|context, settings| Ok(Box::new(Ocean::new(context, settings)?))))
}

fn weather(settings: &Settings) -> Weather {
    let number = |setting| f64::from(settings.number(setting));
    Weather {
        wind: 2.25 * number(&common::INTENSITY).sqrt(),
        heading: (number(&WIND_DIRECTION) + 90.0).to_radians(),
        fetch: 1000.0 * number(&FETCH),
        swell: number(&SWELL),
    }
}

impl Ocean {
    fn new(context: &Context, settings: &Settings) -> Result<Self> {
        let gpu = &context.gpu;
        let uniform = gpu.uniform::<Sea>("sea");
        let waves = Waves::new(gpu, &uniform);
        // `Lookout` in `sighted.wgsl`.
        let lookout = gpu.storage::<Vec4>("lookout", 12);
        let (sea, points) = (Bind::Uniform(&uniform), Bind::Texture(&waves.points));
        let [long, middle, short] = waves.slopes.each_ref().map(Bind::Texture);
        let tiling = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            label: Some("sea tiling"),
            address_mode_u: wgpu::AddressMode::Repeat,
            address_mode_v: wgpu::AddressMode::Repeat,
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            ..Default::default()
        });
        let group = gpu.group("sea", &[sea, points, Bind::Read(&lookout), long, middle, short, Bind::Sampler(&tiling)]);
        let shape = OwnShape::new(Domain::Quad, "scenes/ocean/shape.wgsl", 4).split_by("scenes/ocean/rule.wgsl");
        Ok(Self {
            surface: Surface::own(context, settings, shape, APPEARANCE, group)?,
            looking_out: gpu.group("lookout", &[sea, points, Bind::Write(&lookout)]),
            sea: bytemuck::Zeroable::zeroed(),
            waves,
            uniform,
            made_for: None,
            steps: 0,
            warm_up: settings.whole(&common::STEPS),
            origin: Vec3::ZERO,
            first_splash: Some(settings.numbers(&SPLASH)).filter(|at| at.len() == 2).map(|at| Vec2::from_slice(&at)),
            splashes: Splashes::default(),
            rough: RoughSea::default(),
        })
    }

    fn follow_settings(&mut self, frame: &Frame) {
        let wanted @ (weather, choppiness) = (weather(frame.settings), frame.settings.number(&CHOPPINESS));
        if self.made_for.replace(wanted) != Some(wanted) {
            let waves = weather.waves(frame.settings.whole(&common::SEED));
            self.waves.set(&frame.context.gpu, &waves);
            self.sea = Sea::new(&weather, &waves, choppiness);
            self.rough = RoughSea::new(waves, choppiness);
        }
        self.origin = frame.origin;
        self.sea.move_origin(frame.origin);
        self.sea.rule = frame.settings.choice::<Rule>() as u32;
        self.sea.splashes = self.splashes.measured_from(frame.origin.xz());
        self.sea.splashed[0] = self.splashes.most_height();
        frame.context.gpu.write(&self.uniform, &self.sea);
    }

    /// The rest of the near water under a ray, and a size of splash that shows well from there.
    fn touched(&self, ray: Ray) -> Option<(Vec2, f32)> {
        self.rough.under(ray).map(|(rest, away)| (rest, (away / 9.0).clamp(0.6, 5.0)))
    }
}

impl Content for Ocean {
    fn sun(&self, settings: &Settings) -> Option<Vec3> {
        Some(movable_sun(settings))
    }

    fn simulate(&mut self, frame: &mut Frame, steps: u32) {
        self.splashes.age(steps as f32 / STEPS_PER_SECOND);
        let first = self.steps + frame.settings.whole(&START_TIME) * STEPS_PER_SECOND as u64;
        self.steps += u64::from(steps);
        if let Some(rest) = self.first_splash.take_if(|_| self.steps >= self.warm_up) {
            self.splashes.add(rest, 2.0);
            self.splashes.age((self.steps as f32 / STEPS_PER_SECOND).min(1.0));
        }
        if steps > 0 && self.steps + FOAM_MEMORY_STEPS < self.warm_up {
            return;
        }
        self.follow_settings(frame);
        self.rough.seconds = (first + u64::from(steps)) as f64 / f64::from(STEPS_PER_SECOND);
        // A slow window would only get slower by catching up in several strides.
        let longest = if self.steps <= self.warm_up { LONGEST_STRIDE } else { MAX_STEPS };
        let moment = |before: u32| {
            let stride = longest.min(steps - before);
            let (step, seconds) = ((first + u64::from(before + stride)) as u32, stride as f32 / STEPS_PER_SECOND);
            Moment { step, seconds, choppiness: frame.settings.number(&CHOPPINESS), padding: 0.0 }
        };
        let moments: Vec<_> = (0..steps.max(1)).step_by(longest as usize).map(moment).collect();
        self.waves.advance(frame, &moments);
        let look_out = Shader::new("lookout", "scenes/ocean/lookout.wgsl", "look_out");
        frame.compute("lookout", |pass| pass.run(&look_out, &[&self.looking_out], 1));
    }

    fn surfaces(&mut self) -> &mut [Surface] {
        std::slice::from_mut(&mut self.surface)
    }

    fn draw(&mut self, frame: &mut Frame) {
        frame.render("ocean", |pass| {
            self.surface.draw(pass);
            if !pass.is_plain() {
                let groups = &[&self.surface.group];
                let buoy = Drawing::new(Shader::new("buoy", "scenes/ocean/buoy.wgsl", "buoy_vertex"), "buoy_fragment");
                pass.draw(&buoy, groups, BUOY_VERTICES, BUOY_PARTS);
                pass.draw(
                    &Drawing::backdrop("sky and far sea", "scenes/ocean/beyond.wgsl", "beyond_the_patches"),
                    groups,
                    3,
                    1,
                );
            }
        });
    }

    fn cage(&self, context: &Context, _: &Settings) -> Result<Vec<Vec3>> {
        self.waves.read_points(&context.gpu)
    }

    fn finish_export(&self, mesh: &mut Mesh, _: &Settings) -> Result<()> {
        mesh.positions.iter_mut().for_each(|position| *position += self.origin);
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
        self.touched(ray).map(|(rest, size)| self.splashes.add(rest, size)).is_some()
    }

    fn drag(&mut self, ray: Option<Ray>) {
        ray.and_then(|ray| self.touched(ray)).inspect(|&(rest, size)| self.splashes.follow(rest, size));
    }
}

impl Controls for Ocean {}
