// Turns every wave's phase to the present. The result is the input of the FFT.

// use render/maths.wgsl: PI
// use scenes/ocean/moment.wgsl: Moment

// A wave, and the one that runs against it. Together they make this term the conjugate of the opposite one,
// so the sum is real. Phases count 2³² to a turn: they wrap by themselves, and are as exact after a day.
struct Mode {
    amplitudes: vec2f,
    phases: vec2u,
    direction: vec2f,
    turn_a_step: u32,
}

@group(1) @binding(0) var<uniform> moment: Moment;
@group(1) @binding(1) var<storage, read> modes: array<Mode>;
@group(1) @binding(2) var terms: texture_storage_2d<rgba32float, write>;

@compute @workgroup_size(8, 8)
fn evolve(@builtin(global_invocation_id) id: vec3u) {
    let mode = modes[id.y * 256u + id.x];
    let angles = vec2f(bitcast<vec2i>(mode.phases - mode.turn_a_step * moment.step)) * (PI / 2147483648.0);
    let height = 0.5 * vec2f(dot(mode.amplitudes, cos(angles)), dot(mode.amplitudes * vec2f(1.0, -1.0), sin(angles)));
    // Water moves in circles, so its sideways shift is a quarter turn ahead of its height. The shifts along x
    // and z are both real, and share one complex number.
    let ahead = moment.choppiness * vec2f(-height.y, height.x);
    let shift = mode.direction.x * ahead + mode.direction.y * vec2f(-ahead.y, ahead.x);
    textureStore(terms, id.xy, vec4f(shift, height));
}
