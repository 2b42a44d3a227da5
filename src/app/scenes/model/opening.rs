//! From a model that has been read to its description, and to what builds its scene.

use anyhow::{Result, ensure};
use glam::{Vec3, Vec4};
use patchwave::{BezierPatches, Domain, Shape};
use serde_json::json;

use super::displacement::{Displacement, Form};
use super::reading::{is_z_up, read, upright};
use super::{Body, BuiltIn, FILE, ISOLINES, LINES_SHAPE, ModelScene, is_stone, mesh, prepared, sculpt, stone};
use crate::formats::model::{self, MeshModel, Model};
use crate::formats::{Progress, bounds};
use crate::render::{Appearance, Bind, Context, Habits, OwnShape, Surface};
use crate::scenes::Builder;
use crate::settings::Settings;

const PATCHES: Appearance = Appearance { name: "patches", shading: "scenes/model/glaze.wgsl" };
const LINES: Appearance = Appearance { name: "isolines", shading: "render/shading.wgsl" };

pub fn describe(settings: &Settings, progress: &Progress) -> Result<(serde_json::Value, Builder)> {
    let model = read(settings, progress)?;
    let up = if is_z_up(&model, settings) { "z" } else { "y" };
    let description = match &model {
        Model::Patches(patches, _) => json!({"kind": "model", "patches": patches.len(), "domain": "quad", "up": up}),
        Model::Mesh(model) => describe_meshes(model, up),
    };
    Ok((description, prepare_model(model, settings, progress)?))
}

fn describe_meshes(model: &MeshModel, up: &str) -> serde_json::Value {
    let clips: Vec<_> = model.rig.clips.iter().map(|clip| &clip.name).collect();
    let sum = |count: fn(&model::Mesh) -> usize| {
        model.meshes.iter().map(|mesh| count(mesh) * mesh.instances.len()).sum::<usize>()
    };
    let cages = model.meshes.iter().filter(|mesh| mesh.cage.is_some()).count();
    let domain = if cages == 0 {
        "tri"
    } else if cages == model.meshes.len() {
        "quad"
    } else {
        "mixed"
    };
    let mut description = json!({
        "kind": "model", "patches": sum(model::Mesh::patches), "domain": domain, "up": up, "clips": clips,
        "shapes": model.meshes.len(), "instances": sum(|_| 1),
    });
    if cages > 0 {
        description["surface"] = "catmull_clark".into();
        description["faces"] = sum(|mesh| mesh.cage.as_ref().map_or(0, |cage| cage.face_sizes.len())).into();
        description["creases"] = sum(|mesh| mesh.cage.as_ref().map_or(0, |cage| cage.creases.len())).into();
    }
    description
}

pub fn prepare(settings: &Settings, progress: &Progress) -> Result<Builder> {
    prepare_model(read(settings, progress)?, settings, progress)
}

fn prepare_model(mut model: Model, settings: &Settings, progress: &Progress) -> Result<Builder> {
    let upright = upright(&model, settings);
    let placement = model.placement().turned(upright.as_dmat4());
    let of_materials = match &mut model {
        Model::Mesh(mesh) if mesh.materials.iter().any(|material| material.relief.is_some()) => {
            Some(Displacement { form: Form::ByMaterial(std::mem::take(&mut mesh.reliefs)), is_share: false })
        }
        _ => None,
    };
    let heights =
        Displacement::read(settings, progress)?.or(of_materials).or_else(|| is_stone(settings).then(stone::carving));
    let scaling = heights.as_ref().map(Displacement::scaling);
    match model {
        Model::Mesh(mesh) => {
            let ((toward, uv), unit) = (stone::landmark(), mesh.unit.unwrap_or(1.0));
            let height = heights.as_ref().filter(|_| is_stone(settings)).and_then(|heights| heights.at(uv));
            let prepared = prepared::Prepared::new(*mesh, heights, upright, settings, progress)?;
            let is_sculpt = settings.path(&FILE).is_none() && settings.is(BuiltIn::Sculpt);
            let bounds = if is_sculpt { sculpt::BOUNDS } else { checked(prepared.bounds)? };
            let scale = scaling.map_or(0.0, |own| own.scale(settings, bounds[0].distance(bounds[1])));
            let landmark = height.map(|height| upright.transform_point3(toward * (1.0 + scale * height)));
            let home = landmark.map(|at| (at + Vec3::new(0.62, 0.42, 1.62), at)).or(is_sculpt.then_some(sculpt::HOME));
            Ok(Box::new(move |context, settings| {
                let (mesh, surface) = mesh::Meshes::new(context, settings, prepared)?;
                let scene =
                    ModelScene::new(context, settings, Body::Mesh(Box::new(mesh)), vec![surface], bounds, scaling);
                Ok(Box::new(ModelScene { home, placement, unit, ..scene }))
            }))
        }
        Model::Patches(patches, _) => {
            let points: Vec<_> =
                patches.as_flattened().iter().map(|&point| upright.transform_point3(point) + 0.0).collect();
            let bounds = checked(bounds(points.iter().copied().filter(|&point| placement.holds(point))))?;
            Ok(Box::new(move |context, settings| {
                let surfaces = patch_surfaces(context, settings, &points, heights.as_ref(), bounds)?;
                let scene = ModelScene::new(context, settings, Body::Patches(points), surfaces, bounds, scaling);
                Ok(Box::new(ModelScene { placement, ..scene }))
            }))
        }
    }
}

fn checked(bounds: [Vec3; 2]) -> Result<[Vec3; 2]> {
    let size = bounds[0].distance(bounds[1]);
    let reach = bounds[0].abs().max(bounds[1].abs()).max_element();
    ensure!(
        size >= 1e-6 && reach + size <= 1e8,
        "the model is {size:e} across and reaches {reach:e} from the origin; both must be from 1e-6 to 1e8"
    );
    Ok(bounds)
}

fn patch_surfaces(
    context: &Context,
    settings: &Settings,
    points: &[Vec3],
    displacement: Option<&Displacement>,
    [low, high]: [Vec3; 2],
) -> Result<Vec<Surface>> {
    let gpu = &context.gpu;
    let uniform = gpu.uniform::<Vec4>("model extent");
    gpu.write(&uniform, &[low.y, high.y, low.distance(high), f32::from(settings.path(&FILE).is_none())]);
    let group = gpu.group("patches", &[Bind::Uniform(&uniform)]);
    let patches = BezierPatches::new(bytemuck::cast_slice(points)).into();
    let needs_buffers = displacement.is_some_and(|own| own.scaling().is_function);
    let add = |shape: Shape| match needs_buffers {
        true => Surface::of_many(
            context,
            settings,
            |world| Ok(vec![prepared::add_shape(world, shape, true, settings)?]),
            PATCHES,
            group,
        ),
        false => Surface::of(context, settings, shape, PATCHES, group),
    };
    let mut surfaces = vec![match displacement {
        Some(displacement) => displacement.displace(patches, None, &[], 1, add),
        None => add(patches),
    }?];
    surfaces[0].habits = Habits { casts_shadows: true, needs_buffers, ..Habits::default() };
    if settings.flag(&ISOLINES) {
        let shape = OwnShape::new(Domain::Isoline, LINES_SHAPE, 2 * surfaces[0].patches());
        surfaces.push(surfaces[0].overlay(context, settings, shape, LINES)?);
    }
    Ok(surfaces)
}
