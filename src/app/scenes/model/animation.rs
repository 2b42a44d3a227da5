//! Playing a model's clips: from the settings and the time to a matrix for each joint.

use anyhow::{Result, bail};
use glam::{Mat3, Mat4, Vec3};

use super::{BLEND, BLEND_CLIP, CLIP, SPEED, morphing};
use crate::formats::bounds;
use crate::formats::model::rig::{Clip, Rig};
use crate::formats::model::{Mesh, MeshModel, Vertex, corners_of};
use crate::scenes::{OwnChoice, STEPS_PER_SECOND};
use crate::settings::{Setting, Settings, Usage, common};

pub struct Pose {
    pub joints: Vec<Mat4>,
    pub morph_weights: Vec<f32>,
}

pub struct Animation {
    rig: Rig,
    upright: Mat4,
    /// How far through its cycle it is.
    phase: f32,
}

fn posed_bounds(mesh: &Mesh, model: &MeshModel, Pose { joints, morph_weights }: &Pose) -> [Vec3; 2] {
    let mut steps = vec![Vec3::ZERO; mesh.vertices.len()];
    morphing::moves(&mesh.morphs, morph_weights).for_each(|(index, [step, _])| steps[index] += step);
    let used = mesh.used().map(|index| (&mesh.vertices[index], steps[index]));
    let shown = used.filter(|(vertex, _)| model.placement.holds(vertex.position) && vertex.is_shown(joints));
    bounds(shown.map(|(vertex, step)| Vertex { position: vertex.position + step, ..*vertex }.posed(joints)))
}

fn instanced_bounds(mesh: &Mesh, model: &MeshModel, joints: &[Mat4], by_boxes: bool) -> [Vec3; 2] {
    let points: Vec<_> = match by_boxes {
        true => corners_of(mesh.bounds()).map(|corner| corner.as_vec3()).into(),
        false => mesh.used().map(|index| mesh.vertices[index].position).collect(),
    };
    let held = mesh
        .instances
        .iter()
        .filter(|own| model.placement.holds(own.matrix.transform_point3(points[0].into()).as_vec3()));
    let shown =
        held.map(|instance| instance.posed(joints).as_mat4()).filter(|&matrix| Mat3::from_mat4(matrix) != Mat3::ZERO);
    bounds(shown.flat_map(|matrix| points.iter().map(move |&point| matrix.transform_point3(point))))
}

impl Animation {
    /// Fails if the settings name a clip that the rig lacks.
    pub fn new(rig: Rig, upright: Mat4, settings: &Settings) -> Result<Self> {
        let animation = Self { rig, upright, phase: 0.0 };
        [CLIP, BLEND_CLIP].iter().try_for_each(|setting| animation.find_clip(settings, setting).map(drop))?;
        Ok(animation)
    }

    /// The clip that a setting names: by its name, its number from 1, or `none`. By default, the first.
    fn find_clip(&self, settings: &Settings, setting: &Setting) -> Result<Option<&Clip>> {
        let (clips, name) = (&self.rig.clips, settings.text(setting).trim());
        let by_number = || clips.get(name.parse::<usize>().ok()?.checked_sub(1)?);
        match clips.iter().find(|clip| clip.name.eq_ignore_ascii_case(name)).or_else(by_number) {
            Some(clip) => Ok(Some(clip)),
            None if name.is_empty() => Ok(clips.get(usize::from(setting.name == BLEND_CLIP.name))),
            None if name == "none" => Ok(None),
            None => bail!(Usage(format!("{} must be one of {}, not {name:?}", setting.name, self.names().join(", ")))),
        }
    }

    fn clip(&self, settings: &Settings, setting: &Setting) -> Option<&Clip> {
        self.find_clip(settings, setting).ok().flatten()
    }

    fn names(&self) -> Vec<String> {
        self.rig.clips.iter().map(|clip| clip.name.clone()).chain(["none".to_owned()]).collect()
    }

    /// At `phase`, from 0 to 1, through the first clip.
    pub fn pose_at(&self, settings: &Settings, phase: f32) -> Pose {
        let clip = self.clip(settings, &CLIP);
        let joints = self.stood_up(self.rig.joint_matrices(&self.rig.pose(clip, phase)));
        Pose { joints, morph_weights: self.rig.weights(clip, phase) }
    }

    /// The box around the model as it starts. If that is a small part of what it grows to, the box around that.
    pub fn bounds(&self, settings: &Settings, model: &MeshModel) -> [Vec3; 2] {
        const PHASES: usize = 8;
        // Past so many points in all, an instance counts as its box.
        const MOST_POINTS: usize = 20_000_000;
        let points: usize = model.meshes.iter().map(|mesh| mesh.vertices.len() * mesh.instances.len()).sum();
        let at = |phase: f32| {
            let pose = self.pose_at(settings, phase);
            let of_mesh = |mesh: &Mesh| match mesh.is_instanced() {
                true => instanced_bounds(mesh, model, &pose.joints, points > MOST_POINTS),
                false => posed_bounds(mesh, model, &pose),
            };
            let [low, high] = bounds(model.meshes.iter().map(of_mesh).filter(|[low, high]| low.x <= high.x).flatten());
            if low.x <= high.x { [low, high] } else { [Vec3::ZERO; 2] }
        };
        let size = |[low, high]: [Vec3; 2]| low.distance(high);
        let later = (1..=PHASES).filter(|_| self.clip(settings, &CLIP).is_some()).map(|k| at(k as f32 / PHASES as f32));
        let (first, largest) = (at(0.0), later.max_by(|&a, &b| size(a).total_cmp(&size(b))));
        largest.filter(|&largest| size(largest) > 2.0 * size(first)).unwrap_or(first)
    }

    pub fn has_clips(&self) -> bool {
        !self.rig.clips.is_empty()
    }

    /// After so many more `steps`.
    pub fn advance(&mut self, settings: &Settings, steps: u32) -> Pose {
        let clips = [CLIP, BLEND_CLIP].map(|setting| self.clip(settings, &setting));
        let share = settings.number(&BLEND);
        // Both clips run through their cycles together, so that a walk and a run keep in step.
        let [first, second] =
            [clips[0].or(clips[1]), clips[1].or(clips[0])].map(|clip| clip.map_or(1.0, Clip::seconds));
        let cycles_a_step = settings.number(&SPEED) * settings.number(&common::INTENSITY)
            / 16.0
            / STEPS_PER_SECOND
            / (first + share * (second - first));
        let phase = (0..steps).fold(self.phase, |phase, _| (phase + cycles_a_step).rem_euclid(1.0));
        let [pose, other] = clips.map(|clip| self.rig.pose(clip, phase));
        let blended: Vec<_> = pose.iter().zip(&other).map(|(a, b)| a.blend(b, share)).collect();
        let [weights, others] = clips.map(|clip| self.rig.weights(clip, phase));
        let morph_weights = weights.iter().zip(others).map(|(a, b)| a + share * (b - a)).collect();
        self.phase = phase;
        Pose { joints: self.stood_up(self.rig.joint_matrices(&blended)), morph_weights }
    }

    fn stood_up(&self, joints: Vec<Mat4>) -> Vec<Mat4> {
        joints.into_iter().map(|joint| self.upright * joint).collect()
    }

    /// The clips' names come from the file, so they cannot be declared as choices.
    pub fn choices(&self, settings: &Settings) -> Vec<OwnChoice> {
        let choice = |setting: Setting| {
            (setting, self.clip(settings, &setting).map_or("none", |clip| &clip.name).to_owned(), self.names())
        };
        [CLIP, BLEND_CLIP].into_iter().filter(|_| self.has_clips()).map(choice).collect()
    }
}
