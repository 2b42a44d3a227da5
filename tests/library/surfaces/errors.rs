//! Bad data is a typed error that says which item, and changes nothing.

use patchwave::{Data, Error};

use super::*;

fn refusal<'a>(shape: impl Into<Shape<'a>>) -> Error {
    Surface::new(&CONTEXT, shape, config(|_| ())).unwrap_err()
}

#[test]
fn a_bad_shape_is_refused_by_its_item() {
    let Sample { positions, indices, land, patches, .. } = &*SAMPLE;
    let mut stray = indices.clone();
    stray[7] = 54;
    let error = refusal(TriangleMesh::new(positions, &stray));
    assert_eq!(error, Error::IndexOutOfRange { item: 7, index: 54, vertices: 54 });
    assert_eq!(error.to_string(), "indices: item 7, in triangle 2, is 54, but there are only 54 vertices");

    let (mut points, mut heights) = (positions.clone(), land.clone());
    (points[5][2], heights[100]) = (f32::NAN, f32::INFINITY);
    assert_eq!(refusal(TriangleMesh::new(&points, indices)), Error::NotFinite { what: "positions", item: 5 });
    assert_eq!(refusal(SAMPLE.mesh().with_normals(&points)), Error::NotFinite { what: "normals", item: 5 });
    assert!(matches!(refusal(BezierPatches::new(&points[..16])), Error::NotFinite { item: 5, .. }));
    assert!(matches!(refusal(SplineGrid::of_points([9, 6], &points)), Error::NotFinite { item: 5, .. }));
    assert!(matches!(refusal(HeightField::new(LAND, [1.0; 2], &heights)), Error::NotFinite { item: 100, .. }));
    assert!(matches!(refusal(SAMPLE.mesh().with_displacement(LAND, &heights)), Error::NotFinite { item: 100, .. }));

    assert_eq!(refusal(TriangleMesh::new(positions, &[])), Error::Empty { what: "indices" });
    assert!(matches!(refusal(BezierPatches::new(&patches[..0])), Error::Empty { .. }));
    assert!(matches!(refusal(BezierPatches::new(&patches[..17])), Error::WrongCount { found: 17, expected: 32, .. }));
    assert!(matches!(refusal(HeightField::new([9, 9], [1.0; 2], land)), Error::WrongCount { expected: 81, .. }));
    assert!(matches!(refusal(HeightField::new(LAND, [1.0, 0.0], land)), Error::Unusable { what: "spacing", .. }));
    assert!(matches!(refusal(SplineGrid::of_points([3, 18], positions)), Error::GridSize { least: 4, .. }));
    for size in [[8193, 2], [u32::MAX; 2]] {
        assert!(matches!(refusal(HeightField::new(size, [1.0; 2], land)), Error::GridSize { most: 8192, .. }));
        assert!(matches!(refusal(SAMPLE.mesh().with_displacement(size, land)), Error::GridSize { most: 8192, .. }));
    }
    let crowd = config(|config| config.max_copies = u32::MAX);
    assert!(matches!(Surface::new(&CONTEXT, SAMPLE.mesh(), crowd), Err(Error::TooManyPatches { .. })));
}

#[test]
fn a_refused_change_leaves_the_surface_as_it_was() {
    let (storage, vertex) = (wgpu::BufferUsages::STORAGE, wgpu::BufferUsages::VERTEX);
    let (short, unusable) = (buffer_of(&[0.0f32; 6], storage), buffer_of(&[0.0f32; 9000], vertex));
    let integers = texture_of(&SAMPLE.land, LAND, wgpu::TextureFormat::R32Uint);
    let moved = Mat4::from_translation(Vec3::X);
    for (name, shape) in SAMPLE.shapes() {
        let mut surface = surface(shape);
        let before = sorted(&uniformly(&mut surface, 2.0));
        for (buffer, stride) in [(&short, 12), (&short, 0), (&short, 13), (&unusable, 12)] {
            assert!(surface.set_points(Data::Buffer { slice: buffer.slice(..), stride }).is_err(), "{name}");
            assert!(surface.set_normals(Data::Buffer { slice: buffer.slice(..), stride }).is_err(), "{name}");
            assert!(surface.set_heights(Data::Buffer { slice: buffer.slice(..), stride }).is_err(), "{name}");
        }
        assert!(surface.set_heights(&integers).is_err(), "{name}");
        assert_eq!(
            surface.set_transforms(&[moved.to_cols_array_2d(); 2]),
            Err(Error::TooManyCopies { copies: 2, limit: 1 })
        );
        assert_eq!(surface.set_transforms(&[moved.transpose().to_cols_array_2d()]), Err(Error::NotAffine { copy: 0 }));
        assert!(surface.reconfigure(config(|config| config.roundness = f32::NAN)).is_err());
        assert!(surface.bake(0).is_err());
        let mut encoder = GPU.0.create_command_encoder(&Default::default());
        for (camera, detail) in [(Mat4::NAN, 1.0), (Mat4::ZERO, 1.0), (camera(EYE), 0.0), (camera(EYE), f32::NAN)] {
            assert!(surface.encode(&mut encoder, &whole(camera), Detail::Error(detail)).is_err(), "{name}");
        }
        GPU.1.submit([encoder.finish()]);
        assert!(sorted(&uniformly(&mut surface, 2.0)) == before, "{name}");
    }
}

#[test]
fn on_a_lost_device_nothing_panics_and_reading_back_is_an_error() {
    let (device, queue) = crate::open_device();
    let context = SurfaceContext::new(&device, &queue);
    device.destroy();
    for (name, shape) in SAMPLE.shapes() {
        let outcome = Surface::new(&context, shape, config(|_| ())).and_then(|mut surface| {
            surface.bake(1000)?;
            surface.encode(
                &mut device.create_command_encoder(&Default::default()),
                &whole(camera(EYE)),
                Detail::Error(1.0),
            )?;
            surface.read_mesh()
        });
        assert!(matches!(outcome, Err(Error::Readback(_))), "{name}: {outcome:?}");
    }
}
