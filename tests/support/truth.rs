//! The true surface, worked out with none of the product's code, and how far a mesh is from it.

use glam::{DVec2, DVec3, Vec3};

/// The B-spline of `degree` on the knots 0, 1, 2, …, by the Cox–de Boor recurrence.
pub fn cox_de_boor(degree: u32, x: f64) -> f64 {
    if degree == 0 {
        return f64::from((0.0..1.0).contains(&x));
    }
    let n = f64::from(degree);
    (x * cox_de_boor(degree - 1, x) + (n + 1.0 - x) * cox_de_boor(degree - 1, x - 1.0)) / n
}

/// The water's height at (x, z), from its square grid of control points.
pub fn water_height(cage: &[Vec3], x: f64, z: f64) -> f64 {
    let side = cage.len().isqrt();
    let near = |along: f64| {
        let at = along / 0.2 + side as f64 / 2.0;
        [-1.0, 0.0, 1.0].map(|offset| ((at.round() + offset) as usize, cox_de_boor(2, at - at.round() - offset + 1.5)))
    };
    let (rows, columns) = (near(x), near(z));
    rows.iter().flat_map(|&(j, a)| columns.map(|(i, b)| a * b * f64::from(cage[j * side + i].y))).sum()
}

/// A camera with the program's default size and field of view.
#[derive(Clone, Copy, Debug)]
pub struct View {
    pub eye: DVec3,
    pub target: DVec3,
}

impl View {
    pub const WATER: Self = Self { eye: DVec3::new(0.0, 1.5, 4.5), target: DVec3::ZERO };

    pub fn options(&self) -> String {
        let Self { eye, target } = self;
        format!("--eye {},{},{} --target {},{},{}", eye.x, eye.y, eye.z, target.x, target.y, target.z)
    }

    /// Pixels from the picture's centre, if the point is in the picture.
    pub fn project(&self, point: DVec3) -> Option<DVec2> {
        let forward = (self.target - self.eye).normalize();
        let right = forward.cross(DVec3::Y).normalize();
        let offset = point - self.eye;
        let pixel =
            DVec2::new(offset.dot(right), offset.dot(right.cross(forward))) / offset.dot(forward) * 360.0 * 3f64.sqrt();
        (offset.dot(forward) > 0.02 && pixel.x.abs() <= 640.0 && pixel.y.abs() <= 360.0).then_some(pixel)
    }

    /// The most pixels between any point in view of a height field's mesh and the true `height`.
    pub fn worst_error(&self, triangles: impl Iterator<Item = [Vec3; 3]>, height: impl Fn(f64, f64) -> f64) -> f64 {
        const STEPS: u32 = 6;
        let lattice = || {
            (0..=STEPS).flat_map(|a| {
                (0..=STEPS - a).map(move |b| [a, b, STEPS - a - b].map(|k| f64::from(k) / f64::from(STEPS)))
            })
        };
        let samples = triangles.flat_map(|corners| {
            lattice().map(move |weights| (0..3).map(|k| weights[k] * corners[k].as_dvec3()).sum::<DVec3>())
        });
        let error =
            |drawn: DVec3| Some(self.project(drawn)?.distance(self.project(drawn.with_y(height(drawn.x, drawn.z)))?));
        samples.filter_map(error).fold(0.0, f64::max)
    }
}
