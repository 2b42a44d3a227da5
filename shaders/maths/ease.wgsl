// A step with soft corners.

// Smoothly from 0 where x is `start` to 1 where it is `end`. Unlike smoothstep, it is defined when
// the two are equal, or the other way round.
fn ease(start: f32, end: f32, x: f32) -> f32 {
    let t = saturate((x - start) / select(end - start, 1e-30, end == start));
    return t * t * (3.0 - 2.0 * t);
}
