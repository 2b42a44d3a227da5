//! The library through its public API, on a device with WebGPU's default limits and no features.

mod bases;
#[cfg(target_os = "linux")]
mod driver;
mod growth;
mod limits;
#[cfg(target_os = "linux")]
mod loss;
mod names;
#[cfg(target_os = "linux")]
#[path = "../../src/app/commands/check/driver/opengl.rs"]
mod opengl;
mod properties;
#[cfg(target_os = "linux")]
#[allow(dead_code, reason = "shared with the program's tests")]
#[path = "../support/reset.rs"]
mod reset;
mod splitter;
mod surfaces;
mod threads;
#[allow(dead_code, reason = "shared with the program's tests and the benchmark")]
#[path = "../support/truth.rs"]
mod truth;

use std::sync::LazyLock;

use patchwave::live::Threads;
use patchwave::{Config, Domain, Mesh, Partition, PatchFactors, SurfaceContext, Tessellator};

const DOMAINS: [Domain; 3] = [Domain::Quad, Domain::Tri, Domain::Isoline];
const PARTITIONS: [Partition; 4] =
    [Partition::Pow2, Partition::Integer, Partition::FractionalEven, Partition::FractionalOdd];

static GPU: LazyLock<(wgpu::Device, wgpu::Queue)> = LazyLock::new(open_device);

/// With `PATCHWAVE_THREADS=many`, a software device runs the kernels in the shape that a GPU gets.
static CONTEXT: LazyLock<SurfaceContext> = LazyLock::new(|| {
    let context = SurfaceContext::new(&GPU.0, &GPU.1);
    if std::env::var("PATCHWAVE_THREADS").as_deref() == Ok("many") {
        context.with_threads(Threads::Many)
    } else {
        context
    }
});

fn open_device() -> (wgpu::Device, wgpu::Queue) {
    open_device_with(|_| wgpu::Limits::default())
}

fn open_device_with(limits: fn(&wgpu::Adapter) -> wgpu::Limits) -> (wgpu::Device, wgpu::Queue) {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter =
        pollster::block_on(instance.request_adapter(&Default::default())).expect("these tests need an adapter");
    let descriptor = wgpu::DeviceDescriptor { required_limits: limits(&adapter), ..Default::default() };
    pollster::block_on(adapter.request_device(&descriptor)).unwrap()
}

fn tessellator(config: Config) -> Tessellator {
    CONTEXT.tessellator(config).unwrap()
}

fn encode(tessellator: &mut Tessellator, factors: &[PatchFactors]) {
    GPU.1.write_buffer(tessellator.factor_buffer(), 0, bytemuck::cast_slice(factors));
    let mut encoder = GPU.0.create_command_encoder(&Default::default());
    tessellator.encode(&mut encoder, factors.len() as u32).unwrap();
    GPU.1.submit([encoder.finish()]);
}

/// A primitive's corners in 16.16 fixed point, which is exact.
type Primitive = Vec<[i64; 2]>;

fn by_patch(mesh: &Mesh, domain: Domain, patches: usize) -> Vec<Vec<Primitive>> {
    let mut patterns = vec![Vec::new(); patches];
    for indices in mesh.indices.chunks(domain.corners() as usize) {
        let corners: Vec<_> = indices.iter().map(|&index| mesh.vertices[index as usize]).collect();
        assert!(corners.iter().all(|corner| corner.patch == corners[0].patch), "a primitive spans two patches");
        patterns[corners[0].patch as usize]
            .push(corners.iter().map(|corner| corner.uv.map(|x| (x * 65536.0) as i64)).collect());
    }
    patterns
}

/// Each patch's primitives.
fn patterns(tessellator: &mut Tessellator, factors: &[PatchFactors]) -> Vec<Vec<Primitive>> {
    encode(tessellator, factors);
    by_patch(&tessellator.read_mesh().unwrap(), tessellator.config().domain, factors.len())
}

/// Runs `check` with a tessellator for each of `domains` in each partition.
fn for_each_mode(domains: &[Domain], patches: u32, mut check: impl FnMut(&mut Tessellator, &mut fastrand::Rng)) {
    let mut random = fastrand::Rng::with_seed(7);
    for &domain in domains {
        let mut tessellator = tessellator(Config::new(domain, Partition::Pow2, patches));
        for partition in PARTITIONS {
            tessellator.reconfigure(Config::new(domain, partition, patches)).unwrap();
            check(&mut tessellator, &mut random);
        }
    }
}

/// A mix of ones, whole numbers, fractions, uniform patches and factors past the limit.
fn random_factors(random: &mut fastrand::Rng) -> PatchFactors {
    let most = random.choice([2.0, 5.0, 12.0, 30.0, 70.0]).unwrap();
    let [a, b, c, d, e, f] = [(); 6].map(|()| match (random.u8(..5), 0.5 + random.f32() * most) {
        (0, _) => 1.0,
        (1, factor) => factor.ceil(),
        (_, factor) => factor,
    });
    if random.u8(..5) == 0 { PatchFactors::uniform(a) } else { PatchFactors::new([a, b, c, d], [e, f]) }
}

fn twice_area(triangle: &Primitive) -> i64 {
    let [a, b, c] = [triangle[0], triangle[1], triangle[2]];
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// The distinct places along one edge of a pattern, measured along v for edges 0 and 2, else along u.
fn points_on_edge(pattern: &[Primitive], domain: Domain, edge: usize) -> Vec<i64> {
    let is_on = |[u, v]: [i64; 2]| {
        [u == 0, v == 0, if domain == Domain::Tri { u + v == 65536 } else { u == 65536 }, v == 65536][edge]
    };
    let ends = open_edges(pattern).into_iter().filter(|ends| ends.iter().all(|&end| is_on(end))).flatten();
    let mut places: Vec<_> = ends.map(|point| point[1 - edge % 2]).collect();
    places.sort_unstable();
    places.dedup();
    places
}

/// What is left once every edge that is walked in both directions has cancelled out.
fn open_edges(pattern: &[Primitive]) -> Vec<[[i64; 2]; 2]> {
    let mut walked = std::collections::HashMap::new();
    for (a, b) in pattern.iter().flat_map(|t| [(t[0], t[1]), (t[1], t[2]), (t[2], t[0])]) {
        *walked.entry([a.min(b), a.max(b)]).or_insert(0) += a.cmp(&b) as i32;
    }
    walked.into_iter().filter(|edge| edge.1 != 0).map(|edge| edge.0).collect()
}
