//! Models: Bézier patches, or triangle meshes with materials and a skeleton.

mod cage;
pub mod cage_writer;
mod gltf;
pub mod maps;
mod material;
pub mod mending;
mod mesh;
mod obj;
pub mod patches;
mod placement;
mod polygon;
pub mod rig;
mod usd;

pub use cage::{Cage, MaterialNames, Subdividing};
pub use material::{Mapping, Material, Texture, Wrap};
pub use mesh::{Instance, Mesh, corners_of};
pub use placement::Placement;
pub use usd::trial::run_if_asked as run_usd_trial_if_asked;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use glam::{DVec3, Mat3, Mat4, Vec2, Vec3, Vec4};
use image::RgbaImage;

use super::guard::guarded;
use super::{Progress, beside, text, udim};
use patches::Patch;
use rig::Rig;

/// A mesh counts once, however many instances it has.
pub const MAX_TRIANGLES: usize = 20_000_000;
const MAX_INSTANCES: usize = 1_000_000;
const MAX_FILE_BYTES: u64 = 4 << 30;
/// Far enough below the largest float that squared distances stay finite.
const MAX_COORDINATE: f32 = 1e12;

/// For millions of keys, where the standard hash would be most of the work.
type QuickMap<K, V> = std::collections::HashMap<K, V, foldhash::fast::RandomState>;

pub enum Model {
    Patches(Vec<Patch>, Placement),
    Mesh(Box<MeshModel>),
}

impl Model {
    pub fn placement(&self) -> &Placement {
        match self {
            Self::Patches(_, placement) => placement,
            Self::Mesh(mesh) => &mesh.placement,
        }
    }
}

/// What the user asks of a reader.
#[derive(Clone, Copy)]
pub struct Wishes {
    pub subdividing: Subdividing,
    /// A point of the file, for [`Placement::of`].
    pub near: Option<DVec3>,
}

#[derive(Clone, Copy)]
pub struct Vertex {
    pub position: Vec3,
    /// Zero if the file gives none.
    pub normal: Vec3,
    pub uv: Vec2,
    pub second_uv: Vec2,
    /// The file's own, with its handedness, as shares of `i16::MAX`. Zero if it gives none.
    pub tangent: [i16; 4],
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
            second_uv: Vec2::ZERO,
            tangent: [0; 4],
            colour: Vec4::ONE,
            material: 0,
            joints: [0; 4],
            weights: Vec4::X,
            part: 0,
        }
    }

    /// Animators hide a part by scaling it to nothing.
    pub fn is_shown(&self, joints: &[Mat4]) -> bool {
        self.joints.iter().any(|&joint| Mat3::from_mat4(joints[joint as usize]) != Mat3::ZERO)
    }

    pub fn posed(&self, joints: &[Mat4]) -> Vec3 {
        let slots = (0..4).filter(|&k| self.weights[k] != 0.0);
        slots.map(|k| self.weights[k] * joints[self.joints[k] as usize].transform_point3(self.position)).sum()
    }
}

/// Which of its neighbours a triangle shares normals with, where the file gives none.
#[derive(Clone, Copy, PartialEq)]
pub enum Smoothing {
    Flat,
    /// Those that meet it at a shallow angle.
    ByAngle,
    Group(u32),
}

/// One morph target of one primitive.
pub struct Morph {
    /// Which of the rig's morph weights it follows.
    pub weight: usize,
    /// Each vertex that it moves, and the changes of its position and its normal.
    pub moves: Vec<(u32, [Vec3; 2])>,
}

#[derive(Default)]
pub struct MeshModel {
    pub meshes: Vec<Mesh>,
    pub materials: Vec<Material>,
    pub pictures: Vec<RgbaImage>,
    /// The displacement that materials name, in their meshes' own units.
    pub reliefs: Vec<Vec<maps::Tile>>,
    pub rig: Rig,
    pub is_z_up: bool,
    pub placement: Placement,
    /// The file's unit in metres, if it says.
    pub unit: Option<f64>,
}

/// Finds a file that a model refers to, perhaps by a stale folder.
fn find_beside(model: &Path, name: &str) -> Option<PathBuf> {
    let endings: Vec<_> = name.rmatch_indices(['/', '\\']).take(3).map(|(at, _)| &name[at + 1..]).collect();
    let in_textures = format!("textures/{}", endings.first().unwrap_or(&name));
    let names = [name].into_iter().chain(endings.into_iter().rev()).chain([in_textures.as_str()]);
    names.into_iter().find_map(|name| beside::find(model, name))
}

fn read_beside(model: &Path, name: &str) -> Result<Vec<u8>> {
    text::read_bytes(&find_beside(model, name).context("there is no such file")?, MAX_FILE_BYTES)
}

/// Notes a file that a model names, whether or not it gets read. A UDIM pattern names each of its tiles.
fn note_named(model: &Path, name: &str, progress: &Progress) {
    progress.note_inputs(udim::files(name, |name| find_beside(model, name)).into_iter().map(|found| found.1));
}

/// One notice for all that a reader passed over.
fn mention(left_out: BTreeSet<String>, progress: &Progress) {
    if !left_out.is_empty() {
        let names: Vec<_> = left_out.into_iter().take(20).collect();
        progress.notice(format!("leaving out what is not supported: {}", names.join(", ")));
    }
}

fn pushed<T>(items: &mut Vec<T>, item: T) -> u32 {
    items.push(item);
    items.len() as u32 - 1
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

pub fn read(path: &Path, wishes: Wishes, progress: &Progress) -> Result<Model> {
    let read = || {
        progress.report("Reading the model", 0.1);
        let mut model = match format_of(path, &text::head(path)?) {
            Some(Format::Patches) => {
                let (patches, placement) = patches::parse(&text::read(path, MAX_FILE_BYTES)?, wishes.near)?;
                return Ok(Model::Patches(patches, placement));
            }
            Some(Format::Obj) => obj::parse(text::read(path, MAX_FILE_BYTES)?, path, wishes, progress)?,
            Some(Format::Gltf) => gltf::parse(text::read_bytes(path, MAX_FILE_BYTES)?, path, wishes.near, progress)?,
            Some(Format::Usd) => usd::read(path, wishes, progress)?,
            None => bail!("it is not an OBJ, glTF, USD or Bézier patch file"),
        };
        model.meshes.retain(|mesh| !mesh.triangles.is_empty());
        ensure!(
            !model.meshes.is_empty(),
            "it has no triangles; points, lines and free-form surfaces are not supported"
        );
        for mesh in model.meshes.iter_mut().filter(|mesh| mesh.cage.is_none()) {
            let placement = if mesh.is_instanced() { &Placement::default() } else { &model.placement };
            mending::close_seams(mesh, placement);
            mending::part_what_moves_apart(mesh, &model.rig, placement);
        }
        Ok(Model::Mesh(Box::new(model)))
    };
    let model = guarded(read).with_context(|| format!("cannot read {}", path.display()))?;
    match model.placement() {
        Placement { islands, .. } if !islands.is_empty() => progress.notice(format!(
            "the model is in {} parts that lie far apart; the view is of the largest, or of the one nearest to --target",
            islands.len()
        )),
        Placement { surveyed: Some(middle), .. } => {
            progress.notice(format!("the model lies far from the origin, so it is drawn relative to {middle}"));
        }
        _ => {}
    }
    Ok(model)
}

fn coordinate(word: &str, line: usize) -> Result<f64> {
    let number: f64 =
        word.parse().ok().with_context(|| format!("line {line}: {} is not a number", text::quote(word)))?;
    ensure!(
        number.abs() <= MAX_COORDINATE.into(),
        "line {line}: {} is not a finite number below {MAX_COORDINATE:e}",
        text::quote(word)
    );
    // Adding zero turns -0 into 0, so that equal numbers have equal bits.
    Ok(number + 0.0)
}

/// What the model scene relies on, whatever the file held.
#[cfg(any(test, fuzzing))]
pub fn assert_sound(model: &MeshModel) {
    let (rig, clip) = (&model.rig, model.rig.clips.first());
    let (joints, weights) = (rig.joint_matrices(&rig.pose(clip, 0.4)).len() as u32, rig.weights(clip, 0.4).len());
    for mesh in &model.meshes {
        let moved = mesh.morphs.iter().flat_map(|morph| &morph.moves).map(|found| &found.0);
        let points = mesh.cage.as_ref().map_or(mesh.vertices.len(), |cage| cage.points.len());
        assert!(moved.into_iter().all(|&index| (index as usize) < points));
        assert!(mesh.triangles.as_flattened().iter().all(|&index| (index as usize) < mesh.vertices.len()));
        assert!(mesh.morphs.iter().all(|morph| morph.weight < weights));
        assert!(mesh.instances.iter().all(|instance| instance.joint < joints && instance.matrix.is_finite()));
        for vertex in &mesh.vertices {
            assert!(vertex.position.is_finite() && vertex.normal.is_finite());
            assert!(vertex.joints.iter().all(|&joint| joint < joints));
            assert!((vertex.material as usize) < model.materials.len());
        }
    }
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
            ("a.gltf", include_str!("../../../../tests/models/awkward/skin_eight.gltf")),
            ("a.obj", include_str!("../../../../tests/models/awkward/polygon_with_hole.obj")),
        ];
        for (name, clean) in files {
            let path = folder.path().join(name);
            crate::formats::mutations::survive(clean.as_bytes(), |bytes| {
                std::fs::write(&path, bytes).unwrap();
                if let Model::Mesh(mut mesh) =
                    read(&path, Wishes { subdividing: Subdividing::Always, near: None }, &Progress::default())?
                {
                    mending::settle_normals(&mut mesh, &Progress::default());
                    assert_sound(&mesh);
                }
                Ok(())
            });
        }

        let obj = folder.path().join("a.obj");
        std::fs::write(&obj, "mtllib a.mtl\nusemtl a #1\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3").unwrap();
        let clean = "newmtl a #1\nKa 0.2\nKd 0 1 0\nNs 9\nPr 0.5\nd 1\nmap_Ks \\\n";
        crate::formats::mutations::survive(clean.as_bytes(), |bytes| {
            std::fs::write(obj.with_extension("mtl"), bytes).unwrap();
            let progress = Progress::default();
            read(&obj, Wishes { subdividing: Subdividing::Never, near: None }, &progress).unwrap();
            ensure!(progress.take_notices().is_empty());
            Ok(())
        });
    }
}
