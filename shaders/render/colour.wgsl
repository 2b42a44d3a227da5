// From light to the values that a display shows.

fn encode_srgb(linear: vec3f) -> vec3f {
    return select(1.055 * pow(abs(linear), vec3f(1.0 / 2.4)) - 0.055, 12.92 * linear, linear <= vec3f(0.0031308));
}

fn decode_srgb(shown: vec3f) -> vec3f {
    return select(pow(abs((shown + 0.055) / 1.055), vec3f(2.4)), shown / 12.92, shown <= vec3f(0.04045));
}

// A film-like curve that rolls highlights off rather than clipping them, then sRGB.
fn display(light: vec3f) -> vec3f {
    let x = 0.7 * max(light, vec3f(0.0));
    return encode_srgb(saturate(x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14)));
}

// The light that `display` would show as `shown`: for mixing a photo in with what we draw.
fn undisplay(shown: vec3f) -> vec3f {
    let y = min(decode_srgb(shown), vec3f(0.98));
    let a = 2.51 - 2.43 * y;
    let b = 0.03 - 0.59 * y;
    return (sqrt(b * b + 0.56 * a * y) - b) / (2.0 * a * 0.7);
}

// Display colours from cold at 0 to hot at 1. The panel's histogram has the same seven.
fn heat(amount: f32) -> vec3f {
    let stops = array(
        vec3f(0.24, 0.27, 0.66), vec3f(0.16, 0.55, 0.90), vec3f(0.13, 0.78, 0.69), vec3f(0.53, 0.85, 0.29),
        vec3f(0.98, 0.82, 0.22), vec3f(0.98, 0.51, 0.16), vec3f(0.86, 0.18, 0.25),
    );
    let at = 6.0 * saturate(amount);
    let below = min(u32(at), 5u);
    return mix(stops[below], stops[below + 1u], at - f32(below));
}
