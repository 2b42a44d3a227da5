//! Balls that roll over displaced ground, in the Rapier physics engine. Click to drop one.
//!
//! `cargo run --release --features physics --example balls` opens a window; add `-- --png` for a picture.

mod support;

use glam::{Mat4, Quat, Vec2, Vec3, vec2, vec3};
use patchwave::{Detail, Instance, Queries, Ray, SubdivisionCage, SurfaceContext, TriangleMesh, View, World};
use rapier3d::prelude::{ColliderBuilder, PhysicsWorld, RigidBody, RigidBodyBuilder, Vector};

const RADIUS: f32 = 0.3;
const EYE: Vec3 = vec3(0.0, 10.0, 12.5);

/// A bowl with ripples and hummocks in it, for a place from -1 to 1.
fn height(at: Vec2) -> f32 {
    let (hummocks, reach) = (support::noise(4.0 * at + 9.0).0, at.length());
    3.0 * (1.0 - (-3.0 * reach * reach).exp())
        + 1.1 * hummocks * reach
        + 0.04 * reach * (70.0 * reach + 9.0 * hummocks).sin()
}

const SHADER: &str = "
    const SUN = vec3f(-0.72, 0.6, -0.35);

    struct Varyings {
        @builtin(position) clip: vec4f,
        @location(0) position: vec3f,
        @location(1) normal: vec3f,
        @location(2) @interpolate(flat, either) material: u32,
    }

    @vertex
    fn vertex_main(@location(0) position: vec3f, @location(1) normal: vec3f, @location(5) material: u32) -> Varyings {
        return Varyings(camera.view_projection * vec4f(position, 1.0), position, normal, material);
    }

    fn sky(direction: vec3f) -> vec3f {
        return mix(vec3f(0.1, 0.25, 0.7), vec3f(1.1, 0.95, 0.85), exp(-4.0 * max(direction.y, 0.0)));
    }

    @fragment
    fn fragment_main(in: Varyings) -> @location(0) vec4f {
        let normal = normalize(in.normal);
        let view = normalize(in.position - camera.eye);
        let at = SUN_VIEW * vec4f(in.position + 0.03 * normal, 1.0);
        let sun = textureSampleCompareLevel(shadow_map, shadow_sampler, at.xy * vec2f(0.5, -0.5) + 0.5, at.z);
        let sand = mix(vec3f(0.42, 0.24, 0.12), vec3f(0.62, 0.47, 0.3), saturate(in.position.y / 3.5));
        let paint = select(pow(0.5 + 0.47 * cos(2.4 * f32(in.material) + vec3f(0.0, 2.1, 4.2)), vec3f(2.0)), sand, in.material == 0u);
        let light = vec3f(2.6, 2.2, 1.7) * sun * max(dot(normal, SUN), 0.0) + vec3f(0.2, 0.27, 0.42) * (1.0 + 0.5 * normal.y);
        let gloss = 6.0 * sun * pow(saturate(dot(reflect(view, normal), SUN)), 120.0) + 0.4 * pow(1.0 + dot(view, normal), 4.0);
        return expose(paint * light + f32(in.material > 0u) * gloss);
    }

    @group(1) @binding(0) var shadow_map: texture_depth_2d;
    @group(1) @binding(1) var shadow_sampler: sampler_comparison;
";

fn main() -> support::Outcome {
    let stage = support::Stage::open("balls")?;
    let context = SurfaceContext::new(&stage.device, &stage.queue);
    let mut world = World::new(&context, Default::default())?;

    // The ground is two triangles and a map. The engine gets it to within a centimetre.
    let uvs = [[0.001, 0.001], [0.001, 0.999], [0.999, 0.999], [0.999, 0.001]];
    let corners = uvs.map(|[u, v]| [32.0 * u - 16.0, 0.0, 32.0 * v - 16.0]);
    let map: Vec<_> = (0..1 << 18).map(|k| height(vec2((k % 512) as f32, (k / 512) as f32) / 160.0 - 1.6)).collect();
    world.add(TriangleMesh::new(&corners, &[0, 1, 2, 0, 2, 3]).with_uvs(&uvs).with_displacement([512; 2], &map))?;
    let ground = world.read_collider(View::everywhere(), 0.01)?;
    let mut physics = PhysicsWorld::new();
    let points = ground.positions.into_iter().map(Vector::from).collect();
    physics.insert_collider(ColliderBuilder::trimesh(points, ground.triangles)?, None);

    // A subdivided cube is very nearly a ball.
    let cube: Vec<_> =
        (0..8).map(|k| [k / 4, k / 2 % 2, k % 2].map(|bit| (2.0 * bit as f32 - 1.0) * RADIUS / 0.85)).collect();
    let faces = [0, 1, 3, 2, 4, 6, 7, 5, 0, 4, 5, 1, 2, 3, 7, 6, 0, 2, 6, 4, 1, 5, 7, 3];
    let ball = world.add(SubdivisionCage::new(&cube, &[4; 6], &faces))?;

    let toward_sun = glam::camera::rh::view::look_at_mat4(vec3(-14.4, 12.0, -7.0), Vec3::ZERO, Vec3::Y);
    let sun_view = glam::camera::rh::proj::directx::orthographic(-18.0, 18.0, -14.0, 14.0, -5.0, 45.0) * toward_sun;
    let shadows = stage.shadow_map(2048, sun_view);
    let shader = format!("const SUN_VIEW = {};{SHADER}", shadows.matrix);
    let pipelines = stage.pipelines(&shader, &shadows.layout, &World::BUFFER_LAYOUT[..2]);
    let ([camera, sun], mut picks) = ([world.add_view(), world.add_view()], Queries::new(&context, 1));
    let (mut balls, mut answered, mut steps) = (Vec::new(), 0, 0);
    let (mut first_clicks, mut random) = (24, support::random(5));

    stage.run_for(4, |frame| {
        let matrix = frame.look(EYE, vec3(0.0, 0.6, 0.0));
        // It begins with some clicks of its own.
        let own = (0..std::mem::take(&mut first_clicks)).map(|_| 1.2 * vec2(random(), random()) - 0.6);
        let through = |at: Vec2| Mat4::from_cols_array_2d(&matrix).inverse().project_point3(at.extend(0.9)) - EYE;
        let rays: Vec<_> = own.chain(frame.click).map(|at| Ray::new(EYE.into(), through(at).into())).collect();
        if !rays.is_empty() {
            world.cast(&mut frame.encoder, &mut picks, &rays)?;
        }
        if let Some(answers) = picks.answers().filter(|answers| answers.number > answered) {
            answered = answers.number;
            for hit in answers.hits.iter().flatten() {
                let above = Vec3::from(hit.position) + 1.05 * RADIUS * Vec3::from(hit.normal);
                let body = RigidBodyBuilder::dynamic().translation(above.to_array().into()).angular_damping(0.3);
                balls.push(physics.insert(body, ColliderBuilder::ball(RADIUS).restitution(0.4)).0);
            }
        }
        while steps < (60.0 * frame.seconds) as i32 {
            physics.step();
            steps += 1;
        }
        let placed = |(&ball, paint)| {
            let pose = RigidBody::position(&physics.bodies[ball]);
            let (turn, place) = (Quat::from_array(pose.rotation.to_array()), pose.translation.to_array().into());
            Instance::new(Mat4::from_rotation_translation(turn, place).to_cols_array_2d()).with_material(paint)
        };
        world.set_instances(ball, &balls.iter().zip(1..).map(placed).collect::<Vec<_>>())?;

        let lit = View::new(sun_view.to_cols_array_2d(), [2048; 2]).with_detail_of(camera);
        world.encode(&mut frame.encoder, &[(camera, View::new(matrix, frame.size)), (sun, lit)], Detail::Error(0.5))?;
        world.buffers(sun)?.draw(&mut shadows.begin(&mut frame.encoder));
        let buffers = world.buffers(camera)?;
        frame.render(&pipelines, |pass| {
            pass.set_bind_group(1, &shadows.group, &[]);
            buffers.draw(pass);
        });
        Ok(())
    })
}
