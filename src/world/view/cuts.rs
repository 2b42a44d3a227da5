//! Telling a cut from a camera's ordinary movement.

use super::{Request, Vector, dot, length};

/// What a view has lately asked for.
#[derive(Clone, Copy, Default)]
pub struct Cuts {
    /// The last request, where its eye was in the world, and how many patches there were.
    last: Option<(Request, Vector, u32)>,
    last_step: Vector,
    /// The longest recent step of the eye that carried on from the one before it.
    pace: f64,
}

/// Whether they differ by over a quarter.
fn is_unlike(a: Vector, b: Vector) -> bool {
    length([0, 1, 2].map(|k| a[k] - b[k])) > 0.25 * length(a).min(length(b))
}

/// Whether a camera has turned or zoomed by much, or an orthographic one has slid far.
fn has_swung(a: [[f32; 4]; 4], b: [[f32; 4]; 4]) -> bool {
    let row = |matrix: [[f32; 4]; 4], k: usize| [0, 1, 2].map(|column| f64::from(matrix[column][k]));
    let has_slid = row(a, 3) == [0.0; 3] && (0..2).any(|k| (a[3][k] - b[3][k]).abs() > 0.5);
    has_slid || [0, 1, 3].into_iter().any(|k| is_unlike(row(a, k), row(b, k)))
}

impl Cuts {
    /// Takes in the next frame, and says whether it may need far more detail than the last.
    pub fn is_cut(&mut self, request: &Request, origin: Vector, patches: u32) -> bool {
        let eye = [0, 1, 2].map(|k| origin[k] + f64::from(request.camera.eye[k]));
        let Some((last, last_eye, last_patches)) = self.last.replace((*request, eye, patches)) else { return true };

        let step = [0, 1, 2].map(|k| eye[k] - last_eye[k]);
        // A step that is shorter than the near plane's distance can at most halve that of anything in view.
        let has_jumped = length(step) > (4.0 * self.pace).max(request.camera.near.into());
        let carries_on = dot(step, self.last_step) > 0.9 * length(step) * length(self.last_step);
        let carried = if carries_on { length(step).min(length(self.last_step)) } else { 0.0 };
        (self.pace, self.last_step) = (carried.max(0.9 * self.pace), step);

        let amounts =
            |own: &Request, patches: u32| [own.amount, own.camera.size[0], own.camera.size[1], patches as f32];
        let mut amounts = amounts(request, patches).into_iter().zip(amounts(&last, last_patches));
        let kept = |own: &Request| (own.culls, own.kept_low, own.kept_high);
        has_jumped
            || has_swung(request.camera.view_projection, last.camera.view_projection)
            || has_swung(request.frustum, last.frustum)
            || amounts.any(|(now, before)| now.max(before) > 1.25 * now.min(before))
            || kept(request) != kept(&last)
    }
}
