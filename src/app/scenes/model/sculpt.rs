//! A mossy stone with toadstools on it. The cage is a plain ball, and all the rest is vectors in six UDIM tiles.

use std::f32::consts::FRAC_PI_4;

use glam::{IVec3, Quat, Vec2, Vec3, Vec3Swizzles, vec2, vec3};
use image::RgbaImage;
use patchwave::{LinearUvs, Space};

use crate::formats::model::maps::{Texels, Tile, texture_of};
use crate::formats::model::{Cage, Material, Mesh, MeshModel, Vertex};
use crate::scenes::texels::{each_texel, noise};

/// Around it once it is displaced.
pub const BOUNDS: [Vec3; 2] = [vec3(-1.45, -0.42, -1.2), vec3(1.45, 1.75, 1.2)];
/// From low enough to see under the caps.
pub const HOME: (Vec3, Vec3) = (vec3(0.55, 0.62, 2.85), vec3(0.05, 0.62, 0.0));
const CELLS: i32 = 4;
const TEXELS: usize = 640;

/// Each tile's way outward, to the right and down.
const FACES: [[Vec3; 3]; 6] = [
    [Vec3::Y, Vec3::X, Vec3::Z],
    [Vec3::Z, Vec3::X, Vec3::NEG_Y],
    [Vec3::X, Vec3::NEG_Z, Vec3::NEG_Y],
    [Vec3::NEG_Z, Vec3::NEG_X, Vec3::NEG_Y],
    [Vec3::NEG_X, Vec3::Z, Vec3::NEG_Y],
    [Vec3::NEG_Y, Vec3::X, Vec3::NEG_Z],
];

/// Each one's way from the ball's middle, the angle that its foot takes, its height, and its cap's radius.
const TOADSTOOLS: [(Vec3, f32, f32, f32); 6] = [
    (vec3(-0.1, 1.0, -0.12), 0.42, 1.02, 0.62),
    (vec3(0.8, 0.68, 0.2), 0.33, 0.7, 0.42),
    (vec3(-0.72, 0.62, 0.42), 0.3, 0.55, 0.36),
    (vec3(0.12, 0.6, 0.85), 0.24, 0.3, 0.2),
    (vec3(-0.7, 0.5, -0.6), 0.27, 0.45, 0.28),
    (vec3(0.62, 0.2, 0.85), 0.18, 0.2, 0.13),
];

/// From the foot to the middle of the cap: radii in the cap's, and heights in the whole's.
const PROFILE: [Vec2; 11] = [
    vec2(0.5, 0.0),
    vec2(0.29, 0.1),
    vec2(0.2, 0.38),
    vec2(0.17, 0.78),
    vec2(0.45, 0.82),
    vec2(0.9, 0.72),
    vec2(1.04, 0.7),
    vec2(0.92, 0.87),
    vec2(0.66, 1.03),
    vec2(0.34, 1.12),
    vec2(0.0, 1.14),
];

fn ease(start: f32, end: f32, x: f32) -> f32 {
    let t = ((x - start) / (end - start)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// Equal steps in a tile are equal angles.
fn way_to(face: usize, uv: Vec2) -> Vec3 {
    let [out, right, down] = FACES[face];
    let [u, v] = (2.0 * uv - 1.0).to_array().map(|t| (FRAC_PI_4 * t).tan());
    (out + u * right + v * down).normalize()
}

fn solid_noise(at: Vec3, seed: u32) -> f32 {
    0.6 * (noise(at.xy() + 0.4 * at.z, seed)
        + noise(at.yz() + 0.4 * at.x, seed + 1)
        + noise(at.zx() + 0.4 * at.y, seed + 2))
}

/// A quadratic B-spline that passes through its ends.
fn profile(along: f32) -> Vec2 {
    let at = along * (PROFILE.len() - 1) as f32;
    let (k, last) = (at.round() as usize, PROFILE.len() - 1);
    let before = if k == 0 { 2.0 * PROFILE[0] - PROFILE[1] } else { PROFILE[k - 1] };
    let after = if k == last { PROFILE[last - 1] * vec2(-1.0, 1.0) } else { PROFILE[k + 1] };
    let t = at - k as f32;
    0.5 * (0.5 - t).powi(2) * before + (0.75 - t * t) * PROFILE[k] + 0.5 * (0.5 + t).powi(2) * after
}

/// A point of the stone, and its colour.
fn stone(way: Vec3) -> (Vec3, Vec3) {
    let lumps = 0.09 * solid_noise(1.7 * way, 1) + 0.035 * solid_noise(4.3 * way, 4).abs();
    let moss = ease(0.15, 0.4, way.y + 0.5 * solid_noise(3.0 * way, 7) + 0.2 * solid_noise(11.0 * way, 10));
    let (tufts, grain) = (solid_noise(34.0 * way, 13), solid_noise(15.0 * way, 16));
    let point = way * vec3(1.2, 0.66, 1.0) * (1.0 + lumps + moss * (0.035 + 0.012 * tufts) + 0.008 * grain);
    let green = vec3(0.3, 0.42, 0.12).lerp(vec3(0.5, 0.58, 0.18), 0.5 + 0.5 * tufts + 0.3 * grain);
    (
        point.with_y(point.y.max(BOUNDS[0].y + 0.01)),
        (vec3(0.5, 0.48, 0.45) + 0.07 * grain + 0.04 * tufts).lerp(green, moss),
    )
}

fn sculpted(way: Vec3) -> (Vec3, Vec3) {
    let holds = |own: &&(Vec3, f32, f32, f32)| way.dot(own.0.normalize()) > own.1.cos();
    let Some(&(toward, foot, height, radius)) = TOADSTOOLS.iter().find(holds) else { return stone(way) };
    let axis = toward.normalize();
    let (along, outward) =
        (1.0 - way.distance(axis) / (2.0 * (0.5 * foot).sin()), way.reject_from(axis).normalize_or_zero());
    let around =
        outward.dot(axis.any_orthonormal_vector()).atan2(outward.dot(axis.cross(axis.any_orthonormal_vector())));
    let Vec2 { x: wide, y: up } = profile(along.clamp(0.0, 1.0));

    let (is_gills, is_cap) = (ease(0.33, 0.39, along) * ease(0.56, 0.52, along), ease(0.565, 0.585, along));
    let gills = is_gills * (34.0 * around).sin();
    let warts = is_cap * ease(0.42, 0.55, solid_noise(7.0 * (wide * outward + 1.6 * up * axis) + 9.0 * axis, 19));
    let wave = 0.03 * wide * wide * ((3.0 * around + 9.0 * foot).sin() + 0.5 * (7.0 * around).sin());
    // It leaves the stone at right angles, and turns toward the light.
    let bend = 0.85 * (Vec3::Y - axis);
    let stem = up.min(0.8);
    let (spine, heading) = (height * stem * (axis + 0.5 * stem / 0.8 * bend), (axis + stem / 0.8 * bend).normalize());
    let rise = height * (up - stem) + radius * (wave + 0.02 * gills + 0.03 * warts);
    let point =
        stone(axis).0 + spine + rise * heading + Quat::from_rotation_arc(axis, heading) * outward * radius * wide;

    let flesh =
        vec3(0.93, 0.87, 0.74) * (1.0 + 0.05 * solid_noise(20.0 * outward + 3.0 * up, 22) - 0.14 * (is_gills - gills));
    let cap = vec3(0.92, 0.36, 0.08)
        .lerp(vec3(0.72, 0.08, 0.04), ease(0.58, 0.85, along))
        .lerp(vec3(0.97, 0.94, 0.85), warts);
    // The ground is drawn in toward the stem, and keeps the size of its grain.
    let drawn_in = (foot * (1.0 - along)).min(foot + (radius * wide - foot) * ease(0.0, 0.1, along)).max(0.0);
    let (ground, ground_colour) = stone(axis * drawn_in.cos() + outward * drawn_in.sin());
    (
        ground.lerp(point, ease(0.07, 0.15, along)),
        ground_colour.lerp(flesh.lerp(cap, is_cap), ease(0.095, 0.125, along)),
    )
}

fn ball() -> Cage {
    let (mut cage, mut numbers) = (Cage::default(), std::collections::HashMap::<IVec3, u32>::new());
    cage.rules.linear_uvs = LinearUvs::All;
    for (face, [out, right, down]) in FACES.map(|axes| axes.map(|axis| axis.as_ivec3())).into_iter().enumerate() {
        let first_uv = cage.uvs.len() as u32;
        let uv_at = |k: i32| vec2((k % (CELLS + 1)) as f32, (k / (CELLS + 1)) as f32) / CELLS as f32;
        cage.uvs.extend((0..(CELLS + 1).pow(2)).map(|k| (uv_at(k) + vec2(face as f32, 0.0)).to_array()));
        for cell in 0..CELLS * CELLS {
            for k in [0, CELLS + 1, CELLS + 2, 1].map(|step| cell + cell / CELLS + step) {
                let place =
                    CELLS * out + (2 * (k % (CELLS + 1)) - CELLS) * right + (2 * (k / (CELLS + 1)) - CELLS) * down;
                // The limit surface lies a little within its cage.
                let number = *numbers.entry(place).or_insert(cage.points.len() as u32);
                cage.points
                    .extend((number as usize == cage.points.len()).then(|| Vertex::at(1.046 * way_to(face, uv_at(k)))));
                cage.indices.push(number);
                cage.uv_indices.push(first_uv + k as u32);
            }
            cage.face_sizes.push(4);
            cage.face_materials.push(0);
        }
    }
    cage
}

pub fn model() -> MeshModel {
    let (mut tiles, mut colours, mut pictures) = (Vec::new(), Vec::new(), Vec::new());
    for (face, number) in (0..FACES.len()).zip(1001..) {
        // The underside is never seen from close by.
        let side = if face == 5 { TEXELS / 4 } else { TEXELS };
        let texels = each_texel([side; 2], |uv, _| {
            // Its outer texels lie on its border, so that two tiles agree there.
            let way = way_to(face, (uv * side as f32 - 0.5) / (side - 1) as f32);
            let (point, colour) = sculpted(way);
            ((point - way).to_array(), colour.extend(1.0).to_array().map(|share| (255.0 * share) as u8))
        });
        let (vectors, bytes): (Vec<_>, Vec<_>) = texels.into_iter().unzip();
        tiles.push(Tile::new(Some(number), [side as u32; 2], Texels::Vectors(vectors, Space::Object)));
        colours.extend(
            RgbaImage::from_raw(side as u32, side as u32, bytes.concat()).map(|picture| (Some(number), picture)),
        );
    }
    let textures = [texture_of(colours, &mut pictures), None, None, None, None];
    let material =
        Material { colour: glam::Vec4::ONE, roughness: 0.6, textures, relief: Some(0), ..Material::default() };
    let cage = ball();
    let (vertices, triangles) = super::rook::as_triangles(&cage);
    let meshes = vec![Mesh { vertices, triangles, cage: Some(cage), ..Mesh::default() }];
    MeshModel { meshes, materials: vec![material], pictures, reliefs: vec![tiles], ..MeshModel::default() }
}
