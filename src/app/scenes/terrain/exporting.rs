//! What becomes of the land's mesh in an export: its outline, a base, and a size to print.

use anyhow::{Result, ensure};
use glam::{DVec2, Vec2, Vec3, Vec3Swizzles};

use super::land::Land;
use crate::formats::Mesh;
use crate::formats::height_map::Emptiness;
use crate::scenes::printing::{self, PRINT_SIZE};
use crate::settings::{Kind, Section, Setting, Settings, Value, common};

pub const SOLID: Setting = Setting::new("solid", "Export as a solid", Kind::Flag, "false")
    .help("Close an export with walls and a base")
    .section(Section::File);
pub const PRINT_BASE: Setting = Setting::new("print_base", "Its base (mm)", Kind::logarithmic(0.1, 100.0), "2")
    .help("A print's thickness at its lowest point")
    .section(Section::File);

/// The settings to make the land's surface with. A print needs nothing finer than the samples.
pub fn for_surface(settings: &Settings) -> Settings {
    let mut settings = settings.clone();
    if settings.number(&PRINT_SIZE) > 0.0 {
        settings.set(&common::MAX_PIECES, Value::Number(0.0));
    }
    settings
}

pub fn is_closed(settings: &Settings) -> bool {
    settings.number(&PRINT_SIZE) > 0.0 || settings.flag(&SOLID)
}

/// A print's millimetres in one of the map's units, if it is to be one.
pub fn print_scale(land: &Land, settings: &Settings) -> Option<f32> {
    let [low, high] = land.bounds_of_land(1.0);
    Some(settings.number(&PRINT_SIZE) / (high - low).xz().max_element()).filter(|&scale| scale > 0.0)
}

/// A mesh that `is_centred` is a rectangle around its own y axis.
pub fn finish(
    mesh: &mut Mesh,
    (land, is_centred): (&Land, bool),
    exaggeration: f32,
    settings: &Settings,
) -> Result<()> {
    ensure!(!mesh.triangles.is_empty(), "no three samples of the land are side by side; try --set voids=fill");
    let [low, high] = land.bounds_of_land(exaggeration);
    if let Some(scale) = print_scale(land, settings) {
        let (base, unturn) = (settings.number(&PRINT_BASE), land.turn.inverse().as_quat());
        let south_west = Vec3::new(low.x, low.y - base / scale, high.z);
        mesh.close_with_base(south_west.y, is_centred);
        mesh.positions.iter_mut().chain(&mut mesh.normals).for_each(|vector| *vector = unturn * *vector);
        printing::stand_up(mesh, south_west, scale);
    } else if settings.flag(&SOLID) {
        mesh.close_with_base(low.y - 0.03 * (high - low).max_element() - mesh.origin.y as f32, is_centred);
    }
    Ok(())
}

/// Of a streamed map: the triangles whose corners have land, by the map's own x and z. Those that its patches' overhang
/// folds onto its edge go too.
pub fn keep_land(mesh: &mut Mesh, land: &Land, has_land: impl Fn(DVec2) -> bool) {
    let (origin, half) = (mesh.origin - land.centre, 0.5 * land.cells().as_dvec2() * land.spacing.as_dvec2());
    let near = (1e-3 * land.spacing.as_dvec2()).max(2e-7 * (half + origin.length()));
    mesh.keep(|corners| {
        let places = || corners.iter().map(|&corner| land.on_map(origin + corner.as_dvec3()));
        let is_folded = (0..2).any(|k| places().all(|place| place[k] > half[k] - near[k]));
        !is_folded && places().all(|place| has_land(place.clamp(-half, half)))
    });
}

/// Triangles at the outline are cut down to cells. Then those with an empty corner go.
pub fn cut_to_outline(mesh: &mut Mesh, land: &Land, emptiness: &Emptiness) {
    let in_samples = |position: Vec3| {
        (land.on_map(position.into()).as_vec2() / land.spacing + 0.5 * land.cells()).clamp(Vec2::ZERO, land.cells())
    };
    let index = |at: Vec2| at.y.round() as usize * emptiness.width + at.x.round() as usize;
    mesh.refine(|corners| {
        let [a, b, c] = corners.map(in_samples);
        let (low, high) = (a.min(b).min(c).round(), a.max(b).max(c).round());
        let row = |y: usize| &emptiness.marks[y * emptiness.width..][low.x as usize..=high.x as usize];
        let first = emptiness.marks[index(low)];
        a.distance(b).max(b.distance(c)).max(c.distance(a)) > 1.5
            && (low.y as usize..=high.y as usize).any(|y| row(y).contains(&!first))
    });
    mesh.keep(|corners| corners.iter().all(|&corner| !emptiness.holds(index(in_samples(corner)))));
}
