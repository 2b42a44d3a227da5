//! Exports for a 3D printer: in millimetres, with z up and even detail.

use glam::{DVec3, Vec3};

use crate::formats::Mesh;
use crate::settings::{Kind, Section, Setting, Settings};

pub const PRINT_SIZE: Setting = Setting::new("print_size", "Print size (mm)", Kind::logarithmic(0.0, 10_000.0), "0")
    .help("Above 0, export a solid to print: this long, with z up and even detail")
    .section(Section::File);
pub const PRINT_TOLERANCE: Setting =
    Setting::new("print_tolerance", "Its tolerance", Kind::logarithmic(0.0, 100_000.0), "0")
        .help("How far a print may stray from the surface, in the file's unit; 0 is what comes to 0.05 mm")
        .section(Section::File);

/// In the scene's units, of which one is `scale` millimetres, and one of the file's is `stretch`.
pub fn tolerance(settings: &Settings, scale: f32, stretch: f32) -> f32 {
    Some(settings.number(&PRINT_TOLERANCE) * stretch).filter(|&asked| asked > 0.0).unwrap_or(0.05 / scale)
}

/// Turns y up into z up, with the `corner` that is least in x and y and greatest in z at zero.
pub fn stand_up(mesh: &mut Mesh, corner: Vec3, scale: f32) {
    let z_up = |vector: Vec3| Vec3::new(vector.x, -vector.z, vector.y) + 0.0;
    mesh.positions.iter_mut().for_each(|position| *position = z_up(*position - corner) * scale);
    mesh.normals
        .iter_mut()
        .chain(mesh.creased.iter_mut().map(|own| &mut own.1))
        .for_each(|normal| *normal = z_up(*normal));
    mesh.origin = DVec3::ZERO;
}
