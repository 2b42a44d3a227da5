//! A model's meshes, made ready off the window's thread, and then handed to the library.

use anyhow::Result;
use bytemuck::cast_slice;
use glam::{Mat4, Vec2, Vec3, Vec4};
use patchwave::{Output, Shape, ShapeId, Space, TriangleMesh, World};

use super::Normals;
use super::animation::Animation;
use super::charts::{add_tangents, face_charts, project_uvs, stitch};
use super::displacement::{Displacement, Form, Scaling};
use super::layers::Layers;
use super::materials::{Table, table_texture};
use super::paintings;
use super::solidity::is_solid;
use crate::formats::Progress;
use crate::formats::model::{Material, Mesh, MeshModel, Vertex};
use crate::render::{Appearance, Bind, Context, Gpu, Group, Surface};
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
    /// The same as they were read, for exports.
    pub plain_materials: Vec<Material>,
    displacement: Option<Displacement>,
    is_curved: bool,
    pub is_stone: bool,
    /// Whether no material is cut out or blended.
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

/// Gives the meshes what their displacement needs, and it the tiles that their faces do.
fn ready_for(displacement: &mut Displacement, model: &mut MeshModel, size: f32, progress: &Progress) {
    let is_displaced = |mesh: &&mut Mesh| is_displaced(mesh, Some(displacement), &model.materials);
    let mut meshes: Vec<_> = model.meshes.iter_mut().filter(is_displaced).collect();
    if !displacement.sets().is_empty() && meshes.iter_mut().fold(false, |any, mesh| any | project_uvs(mesh, size)) {
        progress.notice("the mesh has no texture coordinates, so the displacement map is projected onto it");
    }
    if displacement.has(Space::Tangent) {
        meshes.iter_mut().filter(|mesh| mesh.cage.is_none()).for_each(|mesh| add_tangents(mesh));
    }
    let faces: Vec<_> = meshes.iter().flat_map(|mesh| face_charts(mesh)).collect();
    match &mut displacement.form {
        Form::Map(tiles) => stitch(tiles, faces.iter().map(|face| face.1), progress),
        Form::ByMaterial(sets) => {
            for (number, tiles) in sets.iter_mut().enumerate() {
                let own = faces.iter().filter(|face| model.materials[face.0 as usize].relief == Some(number));
                stitch(tiles, own.map(|face| face.1), progress);
            }
        }
        Form::Function(_) => {}
    }
}

fn is_displaced(mesh: &Mesh, displacement: Option<&Displacement>, materials: &[Material]) -> bool {
    match displacement.map(|own| &own.form) {
        Some(Form::ByMaterial(_)) => {
            mesh.face_materials().any(|material| materials[material as usize].relief.is_some())
        }
        other => other.is_some(),
    }
}

impl Prepared {
    pub fn new(
        mut model: MeshModel,
        mut displacement: Option<Displacement>,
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
        displacement.iter_mut().for_each(|displacement| ready_for(displacement, &mut model, size, progress));
        let triangles: usize = model.meshes.iter().filter(|mesh| mesh.cage.is_none()).map(Mesh::patches).sum();
        let is_curved = triangles <= MOST_CURVED || displacement.is_some();
        if !is_curved {
            progress.notice(format!("it has more than {MOST_CURVED} triangles, so they are not curved"));
        }

        let is_opaque = model.materials.iter().all(|material| material.cutoff == 0.0 && !material.is_blended);
        let each = model.meshes.iter().map(|mesh| hidden_of(mesh, &model.materials, is_opaque));
        let has_one_sided = model.materials.iter().any(|material| material.is_one_sided);
        let mixed = if has_one_sided { Hidden::Some } else { Hidden::None };
        let (mut paintings, sizes) =
            (Vec::new(), model.pictures.iter().map(|picture| picture.dimensions()).collect::<Vec<_>>());
        let layers = Layers::new(model.pictures, &model.materials, progress);
        Ok(Self {
            hidden: each.reduce(|all, own| if all == own { all } else { mixed }).unwrap_or(Hidden::None),
            painted_by: model.meshes.iter().map(|mesh| paintings::add(&mut paintings, mesh)).collect(),
            paintings,
            materials: Table::new(&model.materials, &sizes, &layers),
            plain_materials: model.materials,
            layers,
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
        gpu.group(
            "materials",
            &[
                Bind::Uniform(&uniform),
                Bind::Texture(&table_texture(gpu, "vertex colours and materials", &self.paintings, 8192)),
                Bind::Texture(&self.materials.upload(gpu)),
                Bind::Texture(&layers.upload(gpu)),
                Bind::Sampler(&gpu.sampler("tiling", wgpu::AddressMode::Repeat, None)),
            ],
        )
    }

    pub fn scaling(&self) -> Option<Scaling> {
        self.displacement.as_ref().map(Displacement::scaling)
    }

    fn displacement_of(&self, mesh: &Mesh) -> Option<&Displacement> {
        self.displacement.as_ref().filter(|&own| is_displaced(mesh, Some(own), &self.plain_materials))
    }

    /// Calls `add` with the mesh as the library takes it. The `first` shape that is displaced holds the maps for all.
    fn with_shape<T>(&self, mesh: &Mesh, first: Option<ShapeId>, add: impl FnOnce(Shape) -> T) -> T {
        let (positions, vertices, displacement) = (mesh.positions(), mesh.vertices.iter(), self.displacement_of(mesh));
        let (normals, uvs, parts): (Vec<_>, Vec<_>, Vec<_>) =
            vertices.map(|vertex| (vertex.normal, vertex.uv, vertex.part)).collect();
        let has_tangents = displacement.is_some_and(|own| own.has(Space::Tangent));
        let tangents: Vec<_> =
            mesh.vertices.iter().take_while(|_| has_tangents).map(|vertex| vertex.tangent.map(f32::from)).collect();
        let flat = TriangleMesh::new(cast_slice(&positions), mesh.triangles.as_flattened())
            .with_normals(cast_slice(&normals))
            .with_uvs(cast_slice(&uvs))
            .with_parts(&parts);
        let curved = if self.is_curved { flat.with_roundness(1.0) } else { flat };
        let shape = match &mesh.cage {
            Some(cage) => cage.for_library(cast_slice(&positions)).into(),
            None if has_tangents => curved.with_tangents(&tangents).into(),
            None => curved.into(),
        };
        let Some(displacement) = displacement else { return add(shape) };
        let relief =
            |material: u32| self.plain_materials[material as usize].relief.map_or(u32::MAX, |number| number as u32);
        displacement.displace(
            shape,
            first,
            &mesh.face_materials().map(relief).collect::<Vec<_>>(),
            self.meshes.len(),
            add,
        )
    }

    /// Each mesh is a shape of it, in order. They have yet to be given their instances.
    pub fn surface(&self, context: &Context, settings: &Settings) -> Result<Surface> {
        let (appearance, group) = (if self.is_stone { STONE } else { PAINTED }, self.material_group(&context.gpu));
        let has_function = self.scaling().is_some_and(|scaling| scaling.is_function);
        if let [mesh] = &self.meshes[..]
            && !mesh.is_instanced()
            && !has_function
            && mesh.patches() <= patchwave::MAX_PATCHES as usize / 2
        {
            return self.with_shape(mesh, None, |shape| Surface::of(context, settings, shape, appearance, group));
        }
        let fill = |world: &mut World| {
            let (mut shapes, mut first) = (Vec::new(), None);
            for mesh in &self.meshes {
                let shape = self.with_shape(mesh, first, |shape| add_shape(world, shape, has_function, settings))?;
                first = first.or(self.displacement_of(mesh).map(|_| shape));
                shapes.push(shape);
            }
            Ok(shapes)
        };
        Surface::of_many(context, settings, fill, appearance, group)
    }
}

/// A mistake in a function is told with its file.
pub fn add_shape(world: &mut World, shape: Shape, has_function: bool, settings: &Settings) -> Result<ShapeId> {
    if has_function {
        let mut config = world.config();
        config.output = Output::Buffers;
        world.reconfigure(config)?;
    }
    match (world.add(shape), settings.path(&super::displacement::DISPLACEMENT)) {
        (Err(patchwave::Error::InvalidRule(report)), Some(path)) => {
            anyhow::bail!(crate::render::explain_in(path, &report))
        }
        (added, _) => Ok(added?),
    }
}
