//! A model's triangle mesh: skinned by a compute pass, and handed to the library's surface.

use anyhow::Result;
use bytemuck::cast_slice;
use glam::{Mat4, Vec2, Vec3, Vec4};
use patchwave::{Data, TriangleMesh};

use super::Normals;
use super::animation::{Animation, Pose};
use super::displacement::Heights;
use super::editor::Editor;
use super::materials::{self, Layers, Needs, Table};
use super::morphing::{Morphing, SkinPoint};
use super::solidity::is_solid;
use crate::formats::Progress;
use crate::formats::model::{Cage, MeshModel, Morph, Vertex};
use crate::render::{Appearance, Bind, Context, Drawing, Frame, Group, Habits, Shader, Surface, describe_texture};
use crate::scenes::Canvas;
use crate::settings::{Settings, common};

const PAINTED: Appearance = Appearance { name: "mesh", shading: "scenes/model/mesh_shading.wgsl" };
const STONE: Appearance = Appearance { name: "stone", shading: "scenes/model/stone.wgsl" };

/// Which back faces are never seen.
#[derive(Clone, Copy, PartialEq)]
enum Hidden {
    None,
    /// Those of the materials that are one-sided.
    Some,
    All,
}

pub struct Prepared {
    vertices: Vec<Vertex>,
    triangles: Vec<[u32; 3]>,
    cage: Option<Cage>,
    morphs: Vec<Morph>,
    materials: Table,
    layers: Layers,
    displacement: Option<Heights>,
    is_stone: bool,
    is_faceted: bool,
    hidden: Hidden,
    animation: Animation,
    pub bounds: [Vec3; 2],
}

impl Prepared {
    pub fn new(
        mut model: MeshModel,
        displacement: Option<Heights>,
        upright: Mat4,
        settings: &Settings,
        progress: &Progress,
    ) -> Result<Self> {
        if let Some(cage) = &mut model.cage {
            // A cage joins no two of its points, even in one place.
            model.vertices =
                (0..).zip(&cage.points).map(|(part, &point)| Vertex { part, uv: Vec2::ZERO, ..point }).collect();
            model.triangles = cage.triangles();
            cage.exact.iter_mut().for_each(|point| *point = upright.as_dmat4().transform_point3(*point) + 0.0);
            let textures = model.materials.iter_mut().flat_map(|material| &mut material.textures);
            if textures.filter_map(|slot| slot.take_if(|texture| texture.mapping.uses_second_uv)).count() > 0 {
                progress.notice("leaving out the textures on a second set of coordinates, as a cage has only one");
            }
        }
        let animation = Animation::new(std::mem::take(&mut model.rig), upright, settings)?;
        let bounds = animation.bounds(settings, &model);

        let is_smooth = settings.is(Normals::Smooth);
        for vertex in &mut model.vertices {
            // The surface finds a smooth normal for a vertex that has none.
            vertex.normal = if is_smooth { Vec3::ZERO } else { vertex.normal.normalize_or_zero() };
            vertex.uv = if vertex.uv.is_finite() { vertex.uv } else { Vec2::ZERO };
        }
        let has_uvs = || match &model.cage {
            Some(cage) => cage.has_uvs(),
            None => model.vertices.iter().any(|vertex| vertex.uv != model.vertices[0].uv),
        };
        if displacement.is_some() && !has_uvs() {
            progress.notice("the mesh has no texture coordinates, so the displacement map is projected onto it");
            let size = bounds[0].distance(bounds[1]).max(f32::MIN_POSITIVE);
            for vertex in &mut model.vertices {
                vertex.uv = (vertex.position.truncate() + 0.5 * vertex.position.z) * 2.0 / size;
            }
            if let Some(cage) = &mut model.cage {
                cage.uvs = model.vertices.iter().map(|vertex| vertex.uv.into()).collect();
                cage.uv_indices = cage.indices.clone();
            }
        }
        let is_opaque = model.materials.iter().all(|material| material.cutoff == 0.0)
            && model.cage.as_ref().is_none_or(|cage| cage.holes.is_empty());
        let used = model.cage.as_ref().map_or_else(
            || model.vertices.iter().map(|vertex| vertex.material).collect(),
            |cage| cage.face_materials.clone(),
        );
        let one_sided = used.iter().filter(|&&material| model.materials[material as usize].is_one_sided).count();
        let hidden = if one_sided == used.len() || (is_opaque && is_solid(&model.vertices, &model.triangles)) {
            Hidden::All
        } else if one_sided > 0 {
            Hidden::Some
        } else {
            Hidden::None
        };
        Ok(Self {
            hidden,
            is_faceted: model.is_faceted,
            materials: Table::new(&model.materials, &model.pictures),
            layers: materials::layers(model.pictures, &model.materials, progress),
            morphs: model.morphs,
            vertices: model.vertices,
            triangles: model.triangles,
            cage: model.cage,
            displacement,
            is_stone: super::is_stone(settings),
            animation,
            bounds,
        })
    }

    fn each<T>(&self, field: impl Fn(&Vertex) -> T) -> Vec<T> {
        self.vertices.iter().map(field).collect()
    }

    fn surface(&self, context: &Context, settings: &Settings, size: f32) -> Result<Surface> {
        let (gpu, layers) = (&context.gpu, &self.layers);
        let uniform = gpu.uniform::<Vec4>("model size");
        gpu.write(&uniform, &Vec4::splat(size));
        // `Painting` in `mesh_shading.wgsl`.
        let root = |linear: f32| (linear.max(0.0).sqrt() * 255.0).round() as u8;
        let mut paintings = self.each(|vertex| {
            let [u, v] = vertex.second_uv.to_array().map(f32::to_bits);
            [u32::from_le_bytes(vertex.colour.to_array().map(root)), vertex.material, u, v]
        });
        if let Some(cage) = &self.cage {
            paintings.resize(paintings.len().max(cage.face_materials.len()), [0; 4]);
            paintings.iter_mut().zip(&cage.face_materials).for_each(|(painting, &material)| painting[1] = material);
        }
        let sampled = wgpu::TextureUsages::TEXTURE_BINDING;
        let mut pictures =
            describe_texture("model textures", [layers.side; 2], wgpu::TextureFormat::Rgba8Unorm, sampled);
        (pictures.size.depth_or_array_layers, pictures.mip_level_count) = (layers.count, layers.side.ilog2() + 1);
        let group = gpu.group(
            "materials",
            &[
                Bind::Uniform(&uniform),
                Bind::Read(&gpu.storage_with("vertex colours and materials", &paintings)),
                Bind::Texture(&self.materials.upload(gpu)),
                Bind::Texture(&gpu.filled_texture(&pictures, &layers.bytes)),
                Bind::Sampler(&gpu.sampler("tiling", wgpu::AddressMode::Repeat, None)),
            ],
        );

        let (positions, normals) = (self.each(|vertex| vertex.position), self.each(|vertex| vertex.normal));
        let appearance = if self.is_stone { STONE } else { PAINTED };
        if let Some(cage) = &self.cage {
            let cage = cage.for_library(cast_slice(&positions));
            let cage = self.displacement.as_ref().map_or(cage, |map| cage.with_displacement(map.size, &map.samples));
            return Surface::of(context, settings, cage, appearance, group);
        }
        let (uvs, parts) = (self.each(|vertex| vertex.uv), self.each(|vertex| vertex.part));
        let mut mesh = TriangleMesh::new(cast_slice(&positions), self.triangles.as_flattened())
            .with_normals(cast_slice(&normals))
            .with_uvs(cast_slice(&uvs))
            .with_parts(&parts);
        if let Some(map) = &self.displacement {
            mesh = mesh.with_displacement(map.size, &map.samples);
        }
        Surface::of(context, settings, mesh, appearance, group)
    }
}

pub struct Mesh {
    pub animation: Animation,
    /// Only a subdivision cage has one.
    pub editor: Option<Editor>,
    is_stone: bool,
    pub is_faceted: bool,
    hidden: Hidden,
    needs: Needs,
    morphing: Option<Morphing>,
    is_coloured: bool,
    /// The joints that the points were last skinned with.
    skinned_with: Vec<Mat4>,
    joints: wgpu::Buffer,
    at_rest: wgpu::Buffer,
    posed: wgpu::Buffer,
    skin_group: Group,
}

impl Mesh {
    pub fn new(context: &Context, settings: &Settings, prepared: Prepared) -> Result<(Self, Surface)> {
        let (gpu, size) = (&context.gpu, prepared.bounds[0].distance(prepared.bounds[1]));
        let mut surface = prepared.surface(context, settings, size)?;
        let is_coloured = prepared.vertices.iter().any(|vertex| vertex.colour != Vec4::ONE);
        let is_mesh = prepared.cage.is_none();
        surface.habits = Habits { casts_shadows: true, is_mesh, reuses_pieces: true, shades_by_place: is_coloured };

        let points: Vec<SkinPoint> = prepared.each(|vertex| [vertex.position.extend(1.0), vertex.normal.extend(0.0)]);
        // `JointBinding` in `skin.wgsl`.
        let bindings = prepared.each(|vertex| [vertex.weights.to_array().map(f32::to_bits), vertex.joints]);
        let joints = gpu.storage::<Mat4>("joints", prepared.animation.pose_at(settings, 0.0).joints.len());
        let posed = gpu.storage::<SkinPoint>("posed points", points.len());
        let at_rest = gpu.storage_with("points at rest", &points);
        let skin_group = gpu.group(
            "skinning",
            &[
                Bind::Write(&posed),
                Bind::Read(&at_rest),
                Bind::Read(&gpu.storage_with("joint bindings", &bindings)),
                Bind::Read(&joints),
            ],
        );
        let (animation, skinned_with) = (prepared.animation, Vec::new());
        Ok((
            Self {
                animation,
                editor: prepared.cage.map(|cage| Editor::new(gpu, cage)),
                at_rest,
                is_stone: prepared.is_stone,
                is_faceted: prepared.is_faceted,
                hidden: prepared.hidden,
                needs: prepared.materials.needs,
                morphing: Morphing::new(prepared.morphs, points),
                is_coloured,
                skinned_with,
                joints,
                posed,
                skin_group,
            },
            surface,
        ))
    }

    /// `drawing`, less what this mesh has no use for.
    pub fn specialise(&self, drawing: Drawing, settings: &Settings) -> Drawing {
        if self.is_stone {
            return drawing;
        }
        let vertex = drawing
            .vertex
            .with("TEXTURED", self.needs.textures)
            .with("MAPPED", self.needs.mappings)
            .with("COLOURED", self.is_coloured)
            .with("FACETED", self.is_faceted)
            .with("HIDES_BACKS", self.hidden_now(settings) == Hidden::Some);
        let vertex = if self.editor.is_some() { vertex.and("scenes/model/painted_faces.wgsl") } else { vertex };
        Drawing { vertex, ..drawing }
    }

    /// A joint that comes to mirror its part turns that inside out.
    fn hidden_now(&self, settings: &Settings) -> Hidden {
        let is_right_side_out = self.skinned_with.iter().all(|joint| joint.determinant() >= 0.0);
        if is_right_side_out && settings.flag(&common::CULL) { self.hidden } else { Hidden::None }
    }

    pub fn hides_all_backs(&self, settings: &Settings) -> bool {
        self.hidden_now(settings) == Hidden::All
    }

    pub fn point_count(&self) -> u32 {
        (self.posed.size() / size_of::<SkinPoint>() as u64) as u32
    }

    pub fn read_points(&self, context: &Context) -> Result<Vec<Vec3>> {
        Ok(context.gpu.read_buffer::<SkinPoint>(&self.posed)?.iter().map(|point| point[0].truncate()).collect())
    }

    pub fn show_editor(&mut self, canvas: &mut Canvas) {
        if let Some(editor) = self.editor.as_mut().filter(|_| !self.skinned_with.is_empty()) {
            editor.show(canvas, &self.skinned_with);
        }
    }

    pub fn animate(&mut self, frame: &mut Frame, steps: u32, surface: &mut Surface) {
        if let Some(editor) = &mut self.editor {
            editor.apply_creases(&frame.context.gpu, surface);
            if let Some((index, position)) = editor.take_moved() {
                let offset = (index * size_of::<SkinPoint>()) as u64;
                frame.context.gpu.queue.write_buffer(&self.at_rest, offset, bytemuck::bytes_of(&position));
                self.morphing.iter_mut().for_each(|morphing| morphing.move_point(index, position));
                self.skinned_with.clear();
            }
        }
        let Pose { joints, morph_weights } = self.animation.advance(frame.settings, steps);
        if let Some(points) = self.morphing.as_mut().and_then(|morphing| morphing.apply(morph_weights)) {
            frame.context.gpu.queue.write_buffer(&self.at_rest, 0, cast_slice(&points));
            self.skinned_with.clear();
        }
        if joints == self.skinned_with {
            return;
        }
        frame.context.gpu.queue.write_buffer(&self.joints, 0, cast_slice(&joints));
        self.skinned_with = joints;
        let skin = Shader::new("skin points", "scenes/model/skin.wgsl", "skin_points");
        frame.compute("skinning", |pass| pass.run(&skin, &[&self.skin_group], self.point_count()));

        let field = |offset| Data::Buffer { slice: self.posed.slice(offset..), stride: size_of::<SkinPoint>() as u32 };
        surface.change(&frame.context.gpu, |surface| {
            surface.set_points(field(0))?;
            if self.editor.is_some() { Ok(()) } else { surface.set_normals(field(16)) }
        });
    }
}
