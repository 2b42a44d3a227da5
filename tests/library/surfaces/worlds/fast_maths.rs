//! Neighbours agree by construction: no edge opens when every call site rounds in its own way.

use std::borrow::Cow;
use std::collections::HashMap;

use glam::{Quat, vec3};
use patchwave::live::Kernel;
use patchwave::{Ocean, Partition, SurfaceContext, SurfaceVertex, TiledField, Weather};

use super::compiler::Own;
use super::perturb::perturbed;
use super::tiled::{Land, loader, wait};
use super::*;

/// `change` may edit each kernel's text first.
fn context_with(change: fn(String) -> String) -> SurfaceContext {
    let translate = move |kernel: &Kernel, text: String| {
        // These count in whole numbers, or store each result once for all who need it.
        if ["tessellator", "update", "sea"].iter().any(|owner| kernel.label.starts_with(owner)) {
            return wgpu::ShaderSource::Wgsl(text.into());
        }
        wgpu::ShaderSource::Naga(Cow::Owned(perturbed(&change(text), crc32fast::hash(kernel.label.as_bytes()))))
    };
    Own::context(&GPU, Box::new(translate)).0
}

static PERTURBED: LazyLock<SurfaceContext> = LazyLock::new(|| context_with(|text| text));

const BY_DISTANCE: (Detail, Option<Partition>) = (Detail::Distance(3.0), Some(Partition::FractionalOdd));
const BY_ERROR: (Detail, Option<Partition>) = (Detail::Error(0.3), None);

/// In the buffers that are drawn, over several cameras. A sheet's border is where its uv is one of `border`.
fn open_edges(
    context: &SurfaceContext,
    shape: Shape,
    border: &[f32],
    (detail, partition): (Detail, Option<Partition>),
) -> usize {
    let (mut config, mut random) = (WorldConfig::default(), fastrand::Rng::with_seed(8));
    config.partition = partition;
    let mut world = World::new(context, config).unwrap();
    let (shape, id, mut open) = (add(&mut world, shape), world.add_view(), 0);
    for distance in [0.45, 0.8, 2.0, 5.0] {
        let turn = Quat::from_rotation_y(6.0 * random.f32()) * Quat::from_rotation_x(0.2);
        world
            .set_transforms(shape, &[Mat4::from_rotation_translation(turn, vec3(0.1, -0.2, 0.3)).to_cols_array_2d()])
            .unwrap();
        let view = from(distance * EYE);
        if world.tile_statistics(shape).is_ok() {
            wait(&mut world, shape, (id, view), detail);
        }
        encode(&mut world, &[(id, view)], detail);
        let buffers = world.buffers(id).unwrap();
        let indices: Vec<[u32; 3]> = contents(&buffers.indices, contents::<u32>(&buffers.indirect, 1)[0] as usize / 3);
        let vertices: Vec<SurfaceVertex> =
            contents(&buffers.vertices, *indices.iter().flatten().max().unwrap() as usize + 1);
        let mut walked = HashMap::<_, i32>::new();
        for ends in indices
            .iter()
            .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]].map(|ends| ends.map(|k| vertices[k as usize])))
        {
            let lies_on =
                |k: usize, edge: f32| ends.iter().all(|end| (end.uv[k] - edge).abs() < 5e-5 * edge.abs().max(0.1));
            if !border.iter().any(|&edge| lies_on(0, edge) || lies_on(1, edge)) {
                let [a, b] = ends.map(|end| end.position.map(|x| (x + 0.0).to_bits()));
                *walked.entry([a.min(b), a.max(b)]).or_default() += a.cmp(&b) as i32;
            }
        }
        open += walked.values().filter(|&&count| count != 0).count();
    }
    open
}

fn assert_closed(is_chosen: fn(&str) -> bool) {
    let mut opened = Vec::new();
    for (name, shape) in kinds().into_iter().filter(|kind| is_chosen(kind.0)) {
        let border: &[f32] = if name.starts_with("closed") { &[] } else { &[0.0, 1.0] };
        let counts = [BY_DISTANCE, BY_ERROR].map(|rule| open_edges(&PERTURBED, shape, border, rule));
        opened.extend((counts != [0; 2]).then_some((name, counts)));
    }
    assert_eq!(opened, []);
}

#[test]
fn meshes_stay_closed() {
    assert_closed(|name| name.contains("mesh"));
}

#[test]
fn a_dense_mesh_stays_closed_between_its_whole_clusters_and_its_divided_ones() {
    let (side, rounds) = (48, 24);
    let point = |k: u32| {
        let [round, tube] = [(k % side) as f32 / side as f32, (k / side) as f32 / rounds as f32]
            .map(|t| glam::Vec2::from_angle(TAU * t));
        (round * (1.0 + 0.4 * tube.x)).extend(0.4 * tube.y).to_array()
    };
    let positions: Vec<_> = (0..side * rounds).map(point).collect();
    let corner = |k: u32, [i, j]: [u32; 2]| (k + i) % side + (k / side + j) % rounds * side;
    let indices: Vec<_> = (0..side * rounds)
        .flat_map(|k| [[0, 0], [1, 0], [1, 1], [0, 0], [1, 1], [0, 1]].map(|at| corner(k, at)))
        .collect();
    let mesh = TriangleMesh::new(&positions, &indices).with_roundness(1.0);
    assert_eq!([BY_DISTANCE, BY_ERROR].map(|rule| open_edges(&PERTURBED, mesh.into(), &[], rule)), [0; 2]);
}

#[test]
fn patches_stay_closed() {
    assert_closed(|name| name.contains("patches"));
}

#[test]
fn cages_stay_closed() {
    assert_closed(|name| name.contains("cage"));
}

#[test]
fn sheets_stay_closed() {
    assert_closed(|name| !name.starts_with("closed"));
    let land = Land::new([300, 200], 7, |_, _| false);
    let (source, mut ocean) = (loader(&land), Ocean::new(&PERTURBED, Weather::default()).unwrap());
    let mut encoder = GPU.0.create_command_encoder(&Default::default());
    ocean.advance_to(&mut encoder, 1.0).unwrap();
    GPU.1.submit([encoder.finish()]);
    let tiled = open_edges(
        &PERTURBED,
        TiledField::new(land.size, [2.0; 2], &source).into(),
        &[0.0, 1.0],
        (Detail::Error(1.0), None),
    );
    assert_eq!(
        [tiled, open_edges(&PERTURBED, (&ocean).into(), &[-32_768.0, 32_768.0], (Detail::Error(3.0), None))],
        [0; 2]
    );
}

#[test]
fn the_same_formula_at_two_call_sites_opens_edges() {
    const ONE: &str = "shared_curve_factor(patch_edge(owner.index, side), owner.transform)";
    let context = context_with(|text| text.replace(ONE, &format!("select({ONE}, {ONE}, side < 2u)")));
    assert!(open_edges(&context, BezierPatches::new(&SAMPLE.patches).into(), &[], BY_DISTANCE) > 0);
}
