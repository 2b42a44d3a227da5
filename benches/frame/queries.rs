//! Ten thousand heights and ten thousand rays, beside the encode of a frame.

use std::time::Instant;

use glam::camera::rh::{proj::directx::perspective, view::look_at_mat4};
use glam::{Mat4, Vec3, vec3};
use patchwave::{Detail, HeightField, Ocean, Queries, Ray, SurfaceContext, View, Weather, World, WorldConfig};

use crate::{median, table};

const EYE: Vec3 = vec3(0.0, 12.0, 60.0);

pub fn run() {
    let (device, queue) = crate::open_device();
    let (context, mut random) = (SurfaceContext::new(&device, &queue), fastrand::Rng::with_seed(1));
    let time = |record: &mut dyn FnMut(&mut wgpu::CommandEncoder)| {
        let once = |_| {
            let (started, mut encoder) = (Instant::now(), device.create_command_encoder(&Default::default()));
            record(&mut encoder);
            queue.submit([encoder.finish()]);
            device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
            1e3 * started.elapsed().as_secs_f64()
        };
        median((0..5).map(once))
    };
    let mut anywhere = || vec3(random.f32() - 0.5, 0.0, random.f32() - 0.5) * 120.0;
    let places: Vec<_> = (0..10_000).map(|_| anywhere()).collect();
    let heights: Vec<_> = places.iter().map(|at| Ray::height_at(at.x, at.z)).collect();
    let rays: Vec<_> = places.iter().map(|&at| Ray::new(EYE.into(), (at - EYE).into())).collect();
    let camera = perspective(0.8, 16.0 / 9.0, 0.1, 4e4) * look_at_mat4(EYE, Vec3::ZERO, Vec3::Y);

    let hills = |k: u32| {
        [0.02, 0.07, 0.3].map(|rate| 0.04 / rate * (rate * (k % 513) as f32).sin() * (rate * (k / 513) as f32).cos())
    };
    let land: Vec<f32> = (0..513 * 513).map(|k| hills(k).iter().sum()).collect();
    let mut ocean = Ocean::new(&context, Weather::default()).unwrap();
    time(&mut |encoder| ocean.advance_to(encoder, 1.0).unwrap());
    table(&["world", "triangles", "encode, ms", "10,000 heights, ms", "10,000 rays, ms"]);
    for (name, rocks) in [("terrain", 0), ("terrain and 1,000 displaced meshes", 10), ("ocean", 0)] {
        let mut world = World::new(&context, WorldConfig::default()).unwrap();
        if name == "ocean" { world.add(&ocean) } else { world.add(HeightField::new([513; 2], [0.25; 2], &land)) }
            .unwrap();
        for shape in crate::world::add_meshes(&mut world, rocks) {
            let placed: Vec<_> =
                (0..100).map(|_| Mat4::from_translation(anywhere().with_y(2.0)).to_cols_array_2d()).collect();
            world.set_transforms(shape, &placed).unwrap();
        }
        // A view that turns is measured afresh.
        let (id, mut turn, mut queries) = (world.add_view(), Mat4::IDENTITY, Queries::new(&context, 10_000));
        let frame = time(&mut |encoder| {
            turn *= Mat4::from_rotation_y(0.002);
            world
                .encode(
                    encoder,
                    &[(id, View::new((camera * turn).to_cols_array_2d(), [1280, 720]))],
                    Detail::Error(1.0),
                )
                .unwrap();
        });
        let [heights, rays] =
            [&heights, &rays].map(|rays| time(&mut |encoder| _ = world.cast(encoder, &mut queries, rays).unwrap()));
        println!(
            "| {name} | {} | {frame:.0} | {heights:.0} | {rays:.0} |",
            world.read_statistics(id).unwrap().primitives
        );
    }
}
