//! Writing a subdivision cage as an OBJ with OpenSubdiv's tags.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use glam::{DVec3, Vec4};
use patchwave::{Borders, LinearUvs};

use super::Cage;

/// In the order that their tags number them.
pub const BORDERS: [Borders; 3] = [Borders::None, Borders::EdgeAndCorner, Borders::EdgeOnly];
pub const LINEAR_UVS: [LinearUvs; 6] = [
    LinearUvs::None,
    LinearUvs::CornersOnly,
    LinearUvs::CornersPlus1,
    LinearUvs::CornersPlus2,
    LinearUvs::Boundaries,
    LinearUvs::All,
];

/// `points` take the place of the cage's own. `path` is where the file will lie, which its material files count from.
pub fn write(file: &mut dyn Write, cage: &Cage, points: &[DVec3], path: &Path) -> Result<()> {
    let path = std::path::absolute(path)?;
    for library in &cage.materials.libraries {
        let name = path.parent().and_then(|folder| library.strip_prefix(folder).ok()).unwrap_or(library);
        // A line break in a folder's name would end the statement.
        writeln!(file, "mtllib {}", name.to_string_lossy().replace(char::is_control, "_"))?;
    }
    let is_coloured = cage.points.iter().any(|point| point.colour != Vec4::ONE);
    for (DVec3 { x, y, z }, own) in points.iter().zip(&cage.points) {
        let [red, green, blue, _] = own.colour.to_array();
        let colour = if is_coloured { format!(" {red} {green} {blue}") } else { String::new() };
        writeln!(file, "v {x} {y} {z}{colour}")?;
    }
    cage.uvs.iter().try_for_each(|[u, v]| writeln!(file, "vt {u} {}", 1.0 - v))?;
    let numbers = write_faces(file, cage)?;

    let borders = BORDERS.iter().position(|&choice| choice == cage.rules.borders);
    let linear_uvs = LINEAR_UVS.iter().position(|&choice| choice == cage.rules.linear_uvs);
    writeln!(file, "t interpolateboundary 1/0/0 {}", borders.unwrap_or_default())?;
    writeln!(file, "t facevaryinginterpolateboundary 1/0/0 {}", linear_uvs.unwrap_or_default())?;
    cage.rules.chaikin_creases.then(|| writeln!(file, "t creasemethod 0/0/1 chaikin")).transpose()?;
    cage.rules.smooth_triangles.then(|| writeln!(file, "t smoothtriangles 0/0/1 smooth")).transpose()?;
    cage.creases.iter().try_for_each(|([a, b], sharpness)| writeln!(file, "t crease 2/1/0 {a} {b} {sharpness}"))?;
    cage.corners.iter().try_for_each(|(point, sharpness)| writeln!(file, "t corner 1/1/0 {point} {sharpness}"))?;
    let mut holes = cage.holes.iter().filter_map(|&face| numbers[face as usize]);
    Ok(holes.try_for_each(|face| writeln!(file, "t hole 1/0/0 {face}"))?)
}

/// Returns each face's number in the file. One with fewer than three corners has none.
fn write_faces(file: &mut dyn Write, cage: &Cage) -> Result<Vec<Option<usize>>> {
    let (mut numbers, mut written, mut material, mut uvs) = (Vec::new(), 0, 0, cage.uv_indices.iter());
    for (face, &own) in cage.faces().zip(&cage.face_materials) {
        let corner = |point: &u32| match uvs.next() {
            Some(uv) => format!(" {}/{}", point + 1, uv + 1),
            None => format!(" {}", point + 1),
        };
        let corners: String = face.iter().map(corner).collect();
        numbers.push((face.len() >= 3).then_some(written));
        if face.len() >= 3 {
            if let Some(name) = cage.materials.names.get(own as usize).filter(|_| own != material) {
                writeln!(file, "usemtl {name}")?;
            }
            writeln!(file, "f{corners}")?;
            (written, material) = (written + 1, own);
        }
    }
    Ok(numbers)
}
