//! Writing meshes as OBJ, PLY, STL or GLB. Each keeps its place in the world, however far away that is.

mod dressing;
mod glb;
mod obj;

use std::io::Write;
use std::path::Path;

use anyhow::{Result, bail, ensure};
pub use dressing::Dressing;
use glam::{DVec3, Vec3};

use super::{Mesh, bounds};
use crate::output;

/// What goes into one file.
pub struct Export {
    pub meshes: Vec<Mesh>,
    /// Their unit in metres.
    pub unit: f64,
    /// With it, each mesh is one instance, and is labelled.
    pub dressing: Option<Dressing>,
}

pub const EXTENSIONS: [&str; 4] = ["obj", "ply", "stl", "glb"];

/// Whether a file of this name keeps texture coordinates, materials and instances.
pub fn is_dressed(path: &Path) -> bool {
    ["obj", "glb"].contains(&output::extension(path).as_str())
}

/// In the format that its extension names.
pub fn save(path: &Path, export: &Export) -> Result<()> {
    match output::extension(path).as_str() {
        "obj" => obj::save(path, export),
        "ply" => output::write_file(path, |file| ply(file, export)),
        "stl" => output::write_file(path, |file| stl(file, export)),
        "glb" => output::write_file(path, |file| glb::write(file, export)),
        _ => bail!("it is not a mesh file"),
    }
}

impl Export {
    pub fn count(&self, each: impl Fn(&Mesh) -> usize) -> usize {
        self.meshes.iter().map(each).sum()
    }

    /// Each mesh, with the number of its first vertex.
    fn numbered(&self) -> impl Iterator<Item = (&Mesh, u32)> {
        self.meshes
            .iter()
            .scan(0, |next, mesh| Some((mesh, std::mem::replace(next, *next + mesh.positions.len() as u32))))
    }
}

fn in_world(mesh: &Mesh, position: Vec3) -> DVec3 {
    mesh.origin + position.as_dvec3()
}

/// Rust prints the shortest decimal that reads back to the same number.
pub fn obj_points(file: &mut dyn Write, points: impl IntoIterator<Item = DVec3>) -> Result<()> {
    Ok(points.into_iter().try_for_each(|DVec3 { x, y, z }| writeln!(file, "v {x} {y} {z}"))?)
}

fn floats(file: &mut dyn Write, vectors: impl IntoIterator<Item = Vec3>) -> std::io::Result<()> {
    vectors.into_iter().flat_map(|vector| vector.to_array()).try_for_each(|x| file.write_all(&x.to_le_bytes()))
}

fn words(file: &mut dyn Write, words: &[u32]) -> std::io::Result<()> {
    words.iter().try_for_each(|word| file.write_all(&word.to_le_bytes()))
}

fn ply(file: &mut dyn Write, export: &Export) -> Result<()> {
    let has_doubles = export.meshes.iter().any(|mesh| mesh.origin != DVec3::ZERO);
    let position = if has_doubles { "double" } else { "float" };
    writeln!(
        file,
        "ply\nformat binary_little_endian 1.0\nelement vertex {}",
        export.count(|mesh| mesh.positions.len())
    )?;
    ["x", "y", "z"].iter().try_for_each(|name| writeln!(file, "property {position} {name}"))?;
    ["nx", "ny", "nz"].iter().try_for_each(|name| writeln!(file, "property float {name}"))?;
    writeln!(file, "element face {}", export.count(|mesh| mesh.corners().len()))?;
    writeln!(file, "property list uchar uint vertex_indices")?;
    if let lines @ 1.. = export.count(|mesh| mesh.lines.len() / 2) {
        writeln!(file, "element edge {lines}\nproperty int vertex1\nproperty int vertex2")?;
    }
    writeln!(file, "end_header")?;
    for mesh in &export.meshes {
        for (&position, &normal) in mesh.positions.iter().zip(&mesh.normals) {
            if has_doubles {
                file.write_all(in_world(mesh, position).to_array().map(f64::to_le_bytes).as_flattened())?;
            } else {
                floats(file, [position])?;
            }
            floats(file, [normal])?;
        }
    }
    for (mesh, first) in export.numbered() {
        for triangle in mesh.corners() {
            file.write_all(&[3])?;
            words(file, &triangle.map(|index| first + index))?;
        }
    }
    let mut ends = export.numbered().flat_map(|(mesh, first)| mesh.lines.iter().map(move |index| first + index));
    Ok(ends.try_for_each(|index| words(file, &[index]))?)
}

/// Binary STL has only floats. Where those would move a vertex, or join two, it is written as text.
fn stl(file: &mut dyn Write, export: &Export) -> Result<()> {
    let count = export.count(|mesh| mesh.corners().len());
    ensure!(count > 0, "STL holds only triangles, and this scene has none; use .obj, .ply or .glb");
    let is_text = !export.meshes.iter().all(survives_floats);
    if is_text {
        writeln!(file, "solid patchwave")?;
    } else {
        write!(file, "{:80}", "patchwave")?;
        words(file, &[count as u32])?;
    }
    for mesh in &export.meshes {
        for triangle in mesh.corners() {
            let [a, b, c] = triangle.map(|index| mesh.positions[index as usize]);
            let normal = (b - a).cross(c - a).normalize_or(mesh.normals[triangle[0] as usize]);
            let corners = [a, b, c].map(|corner| in_world(mesh, corner));
            if is_text {
                writeln!(file, "facet normal {:e} {:e} {:e}\nouter loop", normal.x, normal.y, normal.z)?;
                corners.iter().try_for_each(|DVec3 { x, y, z }| writeln!(file, "vertex {x:e} {y:e} {z:e}"))?;
                writeln!(file, "endloop\nendfacet")?;
            } else {
                floats(file, [normal].into_iter().chain(corners.map(|corner| corner.as_vec3())))?;
                file.write_all(&[0; 2])?;
            }
        }
    }
    Ok(if is_text { writeln!(file, "endsolid patchwave") } else { Ok(()) }?)
}

fn survives_floats(mesh: &Mesh) -> bool {
    let [low, high] = bounds(mesh.positions.iter().copied());
    let keeps_its_corners = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|index| in_world(mesh, mesh.positions[index as usize]).as_vec3());
        a != b && b != c && c != a
    };
    mesh.origin == DVec3::ZERO
        || (mesh.origin.length() < 32.0 * f64::from(low.distance(high)) && mesh.corners().iter().all(keeps_its_corners))
}
