//! The pipelines that the library makes for other programs, which no scene may need.

use patchwave::live::Module;
use patchwave::{
    BezierPatches, Data, Detail, Evaluation, HeightField, Shape, SplineGrid, SubdivisionCage, Surface, SurfaceConfig,
    TriangleMesh, View,
};

use super::Stage;
use crate::render::{Context, Sources};

const USER: &str = "
@vertex
fn user(corner: PatchwaveCorner) -> @builtin(position) vec4f {
    let v = patchwave_corner_vertex(corner);
    return v.tangent + v.weights * vec4f(v.sources) + vec4f(v.position + v.normal, v.uv.x);
}

@vertex
fn user_of_evaluated(input: PatchwaveEvaluated) -> @builtin(position) vec4f {
    let v = patchwave_evaluated_vertex(input);
    return v.tangent + vec4f(v.position + v.base_normal, v.uv.x);
}";

/// Has `context` make the surfaces' kernels, and returns the other stages.
pub fn stages(context: &Context) -> Vec<Stage> {
    let gpu = &context.gpu;
    let (points, heights) = ([[0.0; 3]; 16], [0.0; 16]);
    let buffer = gpu.storage::<f32>("", 64);
    let texture = gpu.texture("", [4; 2], wgpu::TextureFormat::Rgba32Float, wgpu::TextureUsages::empty());
    let mesh = TriangleMesh::new(&points, &[0, 1, 2]).with_uvs(&[[0.0; 2]; 16]);
    let dense = [0, 1, 2].repeat(4096);
    let shapes: [Shape; _] = [
        TriangleMesh::new(&points, &dense).into(),
        SubdivisionCage::new(&points, &[4], &[0, 1, 2, 3]).into(),
        SubdivisionCage::new(&points, &[3], &[0, 1, 2])
            .with_uvs(&[[0.0; 2]], &[0; 3])
            .with_displacement([4; 2], &heights)
            .into(),
        mesh.into(),
        mesh.with_displacement([4; 2], &heights).into(),
        HeightField::new([4; 2], [1.0; 2], &heights).into(),
        BezierPatches::new(&points).into(),
        BezierPatches::new(&points).with_displacement([4; 2], &heights).into(),
        SplineGrid::of_points([4; 2], &points).into(),
        SplineGrid::of_heights([4; 2], [1.0; 2], &heights).into(),
    ];
    let stage = |label: &str, source, entry| Stage {
        label: label.to_owned(),
        source,
        entry,
        constants: Vec::new(),
        views: None,
    };
    let (mut stages, camera) = (Vec::new(), glam::camera::rh::proj::directx::perspective(1.0, 1.0, 0.1, 9.0));
    let mut view = View::new(camera.to_cols_array_2d(), [1; 2]);
    for (shape, copies) in shapes.into_iter().flat_map(|shape| [(shape, 1), (shape, 2)]) {
        let mut config = SurfaceConfig::default();
        (config.max_copies, config.evaluation) = (copies, Evaluation::OnceShared);
        let mut surface = Surface::new(&context.surfaces, shape, config).unwrap();
        view.drops_backs = copies == 2;
        surface.bake(1).unwrap();
        surface.set_transforms(Data::Buffer { slice: buffer.slice(..64), stride: 64 }).unwrap();
        for (turn, detail) in [Detail::Error(1.0), Detail::Distance(1.0), Detail::Uniform(1.0)].into_iter().enumerate()
        {
            // Each kind refuses those that it has no use for.
            let slice = buffer.slice(..);
            let vectors = if turn == 0 { Data::Texture(&texture) } else { Data::Buffer { slice, stride: 16 } };
            let numbers = if turn == 0 { Data::Texture(&texture) } else { Data::Buffer { slice, stride: 4 } };
            _ = (surface.set_points(vectors), surface.set_normals(vectors), surface.set_heights(numbers));
            surface.encode(&mut gpu.encoder(""), &view, detail).unwrap();
        }
        for entry in ["user", "user_of_evaluated"] {
            stages.push(stage(
                "a user's vertex shader",
                [patchwave::wgsl::ALL, &surface.wgsl(3), USER].concat(),
                entry,
            ));
        }
    }
    gpu.check().unwrap();

    let kernels = [
        ("tessellator/classify.wgsl", "classify"),
        ("tessellator/plan.wgsl", "plan"),
        ("tessellator/place.wgsl", "place"),
        ("tessellator/generate.wgsl", "generate"),
    ];
    for (file, entry) in kernels {
        for (domain, is_even) in [(0u32, false), (1, false), (2, false), (0, true), (1, true)] {
            for run_length in [1u32, 32] {
                let module = Module::of(file).with("DOMAIN", domain).with("EVEN", is_even);
                stages.push(stage(file, text(&module.with("RUN_LENGTH", run_length)), entry));
            }
        }
    }
    for (file, entry) in
        [("tessellator/reuse/find_places.wgsl", "find_places"), ("tessellator/reuse/move_head.wgsl", "move_head")]
    {
        for domain in [0u32, 1] {
            stages.push(stage(file, text(&Module::of(file).with("DOMAIN", domain).with("EVEN", true)), entry));
        }
    }
    for has_triangles in [false, true] {
        let splitter = |file| Module::of(file).with("HAS_TRIANGLES", has_triangles);
        for (file, entry, prefixed_entry) in [
            ("surface/split/roots.wgsl", "choose_factors", "patchwave_impl_choose_factors"),
            ("surface/split/split.wgsl", "split", "patchwave_impl_split"),
        ] {
            stages.push(stage(file, text(&splitter(file).and("surface/split/own_rule.wgsl")), entry));
            let for_the_ocean = splitter(file).and("surface/split/own_rule.wgsl");
            if !has_triangles {
                stages.push(stage("ocean splitter", with_the_oceans_rule(for_the_ocean), prefixed_entry));
            }
        }
        let round = splitter("surface/split/round.wgsl").with("THREADS", 256u32);
        stages.extend(["begin_round", "end_rounds"].map(|entry| stage("splitting round", text(&round), entry)));
    }
    stages
}

/// As `Splitter::new` joins them.
fn with_the_oceans_rule(kernel: Module) -> String {
    let is_ours = |import: &patchwave::live::Import| import.file != "surface/split/users_rule.wgsl";
    let ours = Module { prefixed: true, ..kernel }.pieces(&patchwave::live::built_in, &is_ours).unwrap();
    text(&Module::of("scenes/ocean/rule.wgsl").with("SEA_GROUP", 0u32)) + &patchwave::live::join(&ours)
}

fn text(module: &Module) -> String {
    Sources::default().join(module, None).unwrap().text
}
