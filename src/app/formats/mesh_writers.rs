//! Writing a mesh as OBJ, PLY, STL or GLB. Every one keeps the positions' exact bits.

use std::io::Write;

use anyhow::{Result, ensure};
use glam::Vec3;
use serde_json::json;

use super::Mesh;

pub type Writer = fn(&mut dyn Write, &Mesh) -> Result<()>;

pub fn for_extension(extension: &str) -> Option<Writer> {
    match extension {
        "obj" => Some(obj),
        "ply" => Some(ply),
        "stl" => Some(stl),
        "glb" => Some(glb),
        _ => None,
    }
}

/// Rust prints the shortest decimal that reads back to the same float.
pub fn obj_points(file: &mut dyn Write, tag: &str, points: &[Vec3]) -> Result<()> {
    Ok(points.iter().try_for_each(|Vec3 { x, y, z }| writeln!(file, "{tag} {x} {y} {z}"))?)
}

/// The only one of these formats in which two normals can share a position.
fn obj(file: &mut dyn Write, mesh: &Mesh) -> Result<()> {
    obj_points(file, "v", &mesh.positions)?;
    obj_points(file, "vn", &mesh.normals)?;
    let (corners, normals): (Vec<_>, Vec<_>) = mesh.creased.iter().copied().unzip();
    obj_points(file, "vn", &normals)?;
    let mut creased = corners.into_iter().zip(mesh.normals.len() as u32 + 1..).peekable();
    for (number, triangle) in mesh.corners().iter().enumerate() {
        let [(a, at_a), (b, at_b), (c, at_c)] = std::array::from_fn(|k| {
            let own = creased.next_if(|&(corner, _)| corner == 3 * number + k);
            (triangle[k] + 1, own.map_or(triangle[k] + 1, |(_, normal)| normal))
        });
        writeln!(file, "f {a}//{at_a} {b}//{at_b} {c}//{at_c}")?;
    }
    Ok(mesh.lines.chunks(2).try_for_each(|ends| writeln!(file, "l {} {}", ends[0] + 1, ends[1] + 1))?)
}

fn floats(file: &mut dyn Write, vectors: &[Vec3]) -> std::io::Result<()> {
    vectors.iter().flat_map(|vector| vector.to_array()).try_for_each(|x| file.write_all(&x.to_le_bytes()))
}

fn words(file: &mut dyn Write, words: &[u32]) -> std::io::Result<()> {
    words.iter().try_for_each(|word| file.write_all(&word.to_le_bytes()))
}

fn ply(file: &mut dyn Write, mesh: &Mesh) -> Result<()> {
    writeln!(file, "ply\nformat binary_little_endian 1.0\nelement vertex {}", mesh.positions.len())?;
    for name in ["x", "y", "z", "nx", "ny", "nz"] {
        writeln!(file, "property float {name}")?;
    }
    writeln!(file, "element face {}\nproperty list uchar uint vertex_indices", mesh.corners().len())?;
    if !mesh.lines.is_empty() {
        writeln!(file, "element edge {}\nproperty int vertex1\nproperty int vertex2", mesh.lines.len() / 2)?;
    }
    writeln!(file, "end_header")?;
    for (&position, &normal) in mesh.positions.iter().zip(&mesh.normals) {
        floats(file, &[position, normal])?;
    }
    for triangle in mesh.corners() {
        file.write_all(&[3])?;
        words(file, triangle)?;
    }
    Ok(words(file, &mesh.lines)?)
}

fn stl(file: &mut dyn Write, mesh: &Mesh) -> Result<()> {
    ensure!(!mesh.triangles.is_empty(), "STL holds only triangles, and this scene has none; use .obj, .ply or .glb");
    write!(file, "{:80}", "patchwave")?;
    words(file, &[mesh.corners().len() as u32])?;
    for triangle in mesh.corners() {
        let [a, b, c] = triangle.map(|index| mesh.positions[index as usize]);
        floats(file, &[(b - a).cross(c - a).normalize_or(mesh.normals[triangle[0] as usize]), a, b, c])?;
        file.write_all(&[0; 2])?;
    }
    Ok(())
}

fn glb(file: &mut dyn Write, mesh: &Mesh) -> Result<()> {
    const FLOAT: u32 = 5126;
    const UNSIGNED_INT: u32 = 5125;
    const VERTICES: u32 = 34962;
    const INDICES: u32 = 34963;
    const LINES: u32 = 1;
    const TRIANGLES: u32 = 4;

    let (mut views, mut accessors, mut length) = (Vec::new(), Vec::new(), 0);
    let mut add = |count: usize, kind: &str, component: u32, target: u32| {
        let bytes = count * if kind == "VEC3" { 12 } else { 4 };
        accessors.push(json!({"bufferView": views.len(), "componentType": component, "count": count, "type": kind}));
        views.push(json!({"buffer": 0, "byteOffset": length, "byteLength": bytes, "target": target}));
        length += bytes;
        views.len() - 1
    };
    let [position, normal] = [(); 2].map(|()| add(mesh.positions.len(), "VEC3", FLOAT, VERTICES));
    let primitives: Vec<_> = [(&mesh.triangles, TRIANGLES), (&mesh.lines, LINES)]
        .into_iter()
        .filter(|(indices, _)| !indices.is_empty())
        .map(|(indices, mode)| {
            let indices = add(indices.len(), "SCALAR", UNSIGNED_INT, INDICES);
            json!({"attributes": {"POSITION": position, "NORMAL": normal}, "indices": indices, "mode": mode, "material": 0})
        })
        .collect();
    ensure!(!primitives.is_empty(), "glTF cannot hold an empty mesh");
    let [low, high] = super::bounds(mesh.positions.iter().copied());
    accessors[position]["min"] = json!(low.to_array());
    accessors[position]["max"] = json!(high.to_array());

    let mut document = json!({
        "asset": {"version": "2.0", "generator": "patchwave"},
        "scene": 0, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}], "meshes": [{"primitives": primitives}],
        "materials": [{"doubleSided": true, "pbrMetallicRoughness": {"metallicFactor": 0.0, "roughnessFactor": 0.5}}],
        "accessors": accessors, "bufferViews": views, "buffers": [{"byteLength": length}],
    })
    .to_string()
    .into_bytes();
    document.resize(document.len().next_multiple_of(4), b' ');

    let tag = |name: &[u8; 4]| u32::from_le_bytes(*name);
    let total = u32::try_from(28 + document.len() + length)?;
    words(file, &[tag(b"glTF"), 2, total, document.len() as u32, tag(b"JSON")])?;
    file.write_all(&document)?;
    words(file, &[length as u32, tag(b"BIN\0")])?;
    floats(file, &mesh.positions)?;
    floats(file, &mesh.normals)?;
    words(file, &mesh.triangles)?;
    Ok(words(file, &mesh.lines)?)
}
