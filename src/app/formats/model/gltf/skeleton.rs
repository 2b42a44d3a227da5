//! A glTF scene's nodes and animations, as a rig.

use anyhow::{Result, ensure};
use glam::{Mat4, Vec4};
use gltf::json;

use super::data::{Data, item, valid};
use crate::formats::model::rig::{Channel, Clip, Interpolation, Node, Property, Rig, Transform, rotation};

fn transform(node: &json::Node) -> Transform {
    match node.matrix.map(|matrix| Mat4::from_cols_array(&matrix).to_scale_rotation_translation()) {
        Some((scale, turn, translation)) => Transform { translation, rotation: rotation(turn.into()), scale },
        None => Transform {
            translation: node.translation.unwrap_or_default().into(),
            rotation: rotation(node.rotation.unwrap_or_default().0.into()),
            scale: node.scale.unwrap_or([1.0; 3]).into(),
        },
    }
}

/// The rig, and the place in it of each of the file's nodes.
pub fn read(data: &Data) -> Result<(Rig, Vec<usize>)> {
    let nodes = &data.root.nodes;
    let mut is_child = vec![false; nodes.len()];
    for &child in nodes.iter().flat_map(|node| node.children.iter().flatten()) {
        item(nodes, child, "node")?;
        ensure!(!std::mem::replace(&mut is_child[child.value()], true), "node {} has two parents", child.value());
    }
    let mut order: Vec<_> = (0..nodes.len()).filter(|&node| !is_child[node]).map(|node| (node, None)).collect();
    let (mut rig, mut places) = (Rig::default(), vec![0; nodes.len()]);
    while let Some(&(node, parent)) = order.get(rig.nodes.len()) {
        places[node] = rig.nodes.len();
        order.extend(nodes[node].children.iter().flatten().map(|child| (child.value(), Some(places[node]))));
        rig.nodes.push(Node { parent, rest: transform(&nodes[node]) });
    }
    ensure!(rig.nodes.len() == nodes.len(), "its nodes form a loop");

    for (number, animation) in (1..).zip(&data.root.animations) {
        let channels: Result<Vec<_>> =
            animation.channels.iter().map(|channel| read_channel(data, animation, channel, &places)).collect();
        let name =
            animation.name.clone().filter(|name| !name.is_empty() && rig.clips.iter().all(|clip| clip.name != *name));
        rig.clips.push(Clip {
            name: name.unwrap_or(format!("clip {number}")),
            channels: channels?.into_iter().flatten().collect(),
        });
    }
    Ok((rig, places))
}

fn read_channel(
    data: &Data,
    animation: &json::Animation,
    channel: &json::animation::Channel,
    places: &[usize],
) -> Result<Option<Channel>> {
    use json::animation::{Interpolation as TheirInterpolation, Property as TheirProperty};
    let property = match valid(&channel.target.path, "animation path") {
        Ok(TheirProperty::Translation) => Property::Translation,
        Ok(TheirProperty::Rotation) => Property::Rotation,
        Ok(TheirProperty::Scale) => Property::Scale,
        _ => return Ok(None),
    };
    item(&data.root.nodes, channel.target.node, "node")?;
    let sampler = item(&animation.samplers, channel.sampler, "animation sampler")?;
    let (interpolation, values_a_key) = match valid(&sampler.interpolation, "interpolation")? {
        TheirInterpolation::Step => (Interpolation::Step, 1),
        TheirInterpolation::Linear => (Interpolation::Linear, 1),
        TheirInterpolation::CubicSpline => (Interpolation::Cubic, 3),
    };
    let times = data.read::<1>(sampler.input)?.into_flattened();
    let values: Vec<_> = data.read(sampler.output)?.into_iter().map(Vec4::from).collect();
    ensure!(
        !times.is_empty() && values.len() == times.len() * values_a_key,
        "an animation has {} times for {} values",
        times.len(),
        values.len()
    );
    Ok(Some(Channel { node: places[channel.target.node.value()], property, interpolation, times, values }))
}
