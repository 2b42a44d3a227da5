//! The bases and the distance rule on the CPU, matching `shaders/maths/`: for picking, physics
//! and anything else that must agree with what is drawn.

/// How a row of four control points blends into a curve, for t from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Basis {
    /// A straight line from the second point to the third; in a patch, bilinear.
    Linear,
    /// The uniform quadratic B-spline, from near the second point to near the third.
    QuadraticBSpline,
    /// The uniform cubic B-spline, from near the second point to near the third.
    CubicBSpline,
    /// The cubic Bézier curve, from the first point to the fourth.
    CubicBezier,
}

/// How much each of four control points counts at one t.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BasisWeights {
    /// The weights, which add up to 1.
    pub value: [f32; 4],
    /// Their derivatives by t.
    pub slope: [f32; 4],
}

/// A point of a surface with its two tangents. The normal is along `du × dv`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfacePoint {
    /// P(u, v).
    pub position: [f32; 3],
    /// ∂P/∂u.
    pub du: [f32; 3],
    /// ∂P/∂v.
    pub dv: [f32; 3],
}

impl Basis {
    /// The four weights at `t`, and their derivatives.
    pub fn weights(self, t: f32) -> BasisWeights {
        let r = 1.0 - t;
        let (value, slope) = match self {
            Self::Linear => ([0.0, r, t, 0.0], [0.0, -1.0, 1.0, 0.0]),
            Self::QuadraticBSpline => {
                let first = usize::from(t >= 0.5);
                let s = t + 0.5 - first as f32;
                let r = 1.0 - s;
                let (mut value, mut slope) = ([0.5 * r * r, 0.5 + s * r, 0.5 * s * s, 0.0], [-r, r - s, s, 0.0]);
                value.rotate_right(first);
                slope.rotate_right(first);
                (value, slope)
            }
            Self::CubicBSpline => {
                let inner = |x: f32| x * x * (0.5 * x - 1.0) + 2.0 / 3.0;
                (
                    [r * r * r / 6.0, inner(t), inner(r), t * t * t / 6.0],
                    [-0.5 * r * r, t * (1.5 * t - 2.0), -r * (1.5 * r - 2.0), 0.5 * t * t],
                )
            }
            Self::CubicBezier => {
                let both = 3.0 * r * t;
                (
                    [r * r * r, both * r, both * t, t * t * t],
                    [-3.0 * r * r, 3.0 * r * r - 2.0 * both, 2.0 * both - 3.0 * t * t, 3.0 * t * t],
                )
            }
        };
        BasisWeights { value, slope }
    }

    /// Evaluates a patch of 4 × 4 control points, stored at `4j + i` with i along u.
    pub fn evaluate(self, points: &[[f32; 3]; 16], uv: [f32; 2]) -> SurfacePoint {
        let [u, v] = uv.map(|t| self.weights(t));
        let blend = |u: [f32; 4], v: [f32; 4]| {
            [0, 1, 2].map(|axis| (0..16).map(|k| u[k % 4] * v[k / 4] * points[k][axis]).sum())
        };
        SurfacePoint { position: blend(u.value, v.value), du: blend(u.slope, v.value), dv: blend(u.value, v.slope) }
    }
}

/// The distance rule: 64 at a distance of `1 / coarseness`, half that at twice the distance, and
/// never below 1.
pub fn distance_factor(distance_to_eye: f32, coarseness: f32) -> f32 {
    (64.0 / (distance_to_eye * coarseness).max(1.0)).max(1.0)
}
