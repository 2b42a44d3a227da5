//! A device that its driver resets, under wgpu's default error handler, which panics.

use std::process::Command;

use patchwave::{Config, Domain, Error, Partition, PatchFactors, Tessellator};

use crate::reset::ResetLayer;

#[test]
#[ignore = "the next test runs it, in a process of its own"]
fn work_until_the_device_is_lost() {
    let (device, queue) = crate::open_device();
    let mut tessellator = Tessellator::new(&device, &queue, Config::new(Domain::Quad, Partition::Integer, 1)).unwrap();
    for round in 0..4 {
        // Its own buffers are valid as long as the device is, which is all that wgpu asks of a user.
        let scope = device.push_error_scope(wgpu::ErrorFilter::Validation);
        queue.write_buffer(tessellator.factor_buffer(), 0, bytemuck::bytes_of(&PatchFactors::uniform(3.0)));
        drop(scope);
        let mut encoder = device.create_command_encoder(&Default::default());
        tessellator.encode(&mut encoder, 1).unwrap();
        queue.submit([encoder.finish()]);
        tessellator.statistics();
        let triangles = match round {
            0 => tessellator.read_statistics().map(|statistics| statistics.primitives),
            1 => pollster::block_on(tessellator.read_statistics_async()).map(|statistics| statistics.primitives),
            2 => tessellator.read_mesh().map(|mesh| mesh.indices.len() as u32 / 3),
            _ => pollster::block_on(tessellator.read_mesh_async()).map(|mesh| mesh.indices.len() as u32 / 3),
        };
        match triangles {
            Err(Error::Readback(why)) => println!("round {round}: {why}"),
            triangles => assert_eq!(triangles, Ok(18)),
        }
    }
}

#[test]
fn wherever_the_device_is_lost_reading_back_is_an_error_and_nothing_panics() {
    let layer = ResetLayer::build();
    let worker = || {
        let mut worker = Command::new(std::env::current_exe().unwrap());
        worker.args(["--ignored", "--nocapture", "work_until_the_device_is_lost"]);
        worker
    };
    let (calls, mut random) = (layer.count_calls(worker()), fastrand::Rng::with_seed(5));
    let mut errors = 0;
    for call in (1..=6).chain((0..10).map(|_| random.u32(7..calls))) {
        let mut worker = worker();
        layer.arm(&mut worker, &[call]);
        let output = worker.output().unwrap();
        let log = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(output.status.success() && !log.contains("panicked"), "lost at call {call}: {log}");
        errors += u32::from(log.contains("round 3: the device was lost"));
    }
    // How often a wait looks at the GPU varies, so a late loss may miss the last read.
    assert!(errors >= 6, "only {errors} runs saw the loss");
}
