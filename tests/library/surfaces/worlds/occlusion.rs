//! Occlusion culling changes no sample of depth, and leaves out what is hidden.

use glam::camera::rh::proj::directx::{orthographic, perspective_infinite_reverse};
use patchwave::{Error, SurfaceVertex};
use wgpu::CompareFunction::{self, Greater, Less};
use wgpu::{TextureFormat, TextureUsages};

use super::*;

/// Not a multiple of any block of the pyramid.
const SIZE: [u32; 2] = [203, 149];

/// A user's renderer of depth alone.
struct Renderer {
    depth: wgpu::TextureView,
    test: CompareFunction,
    pipeline: wgpu::RenderPipeline,
    reading: wgpu::ComputePipeline,
}

fn group(layout: &wgpu::BindGroupLayout, resources: Vec<wgpu::BindingResource>) -> wgpu::BindGroup {
    let entries: Vec<_> =
        (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
    GPU.0.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
}

impl Renderer {
    fn new(test: CompareFunction, format: TextureFormat, count: u32) -> Self {
        let (device, kind) = (&GPU.0, if count > 1 { "multisampled_" } else { "" });
        let compile = |source: String| {
            device.create_shader_module(wgpu::ShaderModuleDescriptor {
                label: None,
                source: wgpu::ShaderSource::Wgsl(source.into()),
            })
        };
        let module = &compile(
            "@group(0) @binding(0) var<uniform> camera: mat4x4f;
            @vertex fn main(@location(0) position: vec3f) -> @builtin(position) vec4f {
                return camera * vec4f(position, 1.0);
            }"
            .into(),
        );
        let buffers = &[Some(SurfaceVertex::LAYOUT)];
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: None,
            vertex: wgpu::VertexState { module, entry_point: None, compilation_options: Default::default(), buffers },
            fragment: None,
            primitive: Default::default(),
            depth_stencil: Some(wgpu::DepthStencilState {
                format,
                depth_write_enabled: Some(true),
                depth_compare: Some(test),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState { count, ..Default::default() },
            multiview_mask: None,
            cache: None,
        });
        let sample_type = wgpu::TextureSampleType::Float { filterable: false };
        let storage = wgpu::BufferBindingType::Storage { read_only: false };
        let types = [
            wgpu::BindingType::Texture {
                sample_type,
                view_dimension: wgpu::TextureViewDimension::D2,
                multisampled: count > 1,
            },
            wgpu::BindingType::Buffer { ty: storage, has_dynamic_offset: false, min_binding_size: None },
        ];
        let entry = |(binding, ty)| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: wgpu::ShaderStages::COMPUTE,
            ty,
            count: None,
        };
        let entries = &(0..).zip(types).map(entry).collect::<Vec<_>>();
        let bind_group_layouts =
            &[Some(&device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries }))];
        let reading =
            device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: None,
                layout: Some(&device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                    bind_group_layouts,
                    ..Default::default()
                })),
                module: &compile(format!(
                    "@group(0) @binding(0) var depth: texture_{kind}2d<f32>;
                @group(0) @binding(1) var<storage, read_write> samples: array<f32>;
                @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {{
                    samples[(id.z * {1} + id.y) * {0} + id.x] = textureLoad(depth, id.xy, i32(id.z)).x;
                }}",
                    SIZE[0], SIZE[1]
                )),
                entry_point: None,
                compilation_options: Default::default(),
                cache: None,
            });
        let descriptor = describe(SIZE, format, TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING);
        let texture = device.create_texture(&wgpu::TextureDescriptor { sample_count: count, ..descriptor });
        Self { depth: texture.create_view(&Default::default()), test, pipeline, reading }
    }

    fn draw(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        view: &View,
        is_first: bool,
        buffers: &[patchwave::BakedBuffers],
    ) {
        let load = if is_first { wgpu::LoadOp::Clear(f32::from(self.test == Less)) } else { wgpu::LoadOp::Load };
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth,
                depth_ops: Some(wgpu::Operations { load, store: wgpu::StoreOp::Store }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        let camera = buffer_of(&[view.view_projection], wgpu::BufferUsages::UNIFORM);
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &group(&self.pipeline.get_bind_group_layout(0), vec![camera.as_entire_binding()]), &[]);
        buffers.iter().for_each(|buffers| buffers.draw(&mut pass));
    }

    /// One frame, with the user's `own` occluders. It returns every sample's bits, and the rest if there is one.
    fn frame(
        &self,
        world: &mut World,
        (id, view): (ViewId, View),
        detail: Detail,
        own: &[patchwave::BakedBuffers],
    ) -> (Vec<u32>, Option<ViewId>) {
        let mut encoder = GPU.0.create_command_encoder(&Default::default());
        world.encode(&mut encoder, &[(id, view)], detail).unwrap();
        self.draw(&mut encoder, &view, true, &[own, &[world.buffers(id).unwrap()]].concat());
        let rest = view.occlusion.map(|_| world.encode_rest(&mut encoder, id, &self.depth).unwrap());
        rest.into_iter().for_each(|rest| self.draw(&mut encoder, &view, false, &[world.buffers(rest).unwrap()]));

        let samples = self.depth.texture().sample_count();
        let count = (SIZE[0] * SIZE[1] * samples) as usize;
        let buffer = buffer_of(&vec![0u32; count], wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC);
        let depth = self
            .depth
            .texture()
            .create_view(&wgpu::TextureViewDescriptor { aspect: wgpu::TextureAspect::DepthOnly, ..Default::default() });
        let resources = vec![wgpu::BindingResource::TextureView(&depth), buffer.as_entire_binding()];
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&self.reading);
        pass.set_bind_group(0, &group(&self.reading.get_bind_group_layout(0), resources), &[]);
        pass.dispatch_workgroups(SIZE[0], SIZE[1], samples);
        drop(pass);
        GPU.1.submit([encoder.finish()]);
        (contents(&buffer, count), rest)
    }

    fn view(&self, eye: Vec3, is_orthographic: bool) -> View {
        let lens = match (is_orthographic, self.test) {
            (true, Less) => orthographic(-2.7, 2.7, -2.0, 2.0, -9.0, 19.0),
            (true, _) => orthographic(-2.7, 2.7, -2.0, 2.0, 19.0, -9.0),
            (false, Less) => perspective(0.9, 4.0 / 3.0, 0.1, 100.0),
            (false, _) => perspective_infinite_reverse(0.9, 4.0 / 3.0, 0.1),
        };
        let mut view = View::new((lens * look_at_mat4(eye, Vec3::ZERO, Vec3::Y)).to_cols_array_2d(), SIZE);
        view.elapsed = 1e9;
        view
    }
}

const SQUARE: [[f32; 3]; 4] = [[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]];
const SHEET: TriangleMesh = TriangleMesh::new(&SQUARE, &[0, 1, 2, 0, 2, 3]);

/// Two sheets across the way to the origin, with a slit between them that may be narrower than a pixel.
fn shutters(eye: Vec3, random: &mut fastrand::Rng) -> [[[f32; 4]; 4]; 2] {
    let across = look_at_mat4(0.5 * eye, Vec3::ZERO, Vec3::Y).inverse() * Mat4::from_rotation_z(TAU * random.f32());
    let (shift, slit) = (2.0 * random.f32() - 1.0, 0.3 * random.f32().powi(6));
    [-1.0, 1.0]
        .map(|side| (across * Mat4::from_translation((shift + side * (1.0 + slit)) * Vec3::X)).to_cols_array_2d())
}

#[test]
fn depth_is_equal_to_the_bit_through_cuts_and_moving_occluders() {
    let mut random = fastrand::Rng::with_seed(5);
    let setups = [
        (Greater, TextureFormat::Depth32Float, if GPU.0.adapter_info().backend == wgpu::Backend::Gl { 1 } else { 4 }),
        (Less, TextureFormat::Depth16Unorm, 1),
        (Less, TextureFormat::Depth24PlusStencil8, 1),
    ];
    let (mut eye, mut all, mut early, mut late) = (EYE, 0, 0, 0);
    // A few kinds at a time, since Mesa's software device compiles its kernels anew once it has too many.
    for (some, (test, format, samples)) in kinds().chunks(kinds().len().div_ceil(3)).zip(setups) {
        let (renderer, mut world) = (Renderer::new(test, format, samples), world_with(Output::Buffers));
        let shapes: Vec<_> = some.iter().map(|kind| add(&mut world, kind.1)).collect();
        for &shape in &shapes {
            world.set_instances(shape, &[0; 5].map(|material| anywhere(&mut random, material))).unwrap();
        }
        let (walls, plain, culled) = (world.add(SHEET).unwrap(), world.add_view(), world.add_view());
        for frame in 0..8 {
            let mut way = || Vec3::from([(); 3].map(|()| random.f32() - 0.5)).normalize();
            eye = if frame % 3 == 0 { way() * (1.6 + 0.7 * frame as f32) } else { eye + 0.05 * way() };
            if frame % 3 != 1 {
                world.set_transforms(walls, &shutters(eye, &mut random)).unwrap();
                world.set_instance(shapes[random.usize(..shapes.len())], 0, anywhere(&mut random, 0)).unwrap();
            }
            let view = renderer.view(eye, frame >= 6);
            let detail = if frame % 4 == 3 { Detail::Distance(60.0) } else { Detail::Error(0.4) };
            let (depth, rest) = renderer.frame(&mut world, (culled, view.with_occlusion(renderer.test)), detail, &[]);
            let right = renderer.frame(&mut world, (plain, view), detail, &[]).0;
            let wrong = depth.iter().zip(&right).filter(|(a, b)| a != b).count();
            assert_eq!(wrong, 0, "frame {frame} with {:?}", renderer.depth.texture().format());

            // No triangle is new, and none is in both passes.
            let [whole, first, second] = [plain, culled, rest.unwrap()].map(|id| sorted(&world.read_mesh(id).unwrap()));
            (all, early, late) = (all + whole.len(), early + first.len(), late + second.len());
            let (mut both, mut whole) = ([first, second].concat(), whole.iter());
            both.sort_unstable();
            assert!(both.iter().all(|triangle| whole.any(|other| other == triangle)), "frame {frame}");
        }
    }
    assert!(late > all / 50 && early + late < all / 10 * 9, "{early} and {late} of {all}");
}

#[test]
fn what_is_behind_the_users_own_wall_costs_no_triangle_until_the_wall_goes() {
    let renderer = Renderer::new(Greater, TextureFormat::Depth32Float, 1);
    let (view, detail) = (renderer.view(Vec3::new(0.0, 0.0, 9.0), false).with_occlusion(Greater), Detail::Error(0.25));
    let mut own = world_with(Output::Buffers);
    let (wall, id) = (own.add(SHEET).unwrap(), own.add_view());
    own.set_transforms(wall, &[Mat4::from_scale(Vec3::splat(9.0)).to_cols_array_2d()]).unwrap();
    encode(&mut own, &[(id, from(EYE))], detail);
    let wall = [own.buffers(id).unwrap()];

    let mut world = world_with(Output::Buffers);
    let (stone, id) = (add(&mut world, kinds()[1].1), world.add_view());
    let place = |k: usize| {
        let at = Vec3::new(
            (k % 3) as f32 * 2.0 - 2.0,
            (k / 3 % 4) as f32,
            3.0 - 6.0 * k.saturating_sub(2).min(1) as f32 - (k / 12) as f32,
        );
        (Mat4::from_translation(at) * Mat4::from_scale(Vec3::splat(0.5))).to_cols_array_2d()
    };
    let mut frame = |stones: usize, own: &[_]| {
        world.set_transforms(stone, &(0..stones).map(place).collect::<Vec<_>>()).unwrap();
        let rest = renderer.frame(&mut world, (id, view), detail, own).1.unwrap();
        [id, rest].map(|id| world.read_statistics(id).unwrap())
    };
    let (alone, [first, rest]) = (frame(3, &wall)[0], frame(123, &wall));
    assert_eq!((first.primitives, rest.primitives, first.occluded), (alone.primitives, 0, 120 * 80));
    let [first, rest] = frame(123, &[]);
    assert!(first.primitives == alone.primitives && rest.primitives > 3 * alone.primitives, "{rest:?}");
}

#[test]
fn the_second_pass_is_as_coarse_as_the_first_so_that_they_meet() {
    let (renderer, detail) = (Renderer::new(Less, TextureFormat::Depth32Float, 1), Detail::Error(0.05));
    let view = renderer.view(Vec3::new(0.0, 0.0, 5.0), false);
    for (budget, max_pieces) in [(3000, 0), (1 << 20, 150)] {
        let mut config = WorldConfig::default();
        (config.budget, config.memory) =
            (budget, patchwave::Memory::Limited { capacity: 8 << 20, max_pieces, grows: false });
        let mut world = World::new(&CONTEXT, config).unwrap();
        let (_, wall, id) = (add(&mut world, kinds()[1].1), world.add(SHEET).unwrap(), world.add_view());
        world.set_transforms(wall, &[Mat4::from_translation(Vec3::new(0.9, 0.0, 3.5)).to_cols_array_2d()]).unwrap();
        renderer.frame(&mut world, (id, view.with_occlusion(Less)), detail, &[]);
        world.remove(wall).unwrap();
        // Against an empty buffer, all that was deferred comes back.
        let mut encoder = GPU.0.create_command_encoder(&Default::default());
        world.encode(&mut encoder, &[(id, view.with_occlusion(Less))], detail).unwrap();
        renderer.draw(&mut encoder, &view, true, &[]);
        let rest = world.encode_rest(&mut encoder, id, &renderer.depth).unwrap();
        GPU.1.submit([encoder.finish()]);

        let ([mut mesh, more], counted) =
            ([id, rest].map(|id| world.read_mesh(id).unwrap()), world.read_statistics(id).unwrap());
        assert!((counted.scale < 1.0 || counted.at_split_limit) && !more.indices.is_empty(), "{counted:?}");
        mesh.indices.extend(more.indices.iter().map(|index| index + mesh.vertices.len() as u32));
        mesh.vertices.extend(more.vertices);
        assert_watertight("closed, in two passes", &mesh);
    }
}

#[test]
fn mistakes_are_named() {
    let (renderer, mut world) = (Renderer::new(Less, TextureFormat::Depth32Float, 1), world_with(Output::Buffers));
    let (_, id, view) = (world.add(SHEET).unwrap(), world.add_view(), renderer.view(EYE, false));
    let mut encoder = GPU.0.create_command_encoder(&Default::default());
    let named =
        |result: Result<_, Error>, words: &str| assert!(result.unwrap_err().to_string().contains(words), "{words}");
    let mut encode = |world: &mut World, id, view| world.encode(&mut encoder, &[(id, view)], Detail::Error(1.0));
    named(encode(&mut world, id, view.with_occlusion(CompareFunction::Always)), "Less or Greater");
    encode(&mut world, id, view).unwrap();
    let mut later = GPU.0.create_command_encoder(&Default::default());
    named(world.encode_rest(&mut later, id, &renderer.depth).map(drop), "with_occlusion");

    encode(&mut world, id, view.with_occlusion(Less)).unwrap();
    let (bound, drawn) = (TextureUsages::TEXTURE_BINDING, TextureUsages::RENDER_ATTACHMENT);
    for (size, format, usage, words) in [
        (PICTURE, TextureFormat::Depth32Float, bound, "size"),
        (SIZE, TextureFormat::Rgba8Unorm, bound, "no depth"),
        (SIZE, TextureFormat::Depth32Float, drawn, "TEXTURE_BINDING"),
    ] {
        let depth = GPU.0.create_texture(&describe(size, format, usage)).create_view(&Default::default());
        named(world.encode_rest(&mut later, id, &depth).map(drop), words);
    }
    let rest = world.encode_rest(&mut later, id, &renderer.depth).unwrap();
    named(world.encode_rest(&mut later, id, &renderer.depth).map(drop), "already");
    named(encode(&mut world, rest, view), "encode_rest");
    world.remove_view(id).unwrap();
    assert!(matches!(world.buffers(rest), Err(Error::Unknown { .. })) && world.view_bytes() == 0);
}
