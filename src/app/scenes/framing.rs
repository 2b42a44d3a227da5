//! A first view that holds the whole of something.

use glam::{Vec2, Vec3};

use crate::render::Camera;

/// The eye and the target that fit a box into the default field of view, in a picture of 4:3 or wider.
pub fn whole([low, high]: [Vec3; 2], toward_eye: Vec3) -> (Vec3, Vec3) {
    let camera = Camera { eye: toward_eye, target: Vec3::ZERO, up: Vec3::Y, fov: 0.0, size: Vec2::ONE };
    let ([right, up, forward], middle) = (camera.axes(), low.midpoint(high));
    let reach = 0.94 * 30f32.to_radians().tan() * Vec2::new(4.0 / 3.0, 1.0);
    let corners = (0..8).map(|k| Vec3::select(glam::BVec3::new(k & 1 > 0, k & 2 > 0, k & 4 > 0), high, low) - middle);
    let needed =
        |corner: Vec3| (Vec2::new(corner.dot(right), corner.dot(up)).abs() / reach).max_element() - corner.dot(forward);
    (middle - forward * corners.map(needed).fold(0.0, f32::max), middle)
}
