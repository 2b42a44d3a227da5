// Random numbers and smooth noise, the same on every GPU.

fn scramble(seed: u32) -> u32 {
    var x = seed * 0x9e3779b1u;
    x = (x ^ (x >> 15u)) * 0x85ebca77u;
    return x ^ (x >> 13u);
}

// From 0 to 1.
fn random(seed: u32) -> f32 {
    return f32(i32(scramble(seed) >> 8u)) / 16777216.0;
}

fn random_at(cell: vec2f) -> f32 {
    let whole = bitcast<vec2u>(vec2i(cell));
    return random(whole.x + 0x1f123bb5u * whole.y);
}

// Smooth noise from 0 to 1 with one bump a unit, then its slopes along x and y.
fn noise(at: vec2f) -> vec3f {
    let cell = floor(at);
    let t = at - cell;
    let blend = t * t * (3.0 - 2.0 * t);
    let low = vec2f(random_at(cell), random_at(cell + vec2f(1.0, 0.0)));
    let high = vec2f(random_at(cell + vec2f(0.0, 1.0)), random_at(cell + 1.0));
    let ends = mix(low, high, blend.y);
    let rise = vec2f(ends.y - ends.x, mix(high.x - low.x, high.y - low.y, blend.x));
    return vec3f(mix(ends.x, ends.y, blend.x), rise * 6.0 * t * (1.0 - t));
}

// Layers of noise, each twice as fine and half as strong. Turning each one hides the lattice.
fn layered_noise(at: vec2f, layers: u32) -> f32 {
    var p = at;
    var sum = 0.5;
    var weight = 0.5;
    for (var layer = 0u; layer < layers; layer++) {
        sum += weight * (noise(p).x - 0.5);
        p = mat2x2f(1.64, 1.17, -1.17, 1.64) * p + 7.3;
        weight *= 0.5;
    }
    return sum;
}
