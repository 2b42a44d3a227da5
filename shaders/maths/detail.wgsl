// Rules that choose factors, and a test for dropping patches.
//
// A surface has no cracks when the two patches at every edge give it the same factor, to the bit.
// So an edge's factor may depend only on what both patches know, and not on which one is asking.

// use tessellator/factors.wgsl: PatchFactors

// ---- Culling ----

// Whether the box lies wholly outside the view. It may keep a hidden box, and never drops a
// visible one. Works with depth that runs either way, and with an infinite far plane.
fn box_outside_view(view_projection: mat4x4f, low: vec3f, high: vec3f) -> bool {
    let centre = view_projection * vec4f(0.5 * (low + high), 1.0);
    let reach = 0.5 * (high - low);
    let x = view_projection[0] * reach.x;
    let y = view_projection[1] * reach.y;
    let z = view_projection[2] * reach.z;
    // How far inside each plane the box's best corner is: -w < x, y < w and 0 < z < w.
    let above = centre.xyz + vec3f(centre.ww, 0.0)
        + abs(x.xyz + vec3f(x.ww, 0.0)) + abs(y.xyz + vec3f(y.ww, 0.0)) + abs(z.xyz + vec3f(z.ww, 0.0));
    let below = centre.w - centre.xyz + abs(x.w - x.xyz) + abs(y.w - y.xyz) + abs(z.w - z.xyz);
    return any(min(above, below) < vec3f(0.0));
}

// ---- Detail by distance ----

// 64 at a distance of 1 / coarseness, and half that at twice the distance.
fn distance_factor(distance_to_eye: f32, coarseness: f32) -> f32 {
    return clamp(64.0 / max(distance_to_eye * coarseness, 1.0), 1.0, 64.0);
}

// From the eye to the middle of an edge. a + b equals b + a exactly, so either patch may ask.
fn edge_distance(a: vec3f, b: vec3f, eye: vec3f) -> f32 {
    return distance(0.5 * (a + b), eye);
}

// A quad's factors, from its corners at (u, v) = (0,0), (1,0), (0,1) and (1,1).
fn quad_factors_by_distance(corners: array<vec3f, 4>, eye: vec3f, coarseness: f32) -> PatchFactors {
    var ring = mat4x3f(corners[2], corners[0], corners[1], corners[3]);
    var edge: vec4f;
    var sum = 0.0;
    // One loop, since a compiler may round the same formula in another way at each place where it stands.
    for (var side = 0u; side < 4u; side++) {
        let away = edge_distance(ring[0], ring[1], eye);
        edge = vec4f(edge.yzw, distance_factor(away, coarseness));
        sum += away;
        ring = mat4x3f(ring[1], ring[2], ring[3], ring[0]);
    }
    return PatchFactors(edge, vec2f(distance_factor(0.25 * sum, coarseness)));
}

// A tri's factors, from its corners at u = 1, v = 1 and w = 1.
fn tri_factors_by_distance(corners: array<vec3f, 3>, eye: vec3f, coarseness: f32) -> PatchFactors {
    var ring = mat3x3f(corners[1], corners[2], corners[0]);
    var edge: vec3f;
    var sum = 0.0;
    for (var side = 0u; side < 3u; side++) {
        let away = edge_distance(ring[0], ring[1], eye);
        edge = vec3f(edge.yz, distance_factor(away, coarseness));
        sum += away;
        ring = mat3x3f(ring[1], ring[2], ring[0]);
    }
    return PatchFactors(edge.xyzz, vec2f(distance_factor(sum / 3.0, coarseness)));
}
