//! Detail by a tolerance, and the colliders that it makes.

use std::collections::HashMap;

use glam::{DVec2, DVec3, dvec2, vec3};
use patchwave::{Collider, Ray, TiledField};

use super::queries::cast;
use super::tiled::{Land, SPACING, bilinear, loader, wait};
use super::*;

fn corners(collider: &Collider) -> impl Iterator<Item = [DVec3; 3]> {
    collider.triangles.iter().map(|own| own.map(|index| formulas::wide(collider.positions[index as usize])))
}

fn points_on([a, b, c]: [DVec3; 3]) -> impl Iterator<Item = DVec3> {
    (0..=6).flat_map(move |i| (0..=6 - i).map(move |j| a + (f64::from(i) * (b - a) + f64::from(j) * (c - a)) / 6.0))
}

fn is_closed(collider: &Collider) -> bool {
    let mut walked = HashMap::new();
    for (from, to) in collider.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]) {
        *walked.entry([from.min(to), from.max(to)]).or_insert(0) += from.cmp(&to) as i32;
    }
    walked.values().all(|&count| count == 0)
}

#[test]
fn every_kind_is_within_its_tolerance_however_it_is_turned_and_closed_by_its_indices() {
    let mut random = fastrand::Rng::with_seed(6);
    for (name, shape) in kinds() {
        let mut world = world_with(Output::Buffers);
        let id = add(&mut world, shape);
        world
            .set_instances(id, &[0, 1].map(|n| anywhere(&mut random, 0).with_translation([9.0 * f64::from(n); 3])))
            .unwrap();
        let tolerance = 0.0004 + 0.002 * random.f32();
        let collider = world.read_collider(View::everywhere(), tolerance).unwrap();
        assert_eq!(is_closed(&collider), name.starts_with("closed"), "{name}");
        assert!(
            corners(&collider).zip(&collider.instances).all(|(own, &of)| of == (id, (own[0].x > 4.5).into())),
            "{name}"
        );

        // The rays are held against closed forms by their own tests.
        let all: Vec<_> = corners(&collider).collect();
        let across = |_| {
            let [a, b, c] = all[random.usize(..all.len())];
            let point = [a.midpoint(b), b.midpoint(c), c.midpoint(a), (a + b + c) / 3.0][random.usize(..4)];
            let ray = Ray::new(point.as_vec3().into(), (b - a).cross(c - a).normalize().as_vec3().into());
            Ray { start: -1.5 * tolerance, end: 1.5 * tolerance, ..ray }
        };
        let rays: Vec<_> = (0..400).map(across).collect();
        let mut gap_of = |rays: &[Ray]| -> Vec<_> {
            cast(&mut world, rays)
                .into_iter()
                .map(|hit| hit.map_or(9.0, |hit| hit.distance.abs() / tolerance))
                .collect()
        };
        let mut gaps = gap_of(&rays);
        // At a tear or an open border the nearest point need not lie along the triangle's normal.
        let ways = (1..27).map(|k| vec3((k % 3) as f32, (k / 3 % 3) as f32, (k / 9) as f32) - 1.0).take(12);
        for way in ways.chain([Vec3::ONE]).map(Vec3::normalize) {
            let far: Vec<_> = (0..400).filter(|&k| gaps[k] > 1.0).collect();
            let turned: Vec<_> = far.iter().map(|&k| Ray { direction: way.into(), ..rays[k] }).collect();
            far.iter().zip(gap_of(&turned)).for_each(|(&k, gap)| gaps[k] = gaps[k].min(gap));
        }
        let worst = gaps.iter().copied().fold(0.0, f32::max);
        assert!(worst <= 1.0 && (worst > 0.2 || name.contains("flat")), "{name}: {worst}");
    }
}

#[test]
fn a_displaced_wall_takes_less_than_twice_the_triangles_of_an_even_grid_that_is_as_true() {
    const SIDE: u32 = 256;
    let bumps = |(i, j): (f32, f32)| {
        0.03 * (TAU * i / 64.0).sin() * (TAU * j / 85.333).cos() + 0.004 * (TAU * (i + j) / 32.0).sin()
    };
    let map: Vec<_> = cells([SIDE; 2]).map(bumps).collect();
    let height = |at: DVec2| {
        let (at, sample) = (at * f64::from(SIDE) - 0.5, |k: DVec2| {
            k.rem_euclid(DVec2::splat(SIDE.into())).dot(dvec2(1.0, SIDE.into()))
        });
        let corner = |k: DVec2| {
            f64::from(map[sample(at.floor() + k) as usize]) * (1.0 - (at - at.floor() - k).abs()).element_product()
        };
        [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE].map(corner).iter().sum::<f64>()
    };
    let worst = |all: &mut dyn Iterator<Item = [DVec3; 3]>| {
        all.flat_map(points_on).map(|point| (point.z - height(point.truncate())).abs()).fold(0.0, f64::max)
    };
    let square = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let positions = square.map(|[x, y]| [x, y, 0.0]);
    let mut world = world_with(Output::Buffers);
    world
        .add(TriangleMesh::new(&positions, &[0, 1, 2, 0, 2, 3]).with_uvs(&square).with_displacement([SIDE; 2], &map))
        .unwrap();
    for tolerance in [0.004, 0.001] {
        let collider = world.read_collider(View::everywhere(), tolerance).unwrap();
        let ours = worst(&mut corners(&collider));
        let even = |cells: u32| {
            let at = move |i: u32, j: u32| (dvec2(i.into(), j.into()) / f64::from(cells)).extend(0.0);
            let quad = move |k: u32| {
                [[0, 0], [1, 0], [1, 1], [0, 1]]
                    .map(|[i, j]| at(k % cells + i, k / cells + j))
                    .map(|p| p.with_z(height(p.truncate())))
            };
            worst(&mut (0..cells * cells).map(quad).flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]))
        };
        let cells = (8..).step_by(2).find(|&cells| even(cells) <= ours).unwrap();
        assert!(ours <= tolerance.into() && collider.triangles.len() as u32 <= 4 * cells * cells);
    }
}

#[test]
fn a_box_of_a_tiled_field_needs_only_its_own_tiles() {
    let (land, mut world) = (Land::new([1400, 900], 9, |_, _| false), world_with(Output::Buffers));
    let (shape, id) =
        (world.add(TiledField::new(land.size, [SPACING as f32; 2], &loader(&land))).unwrap(), world.add_view());
    let view = View::within([200.0, -1e3, 100.0], [300.0, 1e3, 160.0]);
    assert!(world.read_collider(view, 0.05).unwrap_err().to_string().contains("stream_tiles"));
    assert!(wait(&mut world, shape, (id, view), Detail::Tolerance(0.05)).resident < 16);
    let (collider, mut area) = (world.read_collider(view, 0.05).unwrap(), 0.0);
    for own @ [a, b, c] in corners(&collider) {
        let middle = (a + b + c) / 3.0;
        assert!(a.max(b).max(c).x >= 199.9 && a.min(b).min(c).z <= 160.1);
        if (200.0..300.0).contains(&middle.x) && (100.0..160.0).contains(&middle.z) {
            area += 0.5 * (b - a).cross(c - a).y;
            assert!(
                points_on(own).all(|at| (at.y - bilinear(land.size, &land.heights, dvec2(at.x, at.z))).abs() <= 0.05)
            );
        }
    }
    assert!((area / 6000.0 - 1.0).abs() < 0.05, "{area}");
    assert!(world.read_collider(view, 0.0).unwrap_err().to_string().contains("Detail::Tolerance"));
}
