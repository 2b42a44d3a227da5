//! Writing meshes as OBJ, PLY, STL or GLB. Each keeps its place in the world, however far away that is.

use std::io::Write;

use anyhow::{Result, ensure};
use glam::{DVec3, Vec3};
use serde_json::{Value, json};

use super::{Mesh, bounds};

/// What goes into one file.
pub struct Export {
    pub meshes: Vec<Mesh>,
    /// Their unit in metres.
    pub unit: f64,
}

pub type Writer = fn(&mut dyn Write, &Export) -> Result<()>;

pub fn for_extension(extension: &str) -> Option<Writer> {
    match extension {
        "obj" => Some(obj),
        "ply" => Some(ply),
        "stl" => Some(stl),
        "glb" => Some(glb),
        _ => None,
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

fn obj_vectors<'a>(file: &mut dyn Write, tag: &str, vectors: impl IntoIterator<Item = &'a Vec3>) -> Result<()> {
    Ok(vectors.into_iter().try_for_each(|Vec3 { x, y, z }| writeln!(file, "{tag} {x} {y} {z}"))?)
}

/// The only one of these formats in which two normals can share a position.
fn obj(file: &mut dyn Write, export: &Export) -> Result<()> {
    let mut first_normal = 1;
    for (mesh, first) in export.numbered().map(|(mesh, first)| (mesh, first + 1)) {
        if mesh.origin == DVec3::ZERO {
            obj_vectors(file, "v", &mesh.positions)?;
        } else {
            obj_points(file, mesh.positions.iter().map(|&position| in_world(mesh, position)))?;
        }
        obj_vectors(file, "vn", mesh.normals.iter().chain(mesh.creased.iter().map(|own| &own.1)))?;
        let first_own = first_normal + mesh.normals.len() as u32;
        let mut creased = mesh.creased.iter().map(|own| own.0).zip(first_own..).peekable();
        for (number, triangle) in mesh.corners().iter().enumerate() {
            let [(a, at_a), (b, at_b), (c, at_c)] = std::array::from_fn(|k| {
                let own = creased.next_if(|&(corner, _)| corner == 3 * number + k);
                (first + triangle[k], own.map_or(first_normal + triangle[k], |(_, normal)| normal))
            });
            writeln!(file, "f {a}//{at_a} {b}//{at_b} {c}//{at_c}")?;
        }
        mesh.lines.chunks(2).try_for_each(|ends| writeln!(file, "l {} {}", first + ends[0], first + ends[1]))?;
        first_normal = first_own + mesh.creased.len() as u32;
    }
    Ok(())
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

/// The parts of a glTF document that describe its one buffer.
#[derive(Default)]
struct Accessors {
    views: Vec<Value>,
    accessors: Vec<Value>,
    length: usize,
}

impl Accessors {
    fn add(&mut self, count: usize, is_vectors: bool) -> usize {
        // Floats for vertices, or unsigned integers for indices.
        let (kind, component, target, bytes) =
            if is_vectors { ("VEC3", 5126, 34962, 12 * count) } else { ("SCALAR", 5125, 34963, 4 * count) };
        let view = self.views.len();
        self.accessors.push(json!({"bufferView": view, "componentType": component, "count": count, "type": kind}));
        self.views.push(json!({"buffer": 0, "byteOffset": self.length, "byteLength": bytes, "target": target}));
        self.length += bytes;
        view
    }
}

/// glTF is in metres. Its vertices are floats, but a node's translation has as many digits as it is given.
fn glb(file: &mut dyn Write, export: &Export) -> Result<()> {
    const LINES: u32 = 1;
    const TRIANGLES: u32 = 4;

    let all: Vec<_> = export.meshes.iter().filter(|mesh| mesh.primitives() > 0).collect();
    ensure!(!all.is_empty(), "glTF cannot hold an empty mesh");
    let in_metres = |position: &Vec3| (position.as_dvec3() * export.unit).as_vec3();
    let (mut data, mut meshes, mut nodes) = (Accessors::default(), Vec::new(), Vec::new());
    for mesh in &all {
        let [position, normal] = [(); 2].map(|()| data.add(mesh.positions.len(), true));
        let [low, high] = bounds(mesh.positions.iter().map(in_metres));
        data.accessors[position]["min"] = json!(low.to_array());
        data.accessors[position]["max"] = json!(high.to_array());
        let primitives: Vec<_> = [(&mesh.triangles, TRIANGLES), (&mesh.lines, LINES)]
            .into_iter()
            .filter(|(indices, _)| !indices.is_empty())
            .map(|(indices, mode)| {
                let (attributes, indices) =
                    (json!({"POSITION": position, "NORMAL": normal}), data.add(indices.len(), false));
                json!({"attributes": attributes, "indices": indices, "mode": mode, "material": 0})
            })
            .collect();
        let mut node = json!({"mesh": meshes.len()});
        if mesh.origin != DVec3::ZERO {
            node["translation"] = json!((mesh.origin * export.unit).to_array());
        }
        nodes.push(node);
        meshes.push(json!({"primitives": primitives}));
    }

    let mut document = json!({
        "asset": {"version": "2.0", "generator": "patchwave"},
        "scene": 0, "scenes": [{"nodes": Vec::from_iter(0..nodes.len())}], "nodes": nodes, "meshes": meshes,
        "materials": [{"doubleSided": true, "pbrMetallicRoughness": {"metallicFactor": 0.0, "roughnessFactor": 0.5}}],
        "accessors": data.accessors, "bufferViews": data.views, "buffers": [{"byteLength": data.length}],
    })
    .to_string()
    .into_bytes();
    document.resize(document.len().next_multiple_of(4), b' ');

    let tag = |name: &[u8; 4]| u32::from_le_bytes(*name);
    let total = u32::try_from(28 + document.len() + data.length)?;
    words(file, &[tag(b"glTF"), 2, total, document.len() as u32, tag(b"JSON")])?;
    file.write_all(&document)?;
    words(file, &[data.length as u32, tag(b"BIN\0")])?;
    for mesh in all {
        floats(file, mesh.positions.iter().map(in_metres).chain(mesh.normals.iter().copied()))?;
        words(file, &mesh.triangles)?;
        words(file, &mesh.lines)?;
    }
    Ok(())
}
