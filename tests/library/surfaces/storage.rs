//! The two ways to bind a surface's textures. Mesa's software device takes them as storage, if its limits allow.

use patchwave::Data;
use patchwave::live::Threads;
use wgpu::{TextureFormat as Format, TextureUsages as Usage};

use super::*;

struct Roomy {
    device: wgpu::Device,
    queue: wgpu::Queue,
    /// The one that samples its textures, and the one that takes them as storage.
    contexts: [SurfaceContext; 2],
}

impl Roomy {
    fn open() -> Self {
        let (device, queue) = crate::open_device_with(wgpu::Adapter::limits);
        let contexts =
            [Threads::Many, Threads::Few].map(|threads| SurfaceContext::new(&device, &queue).with_threads(threads));
        Self { device, queue, contexts }
    }

    fn mesh_of(&self, surface: &mut Surface) -> SurfaceMesh {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        surface.encode(&mut encoder, &whole(camera(EYE)), Detail::Uniform(5.0)).unwrap();
        self.queue.submit([encoder.finish()]);
        surface.read_mesh().unwrap()
    }
}

#[test]
fn storage_textures_give_the_same_surfaces_and_take_any_map() {
    let gpu = Roomy::open();
    let has_room = gpu.device.limits().max_storage_textures_per_shader_stage >= 16;
    let uses_storage = has_room && gpu.device.adapter_info().backend == wgpu::Backend::Vulkan;
    for (name, shape) in SAMPLE.shapes() {
        let mut both = gpu.contexts.each_ref().map(|context| Surface::new(context, shape, config(|_| ())).unwrap());
        let names_storage = both.each_ref().map(|surface| surface.wgsl(0).contains("texture_storage_2d"));
        assert_eq!(names_storage, [false, uses_storage], "{name}");
        let [sampled, stored] = both.each_mut().map(|surface| gpu.mesh_of(surface));
        assert!(!sampled.indices.is_empty() && sampled == stored, "{name}");
    }

    // Only the first can itself be bound as storage.
    let field = HeightField::new(LAND, LAND_SPACING, &SAMPLE.land);
    let mut surface = Surface::new(&gpu.contexts[1], field, config(|_| ())).unwrap();
    for (turn, (format, usage)) in [
        (Format::R32Float, Usage::STORAGE_BINDING),
        (Format::R32Float, Usage::empty()),
        (Format::Rg32Float, Usage::empty()),
    ]
    .into_iter()
    .enumerate()
    {
        let heights: Vec<_> = SAMPLE.land.iter().map(|height| height + turn as f32).collect();
        let texels: Vec<_> = heights.iter().flat_map(|&height| vec![height; format.components().into()]).collect();
        let (descriptor, bytes) =
            (describe(LAND, format, usage | Usage::TEXTURE_BINDING), bytemuck::cast_slice(&texels));
        let texture = gpu.device.create_texture_with_data(&gpu.queue, &descriptor, Default::default(), bytes);
        surface.set_heights(Data::Texture(&texture.create_view(&Default::default()))).unwrap();
        let from_texture = gpu.mesh_of(&mut surface);
        surface.set_heights(&heights).unwrap();
        assert!(from_texture == gpu.mesh_of(&mut surface), "{format:?} {usage:?}");
    }
}

#[test]
fn a_device_with_the_default_limits_keeps_its_storage_textures_for_the_user() {
    let context = SurfaceContext::new(&GPU.0, &GPU.1).with_threads(Threads::Few);
    let surface = Surface::new(&context, SAMPLE.mesh(), config(|_| ())).unwrap();
    assert!(!surface.wgsl(0).contains("texture_storage_2d"));
}
