//! Models: Bézier patches, or triangle meshes with materials and a skeleton.

mod cage;
mod gltf;
mod obj;
mod obj_cage;
pub mod patches;
mod polygon;
pub mod rig;
mod usd;

pub use cage::{Cage, Subdividing};

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use glam::{Vec2, Vec3, Vec4};
use image::RgbaImage;

use super::{Progress, picture, text};
use patches::Patch;
use rig::Rig;

pub const MAX_TRIANGLES: usize = 1_000_000;
const MAX_FILE_BYTES: u64 = 1 << 30;
/// Far enough below the largest float that squared distances stay finite.
const MAX_COORDINATE: f32 = 1e12;

pub enum Model {
    Patches(Vec<Patch>),
    Mesh(Box<MeshModel>),
}

#[derive(Clone, Copy)]
pub struct Vertex {
    pub position: Vec3,
    /// Zero if the file gives none.
    pub normal: Vec3,
    pub uv: Vec2,
    pub colour: Vec4,
    pub material: u32,
    pub joints: [u32; 4],
    pub weights: Vec4,
    /// Vertices at one place are one point of the surface only if they are of the same part.
    pub part: u32,
}

impl Vertex {
    /// White, and moved by the joint that never moves.
    pub fn at(position: Vec3) -> Self {
        Self {
            position,
            normal: Vec3::ZERO,
            uv: Vec2::ZERO,
            colour: Vec4::ONE,
            material: 0,
            joints: [0; 4],
            weights: Vec4::X,
            part: 0,
        }
    }
}

/// Metallic-roughness, as in glTF.
#[derive(Clone, Copy)]
pub struct Material {
    pub colour: Vec4,
    pub emissive: Vec3,
    pub metallic: f32,
    pub roughness: f32,
    pub normal_scale: f32,
    /// Less opacity than this is a hole.
    pub cutoff: f32,
    /// Indices into the model's pictures: colour, metallic-roughness, normal, emissive, occlusion.
    pub pictures: [Option<usize>; 5],
}

impl Default for Material {
    fn default() -> Self {
        let clay = Vec4::new(0.6, 0.33, 0.2, 1.0);
        Self {
            colour: clay,
            emissive: Vec3::ZERO,
            metallic: 0.0,
            roughness: 0.45,
            normal_scale: 1.0,
            cutoff: 0.0,
            pictures: [None; 5],
        }
    }
}

#[derive(Default)]
pub struct MeshModel {
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<[u32; 3]>,
    pub materials: Vec<Material>,
    pub pictures: Vec<RgbaImage>,
    pub rig: Rig,
    pub is_z_up: bool,
    /// If it is to be subdivided, this takes the place of the vertices and triangles.
    pub cage: Option<Cage>,
}

impl MeshModel {
    /// A picture that cannot be read is left out with a notice; the model is still worth seeing.
    fn add_picture(&mut self, bytes: Result<Vec<u8>>, name: &str, progress: &Progress) -> Option<usize> {
        progress.report("Reading textures", 0.6);
        let decoded = bytes.and_then(|bytes| picture::decode(&bytes));
        self.pictures.push(
            decoded.inspect_err(|error| progress.notice(format!("leaving out the texture {name}: {error:#}"))).ok()?,
        );
        Some(self.pictures.len() - 1)
    }
}

/// Reads a file that a model refers to, perhaps with another system's slashes or a stale folder.
fn read_beside(model: &Path, name: &str) -> Result<Vec<u8>> {
    let (folder, name) = (model.parent().unwrap_or(Path::new("")), name.replace('\\', "/"));
    let candidates = [folder.join(&name), folder.join(name.rsplit('/').next().unwrap_or_default())];
    text::read_bytes(candidates.iter().find(|path| path.is_file()).context("there is no such file")?, MAX_FILE_BYTES)
}

#[derive(Clone, Copy)]
enum Format {
    Gltf,
    Obj,
    Patches,
    Usd,
}

fn format_of(path: &Path, head: &[u8]) -> Option<Format> {
    let text = text::decode(head);
    let first_word =
        text::content_lines(&text).next().and_then(|line| line.1.split([' ', '\t', ',']).next()).unwrap_or_default();
    match crate::output::extension(path).as_str() {
        _ if head.starts_with(b"glTF") => Some(Format::Gltf),
        "gltf" | "glb" => Some(Format::Gltf),
        "usd" | "usda" | "usdc" | "usdz" => Some(Format::Usd),
        "obj" => Some(Format::Obj),
        "bpt" | "newell" => Some(Format::Patches),
        _ if first_word.parse::<u128>().is_ok() => Some(Format::Patches),
        _ if ["v", "o", "g", "mtllib"].contains(&first_word) => Some(Format::Obj),
        _ => None,
    }
}

pub fn is_model(path: &Path, head: &[u8]) -> bool {
    format_of(path, head).is_some()
}

pub fn read(path: &Path, subdividing: Subdividing, progress: &Progress) -> Result<Model> {
    let read = || {
        progress.report("Reading the model", 0.1);
        let mesh = match format_of(path, &text::head(path)?) {
            Some(Format::Patches) => return Ok(Model::Patches(patches::parse(&text::read(path, MAX_FILE_BYTES)?)?)),
            Some(Format::Obj) => obj::parse(&text::read(path, MAX_FILE_BYTES)?, path, subdividing, progress)?,
            Some(Format::Gltf) => gltf::parse(&text::read_bytes(path, MAX_FILE_BYTES)?, path, progress)?,
            Some(Format::Usd) => usd::read(path, subdividing, progress)?,
            None => bail!("it is not an OBJ, glTF, USD or Bézier patch file"),
        };
        ensure!(
            !mesh.triangles.is_empty(),
            "it has no triangles; points, lines and free-form surfaces are not supported"
        );
        Ok(Model::Mesh(Box::new(mesh)))
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

fn coordinate(word: &str, line: usize) -> Result<f32> {
    let number: f32 =
        word.parse().ok().with_context(|| format!("line {line}: {} is not a number", text::quote(word)))?;
    ensure!(
        number.abs() <= MAX_COORDINATE,
        "line {line}: {} is not a finite number below {MAX_COORDINATE:e}",
        text::quote(word)
    );
    // Adding zero turns -0 into 0, so that equal numbers have equal bits.
    Ok(number + 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mutated_files_never_panic() {
        let folder = tempfile::tempdir().unwrap();
        let newell = format!("1\n1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16\n16\n{}", "0.5,1,2e0\n".repeat(16));
        let files = [
            ("a.bpt", "1\n1 2\n0 0 0\n1 0 0\n2 0 1\n0 1 0\n1 1 1\n2 1 0\n"),
            ("teacup", &newell),
            (
                "a.obj",
                "mtllib none.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 2 1\nvt 0 1\nvn 0 0 1\nusemtl a\nf 1/1/1 2//1 3 -2\nf 1 3 4 5 2\n\
                 t crease 4/1/0 0 1 1 2 2.5\nt corner 1/1/0 4 10\nt hole 1/0/0 1\nt interpolateboundary 1/0/0 2\n",
            ),
            ("a.gltf", include_str!("../../../../tests/models/bending-tube.gltf")),
        ];
        for (name, clean) in files {
            let path = folder.path().join(name);
            crate::formats::mutations::survive(clean.as_bytes(), |bytes| {
                std::fs::write(&path, bytes).unwrap();
                if let Model::Mesh(mesh) = read(&path, Subdividing::Always, &Progress::default())? {
                    let joints = mesh.rig.joint_matrices(&mesh.rig.pose(mesh.rig.clips.first(), 0.4)).len() as u32;
                    assert!(mesh.triangles.as_flattened().iter().all(|&index| (index as usize) < mesh.vertices.len()));
                    assert!(
                        mesh.vertices
                            .iter()
                            .all(|vertex| vertex.position.is_finite()
                                && vertex.joints.iter().all(|&joint| joint < joints))
                    );
                }
                Ok(())
            });
        }
    }
}
