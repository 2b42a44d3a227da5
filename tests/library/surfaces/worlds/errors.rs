//! A mistake is one of our errors, and changes nothing.

use patchwave::Error;

use super::super::drawing::{assert_alike, picture, picture_with};
use super::*;

#[test]
fn what_is_unknown_or_unready_is_named() {
    let [mut world, mut other] = [(); 2].map(|()| world_with(Output::Patterns));
    let (shape, id) = (world.add(SAMPLE.mesh()).unwrap(), world.add_view());
    let (foreign, foreign_view) = (other.add(SAMPLE.mesh()).unwrap(), other.add_view());
    let unknown =
        |result: Result<(), Error>, named| assert!(matches!(result, Err(Error::Unknown { what }) if what == named));
    let mut encoder = GPU.0.create_command_encoder(&Default::default());

    unknown(world.set_points(foreign, &SAMPLE.positions), "shape");
    unknown(world.add(SAMPLE.mesh().with_displacement_of(foreign)).map(drop), "shape");
    unknown(world.remove_instance(shape, 1), "instance");
    unknown(world.encode(&mut encoder, &[(foreign_view, from(EYE))], Detail::Error(1.0)), "view");
    assert!(
        matches!(world.read_mesh(id), Err(Error::NotEncoded)) && matches!(world.bind_group(id), Err(Error::NotEncoded))
    );
    let nothing = "@vertex fn vertex_main() -> Varyings { return Varyings(); }";
    picture_with(nothing, &[], (&[], 1), |pass| assert!(matches!(world.draw(pass, id, 1), Err(Error::NotEncoded))));
    let lender = world.add_view();
    let borrowing = world.encode(&mut encoder, &[(id, from(EYE).with_detail_of(lender))], Detail::Error(1.0));
    assert!(matches!(borrowing, Err(Error::NotEncoded)));
    let twice = world.encode(&mut encoder, &[(id, from(EYE)); 2], Detail::Error(1.0));
    assert!(matches!(twice, Err(Error::Unusable { what: "views", .. })));
    assert!(matches!(world.set_instances(shape, &[Instance::new([[f32::NAN; 4]; 4])]), Err(Error::NotFinite { .. })));
    assert!(matches!(world.set_roundness(shape, 1.0), Err(Error::Unusable { what: "roundness", .. })));
    assert!(matches!(world.wgsl_named(1, "a b"), Err(Error::Unusable { what: "name", .. })));

    // It is still the one flat mesh at the origin.
    assert_eq!(mesh_of(&mut world, id, from(EYE), Detail::Error(0.01)).indices.len(), SAMPLE.indices.len());
    assert!(matches!(world.buffers(id), Err(Error::Unusable { what: "output", .. })));
    picture_with(nothing, &[], (&[], 1), |pass| assert!(world.draw(pass, id, 99).is_err()));
    world.remove(shape).unwrap();
    unknown(world.remove(shape), "shape");
}

#[test]
fn a_surface_has_its_values_before_its_first_encode() {
    let grid = "@vertex fn vertex_main(@builtin(vertex_index) k: u32) -> Varyings {
        let corner = array(vec2u(0, 0), vec2u(0, 1), vec2u(1, 0))[k % 3u];
        let v = patchwave_vertex_over(vec2f(vec2u(k / 3u % 16u, k / 48u) + corner) / 16.0, 0u);
        return paint(v.position, v.normal, v.uv, v.tangent);
    }";
    for (name, shape) in SAMPLE.shapes().into_iter().filter(|shape| ["land", "grid of heights"].contains(&shape.0)) {
        let mut surface = surface(shape);
        let [before, after] = [(); 2].map(|()| {
            let drawn = picture(grid, &[], (&surface, 1), |pass| {
                pass.set_bind_group(1, surface.bind_group(), &[]);
                pass.draw(0..768, 0..1);
            });
            uniformly(&mut surface, 2.0);
            drawn
        });
        assert_alike(name, &after, &before);
    }
}
