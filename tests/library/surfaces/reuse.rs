//! Pieces whose vertices last from frame to frame, against the same frames worked out anew.

use patchwave::{Data, Evaluation, Partition};

use super::drawing::assert_alike;
use super::evaluation::drawn_evaluated;
use super::*;

/// Throws a vertex far out if what was kept of it is not what the surface now gives, so that even one shows.
const SHOW_STALE: &str = "
    let now = patchwave_vertex_at(v.patch_number, v.place);
    if distance(now.position, v.position) + distance(now.uv, v.uv) > 1e-4 {
        v.position = 3.0 * sin(1000.0 * now.position);
    }";

const DETAIL: Detail = Detail::Error(0.15);

fn displaced_shapes() -> [(&'static str, Shape<'static>); 3] {
    let cage = SAMPLE.cage.shape().with_uvs(&SAMPLE.uvs, &SAMPLE.cage.indices);
    [
        ("mesh", SAMPLE.mesh().with_displacement(LAND, &SAMPLE.land).into()),
        ("patches", BezierPatches::new(&SAMPLE.patches).with_displacement(LAND, &SAMPLE.land).into()),
        ("cage", cage.with_displacement(LAND, &SAMPLE.land).into()),
    ]
}

fn evaluated_once(shape: Shape, change: impl FnOnce(&mut SurfaceConfig)) -> Surface {
    let mut config = config(|config| (config.evaluation, config.partition) = (Evaluation::Once, Partition::Integer));
    change(&mut config);
    Surface::new(&CONTEXT, shape, config).unwrap()
}

/// A setting that is changed and changed back still counts as a change.
fn forget(surface: &mut Surface) {
    let (same, mut other) = (surface.config(), surface.config());
    other.displacement += 1.0;
    [other, same].into_iter().for_each(|config| surface.reconfigure(config).unwrap());
}

/// The same change each time for one seed.
fn change(surface: &mut Surface, kind: usize, seed: u64) {
    let (other, mut config) = (Sample::new(seed), surface.config());
    let points = [&other.positions, &other.patches, &other.cage.positions][kind];
    match seed % 6 {
        0 => surface.set_points(points).unwrap(),
        1 => surface.set_heights(&other.land).unwrap(),
        2 => surface.set_transforms(&[Mat4::from_translation(0.002 * Vec3::X).to_cols_array_2d()]).unwrap(),
        3 => config.displacement *= 1.01,
        4 if kind == 2 => surface.set_creases(&[([0, 1], 1.6)]).unwrap(),
        4 => config.roundness = 0.99,
        _ => config.partition = Partition::Pow2,
    }
    surface.reconfigure(config).unwrap();
}

#[test]
fn a_moving_camera_and_every_change_give_what_a_frame_with_no_past_does() {
    for (kind, (name, shape)) in displaced_shapes().into_iter().enumerate() {
        // The first ring grows to fit. The others are so small that they wrap often, and frames must coarsen.
        let limit = |config: &mut SurfaceConfig| match kind {
            0 => config.grows = true,
            _ => config.capacity = 2 << 20,
        };
        let mut kept = evaluated_once(shape, limit);
        let mut anew = evaluated_once(shape, |config| config.capacity = kept.config().capacity);
        let (mut random, mut eye) = (fastrand::Rng::with_seed(kind as u64), 0.7 * EYE);
        crate::growth::settle(|| {
            refine(&mut kept, &whole(camera(0.5 * EYE)), DETAIL);
            kept.tessellator().read_statistics().unwrap()
        });
        for frame in 0..23 {
            let step = [0.0, 0.02, 0.02, 0.3][random.usize(..4)];
            eye = glam::Quat::from_rotation_y(step) * eye;
            if frame >= 12 && frame % 2 == 0 {
                [&mut kept, &mut anew].into_iter().for_each(|surface| change(surface, kind, frame / 2));
            }
            // A frame by another rule overwrites the ring.
            if frame == 7 {
                let mut encoder = GPU.0.create_command_encoder(&Default::default());
                kept.encode(&mut encoder, &whole(camera(eye)), Detail::Uniform(9.0)).unwrap();
                GPU.1.submit([encoder.finish()]);
            }
            forget(&mut anew);

            let [ours, theirs] = [&mut kept, &mut anew].map(|surface| refine(surface, &whole(camera(eye)), DETAIL));
            let counted = kept.tessellator().read_statistics().unwrap();
            let name = format!("{name}, frame {frame}, {counted:?}");
            assert!(counted.pieces > 0 && (counted.is_growing || ours == theirs), "{name}");
            let truth = drawn_evaluated(if counted.is_growing { &kept } else { &anew }, "");
            assert_alike(&name, &truth, &drawn_evaluated(&kept, SHOW_STALE));
        }
    }
}

#[test]
fn most_pieces_are_not_evaluated_again_after_a_small_step() {
    let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
    let map = GPU.0.create_texture(&describe(LAND, wgpu::TextureFormat::R32Float, usage));
    let fill = |lift: f32| {
        let heights: Vec<_> = SAMPLE.land.iter().map(|height| height + lift).collect();
        let layout = wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(4 * LAND[0]), rows_per_image: None };
        GPU.1.write_texture(map.as_image_copy(), bytemuck::cast_slice(&heights), layout, map.size());
    };
    let view = map.create_view(&Default::default());
    let mut surface = evaluated_once(SAMPLE.mesh().with_displacement(LAND, Data::Texture(&view)).into(), |_| ());
    fill(0.0);
    (0..3).for_each(|_| drop(refine(&mut surface, &whole(camera(0.7 * EYE)), DETAIL)));

    // The map is lifted behind the surface's back, so a vertex that was kept is the one that is left behind.
    fill(0.01);
    let paint_kept = "v.normal = vec3f(-99.0);
        v.normal.x = select(-99.0, 99.0, distance(patchwave_vertex_at(v.patch_number, v.place).position, v.position) > 1e-3);";
    let share_kept = |surface: &mut Surface| {
        refine(surface, &whole(camera(glam::Quat::from_rotation_y(0.02) * (0.7 * EYE))), DETAIL);
        let pixels = drawn_evaluated(surface, paint_kept);
        let count = |channel: usize| pixels.iter().filter(|pixel| pixel[channel] == 255).count() as f32;
        count(0) / count(3)
    };
    let share = share_kept(&mut surface);
    assert!((0.6..1.0).contains(&share), "{share}");
    surface.set_heights(Data::Texture(&view)).unwrap();
    assert_eq!(share_kept(&mut surface), 0.0);
}
