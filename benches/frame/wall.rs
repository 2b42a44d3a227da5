//! A displaced wall, beside the OpenGL driver's own tessellation stage at the same true error.

use std::time::Instant;

use glam::{Vec3, Vec3Swizzles};
use glow::HasContext;
use patchwave::{Detail, SurfaceContext, SurfaceVertex, View, World, WorldConfig};
use wgpu::TextureFormat::{Depth32Float, Rgba8Unorm};

use crate::driver::{opengl, water as driver};
use crate::judge::Judge;
use crate::thrift::{SIZE, Wall};
use crate::{median, table};

/// A point's x and y are its texture coordinates.
fn true_error(wall: &Wall, triangles: &[[Vec3; 3]]) -> f64 {
    let judge = Judge { camera: Wall::camera().as_dmat4(), size: SIZE.map(f64::from).into(), truth: &|uv| wall.at(uv) };
    let corners = triangles.iter().map(|corners| corners.map(Vec3::as_dvec3));
    corners.filter_map(|corners| judge.error(corners.map(Vec3Swizzles::xy), corners)).fold(0.0, f64::max)
}

fn milliseconds(mut frame: impl FnMut()) -> f64 {
    let timed = |_| {
        let started = Instant::now();
        frame();
        1e3 * started.elapsed().as_secs_f64()
    };
    median((0..9).map(timed))
}

/// Our triangles, and a whole frame: it encodes, draws and waits.
fn ours(wall: &Wall, allowed: f32) -> (Vec<[Vec3; 3]>, impl FnMut() + use<>) {
    let (device, queue) = crate::open_device();
    let camera = Wall::camera().to_cols_array().map(|x| format!("{x:?}")).join(",");
    let source = format!(
        "struct Out {{ @builtin(position) clip: vec4f, @location(0) normal: vec3f }}
        @vertex fn place(@location(0) position: vec3f, @location(1) normal: vec3f) -> Out {{
            return Out(mat4x4f({camera}) * vec4f(position, 1.0), normal);
        }}
        @fragment fn shade(in: Out) -> @location(0) vec4f {{ return vec4f(0.5 + 0.5 * in.normal, 1.0); }}"
    );
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(source.into()),
    });
    let (buffers, targets) = (&[Some(SurfaceVertex::LAYOUT)], &[Some(Rgba8Unorm.into())]);
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState { module, entry_point: None, compilation_options: Default::default(), buffers },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets,
        }),
        primitive: Default::default(),
        depth_stencil: Some(wgpu::DepthStencilState {
            format: Depth32Float,
            depth_write_enabled: Some(true),
            depth_compare: Some(wgpu::CompareFunction::Less),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    });
    let [colour, depth] = [Rgba8Unorm, Depth32Float].map(|format| {
        let texture = device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: SIZE[0], height: SIZE[1], depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
            view_formats: &[],
        });
        texture.create_view(&Default::default())
    });
    let mut world = World::new(&SurfaceContext::new(&device, &queue), WorldConfig::default()).unwrap();
    let (_, id) = (world.add(wall.shape()).unwrap(), world.add_view());
    // A still camera would measure nothing anew, so the one of the detail turns by 6° a second.
    let mut camera = Wall::camera();
    let mut frame = move |world: &mut World| {
        let mut encoder = device.create_command_encoder(&Default::default());
        world
            .encode(&mut encoder, &[(id, View::new(camera.to_cols_array_2d(), SIZE))], Detail::Error(allowed))
            .unwrap();
        camera *= glam::Mat4::from_rotation_z(0.1f32.to_radians());
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &colour,
                depth_slice: None,
                resolve_target: None,
                ops: Default::default(),
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &depth,
                depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Store }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        pass.set_pipeline(&pipeline);
        world.buffers(id).unwrap().draw(&mut pass);
        drop(pass);
        queue.submit([encoder.finish()]);
        device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    };
    frame(&mut world);
    let mesh = world.read_mesh(id).unwrap();
    let corners = |corners: &[u32; 3]| corners.map(|index| mesh.vertices[index as usize].position.into());
    (mesh.indices.as_chunks().0.iter().map(corners).collect(), move || frame(&mut world))
}

struct Peer<'a> {
    gl: &'a glow::Context,
    program: glow::Program,
    /// Along a side.
    patches: i32,
    density: f32,
}

impl<'a> Peer<'a> {
    fn new(gl: &'a glow::Context, patches: i32) -> Self {
        let source = include_str!("wall.glsl");
        let stages =
            driver::STAGES.map(|(kind, name)| (kind, format!("#define PATCHES {patches}\n#define {name}\n{source}")));
        Self { gl, program: opengl::program(gl, &stages, &["position"]).unwrap(), patches, density: 20.0 }
    }

    fn finest_level(&self) -> i32 {
        (self.density / self.patches as f32 / Wall::EYE.z).ceil() as i32
    }

    fn draw(&self, batch: i32, captures: bool) {
        let (gl, all, at) = (self.gl, self.patches.pow(2), glow::NativeUniformLocation);
        // Mesa's software tessellator can hang past 65,535 vertices in one draw.
        let batch = batch.min(60_000 / (self.finest_level().min(64) + 1).pow(2));
        // SAFETY: plain OpenGL calls on the current context.
        unsafe {
            gl.use_program(Some(self.program));
            gl.uniform_matrix_4_f32_slice(Some(&at(0)), false, &Wall::camera().to_cols_array());
            gl.uniform_3_f32_slice(Some(&at(1)), &Wall::EYE.to_array());
            gl.uniform_1_f32(Some(&at(2)), self.density);
            gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
            if captures {
                gl.begin_transform_feedback(glow::TRIANGLES);
            }
            for first in (0..all).step_by(batch as usize) {
                gl.draw_arrays(glow::PATCHES, first, batch.min(all - first));
            }
            if captures {
                gl.end_transform_feedback();
            }
            gl.finish();
            assert_eq!(gl.get_error(), glow::NO_ERROR);
        }
    }

    fn triangles(&self) -> Vec<[Vec3; 3]> {
        let mut triangles = vec![[Vec3::ZERO; 3]; 2 * (self.patches * self.finest_level()).pow(2) as usize];
        // SAFETY: plain OpenGL calls on the current context.
        unsafe {
            let (gl, buffer) = (self.gl, self.gl.create_buffer().unwrap());
            gl.bind_buffer_base(glow::TRANSFORM_FEEDBACK_BUFFER, 0, Some(buffer));
            gl.buffer_data_u8_slice(
                glow::TRANSFORM_FEEDBACK_BUFFER,
                bytemuck::cast_slice(&triangles),
                glow::STREAM_READ,
            );
            self.draw(1, true);
            gl.get_buffer_sub_data(glow::TRANSFORM_FEEDBACK_BUFFER, 0, bytemuck::cast_slice_mut(&mut triangles));
            gl.delete_buffer(buffer);
        }
        triangles.retain(|corners| corners[0] != corners[1]);
        triangles
    }

    /// With the least density that is within the error, if any is; and its triangles.
    fn within(mut self, wall: &Wall, error: f64) -> Option<(Self, usize)> {
        while self.finest_level() <= 64 {
            let triangles = self.triangles();
            if true_error(wall, &triangles) <= error {
                return Some((self, triangles.len()));
            }
            self.density *= 1.06;
        }
        None
    }
}

fn bind_map(gl: &glow::Context, map: &[f32]) {
    // SAFETY: plain OpenGL calls on the current context.
    unsafe {
        gl.bind_texture(glow::TEXTURE_2D, gl.create_texture().ok());
        let texels = glow::PixelUnpackData::Slice(Some(bytemuck::cast_slice(map)));
        gl.tex_image_2d(glow::TEXTURE_2D, 0, glow::R32F as i32, 512, 512, 0, glow::RED, glow::FLOAT, texels);
        gl.tex_parameter_i32(glow::TEXTURE_2D, glow::TEXTURE_MIN_FILTER, glow::LINEAR as i32);
    }
}

pub fn run() {
    table(&["wall", "true px", "our triangles", "ms", "the driver's patches", "triangles", "ms", "our speed over its"]);
    for wall in Wall::both() {
        let (triangles, mut frame) = ours(&wall, 1.0);
        let error = true_error(&wall, &triangles);
        let gl = match opengl::open(&crate::open_device().0.adapter_info().name) {
            Ok(gl) => gl,
            Err(why) => return println!("There is no driver to compare with: {why}"),
        };
        driver::bind_targets(&gl);
        bind_map(&gl, &wall.map);
        let peers: Vec<_> =
            [2, 4, 8, 16, 32].into_iter().filter_map(|patches| Peer::new(&gl, patches).within(&wall, error)).collect();
        let tries = peers
            .iter()
            .flat_map(|peer| [2, 8, 32, 1024].map(|batch| (milliseconds(|| peer.0.draw(batch, false)), peer, batch)));
        let Some((_, (peer, count), batch)) = tries.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return println!("The driver cannot come within {error:.2} px.");
        };
        let rounds = [(); 7].map(|()| [milliseconds(&mut frame), milliseconds(|| peer.draw(batch, false))]);
        let ([own, theirs], speed) =
            ([0, 1].map(|k| median(rounds.map(|round| round[k]))), median(rounds.map(|[own, theirs]| theirs / own)));
        let (name, drawn, patches) = (wall.name, triangles.len(), peer.patches.pow(2));
        println!("| {name} | {error:.2} | {drawn} | {own:.1} | {patches} | {count} | {theirs:.1} | **{speed:.2}×** |");
    }
}
