//! A shape in the user's own WGSL.

use patchwave::{CustomShape, Domain, Error};

use super::*;

/// A unit ball, from the faces of a cube or of an octahedron.
pub const BALL: &str = "
    fn on_cube(face: u32, place: vec2f) -> vec3f {
        let side = 1.0 - 2.0 * f32(face % 2u);
        let p = side * vec3f(2.0 * select(place, place.yx, side < 0.0) - 1.0, 1.0);
        return select(select(p, p.zxy, face >= 2u), p.yzx, face >= 4u);
    }
    fn on_octahedron(face: u32, place: vec2f) -> vec3f {
        let signs = 1.0 - 2.0 * vec3f(vec3u(face, face / 2u, face / 4u) % 2u);
        return signs * vec3f(select(place, place.yx, signs.x * signs.y * signs.z < 0.0), 1.0 - place.x - place.y);
    }
    fn patchwave_shape_point(face: u32, place: vec2f) -> PatchwaveShapePoint {
        let way = normalize(SOLID(face, place));
        return PatchwaveShapePoint(way, way, place);
    }
    fn patchwave_shape_error(middle: vec3f, radius: f32, width: f32) -> f32 {
        return width * width / 8.0;
    }";
pub const BOUNDS: [[f32; 3]; 2] = [[-1.0; 3], [1.0; 3]];

#[test]
fn balls_among_other_shapes_are_closed_and_within_the_error() {
    let mut world = world_with(Output::Buffers);
    let (_, id) = (world.add(kinds()[0].1).unwrap(), world.add_view());
    let middles = [Vec3::ZERO, Vec3::new(-2.5, 0.0, 0.0)];
    for (material, (domain, faces, solid)) in
        (1..).zip([(Domain::Quad, 6, "on_cube"), (Domain::Tri, 8, "on_octahedron")])
    {
        let ball = world.add(CustomShape::new(domain, faces, BOUNDS, &BALL.replace("SOLID", solid))).unwrap();
        let place = Mat4::from_translation(middles[material as usize - 1]).to_cols_array_2d();
        world.set_instances(ball, &[Instance::new(place).with_material(material)]).unwrap();
    }
    for (eye, allowed) in [(EYE, 0.5), (0.3 * EYE, 0.1), (Vec3::new(-3.6, 0.4, 0.3), 0.02)] {
        let mesh = mesh_of(&mut world, id, from(eye), Detail::Error(allowed));
        let mut worst = 0.0f64;
        for (material, middle) in (1..).zip(middles.map(|middle| middle.as_dvec3())) {
            let ball = part(&mesh, material);
            assert_watertight("closed ball", &ball);
            assert!(triangles(&ball).all(|triangle| facing(triangle).dot(triangle[0].normal.into()) >= 0.0));
            let pixel = |at: glam::DVec3| camera(eye).as_dmat4().project_point3(at);
            for corners in triangles(&ball).map(|triangle| triangle.map(|corner| formulas::wide(corner.position))) {
                for at in [
                    corners.iter().sum::<glam::DVec3>() / 3.0,
                    corners[0].midpoint(corners[1]),
                    corners[1].midpoint(corners[2]),
                ] {
                    let (drawn, right) = (pixel(at), pixel(middle + (at - middle).normalize()));
                    if drawn.abs().max_element() < 1.0 {
                        worst = worst.max(((drawn - right).truncate() * glam::dvec2(128.0, 96.0)).length());
                    }
                }
            }
        }
        assert!((0.1..=1.0).contains(&(worst / f64::from(allowed))), "{worst} of {allowed} pixels");
    }
}

#[test]
fn a_mistake_in_its_wgsl_is_our_error_with_the_users_line() {
    let mut world = world_with(Output::Buffers);
    let refusal = world.add(CustomShape::new(Domain::Quad, 6, BOUNDS, BALL));
    assert!(
        matches!(&refusal, Err(Error::InvalidRule(why)) if why.contains("SOLID") && why.contains(":12:")),
        "{refusal:?}"
    );
    assert_eq!(world.patch_count(), 0);
}
