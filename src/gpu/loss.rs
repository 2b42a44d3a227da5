//! Outliving a device that its driver has reset.
//!
//! Resources that are made after the loss are invalid, and wgpu's default handler panics at their use.

use std::task::{Context, Poll, Waker};

/// Runs `calls`, and hides their validation errors if the device is lost. If it is not, they are run again where the
/// device's owner sees the error, so they must be safe to repeat.
pub fn ignoring_loss<T>(device: &wgpu::Device, mut calls: impl FnMut() -> T) -> T {
    // A browser reports no errors from a lost device.
    if cfg!(target_family = "wasm") {
        return calls();
    }
    let scope = device.push_error_scope(wgpu::ErrorFilter::Validation);
    let result = calls();
    let error = std::pin::pin!(scope.pop()).poll(&mut Context::from_waker(Waker::noop()));
    if matches!(error, Poll::Ready(Some(_))) && !is_lost(device) { calls() } else { result }
}

/// The device's one callback for this belongs to its owner, so see whether it still makes buffers.
pub fn is_lost(device: &wgpu::Device) -> bool {
    let probe = device.create_buffer(&wgpu::BufferDescriptor {
        label: Some("tessellator probe"),
        size: wgpu::COPY_BUFFER_ALIGNMENT,
        usage: wgpu::BufferUsages::MAP_WRITE | wgpu::BufferUsages::COPY_SRC,
        mapped_at_creation: true,
    });
    probe.get_mapped_range_mut(..).is_err()
}

#[test]
fn an_error_reaches_the_owner_of_a_device_unless_that_is_lost() {
    let (device, queue) = wgpu::Device::noop(&Default::default());
    let is_reported = || {
        let owners = device.push_error_scope(wgpu::ErrorFilter::Validation);
        let buffer = super::SurfaceContext::new(&device, &queue).buffer("small", 4, wgpu::BufferUsages::empty());
        ignoring_loss(&device, || queue.write_buffer(&buffer, 0, &[0; 8]));
        pollster::block_on(owners.pop()).is_some()
    };
    assert!(is_reported());
    device.destroy();
    assert!(!is_reported());
}
