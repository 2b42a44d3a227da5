//! A pond: shallow water over an uneven bed, with a duckling on it.

mod duckling;
mod simulation;

use anyhow::Result;
use glam::{Vec2, Vec3, Vec3Swizzles};
use patchwave::{BezierPatches, Data, Hit, SplineGrid};
use wgpu::{TextureFormat, TextureUsages};

use super::backdrop::{self, Backdrop, Photo};
use super::picker::{Picker, endless};
use super::{Builder, Canvas, Content, Controls, Pointer, SceneInfo, Viewpoint, sun_at};
use crate::formats::Progress;
use crate::render::{
    Appearance, Bind, Camera, Context, ControlPoints, Courier, Drawing, Frame, Group, Ray, RenderPass, Shader, Surface,
};
use crate::settings::common::{CONTROL_POINTS, DROP, FACTOR, GRID, INTENSITY, PARTITION, Partitioning};
use crate::settings::{Kind, Setting, Settings, Usage};
use simulation::{DUCK_TRANSFORM, Hand, Simulation};

pub const INFO: SceneInfo = SceneInfo {
    name: "pond",
    about: "Drag the duckling and watch its wake, or stir the water. Raise Dam for a bore, and see waves slow over the shallows.",
    passes: "Shallow-water substeps, and height queries that float the duckling; factors and tessellation of the water and the duckling; caustics; one render pass.",
    hint: "Drag: stir, or pull the duckling",
    settings: &[
        Setting { kind: Kind::whole(4, 256), ..GRID.default("80") },
        DUCK,
        DEPTH,
        UNEVENNESS,
        DAM,
        DRAG,
        CONTROL_POINTS,
        DROP,
        backdrop::PHOTO,
        backdrop::CORNERS,
        INTENSITY.help("How hard it rains"),
        FACTOR.default("30").in_software("50"),
        PARTITION.default(Partitioning::Integer.word()),
    ],
    picture: Some(backdrop::PHOTO),
    file: None,
    prepare,
};

const DUCK: Setting =
    Setting::new("duck", "Duckling", Kind::Flag, "true").help("Float a duckling on the pond").rebuilds();
const DEPTH: Setting = Setting::new("depth", "Depth (m)", Kind::linear(0.05, 1.0), "0.36")
    .help("The depth below the bed's mounds")
    .rebuilds();
const UNEVENNESS: Setting = Setting::new("unevenness", "Uneven bed", Kind::linear(0.0, 0.9), "0.8")
    .help("The mounds' height, as a share of the depth")
    .rebuilds();
const DAM: Setting = Setting::new("dam", "Dam", Kind::linear(0.0, 0.8), "0")
    .help("Start with one half lower by this share of the depth")
    .rebuilds();
const DRAG: Setting =
    Setting::new("drag", "Drag", Kind::linear(0.0, 3.0), "0.5").help("How fast the bed slows the water, per second");

/// Metres from wall to wall, as in `state.wgsl`.
const WIDTH: f32 = 3.2;

const WATER: Appearance = Appearance { name: "pond", shading: "scenes/pond/shading.wgsl" };
const DUCKLING: Appearance = Appearance { name: "duckling", shading: "scenes/pond/duck.wgsl" };
const SURROUNDINGS: &str = "scenes/pond/surroundings.wgsl";

struct Pond {
    simulation: Simulation,
    /// The water, then the duckling if there is one.
    surfaces: Vec<Surface>,
    /// One for each of those.
    pickers: [Picker; 2],
    control_points: ControlPoints,
    backdrop: Option<Backdrop>,
    /// The bed's picture, until the first frame has painted it.
    unpainted_bed: Option<wgpu::TextureView>,
    caustics: wgpu::TextureView,
    bed_group: Group,
    duck_courier: Courier,
    duck_position: Option<Vec3>,
    /// From the pointer to the duckling while it is held, and the height that it was taken at.
    grip: Vec3,
}

fn prepare(settings: &Settings, _: &Progress) -> Result<Builder> {
    super::water::check_drop(settings)?;
    if settings.point(&DROP).is_some_and(|drop| drop.z.abs() > 1.0) {
        return Err(Usage("--drop in the pond must have H from -1 to 1".to_owned()).into());
    }
    let photo = Photo::read(settings)?;
    Ok(Box::new(|context, settings| Ok(Box::new(Pond::new(context, settings, photo)?))))
}

impl Pond {
    fn new(context: &Context, settings: &Settings, photo: Option<Photo>) -> Result<Self> {
        let gpu = &context.gpu;
        let simulation = Simulation::new(context, settings);
        let Simulation { side, uniform, duck, levels, .. } = &simulation;
        let backdrop = photo
            .map(|photo| Backdrop::new(gpu, photo, Vec2::ZERO, 0.5 * WIDTH * (1.0 - 1.0 / *side as f32), side - 1));

        let (group, cell) = (gpu.group("pond", &[Bind::Uniform(uniform), Bind::Uniform(duck)]), WIDTH / *side as f32);
        let water = SplineGrid::of_heights([side + 2; 2], [cell; 2], levels);
        let mut surfaces = vec![Surface::of(context, settings, water, backdrop::appearance(&backdrop, WATER), group)?];
        if settings.flag(&DUCK) {
            let points = duckling::control_points();
            let parts: Vec<_> = points.iter().step_by(16).map(|point| point.w as u32).collect();
            let points: Vec<_> = points.iter().map(|point| point.truncate().to_array()).collect();
            let parts = gpu.storage_with("duckling parts", &parts);
            let group = gpu.group("duckling", &[Bind::Uniform(uniform), Bind::Uniform(duck), Bind::Read(&parts)]);
            surfaces.push(Surface::of(context, settings, BezierPatches::new(&points), DUCKLING, group)?);
            (surfaces[0].budget_share, surfaces[1].budget_share) = (0.8, 0.2);
        }

        let bed_side = if gpu.is_software() { 1024 } else { 2048 };
        let bed = gpu.texture("pebbles", [bed_side; 2], TextureFormat::Rgba8Unorm, TextureUsages::RENDER_ATTACHMENT);
        let caustics =
            gpu.texture("caustics", [gpu.map_side(896); 2], TextureFormat::R16Float, TextureUsages::RENDER_ATTACHMENT);
        Ok(Self {
            bed_group: gpu.group("pond bed", &[Bind::Texture(&bed), Bind::Texture(&caustics)]),
            duck_courier: Courier::new(gpu, "duckling readback", 16),
            control_points: ControlPoints::new(gpu, (side + 2).pow(2), cell),
            pickers: [(); 2].map(|()| Picker::new(context)),
            simulation,
            surfaces,
            backdrop,
            unpainted_bed: Some(bed),
            caustics,
            duck_position: None,
            grip: Vec3::ZERO,
        })
    }

    fn light_the_bed(&mut self, frame: &mut Frame) {
        if let Some(bed) = self.unpainted_bed.take() {
            frame.render_to("pebbles", &[&bed], None, |pass| {
                pass.draw(&Drawing::backdrop("pebbles", "scenes/pond/pebbles.wgsl", "paint_bed"), &[], 3, 1)
            });
        }
        let net = self.caustics.texture().width() / 3;
        let drawing = Drawing {
            topology: wgpu::PrimitiveTopology::TriangleStrip,
            ..Drawing::new(
                self.surfaces[0].shader("caustics", "scenes/pond/caustics.wgsl", "net_vertex").with("NET", net),
                "net_fragment",
            )
            .additive()
        };
        frame.render_to("caustics", &[&self.caustics], None, |pass| {
            pass.draw(&drawing, &[&self.surfaces[0].group, &self.surfaces[0].drawing_group()], 2 * net + 2, net)
        });
    }

    fn draw_surroundings(&self, pass: &mut RenderPass) {
        let groups = &[&self.surfaces[0].group, &pass.context.no_group, &self.bed_group];
        let masonry = Drawing::new(Shader::new("pond rim", SURROUNDINGS, "masonry_vertex"), "masonry_fragment");
        pass.draw(&Drawing { cull: Some(wgpu::Face::Back), ..masonry }, groups, 6 * 4 * 6, 1);
        pass.draw(&Drawing::backdrop("lawn and sky", SURROUNDINGS, "lawn_and_sky"), groups, 3, 1);
    }

    fn on_water(&self, hit: Option<Hit>) -> Option<Vec2> {
        hit.map(|hit| Vec3::from(hit.position).xz()).filter(|at| at.abs().cmplt(self.simulation.bounds).all())
    }
}

impl Content for Pond {
    fn sun(&self, _: &Settings) -> Option<Vec3> {
        Some(sun_at(-55.0, 40.0))
    }

    fn simulate(&mut self, frame: &mut Frame, steps: u32) {
        if let Some(backdrop) = &mut self.backdrop {
            self.simulation.bounds = backdrop.update(frame);
        }
        if let Some(hit) = self.pickers[0].follow_while_held(&mut self.surfaces[0], frame) {
            self.simulation.hand = self.on_water(hit).map(Hand::Water);
        }
        self.simulation.run(frame, &mut self.surfaces[0], steps);
        let (gpu, duck) = (&frame.context.gpu, &self.simulation.duck);
        if let Some(duckling) = self.surfaces.get_mut(1) {
            duckling.change(gpu, |world, duckling| {
                world.set_transforms(duckling, Data::Buffer { slice: duck.slice(DUCK_TRANSFORM..), stride: 64 })
            });
            self.duck_position =
                self.duck_courier.receive::<f32>().map(|floats| Vec3::from_slice(&floats)).or(self.duck_position);
            self.duck_courier.send(frame.encoder, &self.simulation.duck);
        }
    }

    fn surfaces(&mut self) -> &mut [Surface] {
        &mut self.surfaces
    }

    fn draw(&mut self, frame: &mut Frame) {
        if !frame.is_plain() && self.backdrop.is_none() {
            self.light_the_bed(frame);
        }
        frame.render("pond", |pass| {
            let water = &self.surfaces[0];
            self.surfaces[1..].iter().for_each(|duckling| duckling.draw(pass));
            match &self.backdrop {
                Some(backdrop) => backdrop.draw(pass, water),
                None => water.draw_with(pass, &water.drawing(pass.settings), &[&self.bed_group]),
            }
            if !pass.is_plain() && self.backdrop.is_none() {
                self.draw_surroundings(pass);
            }
            self.control_points.draw(pass, water);
        });
    }

    fn cage(&self, context: &Context, _: &Settings) -> Result<Vec<Vec3>> {
        let side = self.simulation.side;
        let centre = |index: u32| (index as f32 + 0.5 - 0.5 * side as f32) * (WIDTH / side as f32);
        let cells = context.gpu.read_texture::<[f32; 4]>(&self.simulation.cells)?;
        Ok((0..)
            .zip(cells)
            .map(|(index, [depth, _, _, bed])| Vec3::new(centre(index / side), depth + bed, centre(index % side)))
            .collect())
    }
}

impl Viewpoint for Pond {
    fn home(&self) -> (Vec3, Vec3) {
        (Vec3::new(0.5, 0.82, 1.55), Vec3::new(0.05, -0.05, 0.2))
    }

    fn fixed_camera(&self, settings: &Settings, size: Vec2) -> Option<Camera> {
        self.backdrop.as_ref().map(|backdrop| backdrop.camera(settings, size))
    }
}

impl Pointer for Pond {
    fn hover(&mut self, ray: Option<Ray>) {
        let both = self.pickers.iter_mut().zip(&mut self.surfaces);
        both.for_each(|(picker, surface)| picker.hover(surface, ray.map(endless)));
    }

    fn grab(&mut self, ray: Ray) -> bool {
        let both = self.pickers.iter_mut().zip(&mut self.surfaces);
        let mut hits = both.map(|(picker, surface)| picker.press(surface, endless(ray)));
        let (water, duckling) = (hits.next().flatten(), hits.next().flatten());
        let held = duckling.filter(|duckling| water.is_none_or(|water| duckling.distance < water.distance));
        if let Some((hit, position)) = held.map(|hit| Vec3::from(hit.position)).zip(self.duck_position) {
            self.grip = (position - hit).with_y(hit.y);
            self.simulation.hand = Some(Hand::Duck(position.xz()));
        } else {
            self.simulation.splash = self.on_water(water);
            self.simulation.hand = self.simulation.splash.map(Hand::Water);
        }
        self.simulation.hand.is_some()
    }

    fn drag(&mut self, ray: Option<Ray>) {
        match (ray, &mut self.simulation.hand) {
            (Some(ray), Some(Hand::Duck(leash))) => {
                *leash = ray.hit_plane(self.grip, Vec3::Y).map_or(*leash, |hit| (hit + self.grip).xz());
            }
            (Some(ray), _) => self.pickers[0].drag(Some(endless(ray))),
            (None, hand) => {
                *hand = None;
                self.pickers[0].drag(None);
            }
        }
    }
}

impl Controls for Pond {
    fn overlay(&mut self, canvas: &mut Canvas, settings: &mut Settings) {
        self.backdrop.iter().for_each(|backdrop| backdrop.handles(canvas, settings));
    }
}
