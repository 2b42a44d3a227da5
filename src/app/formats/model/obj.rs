//! Wavefront OBJ, through `tobj`.

use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use glam::{DVec3, Vec2, Vec3};

use super::{MAX_TRIANGLES, Material, MeshModel, Subdividing, Vertex, coordinate, obj_cage, polygon, read_beside};
use crate::formats::{Progress, text};

/// Checks every line, since `tobj` gives no line numbers, and rewrites the file in its plainest form.
/// A stand-in comes first among the texture coordinates and normals, for corners that have none.
fn tidy(text: &str, origin: DVec3) -> Result<String> {
    const KINDS: [&str; 3] = ["v", "vt", "vn"];
    let mut totals = [0i64; 3];
    for (_, content) in text::content_lines(text) {
        KINDS
            .iter()
            .zip(&mut totals)
            .for_each(|(kind, total)| *total += i64::from(content.split_whitespace().next() == Some(kind)));
    }
    let (mut points, mut faces) = ("vt 0 0\nvn 0 0 0\n".to_owned(), String::new());
    let (mut seen, mut triangles, mut joined) = ([0i64; 3], 0, String::new());
    for (line, content) in text::content_lines(text) {
        if let Some(start) = content.strip_suffix('\\') {
            joined.extend([start, " "]);
            continue;
        }
        let whole = std::mem::take(&mut joined) + content;
        let (keyword, rest) = whole.split_once(char::is_whitespace).unwrap_or((&whole, ""));
        let words: Vec<_> = rest.split_whitespace().collect();
        if let Some(kind) = KINDS.iter().position(|kind| *kind == keyword) {
            let least = if keyword == "vt" { 1 } else { 3 };
            ensure!(words.len() >= least, "line {line}: {keyword} needs {least} numbers, and has {}", words.len());
            words.iter().try_for_each(|word| coordinate(word, line).map(drop))?;
            let moved: Vec<_> = (0..3)
                .filter(|_| keyword == "v" && origin != DVec3::ZERO)
                .map(|axis| (words[axis].parse().unwrap_or(0.0) - origin[axis]).to_string())
                .collect();
            let words: Vec<_> = moved.iter().map(String::as_str).chain(words.into_iter().skip(moved.len())).collect();
            let colour = if words.len() >= 6 { &words[3..6] } else { &["1"; 3] };
            let numbers = [&words[..words.len().min(3)], if keyword == "v" { colour } else { &["0"] }].concat();
            writeln!(points, "{keyword} {}", numbers[..[6, 2, 3][kind]].join(" "))?;
            seen[kind] += 1;
        } else if keyword == "f" {
            ensure!(words.len() >= 3, "line {line}: a face needs 3 corners, and has {}", words.len());
            triangles += words.len() - 2;
            ensure!(triangles <= MAX_TRIANGLES, "line {line}: it has more than the limit of {MAX_TRIANGLES} triangles");
            faces.push('f');
            for word in words {
                let mut indices = [0, 1, 1];
                for (kind, part) in
                    word.split('/').take(3).enumerate().filter(|&(kind, part)| kind == 0 || !part.is_empty())
                {
                    let index =
                        part.parse::<i64>().ok().map(|index| if index < 0 { seen[kind] + 1 + index } else { index });
                    let index = index.filter(|index| (1..=totals[kind]).contains(index));
                    let problem = || {
                        format!(
                            "line {line}: index {} is out of range, as there are {} {} lines",
                            text::quote(part),
                            totals[kind],
                            KINDS[kind]
                        )
                    };
                    indices[kind] = index.with_context(problem)? + i64::from(kind > 0);
                }
                write!(faces, " {}/{}/{}", indices[0], indices[1], indices[2])?;
            }
            faces.push('\n');
        } else if matches!(keyword, "usemtl" | "mtllib") && !words.is_empty() {
            writeln!(if keyword == "mtllib" { &mut points } else { &mut faces }, "{keyword} {}", rest.trim())?;
        }
    }
    Ok(points + &faces)
}

/// A texture's file name may follow options such as `-s 1 1 1`, and may hold spaces itself.
fn without_options(mut statement: &str) -> &str {
    let is_argument =
        |word: &str| word.parse::<f32>().is_ok() || ["on", "off", "r", "g", "b", "m", "l", "z"].contains(&word);
    let has_options = statement.starts_with('-');
    while let Some((_, rest)) =
        statement.split_once(' ').filter(|(word, _)| has_options && (word.starts_with('-') || is_argument(word)))
    {
        statement = rest.trim_start();
    }
    statement
}

/// Surveyed models lie millions of units from the origin, where floats are too coarse for them.
/// This is the middle of such a model, and zero for any other.
fn far_origin(text: &str) -> DVec3 {
    let position = |content: &str| {
        let mut numbers = content
            .strip_prefix('v')?
            .strip_prefix(char::is_whitespace)?
            .split_whitespace()
            .map(|word| word.parse().ok());
        Some(DVec3::new(numbers.next()??, numbers.next()??, numbers.next()??))
    };
    let positions = text::content_lines(text).filter_map(|line| position(line.1));
    let [low, high] = positions.fold([DVec3::MAX, DVec3::MIN], |[low, high], point| [low.min(point), high.max(point)]);
    let middle = low.midpoint(high);
    if middle.is_finite() && middle.length() > 200.0 * low.distance(high) { middle } else { DVec3::ZERO }
}

pub fn parse(text: &str, path: &Path, subdividing: Subdividing, progress: &Progress) -> Result<MeshModel> {
    let read_materials = |name: &Path| {
        let read = || -> Result<_> {
            let text = text::decode(&read_beside(path, &name.to_string_lossy())?).replace('\t', " ");
            Ok(tobj::load_mtl_buf(&mut text.as_bytes())?)
        };
        Ok(read()
            .inspect_err(|error| progress.notice(format!("leaving out the materials in {}: {error}", name.display())))
            .unwrap_or_default())
    };
    let origin = far_origin(text);
    let tidied = tidy(text, origin)?;
    if origin != DVec3::ZERO {
        progress.notice(format!("the model lies far from the origin, so it was moved there from {origin}"));
    }
    progress.report("Reading the model", 0.4);
    let options = tobj::LoadOptions { single_index: true, ..Default::default() };
    let (objects, materials) = tobj::load_obj_buf(&mut tidied.as_bytes(), &options, read_materials)?;

    let mut model = MeshModel { materials: vec![Material::default()], ..MeshModel::default() };
    let mut pictures = std::collections::HashMap::new();
    let materials = materials.unwrap_or_default();
    if subdividing == Subdividing::Always || (subdividing == Subdividing::IfTheFileSays && obj_cage::has_tags(text)) {
        let number = |name: &str| materials.iter().rposition(|known| known.name == name).map_or(0, |k| k as u32 + 1);
        model.cage = Some(obj_cage::parse(text, &tidied, number, progress)?);
    }
    for material in materials {
        let mut picture = |name: Option<&String>| {
            let name = without_options(name?);
            *pictures
                .entry(name.to_owned())
                .or_insert_with(|| model.add_picture(read_beside(path, name), name, progress))
        };
        let pictures =
            [picture(material.diffuse_texture.as_ref()), None, picture(material.unknown_param.get("norm")), None, None];
        let extension = |key: &str| material.unknown_param.get(key).and_then(|value| value.parse::<f32>().ok());
        model.materials.push(Material {
            colour: Vec3::from(material.diffuse.unwrap_or([0.8; 3])).extend(1.0),
            emissive: material.emissive.unwrap_or_default().into(),
            metallic: extension("Pm").unwrap_or(0.0),
            roughness: extension("Pr")
                .unwrap_or((2.0 / (material.shininess.unwrap_or(20.0).max(0.0) + 2.0)).powf(0.25)),
            pictures,
            ..Material::default()
        });
    }

    for tobj::Mesh { positions, vertex_color, normals, texcoords, indices, face_arities, material_id, .. } in
        objects.into_iter().map(|object| object.mesh)
    {
        let first = model.vertices.len();
        let material = material_id.map(|id| id + 1).filter(|&id| id < model.materials.len()).unwrap_or(0) as u32;
        model.vertices.extend((0..positions.len() / 3).map(|k| Vertex {
            normal: Vec3::from_slice(&normals[3 * k..]),
            uv: Vec2::new(texcoords[2 * k], 1.0 - texcoords[2 * k + 1]),
            colour: vertex_color.get(3 * k..3 * k + 3).map_or(Vec3::ONE, Vec3::from_slice).extend(1.0),
            material,
            ..Vertex::at(Vec3::from_slice(&positions[3 * k..]))
        }));
        let mut rest = &indices[..];
        // With only triangles, there is no list of arities.
        for arity in face_arities.into_iter().chain(std::iter::repeat(3)) {
            let Some(face) = rest.split_off(..arity as usize) else { break };
            let corners: Vec<_> = face.iter().map(|&index| model.vertices[first + index as usize].position).collect();
            model.triangles.extend(
                polygon::triangulate(&corners).into_iter().map(|triangle| triangle.map(|k| first as u32 + face[k])),
            );
        }
    }
    if model.materials.len() == 1 && model.vertices.iter().any(|vertex| vertex.colour != glam::Vec4::ONE) {
        model.materials[0].colour = glam::Vec4::ONE;
    }
    Ok(model)
}
