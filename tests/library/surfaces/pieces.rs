//! Surfaces that are split: closed under every limit, and the same each time.

use super::cracks::assert_watertight;
use super::*;

/// So near to the torus and the sheets, and so exact, that every kind is split.
pub fn close_up(surface: &mut Surface) -> (View, Detail) {
    let vertices = uniformly(surface, 2.0).vertices;
    let spot = vertices[vertices.len() / 2];
    let (target, normal) = (Vec3::from(spot.position), Vec3::from(spot.normal));
    let eye = target + 0.02 * (normal + 0.5 * normal.any_orthonormal_vector());
    (whole(perspective(0.9, 4.0 / 3.0, 1e-3, 100.0) * look_at_mat4(eye, target, normal)), Detail::Error(0.1))
}

#[test]
fn no_surface_opens_when_split_mirrored_or_past_a_limit() {
    let mirror = Mat4::from_scale(Vec3::new(1.2, 0.8, -1.0)).to_cols_array_2d();
    for (turn, (name, shape)) in SAMPLE.shapes().into_iter().enumerate() {
        let limits = [(1 << 14, 400_000), (1 << 14, 6000), (24, 400_000)];
        for (case, (max_pieces, budget)) in limits.into_iter().enumerate() {
            let partition = crate::PARTITIONS[(turn + case) % 4];
            let config = config(|config| {
                (config.max_pieces, config.budget, config.partition, config.morph) =
                    (max_pieces, budget, partition, true);
            });
            let mut surface = Surface::new(&CONTEXT, shape, config).unwrap();
            if turn % 2 == case % 2 {
                surface.set_transforms(&[mirror]).unwrap();
            }
            let (view, detail) = close_up(&mut surface);
            let refine = if name == "land" { refine_baked } else { refine };
            let mesh = refine(&mut surface, &view, detail);
            let counted = surface.tessellator().read_statistics().unwrap();
            let name = format!("{name}, {partition:?}, {counted:?}");
            assert_watertight(&name, &mesh);
            assert!(
                counted.pieces <= max_pieces && counted.primitives <= budget && (case > 0 || counted.pieces > 0),
                "{name}"
            );
            assert_eq!(counted.visible_patches, surface.tessellator().config().max_patches, "{name}");
            // With the first frame's statistics in, rounds get dispatches of their own.
            assert_eq!(surface.statistics(), Some(counted));
            assert!(mesh == refine(&mut surface, &view, detail), "{name} changed");
        }
    }
}

#[test]
fn keeping_what_is_out_of_view_changes_nothing_in_view() {
    for (name, shape) in SAMPLE.shapes() {
        let mut surface = Surface::new(&CONTEXT, shape, config(|config| config.capacity = 56 << 20)).unwrap();
        let (mut view, _) = close_up(&mut surface);
        let kept = sorted(&refine(&mut surface, &view, Detail::Error(0.5)));
        view.culling = Culling::OutsideView;
        let culled = sorted(&refine(&mut surface, &view, Detail::Error(0.5)));
        assert!(
            culled.len() < kept.len() && culled.iter().all(|triangle| kept.binary_search(triangle).is_ok()),
            "{name}"
        );
    }
}

#[test]
fn a_displaced_cube_with_hard_edges_and_torn_seams_stays_closed() {
    let corner = |face: usize, k: usize| {
        let mut point = [0.0; 3];
        let (axis, sign) = (face % 3, if face < 3 { 1.0 } else { -1.0 });
        (point[axis], point[(axis + 1) % 3], point[(axis + 2) % 3]) =
            (sign, sign * [-1.0, 1.0, 1.0, -1.0][k], [-1.0, -1.0, 1.0, 1.0][k]);
        point
    };
    let positions: Vec<_> = (0..24).map(|n| corner(n / 4, n % 4)).collect();
    let normals: Vec<_> =
        (0..24).map(|n| Vec3::from(corner(n / 4, 0)).midpoint(corner(n / 4, 2).into()).to_array()).collect();
    let mut random = fastrand::Rng::with_seed(2);
    let uvs: Vec<_> = (0..24).map(|_| [random.f32(), random.f32()]).collect();
    let indices: Vec<_> = (0..6).flat_map(|face| [0, 1, 2, 0, 2, 3].map(|k| 4 * face + k)).collect();
    let cube = TriangleMesh::new(&positions, &indices).with_normals(&normals).with_uvs(&uvs);
    let mut surface = surface(cube.with_displacement(LAND, &SAMPLE.land));
    let bent: Vec<_> = positions.iter().map(|&[x, y, z]| [x + 0.3 * y * z, y, z + 0.2 * x]).collect();
    surface.set_points(&bent).unwrap();
    let mesh = refine(&mut surface, &whole(camera(EYE)), Detail::Error(0.5));
    assert!(surface.tessellator().read_statistics().unwrap().pieces > 50);
    assert_watertight("closed cube", &mesh);
}

#[test]
fn flying_in_keeps_the_vertices_and_covers_the_wall_once() {
    let mut surface = surface(bound::wall(LAND, &SAMPLE.land));
    let mut places = |away: f32| {
        let target = Vec3::new(0.5, 0.5, 0.0);
        let look = look_at_mat4(target + away * Vec3::new(0.6, 0.1, 0.8), target, Vec3::Y);
        let mesh = refine(&mut surface, &whole(perspective(0.9, 4.0 / 3.0, 0.01, 9.0) * look), Detail::Error(0.02));
        let area = |triangle: [patchwave::SurfaceVertex; 3]| {
            let [a, b, c] = triangle.map(|corner| glam::DVec2::from(corner.uv.map(f64::from)));
            0.5 * (b - a).perp_dot(c - a)
        };
        assert!(triangles(&mesh).all(|triangle| area(triangle) > 0.0));
        assert!((triangles(&mesh).map(area).sum::<f64>() - 1.0).abs() < 1e-6);
        let place = |vertex: &patchwave::SurfaceVertex| vertex.uv.map(|t| (t * 1e5).round() as u32);
        mesh.vertices.iter().map(place).collect::<std::collections::HashSet<_>>()
    };
    let (far, near) = (places(2.4), places(1.8));
    // A piece with only some sides cut takes another lattice when the rest are.
    let kept = far.intersection(&near).count() as f32 / far.len() as f32;
    assert!(near.len() > far.len() && kept > 0.85, "{kept} of {} vertices are among {}", far.len(), near.len());
}
