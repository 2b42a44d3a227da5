//! Shapes and instances that come, move and go.

use super::*;

struct Live {
    id: ShapeId,
    kind: usize,
    /// By their numbers.
    instances: Vec<Option<Instance>>,
    sample: u64,
}

/// Gives a shape another sample's points or heights.
fn reshape(world: &mut World, Live { id, kind, sample, .. }: &Live) {
    let other = Sample::new(*sample);
    match kind {
        0 | 8 => world.set_points(*id, &other.positions),
        2 => world.set_points(*id, &other.patches),
        5 => world.set_heights(*id, &other.grid_heights),
        6 => world.set_points(*id, &other.grid_points),
        7 => world.set_points(*id, &other.cage.positions),
        _ => world.set_heights(*id, &other.land),
    }
    .unwrap();
}

#[test]
fn after_any_changes_a_world_is_the_same_as_a_new_one() {
    let (mut world, mut random, mut shapes) =
        (world_with(Output::Buffers), fastrand::Rng::with_seed(6), Vec::<Live>::new());
    let (id, mut materials, kinds) = (world.add_view(), 0.., kinds());
    for round in 0..12 {
        for _ in 0..8 {
            let (instance, at) =
                (anywhere(&mut random, materials.next().unwrap()), random.usize(..shapes.len().max(1)));
            let number = shapes.get(at).and_then(|shape| shape.instances.iter().position(Option::is_some));
            match (random.u8(..8), shapes.get_mut(at), number) {
                (0, Some(shape), _) => {
                    world.remove(shape.id).unwrap();
                    shapes.remove(at);
                }
                (1 | 2, Some(shape), _) => {
                    let number = world.add_instance(shape.id, instance).unwrap();
                    shape.instances.resize(shape.instances.len().max(number + 1), None);
                    assert!(shape.instances[number].replace(instance).is_none());
                }
                (3, Some(shape), Some(number)) => {
                    world.remove_instance(shape.id, number).unwrap();
                    shape.instances[number] = None;
                }
                (4, Some(shape), Some(number)) => {
                    world.set_instance(shape.id, number, instance).unwrap();
                    shape.instances[number] = Some(instance);
                }
                (5, Some(shape), _) => {
                    shape.sample = random.u64(..);
                    reshape(&mut world, shape);
                }
                _ => {
                    let kind = instance.material as usize % kinds.len();
                    let id = add(&mut world, kinds[kind].1);
                    assert_eq!(world.add_instance(id, instance).unwrap(), 0);
                    shapes.push(Live { id, kind, instances: vec![Some(instance)], sample: 1 });
                }
            }
        }
        let mut anew = world_with(Output::Buffers);
        for shape in &shapes {
            let id = add(&mut anew, kinds[shape.kind].1);
            anew.set_instances(id, &shape.instances.iter().flatten().copied().collect::<Vec<_>>()).unwrap();
            reshape(&mut anew, &Live { id, instances: Vec::new(), ..*shape });
        }
        let (view, other) = (from(glam::Quat::from_rotation_y(round as f32) * EYE), anew.add_view());
        let mesh = mesh_of(&mut world, id, view, Detail::Error(0.7));
        assert!(sorted(&mesh) == sorted(&mesh_of(&mut anew, other, view, Detail::Error(0.7))), "round {round}");
        for shape in &shapes {
            shape
                .instances
                .iter()
                .flatten()
                .for_each(|own| assert_watertight(kinds[shape.kind].0, &part(&mesh, own.material)));
        }
    }
}

#[test]
fn the_memory_of_a_shape_that_has_gone_is_used_again() {
    let (mut world, heights) = (world_with(Output::Buffers), vec![0.0; 300 * 300]);
    let id = world.add_view();
    let sizes = [(); 12].map(|()| {
        let shape = world.add(HeightField::new([300; 2], [0.01; 2], &heights)).unwrap();
        assert!(!mesh_of(&mut world, id, from(EYE), Detail::Error(1.0)).indices.is_empty());
        world.remove(shape).unwrap();
        world.memory_bytes()
    });
    assert_eq!(sizes[11], sizes[4], "{sizes:?}");
    assert!(mesh_of(&mut world, id, from(EYE), Detail::Error(1.0)).indices.is_empty());
}

#[test]
fn changes_outlast_an_encoder_that_is_dropped() {
    let [dropped, plain] = [true, false].map(|drops| {
        let mut world = world_with(Output::Buffers);
        let (_, id) = (populate(&mut world), world.add_view());
        if drops {
            world
                .encode(&mut GPU.0.create_command_encoder(&Default::default()), &[(id, from(EYE))], Detail::Error(1.0))
                .unwrap();
        }
        sorted(&mesh_of(&mut world, id, from(EYE), Detail::Error(1.0)))
    });
    assert!(dropped == plain && !plain.is_empty());
}

#[test]
fn a_hundred_thousand_instances_out_of_view_leave_those_in_view_as_they_are() {
    let [alone, crowded] = [0, 100_000].map(|crowd| {
        let mut world = world_with(Output::Buffers);
        let (shape, id) = (world.add(kinds()[1].1).unwrap(), world.add_view());
        let behind = (1..=crowd).map(|k| Mat4::from_translation((4.0 + k as f32) * EYE));
        let places: Vec<_> = behind.chain([Mat4::IDENTITY]).map(|place| place.to_cols_array_2d()).collect();
        world.set_transforms(shape, &places).unwrap();
        sorted(&mesh_of(&mut world, id, View::new(camera(EYE).to_cols_array_2d(), PICTURE), Detail::Error(1.0)))
    });
    assert!(alone == crowded && alone.len() > 1000);
}

#[test]
fn what_was_measured_in_earlier_frames_never_shows() {
    let one_sided = |world: &mut World, kind: usize| {
        let id = add(world, kinds()[kind].1);
        world.set_instances(id, &[Instance::new(Mat4::IDENTITY.to_cols_array_2d()).one_sided()]).unwrap();
        (id, world.add_view())
    };
    // A curved and a displaced mesh, patches, and a cage.
    for kind in [0, 1, 2, 7] {
        let mut world = world_with(Output::Buffers);
        let (id, view) = one_sided(&mut world, kind);
        for (frame, sample) in [1, 1, 2, 2].into_iter().enumerate() {
            let mut anew = world_with(Output::Buffers);
            let (twin, other) = one_sided(&mut anew, kind);
            let mut seen = from(glam::Quat::from_rotation_y(0.004 * frame.div_ceil(2) as f32) * EYE);
            seen.culling = patchwave::Culling::OutsideView;
            if frame % 2 == 0 {
                reshape(&mut world, &Live { id, kind, instances: Vec::new(), sample });
            }
            reshape(&mut anew, &Live { id: twin, kind, instances: Vec::new(), sample });
            let [kept, fresh] = [(&mut world, view), (&mut anew, other)]
                .map(|(world, view)| mesh_of(world, view, seen, Detail::Error(0.3)));
            assert!(kept.indices.len() > 3000 && kept == fresh, "{}, frame {frame}", kinds()[kind].0);
        }
    }
}
