//! The pipelines that the library makes for other programs, which no scene may need.

use std::sync::Arc;

use patchwave::live::Module;
use patchwave::{
    BezierPatches, Config, CustomShape, Data, Detail, Domain, Evaluation, HeightField, Instance, Ocean, Output,
    Partition, Queries, Ray, Shape, SplineGrid, Splitter, SubdivisionCage, Surface, SurfaceConfig, Tile, TileId,
    TileSource, TiledField, TriangleMesh, View, Weather, World, WorldConfig,
};

use super::Stage;
use crate::render::{Context, Sources};

const USER: &str = "
fn all_of(v: PatchwaveVertex) -> vec4f {
    return v.tangent + v.weights * vec4f(v.sources) + vec4f(v.position + v.normal + v.base_normal, v.uv.x);
}

@vertex
fn user(input: PatchwaveInput) -> @builtin(position) vec4f {
    return all_of(patchwave_vertex(input));
}

@vertex
fn user_of_corners(corner: PatchwaveCorner) -> @builtin(position) vec4f {
    return all_of(patchwave_corner_vertex(corner));
}";

const OWN_SHAPE: &str = "
fn patchwave_shape_point(number: u32, place: vec2f) -> PatchwaveShapePoint {
    return PatchwaveShapePoint(vec3f(place, 0.0), vec3f(0.0, 0.0, 1.0), place);
}
fn patchwave_shape_error(middle: vec3f, radius: f32, width: f32) -> f32 { return width * width; }";

const OWN_RULE: &str = "
fn patchwave_edge_segments(number: u32, a: vec2f, b: vec2f) -> f32 { return 99.0 * distance(a, b); }
fn patchwave_is_hidden(number: u32, corners: array<vec2f, 4>) -> bool { return false; }";

const DETAILS: [Detail; 3] = [Detail::Error(1.0), Detail::Distance(1.0), Detail::Uniform(1.0)];

struct NoTiles;

impl TileSource for NoTiles {
    fn want(&self, _: &[TileId]) {}

    fn take(&self) -> Option<(TileId, Result<Tile, String>)> {
        None
    }
}

fn users_stages(wgsl: &str) -> [Stage; 2] {
    let source = [patchwave::wgsl::ALL, wgsl, USER].concat();
    ["user", "user_of_corners"].map(|entry| Stage::new("a user's vertex shader", source.clone(), entry))
}

/// Has `context` make the worlds' kernels, and returns the other stages.
pub fn stages(context: &Context) -> Vec<Stage> {
    let gpu = &context.gpu;
    let (points, heights) = ([[0.0; 3]; 16], [0.0; 16]);
    let buffer = gpu.storage::<f32>("", 64);
    let texture = gpu.texture("", [4; 2], wgpu::TextureFormat::Rgba32Float, wgpu::TextureUsages::empty());
    let flat = TriangleMesh::new(&points, &[0, 1, 2]).with_uvs(&[[0.0; 2]; 16]);
    let shapes: [Shape; _] = [
        SubdivisionCage::new(&points, &[4], &[0, 1, 2, 3]).into(),
        SubdivisionCage::new(&points, &[3], &[0, 1, 2])
            .with_uvs(&[[0.0; 2]], &[0; 3])
            .with_displacement([4; 2], &heights)
            .into(),
        flat.with_roundness(1.0).into(),
        flat.with_displacement([4; 2], &heights).into(),
        HeightField::new([4; 2], [1.0; 2], &heights).into(),
        BezierPatches::new(&points).into(),
        BezierPatches::new(&points).with_displacement([4; 2], &heights).into(),
        SplineGrid::of_points([4; 2], &points).into(),
        SplineGrid::of_heights([4; 2], [1.0; 2], &heights).into(),
    ];
    let (mut stages, camera) = (Vec::new(), glam::camera::rh::proj::directx::perspective(1.0, 1.0, 0.1, 9.0));
    let mut view = View::new(camera.to_cols_array_2d(), [1; 2]);
    for shape in shapes {
        let mut config = SurfaceConfig::default();
        config.evaluation = Evaluation::OnceShared;
        let mut surface = Surface::new(&context.surfaces, shape, config).unwrap();
        surface.set_transforms(Data::Buffer { slice: buffer.slice(..64), stride: 64 }).unwrap();
        for (turn, detail) in DETAILS.into_iter().enumerate() {
            // Each kind refuses those that it has no use for.
            let slice = buffer.slice(..);
            let vectors = if turn == 0 { Data::Texture(&texture) } else { Data::Buffer { slice, stride: 16 } };
            let numbers = if turn == 0 { Data::Texture(&texture) } else { Data::Buffer { slice, stride: 4 } };
            _ = (surface.set_points(vectors), surface.set_normals(vectors), surface.set_heights(numbers));
            surface.encode(&mut gpu.encoder(""), &view, detail).unwrap();
        }
        stages.extend(users_stages(&surface.wgsl(3)));
    }

    let mut world = World::new(&context.surfaces, WorldConfig::default()).unwrap();
    let own = [Domain::Quad, Domain::Tri].map(|domain| CustomShape::new(domain, 1, [[0.0; 3]; 2], OWN_SHAPE).into());
    let mut ids = Vec::new();
    for shape in shapes.into_iter().chain([flat.into()]).chain(own) {
        let id = world.add(shape).unwrap();
        ids.push(id);
        world.set_instances(id, &[Instance::new(glam::Mat4::IDENTITY.to_cols_array_2d()).one_sided()]).unwrap();
    }
    let (source, mut queries): (Arc<dyn TileSource>, _) = (Arc::new(NoTiles), Queries::new(&context.surfaces, 1));
    world.add(TiledField::new([4; 2], [1.0; 2], &source)).unwrap();
    world.add(&Ocean::new(&context.surfaces, Weather::default()).unwrap()).unwrap();
    let id = world.add_view();
    for detail in DETAILS {
        world.encode(&mut gpu.encoder(""), &[(id, view)], detail).unwrap();
        view.drops_backs ^= true;
    }
    world.begin_frame(1.0).unwrap();
    for shape in ids {
        _ = (world.set_points(shape, &points), world.set_heights(shape, &heights));
    }
    world.encode(&mut gpu.encoder(""), &[(id, view)], DETAILS[0]).unwrap();
    world.cast(&mut gpu.encoder(""), &mut queries, &[Ray::height_at(0.0, 0.0)]).unwrap();
    // Nothing comes back from this device, so no mesh is read. This one kernel holds every kind's.
    let readback = Sources::default().join(&Module::of("world/evaluate.wgsl").with("HAS_CUSTOM", false), None);
    stages.push(Stage::new("readback", readback.unwrap().text, "evaluate_listed"));
    for output in [Output::Buffers, Output::Patterns] {
        let mut config = WorldConfig::default();
        config.output = output;
        stages.extend(users_stages(&World::new(&context.surfaces, config).unwrap().wgsl(3)));
    }
    for domain in [Domain::Quad, Domain::Tri] {
        let (config, none) = (Config::new(domain, Partition::Pow2, 1), &context.no_group);
        let mut splitter = Splitter::new(&context.surfaces, config, 9, OWN_RULE, &none.layout).unwrap();
        splitter.encode(&mut gpu.encoder(""), &none.raw);
    }
    gpu.check().unwrap();
    stages.extend(tessellators());
    stages
}

/// Each of its kernels, for each domain and each way of sharing the work.
fn tessellators() -> Vec<Stage> {
    let kernels = [
        ("tessellator/classify.wgsl", "classify"),
        ("tessellator/plan.wgsl", "plan"),
        ("tessellator/place.wgsl", "place"),
        ("tessellator/generate.wgsl", "generate"),
    ];
    let mut stages = Vec::new();
    for (file, entry) in kernels {
        for (domain, switch) in [(0u32, ""), (1, ""), (2, ""), (0, "EVEN"), (1, "EVEN"), (0, "MIXED")] {
            for run_length in [1u32, 32] {
                let module = Module::of(file).with("DOMAIN", domain).with("RUN_LENGTH", run_length);
                let module = module.with("EVEN", switch == "EVEN").with("MIXED", switch == "MIXED");
                stages.push(Stage::new(file, Sources::default().join(&module, None).unwrap().text, entry));
            }
        }
    }
    stages
}
