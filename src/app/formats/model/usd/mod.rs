//! USD, through `openusd`, which composes the stage.

mod bindings;
mod creases;
mod deforming;
mod dressing;
mod layers;
mod materials;
mod mesh;
mod motion;
mod network;
mod operations;
mod polygons;
mod primvars;
mod shapes;
mod sources;
mod textures;
mod transforms;
pub mod trial;
mod values;
mod walk;

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use anyhow::{Result, anyhow, ensure};
use glam::{DMat4, DVec3};
use openusd::sdf::{self, Value};
use openusd::usd::{Prim, Stage};

use self::bindings::Bindings;
use self::deforming::Skeleton;
use self::materials::Materials;
use self::mesh::Laying;
use self::motion::{Motion, Place};
use self::sources::Source;
use self::values::Values;
use self::walk::Above;
use super::placement::bounds_of;
use super::rig::Binder;
use super::{Instance, MAX_FILE_BYTES, Mesh, MeshModel, Placement, Subdividing, Wishes};
use crate::formats::Progress;

struct Reader {
    values: Values,
    subdividing: Subdividing,
    model: MeshModel,
    bindings: Bindings,
    materials: Materials,
    motion: Motion,
    binder: Binder,
    skeletons: HashMap<sdf::Path, Option<Rc<Skeleton>>>,
    /// The meshes that have been met, and each one's number by all that tells it from the others.
    sources: Vec<Source>,
    numbers: HashMap<String, Option<usize>>,
    triangles: usize,
    /// Why the first mesh that was left out was.
    first_flaw: Option<anyhow::Error>,
}

pub fn read(path: &Path, wishes: Wishes, progress: &Progress) -> Result<MeshModel> {
    let bytes = std::fs::metadata(path)?.len();
    ensure!(bytes <= MAX_FILE_BYTES, "it has {bytes} bytes, and the limit is {MAX_FILE_BYTES}");
    trial::check(path)?;
    let Reader { mut model, materials, .. } = read_stage(path, wishes, progress).map_err(in_one_line)?;
    materials.finish(&mut model, progress);
    Ok(model)
}

/// All but the textures' files.
fn read_stage(path: &Path, Wishes { subdividing, near }: Wishes, progress: &Progress) -> Result<Reader> {
    let layers = layers::Layers::default();
    let stage = layers.open(path)?;
    progress.report("Reading the model", 0.4);
    let (mut reader, mut found) = (Reader::of(&stage, subdividing)?, Vec::new());
    reader.visit_children(&stage.prim(sdf::Path::abs_root()), Above::default(), &mut found)?;
    found.into_iter().for_each(|(source, place)| reader.sources[source].places.push(place));
    reader.make_meshes(near)?;
    layers::note_files(&stage, progress);

    let errors = stage.composition_errors();
    let unread = errors.first().and_then(|_| layers.unparsed()).into_iter();
    let unread = unread.chain(errors.iter().take(4).map(ToString::to_string));
    let unread = unread.map(|error| format!("a part of the stage ({error})"));
    let left_out: Vec<_> = unread.chain(reader.values.take_left_out().into_iter().take(20)).collect();
    let left_out = (!left_out.is_empty()).then(|| format!("leaving out {}", left_out.join("; ")));
    if reader.model.meshes.iter().all(|mesh| mesh.triangles.is_empty())
        && let Some(flaw) = reader.first_flaw.take().or(left_out.as_ref().map(|all| anyhow!("it has no faces, {all}")))
    {
        return Err(flaw);
    }
    left_out.into_iter().for_each(|notice| progress.notice(notice));
    Ok(reader)
}

/// The crate quotes the faulty line under its message.
fn in_one_line(error: anyhow::Error) -> anyhow::Error {
    anyhow!(format!("{error:#}").split_whitespace().collect::<Vec<_>>().join(" ").chars().take(600).collect::<String>())
}

impl Reader {
    fn of(stage: &Stage, subdividing: Subdividing) -> Result<Self> {
        let is_z_up = stage.stage_metadata("upAxis")?.and_then(values::word).as_deref() == Some("Z");
        let unit = Some(match stage.stage_metadata("metersPerUnit")? {
            Some(Value::Double(metres)) if metres > 0.0 && metres.is_finite() => metres,
            // USD's own default.
            _ => 0.01,
        });
        Ok(Self {
            values: Values::new(stage.start_time_code()),
            subdividing,
            model: MeshModel { is_z_up, unit, ..MeshModel::default() },
            bindings: Bindings::default(),
            materials: Materials::new(),
            motion: Motion::new(stage),
            binder: Binder::default(),
            skeletons: HashMap::new(),
            sources: Vec::new(),
            numbers: HashMap::new(),
            triangles: 0,
            first_flaw: None,
        })
    }

    fn unless_mesh_is_flawed<T>(&mut self, prim: &Prim, read: Result<T>) -> Option<T> {
        let error = match read {
            Ok(read) => return Some(read),
            Err(error) => error.context(format!("the mesh {}", prim.path())),
        };
        self.values.leave_out(format_args!("{error:#}"));
        self.first_flaw.get_or_insert(error);
        None
    }

    /// Where each of a source's instances is when the stage starts.
    fn starts(&self, source: &Source) -> Vec<DMat4> {
        let skinned = source.skin.as_ref().map(|skin| skin.skeleton.place.times(skin.bind));
        source.places.iter().map(|&place| self.motion.at_start(skinned.unwrap_or(place))).collect()
    }

    fn make_meshes(&mut self, near: Option<DVec3>) -> Result<()> {
        let mut sources = Vec::new();
        for source in std::mem::take(&mut self.sources).into_iter().filter(|source| !source.places.is_empty()) {
            let starts = self.starts(&source);
            let checked = starts.iter().try_for_each(|&start| source.check_at(start));
            source.places.iter().for_each(|&place| _ = self.motion.follower(place));
            sources.extend(self.unless_mesh_is_flawed(&source.prim, checked).map(|()| (source, starts)));
        }
        let boxes = sources.iter().flat_map(|(source, starts)| source.boxes(starts));
        let moves = |source: &Source| source.deforms() || source.places.iter().any(|place| place.mover.is_some());
        self.model.placement = match sources.iter().any(|own| moves(&own.0)) {
            true => Placement::of_whole(bounds_of(boxes.flatten())),
            false => Placement::of(boxes, near),
        };
        self.model.rig = self.motion.rig(self.model.placement.origin);

        let mut once = Mesh::default();
        for (number, (source, _)) in (0..).zip(sources) {
            for (copy, (laying, instances)) in self.layings(&source).into_iter().enumerate() {
                (copy > 0).then(|| self.count_triangles(&source.polygons)).transpose()?;
                let mesh = self.mesh_of(&source, &laying, number).map(|mesh| Mesh { instances, ..mesh });
                match self.unless_mesh_is_flawed(&source.prim, mesh) {
                    Some(mesh) if mesh.cage.is_none() && source.only_place().is_some() => once.append(mesh),
                    mesh => self.model.meshes.extend(mesh),
                }
            }
        }
        self.model.meshes.insert(0, once);
        Ok(())
    }

    /// The meshes that a source becomes. One that deforms is a mesh of its own in each place.
    fn layings(&mut self, source: &Source) -> Vec<(Laying, Vec<Instance>)> {
        let origin = self.model.placement.origin;
        // What a joint moves is taken to the model's origin by that.
        let origin_of = |place: Place| if place.mover.is_some() { DVec3::ZERO } else { origin };
        if source.deforms() || source.only_place().is_some() {
            let laying = |&place: &Place| match &source.skin {
                Some(skin) => Laying { matrix: skin.bind, origin: DVec3::ZERO, joint: 0 },
                None => Laying { matrix: place.matrix, origin: origin_of(place), joint: self.motion.follower(place) },
            };
            return source.places.iter().map(laying).map(|laying| (laying, vec![Instance::ONCE])).collect();
        }
        let own = Placement::of_whole(bounds_of(source.corners)).origin;
        let instance = |&place: &Place| Instance {
            matrix: DMat4::from_translation(-origin_of(place)) * place.matrix * DMat4::from_translation(own),
            joint: self.motion.follower(place),
        };
        vec![(Laying { matrix: DMat4::IDENTITY, origin: own, joint: 0 }, source.places.iter().map(instance).collect())]
    }
}
