//! `screen_lens` of `maths/error.wgsl`, for what the CPU must decide.

use super::Camera;

type Vector = [f32; 3];

/// How a camera sees a box, at its worst.
pub struct Lens {
    rows: [Vector; 4],
    /// The pixels in a step across the view.
    pub sideways: f32,
    pub is_in_view: bool,
}

fn dot(a: Vector, b: Vector) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

impl Lens {
    /// The most that a step by `offset` can move a point, on screen or in depth.
    pub fn pixels(&self, offset: Vector) -> f32 {
        let moved = self.rows.map(|row| dot(row, offset).abs());
        moved[0].max(moved[2]).hypot(moved[1].max(moved[3]))
    }
}

impl Camera {
    pub fn lens(&self, low: Vector, high: Vector) -> Lens {
        let row = |k: usize| [0, 1, 2].map(|column| self.view_projection[column][k]);
        let (middle, half) = ([0, 1, 2].map(|k| 0.5 * (low[k] + high[k])), [0, 1, 2].map(|k| 0.5 * (high[k] - low[k])));
        let centre = |k: usize| dot(row(k), middle) + self.view_projection[3][k];
        let reach = |row: Vector| dot(row.map(f32::abs), half);
        let (w, is_orthographic) = (row(3), self.even_distance > 0.0);
        let less_w = |k: usize, times: f32| [0, 1, 2].map(|axis| row(k)[axis] - times * w[axis]);
        let is_within = |k: usize, side: f32| centre(3) - side * centre(k) + reach(less_w(k, side)) >= 0.0;

        let axis = [0, 1].map(|k| dot(w, row(k)));
        let focal = [0, 1].map(|k| dot(less_w(k, axis[k]), less_w(k, axis[k])).sqrt());
        let cone = (1.0 + (0..2).map(|k| ((1.0 + axis[k].abs()) / focal[k]).powi(2)).sum::<f32>()).sqrt().recip();
        let away = [0, 1, 2].map(|k| (low[k] - self.eye[k]).max(self.eye[k] - high[k]).max(0.0));
        let in_perspective = (centre(3) - reach(w)).max(dot(away, away).sqrt() * cone).max(self.near);
        let nearest = if is_orthographic { centre(3) } else { in_perspective };
        let furthest = nearest.max(centre(3) + reach(w));

        let end = |k: usize, side: f32| {
            let span = side * centre(k) + reach(row(k));
            side * (span / nearest).max(span / furthest).clamp(-1.0, 1.0)
        };
        let ([left, right], scale) = ([-1.0, 1.0].map(|side| end(0, side)), self.size.map(|side| 0.5 * side / nearest));
        let sideways = (focal[0] * scale[0]).max(focal[1] * scale[1]);
        let half_width = 0.25 * sideways / scale[0];
        let between = axis[0].max(right - half_width).min(left + half_width);
        let scaled = |k: usize, at: f32| less_w(k, at).map(|x| x * scale[k]);
        let forward = super::cross(row(0).map(f64::from), row(1).map(f64::from));
        let in_depth = forward.map(|x| (x / super::length(forward)) as f32 * sideways);
        Lens {
            rows: [
                scaled(0, left.min(between - half_width)),
                scaled(1, end(1, -1.0)),
                if is_orthographic { in_depth } else { scaled(0, right.max(between + half_width)) },
                scaled(1, end(1, 1.0)),
            ],
            sideways,
            is_in_view: (0..2).all(|k| is_within(k, -1.0) && is_within(k, 1.0)) && centre(3) + reach(w) >= 0.0,
        }
    }
}
