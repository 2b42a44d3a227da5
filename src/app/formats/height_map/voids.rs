//! Filling missing samples from their neighbours.

/// Fills each void one ring at a time, from its rim inward. There must be a sample that is not NaN.
pub fn fill(samples: &mut [f32], width: usize) {
    let height = samples.len() / width;
    let around = |index: usize| {
        let (x, y) = (index % width, index / width);
        (y.saturating_sub(1)..height.min(y + 2))
            .flat_map(move |y| (x.saturating_sub(1)..width.min(x + 2)).map(move |x| y * width + x))
    };
    let mut ring: Vec<_> = (0..samples.len())
        .filter(|&index| samples[index].is_nan() && around(index).any(|near| !samples[near].is_nan()))
        .collect();
    while !ring.is_empty() {
        let mean = |&index: &usize| {
            let known = || around(index).map(|near| samples[near]).filter(|sample| !sample.is_nan());
            (known().map(f64::from).sum::<f64>() / known().count() as f64) as f32
        };
        let means: Vec<_> = ring.iter().map(mean).collect();
        ring.iter().zip(means).for_each(|(&index, mean)| samples[index] = mean);
        ring = ring.into_iter().flat_map(around).filter(|&near| samples[near].is_nan()).collect();
        ring.sort_unstable();
        ring.dedup();
    }
}
