//! The five kinds of surface.

mod backs;
mod bound;
mod boxes;
mod cages;
mod cameras;
mod copies;
mod cracks;
mod dense;
mod drawing;
mod errors;
mod evaluation;
#[path = "../../support/formulas.rs"]
mod formulas;
mod growth;
mod inputs;
#[path = "../../support/judge.rs"]
mod judge;
mod pieces;
mod popping;
mod subdivision;
mod thrift;
mod truth;
mod worlds;

use std::f32::consts::TAU;
use std::sync::LazyLock;

use glam::camera::rh::{proj::directx::perspective, view::look_at_mat4};
use glam::{Mat4, Vec3};
use patchwave::{
    BezierPatches, Culling, Detail, HeightField, Shape, SplineGrid, Surface, SurfaceConfig, SurfaceContext,
    SurfaceMesh, TriangleMesh, View,
};
use wgpu::util::DeviceExt;

use crate::{CONTEXT, GPU};

static SAMPLE: LazyLock<Sample> = LazyLock::new(|| Sample::new(1));

/// Neither is square, and the land's sides are not whole patches.
const LAND: [u32; 2] = [78, 36];
const LAND_SPACING: [f32; 2] = [0.04, 0.06];
const GRID: [u32; 2] = [9, 7];
const GRID_SPACING: [f32; 2] = [0.4, 0.5];

/// Data for each kind of surface, all about three units wide.
struct Sample {
    /// A torus with a seam each way.
    positions: Vec<[f32; 3]>,
    uvs: Vec<[f32; 2]>,
    indices: Vec<u32>,
    land: Vec<f32>,
    /// A torus too, whose patches run every which way.
    patches: Vec<[f32; 3]>,
    grid_heights: Vec<f32>,
    grid_points: Vec<[f32; 3]>,
    /// The first torus again, as quads and triangles, with a crease around it.
    cage: cages::Cage,
}

fn torus(u: f32, v: f32) -> [f32; 3] {
    let (round, tube) = (TAU * u.fract(), TAU * v.fract());
    let radius = 1.0 + 0.4 * tube.cos();
    [radius * round.cos(), radius * round.sin(), 0.4 * tube.sin()]
}

fn cells([columns, rows]: [u32; 2]) -> impl Iterator<Item = (f32, f32)> {
    (0..columns * rows).map(move |n| ((n % columns) as f32, (n / columns) as f32))
}

impl Sample {
    fn new(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut shake = |most: f32| most * (2.0 * random.f32() - 1.0);
        let uvs: Vec<_> = cells([9, 6]).map(|(i, j)| [i / 8.0, j / 5.0]).collect();
        let phase = shake(3.0);
        let patch = |(a, b): (f32, f32)| {
            cells([4, 4]).map(move |(i, j)| {
                let (i, j) = [(i, j), (3.0 - j, i), (3.0 - i, 3.0 - j)][(a + b) as usize % 3];
                torus((3.0 * a + i) / 12.0, (3.0 * b + j) / 9.0).map(|x| x * (1.0 + 0.05 * phase))
            })
        };
        let cell = |(i, j): (f32, f32)| {
            let [a, b, c, d] =
                [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[di, dj]| (j as u32 + dj) % 5 * 8 + (i as u32 + di) % 8);
            if i == j { vec![vec![a, b, c], vec![a, c, d]] } else { vec![vec![a, b, c, d]] }
        };
        let faces: Vec<_> = cells([8, 5]).flat_map(cell).collect();
        let ring = cells([8, 5]).map(|(i, j)| torus(i / 8.0, j / 5.0).map(|x| x * (1.2 + 0.05 * phase)));
        let mut cage = cages::Cage::new(ring.collect(), &faces.iter().map(Vec::as_slice).collect::<Vec<_>>());
        cage.creases = (0..8).map(|k| ([k, (k + 1) % 8], 1.5)).collect();
        Self {
            positions: uvs.iter().map(|&[u, v]| torus(u, v).map(|x| x * (1.0 + 0.05 * phase))).collect(),
            uvs,
            indices: cells([8, 5]).flat_map(|(i, j)| [0, 1, 10, 0, 10, 9].map(|k| (9.0 * j + i) as u32 + k)).collect(),
            land: cells(LAND).map(|(i, j)| 0.2 * (TAU * i / 39.0 + phase).sin() * (TAU * j / 36.0).cos()).collect(),
            patches: cells([4, 3]).flat_map(patch).collect(),
            grid_heights: cells(GRID).map(|_| shake(0.3)).collect(),
            grid_points: cells(GRID)
                .map(|(i, j)| [0.4 * i - 1.6 + shake(0.1), 0.5 * j - 1.5 + shake(0.1), shake(0.3)])
                .collect(),
            cage,
        }
    }

    fn mesh(&self) -> TriangleMesh<'_> {
        TriangleMesh::new(&self.positions, &self.indices).with_uvs(&self.uvs)
    }

    fn shapes(&self) -> [(&'static str, Shape<'_>); 8] {
        [
            ("closed mesh", self.mesh().into()),
            ("closed displaced mesh", self.mesh().with_displacement(LAND, &self.land).into()),
            ("closed patches", BezierPatches::new(&self.patches).into()),
            ("closed displaced patches", BezierPatches::new(&self.patches).with_displacement(LAND, &self.land).into()),
            ("land", HeightField::new(LAND, LAND_SPACING, &self.land).into()),
            ("grid of heights", SplineGrid::of_heights(GRID, GRID_SPACING, &self.grid_heights).into()),
            ("grid of points", SplineGrid::of_points(GRID, &self.grid_points).into()),
            ("closed cage", self.cage.shape().with_uvs(&self.uvs, &self.cage.indices).into()),
        ]
    }
}

fn config(change: impl FnOnce(&mut SurfaceConfig)) -> SurfaceConfig {
    let mut config = SurfaceConfig::default();
    (config.capacity, config.morph, config.displacement) = (16 << 20, false, 0.3);
    change(&mut config);
    config
}

fn surface<'a>(shape: impl Into<Shape<'a>>) -> Surface {
    Surface::new(&CONTEXT, shape, config(|_| ())).unwrap()
}

const PICTURE: [u32; 2] = [256, 192];
const EYE: Vec3 = Vec3::new(1.0, 2.5, 3.5);

fn camera(eye: Vec3) -> Mat4 {
    perspective(0.9, 4.0 / 3.0, 0.1, 100.0) * look_at_mat4(eye, Vec3::ZERO, Vec3::Y)
}

/// A view that drops nothing.
fn whole(camera: Mat4) -> View {
    let mut view = View::new(camera.to_cols_array_2d(), PICTURE);
    view.culling = Culling::Off;
    view
}

fn refine(surface: &mut Surface, view: &View, detail: Detail) -> SurfaceMesh {
    let mut encoder = GPU.0.create_command_encoder(&Default::default());
    surface.encode(&mut encoder, view, detail).unwrap();
    GPU.1.submit([encoder.finish()]);
    surface.read_mesh().unwrap()
}

/// The mesh as it is drawn, morphed heights and all.
fn refine_baked(surface: &mut Surface, view: &View, detail: Detail) -> SurfaceMesh {
    let baked = surface.bake(400_000).unwrap();
    let mut mesh = refine(surface, view, detail);
    mesh.indices = contents(&baked.indices, contents::<u32>(&baked.indirect, 1)[0] as usize);
    mesh.vertices = contents(&baked.vertices, *mesh.indices.iter().max().unwrap() as usize + 1);
    mesh
}

fn contents<T: bytemuck::Pod>(buffer: &wgpu::Buffer, count: usize) -> Vec<T> {
    let copy = buffer_of(&vec![T::zeroed(); count], wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ);
    let mut encoder = GPU.0.create_command_encoder(&Default::default());
    encoder.copy_buffer_to_buffer(buffer, 0, &copy, 0, copy.size());
    let (sender, mapped) = std::sync::mpsc::channel();
    encoder.map_buffer_on_submit(&copy, wgpu::MapMode::Read, .., move |outcome| sender.send(outcome).unwrap());
    GPU.1.submit([encoder.finish()]);
    GPU.0.poll(wgpu::PollType::wait_indefinitely()).unwrap();
    mapped.recv().unwrap().unwrap();
    bytemuck::pod_collect_to_vec(&copy.get_mapped_range(..).unwrap())
}

fn uniformly(surface: &mut Surface, level: f32) -> SurfaceMesh {
    refine(surface, &whole(camera(EYE)), Detail::Uniform(level))
}

fn triangles(mesh: &SurfaceMesh) -> impl Iterator<Item = [patchwave::SurfaceVertex; 3]> {
    mesh.indices.as_chunks().0.iter().map(|corners: &[u32; 3]| corners.map(|index| mesh.vertices[index as usize]))
}

/// Twice the area, in the way that the triangle faces.
fn facing(triangle: [patchwave::SurfaceVertex; 3]) -> Vec3 {
    let [a, b, c] = triangle.map(|corner| Vec3::from(corner.position));
    (b - a).cross(c - a)
}

/// The triangles' corners as bits, in an order that does not depend on the GPU's threads.
fn sorted(mesh: &SurfaceMesh) -> Vec<[[u32; 12]; 3]> {
    let mut all: Vec<_> = triangles(mesh).map(bytemuck::cast).collect();
    all.sort_unstable();
    all
}

fn buffer_of<T: bytemuck::Pod>(items: &[T], usage: wgpu::BufferUsages) -> wgpu::Buffer {
    GPU.0.create_buffer_init(&wgpu::util::BufferInitDescriptor {
        label: None,
        contents: bytemuck::cast_slice(items),
        usage,
    })
}

fn describe(
    size: [u32; 2],
    format: wgpu::TextureFormat,
    usage: wgpu::TextureUsages,
) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: size[0], height: size[1], depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
    }
}

fn texture_of<T: bytemuck::Pod>(texels: &[T], size: [u32; 2], format: wgpu::TextureFormat) -> wgpu::TextureView {
    let descriptor = describe(size, format, wgpu::TextureUsages::TEXTURE_BINDING);
    let texture = GPU.0.create_texture_with_data(&GPU.1, &descriptor, Default::default(), bytemuck::cast_slice(texels));
    texture.create_view(&Default::default())
}
