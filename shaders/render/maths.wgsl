// Small things that WGSL lacks.

const PI = 3.14159265;

// Smoothly from 0 where x is `start` to 1 where it is `end`. Unlike smoothstep, it is defined when
// the two are equal, or the other way round.
fn ease(start: f32, end: f32, x: f32) -> f32 {
    let t = saturate((x - start) / select(end - start, 1e-30, end == start));
    return t * t * (3.0 - 2.0 * t);
}

// Corner `number` of the six that make a unit square out of two counter-clockwise triangles.
fn square_corner(number: u32) -> vec2f {
    return vec2f((vec2u(0x16u, 0x34u) >> vec2u(number % 6u)) & vec2u(1u));
}
