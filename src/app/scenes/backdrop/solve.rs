//! Finding the camera that took a photo, from the four corners of a rectangle in it.

use glam::{Mat2, Vec2, Vec3};

/// A camera over a rectangle that lies in the plane y = 0, centred on the origin.
#[derive(Clone, Copy, Debug)]
pub struct Solved {
    pub eye: Vec3,
    pub forward: Vec3,
    pub up: Vec3,
    /// In halves of the photo's height.
    pub focal: f32,
    /// Half the rectangle's sides along x and z. The longer is 1.
    pub half_size: Vec2,
}

/// `corners` go round the rectangle, in halves of the photo's height from its centre, with y up.
/// `likely_focal` is used when the corners cannot tell: when two sides are parallel in the photo.
pub fn solve(mut corners: [Vec2; 4], likely_focal: f32) -> Result<Solved, &'static str> {
    let turn = |c: &[Vec2; 4], k: usize| (c[(k + 1) % 4] - c[k]).perp_dot(c[(k + 2) % 4] - c[(k + 1) % 4]);
    if turn(&corners, 0) < 0.0 {
        corners.reverse();
    }
    if !(0..4).all(|k| turn(&corners, k) > 1e-4) {
        return Err("they must go round a convex shape, with no three in a line");
    }

    // Each corner lies at some depth along its ray. In a parallelogram a + c = b + d, which fixes the
    // depths relative to a's. The sides are then known, but for the focal length that scales their z.
    let [a, b, c, d] = corners;
    let weights = Mat2::from_cols(b - c, d - c).inverse() * (a - c);
    let (first, second) = (b.extend(1.0) * weights.x - a.extend(1.0), d.extend(1.0) * weights.y - a.extend(1.0));

    // It is a rectangle only at the focal length that makes those sides perpendicular.
    let in_space = |v: Vec3, focal: f32| Vec3::new(v.x, v.y, -v.z * focal);
    let exact = (-first.truncate().dot(second.truncate()) / (first.z * second.z)).sqrt();
    let is_telling = first.z.abs().min(second.z.abs()) > 0.02 && (0.4..15.0).contains(&exact);
    let focal = if is_telling { exact } else { likely_focal };
    let (first, second) = (in_space(first, focal), in_space(second, focal));
    if first.normalize().dot(second.normalize()).abs() > 0.2 {
        return Err("no lens would show a rectangle in that shape");
    }

    // The world's axes as the camera sees them. The first side runs along +x and the second along -z.
    let x = first.normalize();
    let y = first.cross(second).normalize();
    let to_world = |v: Vec3| Vec3::new(v.dot(x), v.dot(y), v.dot(x.cross(y)));
    let centre = in_space(a.extend(1.0), focal) + 0.5 * (first + second);
    let sides = Vec2::new(first.length(), second.length());
    Ok(Solved {
        eye: to_world(-centre) * 2.0 / sides.max_element(),
        forward: to_world(Vec3::NEG_Z),
        up: to_world(Vec3::Y),
        focal,
        half_size: sides / sides.max_element(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn photograph(eye: Vec3, up: Vec3, focal: f32, half_size: Vec2) -> [Vec2; 4] {
        let view = glam::camera::rh::view::look_at_mat4(eye, Vec3::new(0.0, 0.0, 0.1), up);
        [[-1.0, 1.0], [1.0, 1.0], [1.0, -1.0], [-1.0, -1.0]].map(|[x, z]| {
            let seen = view.transform_point3(Vec3::new(x * half_size.x, 0.0, z * half_size.y));
            seen.truncate() * focal / -seen.z
        })
    }

    #[test]
    fn it_recovers_rolled_cameras_and_oblong_rectangles() {
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..200 {
            let eye = Vec3::new(0.8 + 2.0 * random.f32(), 1.0 + 2.0 * random.f32(), 2.0 + random.f32());
            let (focal, half_size) = (1.0 + 3.0 * random.f32(), Vec2::new(1.0, 0.3 + 0.7 * random.f32()));
            let solved =
                solve(photograph(eye, Vec3::new(random.f32() - 0.5, 1.0, 0.0), focal, half_size), 9.0).unwrap();
            assert!(
                solved.eye.distance(eye) < 0.01
                    && (solved.focal - focal).abs() < 0.01
                    && solved.half_size.distance(half_size) < 0.01
            );
        }
    }

    #[test]
    fn seen_square_on_it_takes_the_likely_lens() {
        let eye = Vec3::new(0.0, 2.0, 3.0);
        assert!(solve(photograph(eye, Vec3::Y, 1.7, Vec2::ONE), 1.7).unwrap().eye.distance(eye) < 1e-3);
    }

    #[test]
    fn crossed_flat_and_sheared_corners_fit_no_camera() {
        for corners in [
            [[0.0, 0.0], [1.0, 1.0], [1.0, 0.0], [0.0, 1.0]],
            [[0.0, 0.0], [0.5, 0.0], [1.0, 0.0], [0.0, 1.0]],
            [[0.0, 0.0], [0.5, 0.0], [1.0, 0.5], [0.5, 0.5]],
        ] {
            assert!(solve(corners.map(Vec2::from), 1.7).is_err());
        }
    }
}
