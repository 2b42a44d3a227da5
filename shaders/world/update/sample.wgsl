// Samples the user's function on a square grid over each patch, to be bounded as a map is. A triangle's square reaches
// on past its long side.

// use world/probe.wgsl: begin_probing, probe
// use world/roster.wgsl: shape
// use world/shapes/offset.wgsl: function_offset
// use world/update/job.wgsl: put_floats, take_job

@compute @workgroup_size(64)
fn sample_function(@builtin(global_invocation_id) id: vec3u) {
    let number = take_job(id);
    let side = shape.size.x;
    let index = number / (side * side);
    begin_probing(index);
    let base = probe(index, vec2f(vec2u(number % side, number / side % side)) / f32(side - 1u), false);
    put_floats(number, vec4f(function_offset(base), 0.0));
}
