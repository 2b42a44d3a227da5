//! The shapes that USD gives by their measurements, as polygons with the normals to curve them by.

use std::f64::consts::{FRAC_PI_2, TAU};

use anyhow::Result;
use glam::{DVec2, DVec3, Vec2};
use openusd::usd::Prim;

use super::polygons::{Polygons, check_points};
use super::primvars::Primvar;
use super::values::Values;

pub const KINDS: [&str; 8] = ["Cube", "Plane", "Sphere", "Cylinder", "Cylinder_1", "Cone", "Capsule", "Capsule_1"];

/// Curved triangles are then within a ten-thousandth of the radius.
const SEGMENTS: usize = 32;

/// A position, a normal and texture coordinates.
type Corner = (DVec3, DVec3, Vec2);

/// Points of an outline that is smooth, from the bottom up: the distance from the axis, the height, and the normal.
type Strip = Vec<[DVec2; 2]>;

fn rectangle(middle: DVec3, across: DVec3, up: DVec3, normal: DVec3) -> Vec<Corner> {
    let corner = |[s, t]: [f64; 2]| (middle + (s - 0.5) * across + (t - 0.5) * up, normal, DVec2::new(s, t).as_vec2());
    [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(corner).into()
}

fn cube(size: f64) -> Vec<Vec<Corner>> {
    let face = |k: usize| {
        let ([normal, across, up], side) =
            ([0, 1, 2].map(|n| DVec3::AXES[(k + n) % 3]), if k < 3 { 1.0 } else { -1.0 });
        rectangle(0.5 * size * side * normal, size * side * across, size * up, side * normal)
    };
    (0..6).map(face).collect()
}

/// From one latitude to another.
fn arc(height: f64, radius: f64, [from, to]: [f64; 2]) -> Strip {
    let steps = ((to - from) / TAU * SEGMENTS as f64).round().max(1.0) as usize;
    let point = |k: usize| {
        let way = DVec2::from_angle(from + (to - from) * k as f64 / steps as f64);
        let normal = if way.x < 1e-9 { DVec2::Y * way.y.signum() } else { way };
        [DVec2::Y * height + radius * normal, normal]
    };
    (0..=steps).map(point).collect()
}

fn straight(points: &[DVec2]) -> Vec<Strip> {
    let strip =
        |ends: &[DVec2]| Some((ends[0] - ends[1]).perp().try_normalize()?).map(|n| vec![[ends[0], n], [ends[1], n]]);
    points.windows(2).filter_map(strip).collect()
}

/// Turns an outline about z.
fn lathe(strips: &[Strip]) -> Vec<Vec<Corner>> {
    let spans: Vec<_> = strips.iter().flat_map(|strip| strip.windows(2)).collect();
    let (mut faces, mut done) = (Vec::new(), 0.0);
    let whole: f64 = spans.iter().map(|span| span[0][0].distance(span[1][0])).sum();
    for span in spans {
        let along = [done, done + span[0][0].distance(span[1][0])];
        let corner = |(end, step): (usize, usize)| {
            let ([point, normal], way) =
                (span[end], DVec2::from_angle(TAU * (step % SEGMENTS) as f64 / SEGMENTS as f64));
            let uv = DVec2::new(step as f64 / SEGMENTS as f64, along[end] / whole).as_vec2();
            ((point.x * way).extend(point.y) + 0.0, (normal.x * way).extend(normal.y), uv)
        };
        faces.extend((0..SEGMENTS).map(|k| {
            let mut face: Vec<_> = [(0, k), (0, k + 1), (1, k + 1), (1, k)].map(corner).into();
            face.dedup_by_key(|corner| corner.0);
            face
        }));
        done = along[1];
    }
    faces
}

pub fn polygons(values: &Values, prim: &Prim, kind: &str) -> Result<Polygons> {
    let size = |name, absent| values.row(prim, name).map_or(absent, |row| row.x.abs());
    let radii = |absent| ["radiusBottom", "radiusTop"].map(|name| size(name, size("radius", absent)));
    let cylinder = |[bottom, top]: [f64; 2], half: f64| {
        lathe(&straight(&[[0.0, -half], [bottom, -half], [top, half], [0.0, half]].map(DVec2::from)))
    };
    let faces = match kind {
        "Cube" => cube(size("size", 2.0)),
        "Plane" => {
            vec![rectangle(DVec3::ZERO, DVec3::X * size("width", 2.0), DVec3::Y * size("length", 2.0), DVec3::Z)]
        }
        "Sphere" => lathe(&[arc(0.0, size("radius", 1.0), [-FRAC_PI_2, FRAC_PI_2])]),
        "Cone" => cylinder([size("radius", 1.0), 0.0], 0.5 * size("height", 2.0)),
        "Cylinder" | "Cylinder_1" => cylinder(radii(1.0), 0.5 * size("height", 2.0)),
        _ => {
            let ([bottom, top], height) = (radii(0.5), size("height", 1.0));
            // The side touches both balls.
            let lean = ((bottom - top) / height.max(f64::MIN_POSITIVE)).clamp(-1.0, 1.0).asin();
            lathe(&[
                [arc(-0.5 * height, bottom, [-FRAC_PI_2, lean]), arc(0.5 * height, top, [lean, FRAC_PI_2])].concat()
            ])
        }
    };
    // A plane's width stays along x, or along z if it faces x.
    let axis = values.word(prim, "axis").filter(|_| !["Cube", "Sphere"].contains(&kind));
    let turned = |DVec3 { x, y, z }| match axis.as_deref() {
        Some("X") => DVec3::new(z, y, -x) + 0.0,
        Some("Y") => DVec3::new(x, z, -y) + 0.0,
        _ => DVec3::new(x, y, z),
    };
    let corners = faces.iter().flatten();
    let normals = corners.clone().map(|corner| turned(corner.1).as_vec3().extend(0.0)).collect();
    let uvs = corners.clone().map(|corner| corner.2.extend(0.0).extend(0.0)).collect();
    let points: Vec<_> = corners.map(|corner| turned(corner.0)).collect();
    check_points(points.iter().copied())?;
    Ok(Polygons {
        sizes: faces.iter().map(|face| face.len() as u32).collect(),
        indices: (0..points.len() as u32).collect(),
        points,
        normals_and_uvs: Some([normals, uvs].map(Primvar::by_corner)),
    })
}
