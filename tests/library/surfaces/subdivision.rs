//! Subdivision surfaces: on their limit, closed, and within the error bound.

use glam::{DVec2, DVec3};
use opensubdiv_rs::{far, sdc};
use patchwave::{Borders, Error, LinearUvs, SubdivisionCage, SubdivisionRules};

use super::cages::{Cage, Net};
use super::cracks::assert_watertight;
use super::formulas::wide;
use super::*;

fn rules(change: impl FnOnce(&mut SubdivisionRules)) -> SubdivisionRules {
    let mut rules = SubdivisionRules::default();
    change(&mut rules);
    rules
}

/// The limit of every vertex of the third step, which are the eighths of each quad; and where it is smooth, the normal.
fn eighths(cage: &Cage) -> Vec<(DVec3, Option<DVec3>)> {
    let steps: Vec<_> = std::iter::successors(Some(Net::new(cage)), |net| Some(net.subdivided())).take(7).collect();
    let (net, mut around) = (&steps[6], vec![Vec::new(); steps[3].points.len()]);
    net.faces.iter().filter(|face| face[0] < steps[3].points.len()).for_each(|face| around[face[0]].push(face));
    // The limit's tangents, from the ring of a vertex with three or more smooth edges.
    let normal = |faces: &Vec<&Vec<usize>>| {
        let next = |face: &&Vec<usize>| faces.iter().copied().find(|other| other[1] == face[3]);
        let (valence, turn) = (faces.len(), std::f64::consts::TAU / faces.len() as f64);
        let ring: Vec<_> = std::iter::successors(Some(faces[0]), next).take(valence + 1).collect();
        let is_smooth = valence > 2 && ring.len() > valence && ring.iter().all(|face| net.is_smooth(face[0], face[1]));
        let for_edges = 1.0 + turn.cos() + (turn / 2.0).cos() * (18.0 + 2.0 * turn.cos()).sqrt();
        let side =
            |k: usize| for_edges * net.points[ring[k + 1][1]] + net.points[ring[k + 1][2]] + net.points[ring[k][2]];
        let tangent = |wave: fn(f64) -> f64| (0..valence).map(|k| wave(turn * k as f64) * side(k)).sum::<DVec3>();
        is_smooth.then(|| tangent(f64::cos).cross(tangent(f64::sin)).normalize())
    };
    net.limits()
        .into_iter()
        .zip(&around)
        .filter(|pair| !pair.1.is_empty())
        .map(|(at, faces)| (at, normal(faces)))
        .collect()
}

fn nearest(truth: &[(DVec3, Option<DVec3>)], point: DVec3) -> (DVec3, Option<DVec3>) {
    *truth.iter().min_by(|a, b| a.0.distance_squared(point).total_cmp(&b.0.distance_squared(point))).unwrap()
}

fn assert_on_limit(name: &str, cage: &Cage, mesh: &SurfaceMesh) {
    let (truth, mut reached, mut normals) = (eighths(cage), std::collections::HashSet::new(), 0);
    for vertex in &mesh.vertices {
        let (point, normal) = nearest(&truth, wide(vertex.position));
        assert!(point.distance(wide(vertex.position)) < 1e-4, "{name}: {vertex:?} is not at {point}");
        assert!(Vec3::from(vertex.normal).is_normalized(), "{name}: {vertex:?}");
        let degrees = normal.map(|normal| normal.angle_between(wide(vertex.normal)).to_degrees());
        assert!(degrees.is_none_or(|degrees| degrees < 1.0), "{name}: {vertex:?} does not face {normal:?}");
        reached.insert(point.to_array().map(f64::to_bits));
        normals += usize::from(normal.is_some());
    }
    assert!(reached.len() == truth.len() && 2 * normals > mesh.vertices.len(), "{name}: {normals} normals");
}

#[test]
fn vertices_lie_on_the_limit_of_plain_subdivision_and_follow_the_cage() {
    let two_faces_at_a_vertex = Cage::new(
        vec![[0.0; 3], [1.0, 0.0, 0.0], [1.0, 0.0, 1.0], [0.0, 0.0, 1.0], [0.5; 3], [0.5, -1.0, 0.5]],
        &[&[0, 4, 2, 1], &[0, 3, 2, 4], &[0, 1, 5], &[1, 2, 5], &[2, 3, 5], &[3, 0, 5]],
    );
    let cages = [Cage::cube(), Cage::creased_cube(), Cage::cone(7), two_faces_at_a_vertex];
    for (number, mut cage) in cages.into_iter().chain((0..6).map(Cage::random)).enumerate() {
        let mut surface = surface(cage.shape());
        if number % 2 == 1 {
            uniformly(&mut surface, 2.0);
            cage.positions.iter_mut().for_each(|[x, y, z]| *y += 0.3 * *x * *z);
            surface.set_points(&cage.positions).unwrap();
            uniformly(&mut surface, 2.0);
            cage.creases.iter_mut().take(3).for_each(|crease| crease.1 = 3.3);
            surface.set_creases(&cage.creases).unwrap();
            assert!(surface.set_creases(&[([0, 0], 1.0)]).is_err());
        }
        assert_on_limit(&format!("cage {number}"), &cage, &uniformly(&mut surface, 8.0));
    }
}

#[test]
fn rounding_spares_the_normals_at_the_centres_of_thin_faces() {
    for thinness in [1.0, 0.01] {
        let mut cone = Cage::cone(12);
        let squeeze = |point: Vec3| point - (1.0 - thinness) * point.project_onto(Vec3::new(1.0, 0.3, 0.7));
        cone.positions.iter_mut().for_each(|point| *point = squeeze((*point).into()).into());
        assert_on_limit(&format!("{thinness} as wide"), &cone, &uniformly(&mut surface(cone.shape()), 8.0));
    }
}

#[test]
fn texture_coordinates_are_the_limit_of_their_own_charts() {
    for seed in 0..3 {
        // Each face belongs to the left chart or to the right one, by its first vertex.
        let (cage, mut random) =
            (Cage { corners: Vec::new(), creases: Vec::new(), ..Cage::random(seed) }, fastrand::Rng::with_seed(seed));
        let mut shaken = |k: u32| [k % 20 % 5 + k / 20 * 6, k % 20 / 5].map(|x| 0.1 * x as f32 + 0.04 * random.f32());
        let uvs: Vec<_> = (0..40).map(&mut shaken).collect();
        let faces = Net::new(&cage).faces;
        let in_chart = |face: &Vec<usize>| {
            face.iter().map(|&k| (k + 20 * usize::from(face[0] % 5 >= 2)) as u32).collect::<Vec<_>>()
        };
        let indices: Vec<_> = faces.iter().flat_map(in_chart).collect();
        let charts = Cage { positions: uvs.iter().map(|&[u, v]| [u, v, 0.0]).collect(), indices, ..cage.clone() };

        let shape = cage
            .shape()
            .with_uvs(&uvs, &charts.indices)
            .with_rules(rules(|rules| rules.linear_uvs = LinearUvs::CornersOnly));
        let (mesh, truth) = (uniformly(&mut surface(shape), 8.0), eighths(&charts));
        let mut astray = 0;
        for triangle in triangles(&mesh) {
            let [a, b, c] = triangle.map(|vertex| wide([vertex.uv[0], vertex.uv[1], 0.0]));
            assert!(nearest(&truth, a).0.distance(a) < 2e-5 && a.distance(b).max(a.distance(c)) < 0.05, "{triangle:?}");
            let along_u = (wide(triangle[1].position) - wide(triangle[0].position)) * (c.y - a.y)
                - (wide(triangle[2].position) - wide(triangle[0].position)) * (b.y - a.y);
            let tangent = DVec3::from(Vec3::from_slice(&triangle[0].tangent));
            astray += usize::from(tangent.dot(along_u.normalize()) * (b - a).cross(c - a).z.signum() < 0.98);
        }
        // At an irregular vertex, a triangle says little of the tangent.
        assert!(50 * astray < mesh.indices.len() / 3, "{astray} tangents");
    }
}

#[test]
fn a_crease_that_meets_a_seam_sharpens_the_other_side_unless_that_has_its_own() {
    // The seam runs down the middle of a sheet, whose right half has the same texture coordinates, moved along u.
    let mut cage = Cage { corners: Vec::new(), ..Cage::random(0) };
    let shaken = |k: u32| [(k % 5) as f32 + 5.0 * (k / 20) as f32, (k % 20 / 5).pow(2) as f32].map(|x| 0.1 * x);
    let uvs: Vec<_> = (0..40).map(shaken).collect();
    let in_chart = |face: &[u32]| face.iter().map(|k| k + 20 * u32::from(face[0] % 5 >= 2)).collect::<Vec<_>>();
    let indices: Vec<_> = cage.indices.chunks(4).flat_map(in_chart).collect();
    for sharpness in [0.6, 2.5, 10.0] {
        cage.creases = vec![([6, 7], sharpness)];
        let vertices = uniformly(&mut surface(cage.shape().with_uvs(&uvs, &indices)), 8.0).vertices;
        let on_seam = |u: f32| vertices.iter().filter(move |vertex| (vertex.uv[0] - u).abs() < 1e-5);
        assert!(on_seam(0.2).count() > 24);
        for left in on_seam(0.2) {
            let right = on_seam(0.7).find(|right| right.position == left.position).unwrap();
            assert!((left.uv[1] - right.uv[1]).abs() < 1e-5, "sharpness {sharpness}: {left:?} and {right:?}");
        }
    }

    // Each chart is then its own limit, as by the rule that never looks across a seam.
    cage.creases = vec![([6, 7], 10.0), ([7, 8], 1.0)];
    let [ours, apart] = [LinearUvs::CornersPlus1, LinearUvs::CornersOnly].map(|linear| {
        let shape = cage.shape().with_uvs(&uvs, &indices).with_rules(rules(|rules| rules.linear_uvs = linear));
        uniformly(&mut surface(shape), 8.0).vertices
    });
    for (ours, apart) in ours.iter().zip(apart) {
        assert!(glam::Vec2::from(ours.uv).distance(apart.uv.into()) < 1e-5, "{ours:?} and {apart:?}");
    }
}

#[test]
fn normals_are_split_along_an_infinitely_sharp_crease_and_sound_at_a_pole() {
    let mut cube = Cage::cube();
    cube.creases = (0..8).flat_map(|a| [1, 2, 4].map(|bit| ([a, a ^ bit], 10.0))).collect();
    let mesh = uniformly(&mut surface(cube.shape()), 4.0);
    for triangle in triangles(&mesh) {
        assert!(triangle.iter().all(|corner| facing(triangle).normalize().distance(corner.normal.into()) < 1e-3));
    }

    for sides in [3, 100, 360] {
        let mut cone = Cage::cone(sides);
        cone.positions
            .iter_mut()
            .for_each(|[x, y, z]| (*x, *y) = if *z == 0.0 && x.abs() < 0.2 { (0.0, *y) } else { (*x, -0.5) });
        let mesh = uniformly(&mut surface(cone.shape()), 4.0);
        assert_watertight("closed cone", &mesh);
        let top = mesh.vertices.iter().max_by(|a, b| a.position[1].total_cmp(&b.position[1])).unwrap();
        assert!(Vec3::Y.angle_between(top.normal.into()).to_degrees() < 1.0, "{sides} sides: {top:?}");
    }
}

/// Each face has a square of the texture to itself, `across` of them in a row, with a seam all round.
fn atlas(faces: u32, across: f32) -> (Vec<[f32; 2]>, Vec<u32>) {
    let square = |face: u32| {
        [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|[u, v]| [(2.0 * face as f32 + u) / across, v])
    };
    ((0..faces).flat_map(square).collect(), (0..4 * faces).collect())
}

#[test]
fn no_rule_partition_or_limit_opens_a_closed_cage() {
    let mut random = fastrand::Rng::with_seed(31);
    let mut cone = Cage::cone(5);
    cone.creases = vec![([0, 5], 10.0), ([2, 5], 1.5), ([3, 4], 10.0)];
    for (cage, is_displaced) in
        [(Cage::creased_cube(), false), (Cage::creased_cube(), true), (cone.clone(), false), (cone, true)]
    {
        let uvs: Vec<_> = cage.indices.iter().map(|_| [0.3 * random.f32(), 0.3 * random.f32()]).collect();
        let corners: Vec<_> = (0..uvs.len() as u32).collect();
        let shape = cage.shape().with_uvs(&uvs, &corners);
        let mut surface = surface(if is_displaced { shape.with_displacement(LAND, &SAMPLE.land) } else { shape });
        for (partition, budget) in crate::PARTITIONS.into_iter().zip([400_000, 5000, 400_000, 400_000]) {
            surface.reconfigure(config(|config| (config.partition, config.budget) = (partition, budget))).unwrap();
            let moved: Vec<_> = cage.positions.iter().map(|point| point.map(|x| x + 0.3 * random.f32())).collect();
            surface.set_points(&moved).unwrap();
            let mirror = Mat4::from_scale(Vec3::new(1.2, 0.8, random.choice([1.0, -1.0]).unwrap()));
            surface.set_transforms(&[mirror.to_cols_array_2d()]).unwrap();
            let (far, near) = (whole(camera(EYE)), pieces::close_up(&mut surface).0);
            for (view, detail) in [
                (far, Detail::Error(0.7)),
                (near, Detail::Error(1.0)),
                (far, Detail::Distance(15.0)),
                (far, Detail::Uniform(5.3)),
            ] {
                let mesh = refine(&mut surface, &view, detail);
                assert_watertight(&format!("closed cage, {partition:?}, {detail:?}, displaced: {is_displaced}"), &mesh);
            }
        }
    }
}

/// A point and a normal by face and (u, v), from patches of the whole cage that no shader has seen.
fn limit_surface(cage: &Cage) -> impl Fn(usize, DVec2) -> (DVec3, DVec3) {
    let sizes: Vec<_> = cage.sizes.iter().map(|&size| size as usize).collect();
    let (edges, edge_sharpness): (Vec<_>, Vec<_>) = cage.creases.iter().copied().unzip();
    let (corners, sharpness): (Vec<_>, Vec<_>) = cage.corners.iter().copied().unzip();
    let descriptor = far::TopologyDescriptor::new(cage.positions.len(), &sizes, &cage.indices)
        .with_creases(&edges, &edge_sharpness)
        .with_corners(&corners, &sharpness);
    let options = sdc::Options::new().with_vtx_boundary_interpolation(sdc::VtxBoundaryInterpolation::EdgeAndCorner);
    let mut refiner = far::TopologyRefinerFactory::create(descriptor, sdc::SchemeType::Catmark, options).unwrap();
    refiner.refine_adaptive(far::AdaptiveOptions::new(10));
    let base: Vec<_> = cage.positions.iter().map(|point| point.map(f64::from)).collect();
    let points = [base.clone(), far::PrimvarRefiner::new(&refiner).interpolate_all(&base).concat()].concat();
    let table = far::PatchTableFactory::create(&refiner).unwrap();
    move |face, place| {
        let [u, v] = place.clamp(DVec2::ZERO, DVec2::ONE).as_vec2().to_array();
        let (point, du, dv) = table.evaluate(far::PatchMap::new(&table).find_patch(face, u, v).unwrap(), u, v, &points);
        (point.into(), DVec3::from(du).cross(dv.into()).normalize())
    }
}

#[test]
fn detail_by_error_keeps_its_bound_at_poles_and_creases() {
    let mut fan = Cage::new(vec![[0.0, 0.6, 0.0]], &[]);
    for k in 0..12u32 {
        let (sine, cosine) = (TAU * k as f32 / 12.0).sin_cos();
        fan.positions.push([sine, 0.2 * (k % 3) as f32, cosine].map(|x| x * (1.0 + 0.4 * (k % 2) as f32)));
        fan.indices.extend((k % 2 == 0).then_some([0, k + 1, k + 2, (k + 2) % 12 + 1]).iter().flatten());
    }
    fan.sizes = vec![4; 6];
    for (name, cage) in [("creased cube", Cage::creased_cube()), ("fan", fan), ("sheet", Cage::random(2))] {
        let (limit, (uvs, corners)) = (limit_surface(&cage), atlas(cage.sizes.len() as u32, 1.0));
        let shape = cage.shape().with_uvs(&uvs, &corners).with_rules(rules(|rules| rules.linear_uvs = LinearUvs::All));
        bound::assert_bound(name, shape, (1.0, 0.2), &|uv, _| {
            let face = ((uv.x + 0.5) / 2.0).floor();
            limit(face as usize, uv - 2.0 * face * DVec2::X).0
        });
    }
}

#[test]
fn detail_by_error_keeps_its_bound_under_displacement() {
    // One chart over a sheet of 4 × 3 faces, with a rounded crease across it.
    let mut cage = Cage::random(0);
    (cage.creases, cage.corners) = ((10..14).map(|a| ([a, a + 1], 1.5)).collect(), Vec::new());
    let uvs: Vec<_> = (0..20).map(|k| [(k % 5) as f32 / 4.0, (k / 5) as f32 / 3.0]).collect();
    let (limit, map) = (limit_surface(&cage), bound::rough_map());
    let shape = cage.shape().with_uvs(&uvs, &cage.indices).with_rules(rules(|rules| rules.linear_uvs = LinearUvs::All));
    bound::assert_bound("displaced sheet", shape.with_displacement(bound::MAP, &map), (0.7, 1.0), &|uv, _| {
        let at = uv * DVec2::new(4.0, 3.0);
        let cell = at.floor().clamp(DVec2::ZERO, DVec2::new(3.0, 2.0));
        let (point, normal) = limit((4.0 * cell.y + cell.x) as usize, DVec2::new(at.y - cell.y, at.x - cell.x));
        point + normal * bound::displacement(bound::MAP, &map, uv)
    });
}

#[test]
fn holes_and_bare_borders_are_not_drawn_and_change_nothing_else() {
    let cage = Cage::random(0);
    let whole = sorted(&uniformly(&mut surface(cage.shape()), 4.0));
    let without_borders = cage.shape().with_rules(rules(|rules| rules.borders = Borders::None));
    for (shape, faces) in [(cage.shape().with_holes(&[0, 5]), 10), (without_borders, 2)] {
        let mesh = uniformly(&mut surface(shape), 4.0);
        let is_known = |vertex: &patchwave::SurfaceVertex| {
            let corners = bytemuck::cast_slice::<_, patchwave::SurfaceVertex>(&whole);
            corners.iter().any(|known| Vec3::from(known.position).distance(vertex.position.into()) < 1e-5)
        };
        assert!(mesh.indices.len() == 3 * 32 * faces && mesh.vertices.iter().all(is_known), "{faces} faces");
    }
}

#[test]
fn a_cage_that_is_no_manifold_is_sharp_there_and_never_refused() {
    // A fin on one edge, and a face that is turned over.
    let mut finned = Cage::cube();
    finned.positions.extend([[-2.0, -2.0, -1.0], [-2.0, -2.0, 1.0]]);
    (finned.sizes, finned.indices) = (vec![4; 7], [finned.indices, vec![0, 8, 9, 1]].concat());
    let mut turned = Cage::cube();
    turned.indices[..4].reverse();
    for cage in [finned, turned] {
        let mesh = uniformly(&mut surface(cage.shape()), 2.0);
        assert!(mesh.vertices.iter().any(|vertex| Vec3::new(-1.0, -1.0, 0.0).distance(vertex.position.into()) < 1e-5));
    }

    let mut random = fastrand::Rng::with_seed(32);
    for _ in 0..40 {
        let sizes: Vec<_> = [3].into_iter().chain((0..random.u32(..12)).map(|_| random.u32(..7))).collect();
        let indices: Vec<_> = (0..sizes.iter().sum()).map(|k| if k < 3 { k } else { random.u32(..8) }).collect();
        let uv_indices: Vec<_> = indices.iter().map(|_| random.u32(..3)).collect();
        let cube = Cage::cube();
        let tangle = SubdivisionCage::new(&cube.positions, &sizes, &indices)
            .with_uvs(&[[0.0; 2], [1.0, 0.0], [0.5, 1.0]], &uv_indices);
        let mesh = uniformly(&mut surface(tangle), 2.0);
        assert!(
            mesh.vertices.iter().all(|vertex| Vec3::from(vertex.position).abs().max_element() < 1.01),
            "{sizes:?}, {indices:?}"
        );
    }
}

#[test]
fn a_bad_cage_is_refused_with_the_item_at_fault() {
    let (cube, wide_face, busy_pole) = (Cage::cube(), [257], Cage::cone(513));
    let shape = cube.shape();
    for (shape, message) in [
        (
            shape.with_creases(&[([0, 1], 1.0), ([0, 7], 1.0)]),
            "creases: item 1 joins vertices 0 and 7, but no edge does",
        ),
        (shape.with_creases(&[([0, 1], f32::NAN)]), "creases: the sharpness of item 0 must be zero or more"),
        (shape.with_corners(&[(8, 1.0)]), "corners: item 0 is 8, but there are only 8 vertices"),
        (shape.with_holes(&[6]), "holes: item 0 is 6, but there are only 6 faces"),
        (shape.with_uvs(&[[0.0; 2]], &cube.indices), "uv_indices: item 1 is 1, but there are only 1 uvs"),
        (SubdivisionCage::new(&cube.positions, &wide_face, &[0; 257]), "face 0 has 257 sides, and the limit is 256"),
        (busy_pole.shape(), "513 faces meet at vertex 513, and the limit is 512"),
    ] {
        assert_eq!(Surface::new(&CONTEXT, shape, config(|_| ())).unwrap_err(), Error::InvalidCage(message.to_owned()));
    }
}
