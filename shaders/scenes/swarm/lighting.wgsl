// How a point of a box answers the lights. Forward and deferred shading share all of it.

// use render/colour.wgsl: display
// use render/frame.wgsl: frame, to_clip
// use render/light.wgsl: fresnel
// use render/maths.wgsl: square_corner
// use render/screen.wgsl: ScreenPoint
// use scenes/swarm/flight.wgsl: BEHIND, LENGTH, LIGHT_REACH, Light, MAX_LIGHTS

@group(1) @binding(2) var<uniform> lights: array<Light, MAX_LIGHTS>;

struct Lit {
    position: vec3f,
    normal: vec3f,
    albedo: vec3f,
    roughness: f32,
}

fn point_light(light: Light, lit: Lit, to_eye: vec3f) -> vec3f {
    let offset = light.position - lit.position;
    let squared = dot(offset, offset);
    // It falls to exactly nothing at its reach, so a tile that leaves it out loses nothing.
    let window = saturate(1.0 - squared / (LIGHT_REACH * LIGHT_REACH));
    let to_light = offset * inverseSqrt(squared + 1e-6);
    let width = lit.roughness * lit.roughness;
    let aligned = saturate(dot(lit.normal, normalize(to_light + to_eye)));
    let spread = width / (aligned * aligned * (width * width - 1.0) + 1.0);
    return light.colour * 4.5 * window * window / (0.35 + squared) * saturate(dot(lit.normal, to_light))
        * (lit.albedo + 0.02 * spread * spread);
}

fn mist_colour(ray: vec3f) -> vec3f {
    return vec3f(0.004, 0.006, 0.02) + vec3f(0.02, 0.035, 0.11) * pow(saturate(-ray.z), 14.0);
}

// Nothing is left of a box by the far end of the tunnel, where it appears.
fn clearness(position: vec3f) -> f32 {
    let left = saturate((position.z + LENGTH - BEHIND - 1.0) / (LENGTH - BEHIND - 8.0));
    return left * left;
}

fn finish_lighting(lit: Lit, from_lights: vec3f, to_eye: vec3f) -> vec3f {
    let ambient = lit.albedo * vec3f(0.012, 0.016, 0.04) * (1.2 + lit.normal.y)
        + vec3f(0.02, 0.035, 0.09) * fresnel(dot(lit.normal, to_eye), 0.0);
    return mix(mist_colour(-to_eye), from_lights + ambient, clearness(lit.position));
}

@fragment
fn mist(in: ScreenPoint) -> @location(0) vec4f {
    return vec4f(display(mist_colour(normalize(in.ray))), 1.0);
}

// A halo round each light.
struct Halo {
    @builtin(position) clip: vec4f,
    @location(0) offset: vec2f,
    @location(1) colour: vec3f,
    @location(2) depth: f32,
}

@vertex
fn halo_vertex(@builtin(vertex_index) number: u32) -> Halo {
    let light = lights[number / 6u];
    let offset = 2.0 * square_corner(number) - 1.0;
    let clip = to_clip(
        light.position + 0.2 * (offset.x * normalize(frame.ray_axes[0]) + offset.y * normalize(frame.ray_axes[1])),
    );
    return Halo(clip, offset, light.colour * clearness(light.position), clip.w);
}

fn halo_colour(in: Halo) -> vec4f {
    let squared = dot(in.offset, in.offset);
    return vec4f(
        (0.05 * in.colour + 0.012 * in.colour.r + 0.012 * in.colour.b) / (squared + 0.012) * saturate(1.0 - squared),
        0.0,
    );
}

@fragment
fn forward_halo(in: Halo) -> @location(0) vec4f {
    return halo_colour(in);
}
