// The lines that join the control points.

@vertex
fn cage_vertex(@builtin(vertex_index) number: u32) -> @builtin(position) vec4f {
    return to_clip(mix(control_point(cage_end(number)), frame.eye, 0.08));
}

@fragment
fn cage_fragment() -> @location(0) vec4f {
    return vec4f(1.0, 0.55, 0.2, 0.8);
}
