// A transform that gives the same bits in every pipeline, however a compiler fuses and reorders. Each product is of two
// halves of 12 bits, so it is exact, and the sums are of whole numbers.

fn upper_half(x: vec3f) -> vec3f {
    return bitcast<vec3f>(bitcast<vec3u>(x) & vec3u(0xfffff000u));
}

// `scale` is a power of two.
fn whole_product(axis: vec3f, halves: vec2f, scale: vec3f) -> vec3i {
    let high = upper_half(axis) * scale;
    let low = axis * scale - high;
    return vec3i(high * halves.x) + vec3i(high * halves.y) + vec3i(low * halves.x) + vec3i(low * halves.y);
}

// It is within about an ulp of the largest term.
fn transform_exactly(transform: mat4x3f, point: vec3f) -> vec3f {
    let high = upper_half(point);
    let low = point - high;
    let largest = max(
        max(abs(upper_half(transform[0]) * high.x), abs(upper_half(transform[1]) * high.y)),
        max(abs(upper_half(transform[2]) * high.z), abs(transform[3])),
    );
    // It takes that term to between 2²⁷ and 2²⁸. The least exponent keeps a scaled axis finite.
    let exponent = clamp(bitcast<vec3u>(largest) >> vec3u(23u), vec3u(64u), vec3u(254u));
    let scale = bitcast<vec3f>((281u - exponent) << vec3u(23u));
    let sum = vec3i(transform[3] * scale)
        + whole_product(transform[0], vec2f(high.x, low.x), scale)
        + whole_product(transform[1], vec2f(high.y, low.y), scale)
        + whole_product(transform[2], vec2f(high.z, low.z), scale);
    return vec3f(sum) * bitcast<vec3f>((exponent - 27u) << vec3u(23u));
}
