//! Worlds of many shapes, instances and views.

mod changes;
mod compiler;
mod custom;
mod displacement;
mod errors;
mod far;
mod fast_maths;
mod mixed;
mod motion;
mod occlusion;
mod ocean;
mod origins;
mod perturb;
mod queries;
mod tiled;
mod tolerance;
mod views;
mod warm_up;

use patchwave::{Instance, Output, ShapeId, ViewId, World, WorldConfig};

use super::cracks::assert_watertight;
use super::*;

/// Every built-in kind, with the flat mesh and the displaced cage that a `Surface`'s tests lack.
fn kinds() -> Vec<(&'static str, Shape<'static>)> {
    let curved = |(name, shape)| match shape {
        Shape::TriangleMesh(mesh) => (name, mesh.with_roundness(1.0).into()),
        other => (name, other),
    };
    let cage = SAMPLE.cage.shape().with_uvs(&SAMPLE.uvs, &SAMPLE.cage.indices).with_displacement(LAND, &SAMPLE.land);
    let more = [("closed flat mesh", SAMPLE.mesh().into()), ("closed displaced cage", cage.into())];
    SAMPLE.shapes().into_iter().map(curved).chain(more).collect()
}

/// With any map scaled as `config` scales a surface's.
fn add(world: &mut World, shape: Shape) -> ShapeId {
    let id = world.add(shape).unwrap();
    _ = world.set_displacement(id, 0.3);
    id
}

fn world_with(output: Output) -> World {
    let mut config = WorldConfig::default();
    (config.output, config.morph) = (output, false);
    World::new(&CONTEXT, config).unwrap()
}

/// Somewhere near the origin, turned and stretched, and mirrored half the time.
fn anywhere(random: &mut fastrand::Rng, material: u32) -> Instance {
    let mut vector = || Vec3::from([(); 3].map(|()| random.f32() - 0.5));
    let (scale, turn, place) = (0.3 + 0.2 * vector(), glam::Quat::from_scaled_axis(6.0 * vector()), 3.5 * vector());
    let mirror = Vec3::new(if random.bool() { -1.0 } else { 1.0 }, 1.0, 1.0);
    Instance::new(Mat4::from_scale_rotation_translation(scale * mirror, turn, place).to_cols_array_2d())
        .with_material(material)
}

/// Two instances of each kind. Instance n of kind k has material 2k + n.
fn populate(world: &mut World) -> Vec<(ShapeId, [Instance; 2])> {
    let mut random = fastrand::Rng::with_seed(2);
    let place = |(kind, (_, shape)): (u32, (_, Shape))| {
        let (id, instances) = (add(world, shape), [0, 1].map(|n| anywhere(&mut random, 2 * kind + n)));
        world.set_instances(id, &instances).unwrap();
        (id, instances)
    };
    (0..).zip(kinds()).map(place).collect()
}

/// With no memory of earlier frames, and nothing dropped.
fn from(eye: Vec3) -> View {
    let mut view = whole(camera(eye));
    view.elapsed = 1e9;
    view
}

fn encode(world: &mut World, views: &[(ViewId, View)], detail: Detail) {
    let mut encoder = GPU.0.create_command_encoder(&Default::default());
    world.encode(&mut encoder, views, detail).unwrap();
    GPU.1.submit([encoder.finish()]);
}

/// The mesh of a frame that met no limit.
fn mesh_of(world: &mut World, id: ViewId, view: View, detail: Detail) -> SurfaceMesh {
    encode(world, &[(id, view)], detail);
    let counted = world.read_statistics(id).unwrap();
    assert!(counted.scale == 1.0 && !counted.at_split_limit && !counted.is_incomplete, "{counted:?}");
    world.read_mesh(id).unwrap()
}

/// The triangles that have one material.
fn part(mesh: &SurfaceMesh, material: u32) -> SurfaceMesh {
    let mut part = mesh.clone();
    part.indices.retain(|&index| mesh.materials[index as usize] == material);
    part
}
