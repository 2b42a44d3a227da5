// A dot at each control point of one of the library's surfaces.

// use render/frame.wgsl: frame, to_clip
// use render/maths.wgsl: square_corner
// use world/vertex.wgsl: patchwave_control_point

// About how far apart they are.
@group(1) @binding(0) var<uniform> control_spacing: vec4f;

struct Dot {
    @builtin(position) clip: vec4f,
    @location(0) offset: vec2f,
}

@vertex
fn point_vertex(@builtin(vertex_index) number: u32, @builtin(instance_index) copy: u32) -> Dot {
    let point = patchwave_control_point(number / 6u, copy);
    let offset = 2.0 * square_corner(number) - 1.0;
    // Drawn a little nearer than it is, so that a point just under the surface still shows.
    let clip = to_clip(mix(point, frame.eye, 0.08));
    let radius = frame.line_width * clamp(4.0 * control_spacing.x * frame.size.y / (40.0 * clip.w), 1.0, 4.5);
    return Dot(clip + vec4f(offset * radius * 2.0 / frame.size * clip.w, 0.0, 0.0), offset);
}

@fragment
fn point_fragment(in: Dot) -> @location(0) vec4f {
    let radius = length(in.offset);
    let colour = mix(vec3f(1.0, 0.45, 0.15), vec3f(0.25, 0.06, 0.02), smoothstep(0.55, 0.85, radius));
    return vec4f(colour, 1.0 - smoothstep(0.8, 1.0, radius));
}
