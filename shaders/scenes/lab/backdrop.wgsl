// A dark studio wall.

// use render/noise.wgsl: random_at
// use render/screen.wgsl: ScreenPoint

@fragment
fn backdrop(in: ScreenPoint) -> @location(0) vec4f {
    let colour = mix(
        vec3f(0.11, 0.14, 0.20),
        vec3f(0.04, 0.05, 0.08),
        smoothstep(0.0, 0.8, distance(in.place, vec2f(0.5, 0.45))),
    );
    // A grain of noise hides the steps in so dark a gradient.
    return vec4f(colour + (random_at(in.clip.xy) - 0.5) / 255.0, 1.0);
}
