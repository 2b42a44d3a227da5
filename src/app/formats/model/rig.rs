//! A skeleton and its animation clips.

use glam::{Mat4, Quat, Vec3, Vec4};

use super::{QuickMap, Vertex, pushed};

#[derive(Clone, Copy)]
pub struct Transform {
    pub translation: Vec3,
    pub rotation: Quat,
    pub scale: Vec3,
}

pub struct Node {
    /// Parents come before their children.
    pub parent: Option<usize>,
    /// Between its parent and its own transform. It never changes, so it may shear.
    pub before: Mat4,
    pub rest: Transform,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Property {
    Translation,
    Rotation,
    Scale,
    /// The channel's `node` is then an index into the morph weights.
    MorphWeight,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Interpolation {
    Step,
    Linear,
    /// Three values a key: the tangent in, the value, and the tangent out.
    Cubic,
}

#[derive(Clone)]
pub struct Channel {
    pub node: usize,
    pub property: Property,
    pub interpolation: Interpolation,
    /// At least one.
    pub times: Vec<f32>,
    pub values: Vec<Vec4>,
}

pub struct Clip {
    pub name: String,
    pub channels: Vec<Channel>,
}

#[derive(Default)]
pub struct Rig {
    pub nodes: Vec<Node>,
    /// Joint k + 1 is this node with this inverse bind matrix. Joint 0 never moves.
    pub joints: Vec<(usize, Mat4)>,
    /// A vertex has room for four joints. Its lesser ones are mixed into one of these, which follow the true joints.
    pub blends: Vec<Vec<(u32, f32)>>,
    /// At rest.
    pub morph_weights: Vec<f32>,
    pub clips: Vec<Clip>,
}

/// Gives vertices their joints. It knows the rig's blends, by their joints and the bits of their shares.
#[derive(Default)]
pub struct Binder(QuickMap<Vec<(u32, u32)>, u32>);

impl Binder {
    /// `pulls` are joints and their weights. The rig must have all its true joints by now.
    pub fn bind(&mut self, rig: &mut Rig, pulls: &mut Vec<(u32, f32)>, vertex: &mut Vertex) {
        share_out(pulls);
        if pulls.len() > 4 {
            let mut lesser = pulls.split_off(3);
            let (total, key) = (share_out(&mut lesser), lesser.iter().map(|own| (own.0, own.1.to_bits())).collect());
            let blend = *self.0.entry(key).or_insert_with(|| pushed(&mut rig.blends, lesser));
            pulls.push((rig.joints.len() as u32 + 1 + blend, total));
        }
        for (slot, &(joint, weight)) in pulls.iter().enumerate() {
            (vertex.joints[slot], vertex.weights[slot]) = (joint, weight);
        }
    }
}

/// Makes the weights add up to one, and returns what they did.
fn share_out(pulls: &mut [(u32, f32)]) -> f32 {
    let total = pulls.iter().map(|pull| pull.1).sum::<f32>().max(f32::MIN_POSITIVE);
    pulls.iter_mut().for_each(|pull| pull.1 /= total);
    total
}

impl Transform {
    pub const IDENTITY: Self = Self { translation: Vec3::ZERO, rotation: Quat::IDENTITY, scale: Vec3::ONE };

    pub fn blend(&self, other: &Self, share: f32) -> Self {
        Self {
            translation: self.translation.lerp(other.translation, share),
            rotation: self.rotation.slerp(other.rotation, share),
            scale: self.scale.lerp(other.scale, share),
        }
    }
}

pub fn rotation(value: Vec4) -> Quat {
    Quat::from_vec4(value.normalize_or(Vec4::W))
}

impl Channel {
    fn sample(&self, time: f32) -> Vec4 {
        let next = self.times.partition_point(|&key| key <= time);
        let (before, after) = (next.saturating_sub(1), next.min(self.times.len() - 1));
        let span = self.times[after] - self.times[before];
        let t = if span > 0.0 { (time - self.times[before]) / span } else { 0.0 };
        match self.interpolation {
            Interpolation::Step => self.values[before],
            Interpolation::Linear if self.property == Property::Rotation => {
                rotation(self.values[before]).slerp(rotation(self.values[after]), t).into()
            }
            Interpolation::Linear => self.values[before].lerp(self.values[after], t),
            Interpolation::Cubic => {
                let [start, leaving, arriving, end] =
                    [3 * before + 1, 3 * before + 2, 3 * after, 3 * after + 1].map(|k| self.values[k]);
                start.lerp(end, t * t * (3.0 - 2.0 * t)) + span * t * (1.0 - t) * (leaving * (1.0 - t) - arriving * t)
            }
        }
    }
}

impl Clip {
    pub fn seconds(&self) -> f32 {
        self.channels.iter().filter_map(|channel| channel.times.last().copied()).fold(1e-3, f32::max)
    }
}

impl Rig {
    /// Every node's transform at `phase`, from 0 to 1, through `clip`; with none, at rest.
    pub fn pose(&self, clip: Option<&Clip>, phase: f32) -> Vec<Transform> {
        let mut pose: Vec<_> = self.nodes.iter().map(|node| node.rest).collect();
        let time = phase * clip.map_or(0.0, Clip::seconds);
        for channel in clip.iter().flat_map(|clip| &clip.channels) {
            match channel.property {
                Property::Translation => pose[channel.node].translation = channel.sample(time).truncate(),
                Property::Rotation => pose[channel.node].rotation = rotation(channel.sample(time)),
                Property::Scale => pose[channel.node].scale = channel.sample(time).truncate(),
                Property::MorphWeight => {}
            }
        }
        pose
    }

    /// The morph weights, likewise.
    pub fn weights(&self, clip: Option<&Clip>, phase: f32) -> Vec<f32> {
        let (mut weights, time) = (self.morph_weights.clone(), phase * clip.map_or(0.0, Clip::seconds));
        let channels = clip.iter().flat_map(|clip| &clip.channels);
        for channel in channels.filter(|channel| channel.property == Property::MorphWeight) {
            weights[channel.node] = channel.sample(time).x;
        }
        weights
    }

    pub fn node_matrices(&self, pose: &[Transform]) -> Vec<Mat4> {
        let mut matrices: Vec<Mat4> = Vec::with_capacity(pose.len());
        for (node, transform) in self.nodes.iter().zip(pose) {
            let own = Mat4::from_scale_rotation_translation(transform.scale, transform.rotation, transform.translation);
            let own = node.before * own;
            matrices.push(node.parent.map_or(own, |parent| matrices[parent] * own));
        }
        matrices
    }

    pub fn joint_matrices(&self, pose: &[Transform]) -> Vec<Mat4> {
        let nodes = self.node_matrices(pose);
        let joints = self.joints.iter().map(|&(node, inverse_bind)| nodes[node] * inverse_bind);
        self.with_blends([Mat4::IDENTITY].into_iter().chain(joints).collect())
    }

    pub fn with_blends(&self, mut joints: Vec<Mat4>) -> Vec<Mat4> {
        for blend in &self.blends {
            joints.push(blend.iter().map(|&(joint, share)| joints[joint as usize] * share).sum());
        }
        joints
    }
}
