//! Detail by error keeps its promise: each kind of surface against dense evaluation of its formula.

use glam::camera::rh::proj::directx::orthographic;
use glam::{DVec2, DVec3, Vec4Swizzles};

use super::formulas::{bezier, bilinear, pn_triangle, spline, wide};
use super::*;

pub const MAP: [u32; 2] = [200, 152];

/// Waves, steps, spikes and noise, with flat ground between.
pub fn rough_map() -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(5);
    let height = |(i, j): (f32, f32)| match (i as u32 / 50 + j as u32 / 38) % 5 {
        0 => 0.03 * (0.3 * i + 0.2 * j).sin() * (0.13 * j).cos(),
        1 => 0.02 * (((i + 0.4 * j) / 9.0).floor() % 2.0),
        2 => 0.05 * f32::from(random.u8(..100) == 0),
        3 => 0.01 * random.f32(),
        _ => 0.0,
    };
    cells(MAP).map(height).collect()
}

/// As `config` scales it.
pub fn displacement(size: [u32; 2], map: &[f32], uv: DVec2) -> f64 {
    0.3 * bilinear(size, map, uv * DVec2::new(size[0].into(), size[1].into()) - 0.5)
}

/// The most pixels between a point of the mesh that is in view and the truth. `truth` is given the texture
/// coordinates, and the middle of the triangle to tell patches apart by.
///
/// Depth counts too: as a sideways step does in an orthographic view, and a quarter as much in perspective.
pub fn true_error(mesh: &SurfaceMesh, camera: Mat4, truth: &dyn Fn(DVec2, DVec3) -> DVec3) -> f64 {
    let (camera, half) = (camera.as_dmat4(), 0.5 * DVec2::from(PICTURE.map(f64::from)));
    let [right, _, depth, w] = [0, 1, 2, 3].map(|row| camera.row(row).xyz());
    let (forward, share) = if w == DVec3::ZERO { (depth.normalize(), 1.0) } else { (w, 0.25) };
    let in_depth = share * half.x * right.reject_from(forward).length() * forward;
    let mut worst = 0.0f64;
    for triangle in triangles(mesh) {
        let (points, uvs) = (triangle.map(|v| wide(v.position)), triangle.map(|v| DVec2::from(v.uv.map(f64::from))));
        let middle = points.iter().sum::<DVec3>() / 3.0;
        let steps = (400.0 * uvs[0].distance(uvs[1]).max(uvs[0].distance(uvs[2]))).clamp(4.0, 24.0) as u32;
        for [a, b, c] in (0..=steps).flat_map(|a| (0..=steps - a).map(move |b| [a, b, steps - a - b])) {
            let w = [a, b, c].map(|k| f64::from(k) / f64::from(steps));
            let point = (0..3).map(|k| points[k] * w[k]).sum::<DVec3>();
            let drawn = camera * point.extend(1.0);
            if drawn.xy().abs().max_element() < drawn.w && (0.0..drawn.w).contains(&drawn.z) {
                let true_point = truth((0..3).map(|k| uvs[k] * w[k]).sum(), middle);
                let right = camera * true_point.extend(1.0);
                worst = worst.max((point - true_point).dot(in_depth).abs() / drawn.w);
                worst = worst.max(((drawn.xy() / drawn.w - right.xy() / right.w) * half).length());
            }
        }
    }
    worst
}

/// `CAMERAS=400` makes a slow and thorough run.
fn cameras() -> usize {
    std::env::var("CAMERAS").map_or(16, |count| count.parse().unwrap())
}

/// Flies in to seeded spots, from three patches away to 1/300 of one, in each partition in turn. The error
/// asked for is from `least` to four times that.
pub fn assert_bound<'a>(
    name: &str,
    shape: impl Into<Shape<'a>>,
    (patch, least): (f32, f32),
    truth: &dyn Fn(DVec2, DVec3) -> DVec3,
) {
    let roomy = |partition| config(|config| (config.partition, config.capacity) = (partition, 56 << 20));
    let mut surface = Surface::new(&CONTEXT, shape, roomy(crate::PARTITIONS[0])).unwrap();
    let mut random = fastrand::Rng::with_seed(11);
    let spots = uniformly(&mut surface, 16.0).vertices;
    let (mut worst, mut pieces) = (0.0f64, 0);
    for turn in 0..cameras() {
        let partition = crate::PARTITIONS[(turn + turn / 4) % 4];
        surface.reconfigure(roomy(partition)).unwrap();
        let spot = random.choice(&spots).unwrap();
        let away = patch * [3.0, 0.4, 0.04, 1.0 / 300.0][turn % 4];
        let aside = Vec3::from([(); 3].map(|()| random.f32() - 0.5)).normalize();
        let (target, toward_eye) = (Vec3::from(spot.position), (Vec3::from(spot.normal) + 0.9 * aside).normalize());
        let camera = perspective(0.9, 4.0 / 3.0, 0.05 * away, 1e3 * patch)
            * look_at_mat4(target + away * toward_eye, target, toward_eye.any_orthonormal_vector());
        let allowed = least * (1.0 + 3.0 * random.f32());
        let mesh = refine(&mut surface, &View::new(camera.to_cols_array_2d(), PICTURE), Detail::Error(allowed));
        let (counted, error) = (surface.tessellator().read_statistics().unwrap(), true_error(&mesh, camera, truth));
        let case = format!("{name}, camera {turn}, {partition:?}: {error:.3} pixels of {allowed}, {counted:?}");
        assert!(!counted.at_split_limit && counted.scale == 1.0 && counted.primitives > 0, "{case}");
        assert!(error <= allowed.into(), "{case}");
        (worst, pieces) = (worst.max(error / f64::from(allowed)), pieces.max(counted.pieces));
    }

    // A sun's view from straight above and from 88°, and the corner of a wide picture.
    let spot = random.choice(&spots).unwrap();
    let (target, normal) = (Vec3::from(spot.position), Vec3::from(spot.normal));
    let above = Vec3::AXES[normal.abs().max_position()] * normal.signum();
    let aside = above.any_orthonormal_vector();
    let look = |tilt: f32| look_at_mat4(target + patch * (above + tilt * aside), target, aside);
    let suns = orthographic(-patch, patch, -0.75 * patch, 0.75 * patch, -patch, 3.0 * patch);
    let corner = Mat4::from_translation(Vec3::new(3.0, 3.0, 0.0)) * Mat4::from_scale(Vec3::new(4.0, 4.0, 1.0));
    let turned = Mat4::from_quat(glam::Quat::from_rotation_arc(Vec3::NEG_Z, Vec3::new(-1.0, -0.75, -1.0).normalize()));
    let off_centre = corner * perspective(1.57, 4.0 / 3.0, 0.01 * patch, 1e3 * patch) * turned * look(0.3);
    for (view, camera) in [("90°", suns * look(0.0)), ("88°", suns * look(0.035)), ("off centre", off_centre)] {
        let mesh = refine(&mut surface, &View::new(camera.to_cols_array_2d(), PICTURE), Detail::Error(2.0 * least));
        let error = true_error(&mesh, camera, truth);
        assert!(
            !mesh.indices.is_empty() && error <= (2.0 * least).into(),
            "{name}, {view}: {error} of {}",
            2.0 * least
        );
    }
    assert!(worst > 0.4 && pieces > 0, "the {name} used {worst} of the error, and {pieces} pieces");
}

const WALL_UVS: [[f32; 2]; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
const WALL: [[f32; 3]; 4] = [[0.0; 3], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];

pub fn wall(size: [u32; 2], map: &[f32]) -> TriangleMesh<'_> {
    TriangleMesh::new(&WALL, &[0, 1, 2, 0, 2, 3]).with_uvs(&WALL_UVS).with_displacement(size, map)
}

#[test]
fn a_displaced_wall() {
    let map = rough_map();
    assert_bound("wall", wall(MAP, &map), (1.0, 0.5), &|uv, _| uv.extend(displacement(MAP, &map, uv)));

    // Round hills of many sizes, far apart: a piece's edges can miss one altogether.
    const SIZE: [u32; 2] = [512; 2];
    let mut random = fastrand::Rng::with_seed(8);
    let hills = [(); 30].map(|()| (glam::vec2(random.f32(), random.f32()) * 512.0, 3.0 * 12f32.powf(random.f32())));
    let rise = |at: glam::Vec2, (middle, radius): (glam::Vec2, f32)| {
        0.004 * radius * (1.0 - at.distance_squared(middle) / (radius * radius)).max(0.0).powi(2)
    };
    let map: Vec<_> = cells(SIZE).map(|at| hills.iter().map(|&hill| rise(at.into(), hill)).sum()).collect();
    assert_bound("hills", wall(SIZE, &map), (1.0, 0.1), &|uv, _| uv.extend(displacement(SIZE, &map, uv)));
}

#[test]
fn a_curved_mesh_with_and_without_displacement() {
    // The upper half of an octahedron, and the lower. Its texture coordinates are x and y.
    let corners = [Vec3::X, Vec3::Y, Vec3::NEG_X, Vec3::NEG_Y, Vec3::Z, Vec3::NEG_Z].map(|corner| corner.to_array());
    let indices: Vec<_> = (0..4).flat_map(|k| [k, (k + 1) % 4, 4, (k + 1) % 4, k, 5]).collect();
    let uvs = corners.map(|[x, y, _]| [x, y]);
    let (mesh, map) = (TriangleMesh::new(&corners, &indices).with_uvs(&uvs), rough_map());
    let point = |uv: DVec2, near: DVec3, scale: f64| {
        let axes = [DVec3::X, DVec3::Y, DVec3::Z].map(|axis| axis * near.signum());
        let (x, y) = (uv.x.abs(), uv.y.abs());
        let flat = DVec3::new(uv.x, uv.y, near.z.signum() * (1.0 - x - y));
        pn_triangle(axes, axes, [x, y, 1.0 - x - y]) + scale * flat.normalize() * displacement(MAP, &map, uv)
    };
    assert_bound("mesh", mesh, (1.4, 0.05), &|uv, near| point(uv, near, 0.0));
    assert_bound("displaced mesh", mesh.with_displacement(MAP, &map), (1.4, 0.75), &|uv, near| point(uv, near, 1.0));
}

#[test]
fn bezier_patches_with_and_without_displacement() {
    // Straight edges around a hump, beside a flat patch and a twisted one, a unit apart along x.
    let patch = |x: f32, z: &dyn Fn(f32, f32) -> f32| -> Vec<_> {
        cells([4, 4]).map(|(i, j)| [x + i / 3.0, j / 3.0, z(i, j)]).collect()
    };
    let hump = patch(0.0, &|i, j| if i % 3.0 == 0.0 || j % 3.0 == 0.0 { 0.0 } else { 0.4 + 0.3 * (i - j) });
    let twisted = patch(2.0, &|i, j| 0.1 * i * (j - 1.5) + 0.2 * f32::from(i == 2.0));
    let points = [hump, patch(1.0, &|_, _| 0.0), twisted.clone()].concat();
    let of_three = |uv, near: DVec3| bezier(&points[16 * (near.x as usize).min(2)..][..16], uv);
    assert_bound("patches", BezierPatches::new(&points), (1.0, 0.05), &of_three);

    let map = rough_map();
    assert_bound("displaced patch", BezierPatches::new(&twisted).with_displacement(MAP, &map), (1.0, 0.5), &|uv, _| {
        let [du, dv] =
            [DVec2::X, DVec2::Y].map(|axis| bezier(&twisted, uv + 1e-6 * axis) - bezier(&twisted, uv - 1e-6 * axis));
        bezier(&twisted, uv) + du.cross(dv).normalize() * displacement(MAP, &map, uv)
    });
}

#[test]
fn random_bezier_patches() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..cameras().div_ceil(16) {
        // Anything from a trough that bends one way to a crumpled sheet.
        let [bow, shake] = [(); 2].map(|()| 0.3 * random.f32().powi(2));
        let mut point = |(i, j): (f32, f32)| {
            let bowed = Vec3::new(i / 3.0, j / 3.0, bow * (i - 1.5).powi(2));
            (bowed + shake * Vec3::from([(); 3].map(|()| random.f32() - 0.5))).to_array()
        };
        let points: Vec<_> = cells([4, 4]).map(&mut point).collect();
        assert_bound("random patch", BezierPatches::new(&points), (1.0, 0.02), &|uv, _| bezier(&points, uv));
    }
}

#[test]
fn a_spline_grid() {
    let points = &SAMPLE.grid_points;
    assert_bound("spline", SplineGrid::of_points(GRID, points), (0.5, 0.05), &|uv, _| spline(GRID, points, uv));
}

#[test]
fn a_grid_of_heights_in_a_turned_and_stretched_copy() {
    let place = Mat4::from_rotation_z(1.1) * Mat4::from_rotation_x(0.4) * Mat4::from_scale(Vec3::new(-0.7, 3.0, 1.2));
    let lift =
        |((i, j), &y): ((f32, f32), &f32)| place.transform_point3(Vec3::new(0.4 * (i - 4.0), y, 0.5 * (j - 3.0)));
    let points: Vec<_> = cells(GRID).zip(&SAMPLE.grid_heights).map(|point| lift(point).to_array()).collect();
    let mut surface = surface(SplineGrid::of_heights(GRID, GRID_SPACING, &SAMPLE.grid_heights));
    surface.set_transforms(&[place.to_cols_array_2d()]).unwrap();
    for eye in [EYE, -2.0 * EYE, Vec3::new(4.0, 0.3, -1.0)] {
        let mesh = refine(&mut surface, &View::new(camera(eye).to_cols_array_2d(), PICTURE), Detail::Error(0.5));
        let error = true_error(&mesh, camera(eye), &|uv, _| spline(GRID, &points, uv));
        assert!((0.25..=0.5).contains(&error), "{error} pixels from {eye}");
    }
}

#[test]
fn a_height_field() {
    let (map, cells) =
        (rough_map().iter().map(|height| 0.1 * height).collect::<Vec<_>>(), DVec2::from(MAP.map(f64::from)) - 1.0);
    assert_bound("land", HeightField::new(MAP, [1.0 / 64.0; 2], &map), (1.0, 0.1), &|uv, _| {
        let level = (uv - 0.5) * cells / 64.0;
        DVec3::new(level.x, bilinear(MAP, &map, uv * cells), level.y)
    });
}

#[test]
fn a_wall_that_is_mostly_flat_takes_fewer_triangles_than_an_even_grid() {
    const SIZE: [u32; 2] = [512; 2];
    let bumps = |i: f32, j: f32| 0.03 * ((TAU * i / 64.0).sin() * (TAU * j / 64.0).sin()).powi(2);
    let map: Vec<_> = cells(SIZE).map(|(i, j)| if i < 256.0 && j < 256.0 { bumps(i, j) } else { 0.0 }).collect();
    let truth = |uv: DVec2, _| uv.extend(displacement(SIZE, &map, uv));
    let grid = |n: u32| {
        let mut mesh = SurfaceMesh::default();
        let vertex = |(i, j): (f32, f32)| {
            let uv = [i / n as f32, j / n as f32];
            let position = truth(uv.map(f64::from).into(), DVec3::ZERO).as_vec3().into();
            patchwave::SurfaceVertex { position, uv, ..bytemuck::Zeroable::zeroed() }
        };
        mesh.vertices = cells([n + 1; 2]).map(vertex).collect();
        let cell = |(i, j): (f32, f32)| [0, 1, n + 2, 0, n + 2, n + 1].map(|k| j as u32 * (n + 1) + i as u32 + k);
        mesh.indices = cells([n; 2]).flat_map(cell).collect();
        mesh
    };
    let integer = config(|config| config.partition = patchwave::Partition::Integer);
    let mut surface = Surface::new(&CONTEXT, wall(SIZE, &map), integer).unwrap();
    for (eye, allowed) in [([0.5, 0.5, 1.1], 0.05), ([1.3, 0.6, 0.8], 0.17), ([0.0, -0.4, 0.5], 0.35)] {
        let camera =
            perspective(0.9, 4.0 / 3.0, 0.01, 9.0) * look_at_mat4(eye.into(), Vec3::new(0.5, 0.5, 0.0), Vec3::Y);
        let mesh = refine(&mut surface, &whole(camera), Detail::Error(allowed));
        let error = true_error(&mesh, camera, &truth);
        assert!(error <= allowed.into());
        let sides = std::iter::successors(Some(64), |n| Some(n + n / 20));
        let even = sides.into_iter().find(|&n| true_error(&grid(n), camera, &truth) <= allowed.into()).unwrap();
        let share = (mesh.indices.len() / 3) as f32 / (2 * even * even) as f32;
        assert!(share < 0.8, "{share} of the triangles of {even} by {even} cells");
    }
}
