//! Several views of one world.

use std::collections::HashSet;

use glam::camera::rh::proj::directx::orthographic;
use wgpu::BufferUsages;

use super::*;

#[test]
fn views_keep_their_own_output_together_or_apart_and_a_removed_shape_too() {
    let mut world = world_with(Output::Buffers);
    let shapes = populate(&mut world);
    let views = [EYE, -3.0 * EYE].map(|eye| (world.add_view(), from(eye)));
    let apart = views.map(|(id, view)| sorted(&mesh_of(&mut world, id, view, Detail::Error(0.5))));
    assert!(apart[0].len() > 2 * apart[1].len());
    encode(&mut world, &views, Detail::Error(0.5));
    assert!(views.map(|(id, _)| sorted(&world.read_mesh(id).unwrap())) == apart);

    // New shapes must not take the memory that the first view still draws from.
    shapes.iter().for_each(|shape| world.remove(shape.0).unwrap());
    for _ in 0..3 {
        world.add(HeightField::new([99; 2], [0.1; 2], &[0.5; 99 * 99])).unwrap();
        mesh_of(&mut world, views[1].0, views[1].1, Detail::Error(0.5));
    }
    assert!(sorted(&world.read_mesh(views[0].0).unwrap()) == apart[0]);
    assert_eq!(world.read_statistics(views[0].0).unwrap().primitives as usize, apart[0].len());
}

#[test]
fn a_view_with_anothers_detail_has_its_very_triangles_and_its_own_culling() {
    let mut world = world_with(Output::Buffers);
    let (_, camera, sun) = (populate(&mut world), world.add_view(), world.add_view());
    let light = orthographic(0.0, 2.0, -2.0, 2.0, -9.0, 9.0) * look_at_mat4(Vec3::Y, Vec3::ZERO, Vec3::Z);
    let mut own = View::new(light.to_cols_array_2d(), [64; 2]);
    own.elapsed = 1e9;
    encode(&mut world, &[(sun, own.with_detail_of(camera)), (camera, from(EYE))], Detail::Error(0.5));
    let seen: HashSet<_> = sorted(&world.read_mesh(camera).unwrap()).into_iter().collect();
    let lit = sorted(&world.read_mesh(sun).unwrap());
    assert!(lit.iter().all(|triangle| seen.contains(triangle)) && lit.len() < seen.len() * 9 / 10);

    let is_lit = |corner: [u32; 12]| {
        light.transform_point3(bytemuck::cast::<_, [Vec3; 4]>(corner)[0]).truncate().abs().max_element() < 1.0
    };
    let needed: Vec<_> = seen.iter().filter(|triangle| triangle.iter().copied().any(is_lit)).collect();
    assert!(needed.len() > 1000 && needed.iter().all(|triangle| lit.binary_search(triangle).is_ok()));

    assert!(sorted(&mesh_of(&mut world, sun, own.with_detail_of(camera), Detail::Error(0.5))) == lit);
    assert!(mesh_of(&mut world, sun, own, Detail::Error(0.5)).indices.len() < 3 * lit.len());
}

#[test]
fn a_cut_has_all_its_rounds_of_splitting_at_once() {
    // A lone cage has no usual rounds to fall back on.
    let (mut world, _) = World::of_one_shape(&CONTEXT, WorldConfig::default(), SAMPLE.cage.shape().into(), 1).unwrap();
    let (id, (far, near), detail) = (world.add_view(), (from(3000.0 * EYE), from(EYE)), Detail::Error(0.002));
    let mut away = near;
    away.view_projection =
        (camera(EYE) * Mat4::from_translation(2.0 * EYE) * Mat4::from_scale(-Vec3::ONE)).to_cols_array_2d();
    let mut pieces = |view, detail| {
        encode(&mut world, &[(id, view)], detail);
        let counted = world.read_statistics(id).unwrap();
        assert!(!counted.is_growing && counted.scale == 1.0, "{counted:?}");
        counted.pieces
    };
    let all = pieces(near, detail);
    assert!(all > 10_000, "{all} would be left to one workgroup");
    for (cut, view, before) in
        [("a jump", far, detail), ("a turn", away, detail), ("a slider", near, Detail::Error(2.0))]
    {
        assert!((0..3).all(|_| pieces(view, before) < all / 8), "before {cut}");
        assert_eq!(pieces(near, detail), all, "{cut}");
    }
}

#[test]
fn views_share_one_budget_and_stay_closed_under_it() {
    let mut world = world_with(Output::Buffers);
    populate(&mut world);
    let views = [EYE, -EYE, 2.0 * EYE].map(|eye| (world.add_view(), from(eye)));
    let mut config = world.config();
    config.budget = 60_000;
    world.reconfigure(config).unwrap();
    encode(&mut world, &views, Detail::Error(0.05));
    let counted = views.map(|(id, _)| world.read_statistics(id).unwrap());
    let total: u32 = counted.iter().map(|own| own.primitives).sum();
    assert!((15_000..=60_000).contains(&total), "{counted:?}");
    assert!(counted.iter().all(|own| own.over_budget && own.scale == counted[0].scale), "{counted:?}");
    let mesh = world.read_mesh(views[0].0).unwrap();
    (0..).zip(kinds()).for_each(|(kind, (name, _))| assert_watertight(name, &part(&mesh, 2 * kind)));
}

#[test]
fn a_hundred_encodes_in_one_submission_each_have_their_own_parameters() {
    let mut world = world_with(Output::Buffers);
    let (_, id) = (world.add(BezierPatches::new(&SAMPLE.patches[..16])).unwrap(), world.add_view());
    let counts = buffer_of(&[0u32; 100], BufferUsages::COPY_DST | BufferUsages::COPY_SRC);
    let mut encoder = GPU.0.create_command_encoder(&Default::default());
    let levels = (0..100).map(|turn| 1 + turn % 37);
    for (turn, level) in (0..).zip(levels.clone()) {
        world.encode(&mut encoder, &[(id, from(EYE))], Detail::Uniform(level as f32)).unwrap();
        encoder.copy_buffer_to_buffer(&world.buffers(id).unwrap().indirect, 0, &counts, 4 * turn, 4);
    }
    GPU.1.submit([encoder.finish()]);
    assert_eq!(contents::<u32>(&counts, 100), levels.map(|level| 6 * level * level).collect::<Vec<u32>>());
}

#[test]
fn a_still_camera_keeps_one_mesh_while_it_is_jittered() {
    let (mut world, mut random) = (world_with(Output::Patterns), fastrand::Rng::with_seed(4));
    let (_, id) = (populate(&mut world), world.add_view());
    for still in
        [camera(0.6 * EYE), orthographic(-1.2, 1.2, -0.9, 0.9, -9.0, 9.0) * look_at_mat4(EYE, Vec3::ZERO, Vec3::Y)]
    {
        let mut shifted = |pixels: glam::Vec2| {
            let matrix = Mat4::from_translation((2.0 * pixels / glam::vec2(256.0, 192.0)).extend(0.0)) * still;
            let mut view = View::new(matrix.to_cols_array_2d(), PICTURE);
            // Long enough for the grids' needs to fade.
            view.elapsed = 5.0;
            mesh_of(&mut world, id, view, Detail::Error(1.0))
        };
        let meshes = [(); 4].map(|()| shifted(glam::vec2(random.f32(), random.f32()) - 0.5));
        assert!(meshes.iter().all(|mesh| *mesh == meshes[0]) && shifted(glam::vec2(9.0, 0.0)) != meshes[0]);
    }
}

#[test]
fn a_one_sided_instance_leaves_out_only_triangles_that_face_away() {
    // A smooth cage goes by its surface's normals: see backs.rs.
    let is_measured = |name: &str| name.starts_with("closed") && !["closed flat mesh", "closed cage"].contains(&name);
    for (name, shape) in kinds().into_iter().filter(|kind| is_measured(kind.0)) {
        let mut world = world_with(Output::Patterns);
        let (shape, id, mut random) = (add(&mut world, shape), world.add_view(), fastrand::Rng::with_seed(8));
        let mut counts = [0; 2];
        for (turn, eye) in [EYE, -EYE, Vec3::new(5.0, 0.3, 0.6)].into_iter().enumerate() {
            let place =
                Mat4::from_rotation_x(random.f32()) * Mat4::from_scale(Vec3::new([1.0, -1.0][turn % 2], 1.2, 0.9));
            let [all, kept] = [Instance::new, |at| Instance::new(at).one_sided()].map(|instance| {
                world.set_instances(shape, &[instance(place.to_cols_array_2d())]).unwrap();
                sorted(&mesh_of(&mut world, id, View::new(camera(eye).to_cols_array_2d(), PICTURE), Detail::Error(0.2)))
            });
            let is_back = |triangle: [patchwave::SurfaceVertex; 3]| {
                facing(triangle).dot(eye - Vec3::from(triangle[0].position)) <= 0.0
            };
            assert!(kept.iter().all(|triangle| all.binary_search(triangle).is_ok()), "{name}");
            assert!(
                all.iter().all(|triangle| is_back(bytemuck::cast(*triangle)) || kept.binary_search(triangle).is_ok()),
                "{name}"
            );
            counts = [counts[0] + all.len(), counts[1] + kept.len()];
        }
        assert!(counts[1] < counts[0] * 19 / 20, "{name}: {counts:?}");
    }
}
