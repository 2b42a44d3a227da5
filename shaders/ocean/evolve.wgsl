// Turns a wave's phase to the present. The result is the input of the FFT.

// use ocean/moment.wgsl: TURN, moment

// No cascade has more waves than this along a side.
const MOST_ACROSS = 64;
// The modes of one cascade are this many each way.
const BAND = 129u;

// Two texels for each mode: a wave, and the one that runs against it. Together they make its term the conjugate
// of the opposite one, so the sum is real.
@group(0) @binding(1) var modes: texture_2d<u32>;

// The sideways shift and the height, as two complex numbers. `line` counts through all the cascades' bands.
fn evolved(line: u32, across: i32) -> vec4f {
    let texel = vec2i(2 * (clamp(across, -MOST_ACROSS, MOST_ACROSS) + MOST_ACROSS), i32(line));
    let sizes = bitcast<vec4f>(textureLoad(modes, texel, 0));
    let amplitudes = sizes.xy;
    let direction = sizes.zw;
    // Two phases, and how far they turn in a step. At 2³² to a turn they wrap by themselves, and are as exact
    // after a day.
    let turns = textureLoad(modes, texel + vec2i(1, 0), 0);
    let angles = (vec2f(bitcast<vec2i>(turns.xy - turns.z * moment.step)) - f32(turns.z) * moment.part) * (TURN / 4294967296.0);
    let height = 0.5 * vec2f(dot(amplitudes, cos(angles)), dot(amplitudes * vec2f(1.0, -1.0), sin(angles)));
    // Water moves in circles, so its sideways shift is a quarter turn ahead of its height. The shifts along x
    // and z are both real, and share one complex number.
    let ahead = moment.choppiness * vec2f(-height.y, height.x);
    return vec4f(direction.x * ahead + direction.y * vec2f(-ahead.y, ahead.x), height);
}
