//! The triangles that the GPU made, as a mesh on the CPU. Everything here waits for the GPU.

use anyhow::{Result, ensure};
use patchwave::Domain;

use super::{Stage, Totals};
use crate::formats::Mesh;
use crate::settings::{Value, common};

/// About 2 GB of memory while welding, and as much of OBJ.
const MAX_PRIMITIVES: u64 = 20_000_000;

/// The whole of the present state, welded: nothing culled, and nothing part of the way between levels.
pub fn whole_mesh(stage: &mut Stage) -> Result<Mesh> {
    let shown = stage.settings.clone();
    stage.settings.set(&common::CULL, Value::Flag(false));
    stage.settings.set(&common::MORPH, Value::Flag(false));
    stage.export_view = stage.scene.export_view(&stage.settings);
    if stage.export_view.is_some() {
        stage.settings.choose(common::Rule::Error);
        stage.settings.choose(common::Partitioning::Pow2);
        stage.settings.set(&common::ERROR, Value::Number(1.0));
    }
    let mesh = check_size(stage).and_then(|()| welded_mesh(stage));
    (stage.settings, stage.export_view) = (shown, None);
    let mut mesh = mesh?;
    stage.scene.finish_export(&mut mesh, &stage.settings)?;
    Ok(mesh)
}

fn check_size(stage: &mut Stage) -> Result<()> {
    stage.tessellate()?;
    let totals = Totals::read(stage)?;
    let primitives = totals.triangles + totals.lines;
    ensure!(
        primitives <= MAX_PRIMITIVES,
        "{primitives} triangles are more than the export limit of {MAX_PRIMITIVES}; lower --budget or the detail"
    );
    Ok(())
}

/// The last tessellation, as the vertex stage evaluates it.
pub fn welded_mesh(stage: &mut Stage) -> Result<Mesh> {
    stage.submit("export", |scene, frame| {
        let mut mesh = Mesh::default();
        for surface in scene.surfaces() {
            let (vertices, corners) = surface.read(frame)?;
            let base = mesh.positions.len() as u32;
            for vertex in vertices {
                mesh.positions.push(vertex.position);
                mesh.normals.push(vertex.normal);
            }
            let indices = if surface.domain() == Domain::Isoline { &mut mesh.lines } else { &mut mesh.triangles };
            indices.extend(corners.iter().map(|index| base + index));
        }
        Ok(mesh.welded(scene.exports_creases()))
    })
}
