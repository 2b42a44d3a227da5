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

    /// The same for a height map's mesh, at every one of the map's samples. They are `spacing` apart,
    /// and the map is `size` samples across and centred on the origin.
    pub fn worst_error_at_samples(
        &self,
        triangles: impl Iterator<Item = [Vec3; 3]>,
        size: DVec2,
        spacing: f64,
        height: impl Fn(u32, u32) -> f64,
    ) -> f64 {
        let mut worst = 0.0;
        for corners in triangles.map(|corners| corners.map(Vec3::as_dvec3)) {
            let [a, b, c] = corners.map(|corner| DVec2::new(corner.x, corner.z) / spacing + 0.5 * (size - 1.0));
            let (low, high) = (a.min(b).min(c).ceil(), a.max(b).max(c).floor());
            for (x, y) in
                (low.y as u32..=high.y as u32).flat_map(|y| (low.x as u32..=high.x as u32).map(move |x| (x, y)))
            {
                let p = DVec2::new(x.into(), y.into());
                let weights = DVec3::new((b - p).perp_dot(c - p), (c - p).perp_dot(a - p), (a - p).perp_dot(b - p))
                    / (b - a).perp_dot(c - a);
                let drawn = glam::DMat3::from_cols(corners[0], corners[1], corners[2]) * weights;
                if let Some((seen, truth)) = weights
                    .cmpge(DVec3::ZERO)
                    .all()
                    .then(|| self.project(drawn).zip(self.project(drawn.with_y(height(x, y)))))
                    .flatten()
                {
                    worst = seen.distance(truth).max(worst);
                }
            }
        }
        worst
    }
}
