//! A small temple, half fallen: steps, fluted drums, capitals, and a frieze of rosettes. Its maps are in metres.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use fastrand::Rng;
use glam::{Mat4, Quat, Vec2, Vec3, vec2, vec3};

use super::land::ease;
use super::solids::{Family, Solid};
use super::{Material, placed};
use crate::scenes::texels::{each_texel, noise};

/// The top step's height above the lake.
pub const FLOOR: f32 = 5.0;
/// From one column to the next.
const BAY: f32 = 2.4;
/// The foot of the south-west column.
pub const CORNER: Vec3 = vec3(-1.5 * BAY, FLOOR, 3.0 * BAY);
const DRUM: f32 = 1.1;
const DRUMS: u32 = 4;
const FLUTES: f32 = 20.0;
const STEP: f32 = 0.36;

/// How many drums of each column still stand, from the south-west corner eastward and round. One more is its capital.
const STANDING: [u32; 18] = [5, 5, 5, 5, 5, 2, 5, 3, 1, 5, 5, 1, 3, 2, 5, 4, 5, 5];

/// The scoops of a gouge, from about −1 to 0. They repeat after so many `cuts` each way.
fn tooling(uv: Vec2, cuts: Vec2) -> f32 {
    let place = uv * cuts;
    let scoop = |k: u32| {
        let cell = place.floor() + vec2((k % 3) as f32, (k / 3) as f32) - 1.0;
        let own = cell.rem_euclid(cuts);
        let mut random = Rng::with_seed(own.x as u64 + 1000 * own.y as u64);
        let from_middle = place - cell - vec2(random.f32(), random.f32());
        let [along, across] = vec2(0.8, 0.4 + 0.4 * random.f32()).rotate(from_middle).to_array();
        0.7 * along * along + 2.4 * across * across - 0.35 * random.f32() + 0.025 * (24.0 * across).sin()
    };
    (0..9).map(scoop).fold(0.65, f32::min) - 0.65
}

/// Noise that repeats over the unit square.
fn tiling_noise(uv: Vec2, bumps: Vec2, seed: u32) -> f32 {
    let copy =
        |x: f32, y: f32| noise((uv - vec2(x, y)) * bumps, seed) * (1.0 - (uv.x - x).abs()) * (1.0 - (uv.y - y).abs());
    copy(0.0, 0.0) + copy(1.0, 0.0) + copy(0.0, 1.0) + copy(1.0, 1.0)
}

/// Where the weather has eaten into it, from 0 to 1.
fn wear(uv: Vec2, bumps: Vec2) -> f32 {
    ease(0.2, 0.55, tiling_noise(uv, bumps, 1) + 0.35 * tiling_noise(uv, 4.0 * bumps, 2))
}

/// A drum's side runs from v = 0.1 to 0.9.
fn fluting(uv: Vec2) -> f32 {
    let across = 2.0 * (uv.x * FLUTES).fract() - 1.0;
    let flute = (1.0 - across * across - 0.08).max(0.0);
    let (side, worn) = (ease(0.46, 0.39, (uv.y - 0.5).abs()), wear(uv, vec2(7.0, 3.0)));
    let marks = 0.0016 * tooling(uv, vec2(150.0, 62.0)) * (1.0 - 0.7 * worn);
    0.018 * side - (0.036 * flute).max(0.024 * worn) * side + marks * ease(0.5, 0.48, (uv.y - 0.5).abs())
}

fn rosette(uv: Vec2) -> f32 {
    let (radius, angle) = (2.0 * (uv - 0.5).length(), (uv - 0.5).to_angle());
    let dome = |away: f32| ease(1.0, 0.45, away.abs()) * (1.0 - 0.3 * away * away);
    let petals = |turn: f32, length: f32| {
        let across = 2.0 * (angle / TAU * 10.0 + turn).rem_euclid(1.0) - 1.0;
        dome(across / (1.1 * (1.0 - (radius / length).powi(5))).max(1e-3)) * (1.0 - 0.25 * dome(6.0 * across))
    };
    let flower = dome(radius / 0.17).max(0.8 * petals(0.0, 0.5) * ease(0.05, 0.3, radius)).max(0.5 * petals(0.5, 0.7));
    let sunk = ease(0.86, 0.8, 2.0 * (uv - 0.5).abs().max_element());
    sunk * (0.055 * flower - 0.04 + 0.0014 * tooling(uv, Vec2::splat(36.0)))
}

/// A column's foot, and the way to the next.
fn column(number: usize) -> (Vec3, Vec3) {
    let way =
        |k: usize| [Vec3::X, Vec3::NEG_Z, Vec3::NEG_X, Vec3::Z][[3, 9, 12].iter().filter(|&&turn| k >= turn).count()];
    ((0..number).fold(CORNER, |foot, k| foot + BAY * way(k)), way(number))
}

fn set(solid: &mut Solid, scale: Vec3, turn: Quat, place: Vec3) {
    solid.instances.push(placed(Mat4::from_scale_rotation_translation(scale, turn, place), Material::Limestone));
}

/// Three steps and the floor, of slabs that have settled a little.
fn pave(slab: &mut Solid, random: &mut Rng) {
    for step in 0..3 {
        let (size, counts) = (vec2(3.0, 6.0) * BAY + 1.4 + 0.9 * step as f32, [7 + step, 13 + step]);
        let each = size / vec2(counts[0] as f32, counts[1] as f32);
        for [x, z] in (0..counts[0] * counts[1]).map(|k| [k % counts[0], k / counts[0]]) {
            if step == 0 || x % (counts[0] - 1) == 0 || z % (counts[1] - 1) == 0 {
                let at = (vec2(x as f32, z as f32) + 0.5) * each - 0.5 * size;
                let settled = Quat::from_scaled_axis(0.025 * (vec3(random.f32(), random.f32(), random.f32()) - 0.5));
                let turn = settled * Quat::from_rotation_y(PI * random.u8(..2) as f32);
                set(
                    slab,
                    vec3(each.x / 1.2, 1.0, each.y / 1.2),
                    turn,
                    vec3(at.x, FLOOR - (step as f32 + 0.5) * STEP, at.y),
                );
            }
        }
    }
}

pub fn families(random: &mut Rng) -> Vec<Family> {
    let mut drum = Solid::turned(&[
        [0.0, 0.0, 0.0],
        [0.44, 0.0, 0.04],
        [0.5, 0.025, 0.1],
        [0.485, 0.5 * DRUM, 0.5],
        [0.47, DRUM - 0.025, 0.9],
        [0.41, DRUM, 0.96],
        [0.0, DRUM, 1.0],
    ]);
    let mut cushion = Solid::turned(&[
        [0.0, 0.0, 0.0],
        [0.38, 0.0, 0.3],
        [0.42, 0.08, 0.4],
        [0.56, 0.25, 0.55],
        [0.54, 0.34, 0.65],
        [0.0, 0.34, 1.0],
    ]);
    let [mut slab, mut beam] = [vec3(1.2, STEP, 1.2), vec3(BAY, 0.7, 0.9)].map(|size| Solid::block(size, 1.6));
    let mut panel = Solid::block(Vec3::splat(0.8), 0.8);
    pave(&mut slab, random);

    let top = DRUM * DRUMS as f32;
    for (number, &standing) in STANDING.iter().enumerate() {
        let (foot, onward) = column(number);
        for k in 0..DRUMS {
            let width = 0.94f32.powi(k as i32);
            let (scale, turn) = (vec3(width, 1.0, width), Quat::from_rotation_y(TAU / FLUTES * random.u8(..20) as f32));
            if k < standing {
                set(&mut drum, scale, turn, foot + k as f32 * DRUM * Vec3::Y);
            } else {
                // It fell outward, and rolled.
                let fallen =
                    foot + onward.cross(Vec3::Y) * (3.4 + 1.25 * (k - standing) as f32) + (random.f32() - 0.5) * onward;
                let lying = Quat::from_rotation_y(1.2 * random.f32() - 0.6) * Quat::from_axis_angle(onward, FRAC_PI_2);
                set(&mut drum, scale, lying * turn, fallen.with_y(FLOOR - 0.7));
            }
        }
        if standing <= DRUMS {
            continue;
        }
        set(&mut cushion, Vec3::ONE, Quat::IDENTITY, foot + top * Vec3::Y);
        set(&mut slab, vec3(0.98, 0.7, 0.98), Quat::IDENTITY, foot + (top + 0.46) * Vec3::Y);
        if STANDING[(number + 1) % STANDING.len()] > DRUMS {
            // Those at the front reach over the corner columns.
            let (turn, is_front) = (Quat::from_rotation_arc(Vec3::X, onward.abs()), number < 3);
            let (over, at) = (if is_front && number != 1 { 0.46 } else { 0.0 }, |along: f32, up: f32| {
                foot + along * onward + (top + up) * Vec3::Y
            });
            let middle = 0.5 * BAY + 0.5 * over * (number as f32 - 1.0);
            set(&mut beam, vec3(1.0 + over / BAY, 1.0, 1.0 + 0.02 * f32::from(is_front)), turn, at(middle, 0.93));
            for k in (0..3).filter(|&k| is_front || (k > 0 && random.f32() < 0.6)) {
                set(&mut panel, Vec3::ONE, turn, at(0.8 * k as f32, 1.68));
            }
            if number < 2 {
                set(&mut beam, vec3(1.0, 0.42, 1.35), turn, at(0.5 * BAY - 0.6, 2.22));
            }
        }
    }
    let dressed = |uv| {
        let worn = wear(uv, Vec2::splat(4.0));
        0.002 * tooling(uv, Vec2::splat(56.0)) * (1.0 - 0.7 * worn) - 0.008 * worn + 0.004
    };
    let family =
        |size, height: fn(Vec2) -> f32, solids| Family { size, map: each_texel(size, |uv, _| height(uv)), solids };
    vec![
        family([1536, 640], fluting, vec![drum]),
        family([640; 2], dressed, vec![slab, beam, cushion]),
        family([512; 2], rosette, vec![panel]),
    ]
}
