//! What a scene does, one trait for each part of the program that talks to it.

use anyhow::Result;
use glam::{Vec2, Vec3};

use super::Canvas;
use crate::formats::Mesh;
use crate::formats::mesh_writers::Dressing;
use crate::formats::model::{Cage, Placement};
use crate::render::{Camera, Context, Frame, Ray, Surface};
use crate::settings::{Setting, Settings};

pub trait Scene: Content + Viewpoint + Pointer + Controls {}

impl<T: Content + Viewpoint + Pointer + Controls> Scene for T {}

/// What goes into a frame, or into an export.
pub trait Content {
    /// Records `steps` steps, which may be none, and whatever must follow the settings each frame.
    fn simulate(&mut self, frame: &mut Frame, steps: u32);

    /// The stage tessellates them, in this order.
    fn surfaces(&mut self) -> &mut [Surface];

    fn draw(&mut self, frame: &mut Frame);

    /// Toward the sun, if the scene has a sky.
    fn sun(&self, _settings: &Settings) -> Option<Vec3> {
        None
    }

    /// The lowest that a shadow can fall, if the scene casts any.
    fn shadow_floor(&self) -> Option<f32> {
        None
    }

    /// Whether its file has displaced it. Detail then goes by error, unless the user has chosen.
    fn is_displaced(&self) -> bool {
        false
    }

    /// The materials and instances that an export keeps, if it has any.
    fn dressing(&self, _settings: &Settings) -> Result<Option<Dressing>> {
        Ok(None)
    }

    /// The control points, in index order. May wait for the GPU.
    fn cage(&self, context: &Context, settings: &Settings) -> Result<Vec<Vec3>>;

    /// Whether those points are of a subdivision cage. An export then keeps the normals on both sides of a crease.
    fn has_polygons(&self) -> bool {
        false
    }

    /// The faces and tags that join them.
    fn polygons(&self) -> Option<Cage> {
        None
    }

    /// Whether the user has changed that cage since the last call.
    fn take_edited(&mut self) -> bool {
        false
    }

    /// Where the scene lies in the world of its file.
    fn placement(&self) -> Placement {
        Placement::default()
    }

    /// An export's unit in metres.
    fn unit(&self, _settings: &Settings) -> f64 {
        1.0
    }

    /// How far an export may stray, in place of the camera and the rule for detail.
    fn export_tolerance(&self, _settings: &Settings) -> Option<f32> {
        None
    }

    /// Changes the welded mesh that is about to be written.
    fn finish_export(&self, _mesh: &mut Mesh, _settings: &Settings) -> Result<()> {
        Ok(())
    }
}

/// Where the camera starts, and where it may go.
pub trait Viewpoint {
    /// The eye and target to start from.
    fn home(&self) -> (Vec3, Vec3);

    /// A camera that the scene decides, in place of the user's.
    fn fixed_camera(&self, _settings: &Settings, _size: Vec2) -> Option<Camera> {
        None
    }

    /// The point that shaders take for zero. An endless scene keeps it near the `eye`, where floats are fine.
    fn origin(&self, _eye: Vec3) -> Vec3 {
        Vec3::ZERO
    }

    /// For land that is streamed, and too large for floats: [`Settings::origin`] then follows the eye, in steps of this
    /// length. `home` and `shadow_floor` still count from the placement's origin.
    fn origin_step(&self) -> Option<f64> {
        None
    }

    /// How low the fly camera may go over (x, z).
    fn lowest_flight(&self, _place: Vec2) -> Option<f32> {
        None
    }

    /// Whether the window's camera circles from home until the user takes it over.
    fn tours(&self) -> bool {
        false
    }
}

/// How the scene answers the pointer.
pub trait Pointer {
    /// The ray under the pointer, if it is over the picture.
    fn hover(&mut self, _ray: Option<Ray>) {}

    /// The pointer was pressed along `ray`. Returns whether the scene takes the drag from the camera.
    fn grab(&mut self, _ray: Ray) -> bool {
        false
    }

    /// Where a drag that the scene took has got to; `None` once it ends.
    fn drag(&mut self, _ray: Option<Ray>) {}
}

/// A text setting whose choices come from a file: the setting, what it stands at, and the choices.
pub type OwnChoice = (Setting, String, Vec<String>);

/// What the scene adds to the panel, and its labels and handles over the picture.
pub trait Controls {
    fn own_choices(&self, _settings: &Settings) -> Vec<OwnChoice> {
        Vec::new()
    }

    /// Settings that do nothing for what was loaded, which the panel then hides.
    fn unused_settings(&self) -> &'static [Setting] {
        &[]
    }

    /// Takes the place of the scene's usual hint.
    fn hint(&self, _settings: &Settings) -> Option<&'static str> {
        None
    }

    /// Whether the overlay belongs in saved pictures too.
    fn has_overlay(&self, _settings: &Settings) -> bool {
        false
    }

    fn overlay(&mut self, _canvas: &mut Canvas, _settings: &mut Settings) {}
}
