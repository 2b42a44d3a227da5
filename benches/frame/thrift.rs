//! The triangles that each kind of shape takes by error, over those that it needs.

use std::f32::consts::{PI, TAU};
use std::time::Instant;

use glam::camera::rh::{proj::directx::perspective, view::look_at_mat4};
use glam::{DVec2, DVec3, Mat4, Quat, Vec2, Vec3, vec2, vec3};
use patchwave::{
    BezierPatches, Detail, HeightField, Shape, SplineGrid, SubdivisionCage, SurfaceContext, SurfaceMesh, TriangleMesh,
    View, World, WorldConfig,
};

use crate::formulas::{bezier, bilinear, pn_triangle, spline, wide};
use crate::judge::Judge;
use crate::{geometric_mean, median, table};

pub const SIZE: [u32; 2] = [1280, 720];
const SQUARE: [[f32; 2]; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];

fn cells(columns: u32, rows: u32) -> impl Iterator<Item = Vec2> {
    (0..columns * rows).map(move |n| vec2((n % columns) as f32, (n / columns) as f32))
}

/// Octaves of smooth noise that repeats, each half as high as the last, from `cells` a side down to a few texels.
fn fractal(side: u32, coarsest: u32, height: f32) -> Vec<f32> {
    let (mut map, mut random) = (vec![0.0; (side * side) as usize], fastrand::Rng::with_seed(7));
    for count in std::iter::successors(Some(coarsest), |count| Some(2 * count)).take_while(|count| 4 * count <= side) {
        let values: Vec<_> =
            (0..count * count).map(|_| (random.f32() - 0.5) * height * coarsest as f32 / count as f32).collect();
        for (sample, at) in map.iter_mut().zip(cells(side, side)) {
            let at = (at * count as f32 / side as f32).as_dvec2();
            let t = at - at.floor();
            *sample += bilinear([count; 2], &values, at.floor() + t * t * (3.0 - 2.0 * t)) as f32;
        }
    }
    map
}

fn camera(eye: Vec3, target: Vec3, up: Vec3) -> Mat4 {
    perspective(0.8, 16.0 / 9.0, 0.02 * eye.distance(target), 200.0) * look_at_mat4(eye, target, up)
}

/// The unit square, under a map of 512 × 512.
pub struct Wall {
    pub name: &'static str,
    pub map: Vec<f32>,
}

impl Wall {
    pub const EYE: Vec3 = vec3(1.1, 0.7, 1.2);

    pub fn both() -> [Self; 2] {
        let bumps = cells(512, 512).map(|at| 0.02 * (TAU * at.x / 64.0).sin() * (TAU * at.y / 64.0).sin()).collect();
        [("a wall with smooth bumps", bumps), ("a wall of fractal rock", fractal(512, 4, 0.07))]
            .map(|(name, map)| Self { name, map })
    }

    pub fn camera() -> Mat4 {
        camera(Self::EYE, vec3(0.5, 0.5, 0.0), Vec3::Y)
    }

    pub fn shape(&self) -> Shape<'_> {
        const CORNERS: [[f32; 3]; 4] = [[0.0; 3], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
        TriangleMesh::new(&CORNERS, &[0, 1, 2, 0, 2, 3]).with_uvs(&SQUARE).with_displacement([512; 2], &self.map).into()
    }

    pub fn at(&self, uv: DVec2) -> DVec3 {
        uv.extend(bilinear([512; 2], &self.map, 512.0 * uv - 0.5))
    }
}

struct Bench {
    device: wgpu::Device,
    queue: wgpu::Queue,
    context: SurfaceContext,
}

impl Bench {
    fn world(&self) -> World {
        World::new(&self.context, WorldConfig::default()).unwrap()
    }

    /// The mesh, and the milliseconds of an encode.
    fn refine(&self, world: &mut World, view: View, allowed: f32) -> (SurfaceMesh, f64) {
        let id = world.add_view();
        let encode = |_| {
            let (started, mut encoder) = (Instant::now(), self.device.create_command_encoder(&Default::default()));
            world.encode(&mut encoder, &[(id, view)], Detail::Error(allowed)).unwrap();
            self.queue.submit([encoder.finish()]);
            self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
            1e3 * started.elapsed().as_secs_f64()
        };
        let (time, counted) = (median((0..5).map(encode)), world.read_statistics(id).unwrap());
        if counted.scale < 1.0 || counted.at_split_limit {
            println!("The next frame met a limit: {counted:?}");
        }
        (world.read_mesh(id).unwrap(), time)
    }

    /// Prints a row, and returns its ratio. A `is_triangle` shape covers half the unit square of texture coordinates.
    fn case(
        &self,
        name: &str,
        shape: Shape,
        (camera, allowed): (Mat4, f32),
        is_triangle: bool,
        truth: &dyn Fn(DVec2) -> DVec3,
    ) -> f64 {
        let mut world = self.world();
        world.add(shape).unwrap();
        let (mesh, time) = self.refine(&mut world, View::new(camera.to_cols_array_2d(), SIZE), allowed);
        let judge = Judge { camera: camera.as_dmat4(), size: SIZE.map(f64::from).into(), truth };
        let error = |corners: &[u32; 3]| {
            let corners = corners.map(|index| mesh.vertices[index as usize]);
            judge.error(
                corners.map(|corner| corner.uv.map(f64::from).into()),
                corners.map(|corner| wide(corner.position)),
            )
        };
        let worst = mesh.indices.as_chunks().0.iter().filter_map(error).fold(0.0, f64::max);
        let needed = match is_triangle {
            true => judge.count([DVec2::X, DVec2::Y, DVec2::ZERO], allowed.into()),
            false => judge.count_square(allowed.into()),
        };
        let (drawn, ratio) = (mesh.indices.len() / 3, (mesh.indices.len() / 3) as f64 / needed as f64);
        println!("| {name} | {allowed} | {worst:.2} | {drawn} | {needed} | {ratio:.1} | {time:.0} |");
        ratio
    }

    fn patches_and_walls(&self) -> [f64; 4] {
        let mut random = fastrand::Rng::with_seed(1);
        let net: Vec<_> = cells(4, 4).map(|at| (at / 3.0).extend(0.8 * (random.f32() - 0.5)).to_array()).collect();
        let (patch, truth) = (BezierPatches::new(&net).into(), |uv| bezier(&net, uv));
        let spot = truth(DVec2::new(0.45, 0.4)).as_vec3();
        let [whole, close] = [(vec3(0.5, -0.6, 0.9), vec3(0.5, 0.45, 0.0)), (spot + vec3(0.02, -0.1, 0.06), spot)];
        let [whole, close] = [("a Bézier patch", whole), ("the same from close by", close)]
            .map(|(name, (eye, target))| self.case(name, patch, (camera(eye, target, Vec3::Z), 0.25), false, &truth));

        let [bumps, rock] = Wall::both()
            .map(|wall| self.case(wall.name, wall.shape(), (Wall::camera(), 1.0), false, &|uv| wall.at(uv)));
        [whole, close, bumps, rock]
    }

    fn other_kinds(&self) {
        let axes = [DVec3::X, DVec3::Y, DVec3::Z];
        let corners = axes.map(|axis| axis.as_vec3().to_array());
        let dome = TriangleMesh::new(&corners, &[0, 1, 2]).with_normals(&corners).with_uvs(&[
            [1.0, 0.0],
            [0.0, 1.0],
            [0.0; 2],
        ]);
        let seen = (camera(vec3(2.0, 0.6, 1.2), Vec3::splat(0.5), Vec3::Y), 0.25);
        self.case("a curved triangle", dome.with_roundness(1.0).into(), seen, true, &|uv| {
            pn_triangle(axes, axes, [uv.x, uv.y, 1.0 - uv.x - uv.y])
        });

        let mut random = fastrand::Rng::with_seed(2);
        let net: Vec<_> = cells(9, 9).map(|at| (at / 8.0).extend(0.15 * (random.f32() - 0.5)).to_array()).collect();
        let seen = (camera(vec3(0.5, -0.6, 0.9), vec3(0.5, 0.45, 0.0), Vec3::Z), 0.25);
        self.case("a spline grid", SplineGrid::of_points([9; 2], &net).into(), seen, false, &|uv| {
            spline([9; 2], &net, uv)
        });

        // With sharp corners, a grid's limit surface is the cubic B-spline of its points, continued in straight lines.
        let indices: Vec<u32> = (0..64).flat_map(|n| [0, 1, 10, 9].map(|corner| n + n / 8 + corner)).collect();
        let uvs: Vec<_> = cells(9, 9).map(|at| (at / 8.0).to_array()).collect();
        let curve = |t: f64, point: &dyn Fn(usize) -> DVec3| -> DVec3 {
            let continued = |k: i32| 2.0 * point(k.clamp(0, 8) as usize) - point((2 * k.clamp(0, 8) - k) as usize);
            let near = (8.0 * t) as i32 - 1..=((8.0 * t) as i32 + 2).min(9);
            near.map(|k| continued(k) * crate::truth::cox_de_boor(3, 8.0 * t - f64::from(k) + 2.0)).sum()
        };
        let cage = SubdivisionCage::new(&net, &[4; 64], &indices).with_uvs(&uvs, &indices);
        self.case("a cage", cage.into(), seen, false, &|uv| curve(uv.y, &|j| curve(uv.x, &|i| wide(net[9 * j + i]))));

        let land = fractal(513, 4, 0.15);
        let seen = (camera(vec3(0.0, 0.25, 0.7), Vec3::ZERO, Vec3::Y), 1.0);
        self.case("terrain", HeightField::new([513; 2], [1.0 / 512.0; 2], &land).into(), seen, false, &|uv| {
            DVec3::new(uv.x - 0.5, bilinear([513; 2], &land, 512.0 * uv), uv.y - 0.5)
        });
    }

    /// Balls of 168 triangles, with a seam and two poles, under a rough map.
    fn rocks(&self) {
        let uvs: Vec<_> = cells(13, 9).map(|at| (at / vec2(12.0, 8.0)).to_array()).collect();
        let point = |&[u, v]: &[f32; 2]| {
            let around = Vec2::from_angle(TAU * u.fract()) * if v.fract() == 0.0 { 0.0 } else { (PI * v).sin() };
            [around.x, (PI * v).cos(), around.y]
        };
        let halves = (0..96).flat_map(|n| [[0, 1, 14], [0, 14, 13]].map(|half| half.map(|corner| n + n / 12 + corner)));
        let triangles: Vec<[u32; 3]> = halves
            .enumerate()
            .filter(|(k, _)| if k % 2 == 0 { *k >= 24 } else { *k < 168 })
            .map(|half| half.1)
            .collect();
        let (positions, map): (Vec<_>, _) = (uvs.iter().map(point).collect(), fractal(256, 8, 0.25));
        let rock = TriangleMesh::new(&positions, triangles.as_flattened()).with_uvs(&uvs).with_roundness(1.0);
        let mut random = fastrand::Rng::with_seed(3);
        let mut place = |_| {
            let (at, size) =
                (vec3(60.0 * (random.f32() - 0.5), 0.0, -6.0 - 60.0 * random.f32()), 0.2 + 0.5 * random.f32());
            Mat4::from_scale_rotation_translation(Vec3::splat(size), Quat::from_rotation_y(TAU * random.f32()), at)
        };
        let field: Vec<_> = (0..300).map(&mut place).collect();
        let far = [Mat4::from_translation(vec3(0.0, 0.0, -35.5))];
        table(&["at 640 × 360 and 0.5 px", "triangles", "encode ms"]);
        for (name, places) in [("300 rocks", &field[..]), ("a rock that is 24 pixels wide", &far)] {
            let mut world = self.world();
            let id = world.add(rock.with_displacement([256; 2], &map)).unwrap();
            world.set_transforms(id, &places.iter().map(Mat4::to_cols_array_2d).collect::<Vec<_>>()).unwrap();
            let view = View::new(camera(4.0 * Vec3::Y, -20.0 * Vec3::Z, Vec3::Y).to_cols_array_2d(), [640, 360]);
            let (mesh, time) = self.refine(&mut world, view, 0.5);
            println!("| {name} | {} | {time:.0} |", mesh.indices.len() / 3);
        }
    }
}

pub fn run() {
    let (device, queue) = crate::open_device();
    let bench = Bench { context: SurfaceContext::new(&device, &queue), device, queue };
    table(&["shape", "allowed px", "true px", "drawn", "needed", "ratio", "encode ms"]);
    let ratios = bench.patches_and_walls();
    println!("| their geometric mean | | | | | **{:.1}** | |", geometric_mean(&ratios));
    bench.other_kinds();
    println!();
    bench.rocks();
}
