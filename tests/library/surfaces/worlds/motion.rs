//! Each vertex's previous position, against closed forms, while the mesh changes under it.

use glam::{Quat, Vec3Swizzles, Vec4, Vec4Swizzles, vec3};
use patchwave::{Data, Ray, SurfaceVertex};

use super::queries::cast;
use super::*;

type Change<'a> = &'a dyn Fn(&mut World, ShapeId);
type Step<'a> = &'a dyn Fn(&mut World);

const KERNEL: &str = "
    @group(0) @binding(0) var<storage, read> packed: array<vec2u>;
    @group(0) @binding(1) var<storage, read_write> found: array<vec4f>;
    @compute @workgroup_size(1)
    fn main(@builtin(global_invocation_id) id: vec3u) {
        let vertex = patchwave_vertex_at(packed[id.x].x, unpack2x16unorm(packed[id.x].y));
        found[2u * id.x] = vec4f(vertex.position, 0.0);
        found[2u * id.x + 1u] = vec4f(patchwave_previous_position(vertex), 0.0);
    }";

/// Each vertex that is drawn, and where it was.
pub fn moved(world: &mut World, id: ViewId, view: View, detail: Detail) -> Vec<(SurfaceVertex, Vec3)> {
    encode(world, &[(id, view)], detail);
    let buffers = world.buffers(id).unwrap();
    let mut indices: Vec<u32> = contents(&buffers.indices, contents::<u32>(&buffers.indirect, 1)[0] as usize);
    indices.sort_unstable();
    indices.dedup();
    let count = *indices.last().unwrap() as usize + 1;
    let (vertices, steps) =
        (contents::<SurfaceVertex>(&buffers.vertices, count), contents::<Vec3>(&buffers.motion.unwrap(), count));
    indices.iter().map(|&k| k as usize).map(|k| (vertices[k], Vec3::from(vertices[k].position) - steps[k])).collect()
}

/// The same from a user's shader, for points of the first patches.
fn moved_in_a_shader(world: &World, id: ViewId) -> Vec<[Vec4; 2]> {
    let (device, source) = (&GPU.0, wgpu::ShaderSource::Wgsl((world.wgsl(1) + KERNEL).into()));
    let places: Vec<_> = (0..24u32).map(|k| [k % 6, (k * 1100) << 16 | 9000]).collect();
    let buffers = [
        buffer_of(&places, wgpu::BufferUsages::STORAGE),
        buffer_of(&[[Vec4::ZERO; 2]; 24], wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC),
    ];
    let entry = |binding| {
        let ty = wgpu::BufferBindingType::Storage { read_only: binding == 0 };
        let ty = wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
        wgpu::BindGroupLayoutEntry { binding, visibility: wgpu::ShaderStages::COMPUTE, ty, count: None }
    };
    let layout =
        device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &[0, 1].map(entry) });
    let entries = &[0, 1]
        .map(|binding| wgpu::BindGroupEntry { binding, resource: buffers[binding as usize].as_entire_binding() });
    let bind_group_layouts = &[Some(&layout), Some(world.bind_group_layout())];
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: Some(
            &device
                .create_pipeline_layout(&wgpu::PipelineLayoutDescriptor { bind_group_layouts, ..Default::default() }),
        ),
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
        entry_point: Some("main"),
        compilation_options: Default::default(),
        cache: None,
    });
    let mut encoder = device.create_command_encoder(&Default::default());
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(
        0,
        &device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout: &layout, entries }),
        &[],
    );
    pass.set_bind_group(1, world.bind_group(id).unwrap(), &[]);
    pass.dispatch_workgroups(24, 1, 1);
    drop(pass);
    GPU.1.submit([encoder.finish()]);
    contents(&buffers[1], 24)
}

/// In a picture 1280 wide, from close by.
fn assert_near(name: &str, found: impl Iterator<Item = (Vec3, Vec3)>) {
    let focal = 640.0 / 0.45f32.tan();
    let worst = found.map(|(ours, truth)| focal * ours.distance(truth) / truth.distance(EYE)).fold(-1.0, f32::max);
    assert!((0.0..0.05).contains(&worst), "{name}: {worst} px");
}

#[test]
fn points_and_instances_that_move_give_the_closed_form_while_the_level_changes() {
    let turn = |frame: u32| {
        Mat4::from_rotation_translation(Quat::from_rotation_y(0.2 * frame as f32), Vec3::splat(0.1 * frame as f32))
    };
    let carry = |frame: u32| Mat4::from_rotation_x(-0.1 * frame as f32) * Mat4::from_scale(vec3(-1.0, 0.9, 1.0));
    let all = [
        &SAMPLE.positions,
        &SAMPLE.positions,
        &SAMPLE.patches,
        &SAMPLE.patches,
        &Vec::new(),
        &Vec::new(),
        &SAMPLE.grid_points,
    ];
    let all = all.into_iter().chain([&SAMPLE.cage.positions, &SAMPLE.positions, &SAMPLE.cage.positions]);
    for ((name, shape), points) in kinds().into_iter().zip(all) {
        let mut world = world_with(Output::Buffers);
        let (shape, id) = (add(&mut world, shape), world.add_view());
        // A mesh's normals stay as they are, so it is only shifted.
        let is_mesh = name.contains("mesh");
        let pose = |frame| {
            if points.is_empty() {
                Mat4::IDENTITY
            } else if is_mesh {
                Mat4::from_translation(turn(frame).w_axis.xyz())
            } else {
                turn(frame)
            }
        };
        let mut last = None;
        for (frame, (posed, carried)) in [(0, 0), (1, 1), (2, 1), (2, 2), (2, 2)].into_iter().enumerate() {
            world.begin_frame(0.5).unwrap();
            let (before, now) = (last.replace((posed, carried)).unwrap_or((0, 0)), carry(carried) * pose(posed));
            if (frame == 0 || posed != before.0) && !points.is_empty() {
                let points: Vec<_> =
                    points.iter().map(|&point| pose(posed).transform_point3(point.into()).to_array()).collect();
                world.set_points(shape, &points).unwrap();
            }
            if frame == 0 || carried != before.1 {
                world.set_transforms(shape, &[carry(carried).to_cols_array_2d()]).unwrap();
            }
            let back = carry(before.1) * pose(before.0) * now.inverse();
            let found = moved(&mut world, id, from(EYE), Detail::Error([2.0, 0.3, 5.0, 1.0, 0.5][frame]));
            assert_near(name, found.iter().map(|(vertex, was)| (*was, back.transform_point3(vertex.position.into()))));
            assert!(frame % 4 > 0 || found.iter().all(|(vertex, was)| *was == Vec3::from(vertex.position)), "{name}");
            if frame == 1 {
                let pairs = moved_in_a_shader(&world, id).into_iter();
                assert_near(name, pairs.map(|[now, was]| (was.xyz(), back.transform_point3(now.xyz()))));
            }
        }
    }
}

#[test]
fn a_skinned_cage_water_and_displacement_were_where_the_last_frames_surface_was() {
    let bent = |angle: f32| -> Vec<[f32; 3]> {
        let skinned = |&point: &[f32; 3]| {
            Vec3::from(point)
                .lerp(Quat::from_rotation_z(angle) * Vec3::from(point), (0.5 + 0.4 * point[0]).clamp(0.0, 1.0))
        };
        SAMPLE.cage.positions.iter().map(skinned).map(Vec3::into).collect()
    };
    let (other, kinds) = (Sample::new(2), kinds());
    let changes: [(usize, Change); 5] = [
        (7, &|world, shape| {
            let skinned = buffer_of(&bent(0.4), wgpu::BufferUsages::STORAGE);
            world.set_points(shape, Data::Buffer { slice: skinned.slice(..), stride: 12 }).unwrap();
        }),
        (5, &|world, shape| world.set_heights(shape, &other.grid_heights).unwrap()),
        (4, &|world, shape| world.set_heights(shape, &other.land).unwrap()),
        (1, &|world, shape| world.set_heights(shape, &other.land).unwrap()),
        (9, &|world, shape| world.set_displacement(shape, -0.2).unwrap()),
    ];
    for (kind, change) in changes {
        let ((name, shape), mut world) = (kinds[kind], world_with(Output::Buffers));
        let (shape, id) = (add(&mut world, shape), world.add_view());
        world.begin_frame(0.1).unwrap();
        let before = moved(&mut world, id, from(EYE), Detail::Uniform(5.0));
        world.begin_frame(0.1).unwrap();
        change(&mut world, shape);
        // Another encode in the same frame changes nothing of the past.
        encode(&mut world, &[(id, from(EYE))], Detail::Error(0.5));
        let after = moved(&mut world, id, from(EYE), Detail::Uniform(5.0));
        assert_near(name, after.iter().zip(&before).map(|(now, then)| (now.1, then.0.position.into())));
        assert!(after.iter().any(|(vertex, was)| was.distance(vertex.position.into()) > 0.03), "{name}");

        let some: Vec<_> = after.iter().step_by(after.len() / 16).collect();
        let toward =
            |(vertex, _): &&(SurfaceVertex, Vec3)| Ray { start: -1e-3, ..Ray::new(vertex.position, vertex.normal) };
        for ((vertex, was), hit) in some.iter().zip(cast(&mut world, &some.iter().map(toward).collect::<Vec<_>>())) {
            let velocity = (Vec3::from(vertex.position) - *was) / 0.1;
            assert!(velocity.distance(hit.unwrap().velocity.into()) < 0.01, "{name}: {hit:?} for {velocity}");
        }
    }
}

#[test]
fn instances_that_come_move_or_lie_in_a_buffer_keep_their_own_past_and_a_still_world_takes_no_more_of_its_pool() {
    let at = |x: f32, y: f32| Mat4::from_translation(vec3(x, y, 0.0)).to_cols_array_2d();
    let mut world = world_with(Output::Buffers);
    let (shape, id) = (world.add(SAMPLE.mesh()).unwrap(), world.add_view());
    world.set_transforms(shape, &[at(0.0, 0.0), at(10.0, 0.0)]).unwrap();
    encode(&mut world, &[(id, View::everywhere())], Detail::Uniform(1.0));
    assert!(world.buffers(id).unwrap().motion.is_none());
    let pool = world.memory_bytes() - world.view_bytes();
    let mut rises = |change: &dyn Fn(&mut World)| {
        world.begin_frame(1.0).unwrap();
        change(&mut world);
        let mut each = [f32::NAN; 3];
        for (vertex, was) in moved(&mut world, id, View::everywhere(), Detail::Uniform(1.0)) {
            assert!(Vec3::from(vertex.position).xz() == was.xz());
            each[(0.1 * was.x).round() as usize] = (vertex.position[1] - was.y).round();
        }
        (each.into_iter().filter(|rise| !rise.is_nan()).collect::<Vec<_>>(), world.memory_bytes() - world.view_bytes())
    };
    let (still, bytes) = rises(&|_| ());
    assert!(still == [0.0; 2] && bytes <= pool);
    let from_buffer = |world: &mut World, heights: [f32; 3]| {
        let buffer = buffer_of(&[0, 1, 2].map(|k| at(10.0 * k as f32, heights[k])), wgpu::BufferUsages::STORAGE);
        world.set_transforms(shape, Data::Buffer { slice: buffer.slice(..), stride: 64 }).unwrap();
    };
    let steps: [(Step, &[f32]); 7] = [
        (&|world| world.set_instance(shape, 1, Instance::new(at(10.0, 2.0))).unwrap(), &[0.0, 2.0]),
        (
            &|world| {
                _ = (
                    world.set_instance(shape, 0, Instance::new(at(0.0, 3.0))),
                    world.add_instance(shape, Instance::new(at(20.0, 7.0))),
                )
            },
            &[3.0, 0.0, 0.0],
        ),
        (&|world| world.set_instance(shape, 2, Instance::new(at(20.0, 6.0))).unwrap(), &[0.0, 0.0, -1.0]),
        (&|world| from_buffer(world, [4.0, 4.0, 4.0]), &[1.0, 2.0, -2.0]),
        (&|world| from_buffer(world, [9.0, 4.0, 3.0]), &[5.0, 0.0, -1.0]),
        (&|world| world.set_transforms(shape, &[at(0.0, 0.0), at(10.0, 0.0)]).unwrap(), &[-9.0, -4.0]),
        (&|_| (), &[0.0, 0.0]),
    ];
    for (step, (change, expected)) in steps.into_iter().enumerate() {
        assert_eq!(rises(change).0, expected, "step {step}");
    }
}

#[test]
fn a_pipeline_with_the_motion_layout_draws_the_picture_of_a_frame_ago() {
    let mut world = world_with(Output::Buffers);
    let (shape, id) = (world.add(SAMPLE.mesh()).unwrap(), world.add_view());
    let [still, back, moved] = [(0.0, 1.0), (0.5, 1.0), (1.0, 0.0)].map(|(x, share): (f32, f32)| {
        world.begin_frame(1.0).unwrap();
        world.set_transforms(shape, &[Mat4::from_translation(x * Vec3::X).to_cols_array_2d()]).unwrap();
        encode(&mut world, &[(id, from(EYE))], Detail::Uniform(1.0));
        let shader = format!(
            "@vertex fn main(@location(0) position: vec3f, @location(7) motion: vec3f) -> Varyings {{
                return paint(position - {share:?} * motion, vec3f(0.0), vec2f(0.0), vec4f(0.0));
            }}"
        );
        let buffers = world.buffers(id).unwrap();
        super::super::drawing::picture_with(&shader, World::MOTION_LAYOUT, (&[], 1), |pass| buffers.draw(pass))
    });
    let changed = |other: &[[u8; 4]]| still.iter().zip(other).filter(|(a, b)| a != b).count();
    assert!(changed(&back) < 5 && changed(&moved) > 1000);
}
