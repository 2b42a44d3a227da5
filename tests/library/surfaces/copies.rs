//! Many copies of one surface.

use patchwave::Data;

use super::*;

#[test]
fn each_copy_is_the_surface_moved_and_faces_outward_even_in_a_mirror() {
    let transforms = [
        Mat4::from_translation(Vec3::X * -20.0)
            * Mat4::from_rotation_z(0.7)
            * Mat4::from_scale(Vec3::new(1.0, 1.5, 0.7)),
        Mat4::from_translation(Vec3::X * 20.0) * Mat4::from_scale(Vec3::new(1.0, -1.2, 1.0)),
    ];
    let columns = transforms.map(|transform| transform.to_cols_array_2d());
    let buffer = buffer_of(&columns, wgpu::BufferUsages::STORAGE);
    for (name, shape) in SAMPLE.shapes() {
        let alone = uniformly(&mut surface(shape), 4.0);
        let mut surface = Surface::new(&CONTEXT, shape, config(|config| config.max_copies = 3)).unwrap();
        surface.set_transforms(&columns).unwrap();
        let both = uniformly(&mut surface, 4.0);
        assert_eq!(both.indices.len(), 2 * alone.indices.len(), "{name}");
        for vertex in both.vertices.iter().step_by(7) {
            let transform = transforms[usize::from(vertex.position[0] > 0.0)];
            let position = transform.inverse().transform_point3(vertex.position.into());
            let normal = transform.transpose().transform_vector3(vertex.normal.into()).normalize();
            let is_it = |own: &patchwave::SurfaceVertex| {
                position.distance(own.position.into()) < 1e-4 && normal.distance(own.normal.into()) < 1e-3
            };
            assert!(alone.vertices.iter().any(is_it), "{name}: {vertex:?}");
        }
        // Displacement tears these patches at their creases, and what bridges a tear may face any way.
        let is_torn = name == "closed displaced patches";
        assert!(
            is_torn || triangles(&both).all(|triangle| facing(triangle).dot(triangle[0].normal.into()) > 0.0),
            "{name}"
        );

        surface.set_transforms(&[[[0.0; 4]; 4]; 0]).unwrap();
        assert!(uniformly(&mut surface, 4.0).indices.is_empty(), "{name}");
        surface.set_transforms(Data::Buffer { slice: buffer.slice(..), stride: 64 }).unwrap();
        assert!(sorted(&uniformly(&mut surface, 4.0)) == sorted(&both), "{name}");
    }
}

#[test]
fn each_copy_has_its_own_detail_and_is_culled_alone() {
    let places = [Vec3::ZERO, -6.0 * EYE, 3.0 * EYE].map(|place| Mat4::from_translation(place).to_cols_array_2d());
    let view = View::new(camera(EYE).to_cols_array_2d(), PICTURE);
    for (name, shape) in SAMPLE.shapes() {
        let mut surface = Surface::new(&CONTEXT, shape, config(|config| config.max_copies = 3)).unwrap();
        let [near, far, behind, all] = [&places[..1], &places[1..2], &places[2..], &places].map(|places| {
            surface.set_transforms(places).unwrap();
            refine(&mut surface, &view, Detail::Error(0.1)).indices.len()
        });
        assert!(far > 0 && near > 2 * far, "{name}: {near} and {far}");
        assert_eq!((behind, all), (0, near + far), "{name}");
    }
}
