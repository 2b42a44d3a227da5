//! Boats that ride the ocean's waves, by asking how high the water is.
//!
//! `cargo run --release --example boats` opens a window; add `-- --png` for a picture.

mod support;

use glam::{Mat4, Vec2, Vec3, vec2, vec3};
use patchwave::{BezierPatches, Detail, Instance, Ocean, Queries, Ray, SurfaceContext, View, Weather, World};

/// Where each boat is moored, and its heading.
const MOORINGS: [(Vec2, f32); 5] = [
    (vec2(-2.5, 2.0), 0.5),
    (vec2(6.0, -6.0), 0.9),
    (vec2(-12.0, -15.0), 0.2),
    (vec2(3.0, -30.0), 2.6),
    (vec2(24.0, -38.0), 0.6),
];
/// Where a boat feels the water: bow, stern, starboard and port.
const PROBES: [Vec2; 4] = [vec2(1.8, 0.0), vec2(-1.8, 0.0), vec2(0.0, 0.9), vec2(0.0, -0.9)];

/// A hull, its deck and two sails, each one Bézier patch.
fn boat() -> Vec<[f32; 3]> {
    let (lengths, beams, sheers) = ([-2.2, -1.6, 1.2, 2.7], [0.0, 1.3, 1.2, 0.0], [0.55, 0.3, 0.35, 0.8]);
    let across = |i: usize, j: usize, depth: f32| {
        let is_inner = f32::from(j == 1 || j == 2);
        vec3(
            lengths[i] * (1.0 - 0.3 * is_inner * depth),
            sheers[i] - is_inner * depth,
            beams[i] * [-1.0, -0.9, 0.9, 1.0][j],
        )
    };
    let sail = |i: usize, j: usize, luff: f32, clew: f32, head: Vec3| {
        let foot = vec3(luff + (clew - luff) * i as f32 / 3.0, 0.95, [0.0, 0.6, 0.75, 0.6][i]);
        foot.lerp(head, j as f32 / 3.0) + Vec3::Z * [0.0, 0.12, 0.1, 0.0][j] * i as f32
    };
    let point = |k: usize| match (k / 16, k % 4, k / 4 % 4) {
        (0, i, j) => across(i, j, 1.3),
        (1, i, j) => across(i, j, -0.1),
        (2, i, j) => sail(i, j, 0.5, -2.0, vec3(0.4, 5.6, 0.0)),
        (_, i, j) => sail(i, j, 2.6, 0.7, vec3(0.55, 4.9, 0.0)),
    };
    (0..64).map(point).map(Vec3::into).collect()
}

const SHADER: &str = "
    const SUN = vec3f(0.62, 0.3, -0.725);

    struct Varyings {
        @builtin(position) clip: vec4f,
        @location(0) position: vec3f,
        @location(1) normal: vec3f,
        @location(2) uv: vec2f,
        @location(3) @interpolate(flat, either) material: u32,
    }

    @vertex
    fn vertex_main(@location(0) position: vec3f, @location(1) normal: vec3f, @location(2) uv: vec2f, @location(5) material: u32) -> Varyings {
        return Varyings(camera.view_projection * vec4f(position, 1.0), position, normal, uv, material);
    }

    fn sky(direction: vec3f) -> vec3f {
        let glow = vec3f(1.5, 1.1, 0.6) * pow(0.5 + 0.5 * dot(direction, SUN), 40.0);
        return glow + mix(vec3f(0.06, 0.2, 0.62), vec3f(0.85, 0.95, 1.1), exp(-7.0 * abs(direction.y)));
    }

    @fragment
    fn fragment_main(in: Varyings) -> @location(0) vec4f {
        let view = normalize(in.position - camera.eye);
        let waves = patchwave_ocean_waves(in.uv);
        let mirror = 0.02 + 0.6 * pow(1.0 - saturate(dot(-view, waves.normal)), 5.0);
        let tilt = 1.0 / pow(dot(normalize(SUN - view), waves.normal), 2.0) - 1.0;
        let spread = 0.001 + waves.roughness;
        let glitter = vec3f(0.5, 0.4, 0.27) * exp(-tilt / spread) / spread;
        let depths = vec3f(0.003, 0.03, 0.055) + vec3f(0.0, 0.06, 0.05) * smoothstep(0.0, 1.4, in.position.y);
        let lace = waves.foam * pow(0.5 + 0.5 * sin(70.0 * waves.normal.x) * sin(55.0 * waves.normal.z), 3.0);
        var light = mix(depths, sky(reflect(view, waves.normal)) + glitter, mirror) + lace;
        if in.material > 0u {
            // Material 1 is cloth, which the sun shines through.
            let normal = faceForward(normalize(in.normal), view, in.normal);
            let paint = select(0.35 + 0.33 * cos(2.2 * f32(in.material) + vec3f(1.9, 4.3, 5.0)), vec3f(0.9, 0.82, 0.7), in.material == 1u);
            let sun = select(max(dot(normal, SUN), 0.0), abs(dot(normal, SUN)), in.material == 1u);
            light = paint * (vec3f(2.0, 1.7, 1.3) * sun + vec3f(0.4, 0.5, 0.65) * (1.0 + 0.8 * normal.y));
        }
        return expose(mix(light, sky(view), pow(saturate(distance(in.position, camera.eye) / 195.0), 3.0)));
    }
";

fn main() -> support::Outcome {
    let stage = support::Stage::open("boats")?;
    let context = SurfaceContext::new(&stage.device, &stage.queue);
    let (mut world, mut ocean) = (World::new(&context, Default::default())?, Ocean::new(&context, Weather::default())?);
    let (boat, mut heights) = (boat(), Queries::new(&context, 0));
    let [hulls, sails] = [world.add(BezierPatches::new(&boat[..32]))?, world.add(BezierPatches::new(&boat[32..]))?];
    // The boats would be in the rays' way.
    heights.only = Some(world.add(&ocean)?);
    let probes = MOORINGS.map(|(at, heading)| PROBES.map(|probe| at + Vec2::from_angle(heading).rotate(probe)));
    let rays: Vec<_> = probes.as_flattened().iter().map(|at| Ray::height_at(at.x, at.y)).collect();
    let pipelines = stage.pipelines(&(ocean.wgsl(1) + SHADER), ocean.bind_group_layout(), &World::BUFFER_LAYOUT[..2]);
    let (camera, mut last) = (world.add_view(), 0.0);

    stage.run_for(4, |frame| {
        let step = frame.seconds - std::mem::replace(&mut last, frame.seconds);
        world.begin_frame(step)?;
        ocean.advance_to(&mut frame.encoder, f64::from(frame.seconds) + 20.0)?;
        // The answers are a frame old or so, which the water's velocity makes up for.
        let hits = heights.answers().map_or(&[][..], |answers| &answers.hits).iter().flatten();
        let water: Vec<_> = hits.map(|hit| Vec3::from(hit.position) + step * hit.velocity[1] * Vec3::Y).collect();
        let afloat = |&[bow, stern, starboard, port]: &[Vec3; 4]| {
            let (ahead, middle) = ((bow - stern).normalize(), (bow + stern + starboard + port) / 4.0);
            let up = (starboard - port).cross(ahead).normalize();
            Mat4::from_cols(ahead.extend(0.0), up.extend(0.0), ahead.cross(up).extend(0.0), middle.extend(1.0))
        };
        let boats: Vec<_> =
            water.as_chunks().0.iter().map(|four| Instance::new(afloat(four).to_cols_array_2d())).collect();
        world.set_instances(sails, &boats.iter().map(|boat| boat.with_material(1)).collect::<Vec<_>>())?;
        world.set_instances(
            hulls,
            &boats.iter().zip(2..).map(|(boat, paint)| boat.with_material(paint)).collect::<Vec<_>>(),
        )?;
        world.cast(&mut frame.encoder, &mut heights, &rays)?;

        let view = View::new(frame.look(vec3(0.0, 4.2, 16.0), vec3(0.0, 1.6, 0.0)), frame.size);
        world.encode(&mut frame.encoder, &[(camera, view)], Detail::Error(0.5))?;
        let buffers = world.buffers(camera)?;
        frame.render(&pipelines, |pass| {
            pass.set_bind_group(1, ocean.bind_group(), &[]);
            buffers.draw(pass);
        });
        Ok(())
    })
}
