//! Rocks of many shapes under one map, and where they lie.

use std::collections::HashMap;
use std::f32::consts::{PI, TAU};

use fastrand::Rng;
use glam::{Mat4, Quat, Vec2, Vec3, Vec3Swizzles, vec2, vec3};

use super::land::{Land, REACH, ease};
use super::solids::{Family, Solid};
use super::{Material, placed};
use crate::scenes::texels::{each_texel, noise};

const SHAPES: usize = 32;
const TEXELS: usize = 512;

fn any_way(random: &mut Rng) -> Vec3 {
    (vec3(random.f32(), random.f32(), random.f32()) - 0.5).normalize_or(Vec3::Y)
}

/// A ball of 72 triangles with slabs broken off it. The map folds back on itself underneath, so it needs no seam.
fn rock(random: &mut Rng) -> Solid {
    const STEPS: i32 = 3;
    let breaks = [(); 11].map(|()| (any_way(random), 0.5 + 0.35 * random.f32()));
    let (shift, mut solid) =
        (0.3 + 0.4 * vec2(random.f32(), random.f32()), Solid { roundness: 0.25, ..Solid::default() });
    let mut numbers = HashMap::new();
    let mut vertex = |point: Vec3| {
        *numbers.entry(point.to_array().map(|x| x as i32)).or_insert_with(|| {
            let way = point.normalize();
            let radius =
                breaks.iter().fold(1f32, |least, (normal, depth)| least.min(depth / way.dot(*normal).max(0.01)));
            let down = way.y.acos() / PI;
            solid.positions.push(1.2 * radius * way);
            solid.normals.push(Vec3::ZERO);
            solid.uvs.push(shift + 0.42 * down.min(2.0 - 2.0 * down) * way.xz().normalize_or_zero());
            solid.positions.len() as u32 - 1
        })
    };
    // The faces of an octahedron, each in rows.
    let mut indices = Vec::new();
    for sign in (0..8).map(|octant| Vec3::from([0, 1, 2].map(|axis| [1.0, -1.0][octant >> axis & 1]))) {
        for (x, y) in (0..STEPS).flat_map(|x| (0..STEPS - x).map(move |y| (x, y))) {
            let halves = [[(x + 1, y), (x, y + 1), (x, y)], [(x + 1, y), (x + 1, y + 1), (x, y + 1)]];
            for half in &halves[..1 + usize::from(x + y + 1 < STEPS)] {
                let [a, b, c] = half.map(|(x, y)| vertex(sign * Vec3::from([x, y, STEPS - x - y].map(|k| k as f32))));
                indices.extend(if sign.element_product() > 0.0 { [a, b, c] } else { [a, c, b] });
            }
        }
    }
    Solid { indices, ..solid }
}

/// Ledges and cracks, in a rock's radii.
fn relief(uv: Vec2) -> f32 {
    let bent = uv + 0.03 * vec2(noise(9.0 * uv, 1), noise(9.0 * uv, 2));
    let beds = 2.5 * noise(vec2(4.0, 9.0) * bent, 3);
    let ledges = 0.4 * (beds.floor() + ease(0.55, 0.95, beds - beds.floor()));
    let cracks = ease(0.07, 0.0, noise(6.0 * bent, 4).abs());
    let grain: f32 = (0..3).map(|layer| noise(26.0 * uv * 2.3f32.powi(layer), 5).abs() * 0.4f32.powi(layer)).sum();
    0.055 * (ledges - 0.3 * cracks - 0.3 * grain + 0.3).tanh()
}

/// How thickly they lie, up to 1: along the shore, in drifts, and as scree below the cliffs.
fn thickness(land: &Land, at: Vec2) -> f32 {
    let (height, slope) = (land.height_at(at), land.slope_at(at).length());
    let drifts = ease(0.05, 0.6, noise(at / 38.0, 21) + 0.5 * noise(at / 9.0, 22));
    let shore = ease(1.5, 0.3, height) * ease(-0.9, -0.2, height);
    let inland =
        (0.02 + drifts * (0.1 + 0.3 * ease(0.15, 0.5, slope))) * ease(1.0, 0.7, slope) * ease(0.0, 0.5, height);
    let is_clear = at.x.abs() < 5.8 && at.y.abs() < 9.8;
    if is_clear {
        0.0
    } else {
        shore.max(inland * (1.0 + 2.0 * ease(90.0, 20.0, at.length()))) * ease(REACH, 0.5 * REACH, at.length())
    }
}

pub fn family(land: &Land, count: usize, random: &mut Rng) -> Family {
    let mut solids: Vec<_> = (0..SHAPES).map(|_| rock(random)).collect();
    let mut lying = 0;
    while lying < count {
        let at = REACH * (2.0 * vec2(random.f32(), random.f32()) - 1.0);
        if random.f32() >= thickness(land, at) {
            continue;
        }
        // Halving the size makes about five times as many.
        let radius = (0.11 * (1.0 - random.f32()).powf(-0.44)).min(1.2 + 0.008 * at.length());
        let scale = radius * (vec3(1.0, 0.5, 0.8) + 0.4 * vec3(random.f32(), random.f32(), random.f32()));
        let lean = -land.slope_at(at).extend(-1.0).xzy() + 0.3 * any_way(random);
        let turn = Quat::from_rotation_arc(Vec3::Y, lean.normalize()) * Quat::from_rotation_y(TAU * random.f32());
        let place = vec3(at.x, land.height_at(at) + 0.25 * scale.y, at.y);
        solids[lying % SHAPES]
            .instances
            .push(placed(Mat4::from_scale_rotation_translation(scale, turn, place), Material::Rock));
        lying += 1;
    }
    Family { size: [TEXELS; 2], map: each_texel([TEXELS; 2], |uv, _| relief(uv)), solids }
}
