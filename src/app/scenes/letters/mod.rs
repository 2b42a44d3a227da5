//! Particles that gather into words, and trail curves made in the isoline domain.

mod lettering;

use anyhow::Result;
use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec4};
use patchwave::Domain;

use super::{Builder, Content, Controls, MAX_STEPS, Pointer, STEPS_PER_SECOND, SceneInfo, Viewpoint};
use crate::formats::Progress;
use crate::render::{Appearance, Bind, Context, Drawing, Frame, Group, OwnShape, Ray, Shader, Slotted, Surface};
use crate::settings::common::{INTENSITY, SEED};
use crate::settings::{Kind, Setting, Settings};

pub const INFO: SceneInfo = SceneInfo {
    name: "letters",
    about: "Type your own words and press Enter, then sweep the pointer through them. Raise Factor to see the trails' segments.",
    passes: "A Verlet step; factors and tessellation of beads (quads) and trails (isolines); one render pass.",
    hint: "Point: scatter",
    settings: &[WORDS, SECONDS, PARTICLES, INTENSITY.help("How restless the particles are")],
    picture: None,
    file: None,
    prepare,
};

const MAX_LENGTH: usize = 48;
const WORDS: Setting = Setting::new("words", "Words", Kind::Text { max_length: MAX_LENGTH }, "patch wave")
    .help("What to spell, one word after another");
const SECONDS: Setting =
    Setting::new("seconds", "Seconds each", Kind::linear(1.0, 60.0), "6").help("How long each word stays");
const PARTICLES: Setting = Setting::new("particles", "Particles", Kind::whole(100, 50_000), "5000")
    .help("How many particles there are")
    .rebuilds();

// Each file has both the shape and the shading.
const BEADS: Appearance = Appearance { name: "beads", shading: "scenes/letters/beads.wgsl" };
const TRAILS: Appearance = Appearance { name: "trails", shading: "scenes/letters/trails.wgsl" };

/// `Particle` in `particles.wgsl`: its position, its last one, and three followers.
type Particle = [Vec4; 5];

/// `Step` in `verlet.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Step {
    origin: Vec3,
    time: f32,
    direction: Vec3,
    word: u32,
}

struct Letters {
    count: u32,
    particles: wgpu::Buffer,
    places: wgpu::Buffer,
    steps: wgpu::Buffer,
    step_group: Group,
    surfaces: [Surface; 2],
    /// The text that `places` holds, and how many steps it has been showing.
    spelled: Option<String>,
    age: u32,
    pointer: Option<Ray>,
}

fn prepare(settings: &Settings, progress: &Progress) -> Result<Builder> {
    let missing = lettering::missing_from_font(settings.text(&WORDS));
    if !missing.is_empty() {
        progress.notice(format!("the font lacks {missing:?}, which will show as boxes"));
    }
    Ok(Box::new(|context, settings| Ok(Box::new(Letters::new(context, settings)?))))
}

impl Letters {
    fn new(context: &Context, settings: &Settings) -> Result<Self> {
        let (gpu, count) = (&context.gpu, settings.whole(&PARTICLES) as u32);
        let mut random = fastrand::Rng::with_seed(settings.whole(&SEED));
        let scattered = |_| {
            [((Vec3::new(random.f32(), random.f32(), random.f32()) - 0.5) * Vec3::new(6.0, 4.0, 2.0)).extend(1.0); 5]
        };
        let particles = gpu.storage_with("particles", &(0..count).map(scattered).collect::<Vec<Particle>>());
        let places = gpu.storage::<Vec2>("places in the words", count as usize * MAX_LENGTH.div_ceil(2));
        let steps = gpu.slots("particle steps", MAX_STEPS);
        let group = gpu.group("particles", &[Bind::Read(&particles)]);
        let mut surfaces = [
            Surface::own(context, settings, OwnShape::new(Domain::Quad, BEADS.shading, count), BEADS, group.clone())?,
            Surface::own(context, settings, OwnShape::new(Domain::Isoline, TRAILS.shading, count), TRAILS, group)?,
        ];
        surfaces.iter_mut().for_each(|surface| surface.budget_share = 0.5);
        let step_group =
            gpu.group("particle step", &[Bind::Slot(&steps), Bind::Write(&particles), Bind::Read(&places)]);
        Ok(Self { count, particles, places, steps, step_group, surfaces, spelled: None, age: 0, pointer: None })
    }
}

impl Content for Letters {
    fn simulate(&mut self, frame: &mut Frame, steps: u32) {
        let (gpu, text) = (&frame.context.gpu, frame.settings.text(&WORDS));
        let mut words: Vec<_> = text.split_whitespace().collect();
        words.resize(words.len().max(1), "");
        if self.spelled.as_deref() != Some(text) {
            gpu.queue.write_buffer(
                &self.places,
                0,
                bytemuck::cast_slice(&lettering::places(&words, self.count as usize)),
            );
            (self.spelled, self.age) = (Some(text.to_owned()), 0);
        }

        let Ray { origin, direction } = self.pointer.unwrap_or(Ray { origin: Vec3::ZERO, direction: Vec3::ZERO });
        let step = |age: u32| {
            let time = age as f32 / STEPS_PER_SECOND;
            Step {
                origin,
                time,
                direction,
                word: (time / frame.settings.number(&SECONDS)) as u32 % words.len() as u32 * self.count,
            }
        };
        gpu.write_slots(&self.steps, &(self.age..self.age + steps).map(step).collect::<Vec<_>>());
        // It starts over after an hour, before floats get too coarse for the eddies.
        self.age = (self.age + steps) % 216_000;
        let kernel = Shader::new("Verlet step", "scenes/letters/verlet.wgsl", "step_particles");
        frame.compute("particles", |pass| {
            (0..steps).for_each(|step| pass.run(&kernel, &[&self.step_group.at_slot(step)], self.count))
        });
    }

    fn surfaces(&mut self) -> &mut [Surface] {
        &mut self.surfaces
    }

    fn draw(&mut self, frame: &mut Frame) {
        frame.render("letters", |pass| {
            let [beads, trails] = &self.surfaces;
            beads.draw(pass);
            if !pass.is_plain() {
                pass.draw(&Drawing::backdrop("glow", "scenes/letters/lights.wgsl", "wall"), &[], 3, 1);
            }
            trails.draw_with(pass, &trails.drawing(pass.settings).translucent(), &[]);
        });
    }

    fn cage(&self, context: &Context, _: &Settings) -> Result<Vec<Vec3>> {
        Ok(context
            .gpu
            .read_buffer::<Particle>(&self.particles)?
            .iter()
            .map(|particle| particle[0].truncate())
            .collect())
    }
}

impl Viewpoint for Letters {
    fn home(&self) -> (Vec3, Vec3) {
        (Vec3::new(0.0, 0.0, 2.7), Vec3::ZERO)
    }
}

impl Pointer for Letters {
    fn hover(&mut self, ray: Option<Ray>) {
        self.pointer = ray;
    }
}

impl Controls for Letters {}
