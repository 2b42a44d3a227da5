//! The numbers that stand for a missing sample.

use crate::formats::Progress;

/// No land is this far from zero in any unit. Tools mark a void with such numbers, and say nothing of it: the most
/// negative float, NumPy's 1e20, netCDF's 1e37.
pub const BEYOND_ANY_HEIGHT: f32 = 1e12;

/// The customary ones.
const LOW: [f32; 12] = [
    -999.0,
    -999.9,
    -9999.0,
    -9999.9,
    -9999.99,
    -32767.0,
    -32768.0,
    -99999.0,
    -999_999.0,
    -1e6,
    -1e10,
    i32::MIN as f32,
];
const HIGH: [f32; 8] = [9999.0, 32767.0, 65535.0, 99999.0, 999_999.0, 1e10, i32::MAX as f32, u32::MAX as f32];

pub fn mark_missing(samples: &mut [f32], void: f32) {
    samples.iter_mut().for_each(|sample| *sample = if *sample == void { f32::NAN } else { *sample });
}

pub fn tell_of(void: f32, progress: &Progress) {
    progress.notice(format!("taking {void} to mark a missing sample; --set nodata= names another value"));
}

/// The least and the greatest of those that are heights, and are not `mark`.
fn range_without(samples: &[f32], mark: f32) -> [f32; 2] {
    let others = samples.iter().filter(|&&sample| sample.abs() < BEYOND_ANY_HEIGHT && sample != mark);
    others.fold([f32::MAX, f32::MIN], |[low, high], &sample| [low.min(sample), high.max(sample)])
}

/// The few of some `samples` that [`unmarked_void`] goes by. `ends` are the least and the greatest of them.
pub fn extremes(samples: &[f32], ends: [f32; 2]) -> impl Iterator<Item = f32> {
    let marks = ends.into_iter().filter(|end| LOW.contains(end) || HIGH.contains(end));
    marks.flat_map(|mark| range_without(samples, mark)).chain(ends).filter(|end| end.abs() < BEYOND_ANY_HEIGHT)
}

/// A customary mark for a void that the file does not declare. It counts only if it lies far from everything else,
/// since the sea floor really does reach -9999.
pub fn unmarked_void(samples: &[f32]) -> Option<f32> {
    let [lowest, highest] = range_without(samples, f32::NAN);
    let is_far_below = |[low, high]: [f32; 2]| low - lowest > (high - low).clamp(500.0, 3000.0);
    // A map of two levels has no void, and one that uses its whole range has no such gap.
    let is_far_above = |[low, high]: [f32; 2]| low < high && highest - high > 3.0 * (high - low).max(1000.0);
    let below = Some(lowest).filter(|mark| LOW.contains(mark) && is_far_below(range_without(samples, *mark)));
    below.or_else(|| Some(highest).filter(|mark| HIGH.contains(mark) && is_far_above(range_without(samples, *mark))))
}
