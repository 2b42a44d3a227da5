//! A triangle mesh, skinned by a compute pass and drawn as curved PN triangles.

use anyhow::{Result, bail};
use bytemuck::{Pod, Zeroable};
use glam::{Mat4, Vec3};
use patchwave::Domain;

use super::materials::{self, GpuMaterial, Layers};
use super::weld::{MeshPoint, Welded, weld};
use super::{BLEND, BLEND_CLIP, CLIP, DISPLACEMENT, DISPLACEMENT_HEIGHT, NORMALS, ROUNDNESS, SPEED};
use crate::formats::height_map::{self, HeightMap};
use crate::formats::model::MeshModel;
use crate::formats::model::rig::{Clip, Rig};
use crate::formats::{Progress, bounds};
use crate::render::{Bind, Context, Drawing, Frame, Group, Shader, Surface, SurfaceKind, Undivided, describe_texture};
use crate::scenes::{OwnChoice, STEPS_PER_SECOND};
use crate::settings::{Setting, Settings, Usage, common};

const DATA: &str = "scenes/model/mesh_data.wgsl";
const SURFACE: SurfaceKind = SurfaceKind {
    name: "mesh",
    domain: Domain::Tri,
    shape: &["render/curves.wgsl", DATA, "scenes/model/pn_triangles.wgsl"],
    shading: &["render/shadows.wgsl", "scenes/model/pbr.wgsl", "scenes/model/mesh_shading.wgsl"],
    measures: false,
};

/// How a `MeshPoint` serves as an ordinary vertex.
const POINT_LAYOUT: &[Option<wgpu::VertexBufferLayout>] = &[Some(wgpu::VertexBufferLayout {
    array_stride: size_of::<MeshPoint>() as u64,
    step_mode: wgpu::VertexStepMode::Vertex,
    attributes: &[
        wgpu::VertexAttribute { format: wgpu::VertexFormat::Float32x3, offset: 0, shader_location: 0 },
        wgpu::VertexAttribute { format: wgpu::VertexFormat::Float32x3, offset: 16, shader_location: 1 },
        wgpu::VertexAttribute { format: wgpu::VertexFormat::Float32x2, offset: 48, shader_location: 2 },
        wgpu::VertexAttribute { format: wgpu::VertexFormat::Uint32, offset: 12, shader_location: 3 },
    ],
})];

/// `Shaping` in `mesh_data.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
struct Shaping {
    roundness: f32,
    displacement: f32,
    size: f32,
    has_colours: u32,
}

pub struct Prepared {
    welded: Welded,
    triangles: Vec<[u32; 3]>,
    materials: Vec<GpuMaterial>,
    layers: Layers,
    displacement: Option<HeightMap>,
    has_colours: bool,
    rig: Rig,
    upright: Mat4,
    pub bounds: [Vec3; 2],
}

/// The clip that a setting names: by its name, its number from 1, or `none`. By default, the first.
fn find_clip<'a>(rig: &'a Rig, settings: &Settings, setting: &Setting) -> Result<Option<&'a Clip>> {
    let name = settings.text(setting).trim();
    let by_number = || rig.clips.get(name.parse::<usize>().ok()?.checked_sub(1)?);
    match rig.clips.iter().find(|clip| clip.name.eq_ignore_ascii_case(name)).or_else(by_number) {
        Some(clip) => Ok(Some(clip)),
        None if name.is_empty() => Ok(rig.clips.get(usize::from(setting.name == BLEND_CLIP.name))),
        None if name == "none" => Ok(None),
        None => {
            let names: Vec<_> = rig.clips.iter().map(|clip| clip.name.as_str()).chain(["none"]).collect();
            bail!(Usage(format!("{} must be one of {}, not {name:?}", setting.name, names.join(", "))))
        }
    }
}

impl Prepared {
    pub fn new(mut model: MeshModel, upright: Mat4, settings: &Settings, progress: &Progress) -> Result<Self> {
        let clip = find_clip(&model.rig, settings, &CLIP)?;
        find_clip(&model.rig, settings, &BLEND_CLIP)?;
        let joints = model.rig.joint_matrices(&model.rig.pose(clip, 0.0));
        let posed = model.triangles.as_flattened().iter().map(|&index| {
            let vertex = &model.vertices[index as usize];
            upright.transform_point3(
                (0..4)
                    .map(|k| vertex.weights[k] * joints[vertex.joints[k] as usize].transform_point3(vertex.position))
                    .sum(),
            )
        });
        let bounds = bounds(posed);

        let mut displacement = settings
            .path(&DISPLACEMENT)
            .map(|path| height_map::read(path, Default::default(), progress))
            .transpose()?;
        if let Some(map) = &mut displacement {
            map.reduce_to(4096, progress);
            map.samples
                .iter_mut()
                .for_each(|sample| *sample = (*sample - map.min) / (map.max - map.min).max(f32::MIN_POSITIVE));
            if model.vertices.iter().all(|vertex| vertex.uv == model.vertices[0].uv) {
                progress.notice("the mesh has no texture coordinates, so the displacement map is projected onto it");
                let size = bounds[0].distance(bounds[1]).max(f32::MIN_POSITIVE);
                model
                    .vertices
                    .iter_mut()
                    .for_each(|vertex| vertex.uv = (vertex.position.truncate() + 0.5 * vertex.position.z) * 2.0 / size);
            }
        }
        progress.report("Joining edges", 0.8);
        Ok(Self {
            welded: weld(&model, settings.text(&NORMALS) == "smooth"),
            has_colours: model.vertices.iter().any(|vertex| vertex.colour != glam::Vec4::ONE),
            materials: model.materials.iter().map(materials::pack).collect(),
            layers: materials::layers(model.pictures, progress),
            triangles: model.triangles,
            rig: model.rig,
            displacement,
            upright,
            bounds,
        })
    }
}

pub struct Mesh {
    rig: Rig,
    upright: Mat4,
    /// How far through its cycle the animation is.
    phase: f32,
    shaping: Shaping,
    is_displaced: bool,
    is_textured: bool,
    /// The joints that the points were last skinned with.
    skinned_with: Vec<Mat4>,
    uniform: wgpu::Buffer,
    joints: wgpu::Buffer,
    pub points: wgpu::Buffer,
    edge_count: u32,
    skin_group: Group,
}

impl Mesh {
    pub fn new(context: &Context, settings: &Settings, prepared: Prepared) -> Result<(Self, Surface)> {
        let gpu = &context.gpu;
        let Prepared { welded, triangles, materials, layers, displacement, has_colours, rig, upright, bounds } =
            prepared;
        let uniform = gpu.uniform::<Shaping>("mesh shaping");
        let joints = gpu.storage::<Mat4>("joints", rig.joints.len() + 1);
        let points = gpu.storage_with("posed points", &welded.points);
        let edges = gpu.storage_with("edges", &welded.edges);
        let handles = gpu.storage::<[glam::Vec4; 2]>("edge handles", welded.edges.len());
        let (rest, bindings) =
            (gpu.storage_with("points at rest", &welded.points), gpu.storage_with("joint bindings", &welded.bindings));
        let skin_group = gpu.group(
            "skinning",
            &[
                Bind::Uniform(&uniform),
                Bind::Write(&points),
                Bind::Write(&handles),
                Bind::Read(&edges),
                Bind::Read(&rest),
                Bind::Read(&bindings),
                Bind::Read(&joints),
            ],
        );

        let sampled = wgpu::TextureUsages::TEXTURE_BINDING;
        let mut pictures =
            describe_texture("model textures", [layers.side; 2], wgpu::TextureFormat::Rgba8Unorm, sampled);
        (pictures.size.depth_or_array_layers, pictures.mip_level_count) = (layers.count, layers.side.ilog2() + 1);
        let (size, heights) = displacement
            .as_ref()
            .map_or(([1; 2], &[0.0][..]), |map| ([map.width as u32, map.height as u32], &map.samples));
        let heights = gpu.filled_texture(
            &describe_texture("displacement", size, wgpu::TextureFormat::R32Float, sampled),
            bytemuck::cast_slice(heights),
        );
        let records: Vec<_> =
            triangles.iter().zip(&welded.triangle_edges).map(|(corners, edges)| [*corners, *edges]).collect();
        let group = gpu.group(
            "mesh",
            &[
                Bind::Uniform(&uniform),
                Bind::Read(&points),
                Bind::Read(&handles),
                Bind::Read(&edges),
                Bind::Read(&gpu.storage_with("triangles", &records)),
                Bind::Texture(&heights),
                Bind::Read(&gpu.storage_with("materials", &materials)),
                Bind::Texture(&gpu.filled_texture(&pictures, &layers.bytes)),
                Bind::Sampler(&gpu.sampler("tiling", wgpu::AddressMode::Repeat, None)),
            ],
        );

        let mut surface = Surface::new(context, settings, SURFACE, triangles.len() as u32, group)?;
        // An ordinary vertex carries no colour or displacement.
        surface.undivided = (!has_colours && displacement.is_none()).then(|| Undivided {
            vertices: points.clone(),
            layout: POINT_LAYOUT,
            indices: gpu.storage_with("coarse indices", &triangles),
        });
        let shaping = Shaping {
            roundness: 0.0,
            displacement: 0.0,
            size: bounds[0].distance(bounds[1]),
            has_colours: has_colours.into(),
        };
        let (is_displaced, edge_count) = (displacement.is_some(), welded.edges.len() as u32);
        Ok((
            Self {
                rig,
                upright,
                phase: 0.0,
                shaping,
                is_displaced,
                is_textured: materials.iter().any(GpuMaterial::is_textured),
                skinned_with: Vec::new(),
                uniform,
                joints,
                points,
                edge_count,
                skin_group,
            },
            surface,
        ))
    }

    /// `drawing`, less what this mesh has no use for.
    pub fn specialise(&self, drawing: Drawing) -> Drawing {
        Drawing {
            vertex: drawing.vertex.with("TEXTURED", self.is_textured).with("DISPLACED", self.is_displaced),
            ..drawing
        }
    }

    pub fn point_count(&self) -> u32 {
        (self.points.size() / size_of::<MeshPoint>() as u64) as u32
    }

    pub fn animate(&mut self, frame: &mut Frame, steps: u32) {
        let settings = frame.settings;
        let clips = [CLIP, BLEND_CLIP].map(|setting| find_clip(&self.rig, settings, &setting).ok().flatten());
        let share = settings.number(&BLEND);
        // Both clips run through their cycles together, so that a walk and a run keep in step.
        let [first, second] =
            [clips[0].or(clips[1]), clips[1].or(clips[0])].map(|clip| clip.map_or(1.0, Clip::seconds));
        let cycles_a_step = settings.number(&SPEED) * settings.number(&common::INTENSITY)
            / 16.0
            / STEPS_PER_SECOND
            / (first + share * (second - first));
        self.phase = (0..steps).fold(self.phase, |phase, _| (phase + cycles_a_step).rem_euclid(1.0));
        let [pose, other] = clips.map(|clip| self.rig.pose(clip, self.phase));
        let blended: Vec<_> = pose.iter().zip(&other).map(|(a, b)| a.blend(b, share)).collect();
        let joints: Vec<_> = self.rig.joint_matrices(&blended).into_iter().map(|joint| self.upright * joint).collect();

        let displacement = f32::from(self.is_displaced) * settings.number(&DISPLACEMENT_HEIGHT) * self.shaping.size;
        let shaping = Shaping { roundness: settings.number(&ROUNDNESS), displacement, ..self.shaping };
        if (shaping, &joints) == (self.shaping, &self.skinned_with) {
            return;
        }
        let gpu = &frame.context.gpu;
        gpu.write(&self.uniform, &shaping);
        gpu.queue.write_buffer(&self.joints, 0, bytemuck::cast_slice(&joints));
        (self.shaping, self.skinned_with) = (shaping, joints);
        frame.compute("skinning", |pass| {
            for (entry, threads) in [("skin_points", self.point_count()), ("bend_edges", self.edge_count)] {
                pass.run(&Shader::new(entry, &[DATA, "scenes/model/skin.wgsl"], entry), &[&self.skin_group], threads);
            }
        });
    }

    /// The clips' names come from the file, so they cannot be declared as choices.
    pub fn choices(&self, settings: &Settings) -> Vec<OwnChoice> {
        let names: Vec<_> = self.rig.clips.iter().map(|clip| clip.name.clone()).chain(["none".to_owned()]).collect();
        let choice = |setting: Setting| {
            let chosen = find_clip(&self.rig, settings, &setting).ok().flatten().map_or("none", |clip| &clip.name);
            (setting, chosen.to_owned(), names.clone())
        };
        [CLIP, BLEND_CLIP].into_iter().filter(|_| names.len() > 1).map(choice).collect()
    }
}
