// The two lanterns, which every shader of this scene knows.

struct Lamp {
    position: vec3f,
    // Zero for a lantern that is not there.
    radius: f32,
    colour: vec3f,
    axes: mat3x3f,
}

struct Lamps {
    lamps: array<Lamp, 2>,
    shadows: u32,
    relief: f32,
}
@group(1) @binding(0) var<uniform> room: Lamps;

// A cube map holds this divided by the distance along a face's axis, so nearer is greater.
const SHADOW_NEAR = 0.05;
