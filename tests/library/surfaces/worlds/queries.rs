//! Heights and rays, against closed forms and against a dense mesh.

use glam::{DVec3, dvec2};
use patchwave::{CustomShape, Domain, Error, Hit, Queries, Ray, TiledField};

use super::custom::{BALL, BOUNDS};
use super::tiled::{Land, SPACING, bilinear, loader, wait};
use super::*;

pub fn cast_with(world: &mut World, queries: &mut Queries, rays: &[Ray]) -> Vec<Option<Hit>> {
    let mut encoder = GPU.0.create_command_encoder(&Default::default());
    world.cast(&mut encoder, queries, rays).unwrap();
    GPU.1.submit([encoder.finish()]);
    queries.read_answers().unwrap().hits
}

pub fn cast(world: &mut World, rays: &[Ray]) -> Vec<Option<Hit>> {
    cast_with(world, &mut Queries::new(&CONTEXT, 0), rays)
}

fn any_way(random: &mut fastrand::Rng) -> Vec3 {
    Vec3::from([(); 3].map(|()| random.f32() - 0.5)).normalize()
}

/// By Möller and Trumbore: the distance, and the cosine of the angle to the normal.
fn meets(ray: &Ray, [a, b, c]: [DVec3; 3]) -> Option<(f64, f64)> {
    let (from, direction) = (Vec3::from(ray.origin).as_dvec3() - a, Vec3::from(ray.direction).as_dvec3());
    let (normal, across) = ((b - a).cross(c - a), from.cross(direction));
    let [u, v, t] = [across.dot(c - a), -across.dot(b - a), from.dot(normal)].map(|x| x / -direction.dot(normal));
    (u >= 0.0 && v >= 0.0 && u + v <= 1.0 && t >= 0.0).then(|| (t, direction.dot(normal.normalize()).abs()))
}

#[test]
fn every_kind_is_hit_where_a_dense_mesh_is_and_no_ray_slips_through_an_edge() {
    let mut random = fastrand::Rng::with_seed(3);
    for (name, shape) in kinds() {
        let mut world = world_with(Output::Buffers);
        let (id, view, instance) = (add(&mut world, shape), world.add_view(), anywhere(&mut random, 7));
        let elsewhere = Instance::new(Mat4::from_translation(Vec3::splat(50.0)).to_cols_array_2d());
        world.set_instances(id, &[elsewhere, instance]).unwrap();
        // It is three units wide before its instance shrinks it.
        let allowed = 1e-4 * 3.0 * 0.2;

        // Most vertices of so coarse a mesh lie on the patches' edges, seams and corners.
        let mut points = part(&mesh_of(&mut world, view, View::everywhere(), Detail::Uniform(3.0)), 7);
        random.shuffle(&mut points.indices);
        let points: Vec<_> = points.indices[..48.max(points.indices.len().min(192))]
            .iter()
            .map(|&k| points.vertices[k as usize])
            .collect();
        let aimed = |point: &patchwave::SurfaceVertex| {
            let away = (Vec3::from(point.normal) + 0.3 * any_way(&mut random)).normalize()
                * if random.bool() { 1.0 } else { -1.0 };
            Ray::new((Vec3::from(point.position) + 0.002 * away).into(), (-away).into())
        };
        let rays: Vec<_> = points.iter().map(aimed).collect();
        let mut early = 0;
        for ((point, ray), hit) in points.iter().zip(&rays).zip(cast(&mut world, &rays)) {
            let hit = hit.unwrap_or_else(|| panic!("{name}: a ray slipped through at {point:?}"));
            // Along a tear's face a ray comes in at a glancing angle.
            let cosine = Vec3::from(hit.normal).dot(ray.direction.into()).abs();
            let beyond = (hit.distance - 0.002) * cosine;
            assert!(beyond < allowed, "{name}: {hit:?} for {point:?}");
            early += usize::from(beyond < -allowed);
            assert_eq!((hit.shape, hit.instance, hit.material, hit.velocity), (id, 1, 7, [0.0; 3]), "{name}");
        }

        // Those patches are torn apart, so a ray toward the foot of a cliff may meet its top first.
        assert!(early <= if name == "closed displaced patches" { rays.len() / 4 } else { 0 }, "{name}: {early}");

        let dense = part(&mesh_of(&mut world, view, View::everywhere(), Detail::Uniform(64.0)), 7);
        let corners: Vec<_> = triangles(&dense).map(|own| own.map(|corner| formulas::wide(corner.position))).collect();
        let toward = |point: &patchwave::SurfaceVertex| {
            let away = any_way(&mut random);
            Ray::new((Vec3::from(point.position) + 3.0 * away + 0.1 * any_way(&mut random)).into(), (-away).into())
        };
        let (rays, mut compared): (Vec<_>, _) = (points[..32].iter().map(toward).collect(), 0);
        for (ray, hit) in rays.iter().zip(cast(&mut world, &rays)) {
            match corners.iter().filter_map(|&own| meets(ray, own)).min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((distance, cosine)) if cosine > 0.25 => {
                    // The dense mesh has an error of its own, most of all on a map.
                    let off = hit.map_or(f64::MAX, |hit| (f64::from(hit.distance) - distance).abs() * cosine);
                    assert!(
                        off < if name.contains("displaced") || name == "land" { 1.5e-3 } else { 1.5e-4 },
                        "{name}: {hit:?} for {distance}"
                    );
                    compared += 1;
                }
                Some(_) => {}
                None => assert_eq!(hit, None, "{name}"),
            }
        }
        assert!(compared > 8, "{name}");
    }
}

#[test]
fn among_thousands_of_balls_a_ray_finds_the_closed_forms_first_and_follows_changes() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut world = world_with(Output::Buffers);
    let ball = world.add(CustomShape::new(Domain::Tri, 8, BOUNDS, &BALL.replace("SOLID", "on_octahedron"))).unwrap();
    let mut queries = Queries::new(&CONTEXT, 8);
    queries.origin = [1e6, 0.0, -2e6];
    for _moved in 0..2 {
        let mut middles: Vec<_> = (0..3000).map(|_| 150.0 * random.f32() * any_way(&mut random)).collect();
        let placed = |&middle: &Vec3| {
            Instance::new(Mat4::from_translation(middle).to_cols_array_2d()).with_translation(queries.origin)
        };
        world.set_instances(ball, &middles.iter().map(placed).collect::<Vec<_>>()).unwrap();
        world.remove_instance(ball, 5).unwrap();
        let aimed = |k: usize| {
            let away = any_way(&mut random);
            Ray::new((middles[k] + 30.0 * away + 0.5 * any_way(&mut random)).into(), (-away).into())
        };
        let rays: Vec<_> = (0..100).map(aimed).collect();
        middles[5] = Vec3::splat(1e9);
        for (ray, hit) in rays.iter().zip(cast_with(&mut world, &mut queries, &rays)) {
            let [origin, direction] = [ray.origin, ray.direction].map(formulas::wide);
            let entering = |(number, middle): (u32, &Vec3)| {
                let along = (middle.as_dvec3() - origin).dot(direction);
                let half = (1.0 - (origin + along * direction).distance_squared(middle.as_dvec3())).sqrt();
                [along - half, along + half].into_iter().find(|&t| t >= 0.0).map(|t| (t, number, half))
            };
            let first = (0..).zip(&middles).filter_map(entering).min_by(|a, b| a.0.total_cmp(&b.0));
            assert_eq!(hit.map(|hit| hit.instance), first.map(|first| first.1));
            for (hit, (distance, number, cosine)) in hit.into_iter().zip(first) {
                assert!((f64::from(hit.distance) - distance).abs() * cosine < 2e-4, "{hit:?} for {distance}");
                assert!(Vec3::from(hit.normal).distance(Vec3::from(hit.position) - middles[number as usize]) < 1e-3);
            }
        }
    }
}

#[test]
fn heights_are_the_bilinear_ones_whole_or_tiled_and_come_back_with_no_wait() {
    let (land, mut random) = (Land::new([300, 200], 7, |x, _| x > 280), fastrand::Rng::with_seed(1));
    let mut world = world_with(Output::Buffers);
    let filled: Vec<_> = land.heights.iter().map(|height| if height.is_nan() { 0.0 } else { *height }).collect();
    let whole = world.add(HeightField::new(land.size, [SPACING as f32; 2], &filled)).unwrap();
    let (tiled, view) =
        (world.add(TiledField::new(land.size, [SPACING as f32; 2], &loader(&land))).unwrap(), world.add_view());
    wait(&mut world, tiled, (view, View::everywhere()), Detail::Tolerance(1e-3));
    let mut rays: Vec<_> =
        (0..200).map(|_| Ray::height_at(550.0 * random.f32() - 295.0, 390.0 * random.f32() - 195.0)).collect();
    rays.extend([Ray::height_at(266.0, 0.0), Ray::height_at(0.0, 200.0), Ray::under([0.0, -99.0, 0.0])]);
    let mut queries = Queries::new(&CONTEXT, 0);
    for shape in [whole, tiled] {
        queries.only = Some(shape);
        let hits = cast_with(&mut world, &mut queries, &rays);
        assert_eq!(hits[200..].iter().map(Option::is_some).collect::<Vec<_>>(), [shape == whole, false, false]);
        for (ray, hit) in rays.iter().zip(hits[..200].iter().map(|hit| hit.unwrap())) {
            let truth = bilinear(land.size, &land.heights, dvec2(ray.origin[0].into(), ray.origin[2].into()));
            assert!((f64::from(hit.position[1]) - truth).abs() < 0.01 && hit.shape == shape, "{hit:?} for {truth}");
        }
        GPU.0.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        assert_eq!(queries.answers().unwrap().hits, hits);
    }
    assert_eq!(queries.answers().unwrap().number, 2);
}

#[test]
fn mistakes_are_named_and_nothing_is_hit_in_an_empty_world() {
    let (mut world, mut queries) = (world_with(Output::Buffers), Queries::new(&CONTEXT, 1));
    assert_eq!(cast(&mut world, &[Ray::height_at(0.0, 0.0)]), [None]);
    assert_eq!(cast(&mut world, &[]), []);
    let mut encoder = GPU.0.create_command_encoder(&Default::default());
    let rays = [Ray::under([0.0; 3]), Ray::under([f32::NAN; 3]), Ray::new([0.0; 3], [0.0; 3])];
    assert_eq!(world.cast(&mut encoder, &mut queries, &rays), Err(Error::NotFinite { what: "rays", item: 1 }));
    assert_eq!(world.cast(&mut encoder, &mut queries, &[rays[0], rays[2]]), Err(Error::NoDirection { item: 1 }));
    let buffer = buffer_of(&rays, wgpu::BufferUsages::STORAGE);
    assert!(matches!(world.cast_buffer(&mut encoder, &mut queries, &buffer, 4), Err(Error::WrongCount { .. })));
    world.add(HeightField::new([2; 2], [1.0; 2], &[-1.0; 4])).unwrap();
    world.cast_buffer(&mut encoder, &mut queries, &buffer, 3).unwrap();
    assert!(queries.read_answers().unwrap_err().to_string().contains("not been submitted"));
    GPU.1.submit([encoder.finish()]);
    let distances: Vec<_> =
        queries.read_answers().unwrap().hits.iter().map(|hit| hit.map(|hit| hit.distance)).collect();
    assert_eq!(distances, [Some(1.0), None, None]);
}

#[test]
fn a_lone_shape_is_met_as_it_is_now() {
    let flat = [0.0; 100];
    let shapes: [Shape; 2] =
        [SplineGrid::of_heights([10; 2], [1.0; 2], &flat).into(), HeightField::new([10; 2], [1.0; 2], &flat).into()];
    for shape in shapes {
        let (mut world, shape) = World::of_one_shape(&CONTEXT, WorldConfig::default(), shape, 1).unwrap();
        let (view, mut queries) = (world.add_view(), Queries::new(&CONTEXT, 1));
        for height in [0.0, 5.0, -3.0] {
            world.set_heights(shape, &[height; 100]).unwrap();
            encode(&mut world, &[(view, from(EYE))], Detail::Uniform(1.0));
            // A slanting ray misses bounds that are out of date.
            let ray = Ray::new([-20.0, height + 2.0, 0.5], [10.0, -1.0, 0.0]);
            let hit = cast_with(&mut world, &mut queries, &[ray])[0].unwrap();
            assert!(Vec3::from(hit.position).distance(Vec3::new(0.0, height, 0.5)) < 1e-3, "{hit:?}");
        }
    }
}
