//! Two lanterns in a stone room: one tessellation feeds twelve shadow faces and the picture.

use anyhow::Result;
use bytemuck::{Pod, Zeroable};
use glam::{EulerRot, Mat3A, Vec3, Vec4};
use patchwave::Domain;

use super::{Builder, Content, Controls, Pointer, STEPS_PER_SECOND, SceneInfo, Viewpoint};
use crate::formats::Progress;
use crate::render::{
    Appearance, Bind, Context, DEPTH_FORMAT, Drawing, Feed, Frame, Group, OwnShape, RenderPass, Slotted, Surface,
    describe_texture,
};
use crate::settings::common::{FACTOR, INTENSITY, PARTITION, Partitioning};
use crate::settings::{Kind, Setting, Settings, choices};

pub const INFO: SceneInfo = SceneInfo {
    name: "lanterns",
    about: "Raise Factor and watch the stones flatten, and their shadows with them: the shadow maps draw the very same triangles.",
    passes: "Factors and tessellation, once; a depth cube map for each light, in one multiview pass or in six; the picture.",
    hint: "",
    settings: &[
        RELIEF,
        SECOND,
        SHADOWS,
        MULTIVIEW,
        INTENSITY.help("How fast the lanterns move"),
        FACTOR.in_software("30"),
        PARTITION.default(Partitioning::Integer.word()),
    ],
    picture: None,
    file: None,
    prepare,
};

const RELIEF: Setting =
    Setting::new("relief", "Relief (m)", Kind::linear(0.0, 0.3), "0.13").help("How far the stones stand out");
const SECOND: Setting =
    Setting::new("second_lantern", "Second lantern", Kind::Flag, "true").help("Light the blue lantern");
const SHADOWS: Setting = Setting::new("shadows", "Shadows", Kind::Flag, "true").help("Use the depth cube maps");
choices!(enum Multiview for "multiview" { Auto = "auto", On = "on", Off = "off" });
const MULTIVIEW: Setting = Multiview::Auto
    .setting("Multiview")
    .help("Draw a cube's six faces in one pass, if the adapter can; auto leaves out software adapters");

const WALLS: Appearance = Appearance { name: "walls", shading: "scenes/lanterns/stone.wgsl" };
const SPHERES: Appearance = Appearance { name: "lanterns", shading: "scenes/lanterns/sphere.wgsl" };
// As in `walls.wgsl` and `sphere.wgsl`.
const WALL_PATCHES: u32 = 6 * 6 * 6;
const SPHERE_PATCHES: u32 = 2 * 12 * 6;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Lamp {
    position: Vec3,
    radius: f32,
    colour: Vec4,
    axes: [Vec4; 3],
}

/// `Lamps` in `lamps.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Uniform {
    lamps: [Lamp; 2],
    shadows: u32,
    relief: f32,
    padding: [f32; 2],
}

struct Cube {
    all_faces: wgpu::TextureView,
    faces: [wgpu::TextureView; 6],
}

struct Lanterns {
    seconds: f64,
    uniform: wgpu::Buffer,
    surfaces: [Surface; 2],
    cubes: [Cube; 2],
    /// A slot for each face of each cube.
    casting: Group,
    shadows: Group,
}

fn prepare(_: &Settings, _: &Progress) -> Result<Builder> {
    Ok(Box::new(|context, settings| Ok(Box::new(Lanterns::new(context, settings)?))))
}

impl Lanterns {
    fn new(context: &Context, settings: &Settings) -> Result<Self> {
        let gpu = &context.gpu;
        let uniform = gpu.uniform::<Uniform>("lamps");
        let group = gpu.group("lamps", &[Bind::Uniform(&uniform)]);
        let mut surfaces = [
            Surface::own(
                context,
                settings,
                OwnShape::new(Domain::Quad, "scenes/lanterns/walls.wgsl", WALL_PATCHES),
                WALLS,
                group.clone(),
            )?,
            Surface::own(
                context,
                settings,
                OwnShape::new(Domain::Quad, SPHERES.shading, SPHERE_PATCHES),
                SPHERES,
                group,
            )?,
        ];
        (surfaces[0].budget_share, surfaces[1].budget_share) = (0.8, 0.2);

        let side = gpu.map_side(1024);
        let mut descriptor = describe_texture(
            "shadow cube",
            [side; 2],
            DEPTH_FORMAT,
            wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING,
        );
        descriptor.size.depth_or_array_layers = 6;
        let textures = [(); 2].map(|()| gpu.device.create_texture(&descriptor));
        let view = |texture: &wgpu::Texture, dimension, base_array_layer, count| {
            let layers =
                wgpu::TextureViewDescriptor { base_array_layer, array_layer_count: Some(count), ..Default::default() };
            texture.create_view(&wgpu::TextureViewDescriptor {
                label: descriptor.label,
                dimension: Some(dimension),
                ..layers
            })
        };
        let [first, second] = textures.each_ref().map(|texture| view(texture, wgpu::TextureViewDimension::Cube, 0, 6));
        let faces = gpu.slots("cube faces", 12);
        gpu.write_slots(&faces, &std::array::from_fn::<_, 12, _>(|slot| [slot as u32 / 6, slot as u32 % 6]));
        Ok(Self {
            seconds: 0.0,
            uniform,
            surfaces,
            cubes: textures.each_ref().map(|texture| Cube {
                all_faces: view(texture, wgpu::TextureViewDimension::D2Array, 0, 6),
                faces: [0, 1, 2, 3, 4, 5].map(|face| view(texture, wgpu::TextureViewDimension::D2, face, 1)),
            }),
            casting: gpu.group("cube face", &[Bind::Slot(&faces)]),
            shadows: gpu.group(
                "shadow cubes",
                &[Bind::Texture(&first), Bind::Texture(&second), Bind::Compare(&gpu.shadow_sampler())],
            ),
        })
    }

    /// The two go round each other, each rolling as it goes.
    fn lamp(&self, which: usize) -> Lamp {
        let angle = |rate: f64, start: f64| ((rate * (self.seconds - 4.0) + start) % std::f64::consts::TAU) as f32;
        let (around, own) = (angle(0.3, 0.35 + std::f64::consts::PI * which as f64), which as f64);
        let axes = Mat3A::from_euler(
            EulerRot::YZY,
            angle(0.21, 2.0 * own),
            0.5 + 0.3 * angle(0.37, own).sin(),
            angle(0.4, 0.0),
        );
        Lamp {
            position: Vec3::new(
                -1.25 * around.cos(),
                0.4 * angle(0.5, 4.0 - 2.6 * own).sin() - 0.1,
                0.9 * around.sin() - 0.7,
            ),
            radius: 0.4,
            colour: [Vec4::new(13.0, 4.6, 1.0, 0.0), Vec4::new(1.0, 4.4, 12.0, 0.0)][which],
            axes: [axes.x_axis, axes.y_axis, axes.z_axis].map(|axis| axis.extend(0.0)),
        }
    }

    fn cast(&self, pass: &mut RenderPass, slot: u32, file: &'static str, entry: &'static str) {
        for surface in &self.surfaces {
            let drawing =
                Drawing { feed: Feed::Patches, ..Drawing::depth_only(surface.shader("cube depth", file, entry)) };
            surface.draw_with(pass, &drawing, &[&self.casting.at_slot(slot)]);
        }
    }
}

impl Content for Lanterns {
    fn simulate(&mut self, frame: &mut Frame, steps: u32) {
        let settings = frame.settings;
        self.seconds += f64::from(steps) * f64::from(settings.number(&INTENSITY) / 16.0) / f64::from(STEPS_PER_SECOND);
        let lamps = [self.lamp(0), if settings.flag(&SECOND) { self.lamp(1) } else { Lamp::zeroed() }];
        let uniform = Uniform {
            lamps,
            shadows: settings.flag(&SHADOWS).into(),
            relief: settings.number(&RELIEF),
            padding: [0.0; 2],
        };
        frame.context.gpu.write(&self.uniform, &uniform);
    }

    fn surfaces(&mut self) -> &mut [Surface] {
        &mut self.surfaces
    }

    fn draw(&mut self, frame: &mut Frame) {
        let settings = frame.settings;
        // With multiview, Mesa 22's software device puts some triangles in the wrong face.
        let gpu = &frame.context.gpu;
        let in_one_pass =
            gpu.has_multiview() && (settings.is(Multiview::On) || (settings.is(Multiview::Auto) && !gpu.is_software()));
        let casting =
            usize::from(settings.flag(&SHADOWS) && !frame.is_plain()) * (1 + usize::from(settings.flag(&SECOND)));
        for (first_slot, cube) in [0, 6].into_iter().zip(&self.cubes).take(casting) {
            if in_one_pass {
                frame.render_views("shadow cube", &cube.all_faces, |pass| {
                    self.cast(pass, first_slot, "scenes/lanterns/all_faces.wgsl", "all_faces")
                });
            } else {
                for (slot, face) in (first_slot..).zip(&cube.faces) {
                    frame.render_to("shadow cube face", &[], Some(face), |pass| {
                        self.cast(pass, slot, "scenes/lanterns/cube_faces.wgsl", "one_face")
                    });
                }
            }
        }
        frame.render("room", |pass| {
            let [walls, spheres] = &self.surfaces;
            for (part, cull) in [(0u32, wgpu::Face::Back), (1, wgpu::Face::Front), (2, wgpu::Face::Back)] {
                let drawing = spheres.drawing(settings);
                spheres.draw_with(
                    pass,
                    &Drawing { vertex: drawing.vertex.with("PART", part), cull: Some(cull), ..drawing },
                    &[],
                );
            }
            // With their backs culled, the near walls vanish when the camera leaves the room.
            walls.draw_with(
                pass,
                &Drawing { cull: Some(wgpu::Face::Back), ..walls.drawing(settings) },
                &[&self.shadows],
            );
        });
    }

    fn cage(&self, _: &Context, _: &Settings) -> Result<Vec<Vec3>> {
        Ok(vec![self.lamp(0).position, self.lamp(1).position])
    }
}

impl Viewpoint for Lanterns {
    fn home(&self) -> (Vec3, Vec3) {
        (Vec3::new(0.5, 0.1, 2.5), Vec3::new(0.0, -0.1, -0.5))
    }
}

impl Pointer for Lanterns {}

impl Controls for Lanterns {}
