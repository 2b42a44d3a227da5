//! `patchwave export`

use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::cli::SceneOptions;
use crate::formats::mesh_writers;
use crate::output;
use crate::settings::{Usage, Value, common};
use crate::stage::Stage;

/// About 2 GB of memory while welding, and as much of OBJ.
const MAX_PRIMITIVES: u64 = 20_000_000;

#[derive(clap::Args)]
pub struct Options {
    /// The mesh to write: .obj, .ply, .stl or .glb
    #[arg(long, value_name = "X.obj")]
    out: PathBuf,
    /// Also write the control points, in index order
    #[arg(long, value_name = "Y.obj")]
    cage: Option<PathBuf>,
    #[command(flatten)]
    scene: SceneOptions,
}

pub fn run(options: &Options) -> Result<()> {
    let mut settings = options.scene.settings()?;
    settings.set(&common::CULL, Value::Flag(false));
    settings.set(&common::MORPH, Value::Flag(false));
    let writer = mesh_writers::for_extension(&output::extension(&options.out))
        .ok_or_else(|| Usage(format!("--out must end in .obj, .ply, .stl or .glb, not {:?}", options.out)))?;
    if let Some(cage) = &options.cage {
        if output::extension(cage) != "obj" || std::path::absolute(cage).ok() == std::path::absolute(&options.out).ok()
        {
            return Err(Usage(format!("--cage must be an .obj file other than --out, not {cage:?}")).into());
        }
        output::check_writable(cage)?;
    }
    output::check_writable(&options.out)?;

    let mut stage = Stage::headless(settings, options.scene.shaders.as_deref())?;
    stage.tessellate()?;
    let totals = stage.read_totals()?;
    let primitives = totals.triangles + totals.lines;
    ensure!(
        primitives <= MAX_PRIMITIVES,
        "{primitives} triangles are more than the export limit of {MAX_PRIMITIVES}; lower --budget or the detail"
    );
    let mut mesh = stage.mesh()?.welded();
    stage.scene.finish_export(&mut mesh, &stage.settings);
    let mut statistics = super::statistics(&mut stage)?;
    statistics["triangles"] = mesh.corners().len().into();
    output::write_file(&options.out, |file| writer(file, &mesh))?;
    if let Some(path) = &options.cage {
        let cage = stage.scene.cage(&stage.context, &stage.settings)?;
        output::write_file(path, |file| mesh_writers::obj_points(file, "v", &cage))?;
    }
    output::result(statistics)
}
