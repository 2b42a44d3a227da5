//! The triangles around each point of a mesh, and the normals that they can share there.

use glam::Vec3;

use super::places;
use crate::formats::mesh::position_key;
use crate::formats::model::{Mesh, QuickMap, pushed};

/// A triangle, as seen from one of its corners.
pub struct Corner {
    pub triangle: usize,
    which: usize,
    /// To the next corner and to the one before; their vertices; and their places.
    pub sides: [Vec3; 2],
    pub others: [usize; 2],
    ends: [u32; 2],
    /// The triangle's, or zero if it has no area.
    pub facing: Vec3,
    /// The vertex's.
    pub normal: Vec3,
}

impl Corner {
    pub fn angle(&self) -> f32 {
        let [a, b] = self.sides.map(Vec3::normalize_or_zero);
        a.dot(b).clamp(-1.0, 1.0).acos()
    }

    pub fn area(&self) -> f32 {
        0.5 * self.sides[0].as_dvec3().cross(self.sides[1].into()).length() as f32
    }
}

pub fn facing([a, b]: [Vec3; 2]) -> Vec3 {
    let normal = a.normalize_or_zero().cross(b.normalize_or_zero());
    if normal.length() < 1e-6 { Vec3::ZERO } else { normal.normalize() }
}

/// The normal that the surface finds for a point that has none.
pub fn smooth_normal(fan: &[Corner]) -> Vec3 {
    fan.iter().map(|corner| corner.angle() * corner.facing).sum::<Vec3>().normalize_or_zero()
}

/// Two corners at one point, whose triangles share a side.
pub struct Meeting<'a> {
    pub corners: [&'a Corner; 2],
    pub length: f32,
    /// Of the angle between the triangles, as if they were wound alike.
    pub cosine: f32,
}

/// Offers `renew` the corners around each point that has a `wanted` vertex. It may return a new normal for each.
pub fn renew_normals(mesh: &mut Mesh, wanted: &[bool], mut renew: impl FnMut(&[Corner]) -> Option<Vec<Vec3>>) {
    const END: u32 = u32::MAX;
    let mut places = places(&mesh.vertices);
    let (mut is_wanted, mut firsts) = (vec![false; places.len()], vec![END; places.len()]);
    places.iter().zip(wanted).for_each(|(&place, wanted)| is_wanted[place as usize] |= wanted);
    let link = |(corner, &index): (u32, &u32)| std::mem::replace(&mut firsts[places[index as usize] as usize], corner);
    let nexts: Vec<_> = (0..).zip(mesh.triangles.as_flattened()).map(link).collect();

    let mut fan = Vec::new();
    for place in (0..firsts.len()).filter(|&place| is_wanted[place] && firsts[place] != END) {
        let around =
            std::iter::successors(Some(firsts[place]), |&at| Some(nexts[at as usize]).filter(|&next| next != END));
        fan.clear();
        fan.extend(around.map(|at| {
            let (triangle, which) = (at as usize / 3, at as usize % 3);
            let [own, others @ ..] = [0, 1, 2].map(|step| mesh.triangles[triangle][(which + step) % 3] as usize);
            let sides = others.map(|other| mesh.vertices[other].position - mesh.vertices[own].position);
            let (ends, normal) = (others.map(|other| places[other]), mesh.vertices[own].normal);
            Corner { triangle, which, sides, others, ends, facing: facing(sides), normal }
        }));
        let Some(normals) = renew(&fan) else { continue };
        // A vertex takes the first normal that is asked of it, and is copied for any other.
        let mut copies = QuickMap::default();
        for (corner, normal) in fan.iter().zip(normals) {
            let index = &mut mesh.triangles[corner.triangle][corner.which];
            let is_first = copies.insert((*index, None), *index).is_none();
            *index = *copies.entry((*index, Some(position_key(normal)))).or_insert_with(|| {
                let vertex = mesh.vertices[*index as usize];
                if is_first { *index } else { pushed(&mut mesh.vertices, vertex) }
            });
            mesh.vertices[*index as usize].normal = normal;
            places.resize(mesh.vertices.len(), place as u32);
        }
    }
}

/// For each corner, the weighted mean of the triangles that it reaches through smooth meetings.
pub fn shared_normals(fan: &[Corner], is_smooth: impl Fn(&Meeting) -> bool, weight: fn(&Corner) -> f32) -> Vec<Vec3> {
    const MOST_ON_AN_EDGE: usize = 8;
    let mut sides: Vec<_> = (0..fan.len()).flat_map(|k| [0, 1].map(|side| (fan[k].ends[side], k, side))).collect();
    sides.sort_unstable();
    // Each neighbour comes with -1 if it is wound the other way.
    let (mut neighbours, mut stand_ins) = (vec![Vec::new(); fan.len()], (0..fan.len()).collect::<Vec<_>>());
    for edge in sides.chunk_by(|a, b| a.0 == b.0).map(|edge| &edge[..edge.len().min(MOST_ON_AN_EDGE)]) {
        for (&(_, a, side), &(_, b, other_side)) in edge.iter().flat_map(|a| edge.iter().map(move |b| (a, b))) {
            let sign = if side == other_side { -1.0 } else { 1.0 };
            let cosine = sign * fan[a].facing.dot(fan[b].facing);
            if a == b || fan[b].facing == Vec3::ZERO {
                continue;
            } else if fan[a].facing == Vec3::ZERO {
                stand_ins[a] = b;
            } else if is_smooth(&Meeting { corners: [&fan[a], &fan[b]], length: fan[a].sides[side].length(), cosine }) {
                neighbours[a].push((b, sign));
            }
        }
    }

    let (mut normals, mut is_reached) = (vec![Vec3::ZERO; fan.len()], vec![false; fan.len()]);
    for start in 0..fan.len() {
        if std::mem::replace(&mut is_reached[start], true) {
            continue;
        }
        let (mut group, mut next) = (vec![(start, 1.0)], 0);
        while let Some(&(corner, sign)) = group.get(next) {
            let new = neighbours[corner].iter().filter(|other| !std::mem::replace(&mut is_reached[other.0], true));
            group.extend(new.map(|&(other, turn): &(usize, f32)| (other, sign * turn)));
            next += 1;
        }
        let sum: Vec3 = group.iter().map(|&(corner, sign)| sign * weight(&fan[corner]) * fan[corner].facing).sum();
        let mean = sum.as_dvec3().try_normalize().map(|mean| mean.as_vec3());
        group
            .into_iter()
            .for_each(|(corner, sign)| normals[corner] = mean.map_or(fan[corner].facing, |mean| sign * mean));
    }
    stand_ins.into_iter().map(|corner| normals[corner]).collect()
}
