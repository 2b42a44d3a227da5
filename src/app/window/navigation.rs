//! The pointer and the keys, over the picture: they move the camera or touch the scene.

use egui::{Key, PointerButton};
use glam::{Quat, Vec2, Vec3, Vec3Swizzles};

use crate::render::Camera;
use crate::scenes::{Canvas, Scene};
use crate::settings::{Settings, common};

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Drag {
    #[default]
    None,
    Scene,
    Turn,
    Pan,
}

impl Drag {
    /// The picture is an egui widget under all the others, so it gets only the input that they leave.
    pub fn navigate(&mut self, canvas: &mut Canvas, scene: &mut dyn Scene, settings: &mut Settings) {
        let picture = canvas.ui.interact(canvas.picture, egui::Id::unique("picture"), egui::Sense::DRAG);
        let typing = canvas.ui.ctx().text_edit_focused();
        let input = canvas.ui.input(Clone::clone);
        // A slow frame can also hold motion from before a press, or from after a release.
        let pointer = where_button_went(&input, false).filter(|_| !input.pointer.any_down());
        let pointer = pointer.or(input.pointer.latest_pos());
        let press = where_button_went(&input, true);

        scene.hover(picture.hover_pos().map(|pointer| canvas.ray(pointer)));

        // A quick click can begin and end within one frame.
        let pressed =
            input.pointer.any_pressed() && (picture.dragged() || (picture.hovered() && !input.pointer.any_down()));
        if pressed && *self == Self::None {
            let is = |button| input.pointer.button_pressed(button);
            let ray = press.or(pointer).map(|pointer| canvas.ray(pointer));
            *self = match () {
                () if is(PointerButton::Middle) || input.modifiers.shift => Self::Pan,
                () if is(PointerButton::Primary) && !input.modifiers.alt && ray.is_some_and(|ray| scene.grab(ray)) => {
                    Self::Scene
                }
                () => Self::Turn,
            };
        }

        let mut camera = canvas.camera;
        let flying = settings.is(common::Steering::Fly);
        let start = press.filter(|_| pressed).or(input.pointer.latest_pos().map(|now| now - input.pointer.delta()));
        let moved = start.zip(pointer).map_or(egui::Vec2::ZERO, |(start, now)| now - start);
        let moved = Vec2::new(moved.x, moved.y) / canvas.picture.height();
        match self {
            Self::None => {}
            Self::Scene => scene.drag(pointer.map(|pointer| canvas.ray(pointer)).filter(|_| picture.dragged())),
            Self::Turn => turn(&mut camera, moved, flying),
            Self::Pan => pan(&mut camera, moved),
        }
        if !picture.dragged() {
            *self = Self::None;
        }
        if picture.hovered() {
            let magnification = input.zoom_delta() * (0.003 * input.smooth_scroll_delta().y).exp();
            zoom(&mut camera, magnification, flying, scene.home());
        }
        let axis = |more, less| f32::from(input.key_down(more)) - f32::from(input.key_down(less));
        let heading = Vec3::new(axis(Key::D, Key::A), axis(Key::E, Key::Q), axis(Key::W, Key::S));
        if heading != Vec3::ZERO && !typing && !input.modifiers.command {
            walk(&mut camera, heading * input.stable_dt.min(0.2) * if input.modifiers.shift { 2.0 } else { 0.4 });
            canvas.ui.ctx().request_repaint();
        }
        let lowest = if flying { scene.lowest_flight(camera.eye.xz()) } else { None };
        if let Some(lowest) = lowest.filter(|_| camera != canvas.camera) {
            let lift = (lowest - camera.eye.y).max(0.0);
            camera.eye.y += lift;
            camera.target.y += lift;
            // The pace follows the distance to the target, so over vast land that follows the height.
            if let Some(step) = scene.origin_step() {
                camera.target = camera.eye + camera.axes()[2] * (3.0 * (camera.eye.y - lowest) + step as f32 / 16.0);
            }
        }
        if camera != canvas.camera && camera.eye != camera.target && scene.fixed_camera(settings, camera.size).is_none()
        {
            settings.set_points(&common::EYE, &[camera.eye]);
            settings.set_points(&common::TARGET, &[camera.target]);
        }
    }
}

/// Where a button last went down, or up, in this frame.
fn where_button_went(input: &egui::InputState, down: bool) -> Option<egui::Pos2> {
    input.events.iter().rev().find_map(|event| match *event {
        egui::Event::PointerButton { pos, pressed, .. } if pressed == down => Some(pos),
        _ => None,
    })
}

/// Circles the target, at the default Intensity about once in two minutes.
pub fn tour(mut camera: Camera, seconds: f32, settings: &mut Settings) {
    turn(&mut camera, Vec2::X * seconds.min(0.5) * settings.number(&common::INTENSITY) / 1200.0, false);
    settings.set_points(&common::EYE, &[camera.eye]);
}

/// Orbits the target, or when flying turns about the eye. `moved` is in picture heights.
fn turn(camera: &mut Camera, moved: Vec2, flying: bool) {
    const STEEPEST: f32 = 1.56;
    if moved == Vec2::ZERO {
        return;
    }
    let [right, _, forward] = camera.axes();
    let speed = if flying { 1.5 * camera.fov } else { 4.0 };
    let pitch = forward.y.clamp(-1.0, 1.0).asin();
    let tilt = (pitch - speed * moved.y).clamp(-STEEPEST, STEEPEST) - pitch;
    let offset =
        Quat::from_rotation_y(-speed * moved.x) * Quat::from_axis_angle(right, tilt) * (camera.target - camera.eye);
    if flying {
        camera.target = camera.eye + offset;
    } else {
        camera.eye = camera.target - offset;
    }
}

/// The target follows the pointer exactly.
fn pan(camera: &mut Camera, moved: Vec2) {
    walk(camera, Vec3::new(-moved.x, moved.y, 0.0) * 2.0 * (0.5 * camera.fov).tan());
}

/// Moves right, up and forward, in multiples of the distance to the target.
fn walk(camera: &mut Camera, heading: Vec3) {
    let [right, up, forward] = camera.axes();
    let step = (heading.x * right + heading.y * up + heading.z * forward) * camera.eye.distance(camera.target);
    camera.eye += step;
    camera.target += step;
}

fn zoom(camera: &mut Camera, magnification: f32, flying: bool, home: (Vec3, Vec3)) {
    if magnification == 1.0 {
        return;
    }
    if flying {
        return walk(camera, Vec3::Z * 0.5 * magnification.ln());
    }
    // Any nearer, and floats could not tell the eye from the target.
    let nearest = 1e-4 * camera.target.length().max(home.0.distance(home.1).min(1.0));
    let distance = (camera.eye.distance(camera.target) / magnification).max(nearest).min(1e8);
    camera.eye = camera.target - camera.axes()[2] * distance;
}
