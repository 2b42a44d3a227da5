//! A flight through thousands of rounded boxes, lit by hundreds of lights with tiled deferred shading.

use anyhow::Result;
use glam::{Vec3, Vec4};
use patchwave::Domain;
use wgpu::{TextureFormat, TextureUsages};

use super::{Builder, Content, Controls, Pointer, STEPS_PER_SECOND, SceneInfo, Viewpoint};
use crate::formats::Progress;
use crate::render::{
    Appearance, Bind, Context, DEPTH_FORMAT, Drawing, Frame, Gpu, Group, OwnShape, RenderPass, Shader, Surface,
    Targets, describe_texture,
};
use crate::settings::common::{Colouring, FACTOR, INTENSITY, SEED, WIREFRAME};
use crate::settings::{Kind, Setting, Settings, choices};

pub const INFO: SceneInfo = SceneInfo {
    name: "swarm",
    about: "Step through the G-buffer's layers, and see how few lights each tile needs. Colour by level: near boxes are smooth, and far ones are twelve triangles.",
    passes: "One kernel moves boxes and lights; factors and tessellation; the G-buffer; a kernel that sorts lights into tiles; lighting.",
    hint: "",
    settings: &[BOXES, LIGHTS, SHADING, LAYER, FACTOR.in_software("25"), INTENSITY.help("How fast the flight is")],
    picture: None,
    file: None,
    prepare,
};

/// As in `flight.wgsl`.
const MAX_LIGHTS: u32 = 512;

const BOXES: Setting =
    Setting::new("boxes", "Boxes", Kind::whole(1, 20_000), "3000").help("How many boxes there are").rebuilds();
const LIGHTS: Setting =
    Setting::new("lights", "Lights", Kind::whole(0, MAX_LIGHTS as u64), "300").help("How many point lights there are");
choices!(enum Shading for "shading" { Deferred = "deferred", Forward = "forward" });
const SHADING: Setting =
    Shading::Deferred.setting("Shading").help("Forward tries every light at every fragment, for comparison");
choices!(enum Layer for "layer" {
    Lit = "lit",
    Albedo = "albedo",
    Normal = "normal",
    Roughness = "roughness",
    Depth = "depth",
    Lights = "lights",
});
const LAYER: Setting = Layer::Lit
    .setting("G-buffer")
    .help("Show one layer of the G-buffer, or how many lights each tile has")
    .shown_when(Shading::Deferred.chosen());

const LIGHTING: &str = "scenes/swarm/lighting.wgsl";
const RESOLVE: &str = "scenes/swarm/resolve.wgsl";
const APPEARANCE: Appearance = Appearance { name: "boxes", shading: "scenes/swarm/shading.wgsl" };

struct GBuffer {
    /// The picture's size, and the G-buffer's texels to a pixel each way.
    shape: ([u32; 2], u32),
    packed: wgpu::TextureView,
    depth: wgpu::TextureView,
    for_culling: Group,
    for_lighting: Group,
}

struct Swarm {
    /// From 0 to 1 in two minutes, at the default Intensity.
    phase: f64,
    uniform: wgpu::Buffer,
    boxes: wgpu::Buffer,
    move_group: Group,
    surface: Surface,
    gbuffer: Option<GBuffer>,
}

fn prepare(_: &Settings, _: &Progress) -> Result<Builder> {
    Ok(Box::new(|context, settings| {
        let (gpu, count) = (&context.gpu, settings.whole(&BOXES) as u32);
        let uniform = gpu.uniform::<[u32; 8]>("flight");
        let boxes = gpu.storage::<[Vec4; 3]>("boxes", count as usize);
        let lights =
            gpu.buffer("lights", 32 * MAX_LIGHTS as usize, wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::UNIFORM);
        let group = gpu.group("swarm", &[Bind::Uniform(&uniform), Bind::Read(&boxes), Bind::Uniform(&lights)]);
        let move_group =
            gpu.group("swarm motion", &[Bind::Uniform(&uniform), Bind::Write(&boxes), Bind::Write(&lights)]);
        Ok(Box::new(Swarm {
            phase: 0.0,
            uniform,
            boxes,
            move_group,
            surface: Surface::own(
                context,
                settings,
                OwnShape::new(Domain::Quad, "scenes/swarm/boxes.wgsl", 6 * count),
                APPEARANCE,
                group,
            )?,
            gbuffer: None,
        }))
    }))
}

impl GBuffer {
    fn shape_for(gpu: &Gpu, targets: &Targets) -> ([u32; 2], u32) {
        let has_room =
            2 * targets.size[0].max(targets.size[1]) <= gpu.device.limits().max_texture_dimension_2d.min(8192);
        (targets.size, if targets.samples > 1 && has_room { 2 } else { 1 })
    }

    fn new(gpu: &Gpu, shape: ([u32; 2], u32)) -> Self {
        let size = shape.0.map(|side| side * shape.1);
        let packed = gpu.texture("G-buffer", size, TextureFormat::Rg32Uint, TextureUsages::RENDER_ATTACHMENT);
        // Depth is packed in too, so the depth attachment itself is never stored.
        let depth =
            gpu.view_of(&describe_texture("G-buffer depth test", size, DEPTH_FORMAT, TextureUsages::RENDER_ATTACHMENT));
        let tiles = gpu.storage::<[u32; MAX_LIGHTS as usize / 32]>(
            "tile lights",
            (shape.0[0].div_ceil(16) * shape.0[1].div_ceil(16)) as usize,
        );
        let group = |tiles| gpu.group("G-buffer", &[Bind::Texture(&packed), tiles]);
        Self { shape, for_culling: group(Bind::Write(&tiles)), for_lighting: group(Bind::Read(&tiles)), packed, depth }
    }
}

impl Swarm {
    fn boxes_drawing(&self, settings: &Settings) -> Drawing {
        Drawing { cull: Some(wgpu::Face::Back), ..self.surface.drawing(settings) }
    }

    fn draw_halos(&self, pass: &mut RenderPass, file: &'static str, fragment: &'static str, groups: &[&Group]) {
        let drawing = Drawing::new(Shader::new("halos", file, "halo_vertex"), fragment).additive();
        pass.draw(&drawing, groups, 6 * pass.settings.whole(&LIGHTS) as u32, 1);
    }

    fn draw_forward(&self, frame: &mut Frame) {
        frame.render("forward shading", |pass| {
            self.surface.draw_with(pass, &self.boxes_drawing(pass.settings), &[]);
            if !pass.is_plain() {
                pass.draw(&Drawing::backdrop("mist", LIGHTING, "mist"), &[&self.surface.group], 3, 1);
                self.draw_halos(pass, LIGHTING, "forward_halo", &[&self.surface.group]);
            }
        });
    }

    fn draw_deferred(&self, frame: &mut Frame, gbuffer: &GBuffer) {
        let fragment = Some(if frame.settings.flag(&WIREFRAME) { "gbuffer_wireframe_main" } else { "gbuffer_main" });
        frame.render_to("G-buffer", &[&gbuffer.packed], Some(&gbuffer.depth), |pass| {
            let boxes = self.boxes_drawing(pass.settings);
            let vertex = boxes.vertex.and("scenes/swarm/gbuffer.wgsl");
            self.surface.draw_with(pass, &Drawing { vertex, fragment, ..boxes }, &[]);
        });
        let cull = Shader::new("cull lights", "scenes/swarm/tiles.wgsl", "cull_lights");
        frame.compute("light tiles", |pass| {
            pass.run_grid(
                &cull,
                &[&self.surface.group, &gbuffer.for_culling],
                gbuffer.shape.0.map(|side| side.div_ceil(16)),
            )
        });
        frame.render_to("lighting", &[&frame.targets.picture], None, |pass| {
            let groups = [&self.surface.group, &gbuffer.for_lighting];
            pass.draw(&Drawing::backdrop("lighting", RESOLVE, "resolve"), &groups, 3, 1);
            if pass.settings.is(Layer::Lit) {
                self.draw_halos(pass, RESOLVE, "deferred_halo", &groups);
            }
        });
    }
}

impl Content for Swarm {
    fn simulate(&mut self, frame: &mut Frame, steps: u32) {
        let (gpu, settings) = (&frame.context.gpu, frame.settings);
        self.phase = (self.phase
            + f64::from(steps) * f64::from(settings.number(&INTENSITY) / 16.0 / 120.0 / STEPS_PER_SECOND))
        .fract();
        let [boxes, lights, seed] = [BOXES, LIGHTS, SEED].map(|setting| settings.whole(&setting) as u32);
        let scale = GBuffer::shape_for(gpu, frame.targets).1;
        // `Flight` in `flight.wgsl`.
        gpu.write(
            &self.uniform,
            &[(self.phase as f32).to_bits(), boxes, lights, seed, scale, settings.choice::<Layer>() as u32],
        );
        let kernel = Shader::new("move the swarm", "scenes/swarm/move.wgsl", "move_swarm");
        frame.compute("swarm", |pass| pass.run(&kernel, &[&self.move_group], boxes.max(lights)));
    }

    fn surfaces(&mut self) -> &mut [Surface] {
        std::slice::from_mut(&mut self.surface)
    }

    fn draw(&mut self, frame: &mut Frame) {
        if frame.is_plain() || !frame.settings.is(Colouring::Material) || frame.settings.is(Shading::Forward) {
            return self.draw_forward(frame);
        }
        let shape = GBuffer::shape_for(&frame.context.gpu, frame.targets);
        let gbuffer = self
            .gbuffer
            .take()
            .filter(|gbuffer| gbuffer.shape == shape)
            .unwrap_or_else(|| GBuffer::new(&frame.context.gpu, shape));
        self.draw_deferred(frame, &gbuffer);
        self.gbuffer = Some(gbuffer);
    }

    fn cage(&self, context: &Context, _: &Settings) -> Result<Vec<Vec3>> {
        Ok(context.gpu.read_buffer::<[Vec4; 3]>(&self.boxes)?.iter().map(|fields| fields[0].truncate()).collect())
    }
}

impl Viewpoint for Swarm {
    fn home(&self) -> (Vec3, Vec3) {
        (Vec3::ZERO, Vec3::new(0.0, 0.0, -1.0))
    }
}

impl Pointer for Swarm {}

impl Controls for Swarm {}
