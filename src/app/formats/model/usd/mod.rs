//! USD's meshes, through `openusd`, which composes the stage.

mod layers;
mod materials;
mod mesh;
pub mod trial;
mod values;

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use glam::{DMat4, DVec3};
use openusd::schemas::geom::{Imageable, Xformable};
use openusd::sdf::Value;
use openusd::usd::{Prim, SchemaBase, SchemaKind, Stage};

use self::mesh::Source;
use self::values::Values;
use super::{MAX_FILE_BYTES, MAX_INSTANCES, Material, Mesh, MeshModel, Placement, Subdividing, Wishes};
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
    /// The meshes that have been met, and each one's number by its path and its material's.
    sources: Vec<Source>,
    numbers: HashMap<[String; 2], usize>,
    instances: usize,
    triangles: usize,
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
    let mut reader = Reader::of(&stage, subdividing)?;
    reader.make_meshes(near).map_err(in_one_line)?;
    layers::note_files(&stage, progress);

    if stage.end_time_code() > stage.start_time_code() {
        reader.left_out.insert("any animation".to_owned());
    }
    let unread = stage.composition_errors().into_iter().take(4).map(|error| format!("a part of the stage ({error})"));
    let left_out: Vec<_> = reader.left_out.into_iter().take(20).chain(unread).collect();
    if !left_out.is_empty() {
        progress.notice(format!("leaving out {}", left_out.join("; ")));
    }
    Ok(reader.model)
}

/// The crate quotes the faulty line under its message.
fn in_one_line(error: anyhow::Error) -> anyhow::Error {
    anyhow!(format!("{error:#}").split_whitespace().collect::<Vec<_>>().join(" ").chars().take(400).collect::<String>())
}

impl Reader {
    fn of(stage: &Stage, subdividing: Subdividing) -> Result<Self> {
        let mut reader = Self {
            values: Values::new(stage.start_time_code()),
            subdividing,
            model: MeshModel { materials: vec![Material::default()], ..MeshModel::default() },
            sources: Vec::new(),
            numbers: HashMap::new(),
            instances: 0,
            triangles: 0,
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

    /// The instances of one prototype share a source, if they have the same material.
    fn meet_mesh(&mut self, prim: &Prim, transform: DMat4, material: Option<&Prim>) -> Result<()> {
        let shared_path =
            |prim: &Prim| -> Result<_> { Ok(prim.prim_in_prototype()?.as_ref().unwrap_or(prim).path().to_string()) };
        let key = [shared_path(prim)?, material.map_or(Ok(String::new()), shared_path)?];
        let number = *self.numbers.entry(key).or_insert(self.sources.len());
        if number == self.sources.len() {
            let source = self.source(prim, material)?;
            self.sources.push(source);
        }
        self.instances += 1;
        ensure!(self.instances <= MAX_INSTANCES, "the model has more than the limit of {MAX_INSTANCES} instances");
        self.sources[number].stand_at(transform)
    }

    fn make_meshes(&mut self, near: Option<DVec3>) -> Result<()> {
        let mut sources = std::mem::take(&mut self.sources);
        sources.iter_mut().for_each(Source::settle);
        self.model.placement = Placement::of(sources.iter().flat_map(Source::boxes), near);
        let mut once = Mesh::default();
        for (number, source) in (0..).zip(sources) {
            let mesh = self.mesh_of(&source, number).with_context(|| format!("the mesh {}", source.prim.path()))?;
            if mesh.cage.is_some() || mesh.is_instanced() { self.model.meshes.push(mesh) } else { once.append(mesh) }
        }
        self.model.meshes.insert(0, once);
        Ok(())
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
            self.meet_mesh(prim, transform, material).with_context(|| format!("the mesh {}", prim.path()))?;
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
