//! Our own showpiece for splitting: a stone ball of 192 triangles, with a rosette carved on each of six sides.

use std::f32::consts::{FRAC_PI_4, PI, TAU};

use glam::{Vec2, Vec3, vec2};
use image::{ImageBuffer, Luma, imageops};

use super::displacement::Displacement;
use crate::formats::model::{Material, Mesh, MeshModel, Vertex};
use crate::scenes::texels::each_texel;

const TEXELS: usize = 2048;
const CELLS: u32 = 4;
/// Cuts of the chisel across one side.
const CUTS: usize = 110;

/// The direction to a place on the front side, which runs from −1 to 1 each way in equal angles.
fn direction(place: Vec2) -> Vec3 {
    let slope = |t: f32| if t.abs() == 1.0 { t } else { (FRAC_PI_4 * t.abs()).tan().copysign(t) };
    let flat = place.map(slope);
    // x² + y² is the same whichever of them is the 1, so sides meet to the bit.
    flat.extend(1.0) / (1.0 + flat.length_squared()).sqrt()
}

pub fn model() -> MeshModel {
    let mut mesh = Mesh::default();
    for side in 0..6 {
        let (first, row) = (mesh.vertices.len() as u32, CELLS + 1);
        for point in 0..row * row {
            let uv = vec2((point % row) as f32, (point / row) as f32) / CELLS as f32;
            let mut turned = (direction(2.0 * uv - 1.0) * [Vec3::ONE, Vec3::new(-1.0, 1.0, -1.0)][side / 3]).to_array();
            turned.rotate_left(side % 3);
            mesh.vertices.push(Vertex { normal: turned.into(), uv, ..Vertex::at(turned.into()) });
        }
        for corner in (0..CELLS * CELLS).map(|cell| first + cell / CELLS * row + cell % CELLS) {
            mesh.triangles.extend([[0, 1, row + 1], [0, row + 1, row]].map(|triangle| triangle.map(|k| corner + k)));
        }
    }
    MeshModel { meshes: vec![mesh], materials: vec![Material::default()], ..MeshModel::default() }
}

/// Where the camera starts by looking, as a direction and on the map: bare ground that the sun rakes.
pub fn landmark() -> (Vec3, Vec2) {
    let place = vec2(0.91, 0.58);
    (direction(place), 0.5 + 0.5 * place)
}

/// A rounded ridge: 1 at its crest, and nothing from `away` = 1 on.
fn ridge(away: f32) -> f32 {
    let inside = 1.0 - away * away;
    if inside > 0.0 { (inside + 0.09).sqrt() - 0.3 + 0.256 * inside } else { 0.0 }
}

/// From −1 to 1 within each of `count` equal parts of a turn.
fn within_part(angle: f32, count: f32) -> f32 {
    2.0 * (angle / TAU * count).rem_euclid(1.0) - 1.0
}

/// A cupped petal with a rib, whose tip is at `length`.
fn petal(radius: f32, across: f32, length: f32, lift: f32) -> f32 {
    let along = radius / length;
    let away = across.abs() / (1.12 * (1.0 - along.powi(7))).max(1e-6);
    let rim = ((1.0 - away) * 7.0).min((1.0 - along) * 30.0).clamp(0.0, 1.0);
    let cupped = lift + 0.3 * along * along + 0.2 * away * away + 0.09 * ridge(across * radius / 0.045) * (1.0 - along);
    rim * rim * (3.0 - 2.0 * rim) * cupped
}

/// The design's height, from 0 to 1. Its radius is 1 at the middle of a side's edge.
fn design(direction: Vec3) -> f32 {
    let (radius, angle) = (direction.z.acos() / FRAC_PI_4, direction.y.atan2(direction.x));
    let height = if radius < 0.62 {
        let spiral = 0.1 * (0.5 * (150.0 * radius - angle)).sin().abs() * (radius * 40.0).min(1.0);
        let boss = ridge(radius / 0.15) * (0.9 + spiral);
        let inner = petal(radius, within_part(angle, 12.0), 0.41, 0.45);
        boss.max(inner).max(petal(radius, within_part(angle + PI / 12.0, 12.0), 0.61, 0.2))
    } else if radius < 0.75 {
        0.55 * ridge(vec2((radius - 0.685) / 0.052, within_part(angle, 36.0) / 0.92).length())
    } else {
        let across = (radius - 0.85) / 0.085;
        let strand = within_part(angle + 0.13 * across, 40.0);
        0.8 * ridge(across) * (0.62 + 0.38 * ridge(strand))
    };
    // Three sides share the knob at each corner.
    let from_corner = (direction.abs().element_sum() / 3f32.sqrt()).min(1.0).acos() / 0.17;
    height + 0.75 * ridge(from_corner) * (0.86 + 0.14 * (3.5 * PI * from_corner).cos().abs())
}

/// One scoop of a gouge, in the units of the grid of cuts.
struct Cut {
    middle: Vec2,
    heading: Vec2,
    depth: f32,
}

impl Cut {
    /// The mason works round and round the rosette.
    fn new(cell: Vec2, random: &mut fastrand::Rng) -> Self {
        let middle = cell + 0.15 + 0.7 * vec2(random.f32(), random.f32());
        let round = (middle - 0.5 * CUTS as f32).normalize_or(Vec2::X).perp();
        Self { middle, heading: round.rotate(Vec2::from_angle(0.5 + 0.5 * random.f32())), depth: 0.3 * random.f32() }
    }

    /// The height that it leaves at a place, and how far across it that is.
    fn leaves(&self, place: Vec2) -> (f32, f32) {
        let (along, across) = ((place - self.middle).dot(self.heading), (place - self.middle).perp_dot(self.heading));
        (0.55 * along * along + 0.2 * along + 1.9 * across * across - self.depth, across + 9.0 * self.depth)
    }
}

fn tooling(cuts: &[Cut], uv: Vec2) -> f32 {
    let place = uv * CUTS as f32;
    let [columns, rows] = [place.x, place.y].map(|at| (at as usize).saturating_sub(1)..(at as usize + 2).min(CUTS));
    let near = rows.flat_map(|row| &cuts[row * CUTS..][columns.clone()]);
    // Nicks in the gouge's edge leave lines along each cut.
    let lined = |(height, across): (f32, f32)| {
        if height < 0.9 { height + 0.011 * (23.0 * across).sin() * (1.0 + (6.0 * across).cos()) } else { height }
    };
    // The deepest cut wins, with the ridges between cuts worn a little.
    let worn_min = |a: f32, b: f32| a.min(b) - 0.03 * (1.0 - (a - b).abs() / 0.12).max(0.0).powi(2);
    near.map(|cut| lined(cut.leaves(place))).fold(0.8, worn_min)
}

pub fn carving() -> Displacement {
    let mut random = fastrand::Rng::with_seed(1);
    let cuts: Vec<_> =
        (0..CUTS * CUTS).map(|n| Cut::new(vec2((n % CUTS) as f32, (n / CUTS) as f32), &mut random)).collect();
    let design = each_texel([TEXELS; 2], |uv, _| design(direction(2.0 * uv - 1.0)));
    let design = ImageBuffer::<Luma<f32>, _>::from_vec(TEXELS as u32, TEXELS as u32, design).unwrap_or_default();
    // Stone takes no knife edges.
    let rounded = imageops::fast_blur(&design, 5.0).into_raw();
    let samples = each_texel([TEXELS; 2], |uv, texel| {
        // The marks die away at the border, so that the sides agree there.
        let marked = (150.0 * uv.min(1.0 - uv).min_element() - 0.04).clamp(0.0, 1.0);
        0.02 + 0.8 * rounded[texel] + 0.03 * marked * tooling(&cuts, uv)
    });
    Displacement::of_heights([TEXELS as u32; 2], samples)
}
