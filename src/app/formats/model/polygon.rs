//! Cutting a face into triangles.

use glam::Vec3;

/// Clips ears, so that a concave face comes out right. Returns positions in `corners`.
pub fn triangulate(corners: &[Vec3]) -> Vec<[usize; 3]> {
    // The search is cubic at worst, and so large a face is nearly always a convex cap.
    const MOST_CLIPPED: usize = 200;
    let normal: Vec3 = corners.windows(2).map(|pair| (pair[0] - corners[0]).cross(pair[1] - corners[0])).sum();
    let turn = |a: usize, b: usize, c: usize| (corners[b] - corners[a]).cross(corners[c] - corners[a]).dot(normal);
    let mut left: Vec<_> = (0..corners.len()).collect();
    let mut triangles = Vec::new();
    while (4..=MOST_CLIPPED).contains(&left.len()) {
        let ear_at = |k: usize| [0, 1, 2].map(|step| left[(k + step) % left.len()]);
        let is_ear = |[a, b, c]: [usize; 3]| {
            let is_inside = |&p: &usize| {
                ![a, b, c].contains(&p) && turn(a, b, p) >= 0.0 && turn(b, c, p) >= 0.0 && turn(c, a, p) >= 0.0
            };
            turn(a, b, c) > 0.0 && !left.iter().any(is_inside)
        };
        let Some(ear) = (0..left.len()).map(ear_at).find(|&ear| is_ear(ear)) else { break };
        triangles.push(ear);
        left.retain(|&corner| corner != ear[1]);
    }
    triangles.extend(left.windows(2).skip(1).map(|pair| [left[0], pair[0], pair[1]]));
    triangles
}
