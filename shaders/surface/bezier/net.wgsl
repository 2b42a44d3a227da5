// All sixteen control points of a bicubic patch, or of a part of one.

// use surface/bezier/rows.wgsl: patch_row

alias Net = array<mat4x3f, 4>;

fn patch_net(index: u32) -> Net {
    return Net(patch_row(index, 0u), patch_row(index, 1u), patch_row(index, 2u), patch_row(index, 3u));
}

// The weights of a cubic's control points after de Casteljau's three steps, each at a place of its own.
fn blossom(a: f32, b: f32, c: f32) -> vec4f {
    let one = vec2f(1.0 - a, a);
    let two = vec3f((1.0 - b) * one, 0.0) + vec3f(0.0, b * one);
    return vec4f((1.0 - c) * two, 0.0) + vec4f(0.0, c * two);
}

// Turns a cubic's control points into those of its part from `a` to `b`.
fn cutting(a: f32, b: f32) -> mat4x4f {
    return mat4x4f(blossom(a, a, a), blossom(a, a, b), blossom(a, b, b), blossom(b, b, b));
}

fn blended_rows(net: Net, weights: vec4f) -> mat4x3f {
    return net[0] * weights.x + net[1] * weights.y + net[2] * weights.z + net[3] * weights.w;
}

// The net of the part between a least and a greatest (u, v).
fn net_between(net: Net, low: vec2f, high: vec2f) -> Net {
    let u = cutting(low.x, high.x);
    let v = cutting(low.y, high.y);
    return Net(
        blended_rows(net, v[0]) * u,
        blended_rows(net, v[1]) * u,
        blended_rows(net, v[2]) * u,
        blended_rows(net, v[3]) * u,
    );
}
