//! OBJ, with a material file and pictures beside it. It has no instances, so each is an object of its own.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::Write as _;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use glam::{DVec3, Vec3};

use super::dressing::{Coat, Dressing, name_of};
use super::{Export, in_world, obj_points};
use crate::formats::model::{Material, Wrap};
use crate::output;

/// Writes a file beside `path` and returns its name. It replaces none that differs, and takes another name instead.
fn write_beside(path: &Path, ending: &str, bytes: &[u8]) -> Result<String> {
    let plain = |letter: char| if letter.is_alphanumeric() || "-_".contains(letter) { letter } else { '_' };
    let stem: String = path.file_stem().unwrap_or_default().to_string_lossy().chars().map(plain).collect();
    let names =
        (1..10_000).map(|turn| if turn == 1 { format!("{stem}{ending}") } else { format!("{stem}-{turn}{ending}") });
    for name in names {
        let beside = path.with_file_name(&name);
        match beside.symlink_metadata() {
            Err(_) => return output::write_file(&beside, |file| Ok(file.write_all(bytes)?)).map(|()| name),
            Ok(there) if there.is_file() && there.len() == bytes.len() as u64 && std::fs::read(&beside)? == bytes => {
                return Ok(name);
            }
            Ok(_) => {}
        }
    }
    None.with_context(|| format!("there is no free name for {stem}{ending}"))
}

fn write_library(path: &Path, dressing: &Dressing, coats: &BTreeSet<Coat>) -> Result<String> {
    let (mut text, mut files) = (String::new(), HashMap::new());
    for &coat in coats {
        let Material { colour, emissive, metallic, roughness, cutoff, is_blended, textures, .. } =
            dressing.material(coat);
        let ([r, g, b, a], [x, y, z]) = (colour.to_array(), emissive.to_array());
        let (shininess, opacity) =
            ((2.0 / roughness.max(0.22).powi(4) - 2.0).max(0.0), if is_blended { a } else { 1.0 });
        writeln!(text, "newmtl {}\nKd {r} {g} {b}\nKe {x} {y} {z}", name_of(coat))?;
        writeln!(text, "Ns {shininess}\nPr {roughness}\nPm {metallic}\nd {opacity}")?;
        let holes = textures[0].filter(|_| cutoff > 0.0);
        for (keyword, texture) in
            [("map_Kd", textures[0]), ("map_d", holes), ("norm", textures[2]), ("map_Ke", textures[3])]
        {
            let Some(texture) = texture else { continue };
            if let std::collections::hash_map::Entry::Vacant(entry) = files.entry(texture.picture) {
                entry.insert(write_beside(
                    path,
                    &format!("_{}.png", texture.picture),
                    &dressing.png(texture.picture)?,
                )?);
            }
            // The file's v runs upward.
            let [across, _, _, down, left, top] = texture.mapping.transform.to_cols_array();
            let moved = format!("-s {across} {down} 1 -o {left} {} 0 ", 1.0 - down - top);
            let moved = if texture.mapping.transform == glam::Affine2::IDENTITY { "" } else { &moved };
            let clamp = if texture.mapping.wrap == [Wrap::Clamp; 2] { "-clamp on " } else { "" };
            writeln!(text, "{keyword} {moved}{clamp}{}", files[&texture.picture])?;
        }
    }
    write_beside(path, ".mtl", text.as_bytes())
}

fn vectors<'a>(file: &mut dyn Write, tag: &str, vectors: impl IntoIterator<Item = &'a Vec3>) -> Result<()> {
    Ok(vectors.into_iter().try_for_each(|Vec3 { x, y, z }| writeln!(file, "{tag} {x} {y} {z}"))?)
}

pub fn save(path: &Path, export: &Export) -> Result<()> {
    // A model that has only the plain material gets no file for it.
    let dressing = export.dressing.as_ref().filter(|own| own.materials.len() > 1 || !own.pictures.is_empty());
    let all = |mesh: &crate::formats::Mesh| BTreeMap::from([((0, 0), Vec::from_iter(0..mesh.corners().len()))]);
    let coats: Vec<_> =
        export.meshes.iter().map(|mesh| dressing.map_or_else(|| all(mesh), |own| own.coats(mesh))).collect();
    let used = coats.iter().flat_map(BTreeMap::keys).copied().collect();
    let library = dressing.map(|dressing| write_library(path, dressing, &used)).transpose()?;
    output::write_file(path, |file| write(file, export, &coats, library))
}

/// Two normals can share a position in it, so a closed model stays joined.
fn write(
    file: &mut dyn Write,
    export: &Export,
    coats: &[BTreeMap<Coat, Vec<usize>>],
    library: Option<String>,
) -> Result<()> {
    library.iter().try_for_each(|name| writeln!(file, "mtllib {name}"))?;
    let (mut first_normal, mut uvs_before) = (1, 0);
    for (number, ((mesh, first), coats)) in
        export.numbered().map(|(mesh, first)| (mesh, first + 1)).zip(coats).enumerate()
    {
        if export.dressing.is_some() && export.meshes.len() > 1 {
            writeln!(file, "o instance_{number}")?;
        }
        if mesh.origin == DVec3::ZERO {
            vectors(file, "v", &mesh.positions)?;
        } else {
            obj_points(file, mesh.positions.iter().map(|&position| in_world(mesh, position)))?;
        }
        let (mut known, mut uvs, has_uvs) = (HashMap::new(), Vec::new(), mesh.has_uvs());
        for (label, index) in mesh.labels.iter().zip(&mesh.triangles).take_while(|_| has_uvs) {
            let next = uvs_before + known.len() + 1;
            uvs.push(*known.entry((index, label.uv.to_array().map(f32::to_bits))).or_insert(next));
            if uvs.last() == Some(&next) {
                writeln!(file, "vt {} {}", label.uv.x, 1.0 - label.uv.y)?;
            }
        }
        vectors(file, "vn", mesh.normals.iter().chain(mesh.creased.iter().map(|own| &own.1)))?;
        let first_own = first_normal + mesh.normals.len() as u32;
        for (&coat, triangles) in coats {
            library.iter().try_for_each(|_| writeln!(file, "usemtl {}", name_of(coat)))?;
            for triangle in triangles {
                write!(file, "f")?;
                for corner in 3 * triangle..3 * triangle + 3 {
                    let (index, own) =
                        (mesh.triangles[corner], mesh.creased.binary_search_by_key(&corner, |own| own.0));
                    let normal = own.map_or(first_normal + index, |own| first_own + own as u32);
                    match uvs.get(corner) {
                        Some(uv) => write!(file, " {}/{uv}/{normal}", first + index),
                        None => write!(file, " {}//{normal}", first + index),
                    }?;
                }
                writeln!(file)?;
            }
        }
        mesh.lines.chunks(2).try_for_each(|ends| writeln!(file, "l {} {}", first + ends[0], first + ends[1]))?;
        (first_normal, uvs_before) = (first_own + mesh.creased.len() as u32, uvs_before + known.len());
    }
    Ok(())
}
