//! Dense meshes, whose triangles are settled by the cluster, and whose records fill many rows of a table.

use patchwave::SurfaceVertex;

use super::*;

/// A torus of 4,000 triangles, which is too few for clusters. One side of it is rough.
fn rough_torus() -> (Vec<[f32; 3]>, Vec<u32>) {
    let point = |(i, j): (f32, f32)| {
        let swell = 1.0 + if i < 12.0 { 0.03 * (2.0 * i + 3.0 * j).sin() } else { 0.0 };
        torus(i / 80.0, j / 25.0).map(|x| x * swell)
    };
    let corner = |(i, j): (f32, f32), [di, dj]: [u32; 2]| (j as u32 + dj) % 25 * 80 + (i as u32 + di) % 80;
    let quad = |(j, i)| [[0, 0], [1, 0], [1, 1], [0, 0], [1, 1], [0, 1]].map(|step| corner((i, j), step));
    (cells([80, 25]).map(point).collect(), cells([25, 80]).flat_map(quad).collect())
}

#[test]
fn clusters_change_no_triangle() {
    let (positions, indices) = rough_torus();
    // A second torus, far from every camera below, makes the mesh dense.
    let far = positions.iter().map(|&[x, y, z]| [x, y + 1000.0, z]);
    let both = positions.iter().copied().chain(far).collect::<Vec<_>>();
    let all = indices.iter().copied().chain(indices.iter().map(|index| index + 2000)).collect::<Vec<_>>();
    let places = [Mat4::IDENTITY, Mat4::from_translation(Vec3::X * 2.0) * Mat4::from_scale(Vec3::new(-0.5, 1.0, 2.0))];
    let mut surfaces = [(&positions, &indices), (&both, &all)].map(|(positions, indices)| {
        let config = config(|config| config.max_copies = 2);
        let mut surface = Surface::new(&CONTEXT, TriangleMesh::new(positions, indices), config).unwrap();
        surface.set_transforms(&places.map(|place| place.to_cols_array_2d())).unwrap();
        surface
    });

    let (mut random, mut levels) = (fastrand::Rng::with_seed(23), [0; 7]);
    for turn in 0..24 {
        if turn == 12 {
            for (surface, points) in surfaces.iter_mut().zip([&positions, &both]) {
                surface
                    .set_points(&points.iter().map(|&[x, y, z]| [x, y, 2.0 * z + x * x]).collect::<Vec<_>>())
                    .unwrap();
            }
        }
        let eye = Vec3::from([(); 3].map(|()| random.f32() - 0.5)).normalize() * (1.5 + 9.0 * random.f32().powi(2));
        let mut view = View::new(camera(eye).to_cols_array_2d(), PICTURE);
        view.culling = if turn % 4 == 3 { Culling::Off } else { Culling::OutsideView };
        let (error, distance) = (Detail::Error(0.1 + random.f32()), Detail::Distance(10.0 + 30.0 * random.f32()));
        let detail = [error, distance, error, error, distance, Detail::Uniform(1.0 + (turn / 6 % 2) as f32)][turn % 6];
        let [plain, clustered] = surfaces.each_mut().map(|surface| {
            let mut triangles = sorted(&refine(surface, &view, detail));
            triangles.retain(|corners| bytemuck::cast::<_, SurfaceVertex>(corners[0]).position[1] < 500.0);
            triangles
        });
        assert!(plain == clustered, "{detail:?} from {eye}: {} against {}", plain.len(), clustered.len());
        let counted = surfaces[0].tessellator().read_statistics().unwrap();
        levels = std::array::from_fn(|level| levels[level] + counted.levels[level]);
    }
    assert!(levels[0] > 30_000 && levels[1] > 10_000 && levels[2] > 1000, "{levels:?}");
}

#[test]
fn records_past_the_first_row_of_a_table_are_found() {
    let (positions, indices) = rough_torus();
    let mesh = uniformly(&mut surface(TriangleMesh::new(&positions, &indices)), 1.0);
    let mut expected: Vec<_> = indices.iter().map(|&index| positions[index as usize].map(f32::to_bits)).collect();
    let mut found: Vec<_> = triangles(&mesh).flatten().map(|corner| corner.position.map(f32::to_bits)).collect();
    expected.sort_unstable();
    found.sort_unstable();
    assert!(found == expected);

    let square = |n: u32| cells([4, 4]).map(move |(i, j)| [i / 3.0, j / 3.0, n as f32]);
    let points: Vec<_> = (0..300).flat_map(square).collect();
    let mesh = uniformly(&mut surface(BezierPatches::new(&points)), 2.0);
    let mut counts = [0; 300];
    for vertex in mesh.vertices {
        let [x, y, z] = vertex.position;
        assert!(Vec3::new(x, y, z).distance(Vec3::new(vertex.uv[0], vertex.uv[1], z.round())) < 1e-4, "{vertex:?}");
        counts[z.round() as usize] += 1;
    }
    assert_eq!(counts, [9; 300]);
}
