//! USD's meshes, through `openusd`, which composes the stage.

mod layers;
mod materials;
mod mesh;
pub mod trial;
mod values;

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use glam::DMat4;
use openusd::schemas::geom::{Imageable, Xformable};
use openusd::sdf::Value;
use openusd::usd::{Prim, SchemaBase, SchemaKind, Stage};

use self::values::Values;
use super::placement::bounds_of;
use super::{Cage, MAX_FILE_BYTES, Material, MeshModel, Placement, Subdividing, Wishes};
use crate::formats::{Progress, text};

const MOST_DEPTH: usize = 200;

/// These have nothing to draw, or are read along with a mesh.
const UNREMARKABLE: [&str; 8] = ["", "Xform", "Scope", "Material", "Shader", "NodeGraph", "GeomSubset", "SkelRoot"];

/// Any prim may have a transform.
struct Placed<'a>(&'a Prim);

impl SchemaBase for Placed<'_> {
    const KIND: SchemaKind = SchemaKind::ConcreteTyped;

    fn prim(&self) -> &Prim {
        self.0
    }
}

impl Imageable for Placed<'_> {}

impl Xformable for Placed<'_> {}

struct Reader {
    values: Values,
    subdividing: Subdividing,
    model: MeshModel,
    cage: Cage,
    /// Whether any mesh has asked for subdivision. The first sets the rules.
    is_subdivided: bool,
    /// Whether a mesh that keeps its shape in the cage had normals of its own.
    loses_normals: bool,
    /// By their paths, or by a plain colour.
    materials: HashMap<String, u32>,
    left_out: BTreeSet<String>,
}

pub fn read(path: &Path, wishes: Wishes, progress: &Progress) -> Result<MeshModel> {
    let bytes = std::fs::metadata(path)?.len();
    ensure!(bytes <= MAX_FILE_BYTES, "it has {bytes} bytes, and the limit is {MAX_FILE_BYTES}");
    trial::check(path)?;
    read_unguarded(path, wishes, progress)
}

fn read_unguarded(path: &Path, Wishes { subdividing, near }: Wishes, progress: &Progress) -> Result<MeshModel> {
    let stage = layers::open(path).map_err(in_one_line)?;
    progress.report("Reading the model", 0.4);
    let mut reader = Reader::of(&stage, subdividing, Placement::default())?;
    let bounds = |face: &[u32]| bounds_of(face.iter().map(|&point| reader.cage.exact[point as usize]));
    let placement = Placement::of(reader.cage.faces().filter(|face| face.len() > 2).map(bounds), near);
    if placement != Placement::default() {
        drop(reader);
        reader = Reader::of(&stage, subdividing, placement)?;
    }
    layers::note_files(&stage, progress);

    if stage.end_time_code() > stage.start_time_code() {
        reader.left_out.insert("any animation".to_owned());
    }
    if reader.is_subdivided && reader.loses_normals {
        reader.left_out.insert("the normals of the meshes that are not subdivided".to_owned());
    }
    let unread = stage.composition_errors().into_iter().take(4).map(|error| format!("a part of the stage ({error})"));
    let left_out: Vec<_> = reader.left_out.into_iter().take(20).chain(unread).collect();
    if !left_out.is_empty() {
        progress.notice(format!("leaving out {}", left_out.join("; ")));
    }
    if !reader.cage.has_uvs() {
        (reader.cage.uvs, reader.cage.uv_indices) = Default::default();
    }
    reader.model.cage = reader.is_subdivided.then_some(reader.cage);
    Ok(reader.model)
}

/// The crate quotes the faulty line under its message.
fn in_one_line(error: anyhow::Error) -> anyhow::Error {
    anyhow!(format!("{error:#}").split_whitespace().collect::<Vec<_>>().join(" ").chars().take(400).collect::<String>())
}

impl Reader {
    fn of(stage: &Stage, subdividing: Subdividing, placement: Placement) -> Result<Self> {
        let mut reader = Self {
            values: Values::new(stage.start_time_code()),
            subdividing,
            model: MeshModel { materials: vec![Material::default()], placement, ..MeshModel::default() },
            cage: Cage::default(),
            is_subdivided: false,
            loses_normals: false,
            materials: HashMap::new(),
            left_out: BTreeSet::new(),
        };
        reader.model.is_z_up = stage.stage_metadata("upAxis")?.and_then(values::word).as_deref() == Some("Z");
        reader.model.unit = Some(match stage.stage_metadata("metersPerUnit")? {
            Some(Value::Double(metres)) if metres > 0.0 && metres.is_finite() => metres,
            // USD's own default.
            _ => 0.01,
        });
        for root in stage.prim(openusd::sdf::Path::abs_root()).children()? {
            reader.visit(&root, DMat4::IDENTITY, None, 0).map_err(in_one_line)?;
        }
        Ok(reader)
    }

    /// `material` is the one that an ancestor has bound.
    fn visit(&mut self, prim: &Prim, parent: DMat4, material: Option<&Prim>, depth: usize) -> Result<()> {
        ensure!(depth < MOST_DEPTH, "its prims are nested more than {MOST_DEPTH} deep");
        trial::allow(trial::A_PRIM);
        let is_shown = self.values.word(prim, "visibility")?.as_deref() != Some("invisible")
            && !matches!(self.values.word(prim, "purpose")?.as_deref(), Some("guide" | "proxy"));
        if !(prim.is_active()? && prim.is_defined()? && !prim.is_abstract()? && is_shown) {
            return Ok(());
        }
        let kind = prim.type_name()?.map_or(String::new(), |kind| kind.as_str().to_owned());
        // The crate never comes back from a name with a brace in it.
        let is_name = |name: &String| name.chars().all(|letter| letter.is_alphanumeric() || "_:!".contains(letter));
        if let Some(name) = Placed(prim).xform_op_order()?.into_iter().flatten().find(|name| !is_name(name)) {
            bail!("the xformOpOrder of {} has {}, which is no name", prim.path(), text::quote(&name));
        }
        let local = DMat4::from_cols_array(&Placed(prim).local_to_parent_transform(self.values.time)?.0);
        let transform = if Placed(prim).resets_xform_stack()? { local } else { parent * local };
        let own = materials::bound_to(prim)?;
        let material = own.as_ref().or(material);
        if kind == "Mesh" {
            self.add_mesh(prim, transform, material).with_context(|| format!("the mesh {}", prim.path()))?;
        } else if !UNREMARKABLE.contains(&kind.as_str()) {
            self.left_out.insert(format!("every {kind}"));
            // An instancer's children are only patterns.
            if kind == "PointInstancer" {
                return Ok(());
            }
        }
        prim.children()?.iter().try_for_each(|child| self.visit(child, transform, material, depth + 1))
    }
}
