//! A world's cost on the CPU: adding shapes, and recording a frame.

use std::f32::consts::TAU;
use std::time::Instant;

use glam::camera::rh::{proj::directx::perspective, view::look_at_mat4};
use glam::{Mat4, Vec2, Vec3, vec3};
use patchwave::{Detail, ShapeId, SurfaceContext, TriangleMesh, View, World, WorldConfig};

use crate::{median, table};

const MESHES: usize = 500;

/// Tori of 168 triangles, each of its own thickness and with its own map of 32 × 32.
pub fn add_meshes(world: &mut World, count: usize) -> Vec<ShapeId> {
    let uvs: Vec<_> = (0..13 * 8).map(|n| [(n % 13) as f32 / 12.0, (n / 13) as f32 / 7.0]).collect();
    let indices: Vec<u32> = (0..12 * 7).flat_map(|n| [0, 1, 14, 0, 14, 13].map(|corner| n + n / 12 + corner)).collect();
    let add = |number: usize| {
        let point = |uv: &[f32; 2]| {
            let [round, tube] = uv.map(|t| Vec2::from_angle(TAU * t.fract()));
            let tube = tube * (0.3 + 0.0004 * number as f32);
            (round * (1.0 + tube.x)).extend(tube.y).to_array()
        };
        let heights: Vec<_> = (0..32 * 32).map(|n| 0.02 * ((n + number) as f32).sin()).collect();
        let positions: Vec<_> = uvs.iter().map(point).collect();
        let mesh = TriangleMesh::new(&positions, &indices).with_uvs(&uvs).with_roundness(1.0);
        world.add(mesh.with_displacement([32; 2], &heights)).unwrap()
    };
    (0..count).map(add).collect()
}

pub fn run() {
    let (device, queue) = crate::open_device();
    let context = SurfaceContext::new(&device, &queue);
    let camera = perspective(0.8, 16.0 / 9.0, 0.1, 40.0) * look_at_mat4(vec3(0.0, 4.0, -8.0), Vec3::ZERO, Vec3::Y);
    let view = View::new(camera.to_cols_array_2d(), [320, 180]);
    // A software device does its work in the submission, so that is left out.
    let frame = |world: &mut World, id| {
        let (started, mut encoder) = (Instant::now(), device.create_command_encoder(&Default::default()));
        world.encode(&mut encoder, &[(id, view)], Detail::Error(1.0)).unwrap();
        let (commands, recording) = (encoder.finish(), started.elapsed());
        queue.submit([commands]);
        device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        1e3 * recording.as_secs_f64()
    };

    let mut worlds = [10, 10_000].map(|instances| {
        let mut world = World::new(&context, WorldConfig::default()).unwrap();
        let place =
            |k: usize| Mat4::from_translation(3.0 * vec3((k % 100) as f32, 0.0, (k / 100) as f32)).to_cols_array_2d();
        for (number, shape) in add_meshes(&mut world, 10).into_iter().enumerate() {
            world.set_transforms(shape, &(number..instances).step_by(10).map(place).collect::<Vec<_>>()).unwrap();
        }
        (world.add_view(), world)
    });
    let rounds: Vec<_> = (0..61).map(|_| worlds.each_mut().map(|(id, world)| frame(world, *id))).collect();
    let [few, many] = [0, 1].map(|k| median(rounds.iter().map(|round| round[k])));

    let adding = |_| {
        let (started, mut world) = (Instant::now(), World::new(&context, WorldConfig::default()).unwrap());
        let (_, id) = (add_meshes(&mut world, MESHES), world.add_view());
        let added = 1e3 * started.elapsed().as_secs_f64();
        [added, added + frame(&mut world, id)]
    };
    let times: Vec<_> = (0..5).map(adding).collect();
    let [added, recorded] = [0, 1].map(|k| median(times.iter().map(|time| time[k])));
    table(&["on the CPU", "measured"]);
    println!("| adding {MESHES} displaced meshes | {added:.0} ms; {recorded:.0} ms with the first frame's recording |");
    println!(
        "| recording a frame of 10 instances; of 10,000 | {few:.2} ms; {many:.2} ms, which is **{:.2}×** |",
        many / few
    );
}
