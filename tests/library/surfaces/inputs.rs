//! Data that changes, and data that is on the GPU already.

use patchwave::Data;
use wgpu::{BufferUsages, TextureFormat};

use super::*;

fn refined(surface: &mut Surface) -> Vec<[[u32; 12]; 3]> {
    sorted(&refine(surface, &whole(camera(EYE)), Detail::Error(0.5)))
}

/// The items with other numbers around them, as in a user's own vertices, and their stride.
fn interleaved<T: bytemuck::Pod>(items: &[T]) -> (wgpu::Buffer, u32) {
    let spread =
        items.iter().flat_map(|item| [bytemuck::cast_slice(std::slice::from_ref(item)), &[f32::NAN; 2]].concat());
    (
        buffer_of(&[f32::NAN; 3].into_iter().chain(spread).collect::<Vec<_>>(), BufferUsages::STORAGE),
        size_of::<T>() as u32 + 8,
    )
}

#[test]
fn new_data_from_a_slice_a_buffer_or_a_texture_gives_what_a_new_surface_would() {
    let next = Sample::new(2);
    for ((name, old), (_, new)) in SAMPLE.shapes().into_iter().zip(next.shapes()) {
        let (points, heights, size): (&[_], &[_], _) = match name {
            "closed mesh" => (&next.positions, &[], [9, 6]),
            "closed displaced mesh" => (&next.positions, &next.land, [9, 6]),
            "closed patches" => (&next.patches, &[], [16, 12]),
            "closed displaced patches" => (&next.patches, &next.land, [16, 12]),
            "closed cage" => (&next.cage.positions, &[], [8, 5]),
            "land" => (&[], &next.land, LAND),
            "grid of heights" => (&[], &next.grid_heights, GRID),
            _ => (&next.grid_points, &[], GRID),
        };
        let expected = refined(&mut surface(new));
        for source in 0..3 {
            let mut surface = surface(old);
            assert!(refined(&mut surface) != expected, "{name}");
            if !points.is_empty() {
                let (buffer, stride) = interleaved(points);
                let texels: Vec<_> = points.iter().map(|&[x, y, z]| [x, y, z, 9.0]).collect();
                let texture = texture_of(&texels, size, TextureFormat::Rgba32Float);
                let sources =
                    [Data::Slice(points), Data::Buffer { slice: buffer.slice(12..), stride }, Data::Texture(&texture)];
                surface.set_points(sources[source]).unwrap();
            }
            if !heights.is_empty() {
                let (buffer, stride) = interleaved(heights);
                let texture =
                    texture_of(heights, if heights.len() > 100 { LAND } else { GRID }, TextureFormat::R32Float);
                let sources =
                    [Data::Slice(heights), Data::Buffer { slice: buffer.slice(12..), stride }, Data::Texture(&texture)];
                surface.set_heights(sources[source]).unwrap();
            }
            assert!(refined(&mut surface) == expected, "{name}, from source {source}");
        }
    }
}

#[test]
fn new_normals_bend_a_mesh_as_they_would_a_new_one() {
    let normals: Vec<_> =
        SAMPLE.uvs.iter().map(|&[u, v]| (Vec3::from(torus(u, v)) * Vec3::new(1.0, 1.0, 3.0)).into()).collect();
    let expected = uniformly(&mut surface(SAMPLE.mesh().with_normals(&normals)), 4.0);
    let mut surface = surface(SAMPLE.mesh());
    let before = uniformly(&mut surface, 4.0);
    let (buffer, stride) = interleaved(&normals);
    surface.set_normals(Data::Buffer { slice: buffer.slice(12..), stride }).unwrap();
    let strays = |mesh: &SurfaceMesh| {
        let is_expected = |at: Vec3| expected.vertices.iter().any(|vertex| at.distance(vertex.position.into()) < 1e-5);
        mesh.vertices.iter().filter(|vertex| !is_expected(vertex.position.into())).count()
    };
    assert!(strays(&before) > 500);
    assert_eq!(strays(&uniformly(&mut surface, 4.0)), 0);
}

#[test]
fn an_encoder_that_is_never_submitted_loses_nothing() {
    for (name, shape) in SAMPLE.shapes() {
        let mut skipped = surface(shape);
        skipped
            .encode(&mut GPU.0.create_command_encoder(&Default::default()), &whole(camera(EYE)), Detail::Error(0.5))
            .unwrap();
        assert!(refined(&mut skipped) == refined(&mut surface(shape)), "{name}");
    }
}

#[test]
fn a_surface_can_move_between_threads_and_be_shared() {
    let mut surface = std::thread::spawn(|| surface(SAMPLE.mesh())).join().unwrap();
    let mesh = uniformly(&mut surface, 2.0);
    let again =
        std::thread::scope(|scope| scope.spawn(|| pollster::block_on(surface.read_mesh_async())).join().unwrap());
    assert_eq!(again, Ok(mesh));
}
