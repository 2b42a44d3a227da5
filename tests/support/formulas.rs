//! Textbook formulas, in double precision.

use glam::{DVec2, DVec3, Vec3};

pub fn wide(point: [f32; 3]) -> DVec3 {
    Vec3::from(point).as_dvec3()
}

/// De Casteljau's.
pub fn bezier(points: &[[f32; 3]], uv: DVec2) -> DVec3 {
    let curve = |[a, b, c, d]: [DVec3; 4], t| {
        let middle = b.lerp(c, t);
        a.lerp(b, t).lerp(middle, t).lerp(middle.lerp(c.lerp(d, t), t), t)
    };
    let rows = points.as_chunks::<4>().0;
    curve([0, 1, 2, 3].map(|row| curve(rows[row].map(wide), uv.x)), uv.y)
}

/// Vlachos's PN triangle, from its corners and their unit normals.
pub fn pn_triangle(p: [DVec3; 3], n: [DVec3; 3], w: [f64; 3]) -> DVec3 {
    let near = |i: usize, j: usize| (2.0 * p[i] + p[j] - (p[j] - p[i]).dot(n[i]) * n[i]) / 3.0;
    let pairs = [(0, 1), (1, 0), (1, 2), (2, 1), (2, 0), (0, 2)];
    let middle = pairs.map(|(i, j)| near(i, j)).iter().sum::<DVec3>() / 4.0 - p.iter().sum::<DVec3>() / 6.0;
    (0..3).map(|i| p[i] * w[i].powi(3)).sum::<DVec3>()
        + pairs.map(|(i, j)| near(i, j) * 3.0 * w[i] * w[i] * w[j]).iter().sum::<DVec3>()
        + middle * 6.0 * w[0] * w[1] * w[2]
}

/// A quadratic B-spline sheet, by Cox and de Boor's weights.
pub fn spline(size: [u32; 2], points: &[[f32; 3]], uv: DVec2) -> DVec3 {
    let [columns, rows] = [(uv.x, size[0]), (uv.y, size[1])].map(|(along, side)| {
        let at = 1.0 + along * f64::from(side - 3);
        [-1.0, 0.0, 1.0].map(|k| ((at.round() + k) as usize, crate::truth::cox_de_boor(2, at - at.round() - k + 1.5)))
    });
    let row =
        |j: usize| columns.iter().map(|&(i, weight)| wide(points[j * size[0] as usize + i]) * weight).sum::<DVec3>();
    rows.iter().map(|&(j, weight)| row(j) * weight).sum()
}

/// A map that repeats, at a place that is counted in samples.
pub fn bilinear(size: [u32; 2], heights: &[f32], at: DVec2) -> f64 {
    let sample = |x: f64, y: f64| {
        let [x, y] = [(x, size[0]), (y, size[1])].map(|(along, side)| (along as i64).rem_euclid(side.into()) as usize);
        f64::from(heights[y * size[0] as usize + x])
    };
    let (corner, t) = (at.floor(), at - at.floor());
    let row = |y: f64| sample(corner.x, y) * (1.0 - t.x) + sample(corner.x + 1.0, y) * t.x;
    row(corner.y) * (1.0 - t.y) + row(corner.y + 1.0) * t.y
}
