//! `patchwave export`

use std::path::PathBuf;

use anyhow::Result;

use crate::formats::mesh_writers;
use crate::options::SceneOptions;
use crate::output;
use crate::settings::Usage;
use crate::stage::{Stage, export};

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
    let settings = options.scene.settings()?;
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
    let mesh = export::whole_mesh(&mut stage)?;
    let mut statistics = super::statistics(&mut stage)?;
    statistics["triangles"] = mesh.corners().len().into();
    // Everything is read first, so that a failure of the GPU leaves neither file.
    let cage = options.cage.as_ref().map(|_| stage.scene.cage(&stage.context, &stage.settings)).transpose()?;
    output::write_file(&options.out, |file| writer(file, &mesh))?;
    if let Some((path, cage)) = options.cage.as_ref().zip(cage) {
        output::write_file(path, |file| mesh_writers::obj_points(file, "v", &cage))?;
    }
    output::result(statistics)
}
