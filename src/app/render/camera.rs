//! A perspective camera with y up, reversed depth and no far plane.

use glam::{Mat4, Vec2, Vec3, Vec4Swizzles};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub eye: Vec3,
    pub target: Vec3,
    pub up: Vec3,
    /// Vertical, in radians.
    pub fov: f32,
    /// The picture's width and height in pixels.
    pub size: Vec2,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ray {
    pub origin: Vec3,
    pub direction: Vec3,
}

impl Ray {
    pub fn distance_to(&self, point: Vec3) -> f32 {
        point.distance(self.origin + self.direction * (point - self.origin).dot(self.direction).max(0.0))
    }

    /// Where the ray meets the plane through `point`, if that is ahead.
    pub fn hit_plane(&self, point: Vec3, normal: Vec3) -> Option<Vec3> {
        let distance = (point - self.origin).dot(normal) / self.direction.dot(normal);
        (distance.is_finite() && distance > 0.0).then(|| self.origin + distance * self.direction)
    }
}

impl Camera {
    /// Right, up and forward. Looking straight up or down has an answer too.
    pub fn axes(&self) -> [Vec3; 3] {
        let forward = (self.target - self.eye).normalize_or(Vec3::NEG_Z);
        let right = forward.cross(self.up).normalize_or(Vec3::X);
        [right, right.cross(forward), forward]
    }

    pub fn relative_to(self, origin: Vec3) -> Self {
        Self { eye: self.eye - origin, target: self.target - origin, ..self }
    }

    /// Reversed depth has precision to spare, so this can be close.
    pub fn near(&self) -> f32 {
        (0.01 * self.eye.distance(self.target)).clamp(1e-12, 0.02)
    }

    pub fn view_projection(&self) -> Mat4 {
        let [_, up, forward] = self.axes();
        let projection = glam::camera::rh::proj::directx::perspective_infinite_reverse(
            self.fov,
            self.size.x / self.size.y,
            self.near(),
        );
        projection * glam::camera::rh::view::look_to_mat4(self.eye, forward, up)
    }

    /// Axes scaled so that `forward + x * right + y * up` passes through clip-space (x, y).
    pub fn ray_axes(&self) -> [Vec3; 3] {
        let [right, up, forward] = self.axes();
        let half_height = (0.5 * self.fov).tan();
        [right * half_height * self.size.x / self.size.y, up * half_height, forward]
    }

    /// The ray through a place in the picture, from (0, 0) at the top left to (1, 1).
    pub fn ray(&self, place: Vec2) -> Ray {
        let [right, up, forward] = self.ray_axes();
        let direction = forward + (2.0 * place.x - 1.0) * right + (1.0 - 2.0 * place.y) * up;
        Ray { origin: self.eye, direction: direction.normalize() }
    }

    /// The inverse of `ray`; `None` behind the camera.
    pub fn project(&self, point: Vec3) -> Option<Vec2> {
        let clip = self.view_projection() * point.extend(1.0);
        (clip.w > self.near()).then(|| clip.xy() / clip.w * Vec2::new(0.5, -0.5) + 0.5)
    }
}
