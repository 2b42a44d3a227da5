//! Drawing with a user's own pipeline, and from baked buffers.

use patchwave::SurfaceVertex;
use wgpu::{BufferUsages, TextureUsages};

use super::*;

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

const PAINT: &str = "
    struct Varyings {
        @builtin(position) clip: vec4f,
        @location(0) colour: vec3f,
    }
    fn paint(position: vec3f, normal: vec3f, uv: vec2f, tangent: vec4f) -> Varyings {
        return Varyings(camera * vec4f(position, 1.0), 0.5 + 0.2 * (normal + tangent.zxy + uv.xyx - 0.5));
    }
    @fragment
    fn fragment_main(in: Varyings) -> @location(0) vec4f {
        return vec4f(in.colour, 1.0);
    }
    @group(0) @binding(0) var<uniform> camera: mat4x4f;
";

/// The pixels that `draw` makes, with back faces culled. Groups below `group` each hold the camera.
pub fn picture(
    shader: &str,
    buffers: &[Option<wgpu::VertexBufferLayout>],
    (surface, group): (&Surface, u32),
    draw: impl FnOnce(&mut wgpu::RenderPass),
) -> Vec<[u8; 4]> {
    picture_with(&(surface.wgsl(group) + shader), buffers, (&[surface.bind_group_layout()], group), draw)
}

/// The same for any `layouts`, from `group` on.
pub fn picture_with(
    shader: &str,
    buffers: &[Option<wgpu::VertexBufferLayout>],
    (layouts, group): (&[&wgpu::BindGroupLayout], u32),
    draw: impl FnOnce(&mut wgpu::RenderPass),
) -> Vec<[u8; 4]> {
    let (device, queue) = &*GPU;
    let ty = wgpu::BindingType::Buffer {
        ty: wgpu::BufferBindingType::Uniform,
        has_dynamic_offset: false,
        min_binding_size: None,
    };
    let entries = &[wgpu::BindGroupLayoutEntry { binding: 0, visibility: wgpu::ShaderStages::VERTEX, ty, count: None }];
    let layout = &device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries });
    let camera = buffer_of(&[camera(EYE)], BufferUsages::UNIFORM);
    let entries = &[wgpu::BindGroupEntry { binding: 0, resource: camera.as_entire_binding() }];
    let own = device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries });

    let source = wgpu::ShaderSource::Wgsl([patchwave::wgsl::ALL, PAINT, shader].concat().into());
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    let bind_group_layouts =
        &[&vec![layout; group as usize], layouts].concat().into_iter().map(Some).collect::<Vec<_>>();
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: Some(
            &device
                .create_pipeline_layout(&wgpu::PipelineLayoutDescriptor { bind_group_layouts, ..Default::default() }),
        ),
        vertex: wgpu::VertexState { module, entry_point: None, compilation_options: Default::default(), buffers },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(if shader.contains("fn own_fragment") { "own_fragment" } else { "fragment_main" }),
            compilation_options: Default::default(),
            targets: &[Some(FORMAT.into())],
        }),
        primitive: wgpu::PrimitiveState { cull_mode: Some(wgpu::Face::Back), ..Default::default() },
        depth_stencil: Some(wgpu::DepthStencilState {
            format: wgpu::TextureFormat::Depth32Float,
            depth_write_enabled: Some(true),
            depth_compare: Some(wgpu::CompareFunction::Less),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    });

    let target =
        device.create_texture(&describe(PICTURE, FORMAT, TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC));
    let depth =
        device.create_texture(&describe(PICTURE, wgpu::TextureFormat::Depth32Float, TextureUsages::RENDER_ATTACHMENT));
    let mut encoder = device.create_command_encoder(&Default::default());
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: &target.create_view(&Default::default()),
            depth_slice: None,
            resolve_target: None,
            ops: Default::default(),
        })],
        depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
            view: &depth.create_view(&Default::default()),
            depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Store }),
            stencil_ops: None,
        }),
        ..Default::default()
    });
    pass.set_pipeline(&pipeline);
    (0..group).for_each(|index| pass.set_bind_group(index, &own, &[]));
    draw(&mut pass);
    drop(pass);

    let buffer =
        &buffer_of(&vec![0u32; (PICTURE[0] * PICTURE[1]) as usize], BufferUsages::COPY_DST | BufferUsages::MAP_READ);
    let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(4 * PICTURE[0]), rows_per_image: None };
    encoder.copy_texture_to_buffer(target.as_image_copy(), wgpu::TexelCopyBufferInfo { buffer, layout }, target.size());
    let (sender, mapped) = std::sync::mpsc::channel();
    encoder.map_buffer_on_submit(buffer, wgpu::MapMode::Read, .., move |outcome| sender.send(outcome).unwrap());
    queue.submit([encoder.finish()]);
    device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    mapped.recv().unwrap().unwrap();
    bytemuck::pod_collect_to_vec(&buffer.get_mapped_range(..).unwrap())
}

/// Draws the surface, with `v` set by `statements` from `input`.
pub fn drawn(surface: &Surface, group: u32, statements: &str) -> Vec<[u8; 4]> {
    let shader = format!(
        "@vertex fn vertex_main(input: PatchwaveInput) -> Varyings {{
            {statements}
            return paint(v.position, v.normal, v.uv, v.tangent);
        }}"
    );
    picture(&shader, Surface::VERTEX_LAYOUT, (surface, group), |pass| surface.draw(pass, group))
}

pub const PLAINLY: &str = "let v = patchwave_vertex(input);";

/// Draws ordinary buffers of `SurfaceVertex`.
pub fn drawn_plainly(
    surface: &Surface,
    vertices: &wgpu::Buffer,
    indices: &wgpu::Buffer,
    draw: &dyn Fn(&mut wgpu::RenderPass),
) -> Vec<[u8; 4]> {
    let plain = "@vertex
        fn vertex_main(@location(0) p: vec3f, @location(1) n: vec3f, @location(2) uv: vec2f, @location(3) t: vec4f) -> Varyings {
            return paint(p, n, uv, t);
        }";
    picture(plain, &[Some(SurfaceVertex::LAYOUT)], (surface, 1), |pass| {
        pass.set_bind_group(1, surface.bind_group(), &[]);
        pass.set_vertex_buffer(0, vertices.slice(..));
        pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
        draw(pass);
    })
}

/// Another shader may round a vertex across a pixel's centre, so a few pixels may differ.
pub fn assert_alike(name: &str, a: &[[u8; 4]], b: &[[u8; 4]]) {
    let covered = a.iter().filter(|pixel| pixel[3] == 255).count();
    let differing = a.iter().zip(b).filter(|(a, b)| (0..4).any(|k| a[k].abs_diff(b[k]) > 1)).count();
    assert!(covered > 2000 && differing <= 5, "{name}: {differing} of {covered} pixels differ");
}

#[test]
fn any_bind_group_corners_baked_buffers_and_the_mesh_read_back_all_give_one_picture() {
    let corners = "@vertex fn vertex_main(corner: PatchwaveCorner) -> Varyings {
            let v = patchwave_corner_vertex(corner);
            return paint(v.position, v.normal, v.uv, v.tangent);
        }";
    for (name, shape) in SAMPLE.shapes() {
        let fractional = !name.contains("land");
        let partition = if fractional { patchwave::Partition::FractionalOdd } else { patchwave::Partition::Pow2 };
        let mut surface =
            Surface::new(&CONTEXT, shape, config(|config| (config.partition, config.morph) = (partition, true)))
                .unwrap();
        surface.set_transforms(&[Mat4::from_scale(Vec3::new(-1.0, 1.0, 1.0)).to_cols_array_2d()]).unwrap();
        let baked = surface.bake(100_000).unwrap();
        let mesh = refine(&mut surface, &whole(camera(EYE)), Detail::Error(0.3));
        // What is read back of land is not morphed.
        let (mesh, baked) = match name {
            "land" => {
                let morphed = refine_baked(&mut surface, &whole(camera(EYE)), Detail::Error(0.3));
                assert!(sorted(&morphed) != sorted(&mesh));
                let baked = surface.bake(100_000).unwrap();
                refine(&mut surface, &whole(camera(EYE)), Detail::Error(0.3));
                (morphed, baked)
            }
            _ => (mesh, baked),
        };
        let (vertices, indices) =
            (buffer_of(&mesh.vertices, BufferUsages::VERTEX), buffer_of(&mesh.indices, BufferUsages::INDEX));
        let ordinary =
            |vertices, indices, draw: &dyn Fn(&mut wgpu::RenderPass)| drawn_plainly(&surface, vertices, indices, draw);
        let expected = ordinary(&vertices, &indices, &|pass| pass.draw_indexed(0..mesh.indices.len() as u32, 0, 0..1));
        assert_alike(
            name,
            &expected,
            &ordinary(&baked.vertices, &baked.indices, &|pass| pass.draw_indexed_indirect(&baked.indirect, 0)),
        );
        assert_alike(
            name,
            &expected,
            &picture(corners, Surface::CORNER_LAYOUT, (&surface, 1), |pass| surface.draw_corners(pass, 1)),
        );
        for group in 1..4 {
            assert_alike(name, &expected, &drawn(&surface, group, PLAINLY));
        }
    }
}

#[test]
fn land_is_read_back_with_true_heights_while_it_morphs() {
    let land = HeightField::new(LAND, LAND_SPACING, &SAMPLE.land);
    let mut surface = Surface::new(&CONTEXT, land, SurfaceConfig::default()).unwrap();
    assert!(surface.config().morph);
    let mesh = refine(&mut surface, &whole(camera(EYE)), Detail::Distance(9.0));
    let last = glam::DVec2::from(LAND.map(f64::from)) - 1.0;
    for vertex in mesh.vertices {
        let height = formulas::bilinear(LAND, &SAMPLE.land, last * glam::DVec2::from(vertex.uv.map(f64::from)));
        assert!((f64::from(vertex.position[1]) - height).abs() < 1e-6, "{vertex:?} is not at {height}");
    }
}

#[test]
fn baked_buffers_that_are_too_small_get_a_coarser_surface_and_no_holes() {
    let mut surface = surface(SAMPLE.mesh());
    surface.bake(3000).unwrap();
    let mesh = uniformly(&mut surface, 64.0);
    assert!((400..=3000).contains(&(mesh.indices.len() / 3)));
    cracks::assert_watertight("closed mesh", &mesh);
}

#[test]
fn sources_and_weights_blend_a_users_own_attribute() {
    // Blending the positions themselves must give the flat surface again.
    let blend = "var v = patchwave_vertex(input);
        v.position = vec3f(0.0);
        for (var k = 0; k < 4; k++) { v.position += v.weights[k] * patchwave_control_point(v.sources[k], v.copy); }";
    let level: Vec<_> = cells(GRID).map(|(i, j)| 0.05 * i - 0.02 * i * j).collect();
    let flat: Vec<_> = cells([4, 4]).map(|(i, j)| [2.0 * i - 3.0, 2.0 * j - 3.0, 0.1 * i * j]).collect();
    let shapes: [Shape; _] = [
        SAMPLE.mesh().into(),
        HeightField::new(LAND, LAND_SPACING, &SAMPLE.land).into(),
        SplineGrid::of_heights(GRID, GRID_SPACING, &level).into(),
        SplineGrid::of_points([4; 2], &flat).into(),
        BezierPatches::new(&flat).into(),
    ];
    for (number, shape) in shapes.into_iter().enumerate() {
        let mut surface = Surface::new(&CONTEXT, shape, config(|config| config.roundness = 0.0)).unwrap();
        uniformly(&mut surface, 8.0);
        assert_alike(&format!("shape {number}"), &drawn(&surface, 1, PLAINLY), &drawn(&surface, 1, blend));
    }
}

#[test]
fn a_vertex_is_found_again_by_its_place_and_on_a_grid_by_its_uv() {
    let by_place = "let own = patchwave_vertex(input); let v = patchwave_vertex_at(own.patch_number, own.place);";
    let by_uv = "let own = patchwave_vertex(input);
        let over = patchwave_vertex_over(own.uv, own.copy);
        let v = patchwave_vertex_at(over.patch_number, over.place);";
    for (name, shape) in SAMPLE.shapes() {
        let mut surface = Surface::new(&CONTEXT, shape, config(|config| config.max_copies = 2)).unwrap();
        let places = [-1.0, 1.0]
            .map(|side| Mat4::from_translation(Vec3::X * side) * Mat4::from_scale(Vec3::new(0.6 * side, 0.6, 0.6)));
        surface.set_transforms(&places.map(|place| place.to_cols_array_2d())).unwrap();
        // Between samples the land's vertices have the nearest one's normal, which rounding may change.
        uniformly(&mut surface, if name == "land" { 1.0 } else { 4.0 });
        let expected = drawn(&surface, 1, PLAINLY);
        assert_alike(name, &expected, &drawn(&surface, 1, by_place));
        if !name.starts_with("closed") {
            assert_alike(name, &expected, &drawn(&surface, 1, by_uv));
        }
    }
}

#[test]
fn the_relief_normal_is_the_closed_forms_on_a_coarse_mesh_in_a_stretched_copy() {
    // z = 0.1 sin(2 pi x) on a square, and then stretched to z = 0.3 sin(pi x).
    let shader = "
        struct Relief { @builtin(position) clip: vec4f, @location(0) at: vec3f, @location(1) base: vec3f, @location(2) uv: vec2f }
        @vertex fn vertex_main(input: PatchwaveInput) -> Relief {
            let v = patchwave_vertex(input);
            return Relief(camera * vec4f(v.position, 1.0), v.position, v.base_normal, v.uv);
        }
        @fragment fn own_fragment(in: Relief) -> @location(0) vec4f {
            return vec4f(0.5 + 0.5 * NORMAL, 1.0);
        }";
    let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
    let positions = corners.map(|[x, y]| [x, y, 0.0]);
    let heights: Vec<_> = (0..256).map(|texel| 0.1 * (TAU * (texel as f32 + 0.5) / 256.0).sin()).collect();
    let mesh = TriangleMesh::new(&positions, &[0, 1, 2, 0, 2, 3]).with_uvs(&corners);
    let unscaled = config(|config| config.displacement = 1.0);
    let mut surface = Surface::new(&CONTEXT, mesh.with_displacement([256, 1], &heights), unscaled).unwrap();
    surface.set_transforms(&[Mat4::from_scale(Vec3::new(2.0, 0.7, 3.0)).to_cols_array_2d()]).unwrap();
    uniformly(&mut surface, 1.0);
    let [found, expected] = [
        "patchwave_relief_normal(in.at, in.base, in.uv, 0u)",
        "normalize(vec3f(-0.3 * 3.14159 * cos(3.14159 * in.at.x), 0.0, 1.0))",
    ]
    .map(|normal| {
        let shader = shader.replace("NORMAL", normal);
        picture(&shader, Surface::VERTEX_LAYOUT, (&surface, 1), |pass| surface.draw(pass, 1))
    });
    assert_alike("relief", &expected, &found);
}

#[test]
fn a_surfaces_wgsl_declares_no_plain_name() {
    for (name, shape) in SAMPLE.shapes() {
        let mut names = crate::names::declared(&surface(shape).wgsl(0));
        assert!(names.contains("patchwave_vertex"));
        names.retain(|name| !crate::names::is_ours(name));
        assert!(names.is_empty(), "{name}: {names:?}");
    }
}
