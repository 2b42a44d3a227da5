//! A view's origin: a thousand kilometres out, all is as precise as at zero.

use glam::{DVec2, DVec3, dvec2, dvec3};
use patchwave::{Tile, TileId, TileLoader, TiledField};

use super::tiled::{SPACING, looking, wait, worst_error};
use super::*;

const FAR: DVec3 = dvec3(1_000_000.123, 4321.987, -700_000.456);

#[test]
fn every_kind_is_the_same_far_out_and_a_shadow_may_have_another_origin() {
    let mut world = world_with(Output::Buffers);
    let (placed, [id, sun]) = (populate(&mut world), [(); 2].map(|()| world.add_view()));
    let near = mesh_of(&mut world, id, from(EYE), Detail::Uniform(3.0));
    for (shape, instances) in placed {
        world.set_instances(shape, &instances.map(|own| own.with_translation(FAR.into()))).unwrap();
    }
    let far = mesh_of(&mut world, id, from(EYE).with_origin(FAR.into()), Detail::Uniform(3.0));
    let apart =
        near.vertices.iter().zip(&far.vertices).map(|(a, b)| Vec3::from(a.position).distance(b.position.into()));
    assert!(near.indices == far.indices && apart.fold(0.0, f32::max) < 1e-5);

    let own = mesh_of(&mut world, id, from(EYE).with_origin(FAR.into()), Detail::Error(1.0)).indices.len();
    let lit = from(Vec3::splat(900.0)).with_origin((FAR + 40.0).into()).with_detail_of(id);
    let borrowed = mesh_of(&mut world, sun, lit, Detail::Error(1.0)).indices.len();
    assert!(borrowed.abs_diff(own) < own / 10, "{borrowed} and {own}");
}

#[test]
fn a_centimetre_above_the_ground_at_the_far_corner_of_a_million_samples_nothing_jitters() {
    const SIZE: [u32; 2] = [1_000_001; 2];
    // Waves whose second derivatives, in samples, are at most 2e-5 each way.
    let sample = |at: DVec2| f64::from((4000.0 + 200.0 * (3e-4 * at.x).sin() * (2e-4 * at.y).cos()) as f32);
    let load = move |id: TileId| {
        let at = |k: usize| DVec2::from(id.sample([k % Tile::SAMPLES, k / Tile::SAMPLES], SIZE).map(f64::from));
        let gap = if id.level == 0 { 0.0 } else { (5e-6 * 4f32.powi(id.level as i32) + 1e-3).min(400.0) };
        Tile::new((0..Tile::SAMPLES.pow(2)).map(|k| sample(at(k)) as f32).collect(), gap)
    };
    let truth = |place: DVec2| {
        let at = place / SPACING + 500_000.0;
        let row = |y: f64| {
            sample(at.floor() + dvec2(0.0, y)) * (1.0 - at.x.fract())
                + sample(at.floor() + dvec2(1.0, y)) * at.x.fract()
        };
        row(0.0) * (1.0 - at.y.fract()) + row(1.0) * at.y.fract()
    };
    let mut world = world_with(Output::Buffers);
    let field = world.add(TiledField::new(SIZE, [SPACING as f32; 2], &TileLoader::spawn(2, load).unwrap())).unwrap();
    let id = world.add_view();
    for step in 0..4 {
        let at = dvec2(987_654.321, -912_345.678) + 0.0007 * f64::from(step);
        let eye = dvec3(at.x, truth(at) + 0.01, at.y);
        let view = looking(eye, eye + dvec3(-1.0, -0.3, 0.4));
        assert_eq!(wait(&mut world, field, (id, view), Detail::Error(1.0)).error, 0.0);
        let error = worst_error(&mesh_of(&mut world, id, view, Detail::Error(1.0)), &view, truth);
        assert!(error > 0.0 && error < 1.0, "step {step}: {error} px");
    }
}
