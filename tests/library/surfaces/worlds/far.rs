//! A far mesh takes fewer triangles than it has, stays closed, and keeps within the bound.

use super::*;

/// A lumpy torus with a seam each way, of twice so many triangles as cells.
fn lumpy([columns, rows]: [u32; 2]) -> (Vec<[f32; 3]>, Vec<[f32; 2]>, Vec<u32>) {
    let uvs: Vec<_> = cells([columns + 1, rows + 1]).map(|(i, j)| [i / columns as f32, j / rows as f32]).collect();
    let lump = |[x, y, z]: [f32; 3]| [x, y, z].map(|t| t * (1.0 + 0.04 * (7.0 * x + 5.0 * z).sin() * (6.0 * y).cos()));
    let cell = |n: u32| [0, 1, columns + 2, 0, columns + 2, columns + 1].map(|k| n + n / columns + k);
    (uvs.iter().map(|&[u, v]| lump(torus(u, v))).collect(), uvs, (0..columns * rows).flat_map(cell).collect())
}

fn corners(mesh: &SurfaceMesh) -> Vec<[Vec3; 3]> {
    triangles(mesh).map(|triangle| triangle.map(|corner| corner.position.into())).collect()
}

/// The furthest that random points of one mesh are from the other, by trying all its triangles.
fn furthest(from: &[[Vec3; 3]], to: &[[Vec3; 3]], random: &mut fastrand::Rng) -> f32 {
    let gap = |point: Vec3, &[a, b, c]: &[Vec3; 3]| {
        let normal = (b - a).cross(c - a).normalize();
        let weights = glam::Mat3::from_cols(b - a, c - a, normal).inverse() * (point - a);
        let on_side = |from: Vec3, to: Vec3| {
            from.lerp(to, ((point - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0))
        };
        let to_sides = [on_side(a, b), on_side(b, c), on_side(c, a)].map(|near| near.distance(point));
        let is_over = weights.x >= 0.0 && weights.y >= 0.0 && weights.x + weights.y <= 1.0;
        to_sides.into_iter().fold(if is_over { weights.z.abs() } else { f32::MAX }, f32::min)
    };
    let sample = |_| {
        let [a, b, c] = from[random.usize(..from.len())];
        let point = c.lerp(a.lerp(b, random.f32()), random.f32().sqrt());
        to.iter().map(|triangle| gap(point, triangle)).fold(f32::MAX, f32::min)
    };
    (0..250).map(sample).fold(0.0, f32::max)
}

fn from_afar(away: f32) -> View {
    whole(perspective(0.9, 4.0 / 3.0, 0.1, 1e5) * look_at_mat4(away * EYE.normalize(), Vec3::ZERO, Vec3::Y))
}

#[test]
fn flat_curved_and_displaced_meshes() {
    let (positions, uvs, indices) = lumpy([90, 40]);
    let (flat, mut random) = (TriangleMesh::new(&positions, &indices).with_uvs(&uvs), fastrand::Rng::with_seed(1));
    let map: Vec<_> = SAMPLE.land.iter().map(|height| 0.3 * height).collect();
    for (mesh, output) in [
        (flat, Output::Buffers),
        (flat.with_roundness(1.0), Output::Patterns),
        (flat.with_roundness(1.0).with_displacement(LAND, &map), Output::Buffers),
    ] {
        let mut world = world_with(output);
        let (_, id) = (add(&mut world, mesh.into()), world.add_view());
        let truth = corners(&mesh_of(&mut world, id, from(EYE), Detail::Uniform(2.0)));
        let counts = [12.0, 25.0, 50.0, 100.0, 400.0].map(|away| {
            let far = mesh_of(&mut world, id, from_afar(away), Detail::Error(0.5));
            assert_watertight("closed and far", &far);
            let (far, pixel) = (corners(&far), (away - 1.5) * 0.45f32.tan() / 96.0);
            let gap = furthest(&far, &truth, &mut random).max(furthest(&truth, &far, &mut random));
            assert!(gap <= 0.5 * pixel, "{} px from {away} away", gap / pixel);
            far.len()
        });
        assert!(counts.is_sorted_by(|near, far| near >= far) && counts[2] <= 900 && counts[4] <= 300, "{counts:?}");
    }
}

#[test]
fn each_instance_has_its_own_level_until_the_mesh_moves() {
    // More than one group of clusters.
    let (positions, uvs, indices) = lumpy([150, 60]);
    let mut world = world_with(Output::Buffers);
    let (shape, id) = (world.add(TriangleMesh::new(&positions, &indices).with_uvs(&uvs)).unwrap(), world.add_view());
    let behind = Mat4::from_translation(-15.0 * EYE) * Mat4::from_scale(Vec3::new(-1.0, 1.0, 1.0));
    let instances =
        [Instance::new(Mat4::IDENTITY.to_cols_array_2d()), Instance::new(behind.to_cols_array_2d()).with_material(1)];
    world.set_instances(shape, &instances).unwrap();
    let counts = |world: &mut World| {
        let mesh = mesh_of(world, id, from_afar(2.5), Detail::Error(0.2));
        assert_eq!(sorted(&mesh).len() as u32, world.read_statistics(id).unwrap().primitives);
        // A mirrored torus still faces outward.
        let volume = |triangle: [patchwave::SurfaceVertex; 3]| {
            facing(triangle).dot(Vec3::from(triangle[0].position) + 15.0 * EYE)
        };
        assert!(triangles(&part(&mesh, 1)).map(volume).sum::<f32>() > 0.0);
        [0, 1].map(|material| part(&mesh, material).indices.len() / 3)
    };
    let [near, far] = counts(&mut world);
    assert!(near == 18_000 && far < 3000, "{near} and {far}");
    world.set_points(shape, &positions).unwrap();
    assert_eq!(counts(&mut world), [18_000; 2]);
}
