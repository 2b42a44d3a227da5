//! After a warm-up, nothing compiles.

use patchwave::{CustomShape, Data, Domain, Ocean, Queries, Ray, Weather};

use super::compiler::Own;
use super::custom::{BALL, BOUNDS};
use super::*;

fn texture(device: &wgpu::Device, [width, height]: [u32; 2], format: wgpu::TextureFormat) -> wgpu::TextureView {
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    device.create_texture(&descriptor).create_view(&Default::default())
}

#[test]
fn after_a_warm_up_on_another_thread_no_frame_setter_or_query_makes_a_pipeline() {
    // It does no work, so that the test takes no driver's time.
    let idle = wgpu::Device::noop(&Default::default());
    let (context, compiler) = Own::context(&idle, Box::new(|_, text| wgpu::ShaderSource::Wgsl(text.into())));
    let (mut world, mut ocean) =
        (World::new(&context, WorldConfig::default()).unwrap(), Ocean::new(&context, Weather::default()).unwrap());
    let mut shapes: Vec<_> = kinds().into_iter().map(|(_, shape)| add(&mut world, shape)).collect();
    shapes.push(world.add(CustomShape::new(Domain::Tri, 8, BOUNDS, &BALL.replace("SOLID", "on_octahedron"))).unwrap());
    world.add(&ocean).unwrap();
    let (ids, depth) =
        ([(); 2].map(|()| world.add_view()), texture(&idle.0, PICTURE, wgpu::TextureFormat::Depth32Float));
    let views = |eye| {
        [
            (ids[0], View::new(camera(eye).to_cols_array_2d(), PICTURE).with_occlusion(wgpu::CompareFunction::Less)),
            (ids[1], from(-EYE).with_detail_of(ids[0])),
        ]
    };
    assert!(world.warm_up(&views(EYE), Detail::Error(1.0), None).unwrap_err().to_string().contains("depth"));
    ocean.advance_to(&mut idle.0.create_command_encoder(&Default::default()), 0.0).unwrap();
    let made = || std::mem::take(&mut *compiler.made.lock().unwrap());
    made();
    let warm_up = world.warm_up(&views(EYE), Detail::Error(1.0), Some(&depth)).unwrap();
    assert_eq!(made(), [""; 0]);
    std::thread::spawn(|| warm_up.compile()).join().unwrap();
    assert!(made().len() > 50);

    let (mut queries, mut random) = (Queries::new(&context, 0), fastrand::Rng::with_seed(1));
    let heights = texture(&idle.0, LAND, wgpu::TextureFormat::R32Float);
    for frame in 0..4u8 {
        let mut encoder = idle.0.create_command_encoder(&Default::default());
        world.begin_frame(0.1).unwrap();
        ocean.advance_to(&mut encoder, frame.into()).unwrap();
        for &shape in shapes.iter().filter(|_| frame > 0) {
            // Each kind refuses those that it has no use for.
            for points in [&SAMPLE.positions, &SAMPLE.patches, &SAMPLE.grid_points, &SAMPLE.cage.positions] {
                _ = (world.set_points(shape, points), world.set_normals(shape, points));
            }
            _ = (world.set_heights(shape, Data::Texture(&heights)), world.set_heights(shape, &SAMPLE.grid_heights));
            let instances: Vec<_> = (0..30 * (frame - 1)).map(|_| anywhere(&mut random, 0).one_sided()).collect();
            world.set_instances(shape, &instances).unwrap();
        }
        world.encode(&mut encoder, &views(EYE * f32::from(frame + 1)), Detail::Error(0.5)).unwrap();
        world.encode_rest(&mut encoder, ids[0], &depth).unwrap();
        world.cast(&mut encoder, &mut queries, &[Ray::height_at(0.0, 0.0)]).unwrap();
        idle.1.submit([encoder.finish()]);
        assert_eq!(made(), [""; 0], "frame {frame}");
    }
}

#[test]
fn a_warm_up_changes_no_mesh() {
    let [warmed, cold] = [true, false].map(|warms| {
        let mut world = world_with(Output::Buffers);
        let (shape, id) = (add(&mut world, kinds()[1].1), world.add_view());
        world.begin_frame(0.1).unwrap();
        if warms {
            assert!(world.warm_up(&[(id, from(EYE))], Detail::Error(0.5), None).unwrap().remaining() > 20);
        }
        world.set_displacement(shape, 0.2).unwrap();
        super::motion::moved(&mut world, id, from(EYE), Detail::Error(0.5))
    });
    assert!(warmed == cold && !cold.is_empty());
}
