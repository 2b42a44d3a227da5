//! The ordinary wgpu around each example: a device, a camera, and a window or a PNG to draw into.

#![allow(dead_code, unused_imports, reason = "each example uses a part")]

#[cfg_attr(target_family = "wasm", path = "web.rs")]
#[cfg_attr(not(target_family = "wasm"), path = "desktop.rs")]
mod host;
mod noise;
mod picture;
mod shadows;
mod stage;
#[cfg(not(target_family = "wasm"))]
mod window;

pub use noise::{noise, random};
pub use picture::draw_to_png;
pub use stage::Stage;

pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// The WGSL of bind group 0.
pub const CAMERA: &str = include_str!("camera.wgsl");

pub const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8UnormSrgb;
pub const DEPTH: wgpu::DepthStencilState = wgpu::DepthStencilState {
    format: wgpu::TextureFormat::Depth32Float,
    depth_write_enabled: Some(true),
    depth_compare: Some(wgpu::CompareFunction::Less),
    stencil: wgpu::StencilState {
        front: wgpu::StencilFaceState::IGNORE,
        back: wgpu::StencilFaceState::IGNORE,
        read_mask: 0,
        write_mask: 0,
    },
    bias: wgpu::DepthBiasState { constant: 0, slope_scale: 0.0, clamp: 0.0 },
};

/// WebGPU's default limits, and no optional feature.
pub fn open_device() -> Outcome<(wgpu::Device, wgpu::Queue)> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    Ok(pollster::block_on(adapter.request_device(&Default::default()))?)
}
