//! From the settings to a model: a file's or one of our own.

use anyhow::Result;
use glam::{DVec3, Mat4, Vec4};

use super::{BuiltIn, FILE, Normals, Smoothing, Up, creature, rook, sculpt, stone, vessel};
use crate::formats::Progress;
use crate::formats::model::{self, Cage, Model, Placement, Subdividing, Wishes, mending, patches};
use crate::settings::{Settings, common};

/// A model in several islands is read around the one that the camera looks at.
pub fn read(settings: &Settings, progress: &Progress) -> Result<Model> {
    let model = read_around(None, settings, progress)?;
    let upright = upright(&model, settings).as_dmat4();
    let placement = model.placement().turned(upright);
    let target = settings.world_points(&common::TARGET).pop().map(|target| placement.camera_point(target));
    match settings.focus.or(target).filter(|&focus| !placement.is_precise_at(focus)) {
        Some(focus) => read_around(Some(upright.transpose().transform_point3(focus)), settings, &Progress::default()),
        None => Ok(model),
    }
}

fn read_around(near: Option<DVec3>, settings: &Settings, progress: &Progress) -> Result<Model> {
    let subdividing = match settings.choice() {
        Smoothing::Auto => Subdividing::IfTheFileSays,
        Smoothing::Flat | Smoothing::Pn => Subdividing::Never,
        Smoothing::CatmullClark => Subdividing::Always,
    };
    let mut model = match (settings.path(&FILE), settings.choice()) {
        (Some(path), _) => model::read(path, Wishes { subdividing, near }, progress)?,
        (None, BuiltIn::Vessel) => Model::Patches(vessel::patches(), Placement::default()),
        (None, BuiltIn::Stone) => Model::Mesh(Box::new(stone::model())),
        (None, BuiltIn::Rook) => Model::Mesh(Box::new(rook::model())),
        (None, BuiltIn::Sculpt) => Model::Mesh(Box::new(sculpt::model())),
        (None, BuiltIn::Creature) => Model::Mesh(Box::new(creature::model())),
    };
    if let Model::Mesh(model) = &mut model {
        for mesh in &mut model.meshes {
            let own = mesh.cage.take().filter(|_| subdividing != Subdividing::Never);
            mesh.cage = own.or_else(|| (subdividing == Subdividing::Always).then(|| Cage::of_triangles(mesh)));
        }
        if settings.path(&FILE).is_some() {
            Cage::point_out_flaws(model.meshes.iter().flat_map(|mesh| &mesh.cage), progress);
        }
        if settings.path(&FILE).is_some() && settings.is(Normals::File) {
            mending::settle_normals(model, progress);
        }
    }
    Ok(model)
}

pub fn is_z_up(model: &Model, settings: &Settings) -> bool {
    match (settings.choice(), model) {
        (Up::Auto, Model::Patches(patches, _)) => patches::is_z_up(patches),
        (Up::Auto, Model::Mesh(mesh)) => mesh.is_z_up,
        (up, _) => up == Up::Z,
    }
}

pub fn upright(model: &Model, settings: &Settings) -> Mat4 {
    if is_z_up(model, settings) { Mat4::from_cols(Vec4::X, Vec4::NEG_Z, Vec4::Y, Vec4::W) } else { Mat4::IDENTITY }
}
