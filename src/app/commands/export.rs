//! `patchwave export`

use std::path::PathBuf;

use anyhow::Result;

use crate::formats::mesh_writers;
use crate::options::SceneOptions;
use crate::output;
use crate::settings::Usage;
use crate::stage::{Made, cage, export};

#[derive(clap::Args)]
pub struct Options {
    /// The mesh to write: .obj, .ply, .stl or .glb
    #[arg(long, value_name = "X.obj")]
    out: PathBuf,
    /// Also write the control points, in index order; a subdivision cage has its faces, UVs and creases too
    #[arg(long, value_name = "Y.obj")]
    cage: Option<PathBuf>,
    /// Stay within this distance of the true surface, in the scene's units, whatever the camera
    #[arg(long, value_name = "T", value_parser = distance, allow_hyphen_values = true)]
    tolerance: Option<f32>,
    #[command(flatten)]
    scene: SceneOptions,
}

fn distance(text: &str) -> Result<f32, &'static str> {
    text.parse()
        .ok()
        .filter(|distance: &f32| distance.is_normal() && *distance > 0.0)
        .ok_or("it must be a number above zero")
}

pub fn run(options: &Options) -> Result<()> {
    let mut settings = options.scene.settings()?;
    if !mesh_writers::EXTENSIONS.contains(&output::extension(&options.out).as_str()) {
        return Err(Usage(format!("--out must end in .obj, .ply, .stl or .glb, not {:?}", options.out)).into());
    }
    if let Some(cage) = &options.cage {
        if output::extension(cage) != "obj" || output::is_same_place(cage, &options.out) {
            return Err(Usage(format!("--cage must be an .obj file other than --out, not {cage:?}")).into());
        }
        output::check_writable(cage)?;
    }
    output::check_writable(&options.out)?;

    settings.lift(false);
    let outputs: Vec<_> = options.cage.iter().chain([&options.out]).cloned().collect();
    let mut stage = options.scene.stage(settings, &outputs)?;
    let Made { content: meshes, totals, notice } =
        export::whole_mesh(&mut stage, mesh_writers::is_dressed(&options.out), options.tolerance)?;
    // Everything is read first, so that a failure of the GPU leaves neither file.
    let saved = options.cage.as_ref().map(|_| cage::read(&mut stage)).transpose()?;
    mesh_writers::save(&options.out, &meshes)?;
    if let Some((path, saved)) = options.cage.as_ref().zip(saved) {
        output::write_file(path, |file| saved.write(file, path))?;
    }
    notice.into_iter().for_each(output::notice);
    output::result(super::statistics(&stage, &totals))
}
