//! Time samples, as a rig with one clip.

use std::collections::HashMap;
use std::rc::Rc;

use glam::{DMat3, DMat4, DQuat, DVec3, DVec4, Mat4, Vec4};
use openusd::usd::{Prim, Stage};

use super::values::Values;
use crate::formats::model::pushed;
use crate::formats::model::rig::{Channel, Clip, Interpolation, Node, Property, Rig, Transform, rotation};

/// Past these, things stay as they start.
const MOST_MOVERS: usize = 200_000;
const MOST_KEYS: usize = 30_000_000;

const PROPERTIES: [Property; 3] = [Property::Translation, Property::Rotation, Property::Scale];

/// Where something stands: a matrix that never changes, after whatever moves it.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub mover: Option<usize>,
    pub matrix: DMat4,
}

impl Place {
    pub fn times(self, matrix: DMat4) -> Self {
        Self { matrix: self.matrix * matrix, ..self }
    }
}

/// A translation, a rotation and a scale.
pub type Parts = [DVec4; 3];

pub fn parts_of(matrix: DMat4) -> Parts {
    let linear = DMat3::from_mat4(matrix);
    let mut scale = DVec3::new(linear.x_axis.length(), linear.y_axis.length(), linear.z_axis.length());
    scale.x *= linear.determinant().signum();
    let turn = [0, 1, 2].map(|k| (linear.col(k) / scale[k]).normalize_or(DVec3::AXES[k]));
    let turn = DVec4::from(DQuat::from_rotation_axes(turn[0], turn[1], turn[2]));
    [matrix.w_axis, turn.normalize_or(DVec4::W), scale.extend(0.0)]
}

pub fn matrix_of([translation, turn, scale]: Parts) -> DMat4 {
    let turn = DQuat::from_vec4(turn.normalize_or(DVec4::W));
    DMat4::from_scale_rotation_translation(scale.truncate(), turn, translation.truncate())
}

#[derive(Clone)]
struct Mover {
    parent: Place,
    rest: Transform,
    channels: Rc<[Channel]>,
}

pub struct Motion {
    start: f64,
    /// Infinite if the stage does not say.
    end: f64,
    codes_a_second: f64,
    /// Each is a node of the rig.
    movers: Vec<Mover>,
    starts: Vec<DMat4>,
    keys: usize,
    joints: Vec<(usize, Mat4)>,
    /// The joints that only follow a mover, by that.
    followers: HashMap<usize, u32>,
    morph_channels: Vec<Channel>,
}

impl Motion {
    pub fn new(stage: &Stage) -> Self {
        let end = if stage.has_authored_time_code_range() { stage.end_time_code() } else { f64::INFINITY };
        let codes_a_second = Some(stage.time_codes_per_second()).filter(|&rate| rate > 0.0).unwrap_or(24.0);
        let (movers, starts, keys, joints, followers, morph_channels) = Default::default();
        Self {
            start: stage.start_time_code(),
            end,
            codes_a_second,
            movers,
            starts,
            keys,
            joints,
            followers,
            morph_channels,
        }
    }

    /// The time codes at which any of these attributes has a sample, from the start on. Just that, if none changes.
    pub fn times<S: AsRef<str>>(&self, prim: &Prim, names: impl IntoIterator<Item = S>) -> Vec<f64> {
        let sampled = |name: S| prim.attribute(name.as_ref()).time_sample_times().ok().filter(|all| all.len() > 1);
        self.within_clip(names.into_iter().filter_map(sampled).flatten().collect())
    }

    /// In order, with the start, and with the end if there are any others.
    pub fn within_clip(&self, mut times: Vec<f64>) -> Vec<f64> {
        times.extend((!times.is_empty()).then_some(self.end));
        times.retain(|&time| time.is_finite() && time > self.start && time <= self.end);
        times.push(self.start);
        times.sort_by(f64::total_cmp);
        times.dedup();
        times
    }

    /// Takes room for so many more values, if there is any.
    pub fn has_room(&mut self, values: &Values, keys: usize) -> bool {
        let fits = self.movers.len() < MOST_MOVERS && self.keys.saturating_add(keys) <= MOST_KEYS;
        self.keys += if fits { keys } else { 0 };
        if !fits {
            values.leave_out(format_args!("animation past {MOST_MOVERS} moving parts or {MOST_KEYS} sampled values"));
        }
        fits
    }

    fn channel(&self, property: Property, times: &[f64], values: Vec<Vec4>) -> Channel {
        let times = times.iter().map(|time| ((time - self.start) / self.codes_a_second) as f32).collect();
        Channel { node: 0, property, interpolation: Interpolation::Linear, times, values }
    }

    pub fn at_start(&self, place: Place) -> DMat4 {
        place.mover.map_or(place.matrix, |mover| self.starts[mover] * place.matrix)
    }

    fn add(&mut self, mover: Mover) -> Place {
        let Transform { translation, rotation, scale } = mover.rest;
        let own = Mat4::from_scale_rotation_translation(scale, rotation, translation);
        self.starts.push(self.at_start(mover.parent) * own.as_dmat4());
        Place { mover: Some(pushed(&mut self.movers, mover) as usize), matrix: DMat4::IDENTITY }
    }

    /// A place under `parent` that goes through `keys`, one for each of the `times`.
    pub fn moving(&mut self, parent: Place, times: &[f64], keys: &[Parts]) -> Place {
        // Floats can then hold a small movement that is far from the origin.
        let first = keys[0][0].with_w(0.0);
        let value = |parts: &Parts, k: usize| (parts[k] - if k == 0 { first } else { DVec4::ZERO }).as_vec4();
        let changing = (0..3).filter(|&k| keys.iter().any(|parts| parts[k] != keys[0][k]));
        let channel = |k: usize| self.channel(PROPERTIES[k], times, keys.iter().map(|own| value(own, k)).collect());
        let [translation, turn, scale] = [0, 1, 2].map(|k| value(&keys[0], k));
        self.add(Mover {
            parent: parent.times(DMat4::from_translation(first.truncate())),
            rest: Transform { translation: translation.truncate(), rotation: rotation(turn), scale: scale.truncate() },
            channels: changing.map(channel).collect(),
        })
    }

    /// What is hidden is scaled to nothing.
    pub fn blinking(&mut self, parent: Place, times: &[f64], is_shown: &[bool]) -> Place {
        let scales: Vec<_> = is_shown.iter().map(|&is_shown| Vec4::splat(is_shown.into())).collect();
        let rest = Transform { scale: scales[0].truncate(), ..Transform::IDENTITY };
        let channel = Channel { interpolation: Interpolation::Step, ..self.channel(Property::Scale, times, scales) };
        // It shrinks to a point within itself, and not to a far origin.
        let shrinking = Place { matrix: DMat4::from_translation(parent.matrix.w_axis.truncate()), ..parent };
        self.add(Mover { parent: shrinking, rest, channels: [channel].into() })
            .times(DMat4::from_mat3(DMat3::from_mat4(parent.matrix)))
    }

    /// `inner`, which counts from a prototype's root, for the instance at `outer`.
    pub fn graft(&mut self, values: &Values, outer: Place, inner: Place) -> Place {
        let Some(mover) = inner.mover.map(|mover| self.movers[mover].clone()) else { return outer.times(inner.matrix) };
        if !self.has_room(values, mover.channels.iter().map(|channel| channel.times.len()).sum()) {
            return outer.times(self.at_start(inner));
        }
        let parent = self.graft(values, outer, mover.parent);
        self.add(Mover { parent, ..mover }).times(inner.matrix)
    }

    /// The number of a joint that takes a point by `inverse_bind`, and then to `place`.
    pub fn joint(&mut self, place: Place, inverse_bind: DMat4) -> u32 {
        let mut still = || self.add(Mover { parent: place, rest: Transform::IDENTITY, channels: [].into() });
        let Place { mover, matrix } = if place.mover.is_some() { place } else { still() };
        1 + pushed(&mut self.joints, (mover.unwrap_or_default(), (matrix * inverse_bind).as_mat4()))
    }

    /// The joint that takes what has been moved by `place`'s matrix the rest of the way.
    pub fn follower(&mut self, place: Place) -> u32 {
        let Some(mover) = place.mover else { return 0 };
        *self.followers.entry(mover).or_insert_with(|| 1 + pushed(&mut self.joints, (mover, Mat4::IDENTITY)))
    }

    /// The number of a new morph weight.
    pub fn morph_weight(&mut self, times: &[f64], weights: impl IntoIterator<Item = f32>) -> usize {
        let channel = self.channel(Property::MorphWeight, times, weights.into_iter().map(Vec4::splat).collect());
        let node = self.morph_channels.len();
        self.morph_channels.push(Channel { node, ..channel });
        node
    }

    /// With `origin` moved to zero.
    pub fn rig(&self, origin: DVec3) -> Rig {
        let node = |Mover { parent, rest, .. }: &Mover| {
            let shift = if parent.mover.is_none() { -origin } else { DVec3::ZERO };
            Node {
                parent: parent.mover,
                before: (DMat4::from_translation(shift) * parent.matrix).as_mat4(),
                rest: *rest,
            }
        };
        let movers = self.movers.iter().enumerate();
        let moving = movers.flat_map(|(node, own)| own.channels.iter().map(move |own| Channel { node, ..own.clone() }));
        let morphing = self.morph_channels.iter().filter(|channel| channel.times.len() > 1).cloned();
        let channels: Vec<_> = moving.chain(morphing).collect();
        Rig {
            nodes: self.movers.iter().map(node).collect(),
            joints: self.joints.clone(),
            blends: Vec::new(),
            morph_weights: self.morph_channels.iter().map(|channel| channel.values[0].x).collect(),
            clips: (!channels.is_empty()).then(|| Clip { name: "stage".to_owned(), channels }).into_iter().collect(),
        }
    }
}
