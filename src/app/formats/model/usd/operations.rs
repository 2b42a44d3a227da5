//! A prim's `xformOp`s. The crate holds a sample that a text file writes as a whole number, where USD blends it, so
//! they are evaluated here.

use anyhow::{Result, bail, ensure};
use glam::{DMat4, DQuat, DVec3, DVec4};
use openusd::usd::Prim;

use super::values::Values;
use crate::formats::text;

#[derive(Clone, Copy)]
enum Kind {
    /// Along the axes that are marked.
    Translate(DVec3),
    Scale(DVec3),
    /// About these axes, the first one first. The others have a number past z's.
    Rotate([usize; 3]),
    Orient,
    Transform,
}

pub struct Operation {
    kind: Kind,
    is_inverted: bool,
    /// Each one's time code. One that is no matrix is in the first column.
    samples: Vec<(f64, DMat4)>,
}

fn kind_of(word: &str) -> Option<Kind> {
    let letters = word.trim_start_matches(char::is_lowercase);
    let axes: Vec<_> = letters.chars().map(|letter| "XYZ".find(letter)).collect::<Option<_>>()?;
    let marked = axes.first().map_or(DVec3::ONE, |&axis| DVec3::AXES[axis]);
    match (&word[..word.len() - letters.len()], &axes[..]) {
        ("translate", [] | [_]) => Some(Kind::Translate(marked)),
        ("scale", [] | [_]) => Some(Kind::Scale(marked)),
        ("rotate", &[axis]) => Some(Kind::Rotate([axis, 3, 3])),
        ("rotate", &[a, b, c]) => Some(Kind::Rotate([a, b, c])),
        ("orient", []) => Some(Kind::Orient),
        ("transform", []) => Some(Kind::Transform),
        _ => None,
    }
}

impl Operation {
    /// `listed` is an item of `xformOpOrder`.
    pub fn read(values: &Values, prim: &Prim, listed: &str) -> Result<Self> {
        let name = listed.trim_start_matches("!invert!");
        // The crate never comes back from a name with a brace in it.
        let is_name = name.chars().all(|letter| letter.is_alphanumeric() || "_:".contains(letter));
        let Some(kind) =
            name.strip_prefix("xformOp:").and_then(|rest| kind_of(rest.split(':').next()?)).filter(|_| is_name)
        else {
            bail!("its xformOpOrder has {}, which is no operation", text::quote(listed));
        };
        if values.metadata(prim, name, "spline").is_some() {
            values.leave_out(format_args!("the spline of {name} of {}", prim.path()));
        }
        let mut times = prim.attribute(name).time_sample_times()?;
        times.extend(times.is_empty().then_some(values.start));
        let sample = |time| match kind {
            Kind::Transform => Some((time, values.matrices_at(prim, name, time).pop()?)),
            _ => Some((time, DMat4 { x_axis: values.rows_at(prim, name, time).pop()?, ..DMat4::ZERO })),
        };
        Ok(Self { kind, is_inverted: name != listed, samples: times.into_iter().filter_map(sample).collect() })
    }

    pub fn times(&self) -> impl Iterator<Item = f64> {
        self.samples.iter().map(|sample| sample.0).filter(|_| self.samples.len() > 1)
    }

    fn at(&self, time: f64) -> DMat4 {
        let next = self.samples.partition_point(|sample| sample.0 <= time);
        let Some(&(from, first)) = self.samples.get(next.saturating_sub(1)) else { return DMat4::IDENTITY };
        let (to, last) = self.samples[next.min(self.samples.len() - 1)];
        let share = if to > from { (time - from) / (to - from) } else { 0.0 };
        let value = first + (last - first) * share;
        let (vector, turn) =
            (value.x_axis.truncate(), |own: DMat4| DQuat::from_vec4(own.x_axis.normalize_or(DVec4::W)));
        let about = |axis: usize| DMat4::from_axis_angle(DVec3::AXES[axis], vector[axis].to_radians());
        let matrix = match self.kind {
            Kind::Translate(marked) => DMat4::from_translation(marked * vector),
            Kind::Scale(marked) => DMat4::from_scale(marked * vector + (1.0 - marked)),
            Kind::Rotate(axes) => axes.into_iter().rev().filter(|&axis| axis < 3).map(about).product(),
            Kind::Orient => DMat4::from_quat(turn(first).slerp(turn(last), share)),
            Kind::Transform => value,
        };
        if self.is_inverted { matrix.inverse() } else { matrix }
    }
}

pub fn product(operations: &[Operation], time: f64) -> Result<DMat4> {
    let matrix: DMat4 = operations.iter().map(|operation| operation.at(time)).product();
    ensure!(matrix.is_finite(), "it is not finite");
    Ok(matrix)
}
