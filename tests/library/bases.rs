//! The public WGSL and its Rust twin, against the textbook definitions.

use glam::{DVec3, Vec3, Vec4};
use patchwave::Basis;
use wgpu::util::DeviceExt;

use crate::GPU;
use crate::truth::cox_de_boor;

/// Runs `body` once for each of `count` threads, with `data` as an `array<vec4f>` to read and write.
fn run(body: &str, data: &[Vec4], count: u32) -> Vec<Vec4> {
    let (device, queue) = &*GPU;
    let source = format!(
        "{} @group(0) @binding(0) var<storage, read_write> data: array<vec4f>;
        @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {{ {body} }}",
        patchwave::wgsl::ALL
    );
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(source.into()),
    });
    let descriptor = wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module,
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    };
    let pipeline = device.create_compute_pipeline(&descriptor);
    let buffer = |usage| {
        device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents: bytemuck::cast_slice(data),
            usage,
        })
    };
    let storage = buffer(wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC);
    let staging = buffer(wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST);
    let entries = &[wgpu::BindGroupEntry { binding: 0, resource: storage.as_entire_binding() }];
    let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries,
    });

    let mut encoder = device.create_command_encoder(&Default::default());
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(0, &group, &[]);
    pass.dispatch_workgroups(count, 1, 1);
    drop(pass);
    encoder.copy_buffer_to_buffer(&storage, 0, &staging, 0, None);
    queue.submit([encoder.finish()]);
    let (sender, mapped) = std::sync::mpsc::channel();
    staging.map_async(wgpu::MapMode::Read, .., move |result| sender.send(result).unwrap());
    device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    mapped.recv().unwrap().unwrap();
    bytemuck::pod_collect_to_vec(&staging.get_mapped_range(..).unwrap())
}

fn textbook_weight(basis: Basis, k: i32, t: f64) -> f64 {
    let centred = |degree: u32| cox_de_boor(degree, 1.0 + t - f64::from(k) + 0.5 * f64::from(degree + 1));
    match basis {
        Basis::Linear => centred(1),
        Basis::QuadraticBSpline => centred(2),
        Basis::CubicBSpline => centred(3),
        _ => [1.0, 3.0, 3.0, 1.0][k as usize] * t.powi(k) * (1.0 - t).powi(3 - k),
    }
}

#[test]
fn positions_tangents_and_normals_match_cox_de_boor_and_finite_differences() {
    let mut random = fastrand::Rng::with_seed(3);
    let points = [(); 16].map(|()| Vec3::from([(); 3].map(|()| 2.0 * random.f32() - 1.0)));
    let places: Vec<_> = (0..40).map(|_| [(); 2].map(|()| 0.001 + 0.998 * random.f32())).collect();
    let mut data: Vec<_> = points.iter().map(|point| point.extend(0.0)).collect();
    data.extend(places.iter().flat_map(|&[u, v]| [Vec4::new(u, v, 0.0, 0.0); 4]));

    let in_basis = |name| format!("evaluate_patch(points, {name}_weights(uv.x), {name}_weights(uv.y))");
    for (basis, call) in [
        (Basis::Linear, in_basis("linear")),
        (Basis::Linear, "evaluate_bilinear(array(points[5], points[6], points[9], points[10]), uv)".to_owned()),
        (Basis::QuadraticBSpline, in_basis("quadratic_bspline")),
        (Basis::CubicBSpline, in_basis("cubic_bspline")),
        (Basis::CubicBezier, in_basis("cubic_bezier")),
    ] {
        let body = format!(
            "var points: array<vec3f, 16>;
            for (var k = 0; k < 16; k++) {{ points[k] = data[k].xyz; }}
            let at = 16u + 4u * id.x;
            let uv = data[at].xy;
            let point = {call};
            data[at] = point.position.xyzz; data[at + 1u] = point.du.xyzz; data[at + 2u] = point.dv.xyzz;
            data[at + 3u] = surface_normal(point).xyzz;"
        );
        let truth = |u: f64, v: f64| -> DVec3 {
            (0..16)
                .map(|k| {
                    textbook_weight(basis, k % 4, u) * textbook_weight(basis, k / 4, v) * points[k as usize].as_dvec3()
                })
                .sum()
        };
        for (on_gpu, &uv) in run(&body, &data, 40)[16..].chunks(4).zip(&places) {
            let [u, v] = uv.map(f64::from);
            let (du, dv) =
                ((truth(u + 1e-6, v) - truth(u - 1e-6, v)) / 2e-6, (truth(u, v + 1e-6) - truth(u, v - 1e-6)) / 2e-6);
            let expected = [truth(u, v), du, dv, du.cross(dv).normalize()];
            let on_cpu = basis.evaluate(&points.map(Into::into), uv);
            let found = on_gpu
                .iter()
                .map(|vector| vector.truncate())
                .chain([on_cpu.position, on_cpu.du, on_cpu.dv].map(Vec3::from));
            for (found, expected) in found.zip(expected.iter().cycle()) {
                assert!(found.as_dvec3().distance(*expected) < 2e-5, "{call} at {uv:?}: {found} for {expected}");
            }
        }
    }
}

#[test]
fn the_distance_rules_agree_on_a_shared_edge_and_with_the_formula() {
    let mut random = fastrand::Rng::with_seed(5);
    let data: Vec<_> = (0..500).map(|_| Vec4::from([(); 4].map(|()| 9.0 * random.f32()))).collect();
    // The quad's edge 0 runs from a to c; the tri walks it the other way, as its edge 2.
    let body = "let at = 5u * id.x;
        let a = data[at].xyz; let b = data[at + 1u].xyz; let c = data[at + 2u].xyz; let d = data[at + 3u].xyz;
        let eye = data[at + 4u];
        let quad = quad_factors_by_distance(array(a, b, c, d), eye.xyz, eye.w);
        data[at] = quad.edge;
        data[at + 1u] = vec4f(quad.inside, tri_factors_by_distance(array(c, a, d), eye.xyz, eye.w).edge.z, 0.0);";
    for (given, found) in data.chunks(5).zip(run(body, &data, 100).chunks(5)) {
        let distances = [(0, 2), (0, 1), (1, 3), (2, 3)]
            .map(|(a, b)| given[a].midpoint(given[b]).truncate().distance(given[4].truncate()));
        let mean = distances.iter().sum::<f32>() / 4.0;
        for (distance, found) in
            distances.into_iter().chain([mean; 2]).zip(found[0].to_array().into_iter().chain([found[1].x, found[1].y]))
        {
            let expected = (64.0 / (distance * given[4].w)).clamp(1.0, 64.0);
            assert!((found / expected - 1.0).abs() < 1e-5);
            assert!((patchwave::distance_factor(distance, given[4].w) / expected - 1.0).abs() < 1e-6);
        }
        assert_eq!(found[0].x.to_bits(), found[1].z.to_bits());
    }
}
