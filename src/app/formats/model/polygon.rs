//! Cutting a face into triangles.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use glam::{DVec2, DVec3, Vec3};

use crate::formats::mesh::position_key;

const MAX_CORNERS: usize = 65_536;

/// Positions in `corners`, wound as the face is. A face may be concave, and may reach a hole along a slit.
pub fn triangulate(corners: &[Vec3]) -> Result<Vec<[usize; 3]>> {
    let count = corners.len();
    ensure!(count <= MAX_CORNERS, "a face has {count} corners, and the limit is {MAX_CORNERS}");
    let Some(outline) = flattened(corners).filter(|outline| !is_convex(outline)) else {
        return Ok((2..count).map(|k| [0, k - 1, k]).collect());
    };
    let mut indices = Vec::new();
    earcut::Earcut::new().earcut(outline.iter().map(DVec2::to_array), &[], &mut indices);
    let mut triangles: Vec<[usize; 3]> = indices.as_chunks().0.to_vec();
    if triangles.iter().map(|triangle| turn(triangle.map(|k| outline[k]))).sum::<f64>() < 0.0 {
        triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }
    let mut first_at = BTreeMap::new();
    let places: Vec<_> = (0..count).map(|k| *first_at.entry(position_key(corners[k])).or_insert(k)).collect();
    triangles.retain(|triangle| (0..3).all(|k| places[triangle[k]] != places[triangle[(k + 1) % 3]]));
    fill_gaps(&places, &mut triangles);
    Ok(triangles)
}

/// The face as seen down the axis nearest its normal, running anticlockwise. `None` where there is nothing to decide.
fn flattened(corners: &[Vec3]) -> Option<Vec<DVec2>> {
    let first = corners.first().filter(|_| corners.len() > 3)?.as_dvec3();
    let from_first = |corner: &Vec3| corner.as_dvec3() - first;
    let normal: DVec3 = corners.windows(2).map(|pair| from_first(&pair[0]).cross(from_first(&pair[1]))).sum();
    let axis = normal.abs().max_position();
    let seen = |point: DVec3| DVec2::new(point[(axis + 1) % 3] * normal[axis].signum(), point[(axis + 2) % 3]);
    (normal != DVec3::ZERO).then(|| corners.iter().map(from_first).map(seen).collect())
}

fn turn([a, b, c]: [DVec2; 3]) -> f64 {
    (b - a).perp_dot(c - a)
}

fn is_convex(outline: &[DVec2]) -> bool {
    (0..outline.len()).all(|k| turn([0, 1, 2].map(|step| outline[(k + step) % outline.len()])) > 0.0)
}

/// The triangulator may skip a corner that lies on a straight line. A neighbouring face has that corner too, so
/// the gap would open once the two were curved or displaced. `places` has the first corner at the place of each.
fn fill_gaps(places: &[usize], triangles: &mut Vec<[usize; 3]>) {
    let corners = places.len();
    let mut owed = BTreeMap::<_, i32>::new();
    let outline = (0..corners).map(|k| [k, (k + 1) % corners]);
    for ends in outline.chain(triangles.iter().flat_map(|&[a, b, c]| [[b, a], [c, b], [a, c]])) {
        let [from, to] = ends.map(|k| places[k]);
        *owed.entry([from.min(to), from.max(to)]).or_default() += from.cmp(&to) as i32;
    }
    let mut onward = vec![Vec::new(); corners];
    for ([low, high], balance) in owed {
        let (from, to) = if balance < 0 { (low, high) } else { (high, low) };
        onward[from].extend(std::iter::repeat_n(to, balance.unsigned_abs() as usize));
    }
    // What is owed forms loops. Each is filled as soon as it closes, since two may share a corner.
    let mut depths = vec![None; corners];
    for start in 0..corners {
        let mut path = vec![start];
        depths[start] = Some(0);
        while let Some(next) = path.last().and_then(|&here| onward[here].pop()) {
            let depth = *depths[next].get_or_insert(path.len());
            if depth == path.len() {
                path.push(next);
            } else {
                triangles.extend(path[depth + 1..].windows(2).map(|pair| [next, pair[0], pair[1]]));
                path.drain(depth + 1..).for_each(|corner| depths[corner] = None);
            }
        }
        depths[start] = None;
    }
}

#[cfg(test)]
mod tests {
    use glam::Quat;

    use super::*;

    /// Columns of random heights, with corners on straight lines and some corners twice.
    #[test]
    fn a_skyline_keeps_its_area_and_its_whole_outline() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..200 {
            let heights: Vec<_> = (0..random.usize(1..150)).map(|_| f32::from(random.u8(1..4))).collect();
            let mut flat: Vec<_> = (0..=heights.len()).map(|x| [x as f32, 0.0]).collect();
            flat.extend(heights.iter().enumerate().rev().flat_map(|(x, &y)| [[x as f32 + 1.0, y], [x as f32, y]]));
            let first = random.usize(..flat.len());
            flat.rotate_left(first);
            let tilt = Quat::from_rotation_y(if random.bool() { 0.0 } else { 6.0 * random.f32() });
            let corners: Vec<_> = flat.iter().map(|&[x, y]| tilt * Vec3::new(x, y, 0.0)).collect();
            let triangles = triangulate(&corners).unwrap();

            let areas = triangles.iter().map(|triangle| 0.5 * turn(triangle.map(|k| flat[k].map(f64::from).into())));
            assert!(areas.clone().all(|area| area >= 0.0));
            assert_eq!(areas.sum::<f64>(), f64::from(heights.iter().sum::<f32>()));
            let mut balance = BTreeMap::<_, i32>::new();
            let sides = (0..flat.len()).map(|k| [(k + 1) % flat.len(), k]);
            for ends in sides.chain(triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]])) {
                let [from, to] = ends.map(|k| flat[k].map(f32::to_bits));
                *balance.entry([from.min(to), from.max(to)]).or_default() += from.cmp(&to) as i32;
            }
            assert!(balance.values().all(|&walks| walks == 0));
        }
    }
}
