//! The tip of a cone has one vertex, and so one normal, which would round it into a bullet.

use glam::Vec3;

use super::fans::{Corner, facing, renew_normals, shared_normals, smooth_normal};
use super::places;
use crate::formats::model::Mesh;

/// Each vertex's normal, or the one that the surface will find for it.
fn normals_in_use(mesh: &Mesh) -> Vec<Vec3> {
    let (places, mut sums) = (places(&mesh.vertices), vec![Vec3::ZERO; mesh.vertices.len()]);
    for (triangle, k) in mesh.triangles.iter().flat_map(|triangle| (0..3).map(move |k| (triangle, k))) {
        let [own, others @ ..] = [0, 1, 2].map(|step| mesh.vertices[triangle[(k + step) % 3] as usize].position);
        let sides = others.map(|other| (other - own).normalize_or_zero());
        sums[places[triangle[k] as usize] as usize] += facing(sides) * sides[0].dot(sides[1]).clamp(-1.0, 1.0).acos();
    }
    let normal =
        |(vertex, place): (&super::Vertex, u32)| vertex.normal.normalize_or(sums[place as usize].normalize_or_zero());
    mesh.vertices.iter().zip(places).map(normal).collect()
}

/// On a dome an edge leaves the tangent planes at both its ends. On a cone it leaves only the tip's.
/// Returns how many tips were given a normal for each triangle.
pub fn sharpen(mesh: &mut Mesh, suspects: &[bool]) -> usize {
    let (normals, mut tips) = (normals_in_use(mesh), 0);
    renew_normals(mesh, suspects, |fan| {
        let smooth = smooth_normal(fan);
        let is_straight_far_off = |corner: &Corner, side: usize| {
            let along = corner.sides[side].normalize_or_zero();
            let lean = along.dot(corner.normal.normalize_or(smooth)).abs();
            lean > 0.1 && normals.get(corner.others[side]).is_some_and(|far| along.dot(*far).abs() < 0.15 * lean)
        };
        let real = || fan.iter().filter(|corner| corner.facing != Vec3::ZERO);
        let is_tip = real().count() >= 5 && real().all(|corner| (0..2).all(|side| is_straight_far_off(corner, side)));
        tips += usize::from(is_tip);
        is_tip.then(|| shared_normals(fan, |_| false, Corner::angle))
    });
    tips
}
