//! A model's meshes, made ready off the window's thread, and then handed to the library.

use anyhow::Result;
use bytemuck::cast_slice;
use glam::{Mat4, Vec2, Vec3, Vec4};
use patchwave::{Shape, ShapeId, TriangleMesh, World};

use super::Normals;
use super::animation::Animation;
use super::displacement::Heights;
use super::materials::{self, Layers, Table, table_texture};
use super::paintings;
use super::solidity::is_solid;
use crate::formats::Progress;
use crate::formats::model::{Material, Mesh, MeshModel, Vertex};
use crate::render::{Appearance, Bind, Context, Gpu, Group, Surface, describe_texture};
use crate::settings::Settings;

const PAINTED: Appearance = Appearance { name: "mesh", shading: "scenes/model/mesh_shading.wgsl" };
const STONE: Appearance = Appearance { name: "stone", shading: "scenes/model/stone.wgsl" };

/// A model with more triangles than this is drawn as it is. They are smaller than pixels, and curving takes memory.
const MOST_CURVED: usize = 4_000_000;

/// Which back faces are never seen.
#[derive(Clone, Copy, PartialEq)]
pub enum Hidden {
    None,
    /// Those of the materials that are one-sided.
    Some,
    All,
}

pub struct Prepared {
    pub meshes: Vec<Mesh>,
    /// For each mesh, its instances' material number.
    pub painted_by: Vec<u32>,
    paintings: Vec<[u32; 4]>,
    pub materials: Table,
    layers: Layers,
    displacement: Option<Heights>,
    is_curved: bool,
    pub is_stone: bool,
    /// Whether no material is cut out.
    pub is_opaque: bool,
    pub hidden: Hidden,
    pub animation: Animation,
    pub bounds: [Vec3; 2],
}

fn hidden_of(mesh: &Mesh, materials: &[Material], is_opaque: bool) -> Hidden {
    let used: Vec<_> = match &mesh.cage {
        Some(cage) => cage.face_materials.clone(),
        None => mesh.vertices.iter().map(|vertex| vertex.material).collect(),
    };
    let one_sided = used.iter().filter(|&&material| materials[material as usize].is_one_sided).count();
    let is_opaque = is_opaque && mesh.cage.as_ref().is_none_or(|cage| cage.holes.is_empty());
    match one_sided {
        _ if one_sided == used.len() || (is_opaque && is_solid(&mesh.vertices, &mesh.triangles)) => Hidden::All,
        0 => Hidden::None,
        _ => Hidden::Some,
    }
}

/// Gives a mesh that has no texture coordinates some. Returns whether it had none.
fn project_uvs(mesh: &mut Mesh, size: f32) -> bool {
    let has_uvs = match &mesh.cage {
        Some(cage) => cage.has_uvs(),
        None => mesh.vertices.iter().any(|vertex| vertex.uv != mesh.vertices[0].uv),
    };
    if !has_uvs {
        let matrix = mesh.instances[0].matrix.as_mat4();
        for vertex in &mut mesh.vertices {
            let position = matrix.transform_point3(vertex.position);
            vertex.uv = (position.truncate() + 0.5 * position.z) * 2.0 / size;
        }
        if let Some(cage) = &mut mesh.cage {
            cage.uvs = mesh.vertices.iter().map(|vertex| vertex.uv.into()).collect();
            cage.uv_indices = cage.indices.clone();
        }
    }
    !has_uvs
}

impl Prepared {
    pub fn new(
        mut model: MeshModel,
        displacement: Option<Heights>,
        upright: Mat4,
        settings: &Settings,
        progress: &Progress,
    ) -> Result<Self> {
        for mesh in &mut model.meshes {
            if let Some(cage) = &mut mesh.cage {
                // A cage joins no two of its points, even in one place.
                mesh.vertices =
                    (0..).zip(&cage.points).map(|(part, &point)| Vertex { part, uv: Vec2::ZERO, ..point }).collect();
                mesh.triangles = cage.triangles();
                cage.exact.iter_mut().for_each(|point| *point = upright.as_dmat4().transform_point3(*point) + 0.0);
            }
            for vertex in &mut mesh.vertices {
                // The library finds a smooth normal for a vertex that has none.
                vertex.normal =
                    if settings.is(Normals::Smooth) { Vec3::ZERO } else { vertex.normal.normalize_or_zero() };
                vertex.uv = if vertex.uv.is_finite() { vertex.uv } else { Vec2::ZERO };
            }
        }
        if model.meshes.iter().any(|mesh| mesh.cage.is_some()) {
            let textures = model.materials.iter_mut().flat_map(|material| &mut material.textures);
            if textures.filter_map(|slot| slot.take_if(|texture| texture.mapping.uses_second_uv)).count() > 0 {
                progress.notice("leaving out the textures on a second set of coordinates, as a cage has only one");
            }
        }
        let animation = Animation::new(std::mem::take(&mut model.rig), upright, settings)?;
        let bounds = animation.bounds(settings, &model);
        let size = bounds[0].distance(bounds[1]).max(f32::MIN_POSITIVE);
        if displacement.is_some() && model.meshes.iter_mut().fold(false, |any, mesh| any | project_uvs(mesh, size)) {
            progress.notice("the mesh has no texture coordinates, so the displacement map is projected onto it");
        }
        let triangles: usize = model.meshes.iter().filter(|mesh| mesh.cage.is_none()).map(Mesh::patches).sum();
        let is_curved = triangles <= MOST_CURVED || displacement.is_some();
        if !is_curved {
            progress.notice(format!("it has more than {MOST_CURVED} triangles, so they are not curved"));
        }

        let is_opaque = model.materials.iter().all(|material| material.cutoff == 0.0);
        let each = model.meshes.iter().map(|mesh| hidden_of(mesh, &model.materials, is_opaque));
        let has_one_sided = model.materials.iter().any(|material| material.is_one_sided);
        let mixed = if has_one_sided { Hidden::Some } else { Hidden::None };
        let mut paintings = Vec::new();
        Ok(Self {
            hidden: each.reduce(|all, own| if all == own { all } else { mixed }).unwrap_or(Hidden::None),
            painted_by: model.meshes.iter().map(|mesh| paintings::add(&mut paintings, mesh)).collect(),
            paintings,
            materials: Table::new(&model.materials, &model.pictures),
            layers: materials::layers(model.pictures, &model.materials, progress),
            meshes: model.meshes,
            displacement,
            is_curved,
            is_opaque,
            is_stone: super::is_stone(settings),
            animation,
            bounds,
        })
    }

    fn material_group(&self, gpu: &Gpu) -> Group {
        let (uniform, layers) = (gpu.uniform::<Vec4>("model size"), &self.layers);
        gpu.write(&uniform, &Vec4::splat(self.bounds[0].distance(self.bounds[1])));
        let sampled = wgpu::TextureUsages::TEXTURE_BINDING;
        let mut pictures =
            describe_texture("model textures", [layers.side; 2], wgpu::TextureFormat::Rgba8Unorm, sampled);
        (pictures.size.depth_or_array_layers, pictures.mip_level_count) = (layers.count, layers.side.ilog2() + 1);
        gpu.group(
            "materials",
            &[
                Bind::Uniform(&uniform),
                Bind::Texture(&table_texture(gpu, "vertex colours and materials", &self.paintings, 8192)),
                Bind::Texture(&self.materials.upload(gpu)),
                Bind::Texture(&gpu.filled_texture(&pictures, &layers.bytes)),
                Bind::Sampler(&gpu.sampler("tiling", wgpu::AddressMode::Repeat, None)),
            ],
        )
    }

    /// Calls `add` with the mesh as the library takes it. The `first` shape holds the map for all.
    fn with_shape<T>(&self, mesh: &Mesh, first: Option<ShapeId>, add: impl FnOnce(Shape) -> T) -> T {
        let (positions, vertices) = (mesh.positions(), mesh.vertices.iter());
        if let Some(cage) = &mesh.cage {
            let cage = cage.for_library(cast_slice(&positions));
            return add(Shape::from(match (&self.displacement, first) {
                (Some(_), Some(first)) => cage.with_displacement_of(first),
                (Some(map), None) => cage.with_displacement(map.size, &map.samples),
                (None, _) => cage,
            }));
        }
        let (normals, uvs, parts): (Vec<_>, Vec<_>, Vec<_>) =
            vertices.map(|vertex| (vertex.normal, vertex.uv, vertex.part)).collect();
        let flat = TriangleMesh::new(cast_slice(&positions), mesh.triangles.as_flattened())
            .with_normals(cast_slice(&normals))
            .with_uvs(cast_slice(&uvs))
            .with_parts(&parts);
        let curved = if self.is_curved { flat.with_roundness(1.0) } else { flat };
        add(Shape::from(match (&self.displacement, first) {
            (Some(_), Some(first)) => curved.with_displacement_of(first),
            (Some(map), None) => curved.with_displacement(map.size, &map.samples),
            (None, _) => curved,
        }))
    }

    /// Each mesh is a shape of it, in order. They have yet to be given their instances.
    pub fn surface(&self, context: &Context, settings: &Settings) -> Result<Surface> {
        let (appearance, group) = (if self.is_stone { STONE } else { PAINTED }, self.material_group(&context.gpu));
        if let [mesh] = &self.meshes[..]
            && !mesh.is_instanced()
            && mesh.patches() <= patchwave::MAX_PATCHES as usize / 2
        {
            return self.with_shape(mesh, None, |shape| Surface::of(context, settings, shape, appearance, group));
        }
        let fill = |world: &mut World| {
            let mut shapes = Vec::new();
            for mesh in &self.meshes {
                shapes.push(self.with_shape(mesh, shapes.first().copied(), |shape| world.add(shape))?);
            }
            Ok(shapes)
        };
        Surface::of_many(context, settings, fill, appearance, group)
    }
}
