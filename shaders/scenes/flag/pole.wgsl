// The pole: a foot, a shaft and a ball, turned on a lathe.

// use render/frame.wgsl: to_clip
// use render/maths.wgsl: PI, square_corner
// use scenes/flag/sizes.wgsl: POLE_HEIGHT, POLE_RADIUS

const POLE_SIDES = 20u;

struct Turned {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
}

// The radius and height of a ring, then its normal's.
fn pole_ring(ring: u32) -> vec4f {
    let shaft = array(
        vec4f(0.09, 0.0, 0.7, 0.7),
        vec4f(0.04, 0.05, 0.8, 0.6),
        vec4f(POLE_RADIUS, 0.12, 1.0, 0.0),
        vec4f(POLE_RADIUS, POLE_HEIGHT, 1.0, 0.0),
    );
    let angle = (f32(ring) - 3.0) / 11.0 * PI;
    let outward = vec2f(sin(angle), -cos(angle));
    return select(shaft[min(ring, 3u)], vec4f(0.05 * outward + vec2f(0.0, POLE_HEIGHT + 0.045), outward), ring > 3u);
}

fn pole_point(number: u32) -> Turned {
    let corner = square_corner(number);
    let ring = pole_ring(number / (6u * POLE_SIDES) + u32(corner.y));
    let angle = (f32(number / 6u % POLE_SIDES) + corner.x) * 2.0 * PI / f32(POLE_SIDES);
    let outward = vec3f(cos(angle), 0.0, -sin(angle));
    let position = outward * ring.x + vec3f(0.0, ring.y, 0.0);
    return Turned(to_clip(position), position, outward * ring.z + vec3f(0.0, ring.w, 0.0));
}
