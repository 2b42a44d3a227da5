//! What holds for one shape holds for all kinds together.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{DVec2, DVec3};
use patchwave::live::{Compiler, Kernel};
use wgpu::BufferUsages;

use super::super::bound::{MAP, displacement, rough_map, true_error, wall};
use super::super::drawing::{assert_alike, picture_with};
use super::super::formulas::{bezier, bilinear, pn_triangle, spline};
use super::*;

#[test]
fn each_instance_is_closed_and_has_the_mesh_that_it_has_alone() {
    let (mut world, mut random) = (world_with(Output::Buffers), fastrand::Rng::with_seed(5));
    let (shapes, id) = (populate(&mut world), world.add_view());
    for detail in [Detail::Error(0.4), Detail::Distance(25.0), Detail::Uniform(3.0), Detail::Error(1.0)] {
        let view = from(Vec3::from([(); 3].map(|()| 6.0 * random.f32() - 3.0)));
        let together = mesh_of(&mut world, id, view, detail);
        for (((name, shape), (_, instances)), kind) in kinds().into_iter().zip(&shapes).zip(0..) {
            let (mut alone, which) = (world_with(Output::Patterns), random.usize(..2));
            let (shape, id) = (add(&mut alone, shape), alone.add_view());
            alone.set_instances(shape, &instances[which..=which]).unwrap();
            (0..2).for_each(|n| assert_watertight(name, &part(&together, 2 * kind + n)));
            let [own, expected] = [part(&together, 2 * kind + which as u32), mesh_of(&mut alone, id, view, detail)];
            assert!(
                sorted(&own) == sorted(&expected),
                "{name}, {detail:?}: {} of {}",
                own.indices.len(),
                expected.indices.len()
            );
        }
    }
}

#[test]
fn the_first_frame_after_a_cut_is_within_the_bound() {
    let (map, patch) = (rough_map(), &SAMPLE.patches[16..32]);
    let land: Vec<_> = map.iter().map(|height| 0.1 * height).collect();
    let (size, axes) = (DVec2::from(MAP.map(f64::from)), [DVec3::X, DVec3::Y, DVec3::Z]);
    let corners = axes.map(|axis| axis.as_vec3().to_array());
    let dome =
        TriangleMesh::new(&corners, &[0, 1, 2]).with_normals(&corners).with_uvs(&[[1.0, 0.0], [0.0, 1.0], [0.0; 2]]);
    let shapes: [(Shape, &dyn Fn(DVec2) -> DVec3); _] = [
        (wall(MAP, &map).into(), &|uv| uv.extend(displacement(MAP, &map, uv))),
        (dome.with_roundness(1.0).into(), &|uv| pn_triangle(axes, axes, [uv.x, uv.y, 1.0 - uv.x - uv.y])),
        (BezierPatches::new(patch).into(), &|uv| bezier(patch, uv)),
        (SplineGrid::of_points(GRID, &SAMPLE.grid_points).into(), &|uv| spline(GRID, &SAMPLE.grid_points, uv)),
        (HeightField::new(MAP, [1.0 / 64.0; 2], &land).into(), &|uv| {
            let level = (uv - 0.5) * (size - 1.0) / 64.0;
            DVec3::new(level.x, bilinear(MAP, &land, uv * (size - 1.0)), level.y)
        }),
    ];
    let (mut world, mut random) = (World::new(&CONTEXT, WorldConfig::default()).unwrap(), fastrand::Rng::with_seed(9));
    let places: Vec<_> = (0..3 * shapes.len() as u32).map(|material| anywhere(&mut random, material)).collect();
    for ((shape, _), instances) in shapes.iter().zip(places.chunks(3)) {
        let id = add(&mut world, *shape);
        world.set_instances(id, instances).unwrap();
    }
    let (id, mut worst) = (world.add_view(), 0.0f64);
    let spots = mesh_of(&mut world, id, from(EYE), Detail::Uniform(5.0));
    for cut in 0..15 {
        // From far away, where next to nothing is needed, to close by one instance.
        encode(&mut world, &[(id, from(20.0 * EYE))], Detail::Error(0.5));
        world.statistics(id);
        let spot = spots.vertices[*random.choice(&part(&spots, cut).indices).unwrap() as usize];
        let (target, toward_eye) = (Vec3::from(spot.position), (Vec3::from(spot.normal) + 0.4).normalize());
        let look = look_at_mat4(
            target + [1.5, 0.3, 0.05][cut as usize % 3] * toward_eye,
            target,
            toward_eye.any_orthonormal_vector(),
        );
        let camera = perspective(0.9, 4.0 / 3.0, 0.005, 50.0) * look;
        let mesh = mesh_of(&mut world, id, View::new(camera.to_cols_array_2d(), PICTURE), Detail::Error(0.5));
        assert!(!part(&mesh, cut).indices.is_empty());
        for (material, place) in (0..).zip(&places) {
            let (place, truth) =
                (Mat4::from_cols_array_2d(&place.transform).as_dmat4(), shapes[material as usize / 3].1);
            let error = true_error(&part(&mesh, material), camera, &|uv, _| place.transform_point3(truth(uv)));
            assert!(error <= 0.5, "cut {cut}, instance {material}: {error} pixels");
            worst = worst.max(error);
        }
    }
    assert!(worst > 0.25, "{worst}");
}

#[test]
fn one_pipeline_draws_every_kind_from_either_output_as_it_is_read_back() {
    let main = |input: &str, vertex: &str| {
        format!(
            "@vertex fn vertex_main({input}) -> Varyings {{
                {vertex}
                return paint(position, vec3f(0.0), uv, vec4f(f32(material) / 9.0));
            }}"
        )
    };
    let fields = "let position = v.position; let uv = v.uv; let material = v.material;";
    for output in [Output::Buffers, Output::Patterns] {
        let mut world = world_with(output);
        // The text comes before the shapes, and serves them all.
        let (wgsl, id) = (world.wgsl(1), world.add_view());
        populate(&mut world);
        let mesh = mesh_of(&mut world, id, from(EYE), Detail::Error(0.3));

        let plain = main("@location(0) position: vec3f, @location(2) uv: vec2f, @location(5) material: u32", "");
        let extras: Vec<_> = mesh.materials.iter().map(|&material| [0, 0, material]).collect();
        let [vertices, extras] =
            [buffer_of(&mesh.vertices, BufferUsages::VERTEX), buffer_of(&extras, BufferUsages::VERTEX)];
        let (indices, two) = (buffer_of(&mesh.indices, BufferUsages::INDEX), &World::BUFFER_LAYOUT[..2]);
        let expected = picture_with(&plain, two, (&[], 1), |pass| {
            [&vertices, &extras]
                .iter()
                .zip(0..)
                .for_each(|(buffer, slot)| pass.set_vertex_buffer(slot, buffer.slice(..)));
            pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
            pass.draw_indexed(0..mesh.indices.len() as u32, 0, 0..1);
        });
        if output == Output::Buffers {
            let drawn = picture_with(&plain, two, (&[], 1), |pass| world.buffers(id).unwrap().draw(pass));
            assert_alike("an engine's own shader", &expected, &drawn);
        }
        let groups = (&[world.bind_group_layout()][..], 1);
        let ours = wgsl.clone() + &main("input: PatchwaveInput", &format!("let v = patchwave_vertex(input); {fields}"));
        let drawn = picture_with(&ours, world.vertex_layout(), groups, |pass| world.draw(pass, id, 1).unwrap());
        assert_alike(&format!("{output:?}"), &expected, &drawn);
        let corners =
            wgsl + &main("input: PatchwaveCorner", &format!("let v = patchwave_corner_vertex(input); {fields}"));
        let drawn =
            picture_with(&corners, Surface::CORNER_LAYOUT, groups, |pass| world.draw_corners(pass, id, 1).unwrap());
        assert_alike(&format!("corners of {output:?}"), &expected, &drawn);
    }
}

#[test]
fn two_worlds_share_a_shader() {
    let mut worlds = [(); 2].map(|()| world_with(Output::Patterns));
    let upside_down: Vec<_> = SAMPLE.grid_heights.iter().map(|height| -height).collect();
    let ids = [0, 1].map(|k| {
        let heights = [&SAMPLE.grid_heights, &upside_down][k];
        let (_, id) =
            (worlds[k].add(SplineGrid::of_heights(GRID, GRID_SPACING, heights)).unwrap(), worlds[k].add_view());
        encode(&mut worlds[k], &[(id, from(EYE))], Detail::Uniform(4.0));
        id
    });
    let [found, expected] =
        ["patchwave_bed_vertex_over(v.uv, 0u).position", "v.position * vec3f(1.0, -1.0, 1.0)"].map(|position| {
            let main = format!(
                "@vertex fn vertex_main(input: PatchwaveInput) -> Varyings {{
                let v = patchwave_vertex(input);
                return paint({position}, v.normal, v.uv, v.tangent);
            }}"
            );
            let shader = worlds[0].wgsl(1) + &worlds[1].wgsl_named(2, "bed").unwrap() + &main;
            picture_with(
                &shader,
                worlds[0].vertex_layout(),
                (&worlds.each_ref().map(World::bind_group_layout), 1),
                |pass| {
                    pass.set_bind_group(2, worlds[1].bind_group(ids[1]).unwrap(), &[]);
                    worlds[0].draw(pass, ids[0], 1).unwrap();
                },
            )
        });
    assert_alike("the other world's surface", &expected, &found);
    assert!(crate::names::declared(&worlds[0].wgsl(0)).iter().all(|name| crate::names::is_ours(name)));
}

/// Counts a world's dispatches, and runs none.
#[derive(Default)]
struct Counter(AtomicUsize);

impl Compiler for Counter {
    fn reloads(&self) -> u32 {
        0
    }

    fn pipeline(&self, _: &Kernel, _: &[&wgpu::BindGroupLayout]) -> Option<wgpu::ComputePipeline> {
        self.0.fetch_add(1, Ordering::Relaxed);
        None
    }
}

#[test]
fn dispatches_do_not_follow_the_shapes_or_the_instances() {
    let [few, many] = [1, 20].map(|times| {
        let counter = Arc::new(Counter::default());
        let mut world = World::new(&CONTEXT.clone().compiling_with(counter.clone()), WorldConfig::default()).unwrap();
        let shapes: Vec<_> = (0..times).flat_map(|_| populate(&mut world)).collect();
        let views = [(world.add_view(), from(EYE)), (world.add_view(), from(-EYE))];
        [false, true].map(|moves| {
            for (id, instances) in shapes.iter().filter(|_| moves) {
                world.set_instances(*id, &instances.repeat(times)).unwrap();
                _ = (world.set_points(*id, &SAMPLE.positions), world.set_points(*id, &SAMPLE.cage.positions));
            }
            encode(&mut world, &views, Detail::Error(1.0));
            counter.0.swap(0, Ordering::Relaxed)
        })
    });
    assert!(few == many && few[1] > 50, "{few:?} and {many:?}");
}
