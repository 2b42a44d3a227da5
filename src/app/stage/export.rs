//! The triangles that the GPU made, as a mesh on the CPU. Everything here waits for the GPU.

use anyhow::{Result, bail, ensure};
use patchwave::Domain;

use super::limits::{Made, Verdict, refusal, verdict};
use super::scope::{Part, middle};
use super::{Scope, Stage, Totals};
use crate::formats::mesh_writers::Export;
use crate::formats::{Mesh, Progress};
use crate::scenes;
use crate::settings::{Value, common};

/// About 2 GB of memory while welding, and as much of OBJ.
const MAX_PRIMITIVES: u64 = 20_000_000;
/// Far more than a mesh within that limit takes.
const MOST_TRIES: u32 = 200;
/// The budget of the rough mesh that shows where to halve a part.
const SAMPLE: f64 = 300_000.0;

/// The whole of the present state, welded: nothing culled, and nothing part of the way between levels. If it
/// `is_dressed`, a model keeps its texture coordinates, materials and instances. With a `tolerance` in the scene's units, the
/// camera does not matter.
pub fn whole_mesh(stage: &mut Stage, is_dressed: bool, tolerance: Option<f32>) -> Result<Made<Export>> {
    ensure!(
        tolerance.is_none() || stage.scene.surfaces().iter().all(|surface| surface.takes_views()),
        "this scene shapes its own patches, so it has no tolerance; use --detail"
    );
    let shown = stage.settings.clone();
    stage.settings.lift(true);
    stage.settings.set(&common::CULL, Value::Flag(false));
    stage.settings.set(&common::MORPH, Value::Flag(false));
    stage.tolerance = tolerance.or(stage.scene.export_tolerance(&stage.settings));
    if stage.tolerance.is_some() {
        stage.settings.origin = stage.scene.placement().origin;
        stage.settings.choose(common::Rule::Error);
    }
    let islands = each_island(stage, |stage| island_export(stage, is_dressed));
    (stage.settings, stage.tolerance, stage.scope) = (shown, None, Scope::Whole);

    let mut islands = islands?.into_iter();
    let Some(Made { content: mut export, mut totals, mut notice }) = islands.next() else {
        bail!("there is nothing to export")
    };
    for island in islands {
        totals.add_pass(&island.totals);
        notice = notice.or(island.notice);
        export.meshes.extend(island.content.meshes);
    }
    totals.triangles = export.count(|mesh| mesh.corners().len()) as u64;
    Ok(Made { content: export, totals, notice })
}

/// Runs `work` on the scene, and then on each other island of its model, loaded so that it is precise.
pub(super) fn each_island<T>(stage: &mut Stage, work: impl Fn(&mut Stage) -> Result<T>) -> Result<Vec<T>> {
    let (placement, mut results) = (stage.scene.placement(), vec![work(stage)?]);
    for middle in placement.other_islands() {
        let mut settings = stage.settings.clone();
        settings.focus = Some(middle);
        let scene = scenes::prepare(&settings, &Progress::default())?(&stage.context, &settings)?;
        settings.origin = scene.placement().origin;
        let shown = (std::mem::replace(&mut stage.scene, scene), std::mem::replace(&mut stage.settings, settings));
        let result = work(stage);
        (stage.scene, stage.settings) = shown;
        results.push(result?);
    }
    Ok(results)
}

/// All of the scene that is precise.
pub(super) fn island(stage: &Stage) -> Part {
    stage.scene.placement().room().map_or(Part::EVERYWHERE, |[low, high]| Part { low, high })
}

fn island_export(stage: &mut Stage, is_dressed: bool) -> Result<Made<Export>> {
    let Made { content, totals, notice } = in_passes(stage)?;
    let dressing = if is_dressed { stage.scene.dressing(&stage.settings)? } else { None };
    let parts = if dressing.is_some() { content.by_instance() } else { vec![Mesh { labels: Vec::new(), ..content }] };
    let finish = |part: Mesh| {
        let mut mesh =
            Mesh { origin: stage.settings.origin, ..part.welded(dressing.is_some() || stage.scene.has_polygons()) };
        stage.scene.finish_export(&mut mesh, &stage.settings).map(|()| mesh)
    };
    let (meshes, unit) = (parts.into_iter().map(finish).collect::<Result<_>>()?, stage.scene.unit(&stage.settings));
    Ok(Made { content: Export { meshes, unit, dressing }, totals, notice })
}

/// What does not fit the GPU's buffers is halved until it does. Neighbours agree on their edge in any pass.
fn in_passes(stage: &mut Stage) -> Result<Made<Mesh>> {
    let whole = island(stage);
    let totals = tessellate(stage, whole)?;
    let notice = match verdict(stage, &totals) {
        Verdict::Met => None,
        Verdict::Limited(notice) => Some(notice),
        Verdict::Short(why) if stage.scene.surfaces().iter().all(|surface| surface.takes_views()) => {
            return in_parts(stage, whole, totals.before_passes(), &why);
        }
        Verdict::Short(why) | Verdict::Beyond(why) => return Err(refusal(&why)),
    };
    check_size(totals.triangles + totals.lines)?;
    Ok(Made { content: read(stage, whole)?, totals, notice })
}

fn in_parts(stage: &mut Stage, whole: Part, mut totals: Totals, why: &str) -> Result<Made<Mesh>> {
    let (mut mesh, mut waiting) = (Mesh::default(), Vec::from(halve(stage, whole, why)?));
    for _ in 0..MOST_TRIES {
        let Some(part) = waiting.pop() else { return Ok(Made { content: mesh, totals, notice: None }) };
        let pass = tessellate(stage, part)?;
        match verdict(stage, &pass) {
            Verdict::Met => {
                mesh.append(read(stage, part)?);
                totals.add_pass(&pass);
                check_size(mesh.primitives() as u64)?;
            }
            Verdict::Beyond(why) => return Err(refusal(&why)),
            Verdict::Short(_) | Verdict::Limited(_) => waiting.extend(halve(stage, part, why)?),
        }
    }
    Err(refusal(why))
}

fn check_size(primitives: u64) -> Result<()> {
    ensure!(
        primitives <= MAX_PRIMITIVES,
        "the detail asked for needs more triangles than the export limit of {MAX_PRIMITIVES}; \
         ask for less, or set a lower --budget to accept what fits"
    );
    Ok(())
}

fn tessellate(stage: &mut Stage, part: Part) -> Result<Totals> {
    stage.scope = Scope::Box(part.grown());
    // A frame knows at once whether it would pass its budget, so the limit is tried as one first.
    let least_share = stage.scene.surfaces().iter().map(|surface| surface.budget_share).fold(1.0, f64::min);
    let limit = (MAX_PRIMITIVES as f64 / least_share).ceil();
    if stage.settings.whole(&common::BUDGET) as f64 > limit {
        let totals = with_budget(stage, limit)?;
        return check_size(if totals.over_budget { u64::MAX } else { 0 }).map(|()| totals);
    }
    stage.tessellate()?;
    Totals::read(stage)
}

fn with_budget(stage: &mut Stage, budget: f64) -> Result<Totals> {
    let asked = stage.settings.clone();
    stage.settings.set(&common::BUDGET, Value::Number(budget));
    let done = stage.tessellate();
    stage.settings = asked;
    done.and_then(|()| Totals::read(stage))
}

/// `part` must be the stage's scope.
fn halve(stage: &mut Stage, part: Part, why: &str) -> Result<[Part; 2]> {
    with_budget(stage, SAMPLE)?;
    let rough = unwelded_mesh(stage)?;
    let middles = rough.corners().iter().map(|corners| middle(&corners.map(|index| rough.positions[index as usize])));
    part.halves(middles.collect()).ok_or_else(|| refusal(why))
}

fn read(stage: &mut Stage, part: Part) -> Result<Mesh> {
    let mut mesh = unwelded_mesh(stage)?;
    if part != Part::EVERYWHERE {
        mesh.keep(|corners| part.holds(middle(corners)));
    }
    Ok(mesh)
}

/// The last tessellation, as the vertex stage evaluates it.
pub fn unwelded_mesh(stage: &mut Stage) -> Result<Mesh> {
    stage.submit("export", |scene, frame| {
        let mut mesh = Mesh::default();
        for surface in scene.surfaces() {
            let (vertices, labels, corners) = surface.read(frame)?;
            mesh.labels.extend(labels);
            let base = mesh.positions.len() as u32;
            for vertex in vertices {
                mesh.positions.push(vertex.position);
                mesh.normals.push(vertex.normal);
            }
            let indices = if surface.domain() == Domain::Isoline { &mut mesh.lines } else { &mut mesh.triangles };
            indices.extend(corners.iter().map(|index| base + index));
        }
        Ok(mesh)
    })
}
