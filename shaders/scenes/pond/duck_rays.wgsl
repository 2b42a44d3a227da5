// The duckling in reflections and in shadow.

// use render/light.wgsl: daylight
// use scenes/pond/state.wgsl: Duck, duck_axes, pond

@group(1) @binding(1) var<uniform> duck: Duck;

// Rays meet the duckling as four ellipsoids, which is all that a rippled reflection can show.
// The result is its colour, and 1 in w if the ray hits it.
fn trace_duck(origin: vec3f, ray: vec3f) -> vec4f {
    let centres = array(
        vec3f(-0.01, 0.05, 0.0),
        vec3f(0.105, 0.235, 0.0),
        vec3f(-0.2, 0.125, 0.0),
        vec3f(0.225, 0.215, 0.0),
    );
    let radii = array(
        vec3f(0.215, 0.115, 0.155),
        vec3f(0.1, 0.098, 0.094),
        vec3f(0.075, 0.06, 0.06),
        vec3f(0.055, 0.02, 0.045),
    );
    let axes = duck_axes(duck);
    let start = (origin - duck.position) * axes;
    let heading = ray * axes;
    var nearest = 1e9;
    var hit = vec4f(0.0, 1.0, 0.0, 0.0);
    for (var part = 0u; part < 4u; part++) {
        let o = (start - centres[part]) / radii[part];
        let d = heading / radii[part];
        let reach = dot(o, d) * dot(o, d) - dot(d, d) * (dot(o, o) - 1.0);
        let metres = (-dot(o, d) - sqrt(max(reach, 0.0))) / dot(d, d);
        if reach > 0.0 && metres < nearest && (metres > 0.0 || dot(o, o) < 1.0) {
            nearest = metres;
            hit = vec4f((o + metres * d) / radii[part], f32(part));
        }
    }
    let colour = select(vec3f(0.95, 0.62, 0.02), vec3f(0.95, 0.2, 0.01), hit.w == 3.0);
    return vec4f(colour * (daylight(normalize(axes * hit.xyz), 1.0) + 0.2), f32(nearest < 1e9 && pond.has_duck != 0u));
}
