//! A whole level in one world: terrain, boulders of many meshes, a moving cage, and the sun's shadows.
//!
//! `cargo run --release --example level` opens a window. Add `-- --png` for a picture, or `-- --meshes 500` for so
//! many different boulders: the dispatches, the draws and the pipelines stay the same. For a browser, see
//! `support/page.html`.

mod support;

use std::f32::consts::{PI, TAU};

use glam::camera::rh::{proj::directx::orthographic, view::look_at_mat4};
use glam::{Mat4, Quat, Vec2, Vec3, vec2, vec3};
use patchwave::{
    Detail, HeightField, Instance, SubdivisionCage, SurfaceContext, TriangleMesh, View, World, WorldConfig,
};
use support::noise;

const SUN: Vec3 = vec3(-0.62, 0.4, -0.675);
const BOULDERS: usize = 500;
const SHADOW_SIDE: u32 = 1536;

/// One pipeline draws every kind of shape, with a vertex shader that knows nothing of patchwave.
const SHADER: &str = "
    @group(1) @binding(0) var shadow_map: texture_depth_2d;
    @group(1) @binding(1) var nearer: sampler_comparison;

    struct Varyings {
        @builtin(position) clip: vec4f,
        @location(0) position: vec3f,
        @location(1) normal: vec3f,
        @location(2) @interpolate(flat, either) material: u32,
    }

    @vertex
    fn vertex_main(@location(0) position: vec3f, @location(1) normal: vec3f, @location(5) material: u32) -> Varyings {
        return Varyings(camera.view_projection * vec4f(position, 1.0), position, normal, material);
    }

    fn sky(direction: vec3f) -> vec3f {
        let glow = vec3f(1.8, 1.0, 0.3) * pow(0.5 + 0.5 * dot(direction, SUN), 14.0);
        return glow + mix(vec3f(0.03, 0.17, 0.6), vec3f(1.0, 0.95, 0.95), exp(-9.0 * max(direction.y, 0.0)));
    }

    @fragment
    fn fragment_main(in: Varyings) -> @location(0) vec4f {
        // Ripples in the sand are only shading.
        let ripple = sin(42.0 * in.position.x + 17.0 * in.position.z + 3.0 * sin(2.3 * in.position.z + in.position.x));
        let is_sand = f32(in.material == 0u) * smoothstep(0.85, 0.96, normalize(in.normal).y);
        let near = exp(-0.2 * distance(in.position, camera.eye));
        let normal = normalize(normalize(in.normal) + vec3f(0.12, 0.0, 0.05) * ripple * is_sand * near);
        let to_eye = normalize(camera.eye - in.position);
        let seen = SUNS_VIEW * vec4f(in.position + 0.03 * normal, 1.0);
        let unshaded = textureSampleCompareLevel(shadow_map, nearer, vec2f(0.5, -0.5) * seen.xy + 0.5, seen.z - 1e-3);
        // Shadows fade out toward the sides of their map.
        let lit = max(unshaded, smoothstep(0.9, 1.0, max(max(abs(seen.x), abs(seen.y)), abs(2.0 * seen.z - 1.0))));
        let beds = 0.5 + 0.5 * sin(9.0 * in.position.y + 2.0 * sin(in.position.x + 3.7 * in.position.y));
        let rock = mix(vec3f(0.2, 0.06, 0.03), vec3f(0.34, 0.15, 0.07), beds);
        let sand = mix(rock, vec3f(0.55, 0.29, 0.12), is_sand);
        let colour = array(sand, 0.8 * rock + 0.02, vec3f(0.01, 0.2, 0.22))[in.material];
        let glint = f32(in.material == 2u) * pow(max(dot(normal, normalize(SUN + to_eye)), 0.0), 90.0);
        let sun = lit * vec3f(4.2, 3.4, 2.5) * (colour * max(dot(normal, SUN), 0.0) + glint);
        let ambient = colour * mix(vec3f(0.45, 0.3, 0.2), vec3f(0.3, 0.45, 0.8), 0.5 + 0.5 * normal.y);
        let haze = 1.0 - exp(-pow(distance(in.position, camera.eye) / 75.0, 2.0));
        return expose(mix(sun + ambient, sky(-to_eye), haze));
    }
";

fn fractal(at: Vec2, octaves: i32) -> f32 {
    (0..octaves).map(|k| (noise(at * 2f32.powi(k) + 17.0 * k as f32).0 - 0.5) * 0.5f32.powi(k)).sum()
}

/// A basin of dunes within terraced cliffs.
fn ground(at: Vec2) -> f32 {
    let rise = (at.length() / 5.0 - 2.2 + 1.5 * fractal(0.16 * at, 4)).clamp(0.0, 2.6);
    let terraces = rise - 0.7 * (2.0 * TAU * rise).sin() / (2.0 * TAU);
    1.7 * terraces + 0.5 * fractal(0.3 * at, 3)
}

/// A lumpy ball of 168 triangles. Its seam and its poles repeat their positions, so the library joins them.
fn boulder(random: &mut impl FnMut() -> f32) -> (Vec<[f32; 3]>, Vec<[f32; 2]>, Vec<u32>) {
    let lumps = [(); 4].map(|()| 5.0 * (vec3(random(), random(), random()) - 0.5));
    let point = |&[u, v]: &[f32; 2]| {
        let (across, turn) = (if v % 1.0 == 0.0 { 0.0 } else { (PI * v).sin() }, TAU * (u % 1.0));
        let way = vec3(across * turn.cos(), (PI * v).cos(), across * turn.sin());
        (way * (1.0 + lumps.iter().map(|lump| 0.1 * (lump.dot(way) + lump.x).sin()).sum::<f32>())).to_array()
    };
    let uvs: Vec<_> = (0..13 * 9).map(|n| [(n % 13) as f32 / 12.0, (n / 13) as f32 / 8.0]).collect();
    let quads = (0..12 * 8).flat_map(|n| [0, 1, 14, 0, 14, 13].map(|corner| n + n / 12 + corner)).collect::<Vec<u32>>();
    let is_real = |(number, _): &(usize, &[u32])| if number % 2 == 0 { *number >= 24 } else { *number < 168 };
    let indices = quads.chunks(3).enumerate().filter(is_real).flat_map(|found| found.1.to_vec()).collect();
    (uvs.iter().map(point).collect(), uvs, indices)
}

/// A twisted ring of square section, which turns in on itself.
fn ring(seconds: f32) -> Vec<[f32; 3]> {
    let point = |n: u32| {
        let around = TAU * (n / 4) as f32 / 12.0;
        let (sin, cos) = (TAU * (n % 4) as f32 / 4.0 + around + seconds).sin_cos();
        let girth = 0.36 + 0.12 * (3.0 * around - seconds).sin();
        (Quat::from_rotation_z(around) * vec3(1.1 + girth * cos, 0.0, girth * sin)).to_array()
    };
    (0..48).map(point).collect()
}

fn main() -> support::Outcome {
    support::Stage::start("level", level)
}

fn level(stage: support::Stage) -> support::Outcome {
    let count = std::env::args().skip_while(|word| word != "--meshes").nth(1).unwrap_or("20".to_owned());
    let meshes = count.parse().ok().filter(|&count| count > 0).ok_or("--meshes takes a whole number from 1")?;
    let mut world = World::new(&SurfaceContext::new(&stage.device, &stage.queue), WorldConfig::default())?;

    let heights: Vec<_> =
        (0..321 * 321).map(|n| ground(vec2((n % 321) as f32, (n / 321) as f32) / 5.0 - 32.0)).collect();
    world.add(HeightField::new([321; 2], [0.2; 2], &heights))?;

    // One map of relief serves every boulder. It is mirrored, so that it meets itself at the seam and fades at the
    // poles.
    let relief = |at: Vec2| 0.3 * (PI * at.y).sin() * fractal(vec2(9.0 * (at.x - 0.5).abs(), 5.0 * at.y), 4).abs();
    let map: Vec<_> =
        (0..128 * 128).map(|n| relief((vec2((n % 128) as f32, (n / 128) as f32) + 0.5) / 128.0)).collect();
    let (mut random, mut shapes) = (support::random(4), Vec::new());
    for _ in 0..meshes {
        let (positions, uvs, indices) = boulder(&mut random);
        let mesh = TriangleMesh::new(&positions, &indices).with_uvs(&uvs).with_roundness(1.0);
        shapes.push(world.add(match shapes.first() {
            Some(&first) => mesh.with_displacement_of(first),
            None => mesh.with_displacement([128; 2], &map),
        })?);
    }
    let mut random = support::random(11);
    for &shape in shapes.iter().cycle().take(BOULDERS.max(meshes)) {
        let (at, size) = (Vec2::from_angle(TAU * random()) * (2.5 + 16.0 * random()), 0.03 / (0.05 + random()));
        let turn = Quat::from_rotation_y(TAU * random()) * Quat::from_rotation_x(random());
        let place =
            Mat4::from_scale_rotation_translation(size * vec3(1.2, 0.8, 1.0), turn, vec3(at.x, ground(at), at.y));
        world.add_instance(shape, Instance::new(place.to_cols_array_2d()).with_material(1))?;
    }

    let face = |n: u32| [n, (n + 4) % 48, (n / 4 * 4 + (n + 1) % 4 + 4) % 48, n / 4 * 4 + (n + 1) % 4];
    let (faces, ridges): (Vec<_>, Vec<_>) = (0..48).map(|n| (face(n), ([n, (n + 4) % 48], 1.5))).unzip();
    let cage = world.add(SubdivisionCage::new(&ring(0.0), &[4; 48], faces.as_flattened()).with_creases(&ridges))?;
    world.add_instance(
        cage,
        Instance::new((Mat4::from_translation(1.7 * Vec3::Y) * Mat4::from_rotation_y(-1.3)).to_cols_array_2d())
            .with_material(2),
    )?;

    let suns_view = orthographic(-17.0, 17.0, -9.0, 9.0, -19.0, 19.0) * look_at_mat4(SUN, Vec3::ZERO, Vec3::Y);
    let shadows = stage.shadow_map(SHADOW_SIDE, suns_view);
    let constants = format!("const SUN = vec3f{:?};\nconst SUNS_VIEW = {};", <(_, _, _)>::from(SUN), shadows.matrix);
    let pipelines = stage.pipelines(&(constants + SHADER), &shadows.layout, World::BUFFER_LAYOUT.split_at(2).0);
    let (camera, sun) = (world.add_view(), world.add_view());

    stage.run_for(4, move |frame| {
        world.set_points(cage, &ring(frame.seconds))?;
        let (sin, cos) = (0.05 * frame.seconds - 0.85).sin_cos();
        let seen = View::new(frame.look(vec3(9.5 * sin, 2.0, 9.5 * cos), vec3(0.0, 1.2, 0.0)), frame.size);
        // With the camera's detail, shadows fall from the very triangles that are seen.
        let lit = View::new(suns_view.to_cols_array_2d(), [SHADOW_SIDE; 2]).with_detail_of(camera);
        world.encode(&mut frame.encoder, &[(camera, seen), (sun, lit)], Detail::Error(1.0))?;

        world.buffers(sun)?.draw(&mut shadows.begin(&mut frame.encoder));
        let buffers = world.buffers(camera)?;
        frame.render(&pipelines, |pass| {
            pass.set_bind_group(1, &shadows.group, &[]);
            buffers.draw(pass);
        });
        Ok(())
    })
}
