//! The ocean in a world, against the sum of its waves. The program's tests hold its FFT and its rule.

#[allow(dead_code, reason = "shared with the library")]
#[path = "../../../../src/world/shapes/ocean/spectrum.rs"]
mod spectrum;

use glam::{DVec2, DVec3, Vec3Swizzles, vec3};
use patchwave::{Ocean, Queries, Ray, Weather};

use super::motion::moved;
use super::queries::cast_with;
use super::*;

const CENTRE: DVec2 = DVec2::new(3e5, -7e5);

#[test]
fn heights_velocities_motion_and_a_collider_are_those_of_the_sum_of_the_waves() {
    let waves = spectrum::Weather::default().waves();
    let point = |rest: DVec2, seconds: f64| {
        let shift = |wave: &spectrum::Wave| {
            let vector = DVec2::from(wave.vector);
            let (sin, cos) =
                (vector.dot(CENTRE + rest) - (9.81 * vector.length()).sqrt() * seconds + wave.phase).sin_cos();
            let sideways = -sin * vector.normalize();
            wave.amplitude * DVec3::new(sideways.x, cos, sideways.y)
        };
        (DVec3::new(rest.x, 0.0, rest.y) + waves.iter().map(shift).sum::<DVec3>()).as_vec3()
    };
    // A B-spline follows the waves only so closely.
    let slack = 0.012;
    let (mut ocean, mut world) = (Ocean::new(&CONTEXT, Weather::default()).unwrap(), world_with(Output::Buffers));
    let (sea, id, mut queries) = (world.add(&ocean).unwrap(), world.add_view(), Queries::new(&CONTEXT, 0));
    (ocean.centre, queries.origin) = (CENTRE.into(), [CENTRE.x, 0.0, CENTRE.y]);
    let [then, now] = [12.345, 12.845].map(|seconds| {
        let mut encoder = GPU.0.create_command_encoder(&Default::default());
        world.begin_frame(0.5).unwrap();
        ocean.advance_to(&mut encoder, seconds).unwrap();
        GPU.1.submit([encoder.finish()]);
        seconds
    });

    let mut random = fastrand::Rng::with_seed(1);
    let places = (0..48).map(|_| [(); 2].map(|()| 400.0 * random.f32() - 200.0));
    let mut rays: Vec<_> = places.map(|[x, z]| Ray::height_at(x, z)).chain([Ray::height_at(0.0, 0.0)]).collect();
    rays.extend((0..15).map(|k| Ray::new([3.0, 4.0, 0.0], [1.0, -0.05 - 0.05 * k as f32, 0.1 * k as f32])));
    let mut sideways = 0f32;
    for hit in cast_with(&mut world, &mut queries, &rays).into_iter().map(Option::unwrap) {
        let rest = glam::Vec2::from(hit.uv);
        let [was, is] = [then, now].map(|seconds| point(rest.into(), seconds));
        assert!(hit.shape == sea && is.distance(hit.position.into()) < slack, "{hit:?} for {is}");
        assert!(((is - was) / 0.5).distance(hit.velocity.into()) < 4.0 * slack, "{hit:?}");
        sideways = sideways.max(is.xz().distance(rest));
    }
    assert!(sideways > 0.5);

    let view = View::new(camera(vec3(5.0, 6.0, 9.0)).to_cols_array_2d(), PICTURE).with_origin(queries.origin);
    let vertices = moved(&mut world, id, view, Detail::Error(2.0));
    for (vertex, was) in vertices.iter().step_by(vertices.len() / 40) {
        assert!(was.distance(point(glam::Vec2::from(vertex.uv).into(), then)) < slack, "{vertex:?}");
    }

    let near = View::within([-3.0, -9.0, -3.0], [3.0, 9.0, 3.0]).with_origin(queries.origin);
    let collider = world.read_collider(near, 0.05).unwrap();
    let middle = |own: &[u32; 3]| {
        Vec3::from(collider.positions[own[0] as usize]).midpoint(collider.positions[own[2] as usize].into())
    };
    let middles: Vec<_> = collider.triangles.iter().step_by(collider.triangles.len() / 100).map(middle).collect();
    let hits =
        cast_with(&mut world, &mut queries, &middles.iter().map(|at| Ray::height_at(at.x, at.z)).collect::<Vec<_>>());
    assert!(middles.iter().zip(hits).all(|(at, hit)| (at.y - hit.unwrap().position[1]).abs() < 0.05));
}

#[test]
fn its_wgsl_stands_beside_a_worlds_and_bad_weather_is_refused() {
    let (mut ocean, world) = (Ocean::new(&CONTEXT, Weather::default()).unwrap(), world_with(Output::Buffers));
    let own = "@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f { return vec4f(patchwave_ocean_waves(uv).foam); }";
    let module = naga::front::wgsl::parse_str(&[&world.wgsl(1), &ocean.wgsl(2), own].concat()).unwrap();
    naga::valid::Validator::new(naga::valid::ValidationFlags::all(), Default::default()).validate(&module).unwrap();
    let mut weather = Weather::default();
    weather.wind = f64::NAN;
    assert_eq!(ocean.set_weather(weather).unwrap_err().to_string(), "wind must be from 0 to 60");
}
