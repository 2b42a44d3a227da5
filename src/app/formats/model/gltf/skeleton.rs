//! A glTF scene's nodes and animations, as a rig.

use std::ops::Range;

use anyhow::{Result, ensure};
use glam::{DMat4, DQuat, DVec3, DVec4, Mat4, Vec4};
use gltf::json;
use serde_json::Value;

use super::data::{Data, item, valid};
use super::document::numbers;
use crate::formats::model::rig::{Channel, Clip, Interpolation, Node, Property, Rig, Transform, rotation};

const MAX_MORPH_WEIGHTS: usize = 1_000_000;

#[derive(Default)]
pub struct Skeleton {
    pub rig: Rig,
    /// For each of the file's nodes: its place in the rig, and its share of the morph weights.
    pub places: Vec<usize>,
    pub weights: Vec<Range<usize>>,
    /// For each place, at rest. They are exact enough for a scene that lies far away.
    pub matrices: Vec<DMat4>,
}

/// As a matrix, which may shear, and as the nearest that can be animated.
fn transform(node: &Value, origin: DVec3) -> (DMat4, Transform) {
    let (matrix, (scale, turn, translation)) = if node["matrix"].is_array() {
        let matrix = DMat4::from_cols_array(&numbers(&node["matrix"], DMat4::IDENTITY.to_cols_array()));
        (matrix, matrix.to_scale_rotation_translation())
    } else {
        let turn = DQuat::from_vec4(DVec4::from(numbers(&node["rotation"], [0.0; 4])).normalize_or(DVec4::W));
        let (scale, translation) =
            (numbers(&node["scale"], [1.0; 3]).into(), numbers(&node["translation"], [0.0; 3]).into());
        (DMat4::from_scale_rotation_translation(scale, turn, translation), (scale, turn, translation))
    };
    let rest = Transform {
        translation: (translation - origin).as_vec3(),
        rotation: rotation(turn.as_quat().into()),
        scale: scale.as_vec3(),
    };
    (DMat4::from_translation(-origin) * matrix, rest)
}

impl Skeleton {
    /// The roots are moved, so that `origin` comes to zero.
    pub fn read(data: &Data, written: &Value, origin: DVec3) -> Result<Self> {
        let nodes = &data.root.nodes;
        let mut is_child = vec![false; nodes.len()];
        for &child in nodes.iter().flat_map(|node| node.children.iter().flatten()) {
            item(nodes, child, "node")?;
            ensure!(!std::mem::replace(&mut is_child[child.value()], true), "node {} has two parents", child.value());
        }
        let mut order: Vec<_> = (0..nodes.len()).filter(|&node| !is_child[node]).map(|node| (node, None)).collect();
        let mut skeleton = Self { places: vec![0; nodes.len()], ..Self::default() };
        while let Some(&(node, parent)) = order.get(skeleton.matrices.len()) {
            let place = skeleton.matrices.len();
            skeleton.places[node] = place;
            order.extend(nodes[node].children.iter().flatten().map(|child| (child.value(), Some(place))));
            let (matrix, rest) =
                transform(&written["nodes"][node], if parent.is_none() { origin } else { DVec3::ZERO });
            skeleton.matrices.push(parent.map_or(matrix, |parent| skeleton.matrices[parent] * matrix));
            skeleton.rig.nodes.push(Node { parent, before: Mat4::IDENTITY, rest });
        }
        ensure!(skeleton.matrices.len() == nodes.len(), "its nodes form a loop");
        nodes.iter().try_for_each(|node| skeleton.add_morph_weights(data, node))?;

        let mut names = std::collections::HashSet::new();
        for (number, animation) in (1..).zip(&data.root.animations) {
            let mut channels = Vec::new();
            for channel in &animation.channels {
                channels.extend(skeleton.channels(data, animation, channel, origin)?);
            }
            let name = animation.name.clone().filter(|name| !name.is_empty() && names.insert(name.clone()));
            skeleton.rig.clips.push(Clip { name: name.unwrap_or(format!("clip {number}")), channels });
        }
        Ok(skeleton)
    }

    fn add_morph_weights(&mut self, data: &Data, node: &json::Node) -> Result<()> {
        let (mesh, weights) =
            (node.mesh.and_then(|mesh| data.root.meshes.get(mesh.value())), &mut self.rig.morph_weights);
        let targets = mesh.iter().flat_map(|mesh| &mesh.primitives).filter_map(|primitive| primitive.targets.as_ref());
        let range = weights.len()..weights.len() + targets.map(Vec::len).max().unwrap_or(0);
        ensure!(range.end <= MAX_MORPH_WEIGHTS, "it has more than the limit of {MAX_MORPH_WEIGHTS} morph targets");
        let given = node.weights.as_ref().or(mesh.and_then(|mesh| mesh.weights.as_ref()));
        weights.extend(given.into_iter().flatten().map(|weight| weight.clamp(-1e6, 1e6)));
        weights.resize(range.end, 0.0);
        self.weights.push(range);
        Ok(())
    }

    /// One of the file's channels is one of ours, or one for each morph weight.
    fn channels(
        &self,
        data: &Data,
        animation: &json::Animation,
        channel: &json::animation::Channel,
        origin: DVec3,
    ) -> Result<Vec<Channel>> {
        use json::animation::{Interpolation as TheirInterpolation, Property as TheirProperty};
        let property = match valid(&channel.target.path, "animation path") {
            Ok(TheirProperty::Translation) => Property::Translation,
            Ok(TheirProperty::Rotation) => Property::Rotation,
            Ok(TheirProperty::Scale) => Property::Scale,
            Ok(TheirProperty::MorphTargetWeights) => Property::MorphWeight,
            Err(_) => return Ok(Vec::new()),
        };
        item(&data.root.nodes, channel.target.node, "node")?;
        let (place, weights) = (self.places[channel.target.node.value()], &self.weights[channel.target.node.value()]);
        let targets = if property == Property::MorphWeight { weights.clone() } else { place..place + 1 };
        let sampler = item(&animation.samplers, channel.sampler, "animation sampler")?;
        let (interpolation, values_a_key) = match valid(&sampler.interpolation, "interpolation")? {
            TheirInterpolation::Step => (Interpolation::Step, 1),
            TheirInterpolation::Linear => (Interpolation::Linear, 1),
            TheirInterpolation::CubicSpline => (Interpolation::Cubic, 3),
        };
        let times = data.read::<1>(sampler.input)?.into_flattened();
        let mut values: Vec<_> = data.read(sampler.output)?.into_iter().map(Vec4::from).collect();
        ensure!(
            targets.is_empty() || (!times.is_empty() && values.len() == times.len() * values_a_key * targets.len()),
            "an animation has {} times for {} values",
            times.len(),
            values.len()
        );
        if property == Property::Translation && self.rig.nodes[place].parent.is_none() {
            let positions = values.iter_mut().skip(values_a_key / 2).step_by(values_a_key);
            positions.for_each(|value| *value = (value.as_dvec4() - origin.extend(0.0)).as_vec4());
        }
        let own = |(k, node)| {
            let values = values.iter().copied().skip(k).step_by(targets.len()).collect();
            Channel { node, property, interpolation, times: times.clone(), values }
        };
        Ok(targets.clone().enumerate().map(own).collect())
    }
}
