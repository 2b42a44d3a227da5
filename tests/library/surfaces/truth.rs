//! Each kind of surface against its textbook formula, in double precision.

use glam::{DVec2, DVec3, Vec3};

use super::formulas::{bezier, pn_triangle, spline, wide};
use super::*;

/// Checks positions against `truth`, and normals and tangents against its central differences over `step`.
/// `side` is 1 if the front is where u turns counter-clockwise into v.
fn assert_on(mesh: &SurfaceMesh, side: f64, step: DVec2, truth: impl Fn(DVec2) -> DVec3) {
    assert!(mesh.vertices.len() > 50);
    for vertex in &mesh.vertices {
        let uv = DVec2::from(vertex.uv.map(f64::from));
        let [du, dv] = [DVec2::X, DVec2::Y].map(|axis| (truth(uv + axis * step) - truth(uv - axis * step)).normalize());
        let (normal, tangent) = (Vec3::from(vertex.normal), Vec3::from_slice(&vertex.tangent));
        assert!(truth(uv).as_vec3().distance(vertex.position.into()) < 2e-5, "{vertex:?} is not at {}", truth(uv));
        let true_normal = (side * du.cross(dv)).normalize().as_vec3();
        assert!(true_normal.distance(normal) < 2e-3, "{vertex:?} does not face {true_normal}");
        assert!(du.as_vec3().distance(tangent) < 2e-3, "{vertex:?} does not run along {du}");
        assert!(vertex.tangent[3] * normal.cross(tangent).dot(dv.as_vec3()) > 0.0, "{vertex:?} has the wrong hand");
    }
}

const TINY: DVec2 = DVec2::splat(1e-6);

#[test]
fn a_bezier_patch_is_de_casteljaus() {
    let points = &SAMPLE.patches[16..32];
    let mesh = uniformly(&mut surface(BezierPatches::new(points)), 8.0);
    assert_on(&mesh, 1.0, TINY, |uv| bezier(points, uv));
}

#[test]
fn a_spline_grid_is_cox_and_de_boors() {
    let mesh = uniformly(&mut surface(SplineGrid::of_points(GRID, &SAMPLE.grid_points)), 4.0);
    assert_on(&mesh, 1.0, TINY, |uv| spline(GRID, &SAMPLE.grid_points, uv));

    let lifted: Vec<_> =
        cells(GRID).zip(&SAMPLE.grid_heights).map(|((i, j), &y)| [0.4 * (i - 4.0), y, 0.5 * (j - 3.0)]).collect();
    let mesh = uniformly(&mut surface(SplineGrid::of_heights(GRID, GRID_SPACING, &SAMPLE.grid_heights)), 4.0);
    assert_on(&mesh, -1.0, TINY, |uv| spline(GRID, &lifted, uv));
}

#[test]
fn a_height_field_reaches_every_sample_of_a_saddle() {
    // Bilinear, so that joining the samples reproduces it exactly.
    let saddle =
        |uv: DVec2| DVec3::new(3.08 * (uv.x - 0.5), 0.3 * uv.x - 0.7 * uv.x * uv.y + 0.2 * uv.y, 2.1 * (uv.y - 0.5));
    let heights: Vec<_> =
        cells(LAND).map(|(i, j)| saddle(DVec2::new(f64::from(i) / 77.0, f64::from(j) / 35.0)).y as f32).collect();
    let mut mesh = uniformly(&mut surface(HeightField::new(LAND, LAND_SPACING, &heights)), 64.0);
    assert!(
        mesh.vertices
            .iter()
            .all(|vertex| saddle(vertex.uv.map(f64::from).into()).distance(wide(vertex.position)) < 2e-5)
    );
    // A vertex between samples has the nearest one's normal.
    let place = |uv: [f32; 2]| glam::vec2(77.0, 35.0) * glam::Vec2::from(uv);
    mesh.vertices.retain(|vertex| place(vertex.uv).distance(place(vertex.uv).round()) < 1e-4);
    assert_on(&mesh, -1.0, TINY, saddle);
    let reached: std::collections::HashSet<_> =
        mesh.vertices.iter().map(|vertex| place(vertex.uv).round().to_array().map(|x| x as u32)).collect();
    assert_eq!(reached.len(), 78 * 36);
}

#[test]
fn a_curved_triangle_is_vlachos_pn_triangle() {
    let corners = [[1.0, 0.1, 0.0], [0.0, 1.3, 0.2], [-0.2, 0.0, 0.9]];
    let normals = [[1.0, 0.2, 0.1], [0.1, 1.0, 0.4], [0.0, 0.3, 1.0]];
    let mesh =
        TriangleMesh::new(&corners, &[0, 1, 2]).with_normals(&normals).with_uvs(&[[1.0, 0.0], [0.0, 1.0], [0.0; 2]]);
    let (p, n) = (corners.map(wide), normals.map(|normal| wide(normal).normalize()));
    for roundness in [0.0, 1.0] {
        let mut surface = Surface::new(&CONTEXT, mesh, config(|config| config.roundness = roundness)).unwrap();
        for vertex in uniformly(&mut surface, 8.0).vertices {
            let w = [vertex.uv[0], vertex.uv[1], 1.0 - vertex.uv[0] - vertex.uv[1]].map(f64::from);
            let truth = if roundness == 0.0 { (0..3).map(|i| p[i] * w[i]).sum() } else { pn_triangle(p, n, w) };
            assert!(truth.distance(wide(vertex.position)) < 1e-5, "{vertex:?} is not at {truth}");
        }
    }
}

#[test]
fn a_displaced_plane_has_the_maps_heights_and_normals() {
    let height = |uv: DVec2| 0.3 * (std::f64::consts::TAU * uv.x).sin() * (std::f64::consts::TAU * uv.y).cos();
    // A texel's value stands at its centre.
    let map: Vec<_> = cells([1024, 768])
        .map(|(i, j)| height((DVec2::new(i.into(), j.into()) + 0.5) / DVec2::new(1024.0, 768.0)) as f32)
        .collect();
    let uvs = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let positions = uvs.map(|[u, v]| [2.0 * u, 3.0 * v, 0.0]);
    let plane = TriangleMesh::new(&positions, &[0, 1, 2, 0, 2, 3]).with_uvs(&uvs).with_displacement([1024, 768], &map);
    let mesh = uniformly(&mut surface(plane), 16.0);
    assert_on(&mesh, 1.0, TINY, |uv| DVec3::new(2.0 * uv.x, 3.0 * uv.y, 0.3 * height(uv)));
}

#[test]
fn a_displaced_curved_meshs_normals_follow_its_fine_triangles() {
    let degrees_off = |mesh: &SurfaceMesh, normals: &SurfaceMesh| {
        let angles = triangles(mesh)
            .zip(triangles(normals))
            .map(|(own, other)| facing(own).angle_between(other[0].normal.into()));
        angles.sum::<f32>().to_degrees() / (mesh.indices.len() / 3) as f32
    };
    // Dense enough that its own normals are close to its curved triangles'.
    let uvs: Vec<_> = cells([25, 17]).map(|(i, j)| [i / 24.0, j / 16.0]).collect();
    let positions: Vec<_> = uvs.iter().map(|&[u, v]| torus(u, v)).collect();
    let indices: Vec<_> =
        cells([24, 16]).flat_map(|(i, j)| [0, 1, 26, 0, 26, 25].map(|k| (25.0 * j + i) as u32 + k)).collect();
    let mesh = TriangleMesh::new(&positions, &indices).with_uvs(&uvs).with_displacement(LAND, &SAMPLE.land);
    let mut surface = Surface::new(&CONTEXT, mesh, config(|config| config.displacement = 1.2)).unwrap();
    let displaced = uniformly(&mut surface, 8.0);
    let off = degrees_off(&displaced, &displaced);
    assert!(off < 2.5, "{off} degrees");

    // The same measure tells the undisplaced normals apart.
    let mut plain = displaced.clone();
    for vertex in &mut plain.vertices {
        let [x, y, z] = torus(vertex.uv[0], vertex.uv[1]);
        vertex.normal = (Vec3::new(x, y, z) - Vec3::new(x, y, 0.0).normalize()).into();
    }
    assert!(degrees_off(&displaced, &plain) > 10.0);
}
