// The boxes and the lights. The camera stands still and they stream past it, then start again far ahead.

const MAX_LIGHTS = 512u;
const LIGHT_REACH = 3.6;
// They exist from z = BEHIND back to BEHIND - LENGTH.
const LENGTH = 70.0;
const BEHIND = 5.0;

struct Flight {
    // From 0 to 1, and round again.
    phase: f32,
    boxes: u32,
    lights: u32,
    seed: u32,
    // G-buffer texels to a pixel, each way.
    scale: u32,
    layer: u32,
}
@group(1) @binding(0) var<uniform> flight: Flight;

struct RoundedBox {
    centre: vec3f,
    tint: f32,
    half_size: vec3f,
    // A unit quaternion.
    turn: vec4f,
}

struct Light {
    position: vec3f,
    colour: vec3f,
}
