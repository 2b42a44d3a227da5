//! Tiles, materials, vectors and functions: against their formulas, and closed.

use glam::{DVec2, DVec3, Vec3Swizzles};
use patchwave::{DisplacementFunction, DisplacementMap, Error, Space, SubdivisionCage};

use super::super::bound::true_error;
use super::super::formulas::{bezier, bilinear};
use super::*;

/// The unit square as 2 × 2 faces, with x and y for texture coordinates.
struct Sheet {
    points: Vec<[f32; 3]>,
    uvs: Vec<[f32; 2]>,
    quads: Vec<u32>,
    triangles: Vec<u32>,
}

static SHEET: LazyLock<Sheet> = LazyLock::new(|| {
    let faces =
        |corners: &[u32]| [0, 1, 3, 4].iter().flat_map(|first| corners.iter().map(move |k| first + k)).collect();
    Sheet {
        points: cells([3; 2]).map(|(i, j)| [0.5 * i, 0.5 * j, 0.0]).collect(),
        uvs: cells([3; 2]).map(|(i, j)| [0.5 * i, 0.5 * j]).collect(),
        quads: faces(&[0, 1, 4, 3]),
        triangles: faces(&[0, 1, 4, 0, 4, 3]),
    }
});

fn sheet() -> TriangleMesh<'static> {
    // The top of a map is toward −y.
    TriangleMesh::new(&SHEET.points, &SHEET.triangles).with_uvs(&SHEET.uvs).with_tangents(&[[1.0, 0.0, 0.0, -1.0]; 9])
}

fn cage() -> SubdivisionCage<'static> {
    SubdivisionCage::new(&SHEET.points, &[4; 4], &SHEET.quads).with_uvs(&SHEET.uvs, &SHEET.quads)
}

fn twisted() -> Vec<[f32; 3]> {
    cells([4, 4]).map(|(i, j)| [i / 3.0, j / 3.0, 0.06 * i * (j - 1.5) + 0.15 * f32::from(i == 2.0)]).collect()
}

/// A point of that, and its tangent, bitangent and normal.
fn on_twisted(uv: DVec2) -> (DVec3, glam::DMat3) {
    let net = twisted();
    let [du, dv] = [DVec2::X, DVec2::Y].map(|axis| bezier(&net, uv + 1e-6 * axis) - bezier(&net, uv - 1e-6 * axis));
    let (tangent, normal) = (du.normalize(), du.cross(dv).normalize());
    (bezier(&net, uv), glam::DMat3::from_cols(tangent, tangent.cross(normal), normal))
}

/// Horns that lean so far that they overhang, with flat ground around them.
fn horns(size: [u32; 2], seed: u64) -> Vec<[f32; 3]> {
    let mut random = fastrand::Rng::with_seed(seed);
    let all =
        [(); 5].map(|()| ([(); 2].map(|()| 0.25 + 0.5 * random.f32()), 0.05 + 0.15 * random.f32(), TAU * random.f32()));
    let texel = |(i, j): (f32, f32)| {
        let uv = glam::vec2((i + 0.5) / size[0] as f32, (j + 0.5) / size[1] as f32);
        let horn = |&(middle, radius, turn): &([f32; 2], f32, f32)| {
            let rise = (1.0 - uv.distance_squared(middle.into()) / (radius * radius)).max(0.0).powi(2);
            radius * Vec3::new(rise * rise * turn.cos(), rise * rise * turn.sin(), 0.6 * rise)
        };
        all.iter().map(horn).sum::<Vec3>().to_array()
    };
    cells(size).map(texel).collect()
}

fn vector_at(size: [u32; 2], axes: &[Vec<f32>; 3], uv: DVec2) -> DVec3 {
    axes.each_ref().map(|map| bilinear(size, map, uv * DVec2::from(size.map(f64::from)) - 0.5)).into()
}

fn by_axis(map: &[[f32; 3]]) -> [Vec<f32>; 3] {
    [0, 1, 2].map(|axis| map.iter().map(|texel| texel[axis]).collect())
}

/// From seeded cameras, near and far. Normals are held against the truth's own differences.
fn assert_within<'a>(name: &str, shape: impl Into<Shape<'a>>, truth: &dyn Fn(DVec2) -> DVec3) {
    let (mut world, mut random) = (world_with(Output::Buffers), fastrand::Rng::with_seed(4));
    let (shape, view, mut worst) = (world.add(shape).unwrap(), world.add_view(), 0f64);
    world.set_instances(shape, &[Instance::new(Mat4::IDENTITY.to_cols_array_2d())]).unwrap();
    for away in [2.0, 0.5, 0.1, 1.0, 0.25] {
        let target = truth(DVec2::from([(); 2].map(|()| 0.2 + 0.6 * random.f64()))).as_vec3();
        let toward = Vec3::new(2.0 * random.f32() - 1.0, 2.0 * random.f32() - 1.0, 1.0).normalize();
        let camera =
            perspective(0.9, 4.0 / 3.0, 0.05 * away, 99.0) * look_at_mat4(target + away * toward, target, Vec3::Z);
        let allowed = 0.2 + 0.6 * random.f32();
        let mesh = mesh_of(&mut world, view, View::new(camera.to_cols_array_2d(), PICTURE), Detail::Error(allowed));
        let (counted, error) = (world.read_statistics(view).unwrap(), true_error(&mesh, camera, &|uv, _| truth(uv)));
        let case = format!("{name} from {away}: {error} of {allowed}, {counted:?}");
        assert!(error <= allowed.into() && !counted.at_split_limit && counted.primitives < 60_000, "{case}");
        worst = worst.max(error / f64::from(allowed));

        let agreement = |vertex: &patchwave::SurfaceVertex| {
            let uv = DVec2::from(vertex.uv.map(f64::from));
            let [du, dv] = [DVec2::X, DVec2::Y].map(|axis| truth(uv + 1e-3 * axis) - truth(uv - 1e-3 * axis));
            du.cross(dv).normalize().as_vec3().dot(vertex.normal.into())
        };
        let astray = mesh.vertices.iter().filter(|vertex| agreement(vertex) < 0.98).count();
        assert!(astray * 10 < mesh.vertices.len(), "{case}: {astray} of {} normals are astray", mesh.vertices.len());
    }
    assert!(worst > 0.3, "{name} used {worst} of the error");
}

const SIZE: [u32; 2] = [300, 220];

#[test]
fn vectors_keep_the_bound_on_every_kind() {
    let map = horns(SIZE, 1);
    let (axes, net) = (by_axis(&map), twisted());
    let at = |uv| vector_at(SIZE, &axes, uv);
    let [object, tangent] = [Space::Object, Space::Tangent].map(|space| [DisplacementMap::vectors(SIZE, &map, space)]);
    let upright = |uv: DVec2| uv.extend(0.0) + at(uv) * DVec3::new(1.0, -1.0, 1.0);
    assert_within("a mesh in object space", sheet().with_displacement_maps(&object), &|uv| uv.extend(0.0) + at(uv));
    assert_within("a mesh", sheet().with_displacement_maps(&tangent), &upright);
    assert_within("a cage", cage().with_displacement_maps(&tangent), &upright);
    let patch = |uv| on_twisted(uv).0 + on_twisted(uv).1 * at(uv);
    assert_within("a patch", BezierPatches::new(&net).with_displacement_maps(&tangent), &patch);
}

#[test]
fn each_face_takes_its_own_tile_and_material() {
    let sizes = [[160, 120], [256, 200], [90, 70]];
    let maps = [0, 1, 2].map(|k| by_axis(&horns(sizes[k], k as u64 + 2)));
    let tile = |k: usize, u: f32, v: f32| {
        DisplacementMap::heights(sizes[k], &maps[k][2]).as_tile([[u, v], [u + 0.5, v + 0.5]])
    };
    // The second quarter has no tile, and the last has a material whose map repeats.
    let repeating = DisplacementMap::heights(sizes[2], &maps[2][2]).with_corners([[0.0; 2], [0.25; 2]]);
    let all = [tile(0, 0.0, 0.0), tile(1, 0.0, 0.5), repeating.for_material(7)];
    let truth = |uv: DVec2| {
        let within = |k: usize, times: f64| vector_at(sizes[k], &maps[k], times * uv).z;
        uv.extend(match uv.cmpge(DVec2::splat(0.5)).bitmask() {
            0 => within(0, 2.0),
            1 => 0.0,
            2 => within(1, 2.0),
            _ => within(2, 4.0),
        })
    };
    assert_within(
        "a mesh",
        sheet().with_displacement_maps(&all).with_face_materials(&[0, 0, 1, 1, 0, 0, 7, 7]),
        &truth,
    );
    assert_within("a cage", cage().with_displacement_maps(&all).with_face_materials(&[0, 1, 0, 7]), &truth);
}

const RIPPLES: &str = "fn patchwave_displacement(position: vec3f, normal: vec3f, uv: vec2f) -> vec3f {
    return 0.03 * sin(14.0 * position.x + 9.0 * position.z) * cos(11.0 * uv.y) * normal + vec3f(0.02 * sin(9.0 * position.y), 0.0, 0.0);
}";

fn ripples(point: DVec3, normal: DVec3, uv: DVec2) -> DVec3 {
    let along = 0.03 * (14.0 * point.x + 9.0 * point.z).sin() * (11.0 * uv.y).cos();
    point + along * normal + 0.02 * (9.0 * point.y).sin() * DVec3::X
}

#[test]
fn a_function_keeps_the_bound_on_every_kind() {
    let (function, net) = (DisplacementFunction::new(RIPPLES).with_samples(1 << 16), twisted());
    let flat = |uv: DVec2| ripples(uv.extend(0.0), DVec3::Z, uv);
    assert_within("a mesh", sheet().with_displacement_function(function), &flat);
    assert_within("a cage", cage().with_displacement_function(function), &flat);
    let patch = |uv| ripples(on_twisted(uv).0, on_twisted(uv).1.z_axis, uv);
    assert_within("a patch", BezierPatches::new(&net).with_displacement_function(function), &patch);
}

#[test]
fn closed_shapes_stay_closed_where_maps_and_charts_meet() {
    // Nothing in them is zero at their borders.
    let lifted: Vec<_> =
        horns(SIZE, 5).iter().zip(cells(SIZE)).map(|([x, y, z], (i, _))| [*x, y + 0.02, z + 2e-4 * i]).collect();
    let maps = [
        DisplacementMap::vectors(SIZE, &lifted, Space::Tangent),
        DisplacementMap::vectors(SIZE, &lifted, Space::Object).for_material(1),
        DisplacementMap::heights(LAND, &SAMPLE.land).for_material(2),
    ];
    let materials = |faces: usize| (0..faces as u32).map(|face| face / 5 % 3).collect::<Vec<_>>();
    let [of_mesh, of_patches, of_cage] = [80, 12, SAMPLE.cage.sizes.len()].map(materials);
    let tangents: Vec<_> = SAMPLE.positions.iter().map(|&[x, y, _]| [-y, x, 0.0, 1.0]).collect();
    let (mesh, patches) = (SAMPLE.mesh().with_roundness(1.0), BezierPatches::new(&SAMPLE.patches));
    let function = DisplacementFunction::new(RIPPLES).with_samples(1 << 16);
    let cage = SAMPLE.cage.shape();
    let shapes: [Shape; 6] = [
        mesh.with_tangents(&tangents).with_displacement_maps(&maps).with_face_materials(&of_mesh).into(),
        patches.with_displacement_maps(&maps).with_face_materials(&of_patches).into(),
        cage.with_uvs(&SAMPLE.uvs, &SAMPLE.cage.indices)
            .with_displacement_maps(&maps)
            .with_face_materials(&of_cage)
            .into(),
        mesh.with_displacement_function(function).into(),
        patches.with_displacement_function(function).into(),
        cage.with_displacement_function(function).into(),
    ];
    let mut random = fastrand::Rng::with_seed(7);
    for (number, shape) in shapes.into_iter().enumerate() {
        let mut world = world_with(Output::Buffers);
        let (id, view) = (add(&mut world, shape), world.add_view());
        for _ in 0..2 {
            world.set_instances(id, &[anywhere(&mut random, 0)]).unwrap();
            // The cage's chart folds over, and no mesh can follow the step where its tangents flip.
            encode(&mut world, &[(view, from(0.6 * EYE))], Detail::Error(0.2 + random.f32()));
            assert_watertight(&format!("closed shape {number}"), &world.read_mesh(view).unwrap());
        }
    }
}

#[test]
fn tangents_turn_with_the_mesh() {
    let maps = [DisplacementMap::vectors([1; 2], &[[0.1, 0.2, 0.3]], Space::Tangent)];
    let mut world = world_with(Output::Buffers);
    let (id, view, turn) = (
        world.add(sheet().with_displacement_maps(&maps)).unwrap(),
        world.add_view(),
        Mat4::from_rotation_z(2.0) * Mat4::from_rotation_x(1.0),
    );
    world
        .set_points(
            id,
            &SHEET.points.iter().map(|&point| turn.transform_point3(point.into()).into()).collect::<Vec<[f32; 3]>>(),
        )
        .unwrap();
    for vertex in mesh_of(&mut world, view, from(EYE), Detail::Error(1.0)).vertices {
        let right = turn.transform_point3(glam::Vec2::from(vertex.uv).extend(0.0) + Vec3::new(0.1, -0.2, 0.3));
        assert!(right.distance(vertex.position.into()) < 1e-5, "{vertex:?}");
    }
}

#[test]
fn a_narrow_spike_is_found_wherever_its_bindings_move_it_and_the_rest_stays_coarse() {
    const SPIKE: &str = "@group(0) @binding(0) var<uniform> spike: vec4f;
    fn patchwave_displacement(position: vec3f, normal: vec3f, uv: vec2f) -> vec3f {
        return normal * 0.1 * smoothstep(0.0, 1.0, 1.0 - distance(position.xy, spike.xy) / 0.006);
    }";
    let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST;
    let uniform =
        GPU.0.create_buffer(&wgpu::BufferDescriptor { label: None, size: 16, usage, mapped_at_creation: false });
    let ty = wgpu::BindingType::Buffer { ty: Default::default(), has_dynamic_offset: false, min_binding_size: None };
    let entries =
        &[wgpu::BindGroupLayoutEntry { binding: 0, visibility: wgpu::ShaderStages::COMPUTE, ty, count: None }];
    let layout = &GPU.0.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries });
    let entries = &[wgpu::BindGroupEntry { binding: 0, resource: uniform.as_entire_binding() }];
    let group = GPU.0.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries });

    let wall = TriangleMesh::new(&SHEET.points, &[0, 2, 8, 0, 8, 6]);
    let mut world = world_with(Output::Buffers);
    world.add(wall.with_displacement_function(DisplacementFunction::new(SPIKE).with_bindings(layout, &group))).unwrap();
    let (view, middle) = (world.add_view(), Vec3::new(0.5, 0.5, 0.0));
    let camera =
        perspective(0.9, 4.0 / 3.0, 0.01, 9.0) * look_at_mat4(middle + Vec3::new(0.2, -1.0, 0.6), middle, Vec3::Z);
    for place in [glam::vec2(0.613, 0.271), glam::vec2(0.3, 0.777)] {
        GPU.1.write_buffer(&uniform, 0, bytemuck::bytes_of(&place));
        let mesh = mesh_of(&mut world, view, View::new(camera.to_cols_array_2d(), PICTURE), Detail::Error(0.5));
        let points = || mesh.vertices.iter().map(|vertex| Vec3::from(vertex.position));
        let top = points().max_by(|a, b| a.z.total_cmp(&b.z)).unwrap();
        let elsewhere = points().filter(|point| point.xy().distance(place) > 0.1).count();
        assert!(top.z > 0.096 && top.xy().distance(place) < 0.002 && elsewhere < 600, "{top}, {elsewhere}");
    }
}

#[test]
fn mistakes_are_named() {
    let mut world = world_with(Output::Buffers);
    let mut mistake = |shape: TriangleMesh| world.add(shape).unwrap_err();
    let (bare, flat) = (TriangleMesh::new(&SHEET.points, &SHEET.triangles), DisplacementMap::heights([1; 2], &[1.0]));
    let vectors = [DisplacementMap::vectors([1; 2], &[[0.0; 3]], Space::Tangent)];
    assert!(mistake(bare.with_uvs(&SHEET.uvs).with_displacement_maps(&vectors)).to_string().contains("with_tangents"));
    assert!(mistake(bare.with_displacement_maps(&[flat])).to_string().contains("with_uvs"));
    assert!(
        mistake(sheet().with_displacement_maps(&[flat.as_tile([[0.0; 2], [0.7; 2]])])).to_string().contains("border")
    );
    assert!(mistake(sheet().with_displacement_maps(&[flat.as_tile([[1.0; 2]; 2])])).to_string().contains("corners"));
    let few = mistake(sheet().with_displacement_maps(&[flat]).with_face_materials(&[0]));
    assert!(matches!(few, Error::WrongCount { found: 1, expected: 8, .. }), "{few}");
    let wrong =
        mistake(bare.with_displacement_function(DisplacementFunction::new("fn patchwave_displacement() { nonsense }")));
    assert!(matches!(&wrong, Error::InvalidRule(why) if why.contains("nonsense")), "{wrong}");
}
