//! A curved edge rises in proportion to its length. So a normal that leans only to suit a short neighbour, as at a
//! can's rim, blows a long side up into a barrel.

use glam::Vec3;

use super::fans::{Corner, Meeting, renew_normals, shared_normals, smooth_normal};
use super::normals::is_shallow;
use super::tips;
use crate::formats::bounds;
use crate::formats::model::Mesh;

/// How far a corner's sides leave the plane of `normal`.
fn lift(corner: &Corner, normal: Vec3) -> f32 {
    corner.sides[0].dot(normal).abs().max(corner.sides[1].dot(normal).abs())
}

/// The vertices of triangles that are long enough for a bulge to be seen, and no wider than `width` of that.
fn of_long_triangles(mesh: &Mesh, size: f32, width: f32) -> Option<Vec<bool>> {
    let mut marked = vec![false; mesh.vertices.len()];
    for triangle in &mesh.triangles {
        let [a, b, c] = triangle.map(|index| mesh.vertices[index as usize].position);
        let length = a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a)).sqrt();
        if length > 0.02 * size && ((b - a) / length).cross((c - a) / length).length() < width {
            triangle.iter().for_each(|&index| marked[index as usize] = true);
        }
    }
    marked.contains(&true).then_some(marked)
}

/// Returns how many points it mended.
pub fn flatten(mesh: &mut Mesh) -> usize {
    let [low, high] = bounds(mesh.vertices.iter().map(|vertex| vertex.position));
    let size = low.distance(high);
    let rims = of_long_triangles(mesh, size, 1.0 / 3.0).map_or(0, |thin| follow_large_triangles(mesh, &thin, size));
    rims + of_long_triangles(mesh, size, 1.0).map_or(0, |long| tips::sharpen(mesh, &long))
}

/// Gives such points the normals of their large triangles, and hardens the short, sharp edges there.
/// Returns how many there were.
fn follow_large_triangles(mesh: &mut Mesh, suspects: &[bool], size: f32) -> usize {
    let mut mended = 0;
    renew_normals(mesh, suspects, |fan| {
        let smooth = smooth_normal(fan);
        let present = |corner: &Corner| lift(corner, corner.normal.normalize_or(smooth));
        let longest = |corner: &Corner| corner.sides[0].length().max(corner.sides[1].length());
        let rises_past_its_width =
            |corner: &Corner| present(corner) > (2.0 * corner.area() / longest(corner)).max(0.005 * size);
        if !fan.iter().any(rises_past_its_width) {
            return None;
        }
        let long = 0.5 * fan.iter().map(longest).fold(0.0, f32::max);
        let is_smooth = |meeting: &Meeting| {
            let [one, other] = meeting.corners.map(|corner| corner.normal.normalize_or(smooth));
            one.dot(other).abs() > 0.99 && (is_shallow(meeting) || (meeting.length > long && meeting.cosine > -0.99))
        };
        let normals = shared_normals(fan, is_smooth, Corner::area);
        // On a surface that really curves, no other normal does much better.
        let after = fan.iter().zip(&normals).map(|(corner, &normal)| lift(corner, normal)).fold(0.0, f32::max);
        (after < 0.5 * fan.iter().map(present).fold(0.0, f32::max)).then(|| {
            mended += 1;
            // The file's normal says which side is out, whatever the winding.
            fan.iter()
                .zip(normals)
                .map(|(corner, new)| if corner.normal.dot(new) < -0.1 { -new } else { new })
                .collect()
        })
    });
    mended
}
