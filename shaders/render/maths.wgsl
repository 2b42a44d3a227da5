// Small things that WGSL lacks.

const PI = 3.14159265;

// Corner `number` of the six that make a unit square out of two counter-clockwise triangles.
fn square_corner(number: u32) -> vec2f {
    return vec2f((vec2u(0x16u, 0x34u) >> vec2u(number % 6u)) & vec2u(1u));
}
