//! Where a prim stands, at every time.

use anyhow::Result;
use glam::{DMat3, DMat4, DQuat, DVec4};
use openusd::usd::Prim;

use super::Reader;
use super::motion::{Parts, Place, matrix_of, parts_of};
use super::operations::{Operation, product};

/// How often the span between two samples may be halved, and how near the keys must come to what lies between.
const MOST_HALVINGS: u32 = 10;
const TOLERANCE: f64 = 1e-4;
/// Past so many, a prim gets keys only where it has samples.
const MOST_KEYS: usize = 100_000;

/// Adds keys up to `to`. USD blends each operation by itself, so two samples may be many turns apart.
fn add_keys(operations: &[Operation], keys: &mut Vec<(f64, Parts)>, to: f64, halvings: u32) -> Result<()> {
    // No whole number of turns is whole at this share too.
    const PROBE: f64 = 0.381_966;
    let ((from, first), last) = (keys[keys.len() - 1], parts_of(product(operations, to)?));
    let turn = DQuat::from_vec4(first[1]).slerp(DQuat::from_vec4(last[1]), PROBE);
    let blended = matrix_of([first[0].lerp(last[0], PROBE), turn.into(), first[2].lerp(last[2], PROBE)]);
    let exact = matrix_of(parts_of(product(operations, from + PROBE * (to - from))?));
    let is_near = is_like(blended, exact)
        && blended.w_axis.distance(exact.w_axis) <= TOLERANCE * first[0].distance(last[0]).max(first[2].length());
    if is_near || halvings == MOST_HALVINGS || keys.len() > MOST_KEYS {
        keys.push((to, last));
        return Ok(());
    }
    [from.midpoint(to), to].into_iter().try_for_each(|to| add_keys(operations, keys, to, halvings + 1))
}

/// But for their translations.
fn is_like(a: DMat4, b: DMat4) -> bool {
    let size = b.x_axis.length().max(b.y_axis.length()).max(b.z_axis.length());
    DMat3::from_mat4(a).abs_diff_eq(DMat3::from_mat4(b), TOLERANCE * size)
}

impl Reader {
    pub(super) fn place(&mut self, prim: &Prim, parent: Place) -> Place {
        let place = self.try_to_place(prim, parent);
        self.values.unless_flawed(prim, "the transform", place).unwrap_or(parent)
    }

    fn try_to_place(&mut self, prim: &Prim, parent: Place) -> Result<Place> {
        let order = self.values.words(prim, "xformOpOrder");
        let reset = order.iter().rposition(|name| name == "!resetXformStack!");
        let listed = order[reset.map_or(0, |at| at + 1)..].iter();
        let operations = listed.map(|name| Operation::read(&self.values, prim, name)).collect::<Result<Vec<_>>>()?;
        let times = self.motion.within_clip(operations.iter().flat_map(Operation::times).collect());
        let (parent, first) = (reset.map_or(parent, |_| Place::default()), product(&operations, times[0])?);
        let mut keys = vec![(times[0], parts_of(first))];
        times[1..].iter().try_for_each(|&time| add_keys(&operations, &mut keys, time, 0))?;
        if keys.iter().all(|key| key.1 == keys[0].1) || !self.motion.has_room(&self.values, 3 * keys.len()) {
            return Ok(parent.times(first));
        }
        if !is_like(matrix_of(keys[0].1), first) {
            self.values.leave_out(format_args!("the shear of {}, which moves", prim.path()));
        }
        let (times, keys): (Vec<_>, Vec<_>) = keys.into_iter().unzip();
        Ok(self.motion.moving(parent, &times, &keys))
    }

    /// `None` if it is never seen.
    pub(super) fn while_visible(&mut self, prim: &Prim, place: Place) -> Option<Place> {
        let times = self.motion.times(prim, ["visibility"]);
        let is_shown = |&time: &f64| self.values.word_at(prim, "visibility", time).as_deref() != Some("invisible");
        let is_shown: Vec<_> = times.iter().map(is_shown).collect();
        if is_shown.contains(&!is_shown[0]) && self.motion.has_room(&self.values, times.len()) {
            return Some(self.motion.blinking(place, &times, &is_shown));
        }
        is_shown[0].then_some(place)
    }

    /// The times at which the arrays of translations, rotations and scales with these `names` have samples, and for
    /// each of `count` items, its parts at those times.
    pub(super) fn sampled_parts(&mut self, prim: &Prim, names: [&str; 3], count: usize) -> (Vec<f64>, Vec<Parts>) {
        const ABSENT: Parts = [DVec4::ZERO, DVec4::W, DVec4::ONE];
        let mut times = self.motion.times(prim, names);
        if times.len() > 1 && !self.motion.has_room(&self.values, 3 * count * times.len()) {
            times.truncate(1);
        }
        super::trial::allow(4 * size_of::<Parts>() * count * times.len());
        let mut parts = vec![ABSENT; count * times.len()];
        for (sample, &time) in times.iter().enumerate() {
            for (k, name) in names.into_iter().enumerate() {
                let rows = self.values.rows_at(prim, name, time);
                let is_sound = rows.len() == count && rows.iter().all(|row| row.is_finite());
                if !is_sound && !rows.is_empty() {
                    self.values.leave_out(format_args!("{name} of {}: it needs {count} finite values", prim.path()));
                }
                for (item, own) in parts.chunks_mut(times.len()).enumerate() {
                    own[sample][k] = if is_sound { rows[item] } else { own[sample.saturating_sub(1)][k] };
                }
            }
        }
        (times, parts)
    }

    /// One item of [`Self::sampled_parts`].
    pub(super) fn place_by_parts(&mut self, parent: Place, times: &[f64], keys: &[Parts]) -> Place {
        match keys.iter().any(|parts| *parts != keys[0]) && self.motion.has_room(&self.values, 0) {
            true => self.motion.moving(parent, times, keys),
            false => parent.times(matrix_of(keys[0])),
        }
    }
}
