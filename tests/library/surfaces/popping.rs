//! In a slow fly-in, no point of the mesh jumps between frames by more than the error asked for.

use glam::Vec2;
use patchwave::{World, WorldConfig};

use super::bound::{rough_map, wall};
use super::*;

const SAMPLES: usize = 120;

/// Where the mesh has each point of a lattice of texture coordinates.
fn points_of(mesh: &SurfaceMesh) -> Vec<Option<Vec3>> {
    let mut points = vec![None; SAMPLES * SAMPLES];
    for triangle in triangles(mesh) {
        let [a, b, c] = triangle.map(|corner| SAMPLES as f32 * Vec2::from(corner.uv) - 0.37);
        let to_weights = glam::Mat2::from_cols(b - a, c - a).inverse();
        let [low, high] = [a.min(b).min(c).ceil(), a.max(b).max(c)];
        for (x, y) in
            (low.y as usize..=high.y as usize).flat_map(|y| (low.x as usize..=high.x as usize).map(move |x| (x, y)))
        {
            let weights = to_weights * (Vec2::new(x as f32, y as f32) - a);
            let [a, b, c] = triangle.map(|corner| Vec3::from(corner.position));
            if weights.min_element() >= 0.0 && weights.element_sum() <= 1.0 {
                points[y * SAMPLES + x] = Some(a + weights.x * (b - a) + weights.y * (c - a));
            }
        }
    }
    points
}

/// As a share of the error asked for.
fn largest_jump<'a>(shape: impl Into<Shape<'a>>, target: Vec3, toward_eye: Vec3) -> f32 {
    const ALLOWED: f32 = 0.5;
    let mut world = World::new(&CONTEXT, WorldConfig::default()).unwrap();
    let (_, id, mut before, mut largest) = (world.add(shape).unwrap(), world.add_view(), Vec::new(), 0f32);
    for frame in 0..30 {
        let eye = target + 2.4 * 0.96f32.powi(frame) * toward_eye;
        let camera = perspective(0.9, 4.0 / 3.0, 0.01, 99.0) * look_at_mat4(eye, target, Vec3::Y);
        let mut encoder = GPU.0.create_command_encoder(&Default::default());
        world
            .encode(&mut encoder, &[(id, View::new(camera.to_cols_array_2d(), PICTURE))], Detail::Error(ALLOWED))
            .unwrap();
        GPU.1.submit([encoder.finish()]);
        // As it is drawn, morphed heights and all.
        let (buffers, mut mesh) = (world.buffers(id).unwrap(), SurfaceMesh::default());
        mesh.indices = contents(&buffers.indices, contents::<u32>(&buffers.indirect, 1)[0] as usize);
        mesh.vertices = contents(&buffers.vertices, *mesh.indices.iter().max().unwrap() as usize + 1);
        let now = points_of(&mesh);
        for (old, new) in before.iter().zip(&now).filter_map(|(&old, &new): (&Option<Vec3>, _)| old.zip(new)) {
            let [old, new] = [old, new].map(|point| camera.project_point3(point));
            if [old, new].iter().all(|seen| seen.abs().max_element() < 1.0) {
                largest = largest.max(((new - old).truncate() * Vec2::new(128.0, 96.0)).length());
            }
        }
        before = now;
    }
    largest / ALLOWED
}

#[test]
fn on_every_kind_of_shape() {
    let mut random = fastrand::Rng::with_seed(1);
    let net: Vec<_> = cells([4, 4]).map(|(i, j)| [i / 3.0, j / 3.0, 0.8 * (random.f32() - 0.5)]).collect();
    let (middle, aside, above) = (Vec3::new(0.5, 0.5, 0.0), Vec3::new(0.7, -0.4, 0.8), Vec3::new(0.6, 0.9, 1.5));
    let bumps: Vec<_> = cells([256; 2]).map(|(i, j)| 0.02 * (TAU * i / 32.0).sin() * (TAU * j / 32.0).sin()).collect();
    // Each quad has a square of its own, so that no two points share texture coordinates. Other faces have none.
    let (faces, mut uvs) = (&SAMPLE.cage.sizes, Vec::new());
    let across = faces.len().isqrt() + 1;
    for (face, &sides) in faces.iter().enumerate() {
        let middle = Vec2::new((face % across) as f32, (face / across) as f32) + 0.5;
        let corner = |k| middle + f32::from(sides == 4) * 0.6 * Vec2::from_angle(TAU * (k as f32 + 0.5) / 4.0);
        uvs.extend((0..sides).map(|k| (corner(k) / across as f32).to_array()));
    }
    let own: Vec<_> = (0..uvs.len() as u32).collect();
    // Any higher, and its steps are cliffs, where a point slides along the wall that it is on.
    let rough: Vec<_> = rough_map().iter().map(|height| 0.3 * height).collect();
    let jumps = [
        largest_jump(BezierPatches::new(&net), middle, aside),
        largest_jump(wall([256; 2], &bumps), middle, aside),
        largest_jump(wall(super::bound::MAP, &rough), middle, aside),
        largest_jump(SAMPLE.mesh().with_roundness(1.0), Vec3::X, above),
        largest_jump(SAMPLE.cage.shape().with_uvs(&uvs, &own), Vec3::X, above),
        largest_jump(HeightField::new(LAND, LAND_SPACING, &SAMPLE.land), Vec3::ZERO, above),
        largest_jump(SplineGrid::of_heights(GRID, GRID_SPACING, &SAMPLE.grid_heights), Vec3::ZERO, above),
    ];
    assert!(jumps.iter().all(|jump| (0.01..=1.0).contains(jump)), "{jumps:?}");
}
